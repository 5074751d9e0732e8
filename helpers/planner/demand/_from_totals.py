"""Totals by day, week or month: shared out over the days, forecast as days, and spread over the day by a profile."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from helpers._clock import WEEKDAYS
from helpers.planner.demand import _notes_on_forecast as say
from helpers.planner.demand._calendar import CLOSED, Calendar
from helpers.planner.demand._call_history import CallHistory
from helpers.planner.demand._given_profile import GivenProfile
from helpers.planner.demand._odd_days import NO_ODD_DAYS
from helpers.planner.demand._projection import Projection
from helpers.planner.demand._uncertainty import ASSUMED_DAY_CV, ErrorPattern


def assumed_calendar(profile: GivenProfile, holidays: Mapping[pd.Timestamp, str]) -> Calendar:
    """The calendar of a center that has no days to learn from: the profile's weekdays, and holidays as rest days."""
    levels = profile.calls.sum(axis=1) * np.isin(range(7), profile.open_weekdays)
    return Calendar(pd.Series(dtype=float), holidays, levels)


def totals_by_day(history: CallHistory, calendar: Calendar) -> pd.Series:
    """Daily totals as they are. Longer ones are shared out by the calendar's weekdays."""
    totals = history.table["calls"].astype(float)
    if history.period == "day":
        return totals
    periods = []
    for start, total in totals.items():
        dates = pd.date_range(start, periods=start.days_in_month if history.period == "month" else 7)
        like = calendar.days(dates)["like"].to_numpy()
        weights = np.where(like == CLOSED, 0, calendar.levels[like])
        periods.append(pd.Series(total * weights / (weights.sum() or 1), dates))
    return pd.concat(periods)


def totals_as_given(totals: pd.Series, dates: pd.DatetimeIndex, calendar: Calendar) -> Projection:
    """The daily totals of these dates. A date without one is closed."""
    calls = totals.reindex(dates, fill_value=0).to_numpy()
    days = calendar.days(dates).assign(cv=np.nan)
    days["like"] = np.where(calls > 0, days["like"].mask(days["like"] == CLOSED, dates.day_of_week), CLOSED)
    notes, warnings = say.on_holidays(calendar, days)
    return Projection(
        days=days,
        calls=calls[:, None],
        open=calls[:, None] > 0,
        handle_time_s=None,
        week_cv=np.full(len(dates) // 7, np.nan),
        errors=ErrorPattern(),
        set_aside=NO_ODD_DAYS.copy(),
        notes=["The forecast is the totals that were given.", *notes],
        warnings=warnings,
    )


def beyond_totals(found: Projection, totals: pd.Series, calendar: Calendar) -> Projection:
    """A forecast from days that were shared out. They show the level and the season, but no odd days or noise."""
    notes, warnings = say.on_holidays(calendar, found.days)
    note = (
        f"The forecast continues the level of the totals from {totals.index[0]:%Y-%m-%d} to {totals.index[-1]:%Y-%m-%d}"
        f", and their season if they span a year. They do not show how days vary, so {ASSUMED_DAY_CV:.0%} is added to "
        "its uncertainty. If they are your own forecast, give as_given=True (own_forecast=True in plan and outlook)."
    )
    return replace(
        found.with_day_totals(totals),
        days=found.days.assign(cv=np.hypot(found.days["cv"].fillna(0), ASSUMED_DAY_CV)),
        week_cv=np.hypot(np.nan_to_num(found.week_cv), ASSUMED_DAY_CV),
        errors=ErrorPattern(),
        set_aside=NO_ODD_DAYS.copy(),
        notes=[note, *notes],
        warnings=warnings + say.on_unknown_season(totals.index, found.days.index),
    )


def spread_over_the_day(found: Projection, profile: GivenProfile) -> Projection:
    """A projection of whole days as one of intervals."""
    like = found.days["like"].to_numpy()
    shares = profile.shares[like] * (like != CLOSED)[:, None]
    lacking = np.unique(like[(found.calls[:, 0] > 0) & ~shares.any(axis=1)])
    if lacking.size:
        raise ValueError(
            f"The totals have calls on {', '.join(WEEKDAYS[day] for day in lacking)}, but profile has none then within "
            "the opening hours. Add those days to profile or to opening_hours."
        )
    return replace(found, calls=found.calls * shares, open=shares > 0, warnings=profile.warnings + found.warnings)
