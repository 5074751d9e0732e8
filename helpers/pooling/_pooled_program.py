"""The pooled integer program, and the sets of options that make it a relaxation or a restriction of the problem."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from helpers._checks import MAX_AGENTS, Floats, Ints
from helpers.pooling._pooled_problem import AVERAGED, PooledProblem, day_weights
from helpers.scheduling import Effort, Linear, Model, Rules, ShiftProgram, Solution, total


class PooledProgram:
    """Shifts x_k, a weight z_o on each option, and the backlog B_t after each interval.

        Σ z_o = 1 and Σ z_o cover_o + e_t = Σ a_tk x_k    over the options of each interval t
        B_t ≥ B_(t−1) − Σ z_o net_o − slope · e_t         callbacks are made after they arise
        B_t ≤ the callbacks of the last D intervals       and so, oldest first, within D intervals

    e_t is cover beyond the interval's last option. With `most`, a limit on the agents in all, the weights are 0 or 1.
    With `by_day`, each day's room, weighted by calls, must be at least 0.
    """

    def __init__(
        self,
        problem: PooledProblem,
        rules: Rules,
        options: pd.DataFrame,
        *,
        slope: float = 0.0,
        most: int | None = None,
        by_day: bool = False,
    ) -> None:
        self.model = model = Model()
        shifts = problem.shifts
        self.options = options = options.sort_values(["interval", "cover"], kind="stable").reset_index(drop=True)
        self._rows = list(options.groupby("interval").indices.values())
        limit = np.full(shifts.intervals, most or MAX_AGENTS)
        self.shifts = ShiftProgram(model, shifts, rules, 0 * limit, limit, strong=False)  # the options set the need
        self.z = [model.binary() if most else model.real(0, 1) for _ in range(len(options))]
        backlog, arisen = [model.real() for _ in limit], [0.0, *(model.real() for _ in limit)]
        back, wraps = (part.tolist() for part in problem.window)
        cover, net, callbacks = map(self._sums, ("cover", "net", "callbacks"))
        for t, rows in enumerate(self._rows):
            extra = model.real()
            model.require(total(self.z[row] for row in rows) == 1)
            model.require(cover[t] + extra == self.shifts.cover[t])
            if most:
                model.require(extra <= most * self.z[rows[-1]])
            model.require(arisen[t + 1] == arisen[t] + callbacks[t])
            model.require(backlog[t] >= backlog[t - 1] - net[t] - slope * extra)
            model.require(backlog[t] <= arisen[t + 1] - arisen[back[t]] + wraps[t] * arisen[-1])
        for column in AVERAGED if by_day else ():
            rooms = iter(self._sums(column))
            for weights in day_weights(problem.calls_per_hour, shifts).tolist():
                model.require(total(weight * next(rooms) for weight in weights) >= 0)

    def _sums(self, column: str) -> list[Linear]:
        values = self.options[column].astype(float).tolist()
        return [total(values[row] * self.z[row] for row in rows) for rows in self._rows]

    def solve(self, effort: Effort | None = None, *, barred: Sequence[int] = (), **options: Any) -> Solution:
        """The cheapest solution without the `barred` shifts. With no `effort`, that of the linear relaxation."""
        fixed = [(self.shifts.x[k], 0) for k in barred]
        return self.model.minimize(self.shifts.cost, effort, fixed=fixed, relaxed=effort is None, **options)

    def cover(self, solution: Solution) -> Ints:
        """The cover in each interval, rounded."""
        return solution.counts(self.shifts.cover)

    def mean(self, solution: Solution, column: str) -> Floats:
        """Σ z_o × column in each interval."""
        return np.array([solution.value(part) for part in self._sums(column)])


def upper_hull(options: pd.DataFrame) -> pd.DataFrame:
    """The options whose mixtures match or beat every option's `net`, each with the interval's most callbacks."""
    options = options.sort_values(["interval", "cover"], kind="stable")
    x, y, kept = options.cover.tolist(), options.net.tolist(), []
    for rows in options.groupby("interval").indices.values():
        hull: list[int] = []
        for c in rows.tolist():
            while len(hull) > 1:
                a, b = hull[-2:]
                if (y[b] - y[a]) * (x[c] - x[a]) > (y[c] - y[a]) * (x[b] - x[a]):
                    break
                hull.pop()
            hull.append(c)
        kept += hull
    return options.assign(callbacks=options.groupby("interval").callbacks.transform("max")).iloc[kept]


def lower_tent(options: pd.DataFrame, anchor: Ints) -> pd.DataFrame:
    """Up to three options an interval, whose mixtures promise no more than any cover near `anchor` can give.

    They are exact at the anchor. Each side falls away, or rises, along the worst chord on that side.
    """
    cover, net, callbacks = (options[column].to_numpy() for column in ("cover", "net", "callbacks"))
    tent = []
    for t, rows in options.groupby("interval").indices.items():
        middle = rows[np.abs(cover[rows] - anchor[t]).argmin()]
        reach = 2 + math.isqrt(cover[middle])
        below, above = rows[rows < middle][-reach:], rows[rows > middle][: reach + 2]
        chords = [(net[side] - net[middle]) / (cover[side] - cover[middle]) for side in (below, above)]
        up = chords[1].min() if above.size else 0.0
        down = chords[0].max(initial=up)
        ends = itertools.chain(
            ((row, down) for row in below[:1]), [(middle, 0)], ((row, up) for row in above[:reach][-1:])
        )
        fewest = callbacks[np.concatenate([below, [middle], above])].min()
        tent += [(t, cover[row], net[middle] + rate * (cover[row] - cover[middle]), fewest) for row, rate in ends]
    return pd.DataFrame(tent, columns=["interval", "cover", "net", "callbacks"])
