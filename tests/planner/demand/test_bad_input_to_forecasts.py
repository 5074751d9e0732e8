import math

import pandas as pd
import pytest

from helpers import backtest, count_calls, estimate, forecast, read_intervals, reading_notes

BAD = [math.nan, math.inf, -1, "nonsense", [], 1e30]
INTERVALS = pd.DataFrame({"calls": 5.0}, pd.date_range("2025-01-06", periods=24 * 15, freq="h"))
LOG = pd.DataFrame({"arrival": INTERVALS.index, "wait_s": 5.0, "handle_time_s": 90.0, "outcome": "answered"})


@pytest.mark.parametrize("bad", BAD)
def test_options_of_the_rest(bad):
    for function, data, names in [
        (
            forecast,
            INTERVALS,
            ["start", "weeks", "weekdays", "as_given", "day_cv", "day_factors", "method", "profile", "opening_hours"],
        ),
        (forecast, INTERVALS, [] if bad == [] else ["holidays"]),
        (backtest, INTERVALS, ["held_out_weeks", "weeks"]),
        (count_calls, LOG, ["interval_min"]),
        (estimate, LOG, ["confidence"] if bad in (math.inf, 1e30) else ["confidence", "max_handle_time_s"]),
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
        (lambda: forecast(INTERVALS.resample("D").sum()), "Give profile="),
        (lambda: forecast(INTERVALS, holidays="XX"), "known country"),
        (lambda: forecast(INTERVALS, holidays="US-XX"), "known country or region"),
        (lambda: forecast(INTERVALS, holidays=["25-12-2025"]), "not a date"),
        (lambda: forecast(INTERVALS, day_factors={"2025-01-28": -1}), "out of range"),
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
    tables += [INTERVALS[:0], INTERVALS.reset_index(), pd.concat([INTERVALS] * 2)]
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
