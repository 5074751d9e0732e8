"""Calendar dates, however they are written."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from helpers.planner.reading._source import Source, per_value

UNDATED = dt.date(1900, 1, 1)  # a Monday: rows without a date are placed in its week
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:n]: i for i, name in enumerate(_MONTHS.split(), 1) for n in range(3, 10)}
_WEEKDAY = {name.lower()[:n]: i for i, name in enumerate(WEEKDAYS) for n in range(2, 10)}
_FILLERS = {"st", "nd", "rd", "th", "of", "at", "年", "月", "日"}
_NO_YEAR = 1904  # a leap year that stands in until the year is known


def weekday(text: str) -> int:
    """The weekday that a text starts or ends with (Monday is 0), or -1."""
    words = re.findall(r"\b[a-z]+", text.lower())
    return next((_WEEKDAY[word] for word in words[:1] + words[-1:] if word in _WEEKDAY), -1)


def parse_date(text: str, order: str) -> dt.date | None:
    """The date in a text, if there is one. `order` counts only where the text does not show it."""
    tokens = re.findall(r"[0-9]+|[^\W0-9_]+", re.sub(r"^(\d{5,8})\.0$", r"\1", text.lower()[:60]))
    months = [_MONTH[token] for token in tokens if token in _MONTH]
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    words = [token for token in tokens if token not in numbers and token not in _MONTH and token not in _FILLERS]
    if len(months) > 1 or not tokens or any(word not in _WEEKDAY for word in words):
        return None
    if not numbers:
        return UNDATED + dt.timedelta(_WEEKDAY[words[0]]) if len(words) == 1 and not months else None
    if len(numbers) == 1 and not months:
        digits = numbers[0]
        if len(digits) == 5 and 20_000 < int(digits) < 80_000:  # a spreadsheet's day number
            return dt.date(1899, 12, 30) + dt.timedelta(int(digits))
        if len(digits) not in (6, 8):
            return None
        first = len(digits) - 4 if order == "ymd" else 2
        numbers = [digits[:first], digits[first : first + 2], digits[first + 2 :]]
    order = "ymd" if len(numbers[0]) == 4 else order
    fields = order.replace("m", "") if months else order
    fields = fields.replace("y", "") if len(numbers) < len(fields) else fields
    parts = dict(zip(fields, numbers, strict=False))
    if len(numbers) != len(fields) or len(parts.get("y", "00")) not in (2, 4) or len(parts["d"]) > 2:
        return None
    year = int(parts.get("y", _NO_YEAR))
    year += 0 if len(parts.get("y", "")) != 2 else 1900 if year >= 70 else 2000
    try:
        date = dt.date(year, months[0] if months else int(parts["m"]), int(parts["d"]))
    except (ValueError, OverflowError):
        return None
    return date if 1950 <= year <= 2150 or "y" not in parts else None


def is_date(text: str) -> bool:
    """Whether a text is a date or a weekday in some order of day, month and year."""
    return any(parse_date(text, order) for order in ("dmy", "mdy", "ymd"))


def only_weekdays(cells: Iterable[str]) -> bool:
    """Whether these cells name days without dating them."""
    return not any(re.search(r"\d\D+\d|\d{5}|^\d|[A-Za-z]{3} \d", cell) for cell in cells)


def read_dates(source: Source, column: int, dates: pd.Series) -> Any:
    """The texts `dates`, which come from `column`, as days. The order of day and month is proven or asked for."""
    codes, distinct = pd.factorize(dates)
    given = source.options.date_order
    readings = {
        order: np.array([parse_date(text, order) for text in distinct], "datetime64[D]")
        for order in ([given] if given else ["dmy", "mdy", "ymd"])
    }
    fewest = min(readings.values(), key=lambda days: np.isnat(days).sum())
    problem = f"is not a date{f' in the order {given!r}' if given else ' like the others'}. Correct or remove the row."
    source.refuse(column, np.isnat(fewest)[codes], problem)
    iso = np.array([re.match(r"\d{4}-", text) is not None for text in distinct])
    if iso.any() and "/" in "".join(distinct[~iso]) and pd.DatetimeIndex(fewest[iso]).day.max() <= 12:
        problem = "is unlike the other dates: a spreadsheet may have swapped day and month. Write them all alike."
        source.refuse(column, iso[codes], problem)
    readings = {order: days for order, days in readings.items() if not np.isnat(days).any()}
    if (yearless := fewest.astype("datetime64[Y]") == np.datetime64(str(_NO_YEAR))).any():
        if source.options.year is None:
            source.refuse(column, yearless[codes], "has no year. Give year=, the year of the first row.")
        if not given and len(readings) > 1:
            readings.pop("ymd", None)
        readings = {order: _with_years(days, yearless, source.options.year or 0) for order, days in readings.items()}
    if len({days.tobytes() for days in readings.values()}) > 1:
        readings = _likely_orders(source, readings, dates, codes)
    (order, days), *others = readings.items()
    for other, rival in others:
        problem = f"can be read in two ways. Give date_order={order!r} or {other!r} (d: day, m: month, y: year)."
        source.refuse(column, (days != rival)[codes], problem)
    source.refuse(column, np.isnat(days)[codes], "is not a date in that year. Check year=.")
    if not re.match(r"\d{4}\D|\d{5}$|\D*$", distinct[0]):
        source.note("dates", f"{distinct[0]!r} is read as {days[0].item():%d %B %Y}.")
    return days[codes]


def _with_years(days: Any, yearless: Any, year: int) -> Any:
    """Give each date a year, counting on from the first across New Year, forwards or backwards."""
    dated, last = days.copy(), None
    for place in np.flatnonzero(yearless):
        day = days[place].item()
        year += 0 if last is None else (last == 12 and day.month == 1) - (last == 1 and day.month == 12)
        dated[place], last = parse_date(f"{year:.0f}-{day.month}-{day.day}", "ymd"), day.month
    return dated


def _likely_orders(source: Source, readings: dict[str, Any], dates: pd.Series, codes: Any) -> dict[str, Any]:
    """Those of several valid readings that the weekdays in the file, or a firm custom, leave standing."""
    named = [dates, *(source.cells[j] for j in source.roles.get("weekday", []))]
    weekdays = np.max([per_value(column, weekday, int) for column in named], axis=0)
    if (known := weekdays >= 0).any():
        fit = {
            order: days
            for order, days in readings.items()
            if np.mean(pd.DatetimeIndex(days).day_of_week[codes[known]] == weekdays[known]) > 0.9
        }
        readings = fit or readings
    first = dates.iloc[0]
    spans = {order: np.ptp(days.astype(int)) for order, days in readings.items()}
    rivals = {order: days for order, days in readings.items() if order != "ymd"}
    if "ymd" in readings and rivals and not first.isdigit() and spans["ymd"] >= min(map(spans.__getitem__, rivals)):
        readings = rivals  # 1/6/25 and 1/7/25 are not years apart
    if re.fullmatch(r"\d\d?\.\d\d?\.\d*", first) and len(readings) > 1:
        readings.pop("mdy", None)  # dates with dots never start with the month
    return readings
