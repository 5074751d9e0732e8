"""`verify`: try a schedule by simulation, repair it if asked to, and give a verdict."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Ints
from helpers.center import Center, Targets
from helpers.pooling._pooled import PooledSchedule, schedule_fields
from helpers.pooling._repair import repair
from helpers.pooling._terms import Caps, make_goal
from helpers.pooling._trial import CHECK_COLUMNS, SimulationOptions, Trial
from helpers.pooling._work import CallbackHours, make_work
from helpers.queueing import NEVER_DIAL
from helpers.scheduling import Schedule
from helpers.simulation import Simulation

MAX_REPAIR_ROUNDS = 100


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """Whether a schedule meets its targets in simulation.

    Attributes:
        schedule: The schedule that was judged. If the repair chose new shifts, its bound is only one on covering
            its own need, and not on meeting the targets in simulation.
        threshold: c* in each interval, as it was judged.
        added_hours: The hours that the repair added.
        simulation: The simulated days on which the verdict rests. The repair never saw them.
        checks: A row for each target in each place: `where`, `measure`, `limit`, the `estimate` with its `low` and
            `high`, whether the estimate has `met` the limit, and whether that is `sure`, with the whole confidence
            interval on one side. `inbound_share` is that of an endless supply of outbound work: at more than
            1/(1 + a), the backlog grows without end. With e-mail, `outbound_per_hour` is held against all the work
            that arrives, in the same way.
    """

    schedule: Schedule
    threshold: Ints
    added_hours: float
    simulation: Simulation
    checks: pd.DataFrame

    @property
    def misses(self) -> pd.DataFrame:
        """The rows of `checks` that are not met."""
        return self.checks[~self.checks.met]

    @property
    def met(self) -> bool:
        """Whether every estimate meets its limit."""
        return self.misses.empty

    def __repr__(self) -> str:
        outcome = "meets all" if self.met else f"misses {len(self.misses):,} of"
        unsure = f"{(~self.checks.sure).sum():,} too close to be sure"
        return f"Verdict({self.schedule.hours:,g} hours, {outcome} {len(self.checks):,} checks, {unsure})"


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
    callback_hours: CallbackHours = None,
    emails_per_hour: ArrayLike | None = None,
    **simulation: Unpack[SimulationOptions],
) -> Verdict:
    """Simulate a schedule, repair it if asked to, and judge it on days that the repair has not seen.

    A round of repair simulates, and treats every target that is not surely met as missed. Where an interval misses,
    it lowers the threshold there or just before. Where callbacks are late, it raises the thresholds that have room.
    If that is not enough it chooses new shifts, with `max_distinct` and `max_agents` as the only rules: for a raised
    need, or with dialling as `schedule_pooled` does, with margins where the simulation showed them to be lacking.
    Few simulated days make wide confidence intervals, and so a dearer repair.

    Args:
        calls_per_hour: A rate for each interval of the schedule, or one for all.
        policy: As in `simulate`. With "blending" and "backlog", the outbound calls must keep up with the callbacks.
        threshold: c* in each interval. A `PooledSchedule` brings its own.
        targets_over: "interval" or "day", as in `schedule_pooled`.
        callback_share: With "backlog", the least share of callbacks to begin within `callback_within_h`.
        shrinkage: Share of the cover that is not on the phones.
        repair_rounds: The most rounds of repair. With 0 the schedule is judged as it is; 10 usually suffice.
        callback_hours, emails_per_hour: As in `schedule_pooled`. A `PooledSchedule` brings its own. E-mail needs
            the policy "backlog", and counts with the callbacks in `callback_share`.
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
    if isinstance(schedule, PooledSchedule):
        callback_hours = schedule.callback_hours if callback_hours is None else callback_hours
        emails_per_hour = schedule.emails_per_hour if emails_per_hour is None else emails_per_hour
    work = make_work(
        center,
        calls_per_hour,
        shifts,
        handle_time_s=simulation.get("handle_time_s"),
        emails_per_hour=emails_per_hour,
        callback_hours=callback_hours,
        shrinkage=shrinkage,
    )
    trial = Trial(work, make_goal(targets, targets_over), policy, callback_share, simulation)
    caps = Caps(shifts, max_distinct, max_agents)
    rounds = check.whole("repair_rounds", repair_rounds, 0, MAX_REPAIR_ROUNDS)
    seed = check.whole("seed", seed, 0, 2**63)

    given = trial.deploy(schedule, _thresholds(schedule, threshold, trial))
    final = repair(given, trial, caps, rounds, seed + 1)
    found, checks = trial.run(final, seed)
    plain = Schedule(**schedule_fields(final.schedule))
    return Verdict(plain, final.threshold, plain.hours - schedule.hours, found, checks[CHECK_COLUMNS])


def _thresholds(schedule: Schedule, threshold: ArrayLike | None, trial: Trial) -> Ints:
    """The thresholds that were given, or else the schedule's own."""
    if threshold is not None:
        given = check.whole_array("threshold", threshold, NEVER_DIAL)
        return check.alike(calls_per_hour=trial.work.calls_per_hour, threshold=given)[1]
    if not trial.dials:
        return np.full(schedule.shifts.intervals, NEVER_DIAL)
    if not isinstance(schedule, PooledSchedule):
        raise ValueError(f"policy {trial.policy!r} needs a threshold for each interval. Give one, such as staff's.")
    return schedule.threshold
