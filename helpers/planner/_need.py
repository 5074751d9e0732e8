"""The shifts on offer, the agents that the calls need, and the cheapest schedule before people are considered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._clock import span, weekday
from helpers.center import Center, Targets
from helpers.planner.rostering import GAP, first_schedule
from helpers.pooling import ROOM, PooledProblem, delay_in_intervals, schedule_pooled
from helpers.scheduling import Break, Schedule, Shifts, make_shifts
from helpers.staffing import staff

LENGTHS_H = (4, 6, 8)
BREAKS = (Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75))
_EXACT_AGENTS = 30  # beyond this peak, a week of the exact blending chain takes too long


def usual_step_min(interval_min: int) -> int:
    """Half an hour, rounded up to whole intervals."""
    return -(-30 // interval_min) * interval_min


def offer_shifts(
    lengths_h: ArrayLike | None,
    breaks: Sequence[Break] | None,
    cost_per_shift_h: float,
    *,
    opening_hours: Mapping[Any, Any],
    interval_min: int,
    start_step_min: int | None,
    **options: Any,
) -> Shifts:
    """A repeating week of shifts. By default, a day shorter than the longest of them also gets one of its length."""
    open_h = {}
    for day, hours in opening_hours.items():
        if hours is not None:
            first, length = span("opening_hours", hours)
            touched = -(-(first + length) // interval_min) - first // interval_min
            open_h[weekday("opening_hours", day)] = touched * interval_min / 60
    short = {day: hours for day, hours in open_h.items() if hours < max(LENGTHS_H) and lengths_h is None}
    lengths_h = [*LENGTHS_H, *short.values()] if lengths_h is None else lengths_h
    lengths_h = check.array("shift_lengths_h", lengths_h, 1 / 60, 24)
    if breaks is None:
        longest_h = lengths_h[lengths_h <= max(open_h.values())].max(initial=0)
        breaks = [b for b in BREAKS if not b.length_min % interval_min and b.latest_h + b.length_min / 60 < longest_h]
    if start_step_min is None:
        start_step_min = usual_step_min(interval_min)
    options |= {"opening_hours": opening_hours, "interval_min": interval_min, "start_step_min": start_step_min}
    shifts = make_shifts(lengths_h, days=7, breaks=breaks, **options)
    if short:
        own_length = ((shifts.table.day + shifts.first_weekday) % 7).map(short)
        shifts = shifts.only(shifts.table.hours.isin(LENGTHS_H) | np.isclose(shifts.table.hours, own_length))
    return shifts.with_costs(shifts.table.cost + check.number("cost_per_shift_h", cost_per_shift_h, 0, 24))


@dataclass(frozen=True, eq=False)
class Work:
    """The calls to staff for, with a rate and a handle time for each interval of `shifts`."""

    center: Center
    targets: Targets
    shifts: Shifts
    calls_per_hour: Floats
    handle_time_s: Floats
    shrinkage: float
    callback_within_h: float

    @cached_property
    def inbound_need(self) -> Ints:
        options: dict[str, Any] = {"shrinkage": self.shrinkage, "handle_time_s": self.handle_time_s}
        need = staff(self.center, self.calls_per_hour, self.targets, model="abandonment", **options)
        return need.scheduled_agents.to_numpy()

    @property
    def model(self) -> str:
        if not self.center.outbound_per_call:
            return "abandonment"
        work = 1 + self.center.outbound_per_call * self.center.outbound_time_s / self.center.handle_time_s
        return "blending_exact" if self.inbound_need.max() * work <= _EXACT_AGENTS else "blending"

    def cheapest(self, max_distinct: int | None, seed: int) -> Schedule:
        """With callbacks, the need is the whole cover of the pooled schedule, since its spare time makes them."""
        if not self.center.outbound_per_call:
            return first_schedule(self.inbound_need, self.shifts, max_distinct)
        pooled = schedule_pooled(
            *(self.center, self.calls_per_hour, self.targets, self.shifts),
            model=self.model,
            max_delay_h=self.callback_within_h,
            max_distinct=max_distinct,
            shrinkage=self.shrinkage,
            handle_time_s=self.handle_time_s,
            gap=GAP,
            max_nodes=0,
            seed=seed,
        )
        return replace(pooled, required=pooled.coverage)

    def thresholds(self, cover: Ints) -> tuple[Ints, bool]:
        """The highest thresholds that keep the targets with this cover, and whether the callbacks are then in time."""
        delay = delay_in_intervals(self.callback_within_h, self.shifts)
        given = (self.center, self.calls_per_hour, self.handle_time_s, self.targets, self.shifts)
        problem = PooledProblem(*given, model=self.model, shrinkage=self.shrinkage, delay=delay, by_day=False)
        chosen = problem.best(np.arange(cover.size), cover, np.zeros((cover.size, len(ROOM))))
        return chosen.threshold.to_numpy(), not problem.faults(chosen)
