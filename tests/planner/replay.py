"""Plan each week of the 2003 bank from the weeks before it, and replay the calls that then came.

    CALLCENTER_CALLS_DIR=FOLDER python tests/planner/replay.py

The replay shares no code with `simulate`. It takes each five minutes' calls as they were counted, so that only their
moments within those minutes and their handle times, which the file lacks, are drawn.
"""

import heapq
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from helpers import PlanWarning, plan, read_intervals

FIRST_MONDAY = "2003-04-28"
HANDLE_TIME_S = 240
COUNTED_S = 300  # the file's interval
DRAWS = 3  # of each day
SHARED = {"handle_time_s": HANDLE_TIME_S, "comfort_budget": 0, "effort": 0.02, "simulated_weeks": 64}
PLANS = {
    "Weekday mean, no margin": {"method": "weekday_mean"},
    "Calendar forecast, chance=0.9": {"holidays": "US", "chance": 0.9},
}


def waits(arrivals, handle_times, changes, random):
    """Each caller's wait, first come first served. `changes` lists times and the agents from then on.

    Agents who go are picked at random and finish their call. The last ones stay until nobody waits.
    """
    free_at, changes, found = [], changes[::-1], []
    for arrival, handle_time in zip(arrivals.tolist(), handle_times.tolist(), strict=True):
        while changes and (not free_at or changes[-1][0] <= max(arrival, free_at[0])):
            time, agents = changes.pop()
            staying = random.permutation(free_at)[:agents].tolist()
            free_at = sorted(staying + [time] * (agents - len(staying)))
        start = max(arrival, free_at[0])
        heapq.heapreplace(free_at, start + handle_time)
        found.append(start - arrival)
    return np.array(found)


def service_level(counts, need, answer_within_s, random):
    """The share of one day's counted calls that the agents in `need` answer in time."""
    starts = (counts.index - counts.index.normalize()).total_seconds().to_numpy().repeat(counts.astype(int))
    arrivals = np.sort(starts + random.uniform(0, COUNTED_S, starts.size))
    changes = list(zip(pd.to_timedelta(need.start + ":00").dt.total_seconds(), need.on_phones, strict=True))
    found = waits(arrivals, random.exponential(HANDLE_TIME_S, arrivals.size), changes, random)
    return (found <= answer_within_s).mean()


def replay_week(history, monday, options):
    """A row for each planned day on which calls came: its hours, and the chance as promised and as achieved."""
    week = plan(history[history.index < monday], week_start=monday.date(), **SHARED, **options)
    random = np.random.default_rng(monday.day_of_year)
    for day, hours in zip(week.days.itertuples(), week.summary.days.paid_hours, strict=True):
        counts, need = history.calls[history.index.date == day.date], week.need[week.need.date == day.date]
        if counts.any():
            levels = [service_level(counts, need, week.targets.answer_within_s, random) for _ in range(DRAWS)]
            achieved = np.mean(np.array(levels) >= week.targets.service_level)
            yield {"date": day.date, "hours": hours, "promised": day.chance, "achieved": achieved}


def main():
    warnings.simplefilter("ignore", PlanWarning)
    history = read_intervals(Path(os.environ["CALLCENTER_CALLS_DIR"]) / "bank_2003_5min.csv")
    mondays = pd.date_range(FIRST_MONDAY, history.index[-1], freq="W-MON")
    print("| Plan | Days | Promised | Achieved | Its standard error | Hours a day |\n|---|---|---|---|---|---|")
    for name, options in PLANS.items():
        days = pd.DataFrame([day for monday in mondays for day in replay_week(history, monday, options)])
        by_week = days.groupby(pd.to_datetime(days.date).dt.to_period("W")).achieved.mean()
        figures = f"{days.promised.mean():.0%} | {days.achieved.mean():.0%} | {by_week.sem():.0%}"
        print(f"| {name} | {len(days)} | {figures} | {days.hours.mean():,.0f} |", flush=True)


if __name__ == "__main__":
    main()
