"""How the pooled problem is solved: a relaxation for the bound, local searches for schedules, then branching."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers.pooling._pooled_problem import AVERAGED, ROOM, PooledProblem
from helpers.pooling._pooled_program import PooledProgram, lower_tent, upper_hull
from helpers.scheduling import (
    Effort,
    InfeasibleError,
    Schedule,
    Solution,
    good_patterns,
    make_rules,
    schedule,
    violations,
)

MAX_ANNEALED_COVER = 100
MAX_BRANCHED_INTERVALS = 100
MAX_BRANCHED_OPTIONS = 10_000
SLOTS = 12  # distinct shifts in the annealing, where there is no cap
RECENTRINGS = 3


class Candidate(NamedTuple):
    """A solution of a program, and the option in each interval as the queueing model gives it."""

    program: PooledProgram
    solution: Solution
    chosen: pd.DataFrame


class Search:
    """The search for one problem's schedule."""

    def __init__(
        self, problem: PooledProblem, max_distinct: int | None, max_agents: int | None, effort: Effort
    ) -> None:
        self.problem, self.max_agents, self.effort = problem, max_agents, effort
        self.rules = make_rules(problem.shifts, max_distinct=max_distinct, max_agents=max_agents)
        self.uncapped = replace(self.rules, max_distinct=None)
        self.targets = np.zeros((problem.shifts.intervals, len(ROOM)))  # the floor that asks for just the targets
        for t in np.flatnonzero((problem.calls_per_hour > 0) & ~problem.shifts.open)[:1]:
            raise InfeasibleError(
                f"Calls arrive at {problem.shifts.label(t)}, when the center is closed. Give a rate of 0 there, or "
                "longer opening_hours."
            )
        options = problem.by_cover_and_threshold() if problem.by_day else problem.by_cover(self.targets)
        self.beyond, self.slope = problem.beyond()
        most_backlog = problem.most_backlog(self.beyond.callbacks.to_numpy())
        self.options = options[-options.net <= most_backlog[options.interval] + 1e-9]  # the rest are late by themselves

    def run(self, seed: int, branch: bool) -> tuple[Schedule, pd.DataFrame]:
        """The cheapest schedule found, with its bound, and its option in each interval."""
        problem, options = self.problem, pd.concat([self.options, self.beyond])
        hull = options if problem.by_day else upper_hull(options)
        outer = PooledProgram(problem, self.uncapped, hull, slope=self.slope, by_day=problem.by_day)
        relaxation = outer.solve()
        best, bound = None, relaxation.bound
        if relaxation.found:
            best = min(self._local(outer, relaxation, seed), key=lambda found: found.solution.objective, default=None)

        def unsettled() -> bool:
            return best is None or (branch and self._read(best, bound).gap > self.effort.gap)

        small = problem.shifts.intervals <= MAX_BRANCHED_INTERVALS and len(options) <= MAX_BRANCHED_OPTIONS
        if unsettled() and (small or best is None):  # if even the least cover is too much, `schedule` says why
            least = options.groupby("interval").cover.min()
            caps: dict[str, Any] = {"max_distinct": self.rules.max_distinct, "max_agents": self.max_agents}
            limit_s = max(self.effort.seconds_left, 1)
            covering = schedule(least, problem.shifts, gap=0 if small else 0.5, time_limit_s=limit_s, **caps)
            bound = max(bound, covering.bound_cost)
        if unsettled() and small and relaxation.found:
            best, tighter = self._branch(options, best)
            bound = max(bound, tighter)
        if best is None:
            raise InfeasibleError(
                f"No schedule {'meets' if bound == math.inf else 'was found that meets'} the targets and makes the "
                "callbacks in time. Raise max_agents, max_distinct or max_delay_h, or offer more shifts."
            )
        result = self._read(best, bound)
        if faults := violations(result, self.rules):
            raise RuntimeError(f"The solver's schedule fails its check: {'; '.join(faults[:5])}.")
        return result, best.chosen

    def _read(self, best: Candidate, bound: float) -> Schedule:
        least = self.options[self.options[ROOM].min(axis=1) >= 0].groupby("interval").cover.min()
        need = np.fmin(least.reindex(best.chosen.interval), best.chosen.cover.to_numpy()).to_numpy(np.int64)
        return best.program.shifts.read(replace(best.solution, bound=bound, timed_out=self.effort.expired), need)

    def _checked(
        self, program: PooledProgram, solution: Solution, floor: Floats, threshold: Ints | None = None
    ) -> list[Candidate]:
        """The solution, if the queueing model confirms it at the cover that it really gives."""
        if not solution.found:
            return []
        problem, cover = self.problem, program.cover(solution)
        intervals = np.arange(cover.size)
        if problem.by_day and threshold is not None:
            chosen = problem.options(intervals, cover, threshold)
        else:
            chosen = problem.best(intervals, cover, floor)
        return [] if problem.faults(chosen) else [Candidate(program, solution, chosen)]

    def _local(self, outer: PooledProgram, relaxation: Solution, seed: int) -> Iterator[Candidate]:
        problem, shifts, cap = self.problem, self.problem.shifts, self.rules.max_distinct
        simple = shifts.days == 1 and not shifts.windows and problem.top <= MAX_ANNEALED_COVER
        if simple and (cap or problem.by_day):
            from helpers.pooling._anneal import anneal  # numba takes a while to load

            most = math.inf if self.max_agents is None else self.max_agents
            if found := anneal(problem, self.options, min(cap or SLOTS, SLOTS), most, seed):
                fixed = zip(outer.shifts.x, found[0].tolist(), strict=True)
                solution = outer.model.minimize(outer.shifts.cost, fixed=fixed, relaxed=True)
                annealed = self._checked(outer, solution, self.targets, found[1])
                yield from annealed
                if annealed and cap and cap <= SLOTS:
                    return
        barred = self._barred(outer.cover(relaxation))
        if barred:
            relaxation = outer.solve(barred=barred)
        if relaxation.found:
            floor, options = self.targets.copy(), self.options
            if problem.by_day:  # share each day's room among its intervals as the relaxation does
                floor[:, : len(AVERAGED)] = np.transpose([outer.mean(relaxation, name) for name in AVERAGED]) - 1e-9
                options = problem.by_cover(floor)
            yield from self._near(outer.cover(relaxation), options, floor, barred)

    def _barred(self, cover: Ints) -> list[int]:
        """The shifts to do without, under a cap: all but the patterns that would best give this cover."""
        shifts = self.problem.shifts
        if self.rules.max_distinct is None:
            return []
        patterns = good_patterns(shifts, self.rules, cover, self.effort)
        return np.flatnonzero(~shifts.table.pattern.isin(patterns)).tolist()

    def _near(self, anchor: Ints, options: pd.DataFrame, floor: Floats, barred: list[int]) -> list[Candidate]:
        """Solve with cautious options around a cover, which moves a few times to where the relaxation leads."""
        moves = 0
        for _ in range(RECENTRINGS + 10):
            program = PooledProgram(self.problem, self.uncapped, lower_tent(options, anchor))
            relaxation = program.solve(barred=barred)
            if not relaxation.found:
                anchor = anchor + 1 + anchor // 20
            elif (moves := moves + 1) < RECENTRINGS:
                anchor = program.cover(relaxation)
            else:
                return self._checked(program, program.solve(self.effort, barred=barred), floor)
        return []

    def _branch(self, options: pd.DataFrame, best: Candidate | None) -> tuple[Candidate | None, float]:
        """The better of `best` and what the full program finds, and the full program's bound."""
        problem, costs = self.problem, self.problem.shifts.table.cost
        most = int(best.solution.objective / costs.min()) + 1 if best and costs.min() > 0 else self.max_agents
        program = PooledProgram(
            problem, self.rules, options, slope=self.slope, most=most or 1000 * problem.top, by_day=problem.by_day
        )
        start = zip(program.shifts.x, best.solution.counts(best.program.shifts.x), strict=True) if best else ()
        solution = program.solve(self.effort, start=start)
        if solution.found and (best is None or solution.objective < best.solution.objective - 1e-6):
            threshold = np.rint(program.mean(solution, "threshold")).astype(np.int64)
            best = next(iter(self._checked(program, solution, self.targets, threshold)), best)
        return best, solution.bound
