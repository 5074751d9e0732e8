"""A schedule that was made elsewhere."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import clock, minute_of_day
from helpers.scheduling._result import Schedule, checked_need, make_table
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._violations import break_faults


def schedule_from_table(table: pd.DataFrame, required: ArrayLike, shifts: Shifts) -> Schedule:
    """A schedule made elsewhere, to be checked, drawn or simulated. Its `shortfall` says where it misses the need.

    `table` has the columns `start`, `hours` and `agents`, and may have `day` (from 0) and `breaks`. Each row must be
    one of `shifts`, with its breaks. Nothing is optimised, so the bounds count only the need that is covered.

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
    given = make_table(shifts, _rows(table, shifts))
    result = Schedule(given, need, shifts, bound_cost=0, bound_hours=0, proven=False)
    if faults := break_faults(result):
        raise ValueError(f"In table, {faults[0]}. Correct the row, or the breaks in make_shifts.")
    covered_hours = float(np.minimum(need, result.coverage).sum() * shifts.interval_min / 60)
    cheapest_hour = float((shifts.table.cost / shifts.table.hours).min())
    return replace(result, bound_cost=covered_hours * cheapest_hour, bound_hours=covered_hours)


def _rows(table: pd.DataFrame, shifts: Shifts) -> list[tuple[int, int, str]]:
    """The (shift, agents, breaks) of each row."""
    offered = shifts.table
    minutes = offered.length * shifts.interval_min
    shift_at = {times: k for k, times in enumerate(zip(offered.day, offered.start, minutes, strict=True))}
    rows = []
    for place, row in enumerate(table.to_dict("records")):
        day = check.whole(f"day in row {place}", row.get("day", 0))
        start = clock(minute_of_day(f"start in row {place}", row["start"]))
        hours = check.number(f"hours in row {place}", row["hours"], 0, 24)
        shift = shift_at.get((day, start, round(60 * hours)))
        if shift is None:
            raise ValueError(
                f"Row {place} of table, {hours:g} hours from {start} on day {day}, is not one of the shifts. "
                "Correct the row, or offer that shift in make_shifts."
            )
        agents = check.whole(f"agents in row {place}", row["agents"])
        breaks = "" if pd.isna(row.get("breaks")) else check.instance(f"breaks in row {place}", row["breaks"], str)
        rows.append((shift, agents, breaks))
    return rows
