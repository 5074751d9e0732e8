"""Print the tables of docs/evidence.md: CALLCENTER_CALLS_DIR=FOLDER python tests/planner/demand/evidence.py [PART]"""

import os
import runpy
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from helpers import (
    backtest,
    count_calls,
    estimate,
    evaluate_many,
    forecast,
    outlook,
    read_calls,
    read_intervals,
    read_totals,
)

HOUR = pd.Timedelta(hours=1)
LONGEST_PAUSE_MIN = 15


def real_histories(folder, log):
    """For each: its calls, its holidays, and how many of its last weeks to hold out."""
    bank_2003 = read_intervals(folder / "bank_2003_5min.csv", interval_min=30)
    return {
        "Bank 2003 from 28 April, half hours": (bank_2003, "US", 17),
        "The same, no holidays given": (bank_2003, None, 17),
        "Bank 2003, 17 March to 25 April": (bank_2003[:"2003-04-27"], "US", 6),
        "Bank 1999, March, half hours": (count_calls(log), None, 5),
        "Bank 1999, 15 to 28 February": (count_calls(log)[:"1999-02-28"], None, 2),
        "Service desk from 4 March, hours": (desk := read_intervals(folder / "servicedesk_hourly.csv"), None, 44),
        "Service desk, 21 January to 3 March": (desk[:"2019-03-03"], None, 6),
        "Daily totals, last 52 weeks": (read_totals(folder / "daily_totals.csv")[:"2016-02-28"], None, 52),
    }


def forecast_errors(histories):
    rows = {}
    for name, (calls, holidays, weeks) in histories.items():
        errors = backtest(calls, held_out_weeks=weeks, holidays=holidays).loc["all"]
        mean = backtest(calls, held_out_weeks=weeks, method="weekday_mean").loc["all"]
        rows[name] = {
            "Error": errors.forecast_error,
            "Weekday mean": mean.forecast_error,
            "Last week": errors.last_week_error,
            "Chance": errors.chance_error,
            "Bias": errors.bias,
            "Days in range": errors.days_in_range,
        }
    return pd.DataFrame(rows).T


def simulated_errors(seeds=12):
    """The last four weeks of histories whose faults are known."""
    history = runpy.run_path(Path(__file__).with_name("conftest.py"))["simulated_history"]
    centers = {
        "Steady, 16 weeks": {},
        "Steady, 2 to 5 weeks": {"weeks": 6},
        "Steady, 30 calls a day": {"scale": 3},
        "Growing by 2% a week": {"growth": 0.02},
        "40% more calls in the last 6 weeks": {"shift": ("2025-03-17", 1.4)},
    }
    rows = {}
    for name, changes in centers.items():
        pasts = [history(**{"weeks": 16, "day_cv": 0.06} | changes, seed=seed) for seed in range(seeds)]
        rows[name] = pd.concat(forecast_errors({name: (past, None, 4)}) for past in pasts).mean()
    return pd.DataFrame(rows).T


def revision_errors(histories):
    """The error over the rest of each day, before and after seeing its calls up to 10:00."""
    rows = {}
    for name, (calls, holidays, weeks) in histories.items():
        last_monday = calls.index[-1].normalize() - pd.Timedelta(days=calls.index[-1].day_of_week)
        days = []
        for monday in pd.date_range(end=last_monday, periods=weeks, freq="7D"):
            week = forecast(calls[calls.index < monday], start=monday, holidays=holidays)
            for day in week.days.index[week.days.index.isin(calls.index.normalize()) & (week.days.calls > 0)]:
                today, now = calls.loc[f"{day:%Y-%m-%d}"], day + 10 * HOUR
                revised = week.revise(today, now=now) if today.index[0] < now else week
                days.append(today[now:].assign(before=week.table.calls, after=revised.table.calls))
        rest = pd.concat(days)
        rows[name] = rest[["before", "after"]].sub(rest.calls, axis=0).abs().sum() / rest.calls.sum()
    return pd.DataFrame(rows).T


def outlook_errors(folder):
    """Half a year ahead from the end of every quarter that has a year of history, against the weeks that came."""
    days, rows = read_totals(folder / "daily_totals.csv").calls, {}
    for name, period in (("Daily totals", "D"), ("The same, by month", "MS")):
        outlooks = []
        for end in pd.date_range("2014-02-28", "2015-08-31", freq="3ME"):
            weeks = outlook(
                days[:end].resample(period).sum(), weeks=25, profile="flat", handle_time_s=1, shift_loss=0
            ).weeks
            outlooks.append(weeks.assign(came=days[weeks.index[0] :].resample("7D").sum(), ahead=range(1, 26)))
        both = pd.concat(outlooks, ignore_index=True)
        for ahead, weeks in both.groupby(pd.cut(both.ahead, [0, 4, 13, 25]), observed=True):
            rows[f"{name}, weeks {ahead.left + 1} to {ahead.right}"] = {
                "Error": (weeks.calls - weeks.came).abs().sum() / weeks.came.sum(),
                "Weeks in range": weeks.came.between(weeks.calls_low, weeks.calls_high).mean(),
            }
    return pd.DataFrame(rows).T


def spells(log):
    """Each answered call of a named agent: its start, its end, and the start of that agent's next call."""
    calls = log[(log.outcome == "answered") & (log.agent != "NO_SERVER")]
    start = calls.arrival + pd.to_timedelta(calls.wait_s, unit="s")
    table = pd.DataFrame({"start": start, "end": start + pd.to_timedelta(calls.handle_time_s, unit="s")})
    table = table.assign(agent=calls.agent.astype(str)).sort_values(["agent", "start"])
    return table.assign(next_start=table.groupby("agent").start.shift(-1))


def agents_on_duty(calls, hours, longest_pause_min):
    """Mean agents in each hour. An agent is on duty during a call, and between two calls that are close enough."""
    stays = calls.next_start - calls.end <= pd.Timedelta(minutes=longest_pause_min)
    first, last = (((t - hours[0]) / HOUR).to_numpy() for t in (calls.start, calls.next_start.where(stays, calls.end)))
    edges = ((hours - hours[0]) / HOUR).to_numpy()
    return np.array([np.clip(np.minimum(last, edge + 1) - np.maximum(first, edge), 0, None).sum() for edge in edges])


def mean_pause_s(log, longest_pause_min=LONGEST_PAUSE_MIN):
    """Seconds between two calls of an agent when callers were waiting: wrap-up and other work that the log omits."""
    calls, left = spells(log), np.sort(log.arrival + pd.to_timedelta(log.wait_s, unit="s"))
    waiting = np.searchsorted(log.arrival, calls.end) - np.searchsorted(left, calls.end)
    pause_s = (calls.next_start - calls.end).dt.total_seconds()
    return pause_s[(waiting > 0) & (pause_s <= 60 * longest_pause_min)].mean()


def predicted(center, calls_per_hour, agents):
    """Calls that the model expects to be abandoned. A fraction of an agent is interpolated."""
    low, share = np.floor(agents), agents % 1
    below, above = (evaluate_many(center, calls_per_hour, c, model="abandonment").abandoned for c in (low, low + 1))
    return calls_per_hour * ((1 - share) * below.to_numpy() + share * above.to_numpy())


def abandonment(february, march):
    """A row for each open hour of March, with abandoned calls as observed and as predicted from February's center."""
    center, pause_s = estimate(february).center(), mean_pause_s(february)
    paused = replace(center, handle_time_s=center.handle_time_s + pause_s)
    calls, table = spells(march), count_calls(march, interval_min=60)
    table["agents"] = agents_on_duty(calls, table.index, LONGEST_PAUSE_MIN)
    table = table[table.agents >= 1]
    rate, agents = table.calls.to_numpy(), table.agents.to_numpy()
    seen = calls.groupby(calls.start.dt.floor("h")).agent.nunique().reindex(table.index, fill_value=1).to_numpy()
    models = {
        "talk only": predicted(center, rate, agents),
        "with pause": predicted(paused, rate, agents),
        "with pause, every agent seen": predicted(paused, rate, seen),
    }
    for minutes in (5, 30):
        on_duty = np.maximum(agents_on_duty(calls, table.index, minutes), 1)
        other = replace(center, handle_time_s=center.handle_time_s + mean_pause_s(february, minutes))
        models[f"with pause, off duty after {minutes} min"] = predicted(other, rate, on_duty)
    models["February's share in every hour"] = rate * (february.outcome == "abandoned").mean()
    return table[["calls", "agents"]].assign(observed=table.abandoned, **models), center, pause_s


def shares(hours, by):
    groups = hours.groupby(by, observed=True)
    sums = groups[["observed", "talk only", "with pause"]].sum().div(groups.calls.sum(), axis=0)
    means = groups[["calls", "agents"]].mean().map("{:.1f}".format)
    return pd.concat([groups.size().rename("hours").astype(str), means, sums], axis=1)


def accuracy(hours):
    models = hours.drop(columns=["calls", "agents"])
    rates = models.div(hours.calls, axis=0)
    error = models.sub(hours.observed, axis=0).abs().sum() / hours.calls.sum()
    correlation = rates.round(9).corr().observed.map("{:.2f}".format).replace("nan", "–")
    return pd.DataFrame({"abandoned": models.sum() / hours.calls.sum(), "error": error, "correlation": correlation})


def show(title, table):
    print(f"\n| {title} | {' | '.join(table.columns)} |\n{'|---' * (table.shape[1] + 1)}|")
    for name, row in table.iterrows():
        print(f"| {name} | {' | '.join(cell if isinstance(cell, str) else f'{cell:.1%}' for cell in row)} |")


def main(folder, sections):
    february, march = (read_calls(folder / f"bank_1999_{month}.txt") for month in ("february", "march"))
    histories = real_histories(folder, pd.concat([february, march]))
    by_interval = {name: case for name, case in histories.items() if "hours" in name}
    printers = {
        "forecast": lambda: show("History", forecast_errors(histories)),
        "simulated": lambda: show("Simulated history", simulated_errors()),
        "revision": lambda: show("Revised at 10:00", revision_errors(by_interval)),
        "outlook": lambda: show("Months ahead", outlook_errors(folder)),
        "callers": lambda: show_callers(february, march),
    }
    for section in sections or printers:
        printers[section]()


def show_callers(february, march):
    for name, log in (("February", february), ("March", march)):
        found = estimate(log)
        show(name, found.table.drop(columns="basis").map("{:.4g}".format))
        curve = found.patience_curve.set_index("wait_s").asof([15, 60, 180, 360, 600])
        show("Wait (s)", curve[["still_waiting", "exponential"]])
        print(f"\nHandle time: coefficient of variation {found.handle_time_cv:.2f}")
    hours, center, pause_s = abandonment(february, march)
    print(f"\n{center}, pause {pause_s:.0f} s, {len(hours)} hours, {hours.calls.sum():,} of {len(march):,} calls")
    show("Model", accuracy(hours))
    show("Hour", shares(hours, hours.index.strftime("%H:00")))
    load = hours.calls * (center.handle_time_s + pause_s) / 3600 / hours.agents
    show("Load per agent", shares(hours, pd.cut(load, [0, 0.6, 0.8, 1, 1.2, 1.5, np.inf])))


if __name__ == "__main__":
    folder = os.environ.get("CALLCENTER_CALLS_DIR") or sys.exit("Set CALLCENTER_CALLS_DIR: see docs/evidence.md.")
    main(Path(folder), sys.argv[1:])
