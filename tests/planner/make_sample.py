"""Simulate the sample's call log, interval report and daily totals: python tests/planner/make_sample.py [FOLDER]"""

import sys
from pathlib import Path

import holidays
import numpy as np
import pandas as pd

from helpers import Center, Distribution, count_calls, simulate
from helpers._files import replacing

SEED = 1
CENTER = Center(handle_time_s=360, patience_s=240, join_probability=0.95)
FIRST_DAY, WEEKS, HOLIDAY = pd.Timestamp("2025-03-03"), 5, pd.Timestamp("2025-03-17")
WEEKDAY_LEVELS = [1.15, 1.0, 0.95, 0.95, 0.9, 0.5, 0]
HOLIDAY_LEVEL, DAY_CV = 0.3, 0.06
CLOSED_FOR = ("New Year", "Memorial", "Independence", "Labor", "Thanksgiving", "Christmas")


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


def simulated_daily_totals():
    """Another, larger center over two years and a half. data/sample/README.md gives the true effects."""
    rng, dates = np.random.default_rng(SEED), pd.date_range("2022-10-03", "2025-04-04")
    public = holidays.country_holidays("US", language="en_US")
    closed = (dates.day_of_week >= 5) | [public.get(date, "").startswith(CLOSED_FOR) for date in dates]
    after_holiday = np.roll(closed, 1) & (dates.day_of_week > 0)
    weekday = np.take([1.2, 1.03, 0.96, 0.93, 0.88, 0, 0], np.where(after_holiday, 0, dates.day_of_week))
    growth = 1.12 ** (np.arange(dates.size) / 365.25)
    season = 1 + 0.15 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 200) / 365.25)
    month = 1 + 0.12 * np.exp(-np.minimum(dates.day - 1, dates.days_in_month + 1 - dates.day).to_numpy() / 3)
    drift = np.exp(np.cumsum(rng.normal(0, 0.001, dates.size)))
    luck = rng.gamma(0.04**-2, 0.04**2, dates.size)
    calls = rng.poisson(1500 * weekday * growth * season * month * drift * luck)
    return pd.DataFrame({"date": dates, "calls": calls})[~closed]


def write_sample(folder):
    log = simulated_log()
    calls = log[["arrival", "wait_s", "handle_time_s", "outcome"]]
    report = count_calls(log)
    report = report[usual_rates(report.index) > 0]
    report.insert(0, "date", report.index.strftime("%Y-%m-%d"))
    report.insert(1, "time", report.index.strftime("%H:%M"))
    tables = {"calls": calls, "intervals": report, "daily_totals": simulated_daily_totals()}
    for name, table in tables.items():
        with replacing(Path(folder) / f"simulated_{name}.csv") as draft:
            table.to_csv(draft, index=False, float_format="%.0f", lineterminator="\n")


if __name__ == "__main__":
    write_sample(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[2] / "data" / "sample")
