"""Branch and bound: split a program into cases, until no case can hold a cheaper solution than the best one known.

The solver does this too, but cannot be told what to split on. "Do at most three shifts start before noon?" settles
far more than "is this shift worked?", since a shift is easily replaced by one that starts half an hour later.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from helpers._checks import Floats, Ints
from helpers.scheduling._cost_steps import TOLERANCE, up_to_step
from helpers.scheduling._effort import Effort
from helpers.scheduling._solver import Basis, MatrixProgram, Relaxation, Solution, better

Tally = Sequence[Ints]  # groups of variables, to be counted up: the first, the first two, and so on

_DOWN, _UP = 0, 1
_PLUNGE_EVERY = 20  # cases
_NEARLY_WHOLE = 1e-6
_NEARLY_A_STEP = 0.99  # leaves room for the solver's rounding errors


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


class _Agenda:
    """The cases that are still open, each with its bound.

    The one with the lowest bound comes first, which raises the bound of the whole. But now and then the search
    plunges: it keeps splitting one case, in search of a solution.
    """

    def __init__(self) -> None:
        self.taken = 0
        self._heap = [(0.0, 0, _Case(parent=None, parent_cost=0))]
        self._newest_first = itertools.count(0, -1)
        self._deeper: tuple[float, _Case] | None = None  # where a plunge goes next
        self._plunging, self._plunged_at = False, -_PLUNGE_EVERY

    @property
    def lowest(self) -> float:
        """No open case holds a cheaper solution."""
        waiting = self._heap[0][0] if self._heap else math.inf
        return min(waiting, self._deeper[0]) if self._deeper else waiting

    def take(self) -> tuple[float, _Case]:
        if self._deeper:
            (bound, case), self._deeper = self._deeper, None
        else:
            bound, _, case = heapq.heappop(self._heap)
            self._plunging = self.taken - self._plunged_at >= _PLUNGE_EVERY
            if self._plunging:
                self._plunged_at = self.taken
        self.taken += 1
        return bound, case

    def add(self, bound: float, case: _Case) -> None:
        is_nearer_side = case.side == round(case.fraction % 1)
        if self._plunging and is_nearer_side:
            self._deeper = bound, case
        else:
            heapq.heappush(self._heap, (bound, next(self._newest_first), case))


def by_hour(columns: Ints, minutes: ArrayLike) -> Tally:
    """A tally of variables in the order of their times, an hour at a time."""
    hours = np.asarray(minutes) // 60
    return [columns[hours == hour] for hour in np.unique(hours)]


def branch_and_bound(program: MatrixProgram, tallies: Sequence[Tally], best: Solution, effort: Effort) -> Solution:
    """The solution `best` or a cheaper one, with a bound.

    It splits on the running totals of `tallies` while any is a fraction, then on their variables, then on the rest.
    """
    size = program.cost.size
    counted = _with_totals(program, tallies)
    totals = np.arange(size, counted.cost.size)
    tallied = np.unique(np.concatenate([group for tally in tallies for group in tally]))
    found = _search(counted, [totals, tallied, np.flatnonzero(program.whole)], best, effort)
    return better(best, replace(found, values=found.values[:size]))


def _with_totals(program: MatrixProgram, tallies: Sequence[Tally]) -> MatrixProgram:
    """The program with a whole variable for each running total: the total before it, plus one more group."""
    groups = [group for tally in tallies for group in tally]
    rows = np.repeat(np.arange(len(groups)), [group.size for group in groups])
    members = sparse.coo_array((np.ones(rows.size), (rows, np.concatenate(groups))), (len(groups), program.cost.size))
    increase = sparse.block_diag(
        [sparse.eye_array(len(tally)) - sparse.eye_array(len(tally), k=-1) for tally in tallies]
    )
    zeros = np.zeros(len(groups))
    return MatrixProgram(
        cost=np.append(program.cost, zeros),
        matrix=sparse.block_array([[program.matrix, None], [-members, increase]]),
        row_low=np.append(program.row_low, zeros),
        row_high=np.append(program.row_high, zeros),
        low=np.append(program.low, zeros),
        high=np.append(program.high, np.full(len(groups), math.inf)),
        whole=np.append(program.whole, np.ones(len(groups), dtype=bool)),
        offset=program.offset,
    )


def _search(program: MatrixProgram, ranks: Sequence[Ints], best: Solution, effort: Effort) -> Solution:
    """Solve the relaxation of one case at a time, and split it on a fraction in the first of `ranks` that has one."""
    relaxation = Relaxation(program, effort)
    if not relaxation.first.found:
        return replace(best, bound=0, timed_out=effort.expired)
    agenda, experience, step = _Agenda(), _Experience(program.cost.size), program.cost_step
    unsolved = math.inf  # the lowest bound of a case on which the solver failed
    while agenda.lowest < (1 - effort.gap) * best.objective - TOLERANCE:
        if agenda.taken == effort.max_nodes or effort.expired:
            break
        bound, case = agenda.take()
        relaxation.give_up_above(best.objective - _NEARLY_A_STEP * step)
        low, high = case.bounds(program)
        point = relaxation.within(low, high, case.basis)
        if case.parent:
            experience.learn(case, min(point.objective, best.objective))
        if not point.found and not point.infeasible:
            unsolved = min(unsolved, bound)
        bound = up_to_step(point.objective, step)
        if bound >= best.objective - TOLERANCE:
            continue

        is_fraction = program.whole & (np.abs(point.values - point.values.round()) > _NEARLY_WHOLE)
        if not is_fraction.any():
            best = program.solution(point.values)
            continue
        rank = next(columns for columns in ranks if is_fraction[columns].any())
        column = experience.best_split(rank[is_fraction[rank]], point.values)
        fraction, basis = point.values[column], relaxation.basis()
        for side in (_DOWN, _UP):
            agenda.add(bound, _Case(case, point.objective, basis, column, fraction, side))
    return replace(best, bound=min(agenda.lowest, unsolved, best.objective), timed_out=effort.expired)
