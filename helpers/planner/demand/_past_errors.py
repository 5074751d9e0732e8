"""How large a forecast's errors will be, from those that it made on earlier weeks at a like horizon.

The regression says which days are the less certain. Its past errors, each divided by the standard deviation that it
claimed, say by what factor to stretch those claims so that nine in ten hold.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from helpers._checks import Floats
from helpers.planner.demand._calendar import DAY
from helpers.planner.demand._day_model import HALF_CALL, DayModel
from helpers.planner.demand._uncertainty import ASSUMED_WEEK_SHARE, RANGE

_ORIGINS = 16
_LEAST_HISTORY_DAYS = 12  # for an earlier forecast to count
_WORST = 4.0  # one wild day counts as this many standard deviations, and no more
_ASSUMED_STRETCH = 1.2  # a regression's own claims are somewhat too sure
_ASSUMED_WEIGHT = 3  # an assumption counts as much as this many earlier forecasts
_LEAST_STRETCH = 0.5
_LIKE_HORIZON = 0.5  # errors count less as the logarithms of two horizons differ by more than this
_NEAR_DAYS = 14  # added to both, so that the days of the first weeks count as alike


@dataclass(frozen=True, eq=False)
class Prediction:
    """The expected calls of consecutive periods, the variance of their logarithms beyond chance, and their horizon."""

    calls: Floats
    variance: Floats
    days_ahead: Floats

    @classmethod
    def of(cls, calls: Floats, covariance: Floats, days_ahead: Floats, period_days: int) -> "Prediction":
        """From single days, added up into periods. Days that do not fill a last period are left out."""
        periods = np.arange(calls.size) // period_days
        members = periods == np.arange(calls.size // period_days)[:, None]
        totals = members @ calls
        shares = members * calls / np.where(totals > 0, totals, 1)[:, None]
        return cls(totals, ((shares @ covariance) * shares).sum(axis=1), members @ days_ahead / period_days)

    @property
    def chance(self) -> Floats:
        """The variance that Poisson arrivals add to the logarithms."""
        return 1 / (self.calls + HALF_CALL)

    def standardized(self, came: Floats) -> Floats:
        """How many standard deviations the calls that came lie above the forecast."""
        return np.log((came + HALF_CALL) / (self.calls + HALF_CALL)) / np.sqrt(self.variance + self.chance)


def past_errors(
    totals: pd.Series, fit: Callable[[pd.Series], DayModel], horizon_days: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Forecast from earlier ends of the history, and give the errors of days and of weeks.

    A row has the number of its `origin`, its `days_ahead`, and its `error` in claimed standard deviations.
    """
    first, last = totals.index[[0, -1]]
    reach_days = 2 * min(horizon_days, (last - first).days // 2)
    step_weeks = max(reach_days // (7 * _ORIGINS), 1)
    rows = {period_days: [np.empty((0, 3))] for period_days in (1, 7)}
    for origin in range(1, _ORIGINS + 1):
        end = last - 7 * step_weeks * origin * DAY
        if (end - first).days < _LEAST_HISTORY_DAYS or not totals[:end].any():
            break
        dates = pd.date_range(end + DAY, min(end + horizon_days * DAY, last))
        days, covariance = fit(totals[:end]).predict(dates)
        actual = totals.reindex(dates).to_numpy()
        comparable = (actual > 0) & (days["calls"].to_numpy() > 0)
        days_ahead = np.arange(1.0, len(dates) + 1)
        for period_days, found in rows.items():
            expected = Prediction.of(np.where(comparable, days["calls"], 0), covariance, days_ahead, period_days)
            came = Prediction.of(np.where(comparable, actual, 0), covariance, days_ahead, period_days).calls
            errors = expected.standardized(came).clip(-_WORST, _WORST)
            found.append(np.column_stack([np.full(came.size, origin), expected.days_ahead, errors])[came > 0])
    by_day, by_week = (
        pd.DataFrame(np.vstack(found), columns=["origin", "days_ahead", "error"]) for found in rows.values()
    )
    return by_day, by_week


def calibrated_cv(expected: Prediction, errors: pd.DataFrame) -> Floats:
    """For each period, the standard deviation ÷ mean of its true volume, beyond chance."""
    stretch = np.array([_stretch(errors, days_ahead) for days_ahead in expected.days_ahead])
    beyond_chance = stretch**2 * (expected.variance + expected.chance) - expected.chance
    variance = np.maximum(beyond_chance, _LEAST_STRETCH**2 * expected.variance)
    return np.where(expected.calls > 0, np.sqrt(variance), 0)


def _stretch(errors: pd.DataFrame, days_ahead: float) -> float:
    if errors.empty:
        return _ASSUMED_STRETCH
    apart = np.log((errors["days_ahead"].to_numpy() + _NEAR_DAYS) / (days_ahead + _NEAR_DAYS)) / _LIKE_HORIZON
    weights, sizes = 1 / (1 + apart**4), errors["error"].abs().to_numpy()
    order = np.argsort(sizes)
    below = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    found = np.interp(RANGE, below, sizes[order]) / ndtri((1 + RANGE) / 2)
    origins = errors["origin"].to_numpy(int)
    evidence = sum(weights[origins == origin].max() for origin in np.unique(origins))
    return _blended(found, evidence, _ASSUMED_STRETCH)


def week_share(errors: pd.DataFrame) -> float:
    """The correlation between the errors of two days that were forecast together."""
    squares = (errors["error"] ** 2).groupby(errors["origin"]).sum()
    sums, sizes = errors.groupby("origin")["error"].sum(), errors.groupby("origin").size()
    most = (squares * (sizes - 1)).sum()
    found = (sums**2 - squares).sum() / most if most else 0
    return _blended(np.clip(found, 0, 1), len(sizes), ASSUMED_WEEK_SHARE)


def _blended(found: float, evidence: float, assumed: float) -> float:
    return float((evidence * found + _ASSUMED_WEIGHT * assumed) / (evidence + _ASSUMED_WEIGHT))
