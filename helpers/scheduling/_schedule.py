"""The cheapest shifts that cover a need: the three integer programs of the thesis's chapter 5."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers.scheduling._patterns import good_patterns
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._result import Schedule, checked_need
from helpers.scheduling._rules import Group, Rules, make_rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Effort, Model, Options, Solution

# With a good schedule in hand the work is the proof. Presolve would remove the counts that are best to branch on.
PROVING: Options = {
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}
_OFFER = "partial=True gives the schedule that comes closest"


class InfeasibleError(ValueError):
    """No schedule covers the need.

    Attributes:
        intervals: The intervals that have a need and in which no shift is at work, numbered from 0.
        caps: The caps that stand in the way, named as in the call.
    """

    def __init__(self, message: str, intervals: Sequence[int] = (), caps: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.intervals, self.caps = tuple(intervals), tuple(caps)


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
        partial: If the need cannot be covered, leave the fewest agent-intervals short, as cheaply as possible.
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
    reachable = need * _at_work(shifts)
    if not partial and (reachable < need).any():
        raise _uncovered(shifts, np.flatnonzero(reachable < need).tolist())

    program = ShiftProgram(Model(), shifts, rules, reachable, strong=strong)
    if max_nodes is None:
        effort = replace(effort, max_nodes=max(1, min(10_000, int(1e10 / len(program.model) ** 2))))
    patterns = good_patterns(shifts, rules, reachable, effort) if strong and program.y else set()
    first = _with_patterns(program, program.cost, patterns, effort)
    best = program.model.minimize(program.cost, effort, start=first, options=PROVING if first.found else None)
    if best.found or first.found:
        return program.read(best if best.found else replace(first, bound=0, timed_out=True), need, partial=partial)
    if partial:
        return _closest(shifts, rules, need, patterns, effort)
    raise _blocked(shifts, rules, need, effort) if best.infeasible else _undecided(best, effort)


def _with_patterns(program: ShiftProgram, objective: Any, patterns: set[int], effort: Effort) -> Solution:
    """The best solution that a short search finds with these patterns, if any are given."""
    if not patterns:
        return Solution.none()
    fixed = [(y, float(pattern in patterns)) for pattern, y in program.y.items()]
    return program.model.minimize(objective, replace(effort, max_nodes=50), fixed=fixed)


def _closest(shifts: Shifts, rules: Rules, need: check.Ints, patterns: set[int], effort: Effort) -> Schedule:
    """First the least shortage, and then the least cost at that shortage."""
    model = Model()
    program = ShiftProgram(model, shifts, rules, 0 * need, need)
    short = program.shortage(need)
    fewest = model.minimize(short, effort, start=_with_patterns(program, short, patterns, effort))
    if not fewest.found:
        raise _blocked(shifts, rules, 0 * need, effort) if fewest.infeasible else _undecided(fewest, effort)
    model.require(short <= round(fewest.objective))
    best = model.minimize(program.cost, effort, start=fewest)
    result = program.read(best if best.found else replace(fewest, bound=0, timed_out=True), need, partial=True)
    least_short = fewest.bound > result.shortfall.short.sum() - 1 + 1e-6
    return replace(result, proven=bool(result.proven and least_short), timed_out=result.timed_out or fewest.timed_out)


def _at_work(shifts: Shifts) -> check.Ints:
    """1 for each interval in which some shift can be at work: it is on, and not bound to be on a break."""
    possible = np.zeros(shifts.intervals, dtype=np.int64)
    for span in shifts.spans:
        away = [t for pause in shifts.windows_of(span.size) for t in range(pause.latest, pause.earliest + pause.length)]
        possible[np.delete(span, away)] = 1
    return possible


def _uncovered(shifts: Shifts, intervals: list[int]) -> InfeasibleError:
    runs = [[t for _, t in run] for _, run in itertools.groupby(enumerate(intervals), lambda pair: pair[1] - pair[0])]
    named = [f"{shifts.label(run[0])} to {shifts.label(run[-1] + 1)}" for run in runs[:8]]
    more = f" and in {len(runs) - 8} more spans" if len(runs) > 8 else ""
    return InfeasibleError(
        f"Agents are needed but no shift is at work from {', '.join(named)}{more}. Widen the opening hours or the "
        f"breaks' windows, offer more shifts, or set the need there to 0; {_OFFER}.",
        intervals,
    )


def _blocked(shifts: Shifts, rules: Rules, need: check.Ints, effort: Effort) -> InfeasibleError:
    """Lift the caps one by one, and keep each lifted if the problem stays infeasible. Those that remain conflict."""

    def under(names: list[str]) -> Rules:
        return Rules(
            rules.max_distinct if distinct in names else None,
            tuple(bound for bound in rules.bounds if bound.name in names),
            rules.employees if "employees" in names else None,
        )

    distinct = f"max_distinct={rules.max_distinct}"
    caps = [distinct] * bool(rules.max_distinct) + ["employees"] * bool(rules.employees)
    caps += dict.fromkeys(bound.name for bound in rules.bounds)
    for name in caps:
        others = [other for other in caps if other != name]
        if others and ShiftProgram(Model(), shifts, under(others), need).model.minimize(0, effort).infeasible:
            caps = others
    named = " together with ".join(caps)
    if not need.any():
        return InfeasibleError(f"No schedule at all obeys {named}, whatever the need. Loosen one bound.", caps=caps)
    remedy = "Loosen it" if len(caps) == 1 else "Loosen one of them"
    return InfeasibleError(f"No schedule covers the need under {named}. {remedy}; {_OFFER}.", caps=caps)


def _undecided(search: Solution, effort: Effort) -> ValueError:
    limit = f"time_limit_s={effort.time_limit_s:g}" if search.timed_out else f"max_nodes={effort.max_nodes}"
    return ValueError(
        f"The search reached {limit} with no schedule, and no proof that there is none. Raise that limit, or loosen "
        f"the caps; {_OFFER}."
    )
