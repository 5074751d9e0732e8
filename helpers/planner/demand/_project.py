"""From a history and settings to a projection: which days to forecast, from which rows, and by which method."""

from dataclasses import replace

import numpy as np
import pandas as pd

from helpers._clock import WEEKDAYS
from helpers.planner.demand._by_day import by_day, on_the_hour
from helpers.planner.demand._calendar import CLOSED, DAY, RECENT_WEEKS
from helpers.planner.demand._calendar_method import CalendarMethod, day_totals
from helpers.planner.demand._call_history import CallHistory
from helpers.planner.demand._forecast_settings import ForecastSettings
from helpers.planner.demand._given_profile import GivenProfile, given_profile, totals_by_day
from helpers.planner.demand._holiday_dates import holiday_names
from helpers.planner.demand._projection import Brief, Projection
from helpers.planner.demand._uncertainty import ASSUMED_DAY_CV, ASSUMED_WEEK_SHARE
from helpers.planner.demand._weekday_mean import weekday_mean
from helpers.planner.reading import UNDATED, some

WEEK = 7 * DAY
_CALENDAR_WEEKS = 160  # three years, and a little to spare


def project(
    history: CallHistory, settings: ForecastSettings, weeks: int, method: CalendarMethod | None = None
) -> Projection:
    """The forecast for `weeks` weeks. A planner's own forecast is taken a week at a time."""
    names = _holidays(history, settings, weeks)
    profile = None if history.period == "interval" else given_profile(history, settings)
    if profile is None:
        if settings.profile is not None:
            raise ValueError("profile is given, but the calls are by interval and have their own. Leave it out.")
        table, length_min = on_the_hour(history.table)
        days = by_day(table["calls"], length_min)
        intervals = table if "handle_time_s" in table else None
    else:
        days, intervals = totals_by_day(history, profile, names).to_frame(0), None

    dates = pd.date_range(_first_day(days.index, settings), periods=7 * weeks, name="date")
    brief = Brief(
        _rows_to_use(days, dates, settings),
        intervals,
        dates,
        {} if settings.as_given else names,
        settings.open_weekdays(),
    )
    if settings.method == "calendar" and not settings.as_given and _shows_enough(brief):
        found = (method or CalendarMethod()).project(brief)
    else:
        found = weekday_mean(brief, as_given=settings.as_given)

    if profile is not None:
        found = _spread_over_the_day(found, profile)
    if history.period in ("week", "month"):
        found = _with_known_totals(found, days[0], history.period)
    return _with_day_cv(_with_factors(found, settings.factors()), settings.day_cv)


def _holidays(history: CallHistory, settings: ForecastSettings, weeks: int) -> dict[pd.Timestamp, str]:
    first, last = history.table.index[[0, -1]]
    start = settings.first_day()
    if not history.dated and start is None:
        if (
            holiday_names(settings.holidays, range(first.year, first.year + 1))
            or settings.holidays
            or settings.day_factors
        ):
            raise ValueError("The calls have no dates, so holidays and day_factors need start (week_start in plan).")
        return {}
    ends = [(start or last).year, *([first.year, last.year] if history.dated else [])]
    return holiday_names(settings.holidays, range(min(ends) - 1, max(ends) + weeks // 52 + 2))


def _first_day(dates: pd.DatetimeIndex, settings: ForecastSettings) -> pd.Timestamp:
    """By default, the Monday after a history, or the start of a planner's own forecast."""
    first, last = dates[[0, -1]]
    if start := settings.first_day():
        return start
    if not settings.as_given and first.year != UNDATED.year:
        return last + (7 - last.day_of_week) * DAY
    monday = first - first.day_of_week * DAY
    return monday if last < monday + WEEK else first


def _rows_to_use(days: pd.DataFrame, dates: pd.DatetimeIndex, settings: ForecastSettings) -> pd.DataFrame:
    """The last weeks of a history, as they would have been without `day_factors`; or a given forecast's week."""
    first, last = days.index[[0, -1]]
    if not settings.as_given and first.year != UNDATED.year:
        weeks = settings.weeks or (_CALENDAR_WEEKS if settings.method == "calendar" else RECENT_WEEKS)
        days = days[days.index > last - weeks * WEEK]
        factors = pd.Series(settings.factors(), dtype=float).reindex(days.index, fill_value=1)
        return days[factors > 0].div(factors[factors > 0], axis=0) if factors.any() else days
    if last - first < WEEK:
        return days
    if dates[0] < first - first.day_of_week * DAY or dates[-1] > last + (6 - last.day_of_week) * DAY:
        raise ValueError(
            f"start (week_start in plan) is {dates[0]:%Y-%m-%d}, but the forecast runs from {first:%Y-%m-%d} to "
            f"{last:%Y-%m-%d}. Give a week in it."
        )
    if (week := days[dates[0] : dates[-1]]).empty:
        raise ValueError(f"The forecast has no rows in the week from {dates[0]:%Y-%m-%d}. Give another start.")
    return week


def _shows_enough(brief: Brief) -> bool:
    """Whether some open weekday has calls twice, so that the regression can tell pattern from noise."""
    totals = day_totals(brief)
    weekdays = totals.index[(totals > 0) & ~totals.index.isin(list(brief.holidays))].day_of_week
    recent = weekdays[-RECENT_WEEKS:]
    return bool(weekdays.has_duplicates and recent.isin(brief.open_weekdays or range(7)).any())


def _spread_over_the_day(found: Projection, profile: GivenProfile) -> Projection:
    like = found.days["like"].to_numpy()
    shares = profile.shares[like] * (like != CLOSED)[:, None]
    if lacking := {WEEKDAYS[day] for day in like[(found.calls[:, 0] > 0) & ~shares.any(axis=1)]}:
        raise ValueError(f"profile has no calls on {some(sorted(lacking))}, but the totals do. Add those days to it.")
    return replace(found, calls=found.calls * shares, open=shares > 0, warnings=found.warnings + profile.warnings)


def _with_known_totals(found: Projection, known: pd.Series, period: str) -> Projection:
    """Days within the totals keep their share of them. Totals hide how days vary, so that is assumed on top."""
    forecast = pd.Series(found.calls.sum(axis=1), found.days.index)
    ratios = (known.reindex(forecast.index) / forecast.where(forecast > 0)).fillna(1).to_numpy()
    note = (
        f"The totals by {period} are shared out over the days by the profile, and kept where they cover the forecast. "
        f"They do not show how much days vary, so {ASSUMED_DAY_CV:.0%} is assumed."
    )
    return replace(
        found,
        calls=found.calls * ratios[:, None],
        days=found.days.assign(cv=np.hypot(found.days["cv"].fillna(0), ASSUMED_DAY_CV)),
        week_cv=np.hypot(np.nan_to_num(found.week_cv), ASSUMED_DAY_CV),
        errors=replace(found.errors, week_share=ASSUMED_WEEK_SHARE),
        set_aside=found.set_aside.iloc[:0],
        notes=[note, *(text for text in found.notes if "oliday" in text)],
        warnings=[text for text in found.warnings if "takes that to last" not in text and "latest days" not in text],
    )


def _with_factors(found: Projection, day_factors: dict[pd.Timestamp, float]) -> Projection:
    factors = pd.Series(day_factors, dtype=float).reindex(found.days.index)
    if factors.isna().all():
        return found
    used = some((f"{date:%Y-%m-%d} × {factor:g}" for date, factor in factors.dropna().items()), 10)
    on_closed_days = factors.index[(factors > 0) & ~found.calls.any(axis=1)]
    warnings = [f"{date:%Y-%m-%d} is forecast to be closed, so its factor changes nothing." for date in on_closed_days]
    factor = factors.fillna(1).to_numpy()[:, None]
    return replace(
        found,
        calls=found.calls * factor,
        open=found.open & (factor > 0),
        days=found.days.assign(like=found.days["like"].mask(factors == 0, CLOSED)),
        notes=[*found.notes, f"Your own factors: {used}."],
        warnings=found.warnings + warnings,
    )


def _with_day_cv(found: Projection, day_cv: float | None) -> Projection:
    """The planner's own uncertainty, or an assumed one where none was measured."""
    notes = found.notes
    if day_cv is None and not found.days["cv"].hasnans:
        return found
    if day_cv is None:
        day_cv = ASSUMED_DAY_CV
        notes = [*notes, f"The data do not show how much days vary, so day_cv={day_cv} is assumed."]
    return replace(
        found,
        days=found.days.assign(cv=day_cv),
        week_cv=np.full(found.week_cv.size, day_cv),
        errors=found.errors if day_cv else replace(found.errors, within_day_cv=0),
        notes=notes,
    )
