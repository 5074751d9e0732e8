"""Reading a call log, estimating and forecasting: growth at ten times the rows, and a log of five million calls."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Growth, Result, measure

from helpers import PlanWarning, count_calls, estimate, forecast, outlook, read_calls


def write_log(path, calls):
    """A made-up log with a call every six seconds on average, and columns that the reader does not need."""
    rng = np.random.default_rng(0)
    answered = rng.random(calls) < 0.93
    seconds = np.cumsum(rng.exponential(6, calls)).astype("timedelta64[s]")
    columns = {
        "Call ID": np.arange(calls),
        "Start Time": np.datetime64("2025-01-06") + seconds,
        "Queue": rng.choice(["Sales", "Support"], calls),
        "Wait Time": rng.exponential(20, calls).astype(int),
        "Talk Time": (rng.exponential(200, calls) * answered).astype(int),
        "Wrap Time": (rng.exponential(30, calls) * answered).astype(int),
        "Outcome": np.where(answered, "Answered", "Abandoned"),
        "Caller": rng.integers(10**9, 10**10, calls),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def cost(calls, **options):
    def work():
        log = read_calls(path)
        return len(log), estimate(log), forecast(count_calls(log))

    with tempfile.TemporaryDirectory() as folder:
        write_log(path := Path(folder) / "log.csv", calls)
        (read, _, _), spent = measure(work, **options)
    assert read == calls
    return spent


def outlook_cost(weeks):
    """Of a simulated center's two and a half years of daily totals."""
    path = Path(__file__).parents[2] / "data" / "sample" / "simulated_daily_totals.csv"
    with warnings.catch_warnings(action="ignore", category=PlanWarning):
        found, spent = measure(lambda: outlook(path, weeks=weeks, profile="office", handle_time_s=300), repeats=1)
    assert len(found.weeks) == weeks
    return spent


def rows():
    yield Growth("Outlook for 5 weeks", outlook_cost(5), outlook_cost(50))
    yield Growth("Read, estimate and forecast a log of 50,000 calls", cost(50_000), cost(500_000, repeats=1))
    yield Result(
        "Read, estimate and forecast 5 million calls", "every call read", cost(5_000_000, repeats=1, memory=False)
    )
