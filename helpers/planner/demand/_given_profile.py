"""The profile that spreads totals over the day, and weekly or monthly totals over the days."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Floats
from helpers._clock import DAY_MIN, minute_of_day, minutes_within
from helpers.planner.demand._by_day import by_day, on_the_hour
from helpers.planner.demand._call_history import CallHistory, load_history
from helpers.planner.demand._forecast_settings import ForecastSettings
from helpers.planner.demand._weekday_mean import mean_by_weekday
from helpers.planner.reading import UNDATED


@dataclass(frozen=True)
class _Typical:
    """An invented shape. `by_hour` has the relative calls at some hours of the clock, with straight lines between."""

    summary: str
    hours: str
    open_days: int
    by_hour: Mapping[float, float]
    by_weekday: tuple[float, ...]


TYPICAL = {
    "office": _Typical(
        summary="peaks at 10:30 and 14:30, and is busiest on Monday",
        hours="08:00-18:00",
        open_days=5,
        by_hour={0: 2, 6: 4, 8: 45, 9: 85, 10.5: 100, 12.5: 75, 14.5: 88, 16: 72, 18: 30, 20: 12, 24: 2},
        by_weekday=(1.18, 1.03, 0.97, 0.94, 0.88, 0.45, 0.3),
    ),
    "consumer": _Typical(
        summary="is busy from 10:00 into the evening, and quieter at weekends",
        hours="08:00-22:00",
        open_days=7,
        by_hour={0: 10, 3: 3, 6: 8, 8: 45, 10.5: 100, 13: 92, 16: 90, 19: 75, 22: 30, 24: 10},
        by_weekday=(1.15, 1.05, 1.0, 1.0, 0.95, 0.7, 0.55),
    ),
    "flat": _Typical("is even over all open hours", "00:00-24:00", 7, by_hour={0: 1, 24: 1}, by_weekday=(1,) * 7),
}
_TYPICAL_MIN = 30
_REMEDY = (
    f"Give profile= as one of {', '.join(map(repr, TYPICAL))}; or as your own calls by time of day: a file or table "
    "of intervals, or a mapping such as {'08:00': 5, '09:00': 12}."
)


@dataclass(frozen=True, eq=False)
class GivenProfile:
    """Relative calls by weekday and interval, and the weekdays that are open unless daily totals say otherwise."""

    calls: Floats
    open_weekdays: list[int]
    warnings: list[str]

    @property
    def shares(self) -> Floats:
        """Each interval's share of its day."""
        totals = self.calls.sum(axis=1, keepdims=True)
        return self.calls / np.where(totals > 0, totals, 1)


def given_profile(history: CallHistory, settings: ForecastSettings) -> GivenProfile:
    """The settings' profile, cut to their opening hours."""
    profile, hours = settings.profile, settings.hours()
    if profile is None:
        raise ValueError(
            f"The calls are totals by {history.period}, and staffing needs a within-day profile. {_REMEDY}"
        )
    if isinstance(profile, str) and profile in TYPICAL:
        typical = TYPICAL[profile]
        middles_h = np.arange(_TYPICAL_MIN / 2, DAY_MIN, _TYPICAL_MIN) / 60
        calls = np.outer(
            typical.by_weekday, np.interp(middles_h, list(typical.by_hour), list(typical.by_hour.values()))
        )
        open_weekdays, hours = list(range(typical.open_days)), hours or typical.hours
        warnings = [
            f"The profile {profile!r} is an assumption, and not your data: it {typical.summary}. The need in each "
            "interval rests on it. Give one week of your own intervals as profile= to replace it."
        ]
    else:
        days = _own_days(profile)
        calls, warnings = mean_by_weekday(days, list(range(7)), []).fillna(0).to_numpy(), []
        open_weekdays = list(range(7)) if len(days) == 1 else sorted(set(days.index.day_of_week))
    if hours is not None:
        calls = calls * minutes_within("opening_hours", hours, 7, 0, True).reshape(*calls.shape, -1).mean(axis=2)
    open_weekdays = settings.open_weekdays() or open_weekdays
    if not calls[open_weekdays].any():
        raise ValueError("profile has no calls within the opening hours. Check its times, and opening_hours.")
    return GivenProfile(calls, open_weekdays, warnings)


def _own_days(profile: object) -> pd.DataFrame:
    if isinstance(profile, Mapping) and profile:
        starts = [pd.Timestamp(UNDATED) + pd.Timedelta(minutes=minute_of_day("profile", time)) for time in profile]
        calls = check.array("profile", list(profile.values()))
        profile = pd.DataFrame({"calls": calls}, pd.DatetimeIndex(starts))
    elif not isinstance(profile, pd.DataFrame) and not (
        isinstance(profile, str | PathLike) and Path(profile).is_file()
    ):
        raise ValueError(f"profile is {check.shown(profile)}, which is neither a known name nor a file. {_REMEDY}")
    try:
        history = load_history(profile)
        if history.period != "interval":
            raise ValueError(f"It holds totals by {history.period}.")
    except ValueError as error:
        raise ValueError(f"profile cannot be used. {error} {_REMEDY}") from error
    table, length_min = on_the_hour(history.table)
    return by_day(table["calls"], length_min)
