"""How calls spread over the day, and how long they take, learned from recent weeks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from helpers._checks import Floats
from helpers._clock import Flags
from helpers.planner.demand._by_day import by_day, per_weekday
from helpers.planner.demand._calendar import RECENT_WEEKS
from helpers.planner.demand._smoothing import Sample, smoothed_rates
from helpers.planner.demand._uncertainty import ErrorPattern, relative_spread
from helpers.planner.reading import weights

PROFILE_WEEKS = 16
_HALF_LIFE_DAYS = 28
_ALIKE = 0.85  # two weekdays are similar if this share of their calls comes at the same times
_WILD = 4.0  # an interval's error counts as at most this many standard deviations
_CORRELATIONS = np.arange(0.1, 0.95, 0.1)


@dataclass(frozen=True, eq=False)
class DayShapes:
    """For each weekday and interval: its share of the day's calls, and whether it is open; and how days stray."""

    shares: Floats
    open: Flags
    errors: ErrorPattern


def learn_shapes(days: pd.DataFrame) -> DayShapes:
    """From ordinary days with calls, a row for each date. The latest count most."""
    weekdays, is_open = days.index.day_of_week.to_numpy(), _open_times(days)
    counted = days.notna().to_numpy() & is_open[weekdays]
    calls = np.where(counted, days, 0)
    exposure = counted * completed_totals(days.where(is_open[weekdays])).to_numpy()[:, None]
    sample = Sample(calls, exposure, weekdays, _recency(days.index))
    rates, left_out = smoothed_rates(sample, _similar_weekdays(days))
    expected = _shares(left_out * counted) * calls.sum(axis=1, keepdims=True)
    return DayShapes(_shares(rates * is_open), is_open, within_day_errors(calls, expected))


def completed_totals(days: pd.DataFrame) -> pd.Series:
    """Each day's calls, scaled up for the open intervals that it lacks."""
    usual = (_weekday_means(_latest(days)) * _open_times(days))[days.index.day_of_week]
    recorded = (usual * days.notna()).sum(axis=1)
    return days.sum(axis=1) * (usual.sum(axis=1) / recorded).where(recorded > 0, 1)


def learn_handle_times(intervals: pd.DataFrame, length_min: int) -> Floats:
    """The mean handle time by weekday and interval, from the intervals that have one."""
    known = intervals[intervals["handle_time_s"] > 0]
    calls = by_day(weights(known), length_min).fillna(0)
    work = by_day(weights(known) * known["handle_time_s"], length_min).fillna(0)
    sample = Sample(work.to_numpy(), calls.to_numpy(), calls.index.day_of_week.to_numpy(), _recency(calls.index))
    return smoothed_rates(sample, np.ones((7, 7), bool))[0]


def within_day_errors(calls: Floats, expected: Floats) -> ErrorPattern:
    """How far days stray from the profiles that other days give them, once their totals are known."""
    has_calls = expected.sum(axis=1) > 0
    calls, expected = calls[has_calls], expected[has_calls]
    scale = np.maximum(np.sqrt(expected) * relative_spread(expected), 1e-9)
    chance = (expected / scale**2) * (1 - _shares(expected))
    misses = np.where(expected > 0, calls - expected, 0) / scale  # their variance is chance + cv² × expected
    variance = 1.0
    for _ in range(3):
        limit = _WILD * np.sqrt(chance + variance * expected + 1)
        tamed = misses.clip(-limit, limit)
        variance = max((tamed**2 - chance).sum() / expected.sum(), 0)
    hour = calls.shape[1] // 24
    together = variance * np.sqrt(expected[:, hour:] * expected[:, :-hour]).sum()
    if not together:
        return ErrorPattern(within_day_cv=0)
    seen = (tamed[:, hour:] * tamed[:, :-hour]).sum() / together
    correlation = min(_CORRELATIONS, key=lambda value: abs(_left_an_hour_apart(value, expected.mean(axis=0)) - seen))
    return ErrorPattern(within_day_cv=float(np.sqrt(variance)), hour_correlation=round(float(correlation), 1))


def _left_an_hour_apart(hour_correlation: float, calls: Floats) -> float:
    """What is left of a correlation once each day's total is taken out of its errors."""
    hour = calls.size // 24
    mixing = ErrorPattern(0, 1, hour_correlation).within_day(calls) * (np.sqrt(calls) / relative_spread(calls))[:, None]
    return float((mixing[hour:] * mixing[:-hour]).sum() / np.sqrt(calls[hour:] * calls[:-hour]).sum())


def _open_times(days: pd.DataFrame) -> Flags:
    """From each weekday's first recent call to its last, without the times for which it or every day has nothing."""
    recent = _latest(days)
    busy = per_weekday(recent.fillna(0)) > 0
    within = np.maximum.accumulate(busy, axis=1) & np.maximum.accumulate(busy[:, ::-1], axis=1)[:, ::-1]
    recorded, dates = per_weekday(recent.notna()), per_weekday(recent.notna().any(axis=1).to_frame())
    unsure = dates < 3  # then a hole is more likely a lost row than a closure
    since_first, until_last = recent.notna().cummax(axis=1), recent.notna().iloc[:, ::-1].cummax(axis=1).iloc[:, ::-1]
    spanned = per_weekday(since_first & until_last)
    stray = (spanned == 1) & ~unsure
    return within & ((recorded > 0) | unsure) & ~stray & busy.any(axis=0)


def _similar_weekdays(days: pd.DataFrame) -> Flags:
    two_hours = days.shape[1] // 12
    shares = _shares(uniform_filter1d(_weekday_means(days), two_hours, axis=1, mode="constant"))
    return (np.minimum(shares[:, None], shares).sum(axis=2) >= _ALIKE) | np.eye(7, dtype=bool)


def _latest(days: pd.DataFrame) -> pd.DataFrame:
    return days.groupby(days.index.day_of_week).tail(RECENT_WEEKS)


def _weekday_means(days: pd.DataFrame) -> Floats:
    return days.groupby(days.index.day_of_week).mean().reindex(range(7)).fillna(0).to_numpy()


def _recency(dates: pd.DatetimeIndex) -> Floats:
    return 0.5 ** ((dates[-1] - dates).days.to_numpy() / _HALF_LIFE_DAYS)


def _shares(rows: Floats) -> Floats:
    totals = rows.sum(axis=1, keepdims=True)
    return rows / np.where(totals > 0, totals, 1)
