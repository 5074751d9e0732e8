"""From a need and the people to a checked roster."""

from helpers.planner.rostering._audit import check_roster
from helpers.planner.rostering._roster import GAP, assign, first_schedule, prepare, roster
from helpers.planner.rostering._roster_result import Roster

__all__ = [
    "GAP",
    "Roster",
    "assign",
    "check_roster",
    "first_schedule",
    "prepare",
    "roster",
]
