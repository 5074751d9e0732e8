"""The stronger formulation of the cap on distinct shifts.

The plain link x ≤ U·y lets a relaxation buy a sliver of every shift, so its bound ignores the cap. But the number of
agents on shift is a staircase: it can rise only where a chosen shift starts, and fall only where one ends.
"""

import math

import numpy as np

from helpers.scheduling._program import ShiftProgram, running_sums
from helpers.scheduling._solver import Linear, total

_LEVELS = 3  # tracked above the need of each interval
_STEPS = 12  # levels from zero to the peak, at most


def add_staircase(program: ShiftProgram) -> None:
    """Add rows that cut off no schedule, and that raise the bound under `max_distinct`."""
    y = [program.y[pattern] for pattern in program.shifts.table.pattern]
    _add_steps(program, y)
    # Wherever agents are needed, some chosen shift is on.
    chosen_on = running_sums(program.model, program.shifts, y)
    for t in np.flatnonzero(program.least):
        program.model.require(chosen_on[t] >= 1)


def _add_steps(program: ShiftProgram, y: list[Linear]) -> None:
    """Add w_tl, which is 1 if at least l agents are on shift in interval t, and let it change only at chosen edges.

    Every schedule satisfies these rows with its true w. Levels up to the need are the constant 1. For a large need
    the levels are spaced out, which keeps the program small.
    """
    model, shifts, need = program.model, program.shifts, program.least.tolist()
    step = math.ceil(max(need) / _STEPS)
    met = [agents // step for agents in need]
    w = [{level: model.real(0, 1) for level in range(low + 1, low + 1 + _LEVELS)} for low in met]
    for t, levels in enumerate(w):
        heights = np.diff([need[t]] + [step * level for level in levels]).tolist()
        above_need = total(height * reached for height, reached in zip(heights, levels.values(), strict=True))
        model.require(program.present[t] >= need[t] + above_need)

    def allow_step(foot: int, top: int, edges: list[int]) -> None:
        """Interval `top` reaches a level that its neighbour `foot` does not only if a shift of `edges` is chosen."""
        for level, reached in w[foot].items():
            if level <= met[top] + _LEVELS:
                model.require(w[top].get(level, 1) - reached <= total(y[k] for k in edges))

    for t in range(shifts.intervals):
        allow_step(foot=t - 1, top=t, edges=shifts.starting[t])
        allow_step(foot=t, top=t - 1, edges=shifts.ending[t])
