"""Why no schedule covers a need: intervals that no shift reaches, or caps that conflict."""

from collections.abc import Sequence

import numpy as np

from helpers._checks import Ints
from helpers._clock import Flags
from helpers.scheduling._effort import Effort
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._rules import Rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Model, Solution

_OFFER = "partial=True gives the schedule that comes closest"
_SPANS_NAMED = 8


class InfeasibleError(ValueError):
    """No schedule covers the need.

    Attributes:
        intervals: The intervals that have a need and in which no shift is at work, numbered from 0.
        caps: The caps that stand in the way, named as in the call.
    """

    def __init__(self, message: str, intervals: Sequence[int] = (), caps: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.intervals, self.caps = tuple(intervals), tuple(caps)


def within_reach(shifts: Shifts) -> Flags:
    """For each interval, whether some shift can be at work in it: it is on, and not bound to be on a break."""
    reached = np.zeros(shifts.intervals, dtype=bool)
    for span in shifts.spans:
        windows = shifts.windows_of(span.size)
        surely_away = [t for window in windows for t in range(window.latest, window.earliest + window.length)]
        reached[np.delete(span, surely_away) if surely_away else span] = True
    return reached


def out_of_reach_error(shifts: Shifts, intervals: Ints) -> InfeasibleError:
    """The error for a need in `intervals`, which no shift reaches."""
    runs = np.split(intervals, np.flatnonzero(np.diff(intervals) > 1) + 1)
    named = ", ".join(f"{shifts.label(run[0])} to {shifts.label(run[-1] + 1)}" for run in runs[:_SPANS_NAMED])
    if len(runs) > _SPANS_NAMED:
        named += f" and in {len(runs) - _SPANS_NAMED} more spans"
    return InfeasibleError(
        f"Agents are needed but no shift is at work from {named}. Widen the opening hours or the "
        f"breaks' windows, offer more shifts, or set the need there to 0; {_OFFER}.",
        intervals.tolist(),
    )


def no_schedule_error(shifts: Shifts, rules: Rules, need: Ints, search: Solution, effort: Effort) -> ValueError:
    """The error for a `search` that found nothing."""
    if not search.infeasible:
        limit = f"time_limit_s={effort.time_limit_s:g}" if search.timed_out else f"max_nodes={effort.max_nodes}"
        return ValueError(
            f"The search reached {limit} with no schedule, and no proof that there is none. Raise that limit, or "
            f"loosen the caps; {_OFFER}."
        )
    caps = _conflicting(shifts, rules, need, effort)
    named = " together with ".join(caps)
    if not need.any():
        return InfeasibleError(f"No schedule at all obeys {named}, whatever the need. Loosen one bound.", caps=caps)
    remedy = "Loosen it" if len(caps) == 1 else "Loosen one of them"
    return InfeasibleError(f"No schedule covers the need under {named}. {remedy}; {_OFFER}.", caps=caps)


def _conflicting(shifts: Shifts, rules: Rules, need: Ints, effort: Effort) -> list[str]:
    """Lift the caps one by one, and keep each lifted if the problem stays infeasible. Those that remain conflict."""
    for name in rules.names:
        others = rules.without(name)
        if others.names and ShiftProgram(Model(), shifts, others, need).model.minimize(0, effort).infeasible:
            rules = others
    return rules.names
