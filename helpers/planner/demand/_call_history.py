"""The calls that a forecast starts from: counts by interval, or totals by day, week or month."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from helpers import _checks as check
from helpers.planner.reading import (
    UNDATED,
    FilePath,
    checked_intervals,
    count_calls,
    finished,
    notes_of,
    read_history,
    regroup,
    warnings_of,
)

Calls: TypeAlias = FilePath | pd.DataFrame | pd.Series | Mapping[Any, float]

_MOST_CALLS = 1e12
_TOTALS_REMEDY = "Give calls by date, such as {'2025-01': 27000, '2025-02': 25500} for months."


@dataclass(frozen=True, eq=False)
class CallHistory:
    """What was read.

    Attributes:
        table: `calls`, and what else is known, by the start of each period. It carries the reader's notes.
        period: What a row covers: "interval", "day", "week" or "month".
        log: The single calls, if the source had them.
    """

    table: pd.DataFrame
    period: str
    log: pd.DataFrame | None = None

    @property
    def dated(self) -> bool:
        """Whether the rows have real dates. A table of times of day has none."""
        return bool(self.table.index[0].year != UNDATED.year)

    def warnings(self, as_given: bool) -> list[str]:
        """The reader's doubts. That the file is a forecast is none, once it is used as one."""
        return [text for text in warnings_of(self.table) if not (as_given and "own_forecast" in text)]


def load_history(source: Calls, read_options: Mapping[str, Any] | None = None, interval_min: int = 0) -> CallHistory:
    """The calls in a file or a table. Intervals shorter than `interval_min` are added up to that length."""
    if isinstance(source, pd.DataFrame | pd.Series | Mapping):
        if read_options:
            raise ValueError("read_options is given, but the calls are a table and no file is read. Leave it out.")
        is_log = isinstance(source, pd.DataFrame) and "arrival" in source
        table, log = (count_calls(source), source) if is_log else (source, None)
    else:
        table, log = read_history(source, **(read_options or {}))
    history = as_history(table)
    if history.period != "interval":
        return history
    checked, length_min = checked_intervals(table)
    if length_min < interval_min:
        notes = notes_of(table)
        table = finished(regroup(checked, length_min, interval_min, notes), interval_min, notes)
    return CallHistory(table, "interval", log)


def as_history(calls: Any) -> CallHistory:
    """A table of intervals, or totals as a table, a Series or a mapping from dates."""
    if isinstance(calls, pd.Series | Mapping):
        calls = _as_table(pd.Series(calls))
    if not _holds_totals(calls):
        checked_intervals(calls)
        return CallHistory(calls, "interval")
    table = calls.set_axis(calls.index.tz_localize(None).rename("start")).dropna(subset="calls").sort_index()
    for date, total in table["calls"].items():
        check.number(f"The total of {date:%Y-%m-%d}", total, 0, _MOST_CALLS)
    if table.empty:
        raise ValueError(f"The totals are all blank. {_TOTALS_REMEDY}")
    if not table.index.is_unique:
        raise ValueError(f"The totals have {table.index[table.index.duplicated()][0]:%Y-%m-%d} twice. Give it once.")
    period = _period_of(table.index, calls.attrs.get("period"))
    return CallHistory(table.set_axis(_month_starts(table.index)) if period == "month" else table, period)


def _as_table(totals: pd.Series) -> pd.DataFrame:
    if isinstance(totals.index, pd.DatetimeIndex):
        return totals.to_frame("calls")
    dates = pd.to_datetime(totals.index.astype(str), format="ISO8601", errors="coerce")
    for key, date in zip(totals.index, dates, strict=True):
        if pd.isna(date) or isinstance(key, numbers.Number):
            raise ValueError(f"The totals have {check.shown(key)}, which is not a date. {_TOTALS_REMEDY}")
    return totals.set_axis(dates).to_frame("calls")


def _holds_totals(calls: Any) -> bool:
    if not isinstance(calls, pd.DataFrame) or "calls" not in calls or not isinstance(calls.index, pd.DatetimeIndex):
        return False
    if calls.empty or not calls.columns.is_unique or (calls.index != calls.index.normalize()).any():
        return False
    return len(calls) > 1 or "interval_min" not in calls.attrs


def _period_of(dates: pd.DatetimeIndex, stated: str | None) -> str:
    """The dates have the last word where they can, since attrs outlive a user's own regrouping."""
    if len(dates) == 1 and stated:
        return stated
    if dates.is_month_start.all() or dates.is_month_end.all():
        return "month"
    return "week" if len(dates) > 1 and dates.day_of_week.nunique() == 1 else "day"


def _month_starts(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return dates.to_period("M").to_timestamp().rename("start")
