"""The shifts' side of the integer programs: the variables x_k and y_k, the cover they give, and the rules on them."""

import itertools
import math
from collections import Counter, deque
from dataclasses import replace

import numpy as np

from helpers import _checks as check
from helpers._clock import clock
from helpers.scheduling._breaks import Window
from helpers.scheduling._result import Schedule, make_table, violations
from helpers.scheduling._rules import Bound, Rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Linear, Model, Solution, total
from helpers.scheduling._staircase import add_staircase, running_sums


class ShiftProgram:
    """Adds shifts, their breaks and `rules` to a model, and reads the schedule back from a solution.

    Args:
        least: Cover that each interval must have.
        most: Cover beyond which more is of no use in each interval (by default `least`). It bounds x_k.
        strong: Add inequalities that cut off no cheapest schedule, and help to prove one under `max_distinct`.

    Attributes:
        x: Agents on each shift.
        y: Whether each pattern is in use. Empty without `max_distinct`.
        cover: Agents at work in each interval, Σ a_tk x_k less those on a break.
        cost: Σ c_k x_k.
        hours: The same without premiums.
    """

    def __init__(
        self,
        model: Model,
        shifts: Shifts,
        rules: Rules,
        least: check.Ints,
        most: check.Ints | None = None,
        *,
        strong: bool = True,
    ) -> None:
        self.model, self.shifts, self.rules = model, shifts, rules
        self.limit = self._limits(least if most is None else np.maximum(least, most))
        self.x = [model.integer(0, limit) for limit in self.limit]
        self.cost = total(float(cost) * x for cost, x in zip(shifts.table.cost, self.x, strict=True))
        self.hours = total(float(hours) * x for hours, x in zip(shifts.table.hours, self.x, strict=True))
        self._least_hours = float(least.sum() * shifts.interval_min / 60)
        present = running_sums(model, shifts, self.x) if strong else self._sums()
        self._breaks = {window: self._add_break(window) for window in shifts.windows}
        away: list[list[Linear]] = [[] for _ in present]
        for window, taken in self._breaks.items():
            for t, step in itertools.product(taken, range(window.length)):
                away[(t + step) % shifts.intervals].append(taken[t])
        self.cover = [on_shift - total(on_break) for on_shift, on_break in zip(present, away, strict=True)]
        for t in np.flatnonzero(least).tolist():
            model.require(self.cover[t] >= int(least[t]))
        self._add_bounds(self.x, rules.bounds)
        self._assigned = self._add_employees()
        self.y = self._add_cap()
        if strong and self.y and least.any():
            self._strengthen(least, present)

    def shortage(self, need: check.Ints) -> Linear:
        """The agent-intervals by which the cover falls short of `need`, as long as something pushes this down."""
        short = {t: self.model.real() for t in np.flatnonzero(need)}
        for t, missing in short.items():
            self.model.require(self.cover[t] + missing >= int(need[t]))
        return total(short.values())

    def _sums(self) -> list[Linear]:
        """Σ_k a_tk x_k, written out."""
        terms: list[list[Linear]] = [[] for _ in range(self.shifts.intervals)]
        for x, span in zip(self.x, self.shifts.spans, strict=True):
            for t in span:
                terms[t].append(x)
        return [total(row) for row in terms]

    def _limits(self, most: check.Ints) -> list[int]:
        """The most agents that a cheapest schedule puts on each shift."""
        if self.rules.employees:
            return [len(self.rules.employees)] * len(self.shifts)
        # With breaks, twice the peak is enough: half take every break early, and half take every break late.
        spans = self.shifts.spans
        limit = np.array([most[span].max() * (2 if self.shifts.windows_of(span.size) else 1) for span in spans])
        for bound in self.rules.bounds:
            limit[bound.rows] = np.maximum(limit[bound.rows], bound.low)
        return limit.tolist()

    def _add_break(self, window: Window) -> dict[int, Linear]:
        """Variables for the agents who start this break in each interval, counted on past the end of the period.

        The break's window is equally wide in every shift, so agents can take it in the order in which they came. It
        is then enough that those who wait for it never outnumber those whose window stays open.
        """
        opens: dict[int, list[Linear]] = {}
        for x, span in zip(self.x, self.shifts.spans, strict=True):
            if window in self.shifts.windows_of(span.size):
                opens.setdefault(int(span[0]) + window.earliest, []).append(x)
        width = window.latest - window.earliest
        taken, waiting = {}, 0
        for t in sorted({first + step for first in opens for step in range(width + 1)}):
            taken[t], before, waiting = self.model.integer(), waiting, self.model.real()
            self.model.require(waiting == before + total(opens.get(t, [])) - taken[t])
            self.model.require(waiting <= total(x for step in range(width) for x in opens.get(t - step, [])))
        return taken

    def _add_bounds(self, x: list[Linear], bounds: tuple[Bound, ...]) -> None:
        for bound in bounds:
            worked = total(x[k] for k in bound.rows)
            if bound.low > 0:
                self.model.require(worked >= bound.low)
            if bound.high < math.inf:
                self.model.require(worked <= bound.high)

    def _add_employees(self) -> dict[str, list[Linear]]:
        """x_ke, with x_k = Σ_e x_ke. Nobody works two shifts at once, whether or not a group of theirs says so."""
        if not self.rules.employees:
            return {}
        present: dict[int, set[int]] = {int(first): set() for first in self.shifts.table["first"]}
        for k, span in enumerate(self.shifts.spans):
            for t in present.keys() & span.tolist():
                present[t].add(k)
        assigned = {}
        for name, bounds in self.rules.employees.items():
            own = assigned[name] = [self.model.binary() for _ in self.x]
            self._add_bounds(own, bounds)
            exclusive = [set(bound.rows.tolist()) for bound in bounds if bound.high <= 1]
            for together in present.values():
                if not any(together <= rows for rows in exclusive):
                    self.model.require(total(own[k] for k in sorted(together)) <= 1)
        for k, x in enumerate(self.x):
            self.model.require(x == total(own[k] for own in assigned.values()))
        return assigned

    def _add_cap(self) -> dict[int, Linear]:
        """Σ y ≤ A and x_k ≤ U_k y, where shifts with the same start and length on different days share one y."""
        patterns = self.shifts.table.pattern.tolist()
        if self.rules.max_distinct is None or self.rules.max_distinct >= len(set(patterns)):
            return {}
        y = {pattern: self.model.binary() for pattern in sorted(set(patterns))}
        self.model.require(total(y.values()) <= self.rules.max_distinct)
        for x, limit, pattern in zip(self.x, self.limit, patterns, strict=True):
            self.model.require(x <= limit * y[pattern])
        return y

    def _strengthen(self, least: check.Ints, present: list[Linear]) -> None:
        model, table = self.model, self.shifts.table
        add_staircase(model, self.shifts, least, present, [self.y[pattern] for pattern in table.pattern])
        for pattern, rows in table.groupby("pattern").indices.items():
            model.require(self.y[pattern] <= total(self.x[k] for k in rows))
        # Counts to branch on: the agents in all, and the patterns chosen up to each hour of the day.
        model.require(model.integer() == total(self.x))
        so_far = 0
        for _, patterns in table.pattern.groupby(table.start.str[:2]):
            before, so_far = so_far, model.integer(0, self.rules.max_distinct or 0)
            model.require(so_far == before + total(self.y[pattern] for pattern in patterns.unique()))

    def read(self, solution: Solution, required: check.Ints, *, partial: bool = False) -> Schedule:
        """The schedule in `solution`, checked without the solver. `solution.bound` must be a bound on `cost`."""
        shifts = self.shifts
        table = make_table(shifts, self._groups(solution))
        if self._assigned:
            worked = {name: solution.counts(own) for name, own in self._assigned.items()}
            table = table.loc[table.index.repeat(table.agents)].reset_index(drop=True).assign(agents=1)
            table["employee"] = [name for k in table["shift"].unique() for name in worked if worked[name][k]]
        result = Schedule(table, required, shifts, 0, 0, False)
        if faults := violations(result, self.rules, partial=partial):
            raise RuntimeError(f"The solver's schedule fails its check: {'; '.join(faults[:5])}.")
        bound = min(rounded_up(solution.bound, shifts.table.cost.to_numpy()), result.cost)
        proven = bound >= result.cost - 1e-5
        bound = result.cost if proven else bound
        hours = max(bound / float((shifts.table.cost / shifts.table.hours).max()), self._least_hours)
        return replace(result, bound_cost=bound, bound_hours=hours, proven=proven, timed_out=solution.timed_out)

    def _groups(self, solution: Solution) -> list[tuple[int, int, str]]:
        """(shift, agents, breaks) rows. Each break goes to the agents who have waited longest for it."""
        shifts, agents = self.shifts, solution.counts(self.x)
        queues = {
            window: deque(np.repeat(list(taken), solution.counts(taken.values())).tolist())
            for window, taken in self._breaks.items()
        }
        rows = []
        for k in np.flatnonzero(agents).tolist():
            windows = shifts.windows_of(shifts.spans[k].size)
            days = Counter(tuple(queues[window].popleft() for window in windows) for _ in range(agents[k]))
            for starts, count in days.items():
                times = [(t, t + window.length) for t, window in zip(starts, windows, strict=True)]
                text = ", ".join("-".join(clock(t * shifts.interval_min) for t in pair) for pair in times)
                rows.append((k, count, text))
        return rows


def rounded_up(bound: float, costs: check.Floats) -> float:
    """`bound`, raised to the next total that `costs` can make if they are all multiples of one step."""
    scale = 60_000  # makes whole numbers of minutes, and of prices to three decimals
    whole = np.round(costs * scale)
    if bound <= 0 or np.abs(whole - costs * scale).max() > 1e-6:
        return max(bound, 0.0)
    step = int(np.gcd.reduce(whole.astype(np.int64)))
    return math.ceil((bound - 1e-5) * scale / step) * step / scale
