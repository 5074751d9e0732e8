"""What the calls that have come say about those to come: the best linear estimate, given how errors hang together."""

import datetime as dt

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, cho_factor, cho_solve

from helpers import _checks as check
from helpers._checks import Floats
from helpers._clock import Flags
from helpers.planner.demand._call_history import Calls, load_history
from helpers.planner.demand._uncertainty import ErrorPattern
from helpers.planner.reading import checked_intervals, count_calls, regroup

_LEAST_FACTOR = 0.05  # after a silent morning, somebody must still be there


def calls_seen(calls: Calls, starts: pd.DatetimeIndex, now: str | dt.datetime | None) -> tuple[pd.Series, pd.Timestamp]:
    """The calls in each of the week's intervals, or NaN; and the start of the first interval that is not over."""
    step = starts[1] - starts[0]
    step_min, until = step // pd.Timedelta(minutes=1), None if now is None else _moment(now).floor(step)
    history = load_history(calls)
    if history.period != "interval":
        raise ValueError(f"calls holds totals by {history.period}. Give a log, or the calls by interval.")
    table, length_min = checked_intervals(
        history.table if history.log is None else count_calls(history.log, interval_min=step_min)
    )
    counts = table["calls"]
    if not history.dated:
        if until is None:
            raise ValueError(f"calls has times without dates. Give now=, such as '{starts[0]:%Y-%m-%d} 10:00'.")
        counts = counts.set_axis(counts.index + (until.normalize() - counts.index[0].normalize()))
    counts = counts[(counts.index >= starts[0]) & (counts.index <= starts[-1] + step - pd.Timedelta(minutes=1))]
    if until is None and len(counts):
        last_is_over = history.log is None
        until = (counts.index[-1] + pd.Timedelta(minutes=length_min if last_is_over else 0)).floor(step)
    if until is None or not starts[0] < until <= starts[-1] + step or not (counts.index < until).any():
        raise ValueError(
            f"calls has no finished interval in the forecast's week, {starts[0]:%Y-%m-%d} to {starts[-1]:%Y-%m-%d}. "
            "Give calls of that week, and a time in it as now=."
        )
    seen = regroup(counts[counts.index < until].to_frame(), length_min, step_min, [])["calls"].reindex(starts)
    if history.log is not None:  # a log is a full record of its days
        seen = seen.mask(seen.isna() & starts.normalize().isin(counts.index.normalize()), 0)
    return seen.where(starts < until), until


def _moment(now: object) -> pd.Timestamp:
    try:
        if isinstance(now, str | dt.datetime):
            return pd.Timestamp(dt.datetime.fromisoformat(now) if isinstance(now, str) else now).tz_localize(None)
    except ValueError:
        pass
    raise ValueError(f"now is {check.shown(now)}, which is not a date and time. Give one like '2025-04-07 10:00'.")


def revised(expected: Floats, seen: Floats, past: Flags, day_cv: Floats, errors: ErrorPattern) -> tuple[Floats, Floats]:
    """The calls of every interval, as seen or as now expected; and for each day the cv of its calls to come.

    `expected` has a row for each day. `seen` and `past` have a value for each interval of the week.
    """
    days, per_day = expected.shape
    between_days = errors.between_days(days) * np.outer(day_cv, day_cv)
    within_days = [errors.within_day(day) for day in expected]
    covariance = np.kron(between_days, np.ones((per_day, per_day))) + block_diag(
        *(part @ part.T for part in within_days)
    )

    calls = expected.ravel()
    known = ~np.isnan(seen) & (calls > 0)
    factors = np.ones(calls.size)
    if known.any():
        with_chance = cho_factor(covariance[np.ix_(known, known)] + np.diag(1 / calls[known]))
        gains = cho_solve(with_chance, covariance[known]).T
        factors += gains @ (seen[known] / calls[known] - 1)
        covariance = covariance - gains @ covariance[known]
    rates = np.where(np.isnan(seen), calls * np.maximum(factors, _LEAST_FACTOR), seen)

    to_come = np.kron(np.eye(days), np.ones(per_day)) * ~past  # a row for each day
    spread = np.sqrt(np.maximum((((to_come * calls) @ covariance) * (to_come * calls)).sum(axis=1), 0))
    return rates, spread / np.maximum(to_come @ rates, 1e-9)
