"""The forecast's error on weeks that it has not seen."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.demand._by_day import on_the_hour
from helpers.planner.demand._calendar import WEEK
from helpers.planner.demand._calendar_method import CalendarMethod
from helpers.planner.demand._call_history import CallHistory, as_history
from helpers.planner.demand._forecast import as_forecast
from helpers.planner.demand._forecast_settings import MOST_WEEKS, ForecastSettings, Holidays
from helpers.planner.demand._project import project

_HELD_OUT_WEEKS = 4


def backtest(
    intervals: pd.DataFrame | pd.Series | Mapping[Any, float],
    *,
    held_out_weeks: int = _HELD_OUT_WEEKS,
    weeks: int | None = None,
    holidays: Holidays | None = None,
    day_factors: Mapping[Any, float] | None = None,
    method: str = "calendar",
) -> pd.DataFrame:
    """Forecast each of the last weeks from the history before it, beside the rule "same as last week".

    The result has a row for each week, named by its Monday, and a row "all". It has fewer than `held_out_weeks` if
    the history is short. An error is Σ |forecast − actual| ÷ Σ actual over the intervals for which the week and the
    week before both have data, holidays included; for daily totals, over the days. `bias` is Σ (forecast − actual) ÷
    Σ actual. `chance_error` is about what Poisson arrivals would leave if the forecast were the true mean.
    `days_in_range` is the share of days within their 90% range. The other arguments are as in `forecast`.

    >>> from helpers import read_intervals
    >>> errors = backtest(read_intervals("data/sample/simulated_intervals.csv"), held_out_weeks=2).loc["all"]
    >>> bool(errors.forecast_error < errors.last_week_error)
    True
    """
    held_out_weeks = check.whole("held_out_weeks", held_out_weeks, 1, MOST_WEEKS)
    settings = ForecastSettings(weeks=weeks, holidays=holidays, day_factors=day_factors, method=method)
    errors = backtest_of(as_history(intervals), settings, held_out_weeks)
    if errors is None:
        raise ValueError(
            "intervals has no week with calls that follows another. Give at least two weeks of history, by interval "
            "or by day."
        )
    return errors


def backtest_of(
    history: CallHistory, settings: ForecastSettings, held_out_weeks: int = _HELD_OUT_WEEKS
) -> pd.DataFrame | None:
    """As `backtest`. None for a short history, totals by week or month, or a planner's own forecast."""
    if settings.as_given or history.period not in ("interval", "day"):
        return None
    by_interval = history.period == "interval"
    open_weekdays = settings.open_weekdays() or range(7)  # a day that the planner closes is no error of the forecast
    table = history.table[["calls"]]
    if by_interval:
        table, length_min = on_the_hour(history.table)
        table = table[["calls"]]
        table.attrs = {"interval_min": length_min}
    else:
        settings = replace(settings, profile="flat", opening_hours=None)
    pairs = pd.DataFrame({"actual": table["calls"], "last_week": table["calls"].shift(freq=WEEK)}).dropna()
    pairs = pairs[pairs.index.day_of_week.isin(open_weekdays)]
    mondays = pairs.index.normalize() - pd.to_timedelta(pairs.index.day_of_week, unit="D")
    with_calls = [(monday, week) for monday, week in pairs.groupby(mondays) if week["actual"].any()]
    totals = table["calls"].groupby(table.index.normalize()).sum()

    method, intervals, in_range = CalendarMethod(), {}, {}
    for monday, week in with_calls[-held_out_weeks:]:
        before = CallHistory(table[table.index < monday], history.period)
        expected = as_forecast(project(before, replace(settings, start=monday), weeks=1, method=method))
        name = f"{monday:%Y-%m-%d}"
        intervals[name] = week.assign(forecast=(expected.table if by_interval else expected.days)["calls"])
        days = expected.days.assign(actual=totals).query("actual > 0")
        days = days[days.index.day_of_week.isin(open_weekdays)]
        in_range[name] = days["actual"].between(days["low"], days["high"])
    if not intervals:
        return None
    intervals["all"], in_range["all"] = pd.concat(intervals.values()), pd.concat(in_range.values())
    rows = [_errors(week) | {"days_in_range": in_range[name].mean()} for name, week in intervals.items()]
    return pd.DataFrame(rows, index=pd.Index(list(intervals), name="week"))


def _errors(week: pd.DataFrame) -> dict[str, float]:
    calls = week["actual"].sum()
    return {
        "calls": calls,
        "forecast_error": (week["forecast"] - week["actual"]).abs().sum() / calls,
        "last_week_error": (week["last_week"] - week["actual"]).abs().sum() / calls,
        "chance_error": np.minimum(np.sqrt(2 * week["forecast"] / np.pi), 2 * week["forecast"]).sum() / calls,
        "bias": (week["forecast"] - week["actual"]).sum() / calls,
    }
