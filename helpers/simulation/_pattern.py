"""The day or week to simulate: what holds in each of its intervals."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import DAY_MIN, Flags, minutes_within, weekday
from helpers.center import Center

DAY_S = 86_400
MAX_CLOCK_DAYS = 3660


class ByInterval(NamedTuple):
    """The arguments of `simulate` that are one value, or a value for each interval. Not yet checked."""

    calls_per_hour: ArrayLike
    agents: ArrayLike
    threshold: ArrayLike | None
    handle_time_s: ArrayLike | None
    emails_per_hour: ArrayLike | None


@dataclass(frozen=True)
class Timing:
    """How the intervals lie on the clock. The first begins at midnight."""

    interval_min: float
    cyclic: bool
    first_weekday: int

    @property
    def interval_s(self) -> float:
        return 60 * self.interval_min


@dataclass(frozen=True, eq=False)
class Pattern:
    """`intervals` has a record for each: the fields of `ByInterval`, `new_day` and `may_call_back`."""

    intervals: np.recarray
    timing: Timing
    steady: bool  # one record that holds for ever, and no clock

    def __len__(self) -> int:
        return len(self.intervals)


def make_timing(interval_min: float, cyclic: bool, first_weekday: str | int) -> Timing:
    return Timing(
        check.number("interval_min", interval_min, 1e-3, 1e9),
        check.instance("cyclic", cyclic, bool),
        weekday("first_weekday", first_weekday),
    )


def make_pattern(center: Center, given: ByInterval, timing: Timing, callback_hours: Any) -> Pattern:
    columns = _checked(center, given)
    lengths = {name: len(column) for name, column in columns.items() if np.ndim(getattr(given, name))}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"The lists differ in length: {lengths}. Give a value for each interval, or one for all.")
    steady, size = not lengths, max(lengths.values(), default=1)
    if steady and callback_hours is not None:
        raise ValueError(
            f"callback_hours is {check.shown(callback_hours)}, but a steady state has no time of day. Give "
            "calls_per_hour for each interval of a day or week."
        )
    day = np.arange(size) * timing.interval_s // DAY_S
    columns["new_day"] = np.zeros(1, bool) if steady else np.diff(day, prepend=-1) > 0
    columns["may_call_back"] = np.ones(1, bool) if callback_hours is None else _within(callback_hours, timing, size)
    fields = np.dtype([(name, column.dtype) for name, column in columns.items()], align=True)
    return Pattern(np.rec.fromarrays(np.broadcast_arrays(*columns.values()), dtype=fields), timing, steady)


def _checked(center: Center, given: ByInterval) -> dict[str, np.ndarray]:
    threshold = -1 if given.threshold is None else given.threshold
    handle_time_s = center.handle_time_s if given.handle_time_s is None else given.handle_time_s
    emails_per_hour = 0 if given.emails_per_hour is None else given.emails_per_hour
    return {
        "calls_per_hour": check.array("calls_per_hour", given.calls_per_hour, 0, check.MAX_CALLS_PER_HOUR),
        "agents": check.whole_array("agents", given.agents),
        "threshold": check.whole_array("threshold", threshold, -1),
        "handle_time_s": check.array("handle_time_s", handle_time_s, check.SHORTEST_S, check.LONGEST_S),
        "emails_per_hour": check.array("emails_per_hour", emails_per_hour, 0, check.MAX_CALLS_PER_HOUR),
    }


def _within(callback_hours: Any, timing: Timing, size: int) -> Flags:
    """For each interval, whether all of it lies in the hours."""
    edges_min = np.round(np.arange(size + 1) * timing.interval_min, 6)
    days = edges_min[-1] / DAY_MIN
    if days > MAX_CLOCK_DAYS or (timing.cyclic and days % 1):
        raise ValueError(
            f"The intervals last {days:,.6g} days, but with callback_hours they must be whole days if they repeat, "
            f"and at most {MAX_CLOCK_DAYS:,}. Check interval_min and the length of the lists."
        )
    inside = minutes_within("callback_hours", callback_hours, math.ceil(days), timing.first_weekday, timing.cyclic)
    outside_before = np.append(0, np.cumsum(~inside))
    first, last = np.floor(edges_min[:-1]).astype(np.int64), np.ceil(edges_min[1:]).astype(np.int64)
    return outside_before[last] == outside_before[first]
