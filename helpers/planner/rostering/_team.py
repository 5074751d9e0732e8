"""The people of one week, with everything about them read and checked."""

import datetime as dt
from dataclasses import dataclass

import pandas as pd

from helpers.planner.reading import read_employees
from helpers.planner.rostering._roster_settings import RosterSettings
from helpers.planner.rostering._week import for_the_week
from helpers.scheduling import Shifts


@dataclass(frozen=True, eq=False)
class Team:
    """The staff table in one week. Without one, `people` holds one person, as the model for all."""

    shifts: Shifts
    settings: RosterSettings
    people: pd.DataFrame


def gather_team(shifts: Shifts, settings: RosterSettings, week_start: dt.date | str | None = None) -> Team:
    """Read and check every table in `settings`, before anything slow starts."""
    source = 1 if settings.employees is None else settings.employees
    return Team(shifts, settings, for_the_week(read_employees(source, rules=settings.rules), shifts, week_start))
