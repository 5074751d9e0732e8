"""Times of day in single cells, and what kind of thing a cell holds."""

import math
import re
from collections import Counter

from helpers.planner.reading._dates import is_date
from helpers.planner.reading._numbers import number
from helpers.planner.reading._source import is_blank

WHEN_KINDS = frozenset({"stamp", "date", "clock"})
DAY_S = 86_400
_CLOCK = r"(\d\d?)(?:[:.h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(\d\d))? ?(?:([ap])\.? ?m?\.?|uhr|h)?"
_ZONE = r"(z|utc|gmt)?(?: ?([-+])(\d\d?):?(\d\d)?)?|[a-z]{1,3}[sd]?t|\[?[a-z_]+/[a-z_/]+\]?"
_TIME = re.compile(rf"{_CLOCK} ?(?:{_ZONE})", re.ASCII)
_RANGE = re.compile(rf"{_CLOCK} ?(?:[-–—~]|to|bis) ?(?:[-\d/.]{{6,10}},?[ t])?{_CLOCK}", re.ASCII)
_STAMP = re.compile(r"(.*?\d[^\d:]*?)(?:,? (?:- )?|(?<=\d)[Tt_])(\d\d?(?::\d\d|\.\d\d$|h\d\d| ?[AaPp]\.?[Mm]).*)")
_WEEKDAY_STAMP = re.compile(r"([A-Za-z]+)\.?,? (\d\d?(?::\d\d| ?[AaPp][Mm]).*)")
_TIME_FIRST = re.compile(r"(\d\d?:[\d:]+(?: ?[AaPp][Mm])?),? (\d+[-/. ]\w+[-/. ]\d+)")


def _seconds(hour: str, minute: str | None, second: str | None, glued: str | None, half: str | None) -> float:
    hours, minutes, seconds = int(hour), int(minute or glued or 0), float((second or "0").replace(",", "."))
    total = (hours % 12 + 12 * (half == "p") if half and hours <= 12 else hours) * 3600 + minutes * 60 + seconds
    return total if minutes < 60 and seconds < 61 and total <= DAY_S else math.nan


def parse_time(text: str) -> tuple[float, float, float]:
    """Seconds since midnight, the offset from UTC and the length of the range, each NaN if it is not there.

    07:45-08:00 fits both an offset and a range. The rest of its column tells which it is.
    """
    text = text.lower()
    start = offset = length = math.nan
    if found := _TIME.fullmatch(text):
        start = _seconds(*found.groups()[:5])
        utc, sign, hours, minutes = found.groups()[5:]
        offset = int(f"{sign}1") * (int(hours) * 3600 + int(minutes or 0) * 60) if sign else 0 if utc else math.nan
    if found := _RANGE.fullmatch(text):
        first, end = found.groups()[:5], _seconds(*found.groups()[5:])
        halves = "ap" if found[10] and not found[5] else [found[5]]  # 11:45-12:00 PM
        starts = [_seconds(first[0], first[1], first[2], first[3], half) for half in halves]
        length, start = min(((end - start) % DAY_S, start) for start in starts)
    return start, offset, length


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time in a cell. Either may be empty."""
    if found := _TIME_FIRST.fullmatch(text):
        return found[2], found[1]
    if re.match(r"\d\d?(?::|h\d| ?[AaPp]\.?[Mm]?\b)|\d\d?\.\d\d ?- ?\d\d?\.\d\d$|\d{4} ?- ?\d{4}$", text):
        return "", text
    if found := _STAMP.fullmatch(text[:100]) or _WEEKDAY_STAMP.fullmatch(text):
        date, time = found.groups()
        if year := re.fullmatch(r"([\d:]+)( [A-Z]+)? (\d{4})", time):  # Mon Jan 6 08:00:00 2025
            return f"{date} {year[3]}", year[1] + (year[2] or "")
        return ("" if re.match("1899-12-3|1900-01-0[01]$", date) else date), time
    if found := re.fullmatch(r"((?:19|20)\d{6})[T _]?(\d\d)(\d\d)(\d\d)?(Z?)", text):
        return found[1], f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5]}"
    if found := re.fullmatch(r"([2-7]\d{4})[.,](\d+)", text):  # a spreadsheet's day number and fraction
        return found[1], clock_text(float(f"0.{found[2]}"), len(found[2]))
    return text, ""


def clock_text(days: float, decimals: int) -> str:
    seconds = round(days * DAY_S)
    if abs(seconds - round(seconds / 300) * 300) <= DAY_S / 10 ** max(decimals, 4):  # rounded when it was saved
        seconds = round(seconds / 300) * 300
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def is_epoch(text: str) -> bool:
    """Whether a cell looks like seconds or milliseconds since 1970."""
    return re.fullmatch(r"(?:9\d{8}|[12]\d{9})(?:\.\d+)?|1\d{12}", text, re.ASCII) is not None


def kind_of(text: str) -> str:
    """Whether a cell is a "stamp" (date and time), "date", "clock", "number", other "text" or blank, ""."""
    if is_blank(text):
        return ""
    date, time = split_stamp(text)
    if (time and not math.isnan(parse_time(time)[0])) and (not date or is_date(date)):
        return "stamp" if date else "clock"
    if is_epoch(text):
        return "stamp"
    if not re.fullmatch(r"\d\d?[.,]\d+", text) and is_date(text):
        return "date"
    return "number" if math.isfinite(min(number(text), number(text, ","))) else "text"


def main_kind(kinds: list[str]) -> str:
    """The kind of most cells in a column."""
    tally = Counter(filter(None, kinds))
    if tally["stamp"] and tally["stamp"] >= tally["date"]:  # midnight may be written as a bare date
        tally["stamp"] += tally.pop("date", 0)
    return max(tally, key=lambda kind: (tally[kind], kind != "text")) if tally.total() else ""
