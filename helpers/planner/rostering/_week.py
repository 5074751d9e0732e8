"""The staff table in one particular week: leave, the hours that are left, and the shifts that each can work."""

import datetime as dt
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Ints
from helpers._clock import DAY_MIN, WEEKDAYS, Flags
from helpers.planner.reading import leave_periods, weekly_minutes
from helpers.scheduling import Shifts


def start_and_end(shifts: Shifts) -> tuple[Ints, Ints]:
    """Each shift's start and end, in minutes into the period."""
    first, length = shifts.table["first"].to_numpy(), shifts.table.length.to_numpy()
    return first * shifts.interval_min, (first + length) * shifts.interval_min


def within(text: str, shifts: Shifts, leave_days: tuple[int, ...] = ()) -> Flags:
    """Whether each of a week's shifts lies wholly within the times in `text`, and clear of the days of leave."""
    days = np.resize(np.roll(weekly_minutes(text), -shifts.first_weekday * DAY_MIN), (8, DAY_MIN))
    days[[*leave_days, *[7] * (0 in leave_days)]] = False
    outside = np.concatenate([[0], np.cumsum(~days)])
    start, end = start_and_end(shifts)
    return outside[end] == outside[start]


def for_the_week(employees: pd.DataFrame, shifts: Shifts, week_start: dt.date | str | None) -> pd.DataFrame:
    """The staff table with `leave_days`, counted from 0, and with the hours that are left after leave.

    Day 7 is the day after the week, into which a night shift may run. A day of leave on which someone could have
    worked takes a fifth off their least and most hours, or a larger share if they can work fewer than five days.
    """
    if check.instance("shifts", shifts, Shifts).days != 7:
        raise ValueError(f"shifts has days={shifts.days}, but a roster is for a week. Give make_shifts days=7.")
    first = None if week_start is None else _first_date(week_start, shifts.first_weekday)

    def days(name: str, text: str) -> tuple[int, ...]:
        weekdays, periods = leave_periods(text)
        if periods and first is None:
            raise ValueError(f"{name} has leave on {text!r}, but the week has no dates. Give week_start.")
        dates = [(first or dt.date.min) + dt.timedelta(d) for d in range(8)]
        dated = {d for d, date in enumerate(dates) if any(start <= date <= end for start, end in periods)}
        return tuple(sorted(dated | {d for d in range(7) if (shifts.first_weekday + d) % 7 in weekdays}))

    @cache
    def share_left(availability: str, leave: tuple[int, ...]) -> float:
        workable = set(shifts.table.day[within(availability, shifts)]) if leave else set()
        return max(0.0, 1 - len(workable.intersection(leave)) / min(5, len(workable))) if workable else 1.0

    leave = list(map(days, employees.name, employees.leave))
    left = list(map(share_left, employees.availability, leave))
    hours = {column: (employees[column] * left).round(6) for column in ("min_hours", "max_hours")}
    return employees.assign(leave_days=leave, **hours)


def _first_date(value: Any, weekday: int) -> dt.date:
    try:
        date = dt.date.fromisoformat(str(value)[:10] if isinstance(value, dt.date) else value)
        date + dt.timedelta(7)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"week_start is {check.shown(value)}, which is not a date. Give one like '2025-03-03'."
        ) from None
    if date.weekday() != weekday:
        raise ValueError(
            f"week_start is {date}, which is not a {WEEKDAYS[weekday]}. Give the day when the shifts start."
        )
    return date
