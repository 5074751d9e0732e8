"""How the pooled problem is solved: a relaxation for the bound, local searches for schedules, then branching."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers.pooling._options import OptionTables, lower_tent, upper_hull
from helpers.pooling._pooled_problem import AVERAGED, ROOM, PooledProblem
from helpers.pooling._pooled_program import PooledProgram
from helpers.pooling._terms import Caps
from helpers.scheduling import (
    Effort,
    InfeasibleError,
    Schedule,
    Solution,
    branch_under_cap,
    good_patterns,
    violations,
)

MAX_ANNEALED_COVER = 100
MAX_ANNEALED_SHIFTS = 12  # distinct ones
MAX_BRANCHED_INTERVALS = 100
MAX_BRANCHED_OPTIONS = 10_000
MAX_NODES = 2**31 - 1
CASES_PER_NODE = 30  # of `branch_under_cap`, which take about as long as one of the solver's branches
AMPLE_AGENTS = 1000  # in all, as a multiple of the top cover, while no schedule sets a limit
RECENTRINGS = 2  # of the tent, on the cover that its relaxation gives
RAISINGS = 10  # of the tent, while it holds no solution
RAISE_SHARE = 0.05
ANY_COVER_GAP = 0.5  # where only the existence of a cover matters


class Candidate(NamedTuple):
    """A solution of a program, and the option in each interval as the queueing model gives it."""

    program: PooledProgram
    solution: Solution
    chosen: pd.DataFrame


class PooledSearch:
    """The search for one problem's schedule. It keeps the `best` candidate so far, and the highest `bound`."""

    def __init__(self, problem: PooledProblem, caps: Caps, effort: Effort) -> None:
        problem.require_possible()
        self.problem, self.caps, self.effort = problem, caps, effort
        self.shifts, self.rules = caps.shifts, caps.rules()
        self.any_shifts = replace(self.rules, max_distinct=None)
        self.tables = OptionTables(problem)
        self.options = self._useful_options()
        beyond, self.slope = self.tables.beyond()
        self.all_options = pd.concat([self.options, beyond])
        self.least_cover = self.all_options.groupby("interval").cover.min().to_numpy()
        self.best: Candidate | None = None
        self.bound = 0.0

    def run(self, seed: int, branch: bool) -> tuple[Schedule, pd.DataFrame]:
        """The cheapest schedule found, with its bound, and its option in each interval."""
        outer = self._outer_program()
        relaxation = outer.relax()
        self.bound = relaxation.bound
        if relaxation.found:
            self._search_locally(outer, relaxation, seed)
        small = self.shifts.intervals <= MAX_BRANCHED_INTERVALS and len(self.all_options) <= MAX_BRANCHED_OPTIONS
        if self.best is None or (small and branch and not self._close_enough()):
            self._bound_by_least_cover(gap=0 if small else ANY_COVER_GAP)
        if small and relaxation.found and (self.best is None or (branch and not self._close_enough())):
            self._branch()
        if self.problem.work.email_only.any():
            self.bound = self._bound_at_any_hour()
        return self._result()

    def _useful_options(self) -> pd.DataFrame:
        """The table of options, without those that are late by themselves. Each interval keeps its last."""
        problem = self.problem
        if problem.goal.by_day:
            options = self.tables.by_cover_and_threshold()
        else:
            options = self.tables.by_cover(problem.just_the_targets)
        most_backlog = problem.deadline.most_backlog(problem.most_arising)[options.interval]
        is_last = ~options.interval.duplicated(keep="last")
        return options[(-options.net <= most_backlog + 1e-9) | is_last]

    def _outer_program(self) -> PooledProgram:
        """A program whose relaxation is quick and cuts off no valid schedule, so that its bound holds."""
        by_day = self.problem.goal.by_day
        options = self.all_options if by_day else upper_hull(self.all_options)
        program = PooledProgram(self.problem, self.any_shifts, options, slope=self.slope)
        if by_day:
            program.require_daily_targets()
        return program

    def _offer(self, program: PooledProgram, solution: Solution, floor: Floats, threshold: Ints | None = None) -> None:
        """Keep a cheaper solution, if the queueing model confirms it at the cover that it really gives."""
        if not self._is_cheaper(solution):
            return
        problem, cover = self.problem, program.cover(solution)
        intervals = np.arange(cover.size)
        if problem.goal.by_day and threshold is not None:
            chosen = problem.options(intervals, cover, threshold)
        else:
            chosen = problem.best(intervals, cover, floor)
        if not problem.faults(chosen):
            self.best = Candidate(program, solution, chosen)

    def _search_locally(self, outer: PooledProgram, relaxation: Solution, seed: int) -> None:
        cap = self.rules.max_distinct
        simple = self.shifts.days == 1 and not self.shifts.windows and self.tables.top <= MAX_ANNEALED_COVER
        if simple and (cap or self.problem.goal.by_day):
            self._anneal(outer, seed)
            if self.best and cap and cap <= MAX_ANNEALED_SHIFTS:
                return
        barred = self._barred(outer.cover(relaxation))
        if barred:
            relaxation = outer.relax(barred)
        if not relaxation.found:
            return
        floor, options = self.problem.just_the_targets, self.options
        if self.problem.goal.by_day:  # share each day's room among its intervals as the relaxation does
            floor[:, : len(AVERAGED)] = np.transpose([outer.mean(relaxation, name) for name in AVERAGED]) - 1e-9
            options = self.tables.by_cover(floor)
        self._solve_near(outer.cover(relaxation), options, floor, barred)

    def _anneal(self, outer: PooledProgram, seed: int) -> None:
        from helpers.pooling._anneal import anneal  # numba takes a while to load

        slots = min(self.caps.max_distinct or MAX_ANNEALED_SHIFTS, MAX_ANNEALED_SHIFTS)
        found = anneal(self.tables, self.options, replace(self.caps, max_distinct=slots), seed)
        if found is not None:
            agents, threshold = found
            self._offer(outer, outer.complete(agents), self.problem.just_the_targets, threshold)

    def _barred(self, cover: Ints) -> list[int]:
        """The shifts to do without, under a cap: all but the patterns that would best give this cover."""
        if self.rules.max_distinct is None:
            return []
        patterns = good_patterns(self.shifts, self.rules, cover, self.effort)
        return np.flatnonzero(~self.shifts.table.pattern.isin(patterns)).tolist()

    def _solve_near(self, anchor: Ints, options: pd.DataFrame, floor: Floats, barred: list[int]) -> None:
        """Solve with cautious options around a cover, which moves a few times to where the relaxation leads."""
        moves = 0
        for _ in range(RECENTRINGS + RAISINGS + 1):
            program = PooledProgram(self.problem, self.any_shifts, lower_tent(options, anchor, self.problem.clears))
            relaxation = program.relax(barred)
            if not relaxation.found:
                anchor = anchor + 1 + (RAISE_SHARE * anchor).astype(np.int64)
            elif moves < RECENTRINGS:
                anchor, moves = program.cover(relaxation), moves + 1
            else:
                self._offer(program, program.solve(self.effort, barred), floor)
                return

    def _bound_by_least_cover(self, gap: float) -> None:
        """No schedule is cheaper than one that covers each interval's lowest option. If none does, this says why."""
        try:
            covering = self.caps.cheapest(self.least_cover, gap=gap, time_limit_s=max(self.effort.seconds_left, 1))
        except InfeasibleError as error:  # its own advice is about arguments of `schedule`
            if error.caps:
                why = f"under {' together with '.join(error.caps)}. Allow more, or offer other shifts"
            else:
                why = f"at {self.shifts.label(error.intervals[0])}, when all are on a break. Widen the breaks' windows"
            raise InfeasibleError(f"No schedule has enough agents {why}.", error.intervals, error.caps) from None
        self.bound = max(self.bound, covering.bound_cost)

    def _branch(self) -> None:
        """Search the full program, from the best schedule so far."""
        problem, best = self.problem, self.best
        most_agents = AMPLE_AGENTS * self.tables.top
        if best:
            most_agents = int(best.solution.objective / self.shifts.table.cost.min()) + 1
        plain = not problem.goal.by_day and not problem.work.email_only.any()
        least = self.least_cover if plain and self.rules.max_distinct and self.least_cover.any() else None
        program = PooledProgram(
            problem, self.rules, self.all_options, slope=self.slope, most_agents=most_agents, least=least
        )
        if problem.goal.by_day:
            program.require_daily_targets()
        if best and least is not None and program.shifts.y:
            effort = replace(self.effort, max_nodes=min(CASES_PER_NODE * (self.effort.max_nodes or 1), MAX_NODES))
            solution = branch_under_cap(program.shifts, best.solution, effort)
        else:
            solution = program.branch(self.effort, best.solution.counts(best.program.shifts.x) if best else None)
        self.bound = max(self.bound, solution.bound)
        if self._is_cheaper(solution):
            threshold = np.rint(program.mean(solution, "threshold")).astype(np.int64)
            self._offer(program, solution, problem.just_the_targets, threshold)

    def _is_cheaper(self, solution: Solution) -> bool:
        return solution.objective < (self.best.solution.objective - 1e-6 if self.best else math.inf)

    def _bound_at_any_hour(self) -> float:
        """The options are cautious where only e-mail may be done, so their bound does not hold. This one does."""
        work = self.problem.work
        any_hour = replace(work, callback_hours=None, may_call=np.ones_like(work.may_call))
        return PooledSearch(replace(self.problem, work=any_hour), self.caps, self.effort)._outer_program().relax().bound

    def _close_enough(self) -> bool:
        return self.best is not None and self._schedule(self.best).gap <= self.effort.gap

    def _schedule(self, found: Candidate) -> Schedule:
        meeting = self.options[self.options[ROOM].min(axis=1) >= 0]
        least = meeting.groupby("interval").cover.min().reindex(found.chosen.interval)
        need = np.fmin(least.to_numpy(), found.chosen.cover.to_numpy()).astype(np.int64)
        return found.program.shifts.read(replace(found.solution, bound=self.bound, timed_out=self.effort.expired), need)

    def _result(self) -> tuple[Schedule, pd.DataFrame]:
        if self.best is None:
            meets = "meets" if self.bound == math.inf else "was found that meets"
            work = "does the e-mail and any callbacks" if self.problem.work.has_emails else "makes the callbacks"
            raise InfeasibleError(
                f"No schedule {meets} the targets and {work} in time. Raise max_agents or max_distinct, allow a "
                "longer delay, or offer more shifts."
            )
        result = self._schedule(self.best)
        if faults := violations(result, self.rules):
            raise RuntimeError(f"The solver's schedule fails its check: {'; '.join(faults[:5])}.")
        return result, self.best.chosen
