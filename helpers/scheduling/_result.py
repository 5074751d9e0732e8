"""A schedule: the table that a planner reads, and the hours and the cover that follow from it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import DAY_MIN, minute_of_day, span
from helpers.scheduling._shifts import Shifts


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """How many agents work each shift, and how good that is known to be.

    Attributes:
        table: A row for each group of agents with the same day: `shift` (its row in `shifts.table`), `day`,
            `weekday`, `start`, `end`, `hours`, `agents` and `breaks` ("10:00-10:15, 12:30-13:00"); `name` if the
            shifts have names, and `employee` if employees were given.
        required: The need s_t in each interval.
        shifts: The shifts that were on offer.
        bound_cost: No schedule costs less, if it obeys the same rules and is nowhere shorter than this one.
        bound_hours: No such schedule has fewer hours present. If shifts cost just those, the same as bound_cost.
        proven: Whether this schedule is proven to be the cheapest, and any shortage to be the least.
        timed_out: Whether the clock stopped the search, so that another run may give another schedule.
    """

    table: pd.DataFrame
    required: check.Ints
    shifts: Shifts
    bound_cost: float
    bound_hours: float
    proven: bool
    timed_out: bool = False

    @property
    def hours(self) -> float:
        """Hours present, all breaks included."""
        return float(self.table.hours @ self.table.agents)

    @property
    def paid_hours(self) -> float:
        """Hours present, less the unpaid breaks."""
        return float(self.shifts.table.paid_hours.to_numpy()[self.table["shift"]] @ self.table.agents)

    @property
    def cost(self) -> float:
        """Σ c_k x_k: the paid hours, plus any premiums."""
        return float(self.shifts.table.cost.to_numpy()[self.table["shift"]] @ self.table.agents)

    @property
    def gap(self) -> float:
        """The largest share of the cost that a better schedule could save."""
        if self.proven or not self.cost:
            return 0.0
        return max(0.0, 1 - self.bound_cost / self.cost)

    @property
    def required_hours(self) -> float:
        """The need, summed over the intervals, in hours."""
        return float(self.required.sum() * self.shifts.interval_min / 60)

    @cached_property
    def working(self) -> list[check.Ints]:
        """For each row of `table`, the intervals in which its agents take calls."""
        working = []
        for k, start, breaks in zip(self.table["shift"], self.table.start, self.table.breaks, strict=True):
            away = [t for pause in pauses_in(start, breaks, self.shifts.interval_min) for t in pause]
            working.append(np.delete(self.shifts.spans[k], away))
        return working

    @cached_property
    def coverage(self) -> check.Ints:
        """Agents at work in each interval. Those on a break do not count."""
        cover = np.zeros(self.shifts.intervals, dtype=np.int64)
        for intervals, agents in zip(self.working, self.table.agents, strict=True):
            cover[intervals] += agents
        return cover

    @property
    def shortfall(self) -> pd.DataFrame:
        """The intervals whose cover is below the need: `start`, `need`, `cover` and `short`. Empty if there is none."""
        short = np.flatnonzero(self.coverage < self.required)
        need, cover = self.required[short], self.coverage[short]
        starts = [self.shifts.label(t) for t in short.tolist()]
        columns = {"start": starts, "need": need, "cover": cover, "short": need - cover}
        return pd.DataFrame(columns, index=pd.Index(short, name="interval"))

    def __repr__(self) -> str:
        paid = f" ({self.paid_hours:,g} paid)" if self.paid_hours < self.hours - 1e-6 else ""
        cost = f", cost {self.cost:,.2f}" if abs(self.cost - self.paid_hours) > 1e-6 else ""
        verdict = "proven optimal" if self.proven else f"not proven optimal, bound {self.bound_cost:,.2f}"
        short = f", short in {len(self.shortfall)} of the intervals" if len(self.shortfall) else ""
        return f"Schedule({self.hours:,g} hours{paid} for a need of {self.required_hours:,g}{cost}, {verdict}{short})"


def checked_need(required: ArrayLike, shifts: Shifts) -> check.Ints:
    """`required` as a whole number of agents for each interval of `shifts`."""
    need = check.whole_array("required", required)
    if need.size != check.instance("shifts", shifts, Shifts).intervals:
        raise ValueError(
            f"required has {need.size:,} values, but the shifts span {shifts.intervals:,} intervals of "
            f"{shifts.interval_min} minutes. Give a value for every interval from midnight on, 0 where the center is "
            "closed, or change days or interval_min in make_shifts."
        )
    return need


def make_table(shifts: Shifts, rows: list[tuple[int, int, str]]) -> pd.DataFrame:
    """The table of a schedule, from (shift, agents, breaks) rows."""
    given = pd.DataFrame(rows, columns=["shift", "agents", "breaks"]).astype({"shift": "int64", "agents": "int64"})
    table = given.join(shifts.table, on="shift")
    columns = ["shift", "day", "weekday", "start", "end", "hours", "agents", "breaks"]
    if (shifts.table["name"] != "").any():
        columns.append("name")
    return table[columns]


@lru_cache(maxsize=10_000)
def pauses_in(start: str, breaks: str, interval_min: int) -> tuple[range, ...]:
    """The intervals that each of a row's `breaks` touches, counted from the `start` of its shift."""
    pauses = []
    for text in filter(None, breaks.split(",")):
        first_min, length_min = span("breaks", text)
        begins_min = (first_min - minute_of_day("start", start)) % DAY_MIN
        ends_min = begins_min + length_min
        pauses.append(range(begins_min // interval_min, math.ceil(ends_min / interval_min)))
    return tuple(pauses)
