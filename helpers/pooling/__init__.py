"""Shifts and thresholds chosen together, and a schedule's trial and repair by simulation."""

from helpers.pooling._pooled import PooledSchedule, best_thresholds, schedule_pooled
from helpers.pooling._pooled_problem import ROOM, PooledProblem, delay_in_intervals, present
from helpers.pooling._repair import verify
from helpers.pooling._verdict import Verdict

__all__ = [
    "ROOM",
    "PooledProblem",
    "PooledSchedule",
    "Verdict",
    "best_thresholds",
    "delay_in_intervals",
    "present",
    "schedule_pooled",
    "verify",
]
