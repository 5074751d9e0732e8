"""Ranges, simulated errors and revisions, against simulated centers and closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from helpers import backtest, count_calls, forecast, read_calls, read_intervals
from helpers.planner.demand import error_factors


@pytest.fixture(scope="module")
def week(history):
    """From a center whose days are off by 10%, and whose hours by a further 8%."""
    past = history(12, 400, seed=1, day_cv=0.1)
    return forecast(past * np.random.default_rng(0).normal(1, 0.08, (len(past), 1)), holidays=["2025-04-02"])


def test_the_errors_of_the_history_are_recovered(week):
    assert week.days.cv.iloc[0] == pytest.approx(0.12, abs=0.035)
    assert week.errors.within_day_cv == pytest.approx(0.08, abs=0.015)
    assert week.errors.hour_correlation <= 0.2


def test_nine_days_in_ten_fall_in_their_range(history):
    days = history(40, seed=4, day_cv=0.1).calls.resample("D").sum()
    assert 0.85 <= backtest(days, held_out_weeks=24).days_in_range["all"] <= 0.95


def test_the_range_widens_with_the_horizon(history):
    past = history(seed=1, day_cv=0.05)
    assert forecast(past, start="2025-09-08").day_cv > 1.2 * forecast(past, start="2025-03-10").day_cv


def test_simulated_weeks_agree_with_the_ranges(week):
    factors = error_factors(week, 4000, seed=0)
    assert factors.shape == (4000, 168) and np.abs(factors.mean(axis=0) - 1).max() < 0.015
    days = np.random.default_rng(0).poisson(factors * week.table.calls.to_numpy()).reshape(-1, 7, 24).sum(axis=2)
    is_open = week.days.calls.to_numpy() > 0
    assert (days < week.days.low.to_numpy()).mean(axis=0)[is_open] == pytest.approx(0.05, abs=0.007)
    assert (days > week.days.high.to_numpy()).mean(axis=0)[is_open] == pytest.approx(0.05, abs=0.007)
    assert np.corrcoef(days[:, 0], days[:, 4])[0, 1] == pytest.approx(week.errors.week_share, abs=0.04)
    within = factors[:, 8:18] / (days[:, :1] / week.days.calls.iloc[0])
    assert within.std() == pytest.approx(week.errors.within_day_cv, rel=0.15)


def test_draws_repeat_by_seed_and_vanish_with_a_certain_forecast(week, history):
    assert (error_factors(week, 5, 1) == error_factors(week, 5, 1)).all()
    assert (error_factors(week, 5, 1) != error_factors(week, 5, 2)).any()
    assert (error_factors(forecast(history(3, seed=1), day_cv=0), 3, 0) == 1).all()


def test_a_revision_is_the_gamma_poisson_update_if_only_the_day_can_be_off(week):
    simple = replace(week, errors=replace(week.errors, within_day_cv=0, week_share=0))
    morning = simple.table.calls["2025-03-31 08:00":"2025-03-31 09:00"]
    revised, shape = simple.revise(1.3 * morning.to_frame()), simple.days.cv.iloc[0] ** -2
    factor = (shape + 1.3 * morning.sum()) / (shape + morning.sum())
    expected = np.repeat([1.3, factor, 1], [10, 14, 144]) * simple.table.calls
    assert np.allclose(revised.table.calls, expected)
    assert revised.revised_at == pd.Timestamp("2025-03-31 10:00")
    assert revised.days.cv.iloc[0] * factor == pytest.approx((shape + morning.sum()) ** -0.5)
    assert (error_factors(revised, 4, 0)[:, :10] == 1).all()


def test_revisions_cut_the_error_and_keep_their_ranges(week):
    calls = np.random.default_rng(1).poisson(error_factors(week, 60, 1) * week.table.calls.to_numpy())[:, :24]
    days = [pd.DataFrame({"calls": day}, week.table.index[:24]) for day in calls]
    revised = pd.DataFrame([week.revise(day, now="2025-03-31 11:00").days.iloc[0] for day in days])
    came = calls.sum(axis=1)
    assert np.abs(revised.calls - came).mean() < 0.6 * np.abs(week.days.calls.iloc[0] - came).mean()
    assert ((revised.low <= came) & (came <= revised.high)).mean() == pytest.approx(0.9, abs=0.08)


def test_a_log_counts_up_to_its_last_whole_interval(sample):
    log = read_calls(sample / "simulated_calls.csv")
    week = forecast(count_calls(log[log.arrival < "2025-03-31"]))
    revised = week.revise(log[log.arrival < "2025-03-31 10:10"])
    assert revised.revised_at == pd.Timestamp("2025-03-31 10:00")
    assert revised.table.calls[:"2025-03-31 09:30"].sum() == log.arrival.between("2025-03-31", "2025-03-31 10:00").sum()
    assert revised.table.equals(week.revise(log, now="2025-03-31 10:05").table)


def test_what_cannot_revise_is_refused(week, write):
    undated = read_intervals(write("Time,Calls\n08:00,500\n09:00,600\n"))
    revised = week.revise(undated, now="2025-04-01 10:00")
    assert revised.table.calls["2025-04-01 09:00"] == 600
    for attempt, message in [
        (lambda: week.revise(undated), "Give now="),
        (lambda: week.revise(undated, now="soon"), "not a date and time"),
        (lambda: week.revise(week.table.shift(freq="-14D")), "no finished interval"),
        (lambda: week.revise({"2025-03-31": 5}), "totals"),
        (lambda: revised.revise(undated), "original"),
    ]:
        with pytest.raises(ValueError, match=message):
            attempt()
