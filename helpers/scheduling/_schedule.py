"""The cheapest shifts that cover a need: the three integer programs of the thesis's chapter 5."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Ints
from helpers.scheduling._infeasible import no_schedule_error, out_of_reach_error, within_reach
from helpers.scheduling._patterns import good_patterns
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._result import Schedule, checked_need
from helpers.scheduling._rounding import FEWEST_NODES, round_and_mend
from helpers.scheduling._rules import Group, Rules, make_rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._shortage import add_shortage
from helpers.scheduling._solver import PROVING, TOLERANCE, Effort, Linear, Model, Solution
from helpers.scheduling._staircase import add_staircase

_MOST_NODES = 10_000
_WORK = 1e10  # branches × variables², by default
_WORK_WITH_BREAKS = 3e8
_START_NODES = 50


def schedule(
    required: ArrayLike,
    shifts: Shifts,
    *,
    max_distinct: int | None = None,
    max_agents: int | None = None,
    groups: Sequence[Group] = (),
    employees: Mapping[str, Sequence[Group]] | None = None,
    partial: bool = False,
    formulation: str = "strong",
    gap: float = 0.001,
    max_nodes: int | None = None,
    time_limit_s: float = 300,
) -> Schedule:
    """The cheapest shifts that cover the need: min Σ c_k x_k subject to Σ a_tk x_k ≥ s_t, with x_k whole.

    The result is checked without the solver, and says whether it is `proven` to be the cheapest.

    Args:
        required: Agents needed in each interval of `shifts`, s_t, from midnight on.
        max_distinct: The most distinct shifts in use. The same start and length on different days is one shift.
        max_agents: The most shifts that start on any one day: the staff, if each works once a day.
        groups: Bounds on the number of agents on sets of shifts.
        employees: Assign the shifts to these names, each with bounds of their own. Nobody works two shifts at once.
        partial: If the need cannot be covered, leave a shortage that is small and spread thinly, as cheaply as
            possible. An interval that is s agents short counts as s + s²/need.
        formulation: "thesis" is the program as written there. "strong" has the same optimum and proves it sooner.
        gap: Stop when the cost is within this share of the bound.
        max_nodes: Stop after this many branches. By default from 10,000 for a day to a few for a detailed week.
        time_limit_s: Stop at this time. Unlike the other limits, this one may give another result on another run.

    Raises:
        InfeasibleError: The need cannot be covered. The message names the intervals or the cap.

    >>> from helpers import make_shifts
    >>> best = schedule([1, 1, 3, 4, 3, 1], make_shifts([8, 12], interval_min=240), max_distinct=3)
    >>> best
    Schedule(56 hours for a need of 52, proven optimal)
    """
    need = checked_need(required, shifts)
    rules = make_rules(shifts, max_distinct=max_distinct, max_agents=max_agents, groups=groups, employees=employees)
    strong = check.choice("formulation", formulation, ("strong", "thesis")) == "strong"
    partial = check.instance("partial", partial, bool)
    effort = Effort(gap, max_nodes, time_limit_s).from_now()
    reachable = np.where(within_reach(shifts), need, 0)
    if not partial and (reachable < need).any():
        raise out_of_reach_error(shifts, np.flatnonzero(reachable < need))

    program = ShiftProgram(Model(), shifts, rules, reachable, strong=strong)
    if max_nodes is None:
        work = _WORK_WITH_BREAKS if strong and shifts.windows and not rules.employees else _WORK
        effort = replace(effort, max_nodes=int(np.clip(work / len(program.model) ** 2, 1, _MOST_NODES)))
    patterns = good_patterns(shifts, rules, reachable, effort) if strong and program.y else set()
    best = _least(program, program.cost, patterns, effort) if strong else program.model.minimize(program.cost, effort)
    if best.found:
        return program.read(best, need, partial=partial)
    if partial:
        return _closest(shifts, rules, need, patterns, effort)
    raise no_schedule_error(shifts, rules, need, best, effort)


def _closest(shifts: Shifts, rules: Rules, need: Ints, patterns: set[int], effort: Effort) -> Schedule:
    """First the least shortage, and then the least cost at that shortage."""
    nothing = np.zeros_like(need)
    program = ShiftProgram(Model(), shifts, rules, least=nothing, most=need)
    shortage = add_shortage(program, np.where(within_reach(shifts), need, 0))
    closest = _least(program, shortage, patterns, effort)
    if not closest.found:
        raise no_schedule_error(shifts, rules, nothing, closest, effort)
    program.model.require(shortage <= closest.objective + TOLERANCE)
    in_use = {pattern for pattern, y in program.y.items() if round(closest.value(y))}
    start = replace(closest, objective=closest.value(program.cost), bound=0)
    result = program.read(_least(program, program.cost, in_use, effort, start), need, partial=True)
    return replace(result, proven=result.proven and closest.proven, timed_out=result.timed_out or closest.timed_out)


def _least(
    program: ShiftProgram, objective: Linear, patterns: set[int], effort: Effort, start: Solution | None = None
) -> Solution:
    """Find a good solution quickly, with just `patterns` if there is a cap on them, and then branch for the proof."""
    model, start = program.model, start or Solution.none()
    rounding = bool(program.shifts.windows) and not program.rules.employees
    chosen = [(y, float(pattern in patterns)) for pattern, y in program.y.items()]
    if rounding:
        first = round_and_mend(program, objective, effort, fixed=chosen, start=start)
        if not chosen and (first.found or first.infeasible):
            return first
    elif chosen:
        first = model.minimize(objective, replace(effort, max_nodes=_START_NODES), start=start, fixed=chosen)
    else:
        first = start
    first = min(first, start, key=lambda solution: solution.objective)

    if chosen and program.least.any():
        add_staircase(program)
    if rounding and first.found and (effort.max_nodes or FEWEST_NODES) < FEWEST_NODES:
        bound = model.minimize(objective, effort, relaxed=True, options={"solver": "ipm"}).bound
        return replace(first, bound=bound, timed_out=effort.expired)
    proving = first.found and program.least.any()
    best = model.minimize(objective, effort, start=first, options=PROVING if proving else None)
    if first.objective < best.objective - TOLERANCE:  # the solver was stopped before it had taken up the start
        return replace(first, bound=0 if best.infeasible else best.bound, timed_out=best.timed_out)
    return best
