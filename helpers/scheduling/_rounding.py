"""Schedules with breaks, on which the solver alone is slow: round the relaxation, mend the result, and then branch.

Once the shifts are whole, whole breaks nearly always fit. So every step settles the shifts first.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from helpers._checks import Floats, Ints
from helpers._clock import Flags
from helpers.scheduling._branching import branch_and_bound, by_hour
from helpers.scheduling._cost_steps import TOLERANCE, up_to_step
from helpers.scheduling._effort import Effort
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._solver import Linear, MatrixProgram, Relaxation, Solution, better, column, columns_of

_VARIABLES_PER_NODE = 4  # at most, for branching to pay
_ROUNDED_AT_ONCE = 1 / 30  # of the variables that are still fractions
_STRETCH_MIN = 8 * 60  # the shifts that start within this time are mended together
_STRETCH_NODES = 100
_STRETCH_OFFSETS = (0, 1 / 2, 1 / 4, 3 / 4)  # in each pass, as a share of a stretch
_NO_SHIFT = -1


@dataclass(frozen=True, eq=False)
class _Piece:
    """A program, and what each of its variables is. A shift has a start and an end, in minutes of the period."""

    program: MatrixProgram
    is_break: Flags
    start_min: Ints
    end_min: Ints

    @classmethod
    def of(cls, program: ShiftProgram, matrix: MatrixProgram) -> "_Piece":
        is_break = np.zeros(matrix.cost.size, dtype=bool)
        is_break[columns_of(agents for taken in program.breaks.values() for agents in taken.values())] = True
        start_min, end_min = np.full((2, matrix.cost.size), _NO_SHIFT)
        x, table, minutes = columns_of(program.x), program.shifts.table, program.shifts.interval_min
        start_min[x] = table["first"] * minutes
        end_min[x] = (table["first"] + table.length) * minutes
        return cls(matrix, is_break, start_min, end_min)

    @property
    def is_shift(self) -> Flags:
        return self.start_min != _NO_SHIFT

    def part(self, rows: Flags, columns: Flags, values: Floats) -> "_Piece":
        program = self.program.part(rows, columns, values)
        return _Piece(program, self.is_break[columns], self.start_min[columns], self.end_min[columns])


def round_and_mend(
    program: ShiftProgram,
    objective: Linear,
    effort: Effort,
    *,
    fixed: Iterable[tuple[Linear, float]] = (),
    start: Solution | None = None,
) -> Solution:
    """A solution with a low `objective`, and a bound. The model may have further variables and rows.

    Under caps the rounding can fail. Without a `start` there is then no solution, but no proof that none exists.

    Args:
        objective: It has no negative terms.
        effort: `max_nodes` limits the branching that follows the mending.
        fixed: (variable, value) pairs that hold in this search only.
        start: A solution to mend, if rounding gives no better one.
    """
    matrix = program.model.matrix(objective)
    for variable, value in fixed:
        matrix.low[column(variable)] = matrix.high[column(variable)] = value
    everything = _Piece.of(program, matrix)

    values = np.where(matrix.low == matrix.high, matrix.low, 0)
    bound = matrix.solution(values).objective
    for rows, columns in _independent(everything):
        piece = everything.part(rows, columns, values)
        known = piece.program.solution(start.values[columns]) if start and start.found else Solution.none()
        best = _solved(piece, known, effort)
        if not best.found:
            return Solution(math.inf, math.inf if best.infeasible else -math.inf, timed_out=effort.expired)
        values[columns] = best.values
        bound += best.bound
    return replace(matrix.solution(values), bound=bound, timed_out=effort.expired)


def worth_branching(variables: int, effort: Effort) -> bool:
    """Whether enough branches are allowed. In a large program with breaks, the first are slow and find little."""
    return effort.max_nodes is None or effort.max_nodes * _VARIABLES_PER_NODE >= variables


def _independent(whole: _Piece) -> Iterator[tuple[Flags, Flags]]:
    """The rows and columns of parts that share no row, such as the days of a center that closes at night."""
    program = whole.program
    free = program.low < program.high
    links = sparse.csr_array(program.matrix @ sparse.diags_array(free.astype(float)))
    links.eliminate_zeros()
    _, labels = connected_components(sparse.block_array([[None, links], [links.T, None]]), directed=False)
    row_part, column_part = np.split(labels, [links.shape[0]])
    with_shifts = np.unique(column_part[free & whole.is_shift])
    yield ~np.isin(row_part, with_shifts), free & ~np.isin(column_part, with_shifts)
    for part in with_shifts:
        yield row_part == part, column_part == part


def _solved(piece: _Piece, known: Solution, effort: Effort) -> Solution:
    """Round, mend and branch, until the solution is within the gap of its bound."""
    program = piece.program
    if not piece.is_shift.any():
        return program.minimize(effort)
    relaxation = Relaxation(program, effort)
    bound = up_to_step(relaxation.first.bound, program.cost_step)
    best = better(known, replace(_rounded(piece, relaxation, effort), bound=bound))
    if not best.found:
        return best
    for offset in _STRETCH_OFFSETS:
        before = best.objective
        best = _mended(piece, best, offset, effort)
        if before - best.objective <= effort.gap * before:
            break
    if worth_branching(program.cost.size, effort) and not _good_enough(best, effort):
        return _branched(piece, best, effort)
    return best


def _good_enough(solution: Solution, effort: Effort) -> bool:
    return solution.within(effort.gap) or effort.expired


def _rounded(piece: _Piece, relaxation: Relaxation, effort: Effort) -> Solution:
    """Round up the few variables that are nearest to it, solve the relaxation again, and so on until all are whole."""
    program, point = piece.program, relaxation.first
    while point.found and not effort.expired:
        values = point.values
        above = values - np.floor(values + TOLERANCE)
        fractions = program.whole & (above > TOLERANCE)
        if not fractions.any():
            return program.solution(values)
        if (fractions & ~piece.is_break).any():
            fractions &= ~piece.is_break
            acceptable = math.inf
        else:  # placing a break should cost nothing
            acceptable = point.objective + TOLERANCE
        nearest = np.flatnonzero(fractions)[np.argsort(-above[fractions].round(6), kind="stable")]
        tried = []
        for narrower in _narrowings(program, values, nearest):
            tried.append((relaxation.within(narrower.low, narrower.high), narrower))
            if tried[-1][0].objective < acceptable:
                break
        point, program = min(tried, key=lambda trial: trial[0].objective)
    return Solution.none()


def _narrowings(program: MatrixProgram, values: Floats, nearest: Ints) -> Iterator[MatrixProgram]:
    """Ways to round, from the boldest: several variables up, the first of them up, or that one down."""
    for count in sorted({math.ceil(nearest.size * _ROUNDED_AT_ONCE), 1}, reverse=True):
        low = program.low.copy()
        low[nearest[:count]] = np.ceil(values[nearest[:count]])
        yield replace(program, low=low)
    high = program.high.copy()
    high[nearest[0]] = np.floor(values[nearest[0]])
    yield replace(program, high=high)


def _mended(piece: _Piece, best: Solution, offset: float, effort: Effort) -> Solution:
    """One pass through the period: choose the shifts of each stretch again, with the breaks around them."""
    touches = abs(piece.program.matrix)
    is_shift = piece.is_shift
    since_first_min = piece.start_min - piece.start_min[is_shift].min()
    stretch_of = np.floor(since_first_min / _STRETCH_MIN + offset)
    briefly = replace(effort, gap=0, max_nodes=_STRETCH_NODES)

    def beside(columns: Flags) -> Flags:
        """The variables that share a row with these."""
        rows = touches @ columns > 0
        return rows @ touches > 0

    for stretch in np.unique(stretch_of[is_shift]):
        if _good_enough(best, effort):
            break
        free = is_shift & (stretch_of == stretch)
        free |= beside(free) & ~is_shift  # their breaks, and others' at the same time
        free |= beside(free) & ~piece.program.whole  # amounts that follow from the cover, such as a shortage
        part = piece.part(touches @ free > 0, free, best.values)
        values = best.values.copy()
        values[free] = _branched(part, part.program.solution(values[free]), briefly).values
        best = replace(piece.program.solution(values), bound=best.bound)
    return best


def _branched(piece: _Piece, best: Solution, effort: Effort) -> Solution:
    """`best` or a better solution, by branching on how many agents have come, or gone, by each hour."""
    shifts = np.flatnonzero(piece.is_shift)
    tallies = [by_hour(shifts, piece.start_min[shifts]), by_hour(shifts, piece.end_min[shifts])]
    return branch_and_bound(piece.program, tallies, best, effort)
