"""The forecast's error on weeks that it has not seen."""

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.demand._forecast import forecast
from helpers.planner.reading import checked_intervals, regroup

_WEEK = pd.Timedelta(days=7)


def backtest(intervals: pd.DataFrame, *, held_out_weeks: int = 4, weeks: int = 8) -> pd.DataFrame:
    """Forecast each of the last weeks from the history before it, beside the rule "same as last week".

    The result has a row for each week, named by its Monday, and a row "all". It has fewer than `held_out_weeks` if
    the history is short. An error is Σ |forecast − actual| ÷ Σ actual over the intervals for which the week and the
    week before both have data, holidays included. `bias` is Σ (forecast − actual) ÷ Σ actual. `chance_error` is
    about what Poisson arrivals would leave if the forecast were the true mean. `weeks` is as in `forecast`.

    >>> from helpers import read_intervals
    >>> errors = backtest(read_intervals("data/sample/simulated_intervals.csv"), held_out_weeks=2).loc["all"]
    >>> bool(errors.chance_error < errors.forecast_error < errors.last_week_error)
    True
    """
    table, length = checked_intervals(intervals)
    held_out_weeks, weeks = check.whole("held_out_weeks", held_out_weeks, 1, 520), check.whole("weeks", weeks, 1, 520)
    table = regroup(table[["calls"]], length, length, [])
    table.attrs["interval_min"] = length
    pairs = pd.DataFrame({"actual": table["calls"], "last_week": table["calls"].shift(freq=_WEEK)}).dropna()
    mondays = pairs.index.normalize() - pd.to_timedelta(pairs.index.day_of_week, unit="D")
    held_out = {}
    for monday, week in [(day, week) for day, week in pairs.groupby(mondays) if week["actual"].any()][-held_out_weeks:]:
        expected = forecast(table[table.index < monday], start=monday, weeks=weeks).table["calls"]
        held_out[f"{monday:%Y-%m-%d}"] = week.assign(forecast=expected)
    if not held_out:
        raise ValueError("intervals has no week with calls that follows another. Give at least two weeks of history.")
    held_out["all"] = pd.concat(held_out.values())
    return pd.DataFrame([_errors(week) for week in held_out.values()], index=pd.Index(list(held_out), name="week"))


def _errors(week: pd.DataFrame) -> dict[str, float]:
    calls = week["actual"].sum()
    return {
        "calls": calls,
        "forecast_error": (week["forecast"] - week["actual"]).abs().sum() / calls,
        "last_week_error": (week["last_week"] - week["actual"]).abs().sum() / calls,
        "chance_error": np.minimum(np.sqrt(2 * week["forecast"] / np.pi), 2 * week["forecast"]).sum() / calls,
        "bias": (week["forecast"] - week["actual"]).sum() / calls,
    }
