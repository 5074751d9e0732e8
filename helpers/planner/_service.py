"""The service that a week's cover gives, from simulated weeks."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from helpers._checks import Floats, Ints
from helpers.planner._workload import Workload
from helpers.planner.demand import error_factors
from helpers.pooling import present
from helpers.simulation import Distribution, Simulation, simulate

_CALLS = 20_000_000  # by default, about this many are simulated ...
_FEWEST_WEEKS, _MOST_WEEKS = 20, 400  # ... in this many weeks
_BAD_DAY = 0.1  # the share of days that are worse than a bad one


@dataclass(frozen=True, eq=False)
class Service:
    """Simulated weeks of `work` with these `agents` on the phones and, with callbacks, these `thresholds`."""

    work: Workload
    agents: Ints
    thresholds: Ints | None
    simulation: Simulation

    @property
    def weeks(self) -> int:
        return len(self.simulation.days) // 7

    @property
    def chances(self) -> Floats:
        """For each of the seven days, the share of the weeks in which it met every target."""
        days = self.simulation.days
        met = pd.DataFrame(self.work.service.targets.margins(days)).ge(0).all(axis=1)
        return met.groupby(days.day).mean().to_numpy()

    @property
    def _measures(self) -> list[str]:
        measures = [self.work.service.targets.level_measure, "abandoned", "asa_s", "occupancy"]
        return [*measures, "callbacks_in_time"] if self.work.has_callbacks else measures

    def by_interval(self) -> pd.DataFrame:
        """The expected service in each interval, with the confidence interval of its service level."""
        level, *others = self._measures
        return self.simulation.intervals[[level, f"{level}_low", f"{level}_high", *others]]

    def by_day(self) -> pd.DataFrame:
        """For each day: the chance of meeting every target, the service on an average day, and on a bad one."""
        level, *others = self._measures
        days = self.simulation.days.groupby("day")
        chances = self.chances
        limits = [
            binomtest(round(chance * self.weeks), self.weeks).proportion_ci(method="wilson") for chance in chances
        ]
        table = pd.DataFrame(
            {
                "chance": chances,
                "chance_low": [limit.low for limit in limits],
                "chance_high": [limit.high for limit in limits],
                level: days[level].mean(),
                "bad_day_level": days[level].quantile(_BAD_DAY),
            }
        )
        return table.join(days[others].mean())


def simulate_service(work: Workload, margins: Floats, cover: Ints, seed: int) -> Service:
    """Independent weeks, each after a warm-up, whose calls are off the forecast by as much as it is unsure."""
    agents = present(cover, work.service.shrinkage)
    thresholds = work.thresholds(margins, cover)[0] if work.has_callbacks else None
    weeks = weeks_to_simulate(work)
    simulation = simulate(
        work.center,
        work.calls_per_hour,
        agents,
        policy="backlog" if work.has_callbacks else "inbound",
        threshold=thresholds,
        answer_within_s=work.service.targets.answer_within_s,
        interval_min=work.shifts.interval_min,
        handle_time_s=work.handle_time_s,
        handle_times=Distribution("lognormal", cv=work.handle_time_cv) if work.handle_time_cv else None,
        volume_factors=_volume_factors(work, weeks, seed),
        callback_within_h=work.calls.callback_within_h,
        callback_hours=work.calls.callback_hours if work.has_callbacks else None,
        first_weekday=work.shifts.first_weekday,
        replications=weeks,
        duration_h=7 * 24,
        seed=seed,
    )
    return Service(work, agents, thresholds, simulation)


def weeks_to_simulate(work: Workload) -> int:
    """As many as were asked for, or else fewer the larger the center is."""
    if work.service.simulated_weeks is not None:
        return int(work.service.simulated_weeks)
    calls = work.calls_by_day.sum() * (1 + work.center.outbound_per_call)
    return int(np.clip(_CALLS / calls, _FEWEST_WEEKS, _MOST_WEEKS))


def _volume_factors(work: Workload, weeks: int, seed: int) -> Floats:
    """The forecast's errors, as a row of factors for each week, moved from its intervals to those of the plan."""
    theirs_min, ours_min = work.forecast.interval_min, work.shifts.interval_min
    common_min = math.gcd(theirs_min, ours_min)
    factors = np.repeat(error_factors(work.forecast, weeks, seed), theirs_min // common_min, axis=1)
    return factors.reshape(weeks, -1, ours_min // common_min).mean(axis=2)
