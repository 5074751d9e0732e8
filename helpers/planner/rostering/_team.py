"""The people of one week, and all that is already settled for them."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers._clock import Flags
from helpers.planner.rostering._duties import Duty
from helpers.planner.rostering._roster_settings import RosterSettings
from helpers.scheduling import Shifts


@dataclass(frozen=True, eq=False)
class Team:
    """The staff in one week.

    Attributes:
        people: The staff table, with the hours that are left after leave, `leave_days`, each person's `past`, and
            whether that `carries_over` from a last week.
        newcomer: If the head count is free, one row like those of `people`, as the model for whoever is hired. Until
            `of_size` settles the number, it is also the last of `people`.
        fixed: The shifts and the days off that must stay.
        posted: The shifts that should stay, when planning again.
        carried: The cover that last week's night shifts give, if last week is known.
        given_names: In an open-ended team, the people whom the fixed shifts or last week name.
    """

    shifts: Shifts
    settings: RosterSettings
    people: pd.DataFrame
    newcomer: pd.DataFrame
    fixed: tuple[Duty, ...] = ()
    posted: tuple[Duty, ...] | None = None
    carried: Ints | None = None
    warnings: tuple[str, ...] = ()
    given_names: frozenset[str] = frozenset()

    @property
    def open_ended(self) -> bool:
        """Whether the head count is free."""
        return not self.newcomer.empty

    @property
    def repeats(self) -> bool:
        """Whether the week's own end comes before its start."""
        return self.shifts.cyclic and self.carried is None

    @property
    def short_shifts(self) -> Flags:
        return self.shifts.table.hours.to_numpy() <= self.settings.short_shift_h

    def of_size(self, count: int) -> "Team":
        """An open-ended team as `count` people: first those who have a name already, then newcomers."""
        return self._numbered(self.people[:count]).joined_by(max(count - len(self.people), 0))

    def only(self, keep: Flags) -> "Team":
        """Some people of an open-ended team, with the newcomers numbered anew."""
        return self._numbered(self.people[keep])

    def joined_by(self, count: int) -> "Team":
        """An open-ended team with more newcomers."""
        newcomers = self.newcomer.iloc[np.zeros(count, np.int64)].assign(name="")
        return self._numbered(pd.concat([self.people, newcomers])) if count else self

    def with_min_hours(self, hours: float) -> "Team":
        """An open-ended team, in which everybody has the same minimum hours."""
        people, newcomer = self.people.assign(min_hours=hours), self.newcomer.assign(min_hours=hours)
        return replace(self, people=people, newcomer=newcomer)

    def _numbered(self, people: pd.DataFrame) -> "Team":
        digits = max(2, len(str(len(people))))
        taken = {name.casefold().removeprefix("agent ").lstrip("0") for name in self.given_names}
        free = (f"Agent {number:0{digits}d}" for number in itertools.count(1) if str(number) not in taken)
        names = [name if name in self.given_names else next(free) for name in people.name]
        return replace(self, people=people.reset_index(drop=True).assign(name=names))
