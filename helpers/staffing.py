"""The fewest agents that meet the targets, and the most calls that given agents can take."""

from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers import queueing
from helpers._checks import Floats, Ints
from helpers._search import lowest
from helpers.center import Center, Targets
from helpers.queueing import ATTEMPTS, HOUR_S, MEASURES, NEVER_DIAL, Cases, as_seen_by, make_cases, measure

# A finding is a row of floats: the measures of a case, its threshold, and a bit for each requirement that it misses.
_COLUMNS = (*MEASURES, ATTEMPTS, "threshold", "missed")
_THRESHOLD, _MISSED = _COLUMNS.index("threshold"), _COLUMNS.index("missed")
_BITS = {"service_level": 1, "abandoned": 2, "asa_s": 4, "occupancy": 8, "outbound": 16}
_BINDING = np.array(
    [", ".join(name for name in _BITS if bits & _BITS[name]) for bits in range(2 ** len(_BITS))], object
)

_SAMPLE = 256  # of very many cases, so many are staffed first, as a guide to the rest
_STEPS_IN_AN_AGENT = 10**6  # for fractional agents
_STEPS_IN_FULL_LOAD = 10**9  # for the most calls
_MAX_OVERLOAD = 1000


def with_shrinkage(agents: ArrayLike, shrinkage: float) -> Ints:
    """⌈agents / (1 − shrinkage)⌉: the people to schedule so that `agents` of them are on the phones.

    >>> with_shrinkage([21, 40, 2.1], 0.3).tolist()
    [30, 58, 3]
    """
    present = 1 - check.number("shrinkage", check.fraction("shrinkage", shrinkage), 0, 0.999)
    return np.ceil(check.array("agents", agents, 0, check.MAX_AGENTS) / present * (1 - 1e-12)).astype(np.int64)


def evaluate_many(
    center: Center,
    calls_per_hour: ArrayLike,
    agents: ArrayLike,
    *,
    model: str,
    threshold: ArrayLike | None = None,
    answer_within_s: float = 20,
    handle_time_s: ArrayLike | None = None,
) -> pd.DataFrame:
    """`evaluate` for many situations at once: a row for each, with its inputs and every measure.

    Each argument is one value for all rows or a value for each. `handle_time_s` takes the place of the center's.

    >>> evaluate_many(Center(180), 200, [11, 14], model="erlang_c").service_level.round(3).tolist()
    [0.39, 0.888]
    """
    center = as_seen_by(model, center)
    cases = make_cases(model, center, calls_per_hour, agents, threshold, answer_within_s, handle_time_s)
    inputs = {"agents": cases.agents, "threshold": cases.threshold}
    return _table(center, calls_per_hour, inputs, measure(model, center, cases))


def staff(
    center: Center,
    calls_per_hour: ArrayLike,
    targets: Targets,
    *,
    model: str,
    shrinkage: float = 0.0,
    handle_time_s: ArrayLike | None = None,
    fractional: bool = False,
) -> pd.DataFrame:
    """The fewest agents, and then the lowest threshold, that meet the targets at each call rate.

    A blending model must also make the outbound calls that its inbound calls cause, p < 1/(1 + a). Like the
    thesis, it keeps at least one agent from dialling: thresholds run from 0 to agents − 2.

    Args:
        calls_per_hour: One rate or many. A Series lends its index to the result.
        model: As in `evaluate`.
        shrinkage: Share of scheduled time in which an agent is not available.
        handle_time_s: A handle time for each rate, in place of the center's. It scales all of `chat_times_s`.
        fractional: Let `agents` have six decimals, by the continuous form of Erlang's formulas, so that
            `scheduled_agents` is rounded up only once. Not for blending or chat.

    Returns:
        A row for each rate, in order: `calls_per_hour`, `agents`, `threshold` (−1 where there is none),
        `scheduled_agents`, `binding` (the requirements that fewer agents would miss) and the measures reached.

    >>> targets = Targets(0.8, 20, max_occupancy=0.85)
    >>> staff(Center(120), 1000, targets, model="erlang_c", shrinkage=0.3)[["agents", "scheduled_agents", "binding"]]
       agents  scheduled_agents    binding
    0      40                58  occupancy
    """
    needs = _Requirements(model, as_seen_by(model, center), check.instance("targets", targets, Targets))
    cases = make_cases(model, needs.center, calls_per_hour, 0, NEVER_DIAL, targets.answer_within_s, handle_time_s)
    if check.instance("fractional", fractional, bool) and model not in queueing.FRACTIONAL:
        raise ValueError(
            f"fractional is True, but model={model!r} has no value between whole numbers of agents. Leave it out, "
            f"or give one of {', '.join(map(repr, queueing.FRACTIONAL))}."
        )
    agents, findings = (
        np.zeros(cases.rate.size, float if fractional else int),
        np.zeros((cases.rate.size, len(_COLUMNS))),
    )
    calls = cases.rate > 0
    if not calls.all():
        findings[~calls] = needs.judge(cases.take(~calls))[0]
    if calls.any():
        needs.check_that_they_bind()
        search = _fewest_fractional_agents if fractional else _fewest_agents
        agents[calls], findings[calls] = search(needs, cases.take(calls))
    answers = {
        "agents": agents,
        "threshold": findings[:, _THRESHOLD].astype(np.int64),
        "scheduled_agents": with_shrinkage(agents, shrinkage),
        "binding": _BINDING[findings[:, _MISSED].astype(np.int64)],
    }
    return _table(needs.center, calls_per_hour, answers, dict(zip(_COLUMNS, findings.T, strict=True)))


def max_calls(center: Center, agents: int, targets: Targets, *, model: str) -> float:
    """The most calls an hour at which `agents` agents on the phones meet the targets: the inverse of `staff`.

    It is 0 if they meet them at no rate. With redials it counts first attempts.

    >>> round(max_calls(Center(180), 25, Targets(0.9, 10), model="erlang_c"), 2)
    381.13
    """
    needs = _Requirements(model, as_seen_by(model, center), check.instance("targets", targets, Targets))
    needs.check_that_they_bind()
    agents = check.whole("agents", agents)
    if agents == 0:
        return 0.0
    one_an_hour = make_cases(model, needs.center, 1, agents, NEVER_DIAL, targets.answer_within_s, None)
    step = agents / queueing.workload(needs.center, one_an_hour)[0] / _STEPS_IN_FULL_LOAD  # in calls an hour

    def too_many(rows: Ints, steps: Ints) -> tuple[np.ndarray, Floats]:
        findings = needs.at_best(one_an_hour.take(rows)._replace(rate=steps * step / HOUR_S))
        return findings[:, _MISSED] != 0, findings

    full, batch = np.array([_STEPS_IN_FULL_LOAD]), 1 if needs.exact else 12
    steps = lowest(too_many, full // 2, reach=full // 2, first=np.array([1]), last=full * _MAX_OVERLOAD, batch=batch)[0]
    if steps > full * _MAX_OVERLOAD:
        raise ValueError(
            f"{agents} agents meet these targets even at {_MAX_OVERLOAD:,} times the calls that they can handle, "
            "because nearly all callers then hang up. Give a target on the service level or on abandonment."
        )
    return float((steps[0] - 1) * step)


def _table(
    center: Center, calls_per_hour: ArrayLike, answers: dict[str, np.ndarray], measures: dict[str, Floats]
) -> pd.DataFrame:
    size = len(answers["agents"])
    index = calls_per_hour.index if isinstance(calls_per_hour, pd.Series) and len(calls_per_hour) == size else None
    rates = np.broadcast_to(np.asarray(calls_per_hour, dtype=float), size)
    shown = (*MEASURES, ATTEMPTS) if center.redial_probability else MEASURES
    return pd.DataFrame({"calls_per_hour": rates} | answers | {name: measures[name] for name in shown}, index=index)


@dataclass(frozen=True)
class _Requirements:
    """The targets, and with blending the outbound work, for a center as one model sees it."""

    model: str
    center: Center
    targets: Targets

    @property
    def dials(self) -> bool:
        return self.model in queueing.BLENDING and self.center.outbound_per_call > 0

    @property
    def exact(self) -> bool:
        return self.dials and self.model == "blending_exact"

    def check_that_they_bind(self) -> None:
        """Refuse a target on abandonment that nothing can meet, or that alone asks for nothing."""
        hang_up = queueing.can_abandon(self.center)
        if hang_up and self.targets.max_abandoned == 0:
            raise ValueError(
                "max_abandoned is 0, which no number of agents can achieve: some caller always finds them all busy "
                "and may hang up. Give a small fraction such as 0.001."
            )
        if not hang_up and [limit.name for limit in self.targets.limits] == ["abandoned"]:
            remedy = "model='abandonment' and a patience_s" if self.model == "erlang_c" else "a patience_s"
            raise ValueError(
                f"max_abandoned is the only target, but nobody hangs up. Give {remedy}, or another target."
            )

    def judge(self, cases: Cases) -> tuple[Floats, Floats]:
        """A finding on each case, and a row of margins by which it meets the targets."""
        found = measure(self.model, self.center, cases)
        margins = self.targets.margins(SimpleNamespace(**found))
        missed = sum(_BITS[name] * (margin < 0) for name, margin in margins.items())
        missed |= _BITS[next(iter(margins))] * np.isinf(found["asa_s"])  # an endless queue misses even a lax target
        return np.array([*found.values(), cases.threshold, missed]).T, np.array(list(margins.values())).T

    def at_best(self, cases: Cases) -> Floats:
        """A finding on each case at the lowest threshold that meets everything, or else the lowest that dials enough.

        Outbound calls rise with the threshold. The inbound measures do not simply worsen with it: at one effective
        rate they first improve a little. So climb from the lowest threshold that dials enough for as long as
        every missed target comes closer.
        """
        if not self.dials:
            return self.judge(cases)[0]
        thresholds, highest = self._lowest_that_dials_enough(cases), cases.agents - 2
        best = np.zeros((thresholds.size, len(_COLUMNS)))
        best[:, _MISSED] = _BITS["outbound"]
        rows, before = np.flatnonzero(thresholds <= highest), None
        while rows.size:
            findings, margins = self.judge(cases.take(rows)._replace(threshold=thresholds[rows]))
            met = findings[:, _MISSED] == 0
            if before is None:
                best[rows], closer = findings, np.ones_like(met)
            else:
                best[rows[met]], closer = findings[met], ((margins >= 0) | (margins > before)).all(axis=1)
            climb = ~met & closer & (thresholds[rows] < highest[rows])
            rows, before = rows[climb], margins[climb]
            thresholds[rows] += 1
        return best

    def _lowest_that_dials_enough(self, cases: Cases) -> Ints:
        def enough(rows: Ints, thresholds: Ints) -> tuple[np.ndarray, Floats]:
            trial = cases.take(rows)._replace(threshold=thresholds)
            return queueing.dials_enough(self.model, self.center, trial), np.empty((rows.size, 0))

        guess = queueing.workload(self.center, cases).astype(np.int64) - 1
        reach, batch = (1, 1) if self.exact else (2, 2048)
        return lowest(enough, guess, np.full_like(guess, reach), np.zeros_like(guess), cases.agents - 2, batch)[0]


def _fewest_agents(needs: _Requirements, cases: Cases) -> tuple[Ints, Floats]:
    """The agents for each case, and a finding on them that holds what one agent fewer misses."""

    def enough(rows: Ints, agents: Ints) -> tuple[np.ndarray, Floats]:
        findings = needs.at_best(cases.take(rows)._replace(agents=agents))
        return findings[:, _MISSED] == 0, findings

    guess, reach = _first_guess(needs, cases)
    limit = queueing.MAX_EXACT_AGENTS if needs.exact else check.MAX_AGENTS
    batch = 16 if guess.max() > 2000 else 512  # larger centers take longer, so fewer are worth trying at once
    first, last = np.zeros_like(guess), np.full_like(guess, limit)
    agents, findings, one_fewer = lowest(enough, guess, reach, first, last, 1 if needs.exact else batch)
    missed = one_fewer[:, _MISSED].astype(np.int64)
    if agents.max() > limit:
        row = agents.argmax()
        raise ValueError(
            f"At calls_per_hour={cases.rate[row] * HOUR_S:,.6g}, even {limit:,} agents, the most that "
            f"model={needs.model!r} takes, miss the requirement on {_BINDING[missed[row]]}. "
            "Check the units of the rate and of the times, relax that target, or choose another model."
        )
    if needs.dials:  # outbound work binds too where one agent fewer could have served the inbound calls alone
        inbound_alone = needs.judge(cases._replace(agents=agents - 1))[0]
        missed[inbound_alone[:, _MISSED] == 0] |= _BITS["outbound"]
    findings[:, _MISSED] = missed
    return agents, findings


def _first_guess(needs: _Requirements, cases: Cases) -> tuple[Ints, Ints]:
    """A guess at the agents, and how far off it is likely to be."""
    if needs.exact:
        guess = _fewest_agents(replace(needs, model="blending"), cases)[0]
    elif cases.rate.size > 4 * _SAMPLE:
        load = queueing.workload(needs.center, cases)
        sample = np.argsort(load)[np.linspace(0, load.size - 1, _SAMPLE).astype(np.int64)]
        guess = np.rint(np.interp(load, load[sample], _fewest_agents(needs, cases.take(sample))[0])).astype(np.int64)
    else:
        return queueing.rough_agents(needs.center, cases, needs.targets, dials=needs.dials)
    return guess, np.ones_like(guess)


def _fewest_fractional_agents(needs: _Requirements, cases: Cases) -> tuple[Floats, Floats]:
    """The same as `_fewest_agents`, with the last agent cut into steps."""

    def enough(rows: Ints, steps: Ints) -> tuple[np.ndarray, Floats]:
        findings = needs.at_best(cases.take(rows)._replace(agents=steps / _STEPS_IN_AN_AGENT))
        return findings[:, _MISSED] == 0, findings

    last = _fewest_agents(needs, cases)[0] * _STEPS_IN_AN_AGENT
    reach = np.full_like(last, _STEPS_IN_AN_AGENT)
    steps, findings, one_fewer = lowest(enough, last, reach, last - reach, last, batch=64)
    findings[:, _MISSED] = one_fewer[:, _MISSED]
    return steps / _STEPS_IN_AN_AGENT, findings
