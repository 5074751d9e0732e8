"""How long the intervals of a report are."""

import math
import re

import numpy as np
import pandas as pd

from helpers.planner.reading._sheets import InputFileError
from helpers.planner.reading._source import Source, daily_totals, per_value
from helpers.planner.reading._stamps import DAY_S, parse_time, split_stamp
from helpers.planner.reading._starts import Starts
from helpers.planner.reading._tables import LENGTHS_MIN, minute_of_day


def read_length_min(source: Source, starts: Starts, interval_min: int | None) -> int:
    """The length of the intervals: from their ranges, from a column, or from the usual step between their starts."""
    time, minutes = source.roles["time"][0], minute_of_day(starts.local)
    hours = minutes // 60
    wraps = (hours == 1) & (np.roll(hours, 1) == 12) & (starts.local.normalize().diff() == pd.Timedelta(0))
    if not (hours > 12).any():
        source.refuse(time, wraps, "follows 12 o'clock without AM or PM. Add those, or write 13:00 for 1:00.")
    times, seen = np.unique(minutes, return_counts=True)
    spans_s = starts.length_s
    for j in set(source.roles.get("end", [])[-1:]) - {time} if np.isnan(spans_s).all() else []:
        start_s, end_s = (per_value(source.cells[k], _second_of_day) for k in (time, j))
        source.used[j] = "end"
        spans_s = np.round(end_s - start_s) % DAY_S
        spans_s[(spans_s == 0) | (spans_s > 3600)] = np.nan  # the clocks changed, or it is no interval's end
    stated = np.where(spans_s % 360 == 0, spans_s / 60, np.ceil(spans_s / 300) * 5)  # 08:00-08:14 is a quarter hour
    for j in source.use("length") if np.isnan(stated).all() else []:
        stated = per_value(source.cells[j], _stated_minutes)
    if not np.isnan(stated).all():
        length = pd.Series(stated).mode()[0]
        problem = f"is not {length:g} minutes long, as the others are. Correct the row, or split the file."
        source.refuse(time, ~np.isnan(stated) & (stated != length), problem)
    elif times.size > 1:
        length = pd.Series(np.diff(times)).mode()[0]
        if length > 60 or times.size < 4:  # too sparse to show a usual step
            length = np.gcd.reduce(np.diff(times).astype(int))
        if interval_min and length > 60 and times.size < 4:
            length = math.gcd(int(length), interval_min)
    elif times[0] == 0 or seen[0] > 1 or not interval_min:
        lone = f"{source.sheet.place} has one interval only, which does not show its length. Give interval_min=."
        raise InputFileError(daily_totals(source.sheet.place) if times[0] == 0 or seen[0] > 1 else lone)
    else:
        length = interval_min
    if length not in LENGTHS_MIN:
        raise InputFileError(
            f"{source.sheet.place} has intervals of {length:g} minutes in column {source.names[time]!r}. "
            f"Export it with one of {LENGTHS_MIN}."
        )
    off_step = (minutes % 1 > 0) | (minutes % length != pd.Series(minutes % length).mode()[0])
    source.refuse(time, off_step, f"is not in step with the other {length:g}-minute intervals. Correct the row.")
    if np.isnan(stated).all():
        _refuse_longer_days(source, starts.local, length)
    return int(length)


def _second_of_day(text: str) -> float:
    return parse_time(split_stamp(text)[1])[0]


def _stated_minutes(text: str) -> float:
    """An interval's length from a cell such as "15 mins", "PT30M", "1 hour", 900 or 00:15:00."""
    found = re.fullmatch(r"(?:pt|00:)?([0-9]{1,4}) ?(h)?[a-z]*(?::00)?", text.lower())
    value = int(found[1]) if found else 0
    return value * 60 if found and found[2] else value / 60 if value >= 300 else value if value >= 5 else math.nan


def _refuse_longer_days(source: Source, starts: pd.DatetimeIndex, length_min: float) -> None:
    """A day of half hours among quarter hours would look like twice the calls, with every other interval missing."""
    groups = [source.cells[j].cat.codes.to_numpy() for j in source.roles.get("queue", [])]
    rows = pd.DataFrame({"day": starts.normalize(), "queue": groups[0] if groups else 0, "at": minute_of_day(starts)})
    ordered = rows.sort_values("at")
    rows["gap"] = ordered.groupby(["day", "queue"])["at"].diff().replace(0, np.nan)
    gaps = rows.groupby(["day", "queue"])["gap"]
    longer = (gaps.transform("count") >= 6) & (gaps.transform("min") == gaps.transform("max"))
    longer &= gaps.transform("min") > length_min
    problem = f"is on a day with longer intervals than the {length_min:g} minutes elsewhere. Split the file."
    source.refuse(source.roles["time"][0], longer.to_numpy(), problem)
