"""From a history and settings to a projection: which days to forecast, from which rows, and by which method."""

from dataclasses import replace

import numpy as np
import pandas as pd

from helpers.planner.demand import _from_totals
from helpers.planner.demand._by_day import by_day, on_the_hour
from helpers.planner.demand._calendar import CLOSED, DAY, RECENT_WEEKS, WEEK
from helpers.planner.demand._calendar_method import CalendarMethod, shows_enough
from helpers.planner.demand._call_history import CallHistory
from helpers.planner.demand._forecast_settings import ForecastSettings
from helpers.planner.demand._given_profile import given_profile
from helpers.planner.demand._holiday_dates import holiday_names
from helpers.planner.demand._projection import Brief, Projection
from helpers.planner.demand._uncertainty import ASSUMED_DAY_CV
from helpers.planner.demand._weekday_mean import weekday_mean
from helpers.planner.reading import UNDATED, some

_CALENDAR_WEEKS = 160  # three years, and a little to spare


def project(history: CallHistory, settings: ForecastSettings, weeks: int, method: CalendarMethod) -> Projection:
    """The forecast for this many weeks."""
    from_history = _from_intervals if history.period == "interval" else _from_sums
    found = from_history(history, settings, weeks, method)
    return _with_day_cv(_with_factors(found, settings.factors()), settings.day_cv)


def _from_intervals(history: CallHistory, settings: ForecastSettings, weeks: int, method: CalendarMethod) -> Projection:
    if settings.profile is not None:
        raise ValueError("profile is given, but the calls are by interval and have their own. Leave it out.")
    table, length_min = on_the_hour(history.table)
    days, holidays = by_day(table["calls"], length_min), _holidays(history, settings, weeks)
    dates = _dates(days.index, settings, weeks)
    brief = Brief(days, table if "handle_time_s" in table else None, dates, holidays, settings.open_weekdays())
    if not settings.as_given:
        return _from_history(brief, settings, method)
    given = _given_days(days, dates)
    found = weekday_mean(replace(brief, days=given, holidays={}), as_given=True)
    if holidays:
        found = replace(found, notes=[*found.notes, "holidays is not used, since the forecast is your own."])
    return found if weeks == 1 else found.with_day_totals(given.sum(axis=1))


def _from_sums(history: CallHistory, settings: ForecastSettings, weeks: int, method: CalendarMethod) -> Projection:
    profile, holidays = given_profile(history, settings), _holidays(history, settings, weeks)
    shared_out = history.period != "day"
    calendar = _from_totals.assumed_calendar(profile, holidays if shared_out else {})
    totals = _from_totals.totals_by_day(history, calendar)
    dates = _dates(totals.index, settings, weeks)
    if settings.as_given or (shared_out and dates.isin(totals.index).all()):
        _check_covered(totals.index, dates)
        found = _from_totals.totals_as_given(totals, dates, calendar)
    else:
        brief = Brief(totals.to_frame(0), None, dates, holidays, settings.open_weekdays(), shared_out)
        found = _from_history(brief, settings, method)
        found = _from_totals.beyond_totals(found, totals, calendar) if shared_out else found
    return _from_totals.spread_over_the_day(found, profile)


def _from_history(brief: Brief, settings: ForecastSettings, method: CalendarMethod) -> Projection:
    factors = pd.Series(settings.factors(), dtype=float).reindex(brief.days.index, fill_value=1)
    days = brief.days[factors > 0].div(factors[factors > 0], axis=0) if factors.any() else brief.days

    def of_last(weeks: int) -> Brief:
        return replace(brief, days=days[days.index > days.index[-1] - (settings.weeks or weeks) * WEEK])

    if settings.method == "calendar" and shows_enough(of_last(_CALENDAR_WEEKS)):
        return method.project(of_last(_CALENDAR_WEEKS))
    return weekday_mean(of_last(RECENT_WEEKS), as_given=False)


def _holidays(history: CallHistory, settings: ForecastSettings, weeks: int) -> dict[pd.Timestamp, str]:
    start = settings.first_day()
    years = [day.year for day in (*history.table.index[[0, -1]], start) if day is not None and day.year != UNDATED.year]
    if years:
        return holiday_names(settings.holidays, range(min(years) - 1, max(years) + weeks // 52 + 2))
    if settings.holidays is not None or settings.day_factors:
        raise ValueError(
            "The calls have no dates, so holidays and day_factors need start (week_start in plan). Give it."
        )
    return {}


def _dates(known: pd.DatetimeIndex, settings: ForecastSettings, weeks: int) -> pd.DatetimeIndex:
    """The days to forecast. By default from the Monday after a history, or from the start of a given forecast."""
    first, last = known[[0, -1]]
    monday = first - first.day_of_week * DAY
    if settings.as_given or first.year == UNDATED.year:
        usual_start = monday if last < monday + WEEK else first
    else:
        usual_start = last + (7 - last.day_of_week) * DAY
    return pd.date_range(settings.first_day() or usual_start, periods=7 * weeks, name="date")


def _given_days(days: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """The rows of a planner's own forecast for these dates. One of at most a week stands for any week."""
    if days.index[-1] - days.index[0] < WEEK:
        return days
    _check_covered(days.index, dates)
    return days[dates[0] : dates[-1]]


def _check_covered(given: pd.DatetimeIndex, dates: pd.DatetimeIndex) -> None:
    """The first and last week of a given forecast may lack their closed days."""
    first, last = given[[0, -1]]
    if dates[0] < first - first.day_of_week * DAY or dates[-1] > last + (6 - last.day_of_week) * DAY:
        remedy = (
            "Give a week in it as start (week_start in plan)"
            if len(dates) == 7
            else "Give fewer weeks, or a start in it"
        )
        raise ValueError(
            f"The days to forecast run from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, but your own forecast from "
            f"{first:%Y-%m-%d} to {last:%Y-%m-%d}. {remedy}."
        )
    if not dates.isin(given).any():
        raise ValueError(f"The forecast has no rows in the week from {dates[0]:%Y-%m-%d}. Give another start.")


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
