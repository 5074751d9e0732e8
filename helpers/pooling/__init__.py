"""Shifts and thresholds chosen together, and a schedule's trial and repair by simulation."""

from helpers.pooling._pooled import PooledSchedule, best_thresholds, schedule_pooled
from helpers.pooling._verdict import Verdict, verify
from helpers.pooling._work import present

__all__ = ["PooledSchedule", "Verdict", "best_thresholds", "present", "schedule_pooled", "verify"]
