"""Questions about one situation: a center, a call rate and a number of agents."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _blending, _models
from helpers.queueing._performance import HOUR_S, Cases, Performance


def _situation(
    model: str, center: Center, calls_per_hour: float, agents: int, threshold: int | None, within_s: Any = 0
) -> tuple[Center, Cases]:
    center = _models.as_seen_by(model, center)
    check.number("calls_per_hour", calls_per_hour)
    check.whole("agents", agents)
    if threshold is not None:
        check.whole("threshold", threshold, -1)
    return center, _models.make_cases(model, center, calls_per_hour, agents, threshold, within_s, None)


def evaluate(
    center: Center,
    calls_per_hour: float,
    agents: int,
    *,
    model: str,
    threshold: int | None = None,
    answer_within_s: float = 20,
) -> Performance:
    """The long-run performance of `agents` agents at a steady call rate.

    Args:
        model: "erlang_c" (M/M/c), "abandonment" (balking and reneging), "immediate" (callbacks straight after the
            call), "blending" (a threshold policy at one effective rate), "blending_exact" (the same policy
            solved exactly, for up to 5,000 agents) or "chat" (several at once for each agent).
        threshold: c*, for the blending models: an outbound call starts whenever at most c* agents are busy.
            −1 makes no outbound calls.
        answer_within_s: The acceptable wait in both service levels.

    With no calls nobody waits. Where callers never hang up and the agents cannot keep up, the service level is 0
    and the waits are infinite. With the center's `redial_probability`, `calls_per_hour` counts first attempts only;
    the blending models do not take it.

    >>> found = evaluate(Center(handle_time_s=180), 200, 14, model="erlang_c")
    >>> round(found.service_level, 5), round(found.asa_s, 3)
    (0.88835, 7.836)
    """
    within_s = check.number("answer_within_s", answer_within_s)
    center, case = _situation(model, center, calls_per_hour, agents, threshold, within_s)
    return Performance(**{name: float(values[0]) for name, values in _models.measure(model, center, case).items()})


def state_probabilities(
    center: Center, calls_per_hour: float, agents: int, *, model: str, threshold: int | None = None
) -> Floats:
    """π₀, π₁, ...: the long-run share of time with n calls in the center, as far as it can change a float.

    With one agent at load ρ = 1/2, πₙ = (1 − ρ)ρⁿ:

    >>> state_probabilities(Center(60), 30, 1, model="erlang_c")[:3].round(6).tolist()
    [0.5, 0.25, 0.125]
    """
    center, case = _situation(model, center, calls_per_hour, agents, threshold)
    return _models.states(model, center, case)


def wait_tail(
    center: Center,
    calls_per_hour: float,
    agents: int,
    times_s: ArrayLike,
    *,
    model: str,
    threshold: int | None = None,
    wait: str = "virtual",
) -> Floats:
    """The chance of waiting longer than each of `times_s` seconds.

    `wait="virtual"` gives P(Wˢ > t), for a caller who never leaves. `wait="actual"` gives
    P(Wᵃ > t) = e^(−ηt) P(Wˢ > t), for a caller who joins the queue and may hang up there.

    >>> wait_tail(Center(180), 200, 14, [0, 20], model="erlang_c").round(5).tolist()
    [0.17413, 0.11165]
    """
    times = check.array("times_s", times_s, 0, check.LONGEST_S)
    leaves = check.choice("wait", wait, ("virtual", "actual")) == "actual"
    center, cases = _situation(model, center, calls_per_hour, agents, threshold, times)
    solution = _models.solve(model, center, _models.attempts(model, center, cases))
    tail = solution.busy * solution.queue.late * (cases.rate > 0)
    return tail * np.exp(-times / center.patience_s) if leaves else tail


@_models.quietly
def effective_rate_gap(
    center: Center, calls_per_hour: float, agents: int, rates_per_hour: ArrayLike, *, threshold: int
) -> Floats:
    """The thesis's h(μ) = p(μ)/μi + (1 − p(μ))/μo − 1/μ in seconds, at each trial service rate μ.

    Its root is the effective rate of `model="blending"`.

    >>> center = Center(150, 180, 0.98, outbound_time_s=90)
    >>> effective_rate_gap(center, 80, 8, [24, 40], threshold=5).round(1).tolist()
    [-30.5, 18.8]
    """
    call_s = HOUR_S / check.array("rates_per_hour", rates_per_hour, 1e-3, check.MAX_CALLS_PER_HOUR)
    center, cases = _situation("blending", center, calls_per_hour, agents, threshold, np.zeros(call_s.size))
    return _blending.gap_s(center, cases, call_s)
