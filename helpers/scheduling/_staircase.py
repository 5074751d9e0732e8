"""The stronger formulation of the cap on distinct shifts.

The plain link x ≤ U·y lets a relaxation buy a sliver of every shift, so its bound ignores the cap. But the number of
agents on shift is a staircase: it can rise only where a chosen shift starts, and fall only where one ends.
"""

import itertools
import math

import numpy as np

from helpers.scheduling._program import ShiftProgram, running_sums
from helpers.scheduling._solver import Linear, total

_LEVELS = 3  # tracked above the need of each interval
_STEPS = 12  # levels from zero to the peak, at most


def add_staircase(program: ShiftProgram) -> None:
    """Add rows that cut off no cheapest schedule, and that help to prove one under `max_distinct`."""
    y = [program.y[pattern] for pattern in program.shifts.table.pattern]
    _add_steps(program, y)
    _add_counts(program, y)


def _add_steps(program: ShiftProgram, y: list[Linear]) -> None:
    """Add w_tl, which is 1 if at least l agents are on shift in interval t, and let it change only at chosen edges.

    Every schedule satisfies these rows with its true w. Levels up to the need are the constant 1. For a large need
    the levels are spaced out, which keeps the program small.
    """
    model, shifts, need = program.model, program.shifts, program.least.tolist()
    step = math.ceil(max(need) / _STEPS)
    met = [agents // step for agents in need]
    w = [{level: model.binary() for level in range(low + 1, low + 1 + _LEVELS)} for low in met]
    for t, levels in enumerate(w):
        heights = np.diff([need[t]] + [step * level for level in levels]).tolist()
        above_need = total(height * reached for height, reached in zip(heights, levels.values(), strict=True))
        model.require(program.present[t] >= need[t] + above_need)
        for lower, higher in itertools.pairwise(levels.values()):
            model.require(higher <= lower)

    def allow_step(foot: int, top: int, edges: list[int]) -> None:
        """Interval `top` reaches a level that its neighbour `foot` does not only if a shift of `edges` is chosen."""
        for level, reached in w[foot].items():
            if level <= met[top] + _LEVELS:
                model.require(w[top].get(level, 1) - reached <= total(y[k] for k in edges))

    for t in range(shifts.intervals):
        allow_step(foot=t - 1, top=t, edges=shifts.starting[t])
        allow_step(foot=t, top=t - 1, edges=shifts.ending[t])


def _add_counts(program: ShiftProgram, y: list[Linear]) -> None:
    """Add whole variables for sums of x and y. A branch on a sum divides the cases more evenly than one on a y."""
    model, table = program.model, program.shifts.table
    chosen_on = running_sums(model, program.shifts, y, whole=True)
    for t in np.flatnonzero(program.least):
        model.require(chosen_on[t] >= 1)
    for pattern, rows in table.groupby("pattern").indices.items():
        model.require(program.y[pattern] <= total(program.x[k] for k in rows))
    agents = model.integer()
    model.require(agents == total(program.x))
    before = 0
    for _, of_the_hour in table.pattern.groupby(table.start.str[:2]):
        so_far = model.integer(0, program.rules.max_distinct or 0)
        model.require(so_far == before + total(program.y[pattern] for pattern in of_the_hour.unique()))
        before = so_far
