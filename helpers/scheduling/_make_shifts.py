"""Two ways to offer shifts: every start of a few lengths, or a planner's own shifts at set times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import DAY_MIN, WEEKDAYS, Flags, clock, minutes_within, span, weekday
from helpers.scheduling._breaks import Break, checked_breaks, in_intervals, window_of
from helpers.scheduling._shifts import Shifts

Span = str | tuple[Any, Any]  # "08:00-18:00", or a pair of times
Hours = Span | Mapping[Any, Any]  # one span for all days, or a span per weekday

MAX_DAYS = 366
MAX_SHIFT_INTERVALS = 3_000_000  # summed over all shifts: the size of the integer program
_ALL_DAY = "00:00-24:00"


def make_shifts(
    lengths_h: ArrayLike,
    *,
    interval_min: int = 30,
    days: int = 1,
    cyclic: bool = True,
    start_step_min: int | None = None,
    first_weekday: str | int = "Mon",
    opening_hours: Hours | None = None,
    breaks: Sequence[Break] = (),
    night_hours: Span = "22:00-06:00",
    night_premium: float = 0.0,
    weekend_premium: float = 0.0,
) -> Shifts:
    """Every shift of the given lengths that fits the opening hours. The period starts at midnight.

    A shift costs its hours + night_premium × its night hours + weekend_premium × its weekend hours. Unpaid breaks
    take their share off all three, wherever in the shift they fall.

    Args:
        lengths_h: Lengths in hours, full-time and part-time, breaks included.
        interval_min: Length of an interval. It divides a day, and every shift and break.
        days: Length of the period. A night shift runs into the next day.
        cyclic: The period repeats, so a shift may run from its end into its start. If not, shifts end within it.
        start_step_min: Shifts start at multiples of this after midnight (by default every interval). A shift may
            also start at opening time or end at closing time.
        first_weekday: The weekday of the first day.
        opening_hours: "08:00-18:00" for every day, or a span per weekday, {"Mon": "08:00-18:00", ...}, with days
            left out closed. "18:00-02:00" runs past midnight. None is always open.
        breaks: The breaks, which `schedule` places. An agent on a break takes no calls.
        night_hours: What counts as night.
        night_premium: Extra cost of an hour at night: 0.25 for 25%.
        weekend_premium: Extra cost of an hour on Saturday or Sunday.

    >>> make_shifts([7, 7.5, 8])
    Shifts(144 shifts over 48 intervals of 30 minutes)
    >>> week = make_shifts([8], days=7, opening_hours={"Sat": "09:00-17:30"}, weekend_premium=0.5)
    >>> week.table[["weekday", "start", "end", "cost"]]
      weekday  start    end  cost
    0     Sat  09:00  17:00  12.0
    1     Sat  09:30  17:30  12.0
    """
    period = _checked_period(interval_min, days, cyclic, first_weekday)
    hours = np.unique(check.array("lengths_h", lengths_h, 1 / 60, 24))
    lengths = {in_intervals(f"A shift of {h:g} hours", 60 * h, period.interval_min) for h in hours}
    step_min = check.whole("start_step_min", interval_min if start_step_min is None else start_step_min, 1, DAY_MIN)
    step = in_intervals(f"start_step_min of {step_min}", step_min, period.interval_min)
    is_open = period.open_intervals(opening_hours)
    _check_size(int(is_open.sum()) * sum(lengths) // step)

    open_for = period.open_for(is_open)
    slots = []
    for first in np.flatnonzero(is_open).tolist():
        on_step = first % period.per_day % step == 0
        at_opening = not is_open[first - 1] or (first == 0 and not period.cyclic)
        for length in lengths:
            to_closing = length == open_for[first]
            if length <= open_for[first] and (on_step or at_opening or to_closing):
                slots.append(_Slot(first, length))
    if not slots:
        raise ValueError(
            f"No shift fits within the opening hours: the shortest lasts {hours.min():g} hours, and "
            "the center is never open that long. Give shorter shifts or longer opening_hours."
        )
    return _priced(slots, period, is_open, breaks, _Premiums(night_hours, night_premium, weekend_premium))


def named_shifts(
    times: Mapping[str, Hours],
    *,
    interval_min: int = 30,
    days: int = 1,
    breaks: Sequence[Break] = (),
    cyclic: bool = True,
    first_weekday: str | int = "Mon",
    opening_hours: Hours | None = None,
    night_hours: Span = "22:00-06:00",
    night_premium: float = 0.0,
    weekend_premium: float = 0.0,
) -> Shifts:
    """A center's own shifts at set times, on every day on which they fit the opening hours.

    `times` gives each name a span such as "07:00-15:00", or a span per weekday, such as {"Sat": "09:00-14:00"}. The
    other arguments and the costs are those of `make_shifts`.

    >>> lunch = Break(30, 3, 5, paid=False)
    >>> shifts = named_shifts({"Early": "07:00-15:00", "Night": "23:00-07:00"}, breaks=[lunch], night_premium=0.2)
    >>> shifts.table[["name", "start", "end", "hours", "paid_hours", "cost"]]
        name  start    end  hours  paid_hours    cost
    0  Early  07:00  15:00    8.0         7.5  7.5000
    1  Night  23:00  07:00    8.0         7.5  8.8125
    """
    period = _checked_period(interval_min, days, cyclic, first_weekday)
    if not isinstance(times, Mapping) or not times or not all(isinstance(name, str) and name for name in times):
        raise ValueError(
            f"The named shifts are {check.shown(times)}. Give a dict from each name to its times, such as "
            "{'Early': '07:00-15:00'}."
        )
    is_open = period.open_intervals(opening_hours)
    open_for = period.open_for(is_open)
    slots: dict[tuple[int, int], _Slot] = {}
    for name, hours in times.items():
        fitting = [slot for slot in _slots_of(name, hours, period) if slot.length <= open_for[slot.first]]
        if not fitting:
            raise ValueError(
                f"The shift {name!r}, {check.shown(hours)}, lies within the opening hours on no day of the period. "
                "Change its times, leave it out, or give longer opening_hours."
            )
        for slot in fitting:
            other = slots.setdefault((slot.first, slot.length), slot)
            if other.name != name:
                raise ValueError(f"The shifts {other.name!r} and {name!r} have the same times. Leave one of them out.")
    _check_size(sum(slot.length for slot in slots.values()))
    premiums = _Premiums(night_hours, night_premium, weekend_premium)
    return _priced(list(slots.values()), period, is_open, breaks, premiums)


class _Slot(NamedTuple):
    """When a shift is worked, in intervals."""

    first: int
    length: int
    name: str = ""


class _Premiums(NamedTuple):
    night_hours: Span
    night: float
    weekend: float


@dataclass(frozen=True)
class _ShiftPeriod:
    """The days over which shifts are offered, cut into intervals."""

    interval_min: int
    days: int
    cyclic: bool
    first_weekday: int

    @property
    def per_day(self) -> int:
        return DAY_MIN // self.interval_min

    def minutes(self, name: str, hours: Hours) -> Flags:
        """For each minute, whether it lies in `hours`."""
        return minutes_within(name, hours, self.days, self.first_weekday, self.cyclic)

    def open_intervals(self, opening_hours: Hours | None) -> Flags:
        """For each interval, whether the center is open in any part of it."""
        minutes = self.minutes("opening_hours", _ALL_DAY if opening_hours is None else opening_hours)
        return minutes.reshape(-1, self.interval_min).max(axis=1)

    def open_for(self, is_open: Flags) -> list[int]:
        """For each interval, how many in a row are open from it on: the longest shift that can start there."""
        ahead = np.tile(is_open, 2) if self.cyclic else is_open
        closed = np.append(np.flatnonzero(~ahead), ahead.size)
        first = np.arange(is_open.size)
        next_closed = closed[np.searchsorted(closed, first)]
        return (next_closed - first).tolist()


def _checked_period(interval_min: int, days: int, cyclic: bool, first_weekday: str | int) -> _ShiftPeriod:
    interval_min = check.whole("interval_min", interval_min, 1, DAY_MIN)
    if DAY_MIN % interval_min:
        raise ValueError(f"interval_min is {interval_min}, which does not divide a day. Give 15, 30 or 60, say.")
    days = check.whole("days", days, 1, MAX_DAYS)
    if not isinstance(cyclic, np.bool_):
        check.instance("cyclic", cyclic, bool)
    return _ShiftPeriod(interval_min, days, bool(cyclic), weekday("first_weekday", first_weekday))


def _check_size(intervals: int) -> None:
    if intervals > MAX_SHIFT_INTERVALS:
        raise ValueError(
            f"These shifts hold about {intervals:,} intervals in all, over the limit of {MAX_SHIFT_INTERVALS:,}. "
            "Use fewer days or lengths, or a longer interval_min or start_step_min."
        )


def _slots_of(name: str, hours: Hours, period: _ShiftPeriod) -> list[_Slot]:
    """A named shift, on each day of the period that has it."""
    what = f"The shift {name!r}"
    by_weekday = hours if isinstance(hours, Mapping) else dict.fromkeys(WEEKDAYS, hours)
    slots = []
    for day_name, times in by_weekday.items():
        if times is None:
            continue
        start_min, length_min = span(what, times)
        start = in_intervals(f"The start of {name!r}, {clock(start_min)},", start_min, period.interval_min)
        length = in_intervals(f"The length of {name!r}, {length_min} minutes,", length_min, period.interval_min)
        first_day = (weekday(what, day_name) - period.first_weekday) % 7
        slots += [_Slot(day * period.per_day + start, length, name) for day in range(first_day, period.days, 7)]
    return slots


def _priced(
    slots: list[_Slot], period: _ShiftPeriod, is_open: Flags, breaks: Sequence[Break], premiums: _Premiums
) -> Shifts:
    """The shifts in order of start, with their breaks and costs."""
    times = pd.DataFrame(sorted(slots))
    first, length = times["first"].to_numpy(), times["length"].to_numpy()
    start_min, end_min = first * period.interval_min, (first + length) * period.interval_min

    def hours_in(minutes: Flags) -> check.Floats:
        so_far = np.append(0, np.cumsum(np.tile(minutes, 2)))  # twice, for shifts that run into the next period
        return (so_far[end_min] - so_far[start_min]) / 60

    hours = (end_min - start_min) / 60
    night = hours_in(period.minutes("night_hours", premiums.night_hours))
    weekend = hours_in(period.minutes("weekend", {"Sat": _ALL_DAY, "Sun": _ALL_DAY}))
    extra = check.number("night_premium", premiums.night, 0, 5) * night
    extra += check.number("weekend_premium", premiums.weekend, 0, 5) * weekend

    breaks = checked_breaks(breaks, period.interval_min, length.max())
    windows = tuple(window_of(pause, period.interval_min) for pause in breaks)
    paid_min = end_min - start_min
    for pause, window in zip(breaks, windows, strict=True):
        if not pause.paid:
            paid_min[length > window.latest_end] -= int(pause.length_min)
    paid_hours = paid_min / 60

    day = start_min // DAY_MIN
    table = pd.DataFrame(
        {
            "day": day,
            "weekday": np.take(WEEKDAYS, (period.first_weekday + day) % 7),
            "start": [clock(minute) for minute in start_min.tolist()],
            "end": [clock(minute) for minute in end_min.tolist()],
            "hours": hours,
            "cost": paid_hours + extra * (paid_hours / hours),
            "night_hours": night,
            "weekend_hours": weekend,
            "first": first,
            "length": length,
            "pattern": times.groupby([first % period.per_day, length]).ngroup(),
            "paid_hours": paid_hours,
            "name": times["name"],
        }
    )
    return Shifts(
        table, period.interval_min, period.days, period.cyclic, period.first_weekday, is_open, windows, breaks
    )
