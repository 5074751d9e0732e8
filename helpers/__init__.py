"""How many agents a call center needs, and which shifts they should work.

Data flows one way: calls → center → performance → agents needed → shifts → roster. docs/interface.md lists every name.
"""

from helpers import thesis
from helpers.calls._backtest import backtest
from helpers.calls._estimate import Estimate, estimate
from helpers.calls._forecast import Forecast, forecast
from helpers.calls._intervals import read_intervals
from helpers.calls._log import read_calls
from helpers.calls._notes import reading_notes
from helpers.calls._regroup import count_calls
from helpers.calls._sheets import InputFileError
from helpers.center import Center, Targets
from helpers.planning._plan import plan
from helpers.planning._result import Plan
from helpers.queueing._evaluate import effective_rate_gap, evaluate, state_probabilities, wait_tail
from helpers.queueing._performance import Performance
from helpers.scheduling._employees import read_employees
from helpers.scheduling._pooled import PooledSchedule, schedule_pooled
from helpers.scheduling._repair import verify
from helpers.scheduling._result import Schedule, schedule_from_table
from helpers.scheduling._roster import roster
from helpers.scheduling._roster_check import check_roster
from helpers.scheduling._roster_result import Roster
from helpers.scheduling._rules import Group
from helpers.scheduling._schedule import InfeasibleError, schedule
from helpers.scheduling._shifts import Break, Shifts, make_shifts
from helpers.scheduling._verdict import Verdict
from helpers.simulation._distribution import Distribution
from helpers.simulation._results import Simulation
from helpers.simulation._simulate import simulate
from helpers.staffing import evaluate_many, staff, with_shrinkage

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
    "PooledSchedule",
    "Roster",
    "Schedule",
    "Shifts",
    "Simulation",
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
    "make_shifts",
    "plan",
    "read_calls",
    "read_employees",
    "read_intervals",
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
