"""Mend a schedule that misses in simulation: with thresholds where they suffice, and otherwise with other shifts."""

import contextlib
import math
from dataclasses import replace

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers.center import Limit
from helpers.pooling._deadline import Deadline, make_deadline
from helpers.pooling._pooled_problem import ROOM, PooledProblem
from helpers.pooling._pooled_search import PooledSearch
from helpers.pooling._terms import Caps, Goal, allowance
from helpers.pooling._trial import OVERALL, Deployment, Trial
from helpers.queueing import HOUR_S, NEVER_DIAL
from helpers.scheduling import Effort, InfeasibleError, schedule_from_table
from helpers.simulation import Simulation
from helpers.staffing import with_shrinkage

GAP = 0.002
TIME_LIMIT_S = 300
MAX_EXACT_COVER = 30  # beyond this, the exact chain is too slow to plan with in every round
MAX_STRAIN = 20
BLAMED_QUANTILE = 0.75  # a day that misses is mended in the intervals that are worse than this
LITTLE_DIALLING = 0.01  # a share of the agents' time, below which a lower threshold would not help
SPILL_ATTEMPTS = 3  # to mend an interval by dialling less in the one before
LEAST_STEP = 0.002  # by which a reserve or the outbound factor grows
STEP_GROWTH = 1.5  # for each time that work was late before


def repair(given: Deployment, trial: Trial, caps: Caps, rounds: int, seed: int) -> Deployment:
    """Simulate and mend for at most `rounds` rounds. A target that is not surely met counts as missed."""
    mending = _Repair(given, trial, caps)
    for _ in range(rounds):
        found, checks = trial.run(mending.current, seed)
        if not mending.step(found, checks[~(checks.met & checks.sure)]):
            break
    return mending.current


class _Repair:
    """A deployment on its way to meeting the targets, and what earlier rounds have taught.

    Without dialling, that is a `need` to cover. With it, the schedule is pooled again, with a `reserve` on the
    targets where the queueing model proved too hopeful, and for `outbound_factor` times the outbound work.
    """

    def __init__(self, given: Deployment, trial: Trial, caps: Caps) -> None:
        self.current, self.trial, self.caps, self.work = given, trial, caps, trial.work
        self.need = np.minimum(given.schedule.required, given.schedule.coverage)
        self.reserve = np.zeros((self.need.size, len(ROOM)))
        if trial.dials and trial.goal.by_day:  # each interval keeps its share of the day's room
            self.reserve = self._room(given.schedule.coverage, given.threshold)
        self.outbound_factor = 1.0
        self.times_missed = np.zeros_like(self.need)
        self.times_late = 0

    def step(self, found: Simulation, doubts: pd.DataFrame) -> bool:
        """Mend the doubtful checks. False means that nothing is left to do, or that nothing more can be done."""
        schedule, old_threshold = self.current
        strain = self._strain(found.intervals, doubts)
        threshold, extra = self._for_callers(found, strain.max(axis=1))
        agents = self.work.agents(schedule.coverage) + extra
        cover = np.maximum(with_shrinkage(agents, self.work.shrinkage), schedule.coverage)
        self.need = np.where(extra > 0, np.maximum(self.need, cover), self.need)
        if self.trial.dials:
            self._raise_reserve(strain, cover, threshold)
        late = doubts[doubts["where"] == OVERALL]
        rise = self._rise(threshold) if len(late) else np.zeros_like(threshold)
        lacks_capacity = len(late) > 0 and not rise.any()
        if lacks_capacity:
            self._raise_outbound_factor(late)
        if lacks_capacity or extra.any():
            with contextlib.suppress(InfeasibleError):  # if the caps forbid it, thresholds are all there is
                self.current = self._pool_again() if self.trial.dials else self._cover_again()
                return True
        self.current = self.trial.deploy(schedule, threshold + rise)
        return bool((self.current.threshold != old_threshold).any())

    def _for_callers(self, found: Simulation, strain: Floats) -> tuple[Ints, Ints]:
        """Lower thresholds where dialling takes the callers' agents, and the agents to add where it does not."""
        agents, threshold = self.work.agents(self.current.schedule.coverage), self.current.threshold
        missed = (strain > 1) & self.work.shifts.open
        # Losses fall by a factor of about e with every ½√c agents that are added or kept free.
        steps = np.ceil(np.sqrt(agents + 1) / 2 * np.log(np.maximum(strain, 1))).astype(np.int64)
        on_outbound = found.intervals.outbound_per_hour.to_numpy() * self.work.center.outbound_time_s / HOUR_S
        dialling = (on_outbound > LITTLE_DIALLING * agents) & (threshold >= 0)
        spilled_into = missed & ~dialling & np.roll(dialling, 1) & (self.times_missed < SPILL_ATTEMPTS)
        lowered = (missed & dialling) | np.roll(spilled_into, -1)
        drop = np.where(missed, steps * (1 + self.times_missed // 2), 1)
        self.times_missed += missed | lowered
        threshold = np.where(lowered, np.maximum(threshold - drop, NEVER_DIAL), threshold)
        return threshold, np.where(missed & ~dialling & ~spilled_into, steps, 0)

    def _rise(self, threshold: Ints) -> Ints:
        """How far the queueing model would raise the thresholds of the intervals that have never missed."""
        best = self._problem().best_for(self.current.schedule.coverage)
        return np.where(best.met & (self.times_missed == 0), np.maximum(best.threshold - threshold, 0), 0)

    def _raise_reserve(self, strain: Floats, cover: Ints, threshold: Ints) -> None:
        """Where `cover` or `threshold` is a change, ask for the room that was lacking, but no more than it gives."""
        old_cover, old_threshold = self.current.schedule.coverage, self.current.threshold
        changed = (cover != old_cover) | (threshold != old_threshold)
        wanted = self._room(old_cover, old_threshold) + np.maximum(strain - 1, LEAST_STEP)
        self.reserve[changed] = np.minimum(wanted, self._room(cover, threshold))[changed]

    def _raise_outbound_factor(self, late: pd.DataFrame) -> None:
        """Plan for a little more outbound work than today's deployment can bear in the model."""
        cover, threshold = self.current.schedule.coverage, self.current.threshold
        problem = self._problem()
        now = problem.options(np.arange(cover.size), cover, threshold)
        bearable = problem.deadline.bearable(now.arising.to_numpy(), now.net.to_numpy())
        due_together = max(now.arising.mean() * min(problem.deadline.delay + 1, cover.size), 1)
        steps = [LEAST_STEP]
        for row in late.itertuples():
            if row.measure == "inbound_share":
                steps.append(1 - (1 / row.high - 1) / self.work.center.outbound_per_call)
            elif row.measure == "outbound_per_hour":
                steps.append(1 - row.low / row.limit)
            else:  # chance moves n items by √n, and each further ½√n of margin leaves about e times fewer late
                strain = _strain(Limit(row.measure, row.measure, row.limit, is_floor=True), row.low, row.high)
                steps.append(math.log(strain) / 2 / math.sqrt(due_together) * STEP_GROWTH**self.times_late)
        self.times_late += 1
        self.outbound_factor = max(self.outbound_factor, bearable * (1 + max(steps)))

    def _cover_again(self) -> Deployment:
        return self.trial.deploy(self.caps.cheapest(self.need, gap=GAP), self.current.threshold)

    def _pool_again(self) -> Deployment:
        work = self.work.with_more_outbound(self.outbound_factor)
        problem = replace(self._problem(), work=work, reserve=self.reserve)
        effort = Effort(GAP, max_nodes=1, time_limit_s=TIME_LIMIT_S).from_now()
        found, chosen = PooledSearch(problem, self.caps, effort).run(seed=0, branch=False)
        # The search's bound is for the margins that the repair chose, and so says nothing about the targets.
        schedule = schedule_from_table(found.table, found.required, found.shifts)
        return self.trial.deploy(replace(schedule, timed_out=found.timed_out), chosen.threshold.to_numpy())

    def _room(self, cover: Ints, threshold: Ints) -> Floats:
        """Each interval's ROOM in the queueing model, less a trace, so that this very option reaches it."""
        found = self._problem().options(np.arange(cover.size), cover, threshold)
        return np.maximum(found[ROOM].to_numpy(), -MAX_STRAIN) - 1e-9

    def _problem(self) -> PooledProblem:
        """The trial as the queueing model sees it. A deadline that some work cannot keep at all is put off."""
        shifts = self.work.shifts
        model = "blending_exact" if self.current.schedule.coverage.max() <= MAX_EXACT_COVER else "blending"
        deadline = make_deadline(self.trial.max_delay_h, shifts)
        problem = PooledProblem(self.work, Goal(self.trial.goal.targets), deadline, model)
        longest_wait = int(min(problem.least_waits.max(), shifts.intervals))
        return replace(problem, deadline=Deadline(shifts, max(deadline.delay, longest_wait)))

    def _strain(self, intervals: pd.DataFrame, doubts: pd.DataFrame) -> Floats:
        """Each interval's strain on each of ROOM. Under targets for the day, only the worst of a day that misses."""
        strains = np.zeros((len(intervals), len(ROOM)))
        for limit in self.trial.goal.targets.limits:
            low, high = intervals[[f"{limit.measure}_low", f"{limit.measure}_high"]].to_numpy().T
            strain = _strain(limit, low, high)
            if self.trial.goal.averages(limit):
                own = strain.reshape(self.work.shifts.days, -1)
                blamed = np.minimum(own, 1)
                for row in doubts[doubts.measure == limit.measure].itertuples():
                    day = own[row.place]
                    worst = day >= np.quantile(day[day > 0], BLAMED_QUANTILE)
                    blamed[row.place, worst] = _strain(limit, row.low, row.high)
                strain = blamed.ravel()
            strains[:, ROOM.index(f"{limit.name}_room")] = strain
        return strains


def _strain(limit: Limit, low: Floats, high: Floats) -> Floats:
    """The worse end of a confidence interval as a multiple of what the limit allows. Above 1 is a possible miss."""
    worse = 1 - low if limit.is_floor else high
    return np.minimum(worse / max(allowance(limit), 1e-9), MAX_STRAIN)
