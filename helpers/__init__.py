"""How many agents a call center needs, and which shifts they should work.

Data flows one way: calls → center → performance → agents needed → shifts → roster. docs/interface.md lists every name.
"""

from helpers import thesis
from helpers.center import Center, Targets
from helpers.planner import (
    Estimate,
    Forecast,
    InputFileError,
    Plan,
    PlanWarning,
    Roster,
    Summary,
    backtest,
    check_roster,
    count_calls,
    estimate,
    forecast,
    plan,
    read_calls,
    read_employees,
    read_intervals,
    read_totals,
    reading_notes,
    roster,
)
from helpers.pooling import PooledSchedule, Verdict, schedule_pooled, verify
from helpers.queueing import Performance, effective_rate_gap, evaluate, lines, state_probabilities, wait_tail
from helpers.scheduling import (
    Break,
    Group,
    InfeasibleError,
    Schedule,
    Shifts,
    make_shifts,
    named_shifts,
    schedule,
    schedule_from_table,
)
from helpers.simulation import Distribution, Simulation, simulate
from helpers.staffing import evaluate_many, max_calls, staff, with_shrinkage

__all__ = [
    "Break",
    "Center",
    "Distribution",
    "Estimate",
    "Forecast",
    "Group",
    "InfeasibleError",
    "InputFileError",
    "Performance",
    "Plan",
    "PlanWarning",
    "PooledSchedule",
    "Roster",
    "Schedule",
    "Shifts",
    "Simulation",
    "Summary",
    "Targets",
    "Verdict",
    "backtest",
    "check_roster",
    "count_calls",
    "effective_rate_gap",
    "estimate",
    "evaluate",
    "evaluate_many",
    "forecast",
    "lines",
    "make_shifts",
    "max_calls",
    "named_shifts",
    "plan",
    "read_calls",
    "read_employees",
    "read_intervals",
    "read_totals",
    "reading_notes",
    "roster",
    "schedule",
    "schedule_from_table",
    "schedule_pooled",
    "simulate",
    "staff",
    "state_probabilities",
    "thesis",
    "verify",
    "wait_tail",
    "with_shrinkage",
]
