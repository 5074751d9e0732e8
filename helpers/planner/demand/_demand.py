"""From a planner's file to the calls of the coming week: history, estimates, forecast and opening hours."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Floats
from helpers._clock import DAY_MIN, WEEKDAYS, Flags, clock, minutes_within
from helpers.planner.demand._backtest import backtest
from helpers.planner.demand._estimate import Estimate, estimate
from helpers.planner.demand._forecast import Forecast, forecast
from helpers.planner.reading import (
    UNDATED,
    FilePath,
    checked_intervals,
    count_calls,
    finished,
    notes_of,
    read_history,
    regroup,
)

_SERVED = 0.25  # in a log, a time of the week counts as open if at least this share of its calls was answered


@dataclass(frozen=True, eq=False)
class Demand:
    """What the data say. `opening_hours` has a span for each open weekday, as `make_shifts` takes it."""

    history: pd.DataFrame
    estimate: Estimate
    forecast: Forecast
    backtest: pd.DataFrame | None
    opening_hours: Mapping[Any, Any]

    @property
    def dated(self) -> bool:
        """Whether the week has real dates. One made from a profile may not."""
        return self.forecast.table.index[0].year != UNDATED.year

    def by_interval(self, column: str, interval_min: int) -> Floats:
        """A column of the forecast, as its mean over each interval of the plan."""
        minutes = np.repeat(self.forecast.table[column].to_numpy(float), self.forecast.interval_min)
        return minutes.reshape(-1, interval_min).mean(axis=1)


def read_demand(
    source: FilePath | pd.DataFrame,
    read_options: dict[str, Any],
    *,
    interval_min: int,
    week_start: dt.date | str | None,
    history_weeks: int,
    own_forecast: bool,
    day_cv: float | None,
    opening_hours: Any,
) -> Demand:
    """The arguments are those of `plan`."""
    if not isinstance(source, pd.DataFrame):
        history, log = read_history(source, **read_options)
    elif read_options:
        raise ValueError("read_options is given, but the calls are a DataFrame and no file is read. Leave it out.")
    else:
        history, log = (count_calls(source), source) if "arrival" in source else (source, None)
    table, length = checked_intervals(history)
    if length < interval_min:
        notes = notes_of(history)
        history = finished(regroup(table, length, interval_min, notes), interval_min, notes)

    hours = dict.fromkeys(WEEKDAYS, "00:00-24:00") if check.shown(opening_hours) == "'24/7'" else opening_hours
    weekdays = None
    if isinstance(hours, Mapping):
        open_days = minutes_within("opening_hours", hours, 7, 0, True).reshape(7, -1).max(axis=1)
        weekdays = [day for day, is_open in zip(WEEKDAYS, open_days, strict=True) if is_open]
        if not weekdays:
            raise ValueError("opening_hours has no open day. Give a span such as {'Mon': '08:00-18:00'}.")
    options: dict[str, Any] = {"start": week_start, "weeks": history_weeks, "as_given": own_forecast}
    week = forecast(history, weekdays=weekdays, day_cv=day_cv, **options)
    renamed = (n.replace(" weekdays=", " opening_hours=").replace(" weeks=", " history_weeks=") for n in week.notes)
    week = replace(week, notes=tuple(renamed))  # the advice names the arguments of plan, not those of forecast
    if not week.table.calls.any():
        raise ValueError("The forecast has no calls, so there is nothing to plan. Check the file's column of calls.")
    if not isinstance(hours, Mapping):
        busy = week.table.calls.to_numpy() > 0
        if log is not None and "answered" in history and history.answered.any():
            busy = _served(history[history.index > history.index[-1] - pd.Timedelta(weeks=history_weeks)], week)
        seen = hours_seen(np.roll(busy.reshape(7, -1), week.table.index[0].day_of_week, axis=0))
        hours = seen if hours is None else dict.fromkeys(seen, hours)
    try:
        errors = None if own_forecast else backtest(history, weeks=history_weeks)
    except ValueError:  # the history is too short to hold a week out
        errors = None
    return Demand(history, estimate(history if log is None else log), week, errors, hours)


def _served(history: pd.DataFrame, week: Forecast) -> Flags:
    """The week's intervals in which a log shows service. Callers also ring a closed center, and a stray is answered."""
    table = history[["calls", "answered"]].assign(often=history.answered > 0)
    means = table.groupby([history.index.day_of_week, history.index.time]).mean()
    means = means.reindex([week.table.index.day_of_week, week.table.index.time])
    served = (week.table.calls.to_numpy() > 0) & ~(means.answered < _SERVED * means.calls).to_numpy()
    reach = 120 // week.interval_min
    alone = sum(np.roll(served, step) for step in range(-reach, reach + 1)) == 1
    kept = served & ~(alone & (means.often < 0.5).to_numpy())
    return kept if kept.any() else week.table.calls.to_numpy() > 0


def hours_seen(busy: Flags) -> dict[str, str]:
    """For each weekday, the span from its first busy interval to its last. `busy` has a row a day, from Monday.

    If the center works through midnight but not all day, its day is taken to begin in the longest daily pause.

    >>> hours_seen(np.array([[0, 0, 0, 1]] + [[1, 0, 0, 0]] + [[0, 0, 0, 0]] * 5, bool))
    {'Mon': '18:00-06:00'}
    """
    per_day, ever, begin = busy.shape[1], np.flatnonzero(busy.any(axis=0)), 0
    if (busy[:, 0] & np.roll(busy[:, -1], 1)).any() and np.diff(ever).max(initial=0) * 24 > 3 * per_day:
        begin = ever[np.diff(ever).argmax() + 1]
    spans = {}
    for name, flags in zip(WEEKDAYS, np.roll(busy.ravel(), -begin).reshape(7, -1), strict=True):
        if flags.any():
            first, last = np.flatnonzero(flags)[[0, -1]] + begin
            first, stop = (t * DAY_MIN // per_day for t in (min(first, per_day - 1), last + 1))
            spans[name] = f"{clock(first)}-{'24:00' if stop == DAY_MIN else clock(stop)}"
    return spans
