"""From tables of calls to estimates, a forecast and opening hours."""

from helpers.planner.demand._backtest import backtest, backtest_of
from helpers.planner.demand._call_history import CallHistory, Calls, load_history
from helpers.planner.demand._estimate import Estimate, estimate, estimate_of
from helpers.planner.demand._forecast import (
    Forecast,
    by_interval,
    error_factors,
    forecast,
    forecast_week,
    forecast_weeks,
)
from helpers.planner.demand._forecast_settings import ForecastSettings, Holidays, Profile
from helpers.planner.demand._opening_hours import opening_hours_of

__all__ = [
    "CallHistory",
    "Calls",
    "Estimate",
    "Forecast",
    "ForecastSettings",
    "Holidays",
    "Profile",
    "backtest",
    "backtest_of",
    "by_interval",
    "error_factors",
    "estimate",
    "estimate_of",
    "forecast",
    "forecast_week",
    "forecast_weeks",
    "load_history",
    "opening_hours_of",
]
