"""What a planner can tell the forecast."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._clock import WEEKDAYS, minutes_within, weekday
from helpers.planner.reading import FilePath, texts, weekday_in

Date = str | dt.date
Holidays = str | dt.date | Collection[Date]
Profile: TypeAlias = FilePath | pd.DataFrame | Mapping[str, float]
OpeningHours = str | Mapping[Any, Any]

METHODS = ("calendar", "weekday_mean")
MOST_WEEKS = 520
_MOST_FACTOR = 100
_YEARS = range(1900, 2201)


@dataclass(frozen=True, eq=False)
class ForecastSettings:
    """The arguments of `forecast`, which documents them. They are checked when the object is made."""

    start: Date | None = None
    weeks: int | None = None
    weekdays: Sequence[str] | None = None
    as_given: bool = False
    day_cv: float | None = None
    holidays: Holidays | None = None
    day_factors: Mapping[Any, float] | None = None
    method: str = "calendar"
    profile: Profile | None = None
    opening_hours: OpeningHours | None = None

    def __post_init__(self) -> None:
        if self.weeks is not None:
            check.whole("weeks (history_weeks in plan)", self.weeks, 1, MOST_WEEKS)
        if self.day_cv is not None:
            check.fraction("day_cv", self.day_cv)
        check.instance("as_given (own_forecast in plan)", self.as_given, bool)
        check.choice("method", self.method, METHODS)
        self.first_day()
        self.factors()
        self.open_weekdays()

    def first_day(self) -> pd.Timestamp | None:
        """`start` as a date."""
        return None if self.start is None else date_of("start (week_start in plan)", self.start)

    def factors(self) -> dict[pd.Timestamp, float]:
        """`day_factors` by date."""
        if self.day_factors is None:
            return {}
        if not isinstance(self.day_factors, Mapping):
            shown = check.shown(self.day_factors)
            raise ValueError(f"day_factors is {shown}. Give a factor for each date, such as {{'2025-04-09': 1.3}}.")
        return {
            date_of("A date in day_factors", date): check.number(f"day_factors[{date!r}]", factor, 0, _MOST_FACTOR)
            for date, factor in self.day_factors.items()
        }

    def hours(self) -> Any:
        """`opening_hours` as None, one span for the days that have calls, or a span by the name of each open day."""
        if self.opening_hours is None:
            return None
        if isinstance(self.opening_hours, str) and self.opening_hours == "24/7":
            return dict.fromkeys(WEEKDAYS, "00:00-24:00")
        minutes_within("opening_hours", self.opening_hours, 7, 0, True)
        if not isinstance(self.opening_hours, Mapping):
            return self.opening_hours
        spans = {WEEKDAYS[weekday("opening_hours", day)]: hours for day, hours in self.opening_hours.items()}
        if all(hours is None for hours in spans.values()):
            raise ValueError("opening_hours has no open day. Give a span such as {'Mon': '08:00-18:00'}.")
        return {day: hours for day, hours in spans.items() if hours is not None}

    def open_weekdays(self) -> list[int] | None:
        """The weekdays on which the planner says that calls are taken, with Monday as 0."""
        hours = self.hours()
        if self.weekdays is not None:
            return sorted({_weekday_named(name) for name in texts("weekdays", self.weekdays)})
        if not isinstance(hours, Mapping):
            return None
        by_day = minutes_within("opening_hours", hours, 7, 0, True).reshape(7, -1)
        return np.flatnonzero(by_day.any(axis=1)).tolist()


def _weekday_named(name: str) -> int:
    if not name.isalpha() or weekday_in(name) < 0:
        raise ValueError(f"weekdays has {check.shown(name)}, which is not a day. Give a list such as ['Mon'].")
    return weekday_in(name)


def date_of(name: str, value: Any) -> pd.Timestamp:
    """A date, or its text as "2025-03-31", as the midnight at which it begins."""
    try:
        day = pd.Timestamp(dt.date.fromisoformat(value) if isinstance(value, str) else value)
    except (ValueError, TypeError):
        day = pd.NaT
    if not isinstance(value, str | dt.date | np.datetime64) or pd.isna(day) or day.year not in _YEARS:
        raise ValueError(f"{name} is {check.shown(value)}, which is not a date. Give one such as '2025-03-31'.")
    return day.tz_localize(None).normalize()
