"""The calls of a plan's week, the agents that they need, and the cheapest shifts before people are considered."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._clock import minutes_within
from helpers.center import Center, Targets
from helpers.planner.demand import Estimate, Forecast, by_interval
from helpers.planner.rostering import GAP, Team, ideal_schedule
from helpers.pooling import best_thresholds, schedule_pooled
from helpers.scheduling import Schedule, Shifts
from helpers.staffing import staff

USUAL_TARGETS = Targets(0.8, 20)
LEAST_RATE = 0.01  # calls per hour to staff for while open, so that somebody is there
_EXACT_AGENTS = 30  # beyond this peak, a week of the exact blending chain takes too long


@dataclass(frozen=True, eq=False)
class CallSettings:
    """The arguments of `plan` that describe calls and callbacks. None stands for the estimate."""

    handle_time_s: float | None
    patience_s: float | None
    join_probability: float | None
    outbound_per_call: float
    outbound_time_s: float
    callback_within_h: float
    callback_hours: str | Mapping[Any, Any] | None

    def __post_init__(self) -> None:
        check.number("callback_within_h", self.callback_within_h, 0, 7 * 24)
        if self.callback_hours is not None:
            minutes_within("callback_hours", self.callback_hours, 7, 0, cyclic=True)

    def center(self, estimate: Estimate) -> Center:
        """The estimates, with whatever is given in their place."""
        estimated = {
            "handle_time_s": self.handle_time_s,
            "patience_s": self.patience_s,
            "join_probability": self.join_probability,
        }
        given = {name: value for name, value in estimated.items() if value is not None}
        return estimate.center(outbound_per_call=self.outbound_per_call, outbound_time_s=self.outbound_time_s, **given)


@dataclass(frozen=True, eq=False)
class ServiceSettings:
    """The arguments of `plan` that say what to achieve, how surely, and how that is measured."""

    targets: Targets
    chance: float | None
    extra_volume: float
    shrinkage: float
    simulated_weeks: int | None
    seed: int

    def __post_init__(self) -> None:
        check.instance("targets", self.targets, Targets)
        check.fraction("extra_volume", self.extra_volume)
        check.fraction("shrinkage", self.shrinkage)
        if self.chance is not None:
            checked_chance("chance", self.chance)
        if self.simulated_weeks is not None:
            check.whole("simulated_weeks", self.simulated_weeks, 2, 5000)


def checked_chance(name: str, value: Any) -> float:
    """`value` as a chance that some hundred simulated weeks can tell from 0 and from 1."""
    return check.number(name, check.fraction(name, value), 0.05, 0.99)


@dataclass(frozen=True, eq=False)
class Workload:
    """The week's calls, with a rate and a handle time for each interval of `shifts`.

    Its methods take `margins`: for each day, the share of calls to staff for on top of the forecast.
    """

    forecast: Forecast
    center: Center
    handle_time_cv: float | None
    shifts: Shifts
    calls: CallSettings
    service: ServiceSettings

    def __post_init__(self) -> None:
        if not self.calls_per_hour.any():
            raise ValueError(
                "No calls are forecast within the opening hours. Check opening_hours, and the file's times."
            )

    @cached_property
    def calls_per_hour(self) -> Floats:
        """The forecast, and 0 while the center is closed."""
        return self._by_interval("calls_per_hour") * self.shifts.open

    @cached_property
    def handle_time_s(self) -> Floats:
        """As forecast, unless one was given for the whole week."""
        if self.calls.handle_time_s is None and "handle_time_s" in self.forecast.table:
            return self._by_interval("handle_time_s")
        return np.full(self.shifts.intervals, self.center.handle_time_s)

    def _by_interval(self, column: str) -> Floats:
        return by_interval(self.forecast, column, self.shifts.interval_min)

    @property
    def calls_by_interval(self) -> Floats:
        return self.calls_per_hour * self.shifts.interval_min / 60

    @property
    def calls_by_day(self) -> Floats:
        return self.calls_by_interval.reshape(7, -1).sum(axis=1)

    @property
    def calls_left_out(self) -> float:
        """The calls that are forecast outside the opening hours."""
        return float(self._by_interval("calls_per_hour")[~self.shifts.open].sum() * self.shifts.interval_min / 60)

    @property
    def first_date(self) -> dt.date | None:
        """The first day, or None in a week without dates."""
        return self.forecast.table.index[0].date() if self.forecast.dated else None

    @property
    def starts(self) -> pd.DatetimeIndex:
        """When each interval starts."""
        first = self.forecast.table.index[0]
        return pd.date_range(first, periods=self.shifts.intervals, freq=f"{self.shifts.interval_min}min")

    @property
    def has_callbacks(self) -> bool:
        return self.center.outbound_per_call > 0

    @cached_property
    def model(self) -> str:
        """The queueing model that the need comes from."""
        if not self.has_callbacks:
            return "abandonment"
        outbound_share = self.center.outbound_per_call * self.center.outbound_time_s / self.center.handle_time_s
        peak = self.inbound_need(np.zeros(7)).max() * (1 + outbound_share)
        return "blending_exact" if peak <= _EXACT_AGENTS else "blending"

    def staffed_rates(self, margins: Floats) -> Floats:
        """The calls per hour to staff for."""
        factors = np.repeat(1 + margins, self.shifts.intervals // 7)
        return np.maximum(self.calls_per_hour * factors, LEAST_RATE * self.shifts.open)

    def inbound_need(self, margins: Floats) -> Ints:
        """The agents to schedule in each interval, if there were no callbacks."""
        need = staff(
            self.center,
            self.staffed_rates(margins),
            self.service.targets,
            model="abandonment",
            shrinkage=self.service.shrinkage,
            handle_time_s=self.handle_time_s,
        )
        return need.scheduled_agents.to_numpy()

    def cheapest_schedule(self, margins: Floats, team: Team) -> Schedule:
        """With callbacks, the need is the whole cover of the pooled schedule, since its spare time makes them."""
        if not self.has_callbacks:
            return ideal_schedule(self.inbound_need(margins), team)
        pooled = schedule_pooled(
            self.center,
            self.staffed_rates(margins),
            self.service.targets,
            self.shifts,
            model=self.model,
            max_delay_h=self.calls.callback_within_h,
            callback_hours=self.calls.callback_hours,
            max_distinct=team.settings.max_distinct,
            shrinkage=self.service.shrinkage,
            handle_time_s=self.handle_time_s,
            gap=GAP,
            max_nodes=0,
            seed=self.service.seed,
        )
        return replace(pooled, required=pooled.coverage)

    def thresholds(self, margins: Floats, cover: Ints) -> tuple[Ints, bool]:
        """The highest thresholds that keep the targets with this cover, and whether the callbacks are then in time."""
        return best_thresholds(
            self.center,
            self.staffed_rates(margins),
            self.service.targets,
            self.shifts,
            cover,
            model=self.model,
            max_delay_h=self.calls.callback_within_h,
            callback_hours=self.calls.callback_hours,
            shrinkage=self.service.shrinkage,
            handle_time_s=self.handle_time_s,
        )
