"""The pooled integer program."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from helpers._checks import MAX_AGENTS, Floats, Ints
from helpers.pooling._pooled_problem import AVERAGED, PooledProblem
from helpers.scheduling import Effort, Linear, Model, Rules, ShiftProgram, Solution, round_and_mend, total


class PooledProgram:
    """Shifts x_k, a weight z_o on each option, and the backlog B_t after each interval.

        Σ z_o = 1 and Σ z_o cover_o + e_t = Σ a_tk x_k    over the options of each interval t
        B_t ≥ B_(t−1) − Σ z_o net_o − slope_t · e_t       work is done after it arises
        B_t ≤ the work of the last D intervals            and so, oldest first, within D intervals

    e_t is cover beyond the interval's last option. With `most_agents`, a limit on the agents in all, the weights are
    0 or 1. Without it, options may be mixed. The options set the need, but branching under a cap on distinct
    shifts is far stronger if it is also told the `least` cover.
    """

    def __init__(
        self,
        problem: PooledProblem,
        rules: Rules,
        options: pd.DataFrame,
        *,
        slope: Floats | None = None,
        most_agents: int | None = None,
        least: Ints | None = None,
    ) -> None:
        self.problem, self.model = problem, Model()
        self.options = options.sort_values(["interval", "cover"], kind="stable").reset_index(drop=True)
        self._rows = [rows.tolist() for rows in self.options.groupby("interval").indices.values()]
        size = problem.work.shifts.intervals
        need = np.zeros(size, np.int64) if least is None else least
        most_cover = np.full(size, most_agents or MAX_AGENTS)
        self.shifts = ShiftProgram(self.model, problem.work.shifts, rules, need, most_cover, strong=least is not None)
        self.z = [self.model.binary() if most_agents else self.model.real(0, 1) for _ in range(len(options))]
        extra = self._add_cover(most_agents)
        self._add_backlog(extra, np.zeros(size) if slope is None else slope)

    def _add_cover(self, most_agents: int | None) -> list[Linear]:
        """Tie each interval's options to the shifts, and return e_t."""
        model = self.model
        extras = [model.real() for _ in self._rows]
        for rows, chosen, extra, given in zip(self._rows, self._sums("cover"), extras, self.shifts.cover, strict=True):
            model.require(total(self.z[row] for row in rows) == 1)
            model.require(chosen + extra == given)
            if most_agents:
                model.require(extra <= most_agents * self.z[rows[-1]])
        return extras

    def _add_backlog(self, extra: list[Linear], slope: Floats) -> None:
        model = self.model
        backlog = [model.real() for _ in self._rows]
        arisen = [0.0] + [model.real() for _ in self._rows]
        back, wraps = self.problem.deadline.window
        for t, (net, arising) in enumerate(zip(self._sums("net"), self._sums("arising"), strict=True)):
            model.require(arisen[t + 1] == arisen[t] + arising)
            model.require(backlog[t] >= backlog[t - 1] - net - float(slope[t]) * extra[t])
            model.require(backlog[t] <= arisen[t + 1] - arisen[back[t]] + int(wraps[t]) * arisen[-1])

    def require_daily_targets(self) -> None:
        """Each day's room, weighted by calls, must be at least 0."""
        for column in AVERAGED:
            rooms = iter(self._sums(column))
            for weights in self.problem.work.day_weights.tolist():
                self.model.require(total(weight * next(rooms) for weight in weights) >= 0)

    def _sums(self, column: str) -> list[Linear]:
        """Σ z_o × column in each interval."""
        values = self.options[column].astype(float).tolist()
        return [total(values[row] * self.z[row] for row in rows) for rows in self._rows]

    def relax(self, barred: Sequence[int] = ()) -> Solution:
        """The optimum of the linear relaxation, without the `barred` shifts."""
        return self.model.minimize(self.shifts.cost, fixed=self._without(barred), relaxed=True)

    def solve(self, effort: Effort, barred: Sequence[int] = ()) -> Solution:
        """A cheap whole solution without the `barred` shifts. With breaks, rounding is far quicker than branching."""
        cost, fixed = self.shifts.cost, self._without(barred)
        if self.problem.work.shifts.windows:
            rounded = round_and_mend(self.shifts, cost, effort, fixed=fixed)
            if rounded.found:
                return rounded
        return self.model.minimize(cost, effort, fixed=fixed)

    def branch(self, effort: Effort, start: Ints | None) -> Solution:
        """The cheapest solution that branching finds, from these agents on each shift if they are given."""
        return self.model.minimize(self.shifts.cost, effort, start=() if start is None else self._with(start))

    def complete(self, agents: Ints) -> Solution:
        """The solution with these agents on each shift, if there is one. The shifts must have no breaks."""
        return self.model.minimize(self.shifts.cost, fixed=self._with(agents), relaxed=True)

    def _with(self, agents: Ints) -> list[tuple[Linear, float]]:
        return list(zip(self.shifts.x, agents.tolist(), strict=True))

    def _without(self, barred: Sequence[int]) -> list[tuple[Linear, float]]:
        return [(self.shifts.x[k], 0) for k in barred]

    def cover(self, solution: Solution) -> Ints:
        """The cover in each interval, rounded."""
        return solution.counts(self.shifts.cover)

    def mean(self, solution: Solution, column: str) -> Floats:
        """The value of Σ z_o × column in each interval."""
        return np.array([solution.value(part) for part in self._sums(column)])
