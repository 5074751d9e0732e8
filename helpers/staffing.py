"""The fewest agents that meet the targets."""

import math
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._search import lowest
from helpers.center import Center, Targets
from helpers.queueing import (
    BLENDING,
    HOUR_S,
    MAX_EXACT_AGENTS,
    MEASURES,
    NEVER_DIAL,
    Cases,
    as_seen_by,
    can_abandon,
    dials_enough,
    make_cases,
    measure,
)

_REQUIREMENTS = ("service_level", "abandoned", "asa_s", "occupancy", "outbound")
_BITS = {name: 1 << place for place, name in enumerate(_REQUIREMENTS)}
_BINDING = np.array([", ".join(name for name in _BITS if missed & _BITS[name]) for missed in range(32)], dtype=object)
_THRESHOLD, _MISSED = -2, -1  # a row of notes holds the measures, and then these two
_SAMPLE = 256


def with_shrinkage(agents: ArrayLike, shrinkage: float) -> Ints:
    """⌈agents / (1 − shrinkage)⌉: the people to schedule so that `agents` of them are on the phones.

    >>> with_shrinkage([21, 40], 0.3).tolist()
    [30, 58]
    """
    return _scheduled(check.whole_array("agents", agents), _present(shrinkage))


def _present(shrinkage: float) -> float:
    return 1 - check.number("shrinkage", check.fraction("shrinkage", shrinkage), 0, 0.999)


def _scheduled(agents: Ints, present: float) -> Ints:
    return np.ceil(agents / present * (1 - 1e-12)).astype(np.int64)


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
    return _table(calls_per_hour, {**inputs, **measure(model, center, cases)})


def staff(
    center: Center,
    calls_per_hour: ArrayLike,
    targets: Targets,
    *,
    model: str,
    shrinkage: float = 0.0,
    handle_time_s: ArrayLike | None = None,
) -> pd.DataFrame:
    """The fewest agents, and then the lowest threshold, that meet the targets at each call rate.

    A blending model must also make the outbound calls that its inbound calls cause, p < 1/(1 + a). Like the
    thesis, it keeps at least one agent from dialling: thresholds run from 0 to agents − 2.

    Args:
        calls_per_hour: One rate or many. A Series lends its index to the result.
        model: As in `evaluate`.
        shrinkage: Share of scheduled time in which an agent is not available.
        handle_time_s: A handle time for each rate, in place of the center's.

    Returns:
        A row for each rate, in order: `calls_per_hour`, `agents`, `threshold` (−1 where there is none),
        `scheduled_agents`, `binding` (the requirements that one agent fewer would miss) and the measures reached.

    >>> targets = Targets(0.8, 20, max_occupancy=0.85)
    >>> staff(Center(120), 1000, targets, model="erlang_c", shrinkage=0.3)[["agents", "scheduled_agents", "binding"]]
       agents  scheduled_agents    binding
    0      40                58  occupancy
    """
    center = as_seen_by(model, center)
    within_s = check.instance("targets", targets, Targets).answer_within_s
    cases = make_cases(model, center, calls_per_hour, 0, NEVER_DIAL, within_s, handle_time_s)
    present = _present(shrinkage)
    calls = np.flatnonzero(cases.rate)
    if targets.max_abandoned == 0 and can_abandon(center) and calls.size:
        raise ValueError(
            "max_abandoned is 0, which no number of agents can achieve: some caller always finds them all busy and "
            "may hang up. Give a small fraction such as 0.001."
        )
    agents, notes = np.zeros(cases.rate.size, np.int64), np.zeros((cases.rate.size, len(MEASURES) + 2))
    if calls.size < agents.size:
        notes[cases.rate == 0] = _StaffingSearch("abandonment", center, targets).judge(cases.take(cases.rate == 0))[0]
    if calls.size:
        agents[calls], notes[calls] = _StaffingSearch(model, center, targets).fewest_agents(cases.take(calls))
    columns = {
        "agents": agents,
        "threshold": notes[:, _THRESHOLD].astype(np.int64),
        "scheduled_agents": _scheduled(agents, present),
        "binding": _BINDING[notes[:, _MISSED].astype(np.int64)],
    }
    return _table(calls_per_hour, columns | dict(zip(MEASURES, notes.T, strict=False)))


def _table(calls_per_hour: ArrayLike, columns: dict[str, np.ndarray]) -> pd.DataFrame:
    size = len(columns["agents"])
    index = calls_per_hour.index if isinstance(calls_per_hour, pd.Series) and len(calls_per_hour) == size else None
    rates = np.broadcast_to(np.asarray(calls_per_hour, dtype=float), size)
    return pd.DataFrame({"calls_per_hour": rates, **columns}, index=index)


@dataclass(frozen=True)
class _StaffingSearch:
    """The search for the fewest agents, under one model, center and set of targets."""

    model: str
    center: Center
    targets: Targets

    @property
    def dials(self) -> bool:
        return self.model in BLENDING and self.center.outbound_per_call > 0

    @property
    def exact(self) -> bool:
        return self.dials and self.model == "blending_exact"

    def load(self, cases: Cases) -> Floats:
        """The agents that all the work would keep busy."""
        return cases.rate * (cases.handle_s + self.center.outbound_per_call * self.center.outbound_time_s)

    def judge(self, cases: Cases) -> tuple[Floats, Floats]:
        """A row of notes on each case, and a row of margins by which it meets the targets."""
        found = measure(self.model, self.center, cases)
        margins = self.targets.margins(SimpleNamespace(**found))
        missed = sum(_BITS[name] * (margin < 0) for name, margin in margins.items())
        missed |= _BITS[self.targets.limits[0].name] * np.isinf(found["asa_s"])  # an endless queue meets no target
        return np.array([*found.values(), cases.threshold, missed]).T, np.array([*margins.values()]).T

    def best_threshold(self, cases: Cases) -> Floats:
        """Notes on the lowest threshold that meets everything, or else on the lowest that dials enough.

        Outbound calls rise with the threshold. The inbound measures do not simply worsen with it: at one effective
        rate they first improve a little. So climb from the lowest threshold that dials enough for as long as
        every missed target comes closer.
        """

        def enough(rows: Ints, thresholds: Ints) -> tuple[np.ndarray, Floats]:
            trial = cases.take(rows)._replace(threshold=thresholds)
            return dials_enough(self.model, self.center, trial), np.empty((rows.size, 0))

        guess, ones = self.load(cases).astype(np.int64) - 1, np.ones_like(cases.agents)
        batch, reach = (1, ones) if self.exact else (2048, 2 * ones)
        thresholds = lowest(enough, guess, reach, ones - 1, cases.agents - 2, batch)[0]
        best = np.zeros((ones.size, len(MEASURES) + 2))
        best[:, _MISSED] = _BITS["outbound"]
        rows, before = np.flatnonzero(thresholds <= cases.agents - 2), None
        while rows.size:
            notes, margins = self.judge(cases.take(rows)._replace(threshold=thresholds[rows]))
            met = notes[:, _MISSED] == 0
            keep = met | (before is None)
            best[rows[keep]] = notes[keep]
            closer = True if before is None else ((margins >= 0) | (margins > before)).all(axis=1)
            climb = ~met & closer & (thresholds[rows] < cases.agents[rows] - 2)
            rows, before = rows[climb], margins[climb]
            thresholds[rows] += 1
        return best

    def start(self, cases: Cases) -> tuple[Ints, Ints]:
        """A guess at the agents, and how far off it is likely to be."""
        load = self.load(cases)
        if self.exact:
            guess = _StaffingSearch("blending", self.center, self.targets).fewest_agents(cases)[0]
        elif load.size > 4 * _SAMPLE:
            sample = np.argsort(load)[np.linspace(0, load.size - 1, _SAMPLE).astype(np.int64)]
            guess = np.rint(np.interp(load, load[sample], self.fewest_agents(cases.take(sample))[0]))
        elif self.center.patience_s < math.inf and not self.dials:
            return self.square_root_rule(load, cases), np.full(load.size, 5)
        else:
            return (load + 2).astype(np.int64), (2 + (0 if self.dials else 2) * np.sqrt(load)).astype(np.int64)
        return guess.astype(np.int64), np.ones(load.size, np.int64)

    def square_root_rule(self, load: Floats, cases: Cases) -> Ints:
        """Agents for the callers whose patience outlasts the acceptable wait, and a margin for that wait's spread."""
        targets, patience_s = self.targets, self.center.patience_s
        stay = max(math.exp(-targets.answer_within_s / patience_s), 1 - (targets.max_abandoned or 1), 1e-9)
        level = (targets.service_level or 0.5) / (stay if targets.definition == "offered" else 1)
        margin = ndtri(min(max(level, 0.01), 0.99)) * np.sqrt(load * stay * np.minimum(cases.handle_s / patience_s, 1))
        return (load * stay + margin + 1).astype(np.int64)

    def fewest_agents(self, cases: Cases) -> tuple[Ints, Floats]:
        """The agents for each case, and notes on them whose last entry is what one agent fewer misses."""

        def attempt(rows: Ints, agents: Ints) -> tuple[np.ndarray, Floats]:
            trial = cases.take(rows)._replace(agents=agents)
            notes = self.best_threshold(trial) if self.dials else self.judge(trial)[0]
            return notes[:, _MISSED] == 0, notes

        limit = MAX_EXACT_AGENTS if self.exact else check.MAX_AGENTS
        first, last = np.zeros_like(cases.agents), np.full_like(cases.agents, limit)
        batch = 1 if self.exact else 16 if self.load(cases).max() > 2000 else 512
        agents, notes, below = lowest(attempt, *self.start(cases), first, last, batch)
        for row in np.flatnonzero(agents > limit):
            raise ValueError(
                f"At calls_per_hour={cases.rate[row] * HOUR_S:,.6g}, even {limit:,} agents, the most that "
                f"model={self.model!r} takes, miss the requirement on {_BINDING[int(below[row, _MISSED])]}. "
                "Check the units of the rate and of the times, relax that target, or choose another model."
            )
        notes[:, _MISSED] = below[:, _MISSED]
        if self.dials:  # outbound work binds too where one agent fewer could have served the inbound calls alone
            alone = self.judge(cases._replace(agents=agents - 1))[0][:, _MISSED] == 0
            notes[:, _MISSED] = below[:, _MISSED].astype(np.int64) | _BITS["outbound"] * alone
        return agents, notes
