"""The shifts on offer, the thesis's three integer programs, and the solver."""

from helpers.scheduling._breaks import Break
from helpers.scheduling._cost_steps import rounded_up
from helpers.scheduling._effort import Effort
from helpers.scheduling._from_table import schedule_from_table
from helpers.scheduling._infeasible import InfeasibleError
from helpers.scheduling._make_shifts import make_shifts, named_shifts
from helpers.scheduling._patterns import good_patterns
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._result import Schedule, checked_need, make_table
from helpers.scheduling._rounding import round_and_mend
from helpers.scheduling._rules import Group, Rules, make_rules
from helpers.scheduling._schedule import schedule
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import BRANCHING, Linear, Model, Solution, columns_of, total
from helpers.scheduling._strategy import branch_under_cap
from helpers.scheduling._violations import violations

__all__ = [
    "BRANCHING",
    "Break",
    "Effort",
    "Group",
    "InfeasibleError",
    "Linear",
    "Model",
    "Rules",
    "Schedule",
    "ShiftProgram",
    "Shifts",
    "Solution",
    "branch_under_cap",
    "checked_need",
    "columns_of",
    "good_patterns",
    "make_rules",
    "make_shifts",
    "make_table",
    "named_shifts",
    "round_and_mend",
    "rounded_up",
    "schedule",
    "schedule_from_table",
    "total",
    "violations",
]
