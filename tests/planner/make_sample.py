"""Simulate the sample call log and its interval report: python tests/planner/make_sample.py [FOLDER]"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from helpers import Center, Distribution, count_calls, simulate
from helpers._files import replacing

SEED = 1
CENTER = Center(handle_time_s=360, patience_s=240, join_probability=0.95)
FIRST_DAY, WEEKS, HOLIDAY = pd.Timestamp("2025-03-03"), 5, pd.Timestamp("2025-03-17")
WEEKDAY_LEVELS = [1.15, 1.0, 0.95, 0.95, 0.9, 0.5, 0]
HOLIDAY_LEVEL, DAY_CV = 0.3, 0.06


def usual_rates(starts):
    """Calls per hour: a peak in the morning and a lower one in the afternoon."""
    hour = starts.hour + starts.minute / 60 + 0.25
    shape = 18 + 48 * np.exp(-(((hour - 10.5) / 1.9) ** 2)) + 36 * np.exp(-(((hour - 15) / 2.4) ** 2))
    is_open = np.where(starts.day_of_week == 5, (hour > 9) & (hour < 14), (hour > 8) & (hour < 20))
    return np.asarray(shape * is_open * np.take(WEEKDAY_LEVELS, starts.day_of_week))


def simulated_log():
    starts = pd.date_range(FIRST_DAY, periods=WEEKS * 7 * 48, freq="30min")
    rates = usual_rates(starts) * np.where(starts.normalize() == HOLIDAY, HOLIDAY_LEVEL, 1)
    load = rates * CENTER.handle_time_s / 3600
    agents = np.ceil(load + 0.6 * np.sqrt(load))
    luck = np.random.default_rng(SEED).gamma(DAY_CV**-2, DAY_CV**2, WEEKS * 7).repeat(48)
    shape = Distribution("lognormal", cv=0.9)
    options = {"policy": "inbound", "cyclic": False, "replications": 1, "seed": SEED, "log": True}
    log = simulate(CENTER, rates * luck, agents, handle_times=shape, **options).calls
    return log.assign(
        arrival=(log.arrival - log.arrival[0].normalize() + FIRST_DAY).dt.floor("s"),
        wait_s=np.maximum(log.wait_s.round(), log.wait_s > 0),
        handle_time_s=log.handle_time_s.round(),
    )


def write_sample(folder):
    log = simulated_log()
    calls = log[["arrival", "wait_s", "handle_time_s", "outcome"]]
    report = count_calls(log)
    report = report[usual_rates(report.index) > 0]
    report.insert(0, "date", report.index.strftime("%Y-%m-%d"))
    report.insert(1, "time", report.index.strftime("%H:%M"))
    for name, table in (("simulated_calls.csv", calls), ("simulated_intervals.csv", report)):
        with replacing(Path(folder) / name) as draft:
            table.to_csv(draft, index=False, float_format="%.0f", lineterminator="\n")


if __name__ == "__main__":
    write_sample(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[2] / "data" / "sample")
