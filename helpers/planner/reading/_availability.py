"""Weekly times and days of leave, as they are written in a staff table."""

import datetime as dt
import re

import numpy as np

from helpers._clock import DAY_MIN, WEEKDAYS, Flags, clock, weekday

_TO = r"\s*(?:-|–|—|\bto\b|\.\.)\s*"
_DAY = r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b"
_DAYS = rf"({_DAY})(?:{_TO}({_DAY}))?"
_TIME = r"(\d{1,2})(?:[:.]([0-5]\d)(?::00)?)?\s*(?:([ap])\.?m\b\.?)?"
_DATE = r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?:[ t]00:00(?::00)?)?"
_BETWEEN = r"(?:[\s;,&+/:]|\band\b)*"
_GROUPS = {"weekdays": "mon-fri", "weekends?": "sat-sun", "daily|every day|always|any": "mon-sun"}


def _items(text: str, pattern: str, example: str) -> list[re.Match[str]]:
    """Every match of `pattern`. Nothing else may stand in the text."""
    text = text.lower()
    for words, days in _GROUPS.items():
        text = re.sub(rf"\b(?:{words})\b", days, text)
    if not re.fullmatch(_BETWEEN, re.sub(pattern, " ", text)) or not re.search(pattern, text):
        raise ValueError(f"it cannot be read. Write it like {example!r}")
    return list(re.finditer(pattern, text))


def _weekdays(first: str, last: str | None) -> list[int]:
    try:
        start, end = weekday("day", first), weekday("day", last or first)
    except ValueError:
        raise ValueError(f"a weekday in it is misspelt. Write {', '.join(WEEKDAYS)}") from None
    return [(start + step) % 7 for step in range((end - start) % 7 + 1)]


def _span(found: tuple[str | None, ...]) -> tuple[int, int]:
    """The first minute and the length of a span of time, from the two times that `_TIME` found."""
    ends = []
    for hours, minutes, half in (found[:3], found[3:]):
        hour = int(hours or 0)
        ends.append(60 * (hour % 12 + 12 * (half == "p") if half else hour) + int(minutes or 0))
        if ends[-1] > DAY_MIN or (half and not 1 <= hour <= 12):
            raise ValueError("a time in it is not on the clock. Write times from 00:00 to 24:00")
    twelve_hour = not found[2] and not found[5] and ends[1] <= ends[0] < 13 * 60 and not str(found[3]).startswith("0")
    if bool(found[2]) != bool(found[5]) or twelve_hour:
        raise ValueError("it is unclear which times are after noon. Write them like 09:00-17:00")
    return ends[0] % DAY_MIN, (ends[1] - ends[0]) % DAY_MIN or DAY_MIN


def weekly_minutes(text: str) -> Flags:
    """For each minute of the week from Monday 00:00, whether it lies in `text`. Empty text is the whole week.

    >>> int(weekly_minutes("Mon-Wed, Fri 08:00-12:00, 14:00-15:00; Sun 22:00-06:00").sum()) // 60
    28
    """
    inside = np.full(7 * DAY_MIN, not text)
    if text.lower() in ("", "never", "none"):
        return inside
    for part in filter(str.strip, text.split(";")):
        days: list[int] = []
        timed = False
        for item in _items(part, f"{_DAYS}|{_TIME}{_TO}{_TIME}", "Mon-Fri 08:00-18:00; Sat 09:00-13:00"):
            if item[1] and timed and not days:
                raise ValueError("its times come before their days. Write it like 'Mon-Fri 08:00-18:00'")
            if item[1]:
                days, timed = ([] if timed else days) + _weekdays(item[1], item[2]), False
                continue
            (first, length), timed = _span(item.groups()[2:]), True
            for day in days or range(7):
                inside[(day * DAY_MIN + first + np.arange(length)) % inside.size] = True
        if not timed:
            inside.reshape(7, -1)[days] = True
    return inside


def describe_week(inside: Flags) -> str:
    """Weekly minutes from Monday 00:00 in words that `weekly_minutes` reads.

    >>> describe_week(weekly_minutes("mon, tue, wed 8am to 5:30pm; saturday"))
    'Mon-Wed 08:00-17:30; Sat 00:00-24:00'
    """
    runs: list[list[str]] = []
    for name, minutes in zip(WEEKDAYS, inside.reshape(7, -1), strict=True):
        edges = np.flatnonzero(np.diff(minutes, prepend=False, append=False)).reshape(-1, 2)
        times = ", ".join(f"{clock(first)}-{'24:00' if stop == DAY_MIN else clock(stop)}" for first, stop in edges)
        if runs and runs[-1][0] == times:
            runs[-1][2:] = [name]
        else:
            runs.append([times, name])
    return "; ".join(f"{'-'.join(days)} {times}" for times, *days in runs if times) or "never"


def _date(text: str) -> dt.date:
    a, b, c = map(int, re.split("[-/.]", text))
    if a <= 12 and b <= 12 and a != b:
        raise ValueError(f"{text} may have the day or the month first. Write the year first, as in 2025-03-04")
    try:
        return dt.date(a, b, c) if a > 31 else dt.date(c, min(a, b), max(a, b))
    except ValueError:
        raise ValueError(f"{text} is not a date. Write it like 2025-03-04") from None


def leave_periods(text: str) -> tuple[set[int], list[tuple[dt.date, dt.date]]]:
    """The weekdays, and the first and last date of each period, that `text` names.

    >>> leave_periods("Fri; 2025-03-04 to 2025-03-06")
    ({4}, [(datetime.date(2025, 3, 4), datetime.date(2025, 3, 6))])
    """
    weekdays: set[int] = set()
    periods = []
    if text.lower() not in ("", "no", "none"):
        for item in _items(text, f"{_DAYS}|{_DATE}(?:{_TO}{_DATE})?", "2025-03-04 to 2025-03-06; Fri"):
            if item[1]:
                weekdays.update(_weekdays(item[1], item[2]))
                continue
            periods.append((_date(item[3]), _date(item[4] or item[3])))
            if periods[-1][0] > periods[-1][1]:
                raise ValueError("a period in it ends before it starts. Write the first day first")
    return weekdays, periods
