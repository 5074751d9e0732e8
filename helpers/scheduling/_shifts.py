"""The shifts that may be worked: when they start and end, what they cost, and when their breaks may fall."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import DAY_MIN, WEEKDAYS, Flags, clock, minutes_within, weekday

MAX_DAYS = 366
MAX_SHIFT_INTERVALS = 3_000_000  # summed over all shifts: the size of the integer program


@dataclass(frozen=True)
class Break:
    """A break of `length_min` minutes that starts from `earliest_h` to `latest_h` hours into a shift.

    A shift has this break if it goes on after the latest end of the break, so short shifts have fewer breaks.

    >>> Break(30, earliest_h=3.5, latest_h=4.5)
    Break(length_min=30, earliest_h=3.5, latest_h=4.5)
    """

    length_min: int
    earliest_h: float
    latest_h: float

    def __post_init__(self) -> None:
        check.whole("length_min", self.length_min, 1, DAY_MIN)
        check.number("latest_h", self.latest_h, check.number("earliest_h", self.earliest_h, 1 / 60, 24), 24)


class Window(NamedTuple):
    """A break in intervals: it lasts `length` and starts from `earliest` to `latest` after the start of a shift."""

    length: int
    earliest: int
    latest: int


@dataclass(frozen=True, eq=False, repr=False)
class Shifts:
    """The shifts on offer over a period of whole days, as `make_shifts` gives them.

    Attributes:
        table: A row a shift: `day` (from 0), `weekday`, `start`, `end`, `hours`, `cost`, the `night_hours` and
            `weekend_hours` in it, its `first` interval and its `length` in intervals, and its `pattern`, a number
            shared by shifts with the same start and length on different days.
        open: For each interval, whether the center is open.
        windows: The breaks, in intervals.
    """

    table: pd.DataFrame
    interval_min: int
    days: int
    cyclic: bool
    first_weekday: int
    open: Flags
    windows: tuple[Window, ...]

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        return f"Shifts({len(self):,} shifts over {self.intervals:,} intervals of {self.interval_min} minutes)"

    @property
    def intervals(self) -> int:
        """The number of intervals in the period, T."""
        return self.open.size

    @cached_property
    def spans(self) -> list[check.Ints]:
        """For each shift, the intervals from its start to its end, breaks included."""
        pairs = zip(self.table["first"], self.table["length"], strict=True)
        return [np.arange(first, first + length) % self.intervals for first, length in pairs]

    def windows_of(self, length: int) -> list[Window]:
        """The breaks in a shift of `length` intervals."""
        return [window for window in self.windows if window.latest + window.length < length]

    def label(self, interval: int) -> str:
        """When an interval starts: "14:30" in a day, "Tue 14:30" in a week, and "day 8 Tue 14:30" beyond that."""
        day, minute = divmod(interval * self.interval_min, DAY_MIN)
        name = f"{WEEKDAYS[(self.first_weekday + day) % 7]} " if self.days > 1 else ""
        return f"{f'day {day} ' if self.days > 7 else ''}{name}{clock(minute)}"

    def select(self, which: str | ArrayLike) -> Flags:
        """A flag for each shift, from a query on `table` such as "weekday == 'Fri'", from flags or from row numbers."""
        remedy = "Give a query such as 'hours < 6', a flag for each shift, or row numbers of the shifts' table."
        try:
            chosen = np.asarray(self.table.eval(which) if isinstance(which, str) else which)
        except Exception as error:  # pandas has no one error for a query that it cannot read
            raise ValueError(f"The choice of shifts {check.shown(which)} cannot be read: {error}. {remedy}") from None
        if chosen.dtype == bool and chosen.shape == (len(self),):
            return chosen
        if isinstance(which, str) or chosen.dtype == bool:
            raise ValueError(f"{check.shown(which)} does not say yes or no to each of {len(self)} shifts. {remedy}")
        rows = check.whole_array("shifts", chosen, 0, len(self) - 1) if chosen.size else chosen
        return np.isin(np.arange(len(self)), rows)

    def only(self, which: str | ArrayLike) -> "Shifts":
        """The shifts that `which` selects, numbered anew.

        >>> len(make_shifts([8]).only("'06:00' <= start <= '09:00'"))
        7
        """
        chosen = self.select(which)
        if not chosen.any():
            raise ValueError(f"{check.shown(which)} selects none of the shifts. Select at least one.")
        return replace(self, table=self.table[chosen].reset_index(drop=True))

    def with_costs(self, costs: ArrayLike) -> "Shifts":
        """The same shifts at other costs c_k: one number for all, or one for each row of `table`.

        >>> shifts = make_shifts([4, 8])
        >>> shifts.with_costs(20 * shifts.table.hours + 15).table.cost.unique().tolist()
        [95.0, 175.0]
        """
        values = check.array("costs", costs, 0.001, 1e7)
        if values.size not in (1, len(self)):
            raise ValueError(f"costs has {values.size:,} values for {len(self):,} shifts. Give one for each shift.")
        return replace(self, table=self.table.assign(cost=np.resize(values, len(self))))


def make_shifts(
    lengths_h: ArrayLike,
    *,
    interval_min: int = 30,
    days: int = 1,
    cyclic: bool = True,
    start_step_min: int | None = None,
    first_weekday: str | int = "Mon",
    opening_hours: str | tuple[Any, Any] | Mapping[Any, Any] | None = None,
    breaks: Sequence[Break] = (),
    night_hours: str | tuple[Any, Any] = "22:00-06:00",
    night_premium: float = 0.0,
    weekend_premium: float = 0.0,
) -> Shifts:
    """Every shift of the given lengths that fits the opening hours. The period starts at midnight.

    A shift costs its hours + night_premium × its night hours + weekend_premium × its weekend hours.

    Args:
        lengths_h: Lengths in hours, full-time and part-time, breaks included.
        interval_min: Length of an interval. It divides a day, and every shift and break.
        days: Length of the period. A night shift runs into the next day.
        cyclic: The period repeats, so a shift may run from its end into its start. If not, shifts end within it.
        start_step_min: Shifts start at multiples of this after midnight (by default every interval). A shift may
            also start at opening time or end at closing time.
        first_weekday: The weekday of the first day.
        opening_hours: "08:00-18:00" for every day, or a span per weekday, {"Mon": "08:00-18:00", ...}, with days
            left out closed. "18:00-02:00" runs past midnight. None is always open.
        breaks: The breaks, which `schedule` places. An agent on a break is paid, and absent.
        night_hours: What counts as night.
        night_premium: Extra cost of an hour at night: 0.25 for 25%.
        weekend_premium: Extra cost of an hour on Saturday or Sunday.

    >>> make_shifts([7, 7.5, 8])
    Shifts(144 shifts over 48 intervals of 30 minutes)
    >>> week = make_shifts([8], days=7, opening_hours={"Sat": "09:00-17:30"}, weekend_premium=0.5)
    >>> week.table[["weekday", "start", "end", "cost"]]
      weekday  start    end  cost
    0     Sat  09:00  17:00  12.0
    1     Sat  09:30  17:30  12.0
    """
    interval_min = check.whole("interval_min", interval_min, 1, DAY_MIN)
    if DAY_MIN % interval_min:
        raise ValueError(f"interval_min is {interval_min}, which does not divide a day. Give 15, 30 or 60, say.")
    days = check.whole("days", days, 1, MAX_DAYS)
    cyclic = check.instance("cyclic", cyclic.item() if isinstance(cyclic, np.bool_) else cyclic, bool)
    hours = np.unique(check.array("lengths_h", lengths_h, 1 / 60, 24))
    lengths = np.unique([_in_intervals(f"A shift of {h:g} hours", 60 * h, interval_min) for h in hours])
    step_min = interval_min if start_step_min is None else check.whole("start_step_min", start_step_min, 1, DAY_MIN)
    step = _in_intervals(f"start_step_min of {step_min}", step_min, interval_min)
    period = (days, weekday("first_weekday", first_weekday), cyclic)
    always = "00:00-24:00"
    open_min = minutes_within("opening_hours", always if opening_hours is None else opening_hours, *period)
    is_open = open_min.reshape(-1, interval_min).max(axis=1)  # an interval that is partly open needs agents too

    first, length = _fitting(is_open, lengths, step, DAY_MIN // interval_min, cyclic)
    start_min, end_min = first * interval_min, (first + length) * interval_min

    def hours_in(minutes: Flags) -> check.Floats:
        running = np.concatenate([[0], np.cumsum(np.tile(minutes, 2))])
        return (running[end_min] - running[start_min]) / 60

    night = hours_in(minutes_within("night_hours", night_hours, *period))
    weekend = hours_in(minutes_within("weekend", {"Sat": always, "Sun": always}, *period))
    extra = check.number("night_premium", night_premium, 0, 5) * night
    extra += check.number("weekend_premium", weekend_premium, 0, 5) * weekend
    table = pd.DataFrame(
        {
            "day": start_min // DAY_MIN,
            "weekday": np.take(WEEKDAYS, (period[1] + start_min // DAY_MIN) % 7),
            "start": [clock(minute) for minute in start_min],
            "end": [clock(minute) for minute in end_min],
            "hours": (end_min - start_min) / 60,
            "cost": (end_min - start_min) / 60 + extra,
            "night_hours": night,
            "weekend_hours": weekend,
            "first": first,
            "length": length,
            "pattern": np.unique(start_min % DAY_MIN * (DAY_MIN + 1) + length, return_inverse=True)[1],
        }
    )
    return Shifts(table, interval_min, days, cyclic, period[1], is_open, _windows(breaks, interval_min, length.max()))


def _in_intervals(what: str, minutes: float, interval_min: int) -> int:
    count = round(minutes / interval_min)
    if abs(count * interval_min - minutes) > 1e-6:
        raise ValueError(
            f"{what} is not a whole number of {interval_min}-minute intervals. Round it, or use a shorter interval_min."
        )
    return count


def _fitting(is_open: Flags, lengths: check.Ints, step: int, per_day: int, cyclic: bool) -> tuple[Any, Any]:
    """The first interval and the length of every shift that lies within the opening hours, in order of start."""
    size = int(is_open.sum()) * int(lengths.sum()) // step
    if size > MAX_SHIFT_INTERVALS:
        raise ValueError(
            f"These shifts hold about {size:,} intervals in all, over the limit of {MAX_SHIFT_INTERVALS:,}. "
            "Use fewer days or lengths, or a longer interval_min or start_step_min."
        )
    beyond = is_open & cyclic
    closed = ~np.concatenate([is_open, beyond, beyond[:1]])
    closed_so_far = np.concatenate([[0], np.cumsum(closed)])
    before = np.concatenate([~beyond[-1:], closed])
    found = []
    for length in lengths:
        first = np.arange(is_open.size)
        on_step = (first % per_day % step == 0) | before[first] | closed[first + length]
        fits = closed_so_far[first + length] == closed_so_far[first]
        found += [(start, length) for start in first[on_step & fits]]
    if not found:
        raise ValueError(
            f"No shift fits within the opening hours: the shortest lasts {lengths.min() * 24 / per_day:g} hours, and "
            "the center is never open that long. Give shorter shifts or longer opening_hours."
        )
    return tuple(np.array(sorted(found)).T)


def _windows(breaks: Sequence[Break], interval_min: int, longest: int) -> tuple[Window, ...]:
    """The breaks in intervals and in order. Their windows may not overlap, so each can be placed by itself."""
    if not isinstance(breaks, list | tuple):
        raise ValueError(f"breaks is {check.shown(breaks)}, which is not a list. Give a list of Break.")
    placed = []
    for pause in breaks:
        check.instance("An item of breaks", pause, Break)
        earliest = int(np.ceil(60 * pause.earliest_h / interval_min - 1e-9))
        latest = int(60 * pause.latest_h / interval_min + 1e-9)
        window = Window(_in_intervals(str(pause), pause.length_min, interval_min), earliest, latest)
        if earliest > latest:
            raise ValueError(f"No {interval_min}-minute interval starts in the window of {pause}. Widen the window.")
        if latest + window.length >= longest:
            raise ValueError(f"{pause} may last to the end of even the longest shift. Give an earlier latest_h.")
        placed.append((window, pause))
    placed.sort(key=lambda pair: pair[0].earliest)
    for (one, earlier), (other, later) in itertools.pairwise(placed):
        if one.latest + one.length > other.earliest:
            raise ValueError(f"{earlier} may still last when {later} starts. Move their windows apart.")
    return tuple(window for window, _ in placed)
