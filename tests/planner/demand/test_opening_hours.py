import numpy as np
import pandas as pd
import pytest

from helpers.planner.demand import ForecastSettings, forecast_week, load_history, opening_hours_of

WEEK = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"], "08:00-18:00")


def hours(calls, **options):
    history, settings = load_history(calls), ForecastSettings(**options)
    return opening_hours_of(history, forecast_week(history, settings), settings)


def answered(arrivals):
    table = pd.DataFrame({"arrival": arrivals, "wait_s": 0.0, "handle_time_s": 60.0, "outcome": "answered"})
    return table.sort_values("arrival", ignore_index=True)


def log_of(past, *strays):
    usual = [start + pd.Timedelta(minutes=minutes) for start in past.index for minutes in (10, 40)]
    return answered([*usual, *pd.to_datetime(strays)])


def test_one_stray_night_in_a_file(write):
    usual = [f"2025-03-{day:02},09:{minute:02}:00,00:04:00" for day in (3, 10, 17, 24) for minute in range(2, 30, 5)]
    path = write(["Date,Time,Talk Time", *usual, "2025-03-10,03:25:10,00:04:00", "2025-03-10,03:36:40,00:04:00"])
    assert hours(path) == {"Mon": "09:00-09:30"}


@pytest.mark.parametrize(
    "weeks, strays",
    [
        (1, ["2025-01-07 03:25", "2025-01-07 03:36"]),
        (2, ["2025-01-07 03:25", "2025-01-07 03:36"]),
        (5, ["2025-01-07 01:05", "2025-01-28 00:10"]),
        (5, ["2025-01-15 18:10", "2025-01-15 18:40", "2025-01-15 19:10"]),  # an evening of overtime
    ],
)
def test_exceptions_in_a_log_do_not_open_the_center(weeks, strays, history):
    assert hours(log_of(history(weeks), *strays)) == WEEK


def test_nor_do_they_in_a_report(history):
    past = history(4)
    past.loc[pd.Timestamp("2025-01-14 03:00"), "calls"] = 3
    assert hours(past) == hours(past, method="weekday_mean") == WEEK


def test_a_late_evening_that_has_become_the_rule_does(history):
    late = [f"2025-02-{day} {time}" for day in (20, 27) for time in ("18:10", "18:40")]
    assert hours(log_of(history(), *late)) == WEEK | {"Thu": "08:00-19:00"}


def test_quiet_nights_stay_open():
    starts = pd.date_range("2025-01-06", periods=8 * 336, freq="30min")
    counts = np.random.default_rng(0).poisson(np.where(starts.hour < 6, 0.7, 10))
    assert set(hours(answered(starts.repeat(counts))).values()) == {"00:00-24:00"}


@pytest.mark.parametrize("given", [None, "08:00-18:00", WEEK])
def test_a_closed_day_has_no_hours(given, history):
    found = hours(history(3), holidays=["2025-01-29"], day_factors={"2025-01-31": 0}, opening_hours=given)
    assert list(found) == ["Mon", "Tue", "Thu", "Sat"]


def test_an_open_holiday_has_the_rest_days_hours(history):
    past = history(3, weekdays=(1, 1, 1, 1, 1, 1, 0.4))
    past = past[(past.index.day_of_week < 6) | (past.index.hour >= 12)]
    usual = WEEK | {"Sun": "12:00-18:00"}
    for given in (None, usual):
        assert hours(past, holidays=["2025-01-29"], opening_hours=given) == usual | {"Wed": "12:00-18:00"}


def test_the_bank_in_march_1999_sleeps_on_tuesday_nights(calls_dir):
    found = hours(calls_dir / "bank_1999_march.txt")
    assert (found["Tue"], found["Fri"]) == ("07:00-24:00", "06:30-14:00")
