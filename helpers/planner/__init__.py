"""From a planner's own file to a checked roster. Nothing else in `helpers` imports this package."""

from helpers.planner._cautions import PlanWarning
from helpers.planner._outlook import Outlook, outlook
from helpers.planner._plan import Plan
from helpers.planner._stages import plan
from helpers.planner._summary import Summary
from helpers.planner.demand import Estimate, Forecast, backtest, estimate, forecast
from helpers.planner.reading import (
    InputFileError,
    count_calls,
    read_calls,
    read_employees,
    read_intervals,
    read_totals,
    reading_notes,
)
from helpers.planner.rostering import Roster, check_roster, roster

__all__ = [
    "Estimate",
    "Forecast",
    "InputFileError",
    "Outlook",
    "Plan",
    "PlanWarning",
    "Roster",
    "Summary",
    "backtest",
    "check_roster",
    "count_calls",
    "estimate",
    "forecast",
    "outlook",
    "plan",
    "read_calls",
    "read_employees",
    "read_intervals",
    "read_totals",
    "reading_notes",
    "roster",
]
