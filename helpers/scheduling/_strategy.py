"""Which search suits which program: the solver alone, rounding for breaks, or branching under a cap on patterns."""

import math
from dataclasses import replace

import numpy as np

from helpers._checks import Ints
from helpers._clock import DAY_MIN
from helpers.scheduling._branching import branch_and_bound, by_hour
from helpers.scheduling._cost_steps import TOLERANCE
from helpers.scheduling._effort import Effort
from helpers.scheduling._infeasible import no_schedule_error, within_reach
from helpers.scheduling._patterns import good_patterns
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._result import Schedule
from helpers.scheduling._rounding import round_and_mend, worth_branching
from helpers.scheduling._rules import Rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._shortage import add_shortage
from helpers.scheduling._solver import Linear, Model, Relaxation, Solution, better, columns_of
from helpers.scheduling._staircase import add_staircase

_MOST_NODES = 10_000
_MOST_NODES_WITH_BREAKS = 1_000
_WORK = 1e10  # branches × variables², by default
_START_NODES = 50  # to turn a choice of patterns into a schedule
_NO_SHORTAGE = 0.5  # any shortage counts as more than 1
_FIRST_TRY_NODES = 1_000  # enough for most proofs of a day


def usual_nodes(program: ShiftProgram) -> int:
    """A limit on the branches that keeps the search short: the larger the program, the fewer."""
    most = _MOST_NODES_WITH_BREAKS if _suits_rounding(program) else _MOST_NODES
    return int(np.clip(_WORK / len(program.model) ** 2, 1, most))


def cheapest(program: ShiftProgram, effort: Effort) -> Solution:
    """The cheapest solution that covers `program.least`, as far as the effort goes."""
    if not program.y or not program.least.any():
        return _least(program, program.cost, effort, Solution.none())

    if effort.max_nodes is not None and effort.max_nodes <= _FIRST_TRY_NODES:
        return _under_cap(program, effort, Solution.none(), quick=False)
    # A short search often ends in a proof, even from a hasty choice of patterns.
    best = _under_cap(program, replace(effort, max_nodes=_FIRST_TRY_NODES), Solution.none(), quick=True)
    if best.infeasible or best.within(effort.gap):
        return best
    again = ShiftProgram(Model(), program.shifts, program.rules, program.least)  # with the same columns
    return _under_cap(again, effort, best, quick=False)


def closest(shifts: Shifts, rules: Rules, need: Ints, effort: Effort, *, partial: bool) -> Schedule:
    """First the least shortage, and then the least cost at that shortage. Unless `partial`, a shortage is an error."""
    nothing, reachable = np.zeros_like(need), np.where(within_reach(shifts), need, 0)
    program = ShiftProgram(Model(), shifts, rules, least=nothing, most=need)
    shortage = add_shortage(program, reachable)
    start = Solution.none()
    if program.y:
        start = _with_patterns(program, shortage, good_patterns(shifts, rules, reachable, effort), effort)
    nearest = _least(program, shortage, effort, start)
    if not nearest.found:
        raise no_schedule_error(shifts, rules, nothing, nearest, effort)
    if not partial and (nearest.counts(program.cover) < need).any():
        bound = math.inf if nearest.bound > _NO_SHORTAGE else -math.inf
        raise no_schedule_error(shifts, rules, need, Solution(math.inf, bound, timed_out=nearest.timed_out), effort)

    program.model.require(shortage <= nearest.objective + TOLERANCE)
    start = replace(nearest, objective=nearest.value(program.cost), bound=0)
    if program.y:
        in_use = {pattern for pattern, y in program.y.items() if round(nearest.value(y))}
        start = better(start, _with_patterns(program, program.cost, in_use, effort))
    result = program.read(_least(program, program.cost, effort, start), need, partial=True)
    return replace(result, proven=result.proven and nearest.proven)


def branch_under_cap(program: ShiftProgram, best: Solution, effort: Effort) -> Solution:
    """`best` or a cheaper solution, and a bound, under `max_distinct`. It adds the staircase to the model.

    It branches on the agents in all, and on how many chosen patterns start, or end, by each hour of the day.
    """
    add_staircase(program)
    one_each = program.shifts.table.drop_duplicates("pattern")
    y = columns_of(program.y[pattern] for pattern in one_each.pattern)
    start_min = one_each["first"] * program.shifts.interval_min
    end_min = start_min + one_each.length * program.shifts.interval_min
    tallies = [[columns_of(program.x)], by_hour(y, start_min % DAY_MIN), by_hour(y, end_min % DAY_MIN)]
    return branch_and_bound(program.model.matrix(program.cost), tallies, best, effort)


def _under_cap(program: ShiftProgram, effort: Effort, known: Solution, *, quick: bool) -> Solution:
    """Find a good choice of patterns, and then a better one or the proof."""
    patterns = good_patterns(program.shifts, program.rules, program.least, effort, quick=quick)
    best = better(known, _with_patterns(program, program.cost, patterns, effort))
    if best.found and not program.rules.employees and not _too_slow(program, effort):
        return branch_under_cap(program, best, effort)
    add_staircase(program)
    return _by_the_solver(program, program.cost, effort, best)


def _suits_rounding(program: ShiftProgram) -> bool:
    return bool(program.breaks) and not program.rules.employees


def _too_slow(program: ShiftProgram, effort: Effort) -> bool:
    """Whether branching on the whole program would take long and add nothing to the rounding."""
    return _suits_rounding(program) and not worth_branching(len(program.model), effort)


def _least(program: ShiftProgram, objective: Linear, effort: Effort, start: Solution) -> Solution:
    """`start` or a better solution: by rounding where that suits and succeeds, and otherwise by the solver."""
    if _suits_rounding(program) and not program.y:
        rounded = round_and_mend(program, objective, effort, start=start)
        if rounded.found or rounded.infeasible:
            return better(start, rounded)
    return _by_the_solver(program, objective, effort, start)


def _by_the_solver(program: ShiftProgram, objective: Linear, effort: Effort, start: Solution) -> Solution:
    """`start` or a better solution. Where the solver would be slow, it is only asked for the relaxation's bound."""
    if _too_slow(program, effort):
        bound = Relaxation(program.model.matrix(objective), effort).first.bound
        return better(start, Solution(math.inf, bound, timed_out=effort.expired))
    return better(start, program.model.minimize(objective, effort, start=start))


def _with_patterns(program: ShiftProgram, objective: Linear, patterns: set[int], effort: Effort) -> Solution:
    """The best solution that a short search finds with just these patterns. It gives no bound for any others."""
    chosen = [(y, float(pattern in patterns)) for pattern, y in program.y.items()]
    briefly = replace(effort, max_nodes=_START_NODES)
    if _suits_rounding(program):
        found = round_and_mend(program, objective, briefly, fixed=chosen)
    else:
        found = program.model.minimize(objective, briefly, fixed=chosen)
    return replace(found, bound=-math.inf)
