"""Times of day, weekdays and opening hours, as planners write them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from helpers import _checks as check

Flags = NDArray[np.bool_]

DAY_MIN = 24 * 60
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def clock(minutes: float) -> str:
    """Minutes after a midnight as a time of day.

    >>> clock(25.5 * 60)
    '01:30'
    """
    return "{:02d}:{:02d}".format(*divmod(round(minutes) % DAY_MIN, 60))


def minute_of_day(name: str, value: Any) -> int:
    """A time of day, as "07:30" or as 7.5 hours, in minutes after midnight."""
    if not isinstance(value, str):
        return round(60 * check.number(name, value, 0, 24))
    found = re.fullmatch(r"\s*(\d{1,2}):([0-5]\d)\s*", value)
    if not found or 60 * int(found[1]) + int(found[2]) > DAY_MIN:
        raise ValueError(f"{name} has {check.shown(value)}, which is not a time of day. Give one such as '07:30'.")
    return 60 * int(found[1]) + int(found[2])


def span(name: str, value: Any) -> tuple[int, int]:
    """ "22:00-06:00", or a pair of times, as its first minute and its length. Equal ends make a whole day."""
    ends = re.split("[-–]", value) if isinstance(value, str) else value
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise ValueError(f"{name} is {check.shown(value)}, which is not a span of time. Give one like '08:00-18:00'.")
    first, last = (minute_of_day(name, end) for end in ends)
    return first % DAY_MIN, (last - first) % DAY_MIN or DAY_MIN


def weekday(name: str, value: Any) -> int:
    """ "Mon", "monday" or 0 as 0, and so on to 6 for Sunday."""
    if not isinstance(value, str):
        return check.whole(name, value, 0, 6)
    for number, full in enumerate(_FULL_NAMES):
        if len(value) >= 3 and full.startswith(value.strip().lower() or "?"):
            return number
    raise ValueError(f"{name} has {check.shown(value)}, which is not a weekday. Give one of {', '.join(WEEKDAYS)}.")


def minutes_within(name: str, hours: Any, days: int, first_weekday: int, cyclic: bool) -> Flags:
    """For each minute of the period, whether it lies in `hours`: one span for all days, or a span per weekday."""
    by_name = hours if isinstance(hours, Mapping) else dict.fromkeys(WEEKDAYS, hours)
    spans = [(weekday(name, day), *span(name, value)) for day, value in by_name.items() if value is not None]
    inside = np.zeros(days * DAY_MIN, dtype=bool)
    for day in range(0 if cyclic else -1, days):  # the evening before may run into the first day
        for number, first, length in spans:
            if number == (first_weekday + day) % 7:
                minutes = day * DAY_MIN + first + np.arange(length)
                inside[minutes % inside.size if cyclic else minutes[(minutes >= 0) & (minutes < inside.size)]] = True
    return inside
