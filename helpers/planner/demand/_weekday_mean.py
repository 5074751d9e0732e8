"""The plain forecast: the mean of each weekday and interval over ordinary days. It also passes a given week through."""

import math

import numpy as np
import pandas as pd

from helpers._clock import DAY_MIN, WEEKDAYS
from helpers.planner.demand import _notes_on_forecast as say
from helpers.planner.demand._by_day import by_day
from helpers.planner.demand._calendar import CLOSED, Calendar
from helpers.planner.demand._odd_days import odd_days, totals_and_means
from helpers.planner.demand._profile import within_day_errors
from helpers.planner.demand._projection import Brief, Projection
from helpers.planner.demand._uncertainty import ErrorPattern
from helpers.planner.reading import counted, weights

_ENOUGH_CALLS = 100  # a mean handle time over this many calls is good to about a tenth
_FEW_DAYS = 3
_LEAST_DEGREES_OF_FREEDOM = 2.5


def weekday_mean(brief: Brief, *, as_given: bool) -> Projection:
    """Odd days are set aside, and the rest averaged, since a median of small counts is biased.

    A missing interval is left out of its mean, and one that never occurs is closed. An unknown `cv` is NaN.
    """
    set_aside = odd_days(brief.days)
    ordinary = brief.days.drop(set_aside["date"])
    on_holiday = ordinary.index.isin(list(brief.holidays))
    ordinary = ordinary[~on_holiday | ~ordinary.index.day_of_week.isin(ordinary.index[~on_holiday].day_of_week)]
    notes, warnings = say.on_weekday_mean(brief, len(ordinary), set_aside, as_given=as_given)
    means = mean_by_weekday(ordinary, brief.open_weekdays, notes)
    busy = means > 0
    is_open = means.notna() & busy.cummax(axis=1) & busy.iloc[:, ::-1].cummax(axis=1).iloc[:, ::-1]

    levels = means.sum(axis=1).to_numpy()
    calendar = Calendar(brief.days.sum(axis=1), brief.holidays if levels.any() else {}, levels)
    days = calendar.days(brief.dates).assign(cv=_day_cv(ordinary))
    like, works = days["like"].to_numpy(), (days["like"] != CLOSED).to_numpy()[:, None]
    holiday_notes, doubts = say.on_holidays(calendar, days)
    exact = as_given or len(brief.days) == 1
    handle_times = _handle_times(brief, ordinary.index, 0 if exact else _ENOUGH_CALLS)
    return Projection(
        days=days,
        calls=means.fillna(0).to_numpy()[like] * works,
        open=is_open.to_numpy()[like] & works,
        handle_time_s=None if handle_times is None else handle_times.to_numpy()[like],
        week_cv=days["cv"].to_numpy()[::7],
        errors=_within_day(ordinary),
        set_aside=set_aside,
        notes=notes + holiday_notes,
        warnings=warnings + doubts,
    )


def mean_by_weekday(days: pd.DataFrame, open_weekdays: list[int] | None, notes: list[str]) -> pd.DataFrame:
    """Mean calls by weekday and interval, with NaN where the center is closed. What is assumed goes into `notes`."""
    by_weekday = days.groupby(days.index.day_of_week)
    calls = by_weekday.mean()
    if open_weekdays is None and len(days) == 1:
        open_weekdays = list(range(7))
        notes.append("The one day stands for all seven. Give opening_hours= with a span for each open day.")
    elif open_weekdays is None:
        open_weekdays = calls.index.tolist()
        notes += say.on_closed_weekdays(open_weekdays)
    # With few days, a hole inside the opening hours is more likely a lost row than a closure, unless all days have it.
    few_days = (by_weekday.size() < _FEW_DAYS).to_numpy()[:, None]
    may_be_open = (days.notna().any() | (len(days) < _FEW_DAYS)).to_numpy()
    filled = calls.mask(few_days & may_be_open, calls.interpolate(axis=1, limit_area="inside"))
    if holes := int((filled.notna() & calls.isna()).to_numpy().sum()):
        notes.append(f"{counted(holes, 'interval')} without data, within opening hours, filled in from the neighbours.")
    if borrowed := [WEEKDAYS[day] for day in open_weekdays if day not in calls.index and len(days) > 1]:
        notes.append(f"Given the mean of the other days, for want of data: {', '.join(borrowed)}.")
    rows = {day: filled.loc[day] if day in filled.index else filled.mean() for day in open_weekdays}
    return pd.DataFrame(rows).T.reindex(range(7))


def _handle_times(brief: Brief, dates: pd.DatetimeIndex, enough: int) -> pd.DataFrame | None:
    """Mean handle time by weekday and interval. With too few calls: by interval over all days, or else overall."""
    if brief.intervals is None:
        return None
    known = brief.intervals[brief.intervals.index.normalize().isin(dates) & (brief.intervals["handle_time_s"] > 0)]
    if known.empty:
        return None

    def summed(values: pd.Series) -> pd.DataFrame:
        days = by_day(values, DAY_MIN // brief.days.shape[1])
        return days.groupby(days.index.day_of_week).sum().reindex(range(7), fill_value=0)

    calls, work = summed(weights(known)), summed(weights(known) * known["handle_time_s"])
    by_interval = (work.sum() / calls.sum()).where(calls.sum() > enough).fillna(work.sum().sum() / calls.sum().sum())
    return (work / calls).where(calls > enough).fillna(by_interval)


def _day_cv(days: pd.DataFrame) -> float:
    """The coefficient of variation of a day's true volume around its forecast, or NaN if the days are too few.

    A total with mean m varies by m + (cv m)²: Poisson chance, which a queueing model already has, and the day's own
    level. The mean of n days misses the true mean by a further 1/n of that variance.
    """
    calls, mean = totals_and_means(days)
    n = calls.groupby(days.index.day_of_week).transform("size")
    telling = (n > 1) & (mean > 0)
    calls, mean, n = calls[telling], mean[telling], n[telling]
    if ((n - 1) / n).sum() < _LEAST_DEGREES_OF_FREEDOM:
        return math.nan
    error = (calls - mean) ** 2 * (n + 1) / (n - 1)
    return math.sqrt(max((error - mean).sum() / (mean**2).sum(), 0))


def _within_day(days: pd.DataFrame) -> ErrorPattern:
    """From each day against the mean of the others of its weekday."""
    by_weekday = days.groupby(days.index.day_of_week)
    others = ((by_weekday.transform("sum") - days) / (by_weekday.transform("count") - 1)).replace(np.inf, np.nan)
    calls = days.where(others.notna())
    expected = others.mul(calls.sum(axis=1) / others.sum(axis=1), axis=0).fillna(0)
    if days.shape[1] == 1 or not expected.any(axis=None):
        return ErrorPattern()
    return within_day_errors(calls.fillna(0).to_numpy(), expected.to_numpy())
