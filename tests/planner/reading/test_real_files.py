"""Public files with known answers. docs/evidence.md lists them."""

import pandas as pd
import pytest

from helpers import InputFileError, backtest, estimate, read_calls, read_intervals, reading_notes
from helpers.planner.reading import read_history, warnings_of


def notes(table):
    return " ".join(reading_notes(table).note)


def test_bank_february_1999(calls_dir):
    log = read_calls(calls_dir / "bank_1999_february.txt")
    assert log.outcome.value_counts()[["answered", "abandoned"]].tolist() == [27_162, 5_904]
    assert len(log) == 33_344 - 278
    assert "278 rows marked PHANTOM" in notes(log)
    assert log.arrival.is_monotonic_increasing
    queued = log[log.wait_s > 0]
    assert (len(queued), (queued.outcome == "abandoned").sum()) == (18_028, 3_932)
    assert estimate(log).table.estimate.round(1).tolist()[:2] == [176.5, 347.7]


def test_bank_march_1999(calls_dir):
    log = read_calls(calls_dir / "bank_1999_march.txt")
    assert len(log) == 38_801 - 407
    assert "407 rows marked PHANTOM" in notes(log)
    assert estimate(log).table.estimate.round(1).tolist()[:2] == [185.5, 386.4]


@pytest.mark.parametrize("name", ["bank_1999_march.txt", "inbound_log.csv", "ranges_15min.csv", "daily_totals.csv"])
def test_sound_files_have_no_warning(calls_dir, name):
    assert warnings_of(read_history(calls_dir / name)[0]) == ()


def test_bank_2003(calls_dir):
    table = read_intervals(calls_dir / "bank_2003_5min.csv")
    assert (len(table), table.index.normalize().nunique(), table.calls.sum()) == (20_280, 120, 3_900_744)
    assert table.index[0] == pd.Timestamp("2003-03-03 07:00")
    assert "marked as UTC, and are kept as written" in notes(table)
    quarters = read_intervals(calls_dir / "bank_2003_5min.csv", interval_min=15)
    assert quarters.calls.sum() == 3_900_744
    errors = backtest(quarters).loc["all"]
    assert errors.forecast_error < errors.last_week_error


def test_service_desk(calls_dir):
    table = read_intervals(calls_dir / "servicedesk_hourly.csv")
    assert (len(table), table.calls.sum()) == (8_410, 1_115_254)
    assert list(table) == ["calls", "handle_time_s", "answered", "abandoned", "asa_s", "agents"]
    assert table.handle_time_s.max() == 36 * 60 + 32
    assert f"{365 * 24 - 8_410} intervals missing" in notes(table)


def test_ranges(calls_dir):
    table = read_intervals(calls_dir / "ranges_15min.csv")
    assert (len(table), table.calls.sum()) == (216, 2_916)
    assert table.index[[0, -1]].strftime("%Y-%m-%d").tolist() == ["2025-01-06", "2025-01-11"]


def test_inbound_log(calls_dir):
    log = read_calls(calls_dir / "inbound_log.csv")
    assert log.outcome.value_counts()[["answered", "abandoned", "other"]].tolist() == [34, 14, 1]
    raw = pd.read_csv(calls_dir / "inbound_log.csv")
    assert log.handle_time_s.sum() == raw[["TalkTime", "HoldTime", "WrapTime"]].sum().sum()
    assert log.wait_s.sum() == raw.WaitTime.sum()


@pytest.mark.parametrize("reader", [read_intervals, read_calls])
def test_daily_totals(calls_dir, reader):
    with pytest.raises(InputFileError, match="cannot be staffed without a within-day profile"):
        reader(calls_dir / "daily_totals.csv")
