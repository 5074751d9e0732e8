"""The staff table: from a file as HR keeps it to a row of rules for each person."""

from helpers.planner.reading.staff._availability import describe_week, leave_periods, weekly_minutes
from helpers.planner.reading.staff._contract import allows_length
from helpers.planner.reading.staff._employees import read_employees
from helpers.planner.reading.staff._staff_rules import DEFAULTS
from helpers.planner.reading.staff._staff_sheet import MAX_EMPLOYEES, Employees

__all__ = [
    "DEFAULTS",
    "MAX_EMPLOYEES",
    "Employees",
    "allows_length",
    "describe_week",
    "leave_periods",
    "read_employees",
    "weekly_minutes",
]
