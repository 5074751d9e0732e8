"""Pictures of a schedule: its cover against the need, its shifts as a Gantt chart, and a heat map of its days."""

import math

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._clock import WEEKDAYS
from helpers.report._style import COLORS
from helpers.scheduling import Schedule, Shifts

_MOST_PANELS = 35
_MOST_NAMES = 60


def _day_name(shifts: Shifts, day: int) -> str:
    return WEEKDAYS[(shifts.first_weekday + day) % 7] + (f", day {day}" if shifts.days > 7 else "")


def _open_days(shifts: Shifts) -> list[int]:
    return np.flatnonzero(shifts.open.reshape(shifts.days, -1).any(axis=1)).tolist()


def _time_axis(axes: Axes, shifts: Shifts, ticks: int) -> None:
    """Show the hours in which the center is open on any day."""
    first, last = np.flatnonzero(shifts.open.reshape(shifts.days, -1).any(axis=0))[[0, -1]]
    axes.set_xlim(first * shifts.interval_min / 60, (last + 1) * shifts.interval_min / 60)
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 3, 4, 6, 10], integer=True))


def _figure(height: float, title: str) -> Figure:
    check.instance("title", title, str)
    figure = plt.figure(figsize=(7.5, height))
    if title:
        figure.suptitle(title, x=0.01, ha="left", fontsize=10.5, parse_math=False)
    return figure


def plot_cover(schedule: Schedule, title: str = "") -> Figure:
    """The agents at work against the agents needed, with a panel for each open day. A shortage is hatched.

    >>> from helpers import make_shifts, schedule
    >>> len(plot_cover(schedule([1, 2, 1] * 2, make_shifts([8], interval_min=480, days=2))).axes)
    2
    """
    shifts = check.instance("schedule", schedule, Schedule).shifts
    days = _open_days(shifts)
    if len(days) > _MOST_PANELS:
        raise ValueError(f"schedule has {len(days)} open days, too many to draw. Give one of at most {_MOST_PANELS}.")
    rows = math.ceil(len(days) / 4)
    columns = math.ceil(len(days) / rows)
    figure = _figure(3.6 if len(days) == 1 else 0.9 + 1.9 * rows, title)
    need, cover = (values.reshape(shifts.days, -1) for values in (schedule.required, schedule.coverage))
    edges = np.linspace(0, 24, need.shape[1] + 1)
    for place, day in enumerate(days):
        axes = figure.add_subplot(rows, columns, place + 1)
        axes.stairs(cover[day], edges, fill=True, color=COLORS["cover"], label="Agents scheduled")
        if len(schedule.shortfall):
            short = axes.stairs(np.maximum(need, cover)[day], edges, baseline=cover[day], fill=True, label="Short")
            short.set(facecolor="white", edgecolor=COLORS["short"], hatch="//////")
        axes.stairs(need[day], edges, baseline=None, color=COLORS["need"], lw=1.6 / rows**0.5, label="Agents needed")
        axes.set_ylim(0, 1.06 * max(int(need.max()), int(cover.max()), 1))
        axes.set_title(_day_name(shifts, day) if shifts.days > 1 else "")
        axes.set_xlabel("Time of day (h)" if place >= len(days) - columns else "")
        axes.set_ylabel("" if place % columns else "Agents")
        axes.yaxis.set_major_locator(MaxNLocator(9 if len(days) == 1 else 5, integer=True))
        _time_axis(axes, shifts, 8 if len(days) == 1 else 4)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def plot_shifts(schedule: Schedule, title: str = "", *, day: int = 0) -> Figure:
    """A Gantt chart of one day, counted from 0: a bar for each employee or group, with gaps for the breaks.

    >>> from helpers import make_shifts, schedule
    >>> figure = plot_shifts(schedule([0, 2, 1], make_shifts([8], interval_min=480)))
    >>> [name.get_text() for name in figure.axes[0].get_yticklabels()]
    ['2 × 08:00–16:00', '1 × 16:00–00:00']
    """
    shifts = check.instance("schedule", schedule, Schedule).shifts
    day, per_day = check.whole("day", day, 0, shifts.days - 1), shifts.intervals // shifts.days
    bars: dict[object, tuple[str, np.ndarray]] = {}
    rows = zip(schedule.table.itertuples(), schedule.working, strict=True)
    for row, intervals in sorted(rows, key=lambda pair: pair[0].shift):
        today = intervals[intervals // per_day == day] % per_day
        if today.size and row.agents:
            name = getattr(row, "employee", f"{row.agents} × {row.start}–{row.end}")
            key = getattr(row, "employee", row.Index)
            bars.setdefault(key, (name, np.zeros(per_day, bool)))[1][today] = True
    ordered = list(bars.values())
    named = len(ordered) <= _MOST_NAMES
    figure = _figure(1.2 + 0.22 * (max(len(ordered), 4) if named else 24), title)
    axes = figure.add_subplot()
    for place, (_, at_work) in enumerate(ordered):
        ends = np.flatnonzero(np.diff(at_work, prepend=False, append=False)).reshape(-1, 2) * 24 / per_day
        runs = [(first, stop - first) for first, stop in ends]
        axes.broken_barh(runs, (place - 0.36, 0.72), facecolor=COLORS["cover"], edgecolor="black", lw=0.6 * named)
    if named:
        axes.set_yticks(range(len(ordered)), [name for name, _ in ordered], parse_math=False)
    axes.set(xlabel="Time of day (h)", ylabel="" if named else "Shifts", ylim=(max(len(ordered), 1) - 0.4, -0.6))
    axes.grid(False, axis="y")
    _time_axis(axes, shifts, 12)
    return figure


def plot_days(values: ArrayLike, shifts: Shifts, unit: str, title: str = "") -> Figure:
    """A heat map with a row for each open day. `values` has a number for each open interval, and darker is more.

    >>> from helpers import make_shifts
    >>> figure = plot_days([1, 3, 2], make_shifts([8], interval_min=480), "Agents")
    >>> figure.axes[1].get_ylabel()
    'Agents'
    """
    numbers, is_open = check.array("values", values, -1e300), check.instance("shifts", shifts, Shifts).open
    if numbers.size != is_open.sum():
        raise ValueError(f"values has {numbers.size:,} numbers for {is_open.sum():,} open intervals. Give one each.")
    grid, days = np.full(shifts.intervals, np.nan), _open_days(shifts)
    grid[is_open] = numbers
    check.instance("unit", unit, str)
    figure = _figure(1.3 + 0.3 * min(max(len(days), 3), _MOST_PANELS), title)
    axes = figure.add_subplot()
    extent = (0, 24, len(days) - 0.5, -0.5)
    shown = axes.imshow(grid.reshape(shifts.days, -1)[days], "cividis_r", aspect="auto", extent=extent)
    figure.colorbar(shown).set_label(unit, parse_math=False)
    axes.set_yticks(range(len(days)), [_day_name(shifts, day) if shifts.days > 1 else "" for day in days])
    axes.set_xlabel("Time of day (h)")
    axes.grid(False)
    _time_axis(axes, shifts, 12)
    return figure
