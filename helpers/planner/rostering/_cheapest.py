"""The best roster before comfort: draft it, anneal it in ever longer runs, bound it, and hire no more than it needs."""

import math
from dataclasses import replace

import numpy as np

from helpers.planner.reading import MAX_EMPLOYEES
from helpers.planner.rostering._annealing import Score, cheapen, scored, tallies, thin_shortage
from helpers.planner.rostering._bound import Bounds, Prover
from helpers.planner.rostering._drafting import Attempt, hand_out, keep_posted
from helpers.planner.rostering._roster_problem import make_problem, plain_rate
from helpers.planner.rostering._team import Team
from helpers.scheduling import Schedule

GAP = 0.005  # a cost that is this close to its bound is low enough

# Lengths of runs in rounds, at an effort of 1.
_FIRST_RUN, _SECOND_RUN, _LONG_RUN = 150, 600, 3500
_LONG_GAP = 0.01  # the long run is only for a roster that is this much dearer than the schedule and than its bound
_SHIFTS_EACH = 5


class CheapestSearch:
    """The search for one need and one team. Costs are in plain hours.

    Attributes:
        bounds: What the programs have proven. `ideal_bound` holds besides, for any roster that is not short.
        least_people: For an open-ended team, a bound on the people who can work the cheapest roster's hours.
    """

    def __init__(self, ideal: Schedule, team: Team, rng: np.random.Generator) -> None:
        self._ideal, self._need, self._rng, self._effort = ideal, ideal.required, rng, team.settings.effort
        self._team = self._with_reachable_hours(team) if team.open_ended else team
        self.prover = Prover(self._team, self._need)
        self.bounds = Bounds()
        self.least_people: int | None = None

        shifts, rate = team.shifts, plain_rate(team.shifts)
        runs_over = (shifts.table["first"] + shifts.table.length > shifts.intervals).any()
        same_need = team.carried is None or not (runs_over or team.carried.any())
        self.ideal_bound = ideal.bound_cost / rate if same_need else 0.0
        self._ideal_cost = ideal.cost / rate
        self._ideal_shortage = thin_shortage(self._need - ideal.coverage, self._need)

    def _goal(self, gap: float = GAP) -> Score:
        """The score at which to stop."""
        cost = max(self._ideal_cost * (1 + gap - GAP), max(self.ideal_bound, self.bounds.cost) / (1 - gap))
        return Score(0, self._ideal_shortage, 0, cost + 1e-6)

    def run(self) -> Attempt:
        """The best draft that the search finds."""
        draft = self._annealed(self._first_draft(), _FIRST_RUN)
        if self._team.open_ended:
            draft = self._with_enough_people(draft)
        if self._team.settings.max_distinct is not None and draft.score[:2] > self._goal()[:2]:
            draft = self._with_other_patterns(draft)

        first = draft.score
        if draft.score > self._goal() or draft.score.shortage:
            draft, self.bounds = self.prover.settle(self._annealed(draft, _SECOND_RUN), self._rng)
        still_improving = draft.score[:4] < first[:4]
        if still_improving and not self._is_settled(draft, _LONG_GAP):
            draft = self._annealed(draft, _LONG_RUN)
        return self._with_fewest_people(draft) if self._team.open_ended else draft

    def _is_settled(self, draft: Attempt, gap: float) -> bool:
        near_bound = self.bounds.earlier_aims_proven and draft.score.cost * (1 - gap) <= self.bounds.cost
        return near_bound or draft.score <= self._goal(gap)

    def _annealed(self, draft: Attempt, rounds: float, goal: Score | None = None) -> Attempt:
        hot = draft.score.shortage > self._ideal_shortage and not (self._team.open_ended or draft.problem.replans)
        goal = goal or self._goal()
        return draft._replace(
            weeks=cheapen(draft.problem, draft.weeks, goal, rounds * self._effort, self._rng, hot=hot)
        )

    def _first_draft(self) -> Attempt:
        ideal, team = self._ideal, self._team
        if team.posted is not None:
            return keep_posted(ideal.table, team, self._need)
        if not team.open_ended:
            return hand_out(ideal.table, team, self._need, self._rng)

        # Hire until the schedule is handed out, or more people no longer help.
        model, agents = team.people.iloc[-1], ideal.table.agents
        by_hours = ideal.paid_hours / max(model.max_hours, 1)
        by_shifts = agents.sum() / (_SHIFTS_EACH if model.two_days_off else 7)
        draft = self._handed_to(max([by_hours, by_shifts, *agents.groupby(ideal.table.day).sum()]))
        while draft.score > self._goal() and (left := agents.sum() - len(draft.table)) > 0:
            larger = self._handed_to(len(draft.team.people) + left / _SHIFTS_EACH)
            if len(larger.table) <= len(draft.table):
                break
            draft = larger
        return draft

    def _handed_to(self, count: float, draft: Attempt | None = None) -> Attempt:
        """The shifts of the draft, or else of the ideal schedule, handed out to so many people."""
        count = min(max(math.ceil(count), self._fewest_possible), MAX_EMPLOYEES)
        return hand_out((draft or self._ideal).table, self._team.of_size(count), self._need, self._rng)

    @property
    def _fewest_possible(self) -> int:
        """Whoever has something fixed is in the team."""
        return max(1, len({duty.employee for duty in self._team.fixed}))

    def _with_enough_people(self, draft: Attempt) -> Attempt:
        """While the draft is too short or too dear, try it with more people."""
        while draft.score > self._goal():
            larger = self._annealed(self._handed_to(1.5 * len(draft.team.people), draft), _FIRST_RUN)
            if larger.score[:4] >= draft.score[:4]:
                break
            room_to_spare = larger.score.shortage >= draft.score.shortage
            draft = larger
            if room_to_spare:
                break
        return draft

    def _with_other_patterns(self, draft: Attempt) -> Attempt:
        table = self.prover.suited_schedule(draft)
        if table is None:
            return draft
        other = self._annealed(hand_out(table, draft.team, self._need, self._rng), _FIRST_RUN)
        return min(draft, other, key=lambda one: one.score)

    def _with_fewest_people(self, draft: Attempt) -> Attempt:
        """Bisect for the fewest people who do as well as the draft, at a cost that is as low or low enough."""
        low_enough = max(draft.score.cost, max(self.ideal_bound, self.bounds.cost) / (1 - GAP)) + 1e-6
        goal = Score(draft.score.missing_hours, draft.score.shortage, 0, low_enough)
        self.least_people = self.prover.least_people(draft, low_enough) if draft.head_count else 0
        too_few = max(self.least_people, self._fewest_possible) - 1
        while draft.head_count - too_few > 1:
            count = (too_few + draft.head_count) // 2
            smaller = self._annealed(self._handed_to(count, draft), _SECOND_RUN, goal)
            if smaller.score <= goal and smaller.score.cost <= low_enough:
                draft = smaller
            else:
                too_few = count
        if draft.head_count > self.least_people and draft.score.cost < low_enough - 1e-3:
            self.least_people = self.prover.least_people(draft, draft.score.cost)
        return draft

    def _with_reachable_hours(self, team: Team) -> Team:
        """If a newcomer's minimum hours are out of reach, ask for the most that are not, so that somebody is hired."""
        if not team.people.min_hours.any():
            return team
        alone = replace(team, people=team.people[-1:], open_ended=False, fixed=())
        alone = replace(alone, settings=replace(team.settings, max_short_shift_share=1.0))
        p = make_problem(alone, np.zeros_like(self._need), np.ones(len(team.shifts), bool))
        week = cheapen(p, scored(p, p.fixed), Score(0, math.inf, 0, 0), _FIRST_RUN, self._rng, hot=False)
        missing_hours = float(tallies(p, week.duties).missing_hours[0])
        return replace(team, people=team.people.assign(min_hours=team.people.min_hours - missing_hours))
