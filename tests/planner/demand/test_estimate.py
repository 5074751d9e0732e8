"""Known parameters must be recovered from simulated logs."""

import math

import numpy as np
import pandas as pd
import pytest

from helpers import Center, Distribution, count_calls, estimate, simulate

TRUTH = Center(handle_time_s=200, patience_s=300, join_probability=0.85)


def simulated(center=TRUTH, seed=0, hours=400, **options):
    return simulate(
        center, 170, 10, policy="inbound", replications=1, duration_h=hours, seed=seed, log=True, **options
    ).calls


def log_of(waits, outcomes, handle_time_s=100.0):
    arrival = pd.date_range("2025-01-06 09:00", periods=len(waits), freq="s")
    return pd.DataFrame({"arrival": arrival, "wait_s": waits, "handle_time_s": handle_time_s, "outcome": outcomes})


def test_the_parameters_are_recovered():
    found = estimate(simulated(handle_times=Distribution("lognormal", cv=0.7)))
    for name, tolerance in [("handle_time_s", 0.01), ("patience_s", 0.04), ("join_probability", 0.01)]:
        assert getattr(found.center(), name) == pytest.approx(getattr(TRUTH, name), rel=tolerance)
    assert found.handle_time_cv == pytest.approx(0.7, rel=0.03)
    curve = found.patience_curve.query("wait_s < 200")
    assert np.allclose(curve.still_waiting, np.exp(-curve.wait_s / 300), atol=0.03)


def test_the_intervals_cover_the_truth_as_often_as_they_claim():
    tables = [estimate(simulated(seed=seed, hours=12), confidence=0.8).table for seed in range(100)]
    for name in tables[0].index:
        hits = sum(table.low[name] < getattr(TRUTH, name) < table.high[name] for table in tables)
        assert 69 <= hits <= 91, name


def test_the_curve_shows_patience_that_is_not_exponential():
    curve = estimate(simulated(patience=Distribution("gamma", cv=0.3))).patience_curve
    early = curve[curve.wait_s < 120].iloc[-1]
    assert early.low > early.exponential


def test_by_hand():
    found = estimate(
        log_of([0, 0, 10, 20, 30, 40], ["answered", "abandoned", "abandoned", "answered", "abandoned", "other"])
    )
    assert found.table.estimate.tolist() == [100, 100 / 2, 4 / 5]
    assert found.patience_curve.wait_s.tolist() == [0, 10, 30]
    assert found.patience_curve.still_waiting.tolist() == pytest.approx([1, 3 / 4, 3 / 4 * 1 / 2])
    assert found.patience_curve.notna().all().all()


def test_a_report_gives_handle_time_and_a_rough_patience():
    found = estimate(count_calls(simulated(Center(200, patience_s=300))))
    assert found.center().handle_time_s == pytest.approx(200, rel=0.01)
    assert found.center().patience_s == pytest.approx(300, rel=0.12)
    assert found.table.basis["join_probability"].startswith("Not estimated")
    assert found.patience_curve.empty


def test_what_cannot_be_estimated_is_said():
    found = estimate(log_of([5.0, 9.0], "answered", math.nan))
    assert found.table.basis.str.startswith("Not estimated").tolist() == [True, True, False]
    with pytest.raises(ValueError, match="Give handle_time_s"):
        found.center()
    assert found.center(handle_time_s=90) == Center(90)


def test_waits_known_for_answered_calls_only_give_no_patience():
    log = log_of([5, 9, math.nan, math.nan, 3], ["answered"] * 2 + ["abandoned"] * 3)
    assert math.isnan(estimate(log).table.estimate["patience_s"])


def test_hang_ups_at_night_are_not_balking():
    log = log_of([10, 20, 0], ["answered", "abandoned", "abandoned"])
    assert estimate(log).center().join_probability == pytest.approx(2 / 3)
    log.loc[2, "arrival"] = pd.Timestamp("2025-01-06 23:00")
    assert estimate(log).center().join_probability == 1
