"""Breaks: as a planner states them, and counted in intervals."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from helpers import _checks as check
from helpers._clock import DAY_MIN

_ROUNDING = 1e-6  # of hours that were typed as decimals


@dataclass(frozen=True)
class Break:
    """A break of `length_min` minutes that starts from `earliest_h` to `latest_h` hours into a shift.

    A shift has this break if it goes on after the latest end of the break, so short shifts have fewer breaks. A break
    that is not `paid` counts among the hours present, but not among the paid hours or in the cost.

    >>> Break(30, earliest_h=3.5, latest_h=4.5)
    Break(length_min=30, earliest_h=3.5, latest_h=4.5, paid=True)
    """

    length_min: int
    earliest_h: float
    latest_h: float
    paid: bool = True

    def __post_init__(self) -> None:
        check.whole("length_min", self.length_min, 1, DAY_MIN)
        earliest_h = check.number("earliest_h", self.earliest_h, 1 / 60, 24)
        check.number("latest_h", self.latest_h, earliest_h, 24)
        check.instance("paid", self.paid, bool)


class Window(NamedTuple):
    """A break in intervals: it lasts `length` and starts from `earliest` to `latest` after the start of a shift."""

    length: int
    earliest: int
    latest: int

    @property
    def latest_end(self) -> int:
        """Only a shift that is longer than this has the break."""
        return self.latest + self.length


def in_intervals(what: str, minutes: float, interval_min: int) -> int:
    """`minutes` as a whole number of intervals."""
    count = round(minutes / interval_min)
    if abs(count * interval_min - minutes) > _ROUNDING:
        raise ValueError(
            f"{what} is not a whole number of {interval_min}-minute intervals. Round it, or use a shorter interval_min."
        )
    return count


def window_of(pause: Break, interval_min: int) -> Window:
    """A break, counted in intervals."""
    length = in_intervals(str(pause), pause.length_min, interval_min)
    earliest = math.ceil((60 * pause.earliest_h - _ROUNDING) / interval_min)
    latest = math.floor((60 * pause.latest_h + _ROUNDING) / interval_min)
    if earliest > latest:
        raise ValueError(f"No {interval_min}-minute interval starts in the window of {pause}. Widen the window.")
    return Window(length, earliest, latest)


def checked_breaks(breaks: Sequence[Break], interval_min: int, longest_shift: int) -> tuple[Break, ...]:
    """The breaks in order. Their windows may not overlap, so that each can be placed by itself."""
    if not isinstance(breaks, list | tuple):
        raise ValueError(f"breaks is {check.shown(breaks)}, which is not a list. Give a list of Break.")
    for pause in breaks:
        check.instance("An item of breaks", pause, Break)
        if window_of(pause, interval_min).latest_end >= longest_shift:
            raise ValueError(f"{pause} may last to the end of even the longest shift. Give an earlier latest_h.")
    ordered = sorted(breaks, key=lambda pause: pause.earliest_h)
    for earlier, later in itertools.pairwise(ordered):
        if window_of(earlier, interval_min).latest_end > window_of(later, interval_min).earliest:
            raise ValueError(f"{earlier} may still last when {later} starts. Move their windows apart.")
    return tuple(ordered)
