"""The stages that `plan` takes from this package."""

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers._clock import WEEKDAYS
from helpers.planner.demand._backtest import backtest
from helpers.planner.demand._call_history import CallHistory
from helpers.planner.demand._estimate import Estimate, estimate
from helpers.planner.demand._forecast import Forecast, forecast
from helpers.planner.demand._forecast_settings import ForecastSettings


def estimate_of(history: CallHistory) -> Estimate:
    """Handle time, patience and balking, from the single calls if the history has them."""
    return estimate(history.table if history.log is None else history.log)


def forecast_week(history: CallHistory, settings: ForecastSettings) -> Forecast:
    """The week to plan."""
    days = settings.open_weekdays()
    return forecast(
        history.table,
        start=settings.start,
        weeks=settings.weeks or 8,
        weekdays=None if days is None else [WEEKDAYS[day] for day in days],
        as_given=settings.as_given,
        day_cv=settings.day_cv,
    )


def backtest_of(history: CallHistory, settings: ForecastSettings) -> pd.DataFrame | None:
    """The errors on held-out weeks. None for a short history or a planner's own forecast."""
    try:
        return None if settings.as_given else backtest(history.table, weeks=settings.weeks or 8)
    except ValueError:
        return None


def error_factors(week: Forecast, weeks: int, seed: int) -> Floats:
    """Factors on the forecast's rates, with mean 1: a row for each of `weeks`, a column for each of its intervals."""
    calls = week.table["calls"].to_numpy().reshape(7, -1)
    return week.errors.draw(calls, week.days["cv"].to_numpy(), weeks, seed).reshape(weeks, -1)


def by_interval(week: Forecast, column: str, interval_min: int) -> Floats:
    """A column of the forecast, as its mean over intervals of another length."""
    minutes = np.repeat(week.table[column].to_numpy(float), week.interval_min)
    return minutes.reshape(-1, interval_min).mean(axis=1)
