"""The stronger formulation of the cap on distinct shifts.

The plain link x ≤ U·y lets a relaxation buy a sliver of every shift, so its bound ignores the cap. But the number of
agents on shift is a staircase: it can rise only where a chosen shift starts, and fall only where one ends.
"""

import itertools
import math

import numpy as np

from helpers import _checks as check
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Linear, Model, total

_LEVELS = 3  # tracked above the need of each interval
_STEPS = 12  # levels from zero to the peak, at most


def _edges(shifts: Shifts) -> tuple[list[list[int]], list[list[int]]]:
    """For each interval, the shifts that start with it, and those that end just before it."""
    starts: list[list[int]] = [[] for _ in range(shifts.intervals)]
    ends: list[list[int]] = [[] for _ in range(shifts.intervals)]
    for k, span in enumerate(shifts.spans):
        starts[span[0]].append(k)
        ends[(span[-1] + 1) % shifts.intervals].append(k)
    return starts, ends


def running_sums(model: Model, shifts: Shifts, v: list[Linear], *, whole: bool = False) -> list[Linear]:
    """Variables for Σ_k a_tk v_k, each tied to the one before, so that a shift appears in two rows and not in all."""
    sums = [model.integer() if whole else model.real() for _ in range(shifts.intervals)]
    model.require(sums[0] == total(v[k] for k, span in enumerate(shifts.spans) if 0 in span))
    for t, (starts, ends) in itertools.islice(enumerate(zip(*_edges(shifts), strict=True)), 1, None):
        model.require(sums[t] == sums[t - 1] + total(v[k] for k in starts) - total(v[k] for k in ends))
    return sums


def add_staircase(model: Model, shifts: Shifts, need: check.Ints, present: list[Linear], y: list[Linear]) -> None:
    """Add w_tl, which is 1 if at least l agents are on shift in interval t, and let it change only at chosen edges.

    `present` counts the agents on shift, on a break or not, and `y` has an entry for each shift. Every schedule
    satisfies these rows with its true w, so they cut off none. Levels up to the need are the constant 1. For a large
    need the levels are spaced out, which keeps the program small.
    """
    step = max(1, math.ceil(need.max() / _STEPS))
    met = (need // step).tolist()
    w = [{level: model.binary() for level in range(low + 1, low + 1 + _LEVELS)} for low in met]
    for t in range(shifts.intervals):
        heights = np.diff([need[t], *(step * level for level in w[t])]).tolist()
        model.require(present[t] >= int(need[t]) + total(h * v for h, v in zip(heights, w[t].values(), strict=True)))
        for lower, higher in itertools.pairwise(w[t].values()):
            model.require(higher <= lower)
    for t, (starts, ends) in enumerate(zip(*_edges(shifts), strict=True)):
        for low, high, edge in ((t - 1, t, starts), (t, t - 1, ends)):
            for level, reached in w[low].items():
                if level <= met[high] + _LEVELS:
                    model.require(w[high].get(level, 1) - reached <= total(y[k] for k in edge))
    # Some chosen shift covers each need. As whole variables, these counts are also better to branch on than one y.
    for t, chosen in enumerate(running_sums(model, shifts, y, whole=True)):
        if need[t]:
            model.require(chosen >= 1)
