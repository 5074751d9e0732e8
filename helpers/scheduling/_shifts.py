"""The shifts that may be worked: when they start and end, what they cost, and when their breaks may fall."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import DAY_MIN, WEEKDAYS, Flags, clock
from helpers.scheduling._breaks import Break, Window


@dataclass(frozen=True, eq=False, repr=False)
class Shifts:
    """The shifts on offer over a period of whole days, as `make_shifts` and `named_shifts` give them.

    Attributes:
        table: A row a shift: `day` (from 0), `weekday`, `start`, `end`, `hours` present, `cost`, the `night_hours` and
            `weekend_hours` in it, its `first` interval and its `length` in intervals, its `pattern` (a number
            shared by shifts with the same start and length on different days), `paid_hours`, and `name` ("" if none).
        open: For each interval, whether the center is open.
        windows: The breaks, in intervals.
        breaks: The same breaks, as they were given.
    """

    table: pd.DataFrame
    interval_min: int
    days: int
    cyclic: bool
    first_weekday: int
    open: Flags
    windows: tuple[Window, ...]
    breaks: tuple[Break, ...] = ()

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        return f"Shifts({len(self):,} shifts over {self.intervals:,} intervals of {self.interval_min} minutes)"

    @property
    def intervals(self) -> int:
        """The number of intervals in the period, T."""
        return self.open.size

    @cached_property
    def spans(self) -> list[check.Ints]:
        """For each shift, the intervals from its start to its end, breaks included."""
        pairs = zip(self.table["first"], self.table["length"], strict=True)
        return [np.arange(first, first + length) % self.intervals for first, length in pairs]

    @cached_property
    def starting(self) -> list[list[int]]:
        """For each interval, the shifts that start with it."""
        return self._by_interval(self.table["first"])

    @cached_property
    def ending(self) -> list[list[int]]:
        """For each interval, the shifts that end just before it."""
        return self._by_interval(self.table["first"] + self.table.length)

    def _by_interval(self, intervals: pd.Series) -> list[list[int]]:
        shifts: list[list[int]] = [[] for _ in range(self.intervals)]
        for k, t in enumerate(intervals.tolist()):
            shifts[t % self.intervals].append(k)
        return shifts

    def windows_of(self, length: int) -> list[Window]:
        """The breaks in a shift of `length` intervals."""
        return [window for window in self.windows if window.latest_end < length]

    def label(self, interval: int) -> str:
        """When an interval starts: "14:30" in a day, "Tue 14:30" in a week, and "day 8 Tue 14:30" beyond that."""
        day, minute = divmod(interval * self.interval_min, DAY_MIN)
        if self.days == 1:
            return clock(minute)
        in_the_week = f"{WEEKDAYS[(self.first_weekday + day) % 7]} {clock(minute)}"
        return in_the_week if self.days <= 7 else f"day {day} {in_the_week}"

    def select(self, which: str | ArrayLike) -> Flags:
        """A flag for each shift, from a query on `table` such as "weekday == 'Fri'", from flags or from row numbers."""
        remedy = "Give a query such as 'hours < 6', a flag for each shift, or row numbers of the shifts' table."
        try:
            chosen = np.asarray(self.table.eval(which) if isinstance(which, str) else which)
        except Exception as error:  # pandas has no one error for a query that it cannot read
            raise ValueError(f"The choice of shifts {check.shown(which)} cannot be read: {error}. {remedy}") from None
        if chosen.dtype == bool and chosen.shape == (len(self),):
            return chosen
        if isinstance(which, str) or chosen.dtype == bool:
            raise ValueError(f"{check.shown(which)} does not say yes or no to each of {len(self)} shifts. {remedy}")
        rows = check.whole_array("shifts", chosen, 0, len(self) - 1) if chosen.size else chosen
        return np.isin(np.arange(len(self)), rows)

    def only(self, which: str | ArrayLike) -> "Shifts":
        """The shifts that `which` selects, numbered anew.

        >>> from helpers import make_shifts
        >>> len(make_shifts([8]).only("'06:00' <= start <= '09:00'"))
        7
        """
        chosen = self.select(which)
        if not chosen.any():
            raise ValueError(f"{check.shown(which)} selects none of the shifts. Select at least one.")
        return replace(self, table=self.table[chosen].reset_index(drop=True))

    def with_costs(self, costs: ArrayLike) -> "Shifts":
        """The same shifts at other costs c_k: one number for all, or one for each row of `table`.

        >>> from helpers import make_shifts
        >>> shifts = make_shifts([4, 8])
        >>> shifts.with_costs(20 * shifts.table.hours + 15).table.cost.unique().tolist()
        [95.0, 175.0]
        """
        values = check.array("costs", costs, 0.001, 1e7)
        if values.size not in (1, len(self)):
            raise ValueError(f"costs has {values.size:,} values for {len(self):,} shifts. Give one for each shift.")
        return replace(self, table=self.table.assign(cost=np.resize(values, len(self))))
