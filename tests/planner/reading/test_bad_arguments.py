import math
import zipfile

import pandas as pd
import pytest

from helpers import InputFileError, backtest, count_calls, estimate, forecast, read_calls, read_intervals, reading_notes
from helpers.planner.reading import _sheets

BAD = [math.nan, math.inf, -1, "nonsense", [], 1e30]
FILE_OPTIONS = ["columns", "queue", "date_order", "year", "timezone", "duration_unit", "decimal", "encoding", "sheet"]
INTERVALS = pd.DataFrame({"calls": 5.0}, pd.date_range("2025-01-06", periods=24 * 15, freq="h"))
LOG = pd.DataFrame({"arrival": INTERVALS.index, "wait_s": 5.0, "handle_time_s": 90.0, "outcome": "answered"})


@pytest.mark.parametrize("bad", BAD)
def test_options_of_the_readers(write, bad):
    for reader, text, own in [
        (read_intervals, "Time,Calls\n8:00,1\n9:00,2", ["interval_min", "duplicates", "missing"]),
        (read_calls, "Time,Outcome\n8:00:12,answered", ["outcomes"]),
    ]:
        for name in FILE_OPTIONS + own:
            with pytest.raises(ValueError, match=name):
                reader(write(text), **{name: bad})
        with pytest.raises(InputFileError, match="path"):
            reader(bad)


@pytest.mark.parametrize("bad", BAD)
def test_options_of_the_rest(bad):
    for function, data, names in [
        (forecast, INTERVALS, ["start", "weeks", "weekdays", "as_given", "day_cv"]),
        (backtest, INTERVALS, ["held_out_weeks", "weeks"]),
        (count_calls, LOG, ["interval_min"]),
        (estimate, LOG, ["confidence"] + ["max_handle_time_s"] * (bad not in (math.inf, 1e30))),
        (reading_notes, None, []),
    ]:
        for name in names:
            with pytest.raises(ValueError, match=name):
                function(data, **{name: bad})
        for table in (bad, pd.DataFrame()):
            with pytest.raises(ValueError, match="Give"):
                function(table)


def test_percentages_and_odd_values():
    for call, message in [
        (lambda: forecast(INTERVALS, day_cv=10), "give 0.1"),
        (lambda: estimate(LOG, confidence=95), "give 0.95"),
        (lambda: estimate(LOG).center(patience=3), "patience_s"),
        (lambda: count_calls(LOG, interval_min=45), "divide an hour"),
        (lambda: backtest(INTERVALS[:100]), "two weeks"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("function", [forecast, backtest, estimate])
def test_bad_tables_of_intervals(function):
    tables = [INTERVALS.assign(calls=value) for value in (math.nan, math.inf, -1, "5")]
    tables += [INTERVALS[:0], INTERVALS.reset_index(), pd.concat([INTERVALS] * 2), INTERVALS.resample("D").sum()]
    for table in tables:
        with pytest.raises(ValueError, match="intervals"):
            function(table)


@pytest.mark.parametrize("function", [count_calls, estimate])
def test_bad_logs(function):
    for log in [*(LOG.assign(wait_s=value) for value in (math.inf, -1, "5")), LOG.assign(outcome="gone"), LOG[:0]]:
        with pytest.raises(ValueError, match="log"):
            function(log)


def test_a_table_regrouped_by_its_user_has_its_new_length(sample):
    halves = read_intervals(sample / "simulated_intervals.csv")
    hours = halves[["calls"]].groupby(halves.index.floor("h")).sum()
    hours.attrs = halves.attrs
    assert forecast(hours).interval_min == 60


@pytest.mark.parametrize(
    "data, message",
    [
        (b"", "is empty"),
        (b"Time,Calls\n", "no rows of data"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as CSV or xlsx"),
        (b"PK\3\4 and no more", "not a sound xlsx"),
        (b"x" * 3_000_000, "characters in a line"),
        (b"," * 3000 + b"\n", "over the limit of 2,000"),
        (b"\n" * (_sheets.MAX_ROWS + 1), "over the limit of 20,000,000 rows"),
        ("é\né\n".encode() + b"\xe9\n", "stray byte"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_refused(tmp_path, data, message):
    (path := tmp_path / "calls.csv").write_bytes(data)
    with pytest.raises(InputFileError, match=message):
        read_intervals(path)


def test_sizes_are_refused_before_reading(tmp_path, monkeypatch):
    with zipfile.ZipFile(path := tmp_path / "calls.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(10_001))
    monkeypatch.setattr(_sheets, "MAX_WORKBOOK_BYTES", 10_000)
    with pytest.raises(InputFileError, match="10,000 bytes unpacked"):
        read_calls(path)
    monkeypatch.setattr(_sheets, "MAX_BYTES", 10)
    with pytest.raises(InputFileError, match="limit of 10 bytes"):
        read_calls(path)
