"""The moment at which each row starts, on the center's clock."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from helpers.planner.reading._dates import UNDATED, read_dates
from helpers.planner.reading._numbers import number, read_counts
from helpers.planner.reading._source import Source, is_blank, per_value
from helpers.planner.reading._stamps import clock_text, is_epoch, kind_of, parse_time, split_stamp

_ISO = re.compile(r"(?:19[5-9]|20\d)\d-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(Z?)", re.ASCII)


class Starts(NamedTuple):
    """For each row: its local time, the offset from UTC at which it was written, and the length of its range."""

    local: pd.DatetimeIndex
    offset_s: Any
    length_s: Any


def _categories(values: list[str], codes: Any, index: pd.Index) -> pd.Series:
    merged, distinct = pd.factorize(np.array(values, dtype=object))
    return pd.Series(pd.Categorical.from_codes(merged[codes], pd.Index(distinct, dtype=object)), index=index)


def _split_column(column: pd.Series) -> tuple[pd.Series, pd.Series]:
    codes, distinct = pd.factorize(column)
    dates, times = zip(*map(split_stamp, distinct.tolist()), strict=True)
    return _categories(list(dates), codes, column.index), _categories(list(times), codes, column.index)


def _machine_stamps(column: pd.Series) -> tuple[Any, float] | None:
    """Moments and their UTC offset, if all are in ISO form or count from 1970. Large logs mostly are: this is quick."""
    codes, distinct = pd.factorize(column)
    cells = distinct.tolist()
    if all(map(is_epoch, cells)):
        seconds = np.array(cells, dtype=float)
        return np.round(np.where(seconds > 1e11, seconds, seconds * 1000)).astype("datetime64[ms]")[codes], 0.0
    zones = {found and found[1] for found in map(_ISO.fullmatch, cells)}
    if zones in ({""}, {"Z"}):
        moments = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True).tz_localize(None)
        if not moments.hasnans:
            return moments.to_numpy()[codes], 0.0 if "Z" in zones else math.nan
    return None


def _bare_times(source: Source, column: int) -> pd.Series:
    """A column of times without a date as clock text. Numbers may be hours, 830 for 8:30, or fractions of a day."""
    codes, distinct = pd.factorize(source.cells[column])
    cells = [time if (time := split_stamp(text)[1]) else text for text in distinct.tolist()]
    values = np.array([number(text.replace(",", ".")) for text in cells])
    if np.isfinite(values).all() and values.min() >= 0:
        sixtieths = all(re.fullmatch(r"\d\d?\.[0-5][05]", text) for text in cells) and any(values % 0.25 > 0.01)
        if values.max() < 1:
            decimals = max(len(text) - 2 for text in cells)
            cells = [clock_text(value, min(decimals, 9)) for value in values]
        elif values.max() >= 100:
            cells = [f"{value:04.0f}" for value in values]
        elif not sixtieths:
            problem = "is not an hour from 0 to 23. Write the time at which each interval starts, such as 08:30."
            source.refuse(column, (values >= 24)[codes], problem)
            cells = [clock_text(value / 24, 4) for value in values]
    return _categories(cells, codes, source.cells.index)


def _date_texts(source: Source) -> tuple[int, pd.Series]:
    """The column that gives the date, and its text. The date may be in three columns, or in the sheet's name."""
    if len(columns := source.roles.get("date", [])) == 3:
        codes, distinct = pd.MultiIndex.from_frame(source.cells[columns]).factorize()
        return columns[2], _categories(["-".join(parts) for parts in distinct], codes, source.cells.index)
    if columns:
        return columns[0], _split_column(source.cells[columns[0]])[0]
    name = source.sheet.name if kind_of(source.sheet.name) == "date" else "Monday"
    if name != source.sheet.name:
        source.note("dates", f"There are no dates. The day is given the date {UNDATED}.")
    return source.roles["time"][0], pd.Series(name, index=source.cells.index)


def read_moments(source: Source, column: int, *, dated: bool) -> Starts:
    """The moments in a column. Unless it is `dated` itself, the date comes from the table's date column."""
    rows = len(source.cells)
    if dated and (quick := _machine_stamps(source.cells[column])):
        written, offset, length = quick[0], np.full(rows, quick[1]), np.full(rows, math.nan)
    else:
        if dated:
            dates, times = _split_column(source.cells[column])
            days = read_dates(source, column, dates)
        else:
            days, times = read_dates(source, *_date_texts(source)), _bare_times(source, column)
        seconds, offset, length = per_value(times, lambda text: parse_time(text or "0:00")).T  # midnight may be bare
        source.refuse(column, np.isnan(seconds), "is not a time such as 08:30. Correct or remove the row.")
        is_range = np.mean((length > 0) & (length <= 3600)) > 0.8 or (not dated and np.unique(offset).size > 2)
        offset, length = (offset * math.nan, length) if is_range else (offset, length * math.nan)
        for j in [] if dated else source.use("minute"):
            minutes = read_counts(source, j)
            source.refuse(j, ~(minutes < 60), "is not a minute from 0 to 59. Correct or remove the row.")
            seconds = seconds + 60 * minutes
        written = days + np.round(seconds * 1000).astype("timedelta64[ms]")
    named = " ".join(source.names[j] for j in [column, *source.roles.get("date", [])])
    if re.search(r"(?i:(?<![a-z])(?:utc|gmt))(?! ?[-+]\d)|UTC(?! ?[-+]\d)", named):
        offset = np.nan_to_num(offset)
    local = _local(source, pd.DatetimeIndex(written).round("ms").as_unit("us"), offset)
    return Starts(local, offset, length)


def _local(source: Source, written: pd.DatetimeIndex, offset_s: Any) -> pd.DatetimeIndex:
    """The center's wall-clock times. Only times that are marked with an offset are converted, and only on request."""
    marked, zone = ~np.isnan(offset_s), source.options.timezone
    if not marked.any():
        if zone:
            source.note("time zone", f"The times carry no offset, so they are taken to be in {zone} already.")
        return written
    if zone is None:
        kept = "The times carry an offset from UTC, and are kept as written."
        advice = (
            "The times are marked as UTC, and are kept as written. If they are truly UTC, as from Genesys, "
            "Amazon Connect or Asterisk, give the center's timezone=, or all hours will be UTC hours."
        )
        source.note("time zone", kept if np.nan_to_num(offset_s).any() else advice)
        return written
    source.note("time zone", f"The times are converted to {zone}.")
    utc = written - np.nan_to_num(offset_s).astype("timedelta64[s]")
    return utc.tz_localize("UTC").tz_convert(zone).tz_localize(None).where(marked, written)


def read_starts(source: Source) -> Starts:
    """When each row starts."""
    column = source.roles["time"][0]
    dates = source.roles.get("date", [])
    source.used |= dict.fromkeys(dates, "date") | {column: "date and time" if dates == [column] else "time"}
    return read_moments(source, column, dated=dates == [column])


def fill_dates(source: Source) -> None:
    """Repeat a date that is written once above its day's rows, as merged cells and pivot tables have it."""
    for j in set(source.roles.get("date", [])) - set(source.roles["time"]):
        if (blank := per_value(source.cells[j], is_blank, bool)).any():
            source.note_rows(
                "dates", blank & source.matches(source.roles["time"][0], r"\d.*"), "dated as the one above"
            )
            source.cells[j] = source.cells[j].mask(blank).ffill().astype(object).fillna("").astype("category")
