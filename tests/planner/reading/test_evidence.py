"""The cells overrule a heading, and a guess that matters is a warning."""

import numpy as np
import pandas as pd
import pytest

from helpers import count_calls, read_calls, read_intervals
from helpers.planner.reading import read_history, read_totals, warnings_of

STARTS = pd.date_range("2025-03-17 08:00", periods=24, freq="30min")


def report(write, **columns):
    return read_intervals(write(pd.DataFrame({"Start": STARTS, **columns}).to_csv(index=False)))


@pytest.mark.parametrize("heading", ["Avg handle time", "Total handle time", "Handle time", "Talk time"])
@pytest.mark.parametrize("holds", ["means", "totals"])
@pytest.mark.parametrize("per_second", [1, 1000])
def test_means_and_totals_are_told_apart_by_their_numbers(write, heading, holds, per_second):
    rng = np.random.default_rng([len(heading), len(holds), per_second])
    calls = rng.poisson(rng.uniform(5, 200) * (0.3 + np.sin(np.linspace(0, np.pi, 24)))) + 1
    means = rng.gamma(calls, rng.uniform(120, 600) / calls)  # of so many exponential times
    table = report(write, Calls=calls, **{heading: means * per_second * (calls if holds == "totals" else 1)})
    assert table.handle_time_s.to_numpy() == pytest.approx(means)
    misnamed = heading.startswith("Avg" if holds == "totals" else "Total")
    assert bool(warnings_of(table)) == misnamed


def test_a_busy_queue_with_long_calls_is_no_total(write):
    rows = [f"{t},{queue},{n + i % 3},{10 * n}" for i, t in enumerate(STARTS) for queue, n in [("A", 20), ("B", 60)]]
    assert read_intervals(write(["Start,Queue,Calls,AHT", *rows]), queue=["A", "B"]).handle_time_s.iloc[0] == 500


def test_a_duration_that_equals_the_calls_answered_is_a_count(write):
    calls = np.arange(100, 124)
    table = report(write, Offered=calls + 5, Answered=calls, Handle=calls + 1, Talk=240, ACW=calls)
    assert set(table.handle_time_s) == {240}


def test_calls_cannot_take_more_than_the_agents_time(write):
    assert set(report(write, Calls=10, Agents=1, **{"Talk time": 1100}).handle_time_s) == {110}
    assert "times the time of the agents" in warnings_of(report(write, Calls=10, Agents=1, AHT=1100))[0]


@pytest.mark.parametrize("share", ["5.5%", 0.055])
def test_a_share_is_not_a_count(write, share):
    assert list(report(write, Calls=10, Abandoned=share)) == ["calls"]


def test_seconds_are_not_a_count(write):
    assert list(report(write, Calls=10, abandoned_sec=40, answered_sec=20)) == ["calls"]


def test_thousands_among_whole_counts(write):
    path = write(["Start;Calls;Level", f"{STARTS[0]};1,210;0,8", f"{STARTS[1]};87;0,9"])
    assert read_intervals(path).calls.tolist() == [1210, 87]


@pytest.mark.parametrize(
    "columns, words",
    [
        ({"Forecast": 10}, "own_forecast"),
        ({"Answered": 10}, "understates"),
        ({"Calls": 10, "Answered": 14}, "more than"),
        ({"Calls": 10, "AHT (s)": 4}, "typical call takes 4 s"),
        ({"Calls": 10, "XY_CALL_DURATION": 200}, "No handle time is read"),
        ({"Calls": 10, "Channel": "Chat"}, "no calls"),
        ({"Offer": 9, "Answer": 8, "Handle": 8, "Avg Talk": "4:00", "Avg Hold": "2:00"}, "held calls only"),
    ],
)
def test_doubts_are_warnings(write, columns, words):
    (warning,) = warnings_of(report(write, **columns))
    assert words in warning


def test_plain_files_have_no_warning(sample):
    for name in ("simulated_calls.csv", "simulated_intervals.csv"):
        assert warnings_of(read_history(sample / name)[0]) == ()


def test_legs_in_any_order_give_back_their_calls(write):
    rng = np.random.default_rng(1)
    rows, calls = [], []
    for call in range(60):
        moment = arrival = STARTS[0] + pd.Timedelta(seconds=int(call * 401))
        waits, talks = rng.integers(1, 60, rng.integers(1, 4)), rng.integers(60, 400, rng.integers(0, 3))
        legs = [(wait, 0) for wait in waits] + [(0, talk) for talk in talks]
        for wait, talk in legs:
            rows.append(f"{moment},{call % 20},{'Answered' if talk else 'No answer'},{wait},{talk}")  # ids are reused
            moment += pd.Timedelta(seconds=int(wait + talk))
        calls.append([arrival, waits.sum(), talks.sum(), "answered" if talks.size else "abandoned"])
    log = read_calls(write(["Start,Call ID,Status,Wait,Talk time", *rng.permutation(rows)]))
    assert log.fillna({"handle_time_s": 0}).to_numpy().tolist() == calls


def test_genesys_leaves_a_zero_blank(write):
    table = report(write, **{"Interval Complete": [True] * 23 + [False]}, Offer=[3, None] * 12, Answer=None)
    assert table.calls.tolist() == [3, 0] * 11 + [3]


def test_ringing_is_the_wait_where_there_is_no_other(write):
    assert read_calls(write("Start,Ring time,Talk time\n2025-03-17 09:01:07,40,200")).wait_s.tolist() == [40]


def test_outcomes_that_are_not_understood(write):
    assert "XY_ANSWERED" in warnings_of(read_calls(write("Start,XY_ANSWERED\n2025-03-17 09:01:07,yes")))[0]


def test_a_log_without_events_is_no_queue_log(write):
    log = read_calls(write("Time,Call ID,Queue name,Agent,Data,Duration\n2025-03-17 09:01:07,1,A,B,x,200"))
    assert log.handle_time_s.tolist() == [200]
    assert "layout" not in dict(log.attrs["notes"])


def test_a_flag_of_direction(write):
    path = write("Start,Is inbound,Duration\n2025-03-17 09:01:07,1,200\n2025-03-17 09:04:41,0,900")
    assert read_calls(path).handle_time_s.tolist() == [200]


def test_a_log_by_the_hour_is_spread_over_the_hour(write):
    rows = [f"{n},2025-03-17,{9 + n % 2},{200 + n}" for n in range(40)]
    log = read_calls(write(["Call ID,Date,Hour,Duration", *rows]))
    assert count_calls(log, interval_min=30).calls.tolist() == [10, 10, 10, 10]


@pytest.mark.parametrize(
    "heading, cells",
    [
        ("Month", ["2024-12", "2025-01"]),
        ("Month", ["12/2024", "1/2025"]),
        ("Period", ["December 2024", "Jan 2025"]),
        ("Mes", ["diciembre de 2024", "enero de 2025"]),
        ("Month", ["Dec-24", "Jan-25"]),
        ("Month", ["202412", "202501"]),
        ("Date", ["2024-12-31", "2025-01-31"]),
        ("Date", ["2024-12-01 00:00:00", "2025-01-01 00:00:00"]),
        ("Year,Month", ["2024,12", "2025,1"]),
        ("Year,Month", ["2024,December", "2025,January"]),
    ],
)
def test_months(write, heading, cells):
    table = read_totals(write([f"{heading},Calls", f"{cells[0]},3100", f"{cells[1]},2800"]))
    assert table.calls.to_dict() == {pd.Timestamp("2024-12-01"): 3100, pd.Timestamp("2025-01-01"): 2800}
    assert table.attrs["period"] == "month"


def test_months_without_a_year_weeks_and_days(write):
    months = read_totals(write("Month,Calls\nDecember,5\nJanuary,6"), year=2024)
    assert months.index.strftime("%Y-%m").tolist() == ["2024-12", "2025-01"]
    assert read_totals(write("Week,Calls\n2025-03-03,5\n2025-03-10,6")).attrs["period"] == "week"
    assert read_totals(write("Date,Calls\n2025-03-03,5\n2025-03-04,6")).attrs["period"] == "day"
