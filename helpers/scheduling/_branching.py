"""Branch and bound: split a program into cases, until no case can hold a cheaper solution than the best one known.

The solver does this too, but cannot be told what to split on. Under a cap on distinct shifts, "do at most three
shifts start before noon?" settles far more than "is this shift in use?".
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from helpers._checks import Floats, Ints
from helpers.scheduling._solver import (
    TOLERANCE,
    Basis,
    Effort,
    MatrixProgram,
    Relaxation,
    Solution,
    cost_step,
    up_to_step,
)

_DOWN, _UP = 0, 1
_PLUNGE_EVERY = 50  # cases


@dataclass(frozen=True, eq=False)
class _Case:
    """The solutions of `parent` in which `column` lies on one `side` of the fraction that it had there."""

    parent: "_Case | None"
    parent_cost: float  # of its relaxation
    basis: Basis = None
    column: int = 0
    fraction: float = 0.0
    side: int = _DOWN

    def bounds(self, program: MatrixProgram) -> tuple[Floats, Floats]:
        low, high = program.low.copy(), program.high.copy()
        case = self
        while case.parent:
            if case.side == _DOWN:
                high[case.column] = min(high[case.column], math.floor(case.fraction))
            else:
                low[case.column] = max(low[case.column], math.ceil(case.fraction))
            case = case.parent
        return low, high


class _Experience:
    """How much splitting on each variable has raised the cost so far, on either side and per unit moved."""

    def __init__(self, variables: int) -> None:
        self.rises, self.tries = np.zeros((2, variables)), np.zeros((2, variables))

    def learn(self, case: _Case, cost: float) -> None:
        moved = case.fraction % 1 if case.side == _DOWN else -case.fraction % 1
        self.rises[case.side, case.column] += (cost - case.parent_cost) / moved
        self.tries[case.side, case.column] += 1

    def best_split(self, columns: Ints, values: Floats) -> int:
        """The column that should raise the cost most on both sides. One that is untried counts as average."""
        average = (self.rises.sum(axis=1, keepdims=True) + 1) / (self.tries.sum(axis=1, keepdims=True) + 1)
        expected = (self.rises[:, columns] + average) / (self.tries[:, columns] + 1)
        above = values[columns] % 1
        promise = expected[_DOWN] * above * expected[_UP] * (1 - above)
        return int(columns[promise.round(9).argmax()])


def branch_and_bound(program: MatrixProgram, counts: Ints, best: Solution, effort: Effort) -> Solution:
    """`best` or a cheaper solution, with a bound. Only whole variables may have a cost.

    The case with the lowest bound is taken first, which raises the bound. Now and then the search plunges instead:
    it keeps splitting one case until that gives a solution. It splits on `counts` while any of them is a fraction.
    """
    relaxation, experience = Relaxation(program, effort), _Experience(program.cost.size)
    if not relaxation.first.found:
        return replace(best, bound=0, timed_out=effort.expired)
    step = cost_step(program.cost)
    newest_first = itertools.count(0, -1)
    waiting = [(0.0, 0, _Case(None, 0))]  # a heap of (bound, place among equals, case)
    plunge: list[tuple[float, int, _Case]] = []  # the case that comes next, if any
    unsolved = math.inf  # the lowest bound of a case on which the solver failed
    taken, plunged_at = 0, -_PLUNGE_EVERY
    while True:
        lowest = min((bound for bound, _, _ in waiting[:1] + plunge), default=math.inf)
        close_enough = lowest >= (1 - effort.gap) * best.objective - TOLERANCE
        if close_enough or taken == effort.max_nodes or effort.expired:
            return replace(best, bound=min(lowest, unsolved, best.objective), timed_out=effort.expired)
        plunging = bool(plunge)
        if not plunging and taken - plunged_at >= _PLUNGE_EVERY:
            plunging, plunged_at = True, taken
        bound, _, case = plunge.pop() if plunge else heapq.heappop(waiting)
        taken += 1

        relaxation.give_up_above(best.objective - 0.99 * step)
        low, high = case.bounds(program)
        point = relaxation.within(low, high, case.basis)
        if case.parent:
            experience.learn(case, min(point.objective, best.objective))
        if not point.found and not point.infeasible:
            unsolved = min(unsolved, bound)
        bound = up_to_step(point.objective, step)
        if bound >= best.objective - TOLERANCE:
            continue

        is_fraction = program.whole & (np.abs(point.values - point.values.round()) > TOLERANCE)
        if not is_fraction.any():
            best = replace(point, objective=float(program.cost @ point.values.round()) + program.offset)
            continue
        candidates = counts[is_fraction[counts]] if is_fraction[counts].any() else np.flatnonzero(is_fraction)
        column = experience.best_split(candidates, point.values)
        fraction, basis = point.values[column], relaxation.basis()
        for side in (_DOWN, _UP):
            half = (bound, next(newest_first), _Case(case, point.objective, basis, column, fraction, side))
            if plunging and side == round(fraction % 1):
                plunge.append(half)
            else:
                heapq.heappush(waiting, half)
