"""The staff table in one particular week: leave, the hours that are left, and the shifts that each can work."""

import datetime as dt
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Ints
from helpers._clock import DAY_MIN, WEEKDAYS, Flags
from helpers.planner.reading import allows_length, leave_periods, weekly_minutes
from helpers.scheduling import Shifts

WEEK_MIN = 7 * DAY_MIN
DAY_AFTER = 7  # the day after the week, into which a night shift may run
NIGHT_HOURS = 3  # a shift with at least this many night hours is a night shift
BACKWARD_MIN = 60  # to start more than this much earlier than on the day before is a backward step
STEADY_H = 3  # starts that lie within this many hours are steady
_WORKING_DAYS = 5


def start_and_end(shifts: Shifts) -> tuple[Ints, Ints]:
    """Each shift's start and end, in minutes into the period."""
    first, length = shifts.table["first"].to_numpy(), shifts.table.length.to_numpy()
    return first * shifts.interval_min, (first + length) * shifts.interval_min


def at_night(shifts: Shifts) -> Flags:
    """Whether each shift is a night shift."""
    return shifts.table.night_hours.to_numpy() >= NIGHT_HOURS


def is_weekend(day: Any, shifts: Shifts) -> Any:
    """Whether a day of the week, or each of an array of them, is a Saturday or a Sunday."""
    return (shifts.first_weekday + day) % 7 >= WEEKDAYS.index("Sat")


def within(text: str, shifts: Shifts, leave_days: tuple[int, ...] = ()) -> Flags:
    """Whether each of a week's shifts lies wholly within the times in `text`, and clear of the days of leave."""
    week = np.roll(weekly_minutes(text), -shifts.first_weekday * DAY_MIN)
    days = np.resize(week, (DAY_AFTER + 1, DAY_MIN))
    days[list(leave_days)] = False
    outside_so_far = np.concatenate([[0], np.cumsum(~days)])
    start, end = start_and_end(shifts)
    return outside_so_far[end] == outside_so_far[start]


def in_contract(lengths: str, shifts: Shifts) -> Flags:
    """Whether each shift has one of these lengths, counted in hours present or in paid hours."""
    present, paid = shifts.table.hours.to_numpy(), shifts.table.paid_hours.to_numpy()
    return allows_length(lengths, present) | allows_length(lengths, paid)


def first_date(week_start: Any, shifts: Shifts) -> dt.date | None:
    """`week_start` as a date, checked against the shifts."""
    if check.instance("shifts", shifts, Shifts).days != 7:
        raise ValueError(f"shifts has days={shifts.days}, but a roster is for a week. Give make_shifts days=7.")
    if week_start is None:
        return None
    try:
        date = dt.date.fromisoformat(str(week_start)[:10] if isinstance(week_start, dt.date) else week_start)
        date + dt.timedelta(DAY_AFTER)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"week_start is {check.shown(week_start)}, which is not a date. Give one like '2025-03-03'."
        ) from None
    if date.weekday() != shifts.first_weekday:
        raise ValueError(
            f"week_start is {date}, which is not a {WEEKDAYS[shifts.first_weekday]}. "
            "Give the day when the shifts start."
        )
    return date


def days_named(what: str, text: str, shifts: Shifts, first: dt.date | None) -> set[int]:
    """The days, counted from 0 to `DAY_AFTER`, that a text such as "Fri; 2025-03-04" names."""
    weekdays, periods = leave_periods(text)
    days = {day for day in range(7) if (shifts.first_weekday + day) % 7 in weekdays}
    for start, end in periods:
        if first is None:
            raise ValueError(f"{what} {text!r}, but the week has no dates. Give week_start.")
        days.update(day for day in range(DAY_AFTER + 1) if start <= first + dt.timedelta(day) <= end)
    return days


def after_leave(employees: pd.DataFrame, shifts: Shifts, first: dt.date | None, *, repeats: bool) -> pd.DataFrame:
    """The staff table with `leave_days`, and with the hours that are left after leave.

    A day of leave on which someone could have worked takes a fifth off their least and most hours, or a larger share
    if they can work fewer than five days. If the week `repeats`, the day after it is its first day again.
    """

    def leave_days(name: str, text: str) -> tuple[int, ...]:
        days = days_named(f"{name} has leave on", text, shifts, first)
        if repeats and 0 in days:
            days.add(DAY_AFTER)
        return tuple(sorted(days))

    @cache
    def share_left(availability: str, leave: tuple[int, ...]) -> float:
        workable = set(shifts.table.day[within(availability, shifts)])
        lost = len(workable.intersection(leave))
        return max(0.0, 1 - lost / min(_WORKING_DAYS, len(workable))) if lost else 1.0

    leave = list(map(leave_days, employees.name, employees.leave))
    left = list(map(share_left, employees.availability, leave))
    return employees.assign(
        leave_days=leave,
        min_hours=(employees.min_hours * left).round(6),
        max_hours=(employees.max_hours * left).round(6),
    )
