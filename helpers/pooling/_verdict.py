"""A schedule's trial by simulation: every target beside what was simulated."""

from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers._checks import Floats, Ints
from helpers.center import Center, Targets
from helpers.pooling._pooled_problem import day_weights, present
from helpers.scheduling import Schedule
from helpers.simulation import Distribution, Simulation, simulate

FLOORS = ("service_level", "offered_service_level", "callbacks_in_time")  # the other limits are ceilings
OVERALL = -1


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """Whether a schedule meets its targets in simulation.

    Attributes:
        schedule: The schedule that was judged. If cover was added, its need and bound are those after the repair.
        threshold: c* in each interval, as it was judged.
        added_hours: The hours that the repair added.
        simulation: The simulated days on which the verdict rests. The repair never saw them.
        checks: A row for each target in each place: `where`, `measure`, `limit`, the `estimate` with its `low` and
            `high`, whether the estimate has `met` the limit, and whether that is `sure`, with the whole confidence
            interval on one side. `inbound_share` is that of an endless supply of outbound work: at more than
            1/(1 + a), the backlog grows without end.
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


class SimulationOptions(TypedDict, total=False):
    """The options of `simulate` that the schedule and the targets leave open."""

    handle_time_s: ArrayLike | None
    handle_times: Distribution | None
    outbound_times: Distribution | None
    patience: Distribution | None
    volume_cv: float
    callback_within_h: float
    replications: int
    duration_h: float | None
    warm_up_h: float | None
    confidence: float
    log: bool
    threads: int | None


@dataclass(frozen=True, eq=False)
class Trial:
    """The checked arguments of `verify`. `options` go to `simulate`."""

    center: Center
    calls_per_hour: Floats
    handle_time_s: Floats
    targets: Targets
    policy: str
    by_day: bool
    callback_share: float
    shrinkage: float
    options: SimulationOptions

    @property
    def dials(self) -> bool:
        return self.policy in ("blending", "backlog") and self.center.outbound_per_call > 0

    def run(self, schedule: Schedule, threshold: Ints, seed: int) -> tuple[Simulation, pd.DataFrame]:
        """The simulation, and its checks with the `interval` or `day` of each, or OVERALL."""
        shifts = schedule.shifts

        def simulated(policy: str, options: SimulationOptions) -> Simulation:
            return simulate(
                self.center,
                self.calls_per_hour,
                present(schedule.coverage, self.shrinkage),
                policy=policy,
                threshold=threshold,
                answer_within_s=self.targets.answer_within_s,
                seed=seed,
                interval_min=shifts.interval_min,
                cyclic=shifts.cyclic,
                **options,
            )

        found = simulated(self.policy, self.options)
        checks = [self._local(schedule, found.intervals, name, limit) for name, limit in self.limits.items()]
        if self.dials and self.policy == "backlog":
            checks.append(_overall(found, "callbacks_in_time", self.callback_share))
        if self.dials and (self.policy == "blending" or shifts.cyclic):
            fewer = self.options.copy()
            fewer["replications"] = max(self.options.get("replications", 20) // 4, 5)
            endless = found if self.policy == "blending" else simulated("blending", fewer)
            checks.append(_overall(endless, "inbound_share", 1 / (1 + self.center.outbound_per_call)))
        table = pd.concat(checks, ignore_index=True)
        sign = np.where(table.measure.isin(FLOORS), 1, -1)
        passes = table[["estimate", "low", "high"]].sub(table.limit, axis=0).mul(sign, axis=0) >= 0
        return found, table.assign(met=passes.estimate, sure=passes.low == passes.high)

    @property
    def limits(self) -> dict[str, float]:
        targets = self.targets
        level = targets._level_measure
        limits = {"abandoned": targets.max_abandoned, "asa_s": targets.max_asa_s, "occupancy": targets.max_occupancy}
        return {level: targets.service_level} | {name: limit for name, limit in limits.items() if limit is not None}

    def _local(self, schedule: Schedule, intervals: pd.DataFrame, name: str, limit: float) -> pd.DataFrame:
        shifts, values = schedule.shifts, intervals[[name, f"{name}_low", f"{name}_high"]].to_numpy()
        if self.by_day and name != "occupancy":  # the mean of the intervals' ends gives a cautious interval
            weights = day_weights(self.calls_per_hour, shifts)[..., None]
            values = (np.where(weights > 0, values.reshape(shifts.days, -1, 3), 0) * weights).sum(axis=1)
            days = np.flatnonzero(weights.any(axis=(1, 2)))
            return _rows([f"day {day}" for day in days], name, limit, values[days], OVERALL, days)
        used = np.flatnonzero(schedule.coverage if name == "occupancy" else self.calls_per_hour)
        return _rows([shifts.label(t) for t in used.tolist()], name, limit, values[used], used, OVERALL)


def _overall(found: Simulation, name: str, limit: float) -> pd.DataFrame:
    return _rows(["overall"], name, limit, found.overall.loc[[name]].to_numpy(), OVERALL, OVERALL)


def _rows(where: list[str], name: str, limit: float, values: Floats, interval: Any, day: Any) -> pd.DataFrame:
    ends = dict(zip(("estimate", "low", "high"), values.T, strict=True))
    return pd.DataFrame({"where": where, "measure": name, "limit": limit, **ends, "interval": interval, "day": day})
