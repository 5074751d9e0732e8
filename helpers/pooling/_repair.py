"""Verify a schedule by simulation, and repair it where it misses."""

import math
from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers.center import Center, Targets
from helpers.pooling._pooled import PooledSchedule, by_interval, parts
from helpers.pooling._pooled_problem import ROOM, PooledProblem, present
from helpers.pooling._verdict import FLOORS, OVERALL, SimulationOptions, Trial, Verdict
from helpers.scheduling import InfeasibleError, Schedule, make_rules
from helpers.scheduling import schedule as cheapest_cover
from helpers.simulation import POLICIES, Simulation
from helpers.staffing import with_shrinkage


def verify(
    schedule: Schedule,
    center: Center,
    calls_per_hour: ArrayLike,
    targets: Targets,
    *,
    policy: str,
    threshold: ArrayLike | None = None,
    targets_over: str = "interval",
    callback_share: float = 0.95,
    shrinkage: float = 0.0,
    repair_rounds: int = 0,
    max_distinct: int | None = None,
    max_agents: int | None = None,
    seed: int = 0,
    **simulation: Unpack[SimulationOptions],
) -> Verdict:
    """Simulate a schedule, repair it if asked to, and judge it on days that the repair has not seen.

    A round of repair simulates, and treats every target that is not surely met as missed. Where an interval misses,
    it lowers the threshold there or just before, or raises the need if little is dialled. Where callbacks are late,
    it raises the thresholds that have room, or else the need where the backlog is highest. `schedule` then covers
    the new need, with `max_distinct` and `max_agents` as its only rules. Few simulated days make wide confidence
    intervals, and so a dearer repair.

    Args:
        calls_per_hour: A rate for each interval of the schedule.
        policy: As in `simulate`. With "blending" and "backlog", the outbound calls must keep up with the callbacks.
        threshold: c* in each interval. A `PooledSchedule` brings its own.
        targets_over: "interval" or "day", as in `schedule_pooled`.
        callback_share: With "backlog", the least share of callbacks to begin within `callback_within_h`.
        shrinkage: Share of the cover that is not on the phones.
        repair_rounds: The most rounds of repair. With 0 the schedule is judged as it is; 10 usually suffice.
        simulation: Further options of `simulate`, such as `callback_within_h`, `handle_time_s`, `handle_times`,
            `volume_cv`, `replications` and `duration_h`.

    >>> from helpers import make_shifts, schedule
    >>> thin = schedule([2, 3, 3], make_shifts([8], interval_min=480))
    >>> day = (Center(180, patience_s=300), [10, 60, 20], Targets(0.8, 20))
    >>> verify(thin, *day, policy="inbound").misses["where"].tolist()
    ['08:00']
    >>> verify(thin, *day, policy="inbound", repair_rounds=10)
    Verdict(80 hours, meets all 3 checks, 0 too close to be sure)
    """
    shifts = check.instance("schedule", schedule, Schedule).shifts
    for name in simulation:
        check.choice("An option", name, SimulationOptions.__annotations__)
    make_rules(shifts, max_distinct=max_distinct, max_agents=max_agents)
    rates, handle_s = by_interval(shifts, center, calls_per_hour, simulation.get("handle_time_s"))
    trial = Trial(
        center=center,
        calls_per_hour=rates,
        handle_time_s=handle_s,
        targets=check.instance("targets", targets, Targets),
        policy=check.choice("policy", policy, POLICIES),
        by_day=check.choice("targets_over", targets_over, ("interval", "day")) == "day",
        callback_share=check.fraction("callback_share", callback_share),
        shrinkage=check.number("shrinkage", check.fraction("shrinkage", shrinkage), 0, 0.999),
        options=simulation,
    )
    if threshold is None and trial.dials:
        if not isinstance(schedule, PooledSchedule):
            raise ValueError(f"policy {policy!r} needs a threshold for each interval. Give one, such as staff's.")
        threshold = schedule.threshold
    given = check.whole_array("threshold", -1 if threshold is None else threshold, -1)
    repair = _Repair(trial, schedule, check.alike(calls_per_hour=trial.calls_per_hour, threshold=given)[1])
    seed = check.whole("seed", seed, 0, 2**63)
    for _ in range(check.whole("repair_rounds", repair_rounds, 0, 100)):
        if not repair.step(*trial.run(repair.schedule, repair.threshold, seed + 1), max_distinct, max_agents):
            break
    found, checks = trial.run(repair.schedule, repair.threshold, seed)
    plain = Schedule(**parts(repair.schedule))
    return Verdict(
        plain, repair.threshold, plain.hours - schedule.hours, found, checks.drop(columns=["interval", "day"])
    )


def _strain(measure: str, limit: float, low: Floats, high: Floats) -> Floats:
    """The worse end of a confidence interval as a multiple of what the limit allows. Above 1 is a possible miss."""
    return np.minimum((1 - low) / max(1 - limit, 1e-9) if measure in FLOORS else high / max(limit, 1e-9), 20)


class _Repair:
    """A schedule and its thresholds, on their way to meeting the targets."""

    def __init__(self, trial: Trial, schedule: Schedule, threshold: Ints) -> None:
        self.trial, self.schedule = trial, schedule
        self.threshold = np.minimum(threshold, self.agents - 1)
        self.need = np.minimum(schedule.required, schedule.coverage)
        self.times_missed = np.zeros_like(self.need)
        self.times_late = 0

    @property
    def agents(self) -> Ints:
        return present(self.schedule.coverage, self.trial.shrinkage)

    def step(self, found: Simulation, checks: pd.DataFrame, max_distinct: int | None, max_agents: int | None) -> bool:
        """Mend what `checks` show. False means that nothing is left to do, or that nothing more can be done."""
        trial, agents, shifts = self.trial, self.agents, self.schedule.shifts
        doubts = checks[~(checks.met & checks.sure)]
        strain = self._strain(found.intervals, doubts)
        missed = (strain > 1) & shifts.open
        # Losses fall by a factor of about e with every ½√c agents that are added or kept free.
        steps = np.ceil(np.sqrt(agents + 1) / 2 * np.log(np.maximum(strain, 1))).astype(np.int64)
        outbound_work = found.intervals.outbound_per_hour.to_numpy() * trial.center.outbound_time_s / 3600
        dialling = (outbound_work > 0.01 * agents) & (self.threshold >= 0)
        spilled = missed & ~dialling & np.roll(dialling, 1) & (self.times_missed < 3)  # by earlier dialling
        lower = (missed & dialling) | np.roll(spilled, -1)
        threshold = np.maximum(self.threshold - lower * np.where(missed, steps * (1 + self.times_missed // 2), 1), -1)
        extra = steps * (missed & ~dialling & ~spilled)
        self.times_missed += missed | lower
        late = doubts[(doubts.interval == OVERALL) & (doubts.day == OVERALL)]
        if len(late):
            rise = np.maximum(self._model_thresholds() - threshold, 0) * (self.times_missed == 0)
            threshold += rise
            if not rise.any() and not missed.any():
                extra = self._for_callbacks(found, late)
        if extra.any():
            wanted = np.maximum(with_shrinkage(agents + extra, trial.shrinkage), self.schedule.coverage)
            self.need = np.maximum(self.need, wanted * (trial.dials | (extra > 0)))
            try:
                caps: dict[str, Any] = {"max_distinct": max_distinct, "max_agents": max_agents}
                self.schedule = cheapest_cover(self.need, shifts, gap=0.005, **caps)
            except InfeasibleError:
                return False
            threshold += (self.agents - agents - extra * missed) * (threshold >= 0)  # keep the same reserve
        changed = extra.any() or (threshold != self.threshold).any()
        self.threshold = np.clip(threshold, -1, self.agents - 1)
        return bool(changed)

    def _model_thresholds(self) -> Ints:
        """The highest thresholds that the thesis's model allows, as a first try."""
        trial, shifts = self.trial, self.schedule.shifts
        center, rates = trial.center, trial.calls_per_hour
        problem = PooledProblem(center, rates, trial.handle_time_s, trial.targets, shifts, "blending", trial.shrinkage)
        best = problem.best(np.arange(rates.size), self.schedule.coverage, np.zeros((rates.size, len(ROOM))))
        return best.threshold.where(best.met, -1).to_numpy()

    def _strain(self, intervals: pd.DataFrame, doubts: pd.DataFrame) -> Floats:
        """Each interval's worst strain. Under targets for the day, only the worst quarter of a day that misses."""
        worst, days = np.zeros(len(intervals)), self.schedule.shifts.days
        for name, limit in self.trial.limits.items():
            strain = _strain(name, limit, intervals[f"{name}_low"].to_numpy(), intervals[f"{name}_high"].to_numpy())
            if self.trial.by_day and name != "occupancy":
                strain, blamed = strain.reshape(days, -1), np.zeros((days, len(intervals) // days))
                for row in doubts[doubts.measure == name].itertuples():
                    own = strain[row.day]
                    blamed[row.day, own >= np.quantile(own[own > 0], 0.75)] = _strain(name, limit, row.low, row.high)
                strain = np.maximum(blamed, np.minimum(strain, 1)).ravel()
            worst = np.maximum(worst, strain)
        return worst

    def _for_callbacks(self, found: Simulation, late: pd.DataFrame) -> Ints:
        """Agents to add for the outbound work that is lacking, in the open intervals with the highest backlog."""
        center, shifts = self.trial.center, self.schedule.shifts
        shares = [
            1 - (1 / row.high - 1) / center.outbound_per_call
            if row.measure == "inbound_share"
            else min(row.limit - row.low, 0.02) * 2**self.times_late
            for row in late.itertuples()
        ]
        work = self.trial.calls_per_hour.sum() * center.outbound_per_call * center.outbound_time_s / 3600
        lacking = max(math.ceil(max(shares) * work), 1)  # in agents × intervals
        self.times_late += "inbound_share" not in set(late.measure)
        usable = np.flatnonzero(shifts.open)
        waiting = found.intervals["backlog" if self.trial.policy == "backlog" else "calls_per_hour"].to_numpy()
        chosen = usable[np.argsort(-waiting[usable], kind="stable")][: min(lacking, math.ceil(usable.size / 4))]
        return np.bincount(chosen, minlength=shifts.intervals) * math.ceil(lacking / chosen.size)
