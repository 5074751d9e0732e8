"""The shifts' side of the integer programs: the variables x_k and y_k, the cover they give, and the rules on them."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from helpers._checks import Ints
from helpers._clock import clock
from helpers.scheduling._breaks import Window
from helpers.scheduling._cost_steps import TOLERANCE, rounded_up
from helpers.scheduling._result import Schedule, make_table
from helpers.scheduling._rules import Bound, Rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Linear, Model, Solution, total
from helpers.scheduling._violations import violations


class ShiftProgram:
    """Adds shifts, their breaks and `rules` to a model, and reads the schedule back from a solution.

    Args:
        least: Cover that each interval must have.
        most: Cover beyond which more is of no use in each interval (by default `least`). It bounds x_k.
        strong: Without breaks, write Σ a_tk x_k as a running sum, which is quicker to solve.

    Attributes:
        x: Agents on each shift.
        y: Whether each pattern is in use. Empty without `max_distinct`.
        breaks: For a break and the first interval of a shift, the agents who take it at each time that it may start.
        present: Agents on shift in each interval, Σ a_tk x_k.
        cover: The same, less those on a break.
        cost: Σ c_k x_k.
        hours: The hours present.
    """

    def __init__(
        self, model: Model, shifts: Shifts, rules: Rules, least: Ints, most: Ints | None = None, *, strong: bool = True
    ) -> None:
        self.model, self.shifts, self.rules, self.least = model, shifts, rules, least
        self.limit = self._limits(least if most is None else np.maximum(least, most))
        self.x = [model.integer(0, limit) for limit in self.limit]
        self.cost = total(cost * x for cost, x in zip(shifts.table.cost.tolist(), self.x, strict=True))
        self.hours = total(hours * x for hours, x in zip(shifts.table.hours.tolist(), self.x, strict=True))
        self.present = running_sums(model, shifts, self.x) if strong and not shifts.windows else self._sums()
        self.breaks = self._add_breaks()
        self.cover = [present - away for present, away in zip(self.present, self._on_a_break(), strict=True)]
        for t in np.flatnonzero(least).tolist():
            model.require(self.cover[t] >= int(least[t]))
        self._add_bounds(self.x, rules.bounds)
        self._assigned = self._add_employees()
        self.y = self._add_cap()

    def _sums(self) -> list[Linear]:
        """Σ_k a_tk x_k, written out."""
        terms: list[list[Linear]] = [[] for _ in range(self.shifts.intervals)]
        for x, span in zip(self.x, self.shifts.spans, strict=True):
            for t in span.tolist():
                terms[t].append(x)
        return [total(row) for row in terms]

    def _limits(self, most: Ints) -> list[int]:
        """The most agents that a cheapest schedule puts on each shift."""
        if self.rules.employees:
            return [len(self.rules.employees)] * len(self.shifts)
        limit = np.array([most[span].max() for span in self.shifts.spans])
        # With breaks, twice the peak is enough: half take every break early, and half take every break late.
        has_breaks = [bool(self.shifts.windows_of(span.size)) for span in self.shifts.spans]
        limit[has_breaks] *= 2
        for bound in self.rules.bounds:
            limit[bound.rows] = np.maximum(limit[bound.rows], bound.low)
        return limit.tolist()

    def _add_breaks(self) -> dict[tuple[Window, int], dict[int, Linear]]:
        """Everybody takes each break once. Shifts that start together share the variables that say when."""
        due: dict[tuple[Window, int], list[Linear]] = {}
        for x, span in zip(self.x, self.shifts.spans, strict=True):
            for window in self.shifts.windows_of(span.size):
                due.setdefault((window, int(span[0])), []).append(x)
        breaks = {}
        for (window, first), agents in due.items():
            times = range(first + window.earliest, first + window.latest + 1)
            breaks[window, first] = {t: self.model.integer() for t in times}
            self.model.require(total(breaks[window, first].values()) == total(agents))
        return breaks

    def _on_a_break(self) -> list[Linear]:
        """The agents on a break in each interval."""
        away: list[list[Linear]] = [[] for _ in range(self.shifts.intervals)]
        for (window, _), taken in self.breaks.items():
            for start, agents in taken.items():
                for t in range(start, start + window.length):
                    away[t % self.shifts.intervals].append(agents)
        return [total(agents) for agents in away]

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
        assigned = {}
        overlapping = self._overlapping()
        for name, bounds in self.rules.employees.items():
            own = assigned[name] = [self.model.binary() for _ in self.x]
            self._add_bounds(own, bounds)
            at_most_one = [set(bound.rows.tolist()) for bound in bounds if bound.high <= 1]
            for together in overlapping:
                if not any(together <= rows for rows in at_most_one):
                    self.model.require(total(own[k] for k in sorted(together)) <= 1)
        for k, x in enumerate(self.x):
            self.model.require(x == total(own[k] for own in assigned.values()))
        return assigned

    def _overlapping(self) -> list[set[int]]:
        """The shifts that are on at each moment at which one starts."""
        on: dict[int, set[int]] = {first: set() for first in self.shifts.table["first"].tolist()}
        for k, span in enumerate(self.shifts.spans):
            for t in on.keys() & span.tolist():
                on[t].add(k)
        return list(on.values())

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

    def read(self, solution: Solution, required: Ints, *, partial: bool = False) -> Schedule:
        """The schedule in `solution`, checked without the solver. `solution.bound` must be a bound on `cost`."""
        offered = self.shifts.table
        table = make_table(self.shifts, self._groups(solution))
        if self._assigned:
            works = {name: solution.counts(own) for name, own in self._assigned.items()}
            table = table.loc[table.index.repeat(table.agents)].reset_index(drop=True).assign(agents=1)
            table["employee"] = [name for k in table["shift"].unique() for name in works if works[name][k]]
        result = Schedule(table, required, self.shifts, bound_cost=0, bound_hours=0, proven=False)
        if faults := violations(result, self.rules, partial=partial):
            raise RuntimeError(f"The solver's schedule fails its check: {'; '.join(faults[:5])}.")

        bound = rounded_up(solution.bound, offered.cost.to_numpy())
        proven = bound >= result.cost - TOLERANCE
        if proven:
            bound = result.cost
        dearest_hour = float((offered.cost / offered.hours).max())
        needed_hours = float(self.least.sum() * self.shifts.interval_min / 60)
        bound_hours = max(bound / dearest_hour, needed_hours)
        return replace(result, bound_cost=bound, bound_hours=bound_hours, proven=proven, timed_out=solution.timed_out)

    def _groups(self, solution: Solution) -> list[tuple[int, int, str]]:
        """(shift, agents, breaks) rows. Whoever takes one break early takes the others early too."""
        agents = solution.counts(self.x)
        unclaimed = {
            key: iter(np.repeat(list(taken), solution.counts(taken.values())).tolist())
            for key, taken in self.breaks.items()
        }
        rows = []
        for k in np.flatnonzero(agents).tolist():
            span = self.shifts.spans[k]
            windows = self.shifts.windows_of(span.size)
            days: Counter[str] = Counter()
            for _ in range(agents[k]):
                pauses = [self._written(next(unclaimed[window, int(span[0])]), window) for window in windows]
                days[", ".join(pauses)] += 1
            rows += [(k, count, breaks) for breaks, count in days.items()]
        return rows

    def _written(self, start: int, window: Window) -> str:
        """A break as "12:30-13:00"."""
        minutes = self.shifts.interval_min
        return f"{clock(start * minutes)}-{clock((start + window.length) * minutes)}"


def running_sums(model: Model, shifts: Shifts, v: list[Linear]) -> list[Linear]:
    """Variables for Σ_k a_tk v_k, each tied to the one before, so that a shift appears in two rows and not in all."""
    sums = [model.real() for _ in range(shifts.intervals)]
    model.require(sums[0] == total(v[k] for k, span in enumerate(shifts.spans) if 0 in span))
    for t in range(1, shifts.intervals):
        come = total(v[k] for k in shifts.starting[t])
        gone = total(v[k] for k in shifts.ending[t])
        model.require(sums[t] == sums[t - 1] + come - gone)
    return sums
