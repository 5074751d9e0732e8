"""From a need and the people to a checked roster."""

from helpers.planner.rostering._audit import check_roster
from helpers.planner.rostering._cheapest import GAP
from helpers.planner.rostering._gathering import gather_team
from helpers.planner.rostering._roster import ideal_schedule, make_roster, roster
from helpers.planner.rostering._roster_result import Roster
from helpers.planner.rostering._roster_settings import Duties, RosterSettings
from helpers.planner.rostering._team import Team

__all__ = [
    "GAP",
    "Duties",
    "Roster",
    "RosterSettings",
    "Team",
    "check_roster",
    "gather_team",
    "ideal_schedule",
    "make_roster",
    "roster",
]
