"""The cheapest shifts that cover a need."""

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._result import Schedule, checked_need
from helpers.scheduling._rules import Group, make_rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Effort, Model, total


class InfeasibleError(ValueError):
    """No schedule covers the need."""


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
    """The cheapest shifts that cover the need."""
    need = checked_need(required, shifts)
    rules = make_rules(shifts, max_distinct=max_distinct, max_agents=max_agents, groups=groups, employees=employees)
    model = Model()
    program = ShiftProgram(model, shifts, rules, need * (not partial), need)
    effort = Effort(gap, max_nodes or 500, time_limit_s)
    if partial:
        short = [model.real() for _ in need]
        for t, s in enumerate(short):
            model.require(program.cover[t] + s >= int(need[t]))
        model.require(total(short) <= round(model.minimize(total(short), effort).objective))
    best = model.minimize(program.cost, effort)
    if not best.found:
        raise InfeasibleError("No schedule covers the need. Pass partial=True.")
    return program.read(best, need, partial=partial)
