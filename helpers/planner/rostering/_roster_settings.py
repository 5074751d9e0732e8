"""Everything that a planner may choose about a roster."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from helpers import _checks as check
from helpers.planner.reading import Employees, FilePath
from helpers.planner.rostering._roster_result import Roster

Duties: TypeAlias = Roster | pd.DataFrame | FilePath  # shifts with their employees


@dataclass(frozen=True, eq=False)
class RosterSettings:
    """The arguments of `roster` after the need and the shifts, which `roster` describes."""

    employees: Employees | None = None
    rules: Mapping[str, Any] | None = None
    max_distinct: int | None = None
    effort: float = 1.0
    seed: int = 0
    comfort_budget: float = 0.0
    max_short_shift_share: float = 1.0
    short_shift_h: float = 6.0
    fixed: Duties | None = None
    last_week: Duties | None = None
    posted: Duties | None = None
    absent: Mapping[str, str] | None = None
    replan_from: dt.date | str | None = None

    def __post_init__(self) -> None:
        check.number("effort", self.effort, 0.01, 100)
        check.whole("seed", self.seed, 0, 2**32)
        check.fraction("comfort_budget", self.comfort_budget)
        check.fraction("max_short_shift_share", self.max_short_shift_share)
        check.number("short_shift_h", self.short_shift_h, 0, 24)
        if self.max_distinct is not None:
            check.whole("max_distinct", self.max_distinct, 1)
        if self.posted is None and (self.absent is not None or self.replan_from is not None):
            raise ValueError(
                "absent or replan_from is given, but there is no roster to change. Give that roster as posted, or "
                "put the days in the staff table's column leave."
            )
