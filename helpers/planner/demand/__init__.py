"""From tables of calls to estimates, a forecast and opening hours."""

from helpers.planner.demand._backtest import backtest
from helpers.planner.demand._demand import Demand, read_demand
from helpers.planner.demand._estimate import Estimate, estimate
from helpers.planner.demand._forecast import Forecast, forecast

__all__ = [
    "Demand",
    "Estimate",
    "Forecast",
    "backtest",
    "estimate",
    "forecast",
    "read_demand",
]
