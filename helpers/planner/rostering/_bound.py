"""What no roster can beat, aim by aim. For a small team the same programs find the best roster."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers.planner.rostering._annealing import scored, tallies
from helpers.planner.rostering._drafting import Attempt, hand_out
from helpers.planner.rostering._staff_program import StaffGroups, StaffProgram
from helpers.planner.rostering._team import Team
from helpers.scheduling import Effort, Linear, Solution, rounded_up, total

# Sizes are numbers of variables for shifts, at an effort of 1.
_RELAXED_SIZE = 25_000
_EXACT_SIZE = 1500
_EXACT_HEADS_SIZE = 100
_NODES = 1000
_LESS = 1e-4  # the least that counts as an improvement


class Bounds(NamedTuple):
    """`cost` is in plain hours, and holds for the rosters that are no worse than the draft in the aims before it."""

    cost: float = 0.0
    earlier_aims_proven: bool = False


def _program(groups: StaffGroups, draft: Attempt) -> StaffProgram:
    scored(draft.problem, draft.weeks.duties)
    deepest = int(draft.problem.rows["short"].max(initial=0))
    excess = float(tallies(draft.problem, draft.weeks.duties).excess.sum())
    return StaffProgram(groups, deepest + 1 if deepest > 0 else 0, max(excess, 0))


def _relaxed(program: StaffProgram, objective: Linear) -> float:
    """The least value with fractions allowed. Only rounding errors could make that impossible, and prove nothing."""
    bound = program.model.minimize(objective, relaxed=True, options={"solver": "ipm"}).bound
    return max(bound, 0.0) if bound < math.inf else 0.0


def _table(program: StaffProgram, solution: Solution) -> pd.DataFrame:
    nothing = np.zeros(program.schedule.shifts.intervals, np.int64)
    return program.schedule.read(solution, nothing, partial=True).table


@dataclass(frozen=True, eq=False)
class Prover:
    """Bounds for one team and one need."""

    team: Team
    need: Ints

    def _groups(self) -> StaffGroups:
        return StaffGroups(self.team, self.need, _RELAXED_SIZE * self.team.settings.effort)

    def settle(self, draft: Attempt, rng: np.random.Generator) -> tuple[Attempt, Bounds]:
        """The draft or a better one, and its bounds."""
        groups, effort = self._groups(), self.team.settings.effort
        exact = groups.size <= _EXACT_SIZE * effort
        if not exact and (draft.score.shortage or draft.score.changes):
            return draft, Bounds()  # fractions would prove neither
        program = _program(groups, draft)
        program.model.require(program.missing_hours <= draft.score.missing_hours + _LESS / 10)
        bound, proven = 0.0, True
        for aim in ("shortage", "changes", "cost"):
            objective, bound = getattr(program, aim), 0.0
            if getattr(draft.score, aim) and exact:
                draft, bound = self._improve(program, aim, draft, rng)
            elif getattr(draft.score, aim):
                bound = _relaxed(program, objective)
            reached = getattr(draft.score, aim)
            if aim != "cost" and bound < reached - _LESS:
                proven = False
                break
            program.model.require(objective <= reached + _LESS / 10)
        if not proven:
            return draft, Bounds()
        return draft, Bounds(rounded_up(bound, groups.problem.shifts["cost"]), earlier_aims_proven=True)

    def _improve(
        self, program: StaffProgram, aim: str, draft: Attempt, rng: np.random.Generator
    ) -> tuple[Attempt, float]:
        """Branch for a lower value of one aim. Returns the better draft, and a bound."""
        reached = getattr(draft.score, aim)
        search = Effort(max_nodes=max(1, round(_NODES * self.team.settings.effort)))
        counts = np.bincount(draft.table["shift"], minlength=len(self.team.shifts)).tolist()
        best = program.model.minimize(getattr(program, aim), search, start=zip(program.schedule.x, counts, strict=True))
        if best.objective < reached - _LESS:
            team = draft.team
            if team.open_ended:
                team = self.team.of_size(max(len(team.people), round(best.value(program.heads))))
            other = hand_out(_table(program, best), team, self.need, rng)
            draft = min(draft, other, key=lambda one: one.score)
        return draft, 0.0 if best.infeasible else max(best.bound, 0.0)

    def least_short(self, draft: Attempt) -> int:
        """A number of agent-intervals by which every lawful roster is short in the week itself, at least."""
        program = _program(self._groups(), draft)
        in_the_week = total(short for t, short in program.short.items() if t < self.need.size)
        return math.ceil(_relaxed(program, in_the_week) - _LESS)

    def least_people(self, draft: Attempt, most_cost: float) -> int:
        """No fewer people can cover the need as well as the draft does, for at most `most_cost`."""
        groups = self._groups()
        program = _program(groups, draft)
        program.model.require(program.missing_hours <= draft.score.missing_hours + _LESS)
        program.model.require(program.shortage <= draft.score.shortage + _LESS)
        program.model.require(program.cost <= most_cost + _LESS)
        if groups.size > _EXACT_HEADS_SIZE * self.team.settings.effort:
            return math.ceil(_relaxed(program, program.heads) - _LESS)
        best = program.model.minimize(program.heads, Effort(max_nodes=_NODES))
        return 0 if best.infeasible else math.ceil(max(best.bound, 0) - _LESS)

    def suited_schedule(self, draft: Attempt) -> pd.DataFrame | None:
        """Under a cap on the patterns, the table of a schedule whose patterns suit the staff as a whole."""
        program = _program(StaffGroups(self.team, self.need, most_size=0), draft)
        dearest = float(draft.problem.shifts["cost"].max())
        objective = program.missing_hours + program.shortage + program.cost / (4 * dearest)
        best = program.model.minimize(objective, Effort(gap=0.01, max_nodes=20))
        return _table(program, best) if best.found else None
