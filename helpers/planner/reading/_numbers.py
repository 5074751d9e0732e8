"""Counts and durations, however they are written."""

import math
import re
from collections.abc import Iterable
from functools import partial

import numpy as np

from helpers._checks import Floats
from helpers._clock import Flags
from helpers.planner.reading._names import UNITS, name_and_unit, squashed
from helpers.planner.reading._source import Source, is_blank, per_value

_SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}
_UNIT_NAMES = {"ms": "milliseconds", "s": "seconds", "min": "minutes", "h": "hours", "day": "Excel times (days)"}
_UNREADABLE = math.inf
_NUMBER = {
    point: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:(?:[{group}]\d\d)*[{group} '’]\d{{3}})+|\d+)(?:[{point}]\d*)?|[{point}]\d+)"
        r"(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for point, group in (".,", ",.")
}
_EITHER_WAY = r"[1-9]\d{0,2}[.,]\d{3}"
_CLOCK = re.compile(r"(-?)(?:(\d+)(?: days?,? |[ .]))?(\d*):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d+))?(?: ?mins?)?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:" + "|".join(f"({unit})" for unit in UNITS.values()) + r")(?![a-z])\.? ?")


def number(text: str, point: str = ".") -> float:
    """The number in a cell, NaN for no data, or infinity if it is unreadable."""
    if _NUMBER[point].fullmatch(text):
        return float(re.sub(rf"[^-+\deE{point}]", "", text).replace(",", ".") if not text.isdigit() else text)
    return math.nan if is_blank(text) else _UNREADABLE


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Whether "." or "," marks the decimals in these cells. None if it matters and they do not show it."""
    marked = [text for text in texts if "," in text or "." in text]
    if points := _points_shown(marked):
        return max(".,", key=points.count)
    return None if any(re.fullmatch(_EITHER_WAY, text) for text in marked) else "."


def _decimal_point(source: Source, column: int, *, counts: bool) -> str:
    """Whether "." or "," marks decimals. Only values such as 1,234 can be read either way."""
    if source.options.decimal:
        return source.options.decimal
    own = source.cells[column].unique().tolist()
    marked = [text for text in own if "," in text or "." in text]
    doubtful = [text for text in marked if re.fullmatch(_EITHER_WAY, text)]
    if points := _points_shown(marked):
        return max(".,", key=points.count)
    if not doubtful:
        return "."
    mark = doubtful[0][-4]
    hundreds = any(text.isdigit() and len(text) == 3 for text in own)
    if hundreds and all(int(text[:-4]) < 20 for text in doubtful):
        return "." if mark == "," else ","  # 987 and 1.012 side by side
    points = _points_shown([cell.rstrip("% ") for row in source.sheet.top for cell in row])
    if len(set(points)) == 1:
        return points[0]
    if source.sheet.separator == "," and (counts or mark == "."):
        return "."
    problem = "may have a decimal mark or a thousands separator. Give decimal='.' or decimal=','."
    source.refuse(column, source.matches(column, _EITHER_WAY), problem)
    raise AssertionError


def _points_shown(cells: list[str]) -> list[str]:
    fits = ([point for point, pattern in _NUMBER.items() if pattern.fullmatch(text)] for text in cells)
    return [points[0] for points in fits if len(points) == 1]


def read_counts(source: Source, column: int) -> Floats:
    """A column of counts, with NaN for no data."""
    point = _decimal_point(source, column, counts=True)
    values = per_value(source.cells[column], lambda text: number(re.sub(" (calls?|agents?)$", "", text), point))
    problem = "is not a number from 0 to a billion. Correct the cell, or empty it if there is no data."
    source.refuse(column, (values < 0) | (values > 1e9), problem)
    return values


def _duration(text: str, point: str, two_parts_s: int) -> tuple[float, bool]:
    """A cell's value, and whether it is bare. If not, the cell shows its unit and the value is in seconds."""
    if found := _CLOCK.fullmatch(text):
        sign, days, first, second, third, decimals = found.groups()
        value = float(first or 0) * 60 + float(second)
        value = value * 60 + float(third) if third else value * two_parts_s
        return (value + float(days or 0) * 86400 + float(f"0.{decimals or 0}")) * (-1 if sign else 1), False
    if (value := number(text, point)) != _UNREADABLE:
        return value, not math.isnan(value)
    spelled = text.lower().removeprefix("pt")
    if not spelled or len(spelled) > 50 or _PART.sub("", spelled):
        return _UNREADABLE, False
    parts = _PART.findall(spelled)
    return sum(
        float(n.replace(",", ".")) * _SECONDS[list(UNITS)[[*map(bool, u)].index(True)]] for n, *u in parts
    ), False


def _stated_unit(source: Source, column: int) -> str | None:
    name, given = source.names[column], source.options.duration_unit
    if given is None or isinstance(given, str):
        return name_and_unit(name)[1] or given
    return {squashed(key): unit for key, unit in given.items()}.get(squashed(name), name_and_unit(name)[1])


def _typical(values: Floats) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if positive.size else math.nan


def read_durations(source: Source, column: int, *, main: int | None = None, per: Floats | float = 1.0) -> Floats:
    """A column of durations in seconds, with NaN for no data. Each is divided by `per`, if it is a total.

    The handle time is the `main` column: its size shows its unit or proves it doubtful. Waits and wrap-up times
    can have any size, so they follow it.
    """
    name, unit = source.names[column], _stated_unit(source, column)
    parse = partial(_duration, point=_decimal_point(source, column, counts=False), two_parts_s=60 if unit == "h" else 1)
    values, bare = per_value(source.cells[column], parse).T
    bare = bare > 0
    problem = "is not a duration such as 185, 3:05 or 0:03:05. Correct the cell, or empty it if there is no data."
    source.refuse(column, np.abs(values) > 1e12, problem)
    source.note_rows("left out", values < 0, f"with a negative {name!r}, which is taken as unknown")
    values = np.where(values < 0, np.nan, values) / per
    remedy = f"Give duration_unit= 's', 'min', 'h', 'ms' or 'day', or by column, as in {{{name!r}: 'min'}}."
    if (bare & (values > 0)).any():
        typical = _typical(values[bare])
        if unit is None and typical < 0.02:
            unit = "day"
        elif unit is None and column == main:
            source.refuse(column, bare & (values > 0) & (not 30 <= typical <= 3600), f"has no clear unit. {remedy}")
        elif unit is None:
            small = np.nanmax(values[bare]) < 30 and (main is None or (values[bare] % 1 > 0).any())
            unclear = source.units[main] != "s" if main in source.units else small
            source.refuse(column, bare & (values > 0) & unclear, f"has no clear unit. {remedy}")
        if _stated_unit(source, column) != "day" and typical < 0.02 and source.options.duration_unit is None:
            unit = "h" if unit == "h" else "day"  # an Excel time that lost its format, under a name such as mm:ss
        source.units[column] = unit = unit or "s"
        source.note("units", f"{name!r} is in {_UNIT_NAMES[unit]}.")
        values = np.where(bare, values * _SECONDS[unit], values)
    source.refuse(column, values > 1e10, "would last for centuries. Correct the cell, or check duration_unit.")
    return _checked_clock(source, column, values, ~bare & (values > 0), is_main=column == main)


def _checked_clock(source: Source, column: int, values: Floats, clock: Flags, *, is_main: bool) -> Floats:
    """Settle whether 3:05 is mm:ss or h:mm. A spreadsheet turns a typed 3:05 into three hours, 03:05:00."""
    if not clock.any():
        return values
    unit, typical = _stated_unit(source, column), _typical(values[clock])
    if typical > 3600 and source.matches(column, r"\d+:\d\d:00")[clock].mean() > 0.9:
        if unit not in ("s", "min", "h"):
            problem = "may be mm:ss that a spreadsheet took for hours. Give duration_unit='min' if so, or else 'h'."
            source.refuse(column, clock, problem)
        source.slipped = unit != "h"
    if source.slipped and source.matches(column, r"\d+:\d\d:00")[clock].all():
        source.note("units", f"{source.names[column]!r} is mm:ss that a spreadsheet took for hours and minutes.")
        return np.where(clock, values / 60, values)
    if (two_parts := clock & source.matches(column, r"\d*:\d+")).any():
        if is_main and unit is None and typical < 20:
            source.refuse(column, two_parts, "may be mm:ss or h:mm. Give duration_unit='min' or duration_unit='h'.")
        source.note("units", f"{source.names[column]!r} is in {'h:mm' if unit == 'h' else 'mm:ss'}.")
    return values


def read_handle_time(source: Source, handled: Floats | None = None) -> tuple[Floats | None, int | None]:
    """Handle times in seconds, from one column or as talk + hold + wrap-up, and the main column among those.

    In a report, `handled` is the number of calls over which a total was taken.
    """
    for prefix in ("", "total_"):
        if columns := source.use(f"{prefix}handle_time"):
            break
    else:
        prefix = "" if "talk_time" in source.roles else "total_"
        if f"{prefix}talk_time" not in source.roles:
            return None, None
        columns = [j for part in ("talk", "hold", "wrap") for j in source.use(f"{prefix}{part}_time")]
        source.note("columns", f"Handle time is {' + '.join(repr(source.names[j]) for j in columns)}.")
    per = np.where(handled > 0, handled, np.nan) if prefix and handled is not None else 1.0
    first, *others = (read_durations(source, j, main=columns[0], per=per) for j in columns)
    return first + sum(np.nan_to_num(part) for part in others), columns[0]
