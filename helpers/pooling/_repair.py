"""Mend a schedule that misses in simulation: with thresholds where they suffice, and otherwise with cover."""

import math

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers._clock import Flags
from helpers.center import Limit
from helpers.pooling._deadline import Deadline
from helpers.pooling._pooled_problem import PooledProblem
from helpers.pooling._terms import Caps, Goal, allowance
from helpers.pooling._trial import OVERALL, Deployment, Trial
from helpers.queueing import HOUR_S, NEVER_DIAL
from helpers.scheduling import InfeasibleError
from helpers.simulation import Simulation
from helpers.staffing import with_shrinkage

GAP = 0.005
MAX_STRAIN = 20
BLAMED_QUANTILE = 0.75  # a day that misses is mended in the intervals that are worse than this
LITTLE_DIALLING = 0.01  # a share of the agents' time, below which a lower threshold would not help
SPILL_ATTEMPTS = 3  # to mend an interval by dialling less in the one before
LATE_STEP = 0.02  # the largest share of the outbound work that is added at first, for work that is late
LATE_INTERVALS = 0.25  # the largest share of the usable intervals that get those agents


def repair(given: Deployment, trial: Trial, caps: Caps, rounds: int, seed: int) -> Deployment:
    """Simulate and mend for at most `rounds` rounds. A target that is not surely met counts as missed."""
    mending = _Repair(given, trial, caps)
    for _ in range(rounds):
        found, checks = trial.run(mending.current, seed)
        if not mending.step(found, checks[~(checks.met & checks.sure)]):
            break
    return mending.current


class _Repair:
    """A deployment on its way to meeting the targets, and what earlier rounds have taught."""

    def __init__(self, given: Deployment, trial: Trial, caps: Caps) -> None:
        self.current, self.trial, self.caps, self.work = given, trial, caps, trial.work
        self.need = np.minimum(given.schedule.required, given.schedule.coverage)
        self.times_missed = np.zeros_like(self.need)
        self.times_late = 0

    @property
    def agents(self) -> Ints:
        return self.work.agents(self.current.schedule.coverage)

    def step(self, found: Simulation, doubts: pd.DataFrame) -> bool:
        """Mend the doubtful checks. False means that nothing is left to do, or that nothing more can be done."""
        strain = self._strain(found.intervals, doubts)
        missed = (strain > 1) & self.work.shifts.open
        threshold, extra = self._for_callers(found, strain, missed)
        late = doubts[doubts["where"] == OVERALL]
        if len(late):
            rise = np.where(self.times_missed == 0, np.maximum(self._model_thresholds() - threshold, 0), 0)
            threshold += rise
            if not rise.any() and not missed.any():
                extra = self._for_backlog(found, late)
        before = self.current
        if not extra.any():
            self.current = self.trial.deploy(before.schedule, threshold)
            return bool((self.current.threshold != before.threshold).any())
        try:
            schedule = self.caps.cheapest(self._raised_need(extra), gap=GAP)
        except InfeasibleError:
            return False
        free_to_dial = self.work.agents(schedule.coverage) - self.agents - np.where(missed, extra, 0)
        self.current = self.trial.deploy(schedule, np.where(threshold >= 0, threshold + free_to_dial, NEVER_DIAL))
        return True

    def _for_callers(self, found: Simulation, strain: Floats, missed: Flags) -> tuple[Ints, Ints]:
        """Lower thresholds where dialling takes the callers' agents, and the agents to add where it does not."""
        agents, threshold = self.agents, self.current.threshold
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

    def _raised_need(self, extra: Ints) -> Ints:
        """The need with `extra` agents. Where there is dialling, all of today's cover is needed."""
        wanted = np.maximum(with_shrinkage(self.agents + extra, self.work.shrinkage), self.current.schedule.coverage)
        self.need = np.where((extra > 0) | self.trial.dials, np.maximum(self.need, wanted), self.need)
        return self.need

    def _model_thresholds(self) -> Ints:
        """The highest thresholds that the thesis's model allows, as a first try."""
        problem = PooledProblem(self.work, Goal(self.trial.goal.targets), Deadline(self.work.shifts, 0), "blending")
        best = problem.best_for(self.current.schedule.coverage)
        return best.threshold.where(best.met, NEVER_DIAL).to_numpy()

    def _strain(self, intervals: pd.DataFrame, doubts: pd.DataFrame) -> Floats:
        """Each interval's worst strain. Under targets for the day, only the worst part of a day that misses."""
        worst = np.zeros(len(intervals))
        for limit in self.trial.goal.targets.limits:
            ends = intervals[[f"{limit.measure}_low", f"{limit.measure}_high"]].to_numpy()
            strain = _strain(limit, ends[:, 0], ends[:, 1])
            if self.trial.goal.averages(limit):
                own = strain.reshape(self.work.shifts.days, -1)
                blamed = np.minimum(own, 1)
                for row in doubts[doubts.measure == limit.measure].itertuples():
                    day = own[row.place]
                    blamed[row.place, day >= np.quantile(day[day > 0], BLAMED_QUANTILE)] = _strain(
                        limit, row.low, row.high
                    )
                strain = blamed.ravel()
            worst = np.maximum(worst, strain)
        return worst

    def _for_backlog(self, found: Simulation, late: pd.DataFrame) -> Ints:
        """Agents to add for the outbound work that is lacking, in the usable intervals with the highest backlog."""
        work = self.work
        per_call = work.center.outbound_per_call
        shares = []
        for row in late.itertuples():
            if row.measure == "inbound_share":
                shares.append(1 - (1 / row.high - 1) / per_call)
            elif row.measure == "outbound_per_hour":
                shares.append(1 - row.low / row.limit)
            else:
                shares.append(min(row.limit - row.low, LATE_STEP) * 2**self.times_late)
        self.times_late += set(late.measure) == {"callbacks_in_time"}
        outbound = (per_call * work.calls_per_hour + work.emails_per_hour).sum() * work.center.outbound_time_s / HOUR_S
        lacking = max(math.ceil(max(shares) * outbound), 1)  # in agents × intervals
        usable = np.flatnonzero(work.on_offer & work.may_dial & ~work.email_only)
        waiting = found.intervals["backlog" if self.trial.policy == "backlog" else "calls_per_hour"].to_numpy()
        chosen = usable[np.argsort(-waiting[usable], kind="stable")][
            : min(lacking, math.ceil(usable.size * LATE_INTERVALS))
        ]
        return np.bincount(chosen, minlength=work.shifts.intervals) * math.ceil(lacking / max(chosen.size, 1))


def _strain(limit: Limit, low: Floats, high: Floats) -> Floats:
    """The worse end of a confidence interval as a multiple of what the limit allows. Above 1 is a possible miss."""
    worse = 1 - low if limit.is_floor else high
    return np.minimum(worse / max(allowance(limit), 1e-9), MAX_STRAIN)
