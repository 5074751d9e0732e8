"""A schedule, and its check. Both work from the table that a planner reads, and neither uses the solver."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import DAY_MIN, clock, minute_of_day, span
from helpers.scheduling._rules import Bound, Rules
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
        bound_cost: No schedule that obeys the same rules costs less.
        bound_hours: No schedule that obeys the same rules has fewer hours. Without premiums, the same as bound_cost.
        proven: Whether this schedule is proven to be the cheapest.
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
        return 0.0 if self.proven or not self.cost else max(0.0, 1 - self.bound_cost / self.cost)

    @property
    def required_hours(self) -> float:
        """The need, summed over the intervals, in hours."""
        return float(self.required.sum() * self.shifts.interval_min / 60)

    @cached_property
    def working(self) -> list[check.Ints]:
        """For each row of `table`, the intervals in which its agents take calls."""
        rows = zip(self.table["shift"], self.table.start, self.table.breaks, strict=True)
        return [
            np.delete(self.shifts.spans[k], [t for pause in _pauses(start, breaks, self.shifts) for t in pause])
            for k, start, breaks in rows
        ]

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
        columns = {
            "start": [*map(self.shifts.label, short.tolist())],
            "need": need,
            "cover": cover,
            "short": need - cover,
        }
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


def schedule_from_table(table: pd.DataFrame, required: ArrayLike, shifts: Shifts) -> Schedule:
    """A schedule made elsewhere, to be checked, drawn or simulated. Its `shortfall` says where it misses the need.

    `table` has the columns `start`, `hours` and `agents`, and may have `day` (from 0) and `breaks`. Each row must be
    one of `shifts`, with its breaks. Nothing is optimised, so the bound is only the hours of need that are covered.

    >>> from helpers import make_shifts
    >>> table = pd.DataFrame({"start": ["00:00", "12:00"], "hours": [12, 12], "agents": [2, 2]})
    >>> schedule_from_table(table, [1, 2, 3, 2], make_shifts([12], interval_min=360)).shortfall
              start  need  cover  short
    interval
    2         12:00     3      2      1
    """
    need = checked_need(required, shifts)
    missing = {"start", "hours", "agents"} - set(check.instance("table", table, pd.DataFrame).columns)
    if missing:
        raise ValueError(f"table lacks {', '.join(sorted(missing))}. Give it the columns start, hours and agents.")
    if shifts.days > 1 and "day" not in table:
        raise ValueError(f"table has no column day, but the shifts span {shifts.days} days. Add one, counting from 0.")
    offered = shifts.table
    known = {key: k for k, key in enumerate(zip(offered.day, offered.start, round(60 * offered.hours), strict=True))}
    rows = []
    for place, row in enumerate(table.to_dict("records")):
        day = check.whole(f"day in row {place}", row.get("day", 0))
        start = clock(minute_of_day(f"start in row {place}", row["start"]))
        hours = check.number(f"hours in row {place}", row["hours"], 0, 24)
        if (day, start, round(60 * hours)) not in known:
            raise ValueError(
                f"Row {place} of table, {hours:g} hours from {start} on day {day}, is not one of the shifts. "
                "Correct the row, or offer that shift in make_shifts."
            )
        breaks = "" if pd.isna(row.get("breaks")) else check.instance(f"breaks in row {place}", row["breaks"], str)
        rows.append(
            (known[day, start, round(60 * hours)], check.whole(f"agents in row {place}", row["agents"]), breaks)
        )
    draft = Schedule(make_table(shifts, rows), need, shifts, 0, 0, False)
    for fault in _break_faults(draft):
        raise ValueError(f"In table, {fault}. Correct the row, or the breaks in make_shifts.")
    hours = float(np.minimum(need, draft.coverage).sum() * shifts.interval_min / 60)
    return Schedule(draft.table, need, shifts, hours * float((offered.cost / offered.hours).min()), hours, False)


def violations(result: Schedule, rules: Rules, *, partial: bool = False) -> list[str]:
    """Every way in which `result` misses its need (unless `partial`) or breaks a rule, in words."""
    table, shifts = result.table, result.shifts
    faults = _break_faults(result)
    if not partial:
        faults += [f"{row.start} is {row.short} short" for row in result.shortfall.itertuples()]
    distinct = len(table[table.agents > 0].groupby(["start", "hours"]))
    if rules.max_distinct is not None and distinct > rules.max_distinct:
        faults.append(f"{distinct} distinct shifts exceed max_distinct={rules.max_distinct}")
    faults += _bound_faults(table, rules.bounds)
    for name, bounds in (rules.employees or {}).items():
        own = table[table.employee == name]
        faults += _bound_faults(own, bounds)
        intervals = [t for k in own["shift"].repeat(own.agents) for t in shifts.spans[k]]
        if len(intervals) > len(set(intervals)):
            faults.append(f"{name} works two shifts at once")
    if rules.employees and not table.employee.isin(list(rules.employees)).all():
        faults.append("a shift has no employee")
    return faults


def _bound_faults(table: pd.DataFrame, bounds: tuple[Bound, ...]) -> list[str]:
    shift, agents = table["shift"].to_numpy(), table.agents.to_numpy()
    counts = [(bound, agents[np.isin(shift, bound.rows)].sum()) for bound in bounds]
    return [f"{count} shifts break {bound.name}" for bound, count in counts if not bound.low <= count <= bound.high]


def _pauses(start: str, breaks: str, shifts: Shifts) -> list[range]:
    """The intervals that each break touches, counted from the start of its shift."""
    pauses = []
    for text in filter(None, breaks.split(",")):
        first, length = span("breaks", text)
        offset = (first - minute_of_day("start", start)) % DAY_MIN
        pauses.append(range(offset // shifts.interval_min, -(-(offset + length) // shifts.interval_min)))
    return pauses


def _break_faults(result: Schedule) -> list[str]:
    def fits(pause: Any, window: Any) -> bool:
        return pause and window and len(pause) == window.length and window.earliest <= pause.start <= window.latest

    shifts, faults = result.shifts, []
    for row in result.table.itertuples():
        windows = shifts.windows_of(len(shifts.spans[row.shift]))
        if not all(itertools.starmap(fits, itertools.zip_longest(_pauses(row.start, row.breaks, shifts), windows))):
            faults.append(f"the breaks {row.breaks!r} of row {row.Index} are not those that its shift must have")
    return faults
