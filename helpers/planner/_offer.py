"""The shifts on offer in a plan's week, with the defaults of an ordinary center."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import minutes_within, span, weekday
from helpers.planner.demand import Forecast
from helpers.planner.reading import interval_min_of
from helpers.scheduling import Break, Shifts, make_shifts, named_shifts

LENGTHS_H = (4, 6, 8)
BREAKS = (Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75))
_STEP_MIN = 30


@dataclass(frozen=True, eq=False)
class ShiftSettings:
    """The arguments of `plan` that say which shifts may be worked, and at what cost."""

    interval_min: int
    shift_lengths_h: ArrayLike | None
    start_step_min: int | None
    named_shifts: Mapping[str, Any] | None
    breaks: Sequence[Break] | None
    cost_per_shift_h: float
    night_premium: float
    weekend_premium: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "interval_min", interval_min_of(self.interval_min))
        check.number("cost_per_shift_h", self.cost_per_shift_h, 0, 24)
        if self.named_shifts is not None and (self.shift_lengths_h is not None or self.start_step_min is not None):
            raise ValueError(
                "named_shifts is given together with shift_lengths_h or start_step_min, but named shifts have their "
                "own lengths and starts. Leave out named_shifts, or those two."
            )

    @property
    def step_min(self) -> int:
        """The time between two starts: by default half an hour, rounded up to whole intervals."""
        if self.start_step_min is not None:
            return self.start_step_min
        return math.ceil(_STEP_MIN / self.interval_min) * self.interval_min

    def breaks_within(self, longest_h: float) -> Sequence[Break]:
        """The breaks: by default the usual ones that are whole intervals and end within the longest shift."""
        if self.breaks is not None:
            return self.breaks
        whole = [pause for pause in BREAKS if pause.length_min % self.interval_min == 0]
        return [pause for pause in whole if pause.latest_h + pause.length_min / 60 < longest_h]


def offer_shifts(forecast: Forecast, opening_hours: Mapping[Any, Any], settings: ShiftSettings) -> Shifts:
    """A repeating week of shifts. Each costs its paid hours, its premiums and `cost_per_shift_h`."""
    first_weekday = forecast.table.index[0].day_of_week
    if settings.named_shifts is None:
        shifts = _of_any_start(opening_hours, first_weekday, settings)
    else:
        shifts = _at_set_times(settings.named_shifts, opening_hours, first_weekday, settings)
    return shifts.with_costs(shifts.table.cost + settings.cost_per_shift_h)


def _of_any_start(opening_hours: Mapping[Any, Any], first_weekday: int, settings: ShiftSettings) -> Shifts:
    """Shifts within the opening hours. By default, a day shorter than the longest also gets one of its length."""
    open_h = _hours_open(opening_hours, settings.interval_min)
    if settings.shift_lengths_h is None:
        short_days = {day: hours for day, hours in open_h.items() if hours < max(LENGTHS_H)}
        lengths_h = np.array([*LENGTHS_H, *short_days.values()], dtype=float)
    else:
        short_days = {}
        lengths_h = check.array("shift_lengths_h", settings.shift_lengths_h, 1 / 60, 24)
    longest_h = lengths_h[lengths_h <= max(open_h.values())].max(initial=0)
    shifts = make_shifts(
        lengths_h,
        interval_min=settings.interval_min,
        days=7,
        start_step_min=settings.step_min,
        first_weekday=first_weekday,
        opening_hours=opening_hours,
        breaks=settings.breaks_within(longest_h),
        night_premium=settings.night_premium,
        weekend_premium=settings.weekend_premium,
    )
    if not short_days:
        return shifts
    whole_day_h = ((shifts.table.day + first_weekday) % 7).map(short_days)
    return shifts.only(shifts.table.hours.isin(LENGTHS_H) | np.isclose(shifts.table.hours, whole_day_h))


def _hours_open(opening_hours: Mapping[Any, Any], interval_min: int) -> dict[int, float]:
    """For each open weekday, the length of the intervals that its opening hours touch."""
    open_h = {}
    for day, hours in opening_hours.items():
        if hours is not None:
            first, length = span("opening_hours", hours)
            touched = math.ceil((first + length) / interval_min) - first // interval_min
            open_h[weekday("opening_hours", day)] = touched * interval_min / 60
    return open_h


def _at_set_times(
    times: Mapping[str, Any], opening_hours: Mapping[Any, Any], first_weekday: int, settings: ShiftSettings
) -> Shifts:
    """Each named shift, on the days on which it reaches into the opening hours. It may begin before they do."""

    def with_breaks(breaks: Sequence[Break]) -> Shifts:
        return named_shifts(
            times,
            interval_min=settings.interval_min,
            days=7,
            breaks=breaks,
            first_weekday=first_weekday,
            night_premium=settings.night_premium,
            weekend_premium=settings.weekend_premium,
        )

    longest_h = with_breaks([]).table.hours.max()
    shifts = with_breaks(settings.breaks_within(longest_h))
    open_minutes = minutes_within("opening_hours", opening_hours, 7, first_weekday, cyclic=True)
    is_open = open_minutes.reshape(-1, settings.interval_min).max(axis=1)
    useful = np.array([is_open[intervals].any() for intervals in shifts.spans])
    if not useful.any():
        raise ValueError(
            f"named_shifts is {check.shown(times)}, but the center is closed during all of them. Change their "
            "times, or give other opening_hours."
        )
    return replace(shifts.only(useful), open=is_open)
