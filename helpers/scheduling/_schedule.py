"""The cheapest shifts that cover a need: the three integer programs of the thesis's chapter 5."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers.scheduling._effort import Effort
from helpers.scheduling._infeasible import no_schedule_error, out_of_reach_error, within_reach
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._result import Schedule, checked_need
from helpers.scheduling._rules import Group, make_rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Model
from helpers.scheduling._strategy import cheapest, closest, usual_nodes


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
        max_nodes: Stop after this many branches. By default from 10,000 for a day to a few hundred for a detailed
            week. With breaks, the relaxation is first rounded and mended, however low this limit is.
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
        effort = replace(effort, max_nodes=usual_nodes(program))
    best = cheapest(program, effort) if strong else program.model.minimize(program.cost, effort)
    if best.found:
        return program.read(best, need, partial=partial)
    if best.infeasible and not partial:
        raise no_schedule_error(shifts, rules, need, best, effort)
    return closest(shifts, rules, need, effort, partial=partial)  # under tight caps, this may yet find a full cover
