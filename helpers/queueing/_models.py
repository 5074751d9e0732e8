"""The models by name: what each assumes about a center, and which chain solves it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from helpers import _checks as check
from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _birth_death, _blending, _blending_exact, _chat, _redials
from helpers.queueing._performance import HOUR_S, NEVER_DIAL, Cases, SteadyState, measures

BLENDING = ("blending", "blending_exact")
MODELS = ("erlang_c", "abandonment", "immediate", *BLENDING, "chat")
FRACTIONAL = ("erlang_c", "abandonment", "immediate")  # the models that have a value between whole numbers of agents

# Edge cases pass through log(0) and 1/0 on purpose, and np.where discards what does not apply to them.
quietly = np.errstate(divide="ignore", invalid="ignore", over="ignore")


def as_seen_by(model: str, center: Center) -> Center:
    """The center without what the model assumes away. Chats and redials that it cannot treat are refused."""
    check.instance("center", center, Center)
    if check.choice("model", model, MODELS) == "chat" and not center.chat_times_s:
        raise ValueError(
            "model='chat' needs the center's chat_times_s. Give the time of a chat with 1, 2, ... open, as in "
            "Center(180, chat_times_s=(180, 210, 240))."
        )
    if model != "chat" and center.chat_times_s:
        raise ValueError(f"model={model!r} cannot take chat_times_s into account. Leave it out, or give model='chat'.")
    if model in BLENDING and center.redial_probability:
        raise ValueError(
            f"model={model!r} cannot take redial_probability into account. Leave it out, or give "
            "model='abandonment' or 'immediate'."
        )
    if model == "erlang_c":  # nobody hangs up, so nobody redials
        return Center(center.handle_time_s)
    return replace(center, outbound_time_s=0, outbound_per_call=0) if model in ("abandonment", "chat") else center


def make_cases(
    model: str, center: Center, calls_per_hour: Any, agents: Any, threshold: Any, within_s: Any, handle_time_s: Any
) -> Cases:
    """Checked cases, from arguments that are single values or equally long arrays."""
    dials = model in BLENDING and center.outbound_time_s > 0
    if threshold is None and dials:
        raise ValueError(
            f"threshold is None, but model={model!r} needs one. Give 0 to agents − 1, or −1 to make no outbound calls."
        )
    handle_s = center.handle_time_s if handle_time_s is None else handle_time_s
    cases = Cases(
        *check.alike(
            calls_per_hour=check.array("calls_per_hour", calls_per_hour, 0, check.MAX_CALLS_PER_HOUR) / HOUR_S,
            agents=check.whole_array("agents", agents),
            threshold=check.whole_array("threshold", NEVER_DIAL if threshold is None else threshold, NEVER_DIAL),
            handle_time_s=check.array("handle_time_s", handle_s, check.SHORTEST_S, check.LONGEST_S),
            answer_within_s=check.array("answer_within_s", within_s, 0, check.LONGEST_S),
        )
    )
    if model not in BLENDING and cases.threshold.max() >= 0:
        raise ValueError(
            f"threshold is {cases.threshold.max()}, but model={model!r} has none. Leave it out, or use blending."
        )
    if (too_high := cases.threshold >= cases.agents).any():
        row = too_high.argmax()
        raise ValueError(
            f"threshold is {cases.threshold[row]} with {cases.agents[row]} agents, but threshold + 1 agents are "
            f"always busy. Give at most {cases.agents[row] - 1}."
        )
    return cases if dials else cases._replace(threshold=np.full_like(cases.threshold, NEVER_DIAL))


def _call_s(model: str, center: Center, cases: Cases) -> Floats:
    """The one mean call length that a one-dimensional model works with."""
    if model == "blending":
        return _blending.effective_call_s(center, cases)
    return cases.handle_s + center.outbound_per_call * center.outbound_time_s


@quietly
def solve(model: str, center: Center, cases: Cases) -> SteadyState:
    """The model's answer for a center as the model sees it."""
    if model == "blending_exact":
        return _blending_exact.solve(center, cases)
    if model == "chat":
        return _chat.solve(center, cases)
    solution = _birth_death.solve(center, cases, _call_s(model, center, cases))
    if model != "immediate":
        return solution
    answered = solution.free + solution.busy * center.join_probability * solution.queue.answered
    return solution._replace(outbound=center.outbound_per_call * cases.rate * answered)


@quietly
def attempts(model: str, center: Center, cases: Cases) -> Cases:
    """The cases with the redials added to their rates."""

    def abandoned(trial: Cases) -> Floats:
        return measures(center, trial, solve(model, center, trial))["abandoned"]

    return _redials.attempts(cases, center.redial_probability, abandoned) if center.redial_probability else cases


def measure(model: str, center: Center, cases: Cases) -> dict[str, Floats]:
    """Every measure of every case."""
    every = attempts(model, center, cases)
    found = measures(center, every, solve(model, center, every))
    return _redials.mark_endless(found, cases, every) if center.redial_probability else found


@quietly
def dials_enough(model: str, center: Center, cases: Cases) -> np.ndarray:
    """Whether a blending model makes as many outbound calls as its inbound calls cause."""
    return (_blending if model == "blending" else _blending_exact).dials_enough(center, cases)


@quietly
def states(model: str, center: Center, case: Cases) -> Floats:
    """The state probabilities of a single case."""
    if model == "blending_exact":
        return _blending_exact.states(center, case)
    if model == "chat":
        finishing = _chat.finishing(center, case.agents[0], case.handle_s[0])
    else:
        finishing = _birth_death.finishing(case.agents[0], _call_s(model, center, case)[0])
    return _birth_death.states(center, attempts(model, center, case), finishing)


def can_abandon(center: Center) -> bool:
    return math.isfinite(center.patience_s) or center.join_probability < 1
