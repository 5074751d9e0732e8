"""The check of a schedule. It works from the table that a planner reads, and does not use the solver."""

import numpy as np
import pandas as pd

from helpers.scheduling._breaks import Window
from helpers.scheduling._result import Schedule, pauses_in
from helpers.scheduling._rules import Bound, Rules


def violations(result: Schedule, rules: Rules, *, partial: bool = False) -> list[str]:
    """Every way in which `result` misses its need (unless `partial`) or breaks a rule, in words."""
    table = result.table
    faults = break_faults(result)
    if not partial:
        faults += [f"{row.start} is {row.short} short" for row in result.shortfall.itertuples()]
    if rules.max_distinct is not None:
        distinct = len(table[table.agents > 0].groupby(["start", "hours"]))
        if distinct > rules.max_distinct:
            faults.append(f"{distinct} distinct shifts exceed max_distinct={rules.max_distinct}")
    faults += _bound_faults(table, rules.bounds)
    if rules.employees:
        for name, bounds in rules.employees.items():
            own = table[table.employee == name]
            faults += _bound_faults(own, bounds)
            intervals = [t for k in own["shift"].repeat(own.agents) for t in result.shifts.spans[k]]
            if len(intervals) > len(set(intervals)):
                faults.append(f"{name} works two shifts at once")
        if not table.employee.isin(list(rules.employees)).all():
            faults.append("a shift has no employee")
    return faults


def break_faults(result: Schedule) -> list[str]:
    """The rows whose breaks are not those of their shift."""
    shifts, faults = result.shifts, []
    for row in result.table.itertuples():
        windows = shifts.windows_of(shifts.spans[row.shift].size)
        pauses = pauses_in(row.start, row.breaks, shifts.interval_min)
        if len(pauses) != len(windows) or not all(map(_fits, pauses, windows)):
            faults.append(f"the breaks {row.breaks!r} of row {row.Index} are not those that its shift must have")
    return faults


def _fits(pause: range, window: Window) -> bool:
    return len(pause) == window.length and window.earliest <= pause.start <= window.latest


def _bound_faults(table: pd.DataFrame, bounds: tuple[Bound, ...]) -> list[str]:
    shift, agents = table["shift"].to_numpy(), table.agents.to_numpy()
    faults = []
    for bound in bounds:
        count = agents[np.isin(shift, bound.rows)].sum()
        if not bound.low <= count <= bound.high:
            faults.append(f"{count} shifts break {bound.name}")
    return faults
