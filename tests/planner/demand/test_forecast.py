"""What both methods owe a user, and the weekday mean."""

import numpy as np
import pandas as pd
import pytest

from helpers import backtest, forecast, read_intervals

both_methods = pytest.mark.parametrize("method", ["calendar", "weekday_mean"])


@both_methods
@pytest.mark.parametrize("weeks", [1, 2, 3, 12])
def test_a_steady_pattern_comes_back(weeks, history, assert_true_week, method):
    week = forecast(history(weeks), method=method)
    assert_true_week(week)
    assert week.table.index[0] == pd.Timestamp("2025-01-06") + pd.Timedelta(weeks=weeks)
    assert week.set_aside.empty


@both_methods
def test_any_first_day(history, assert_true_week, method):
    week = forecast(history(), start="2025-03-06", method=method)
    assert week.table.index[0].day_name() == "Thursday"
    assert_true_week(week)


@pytest.mark.parametrize("weeks", [2, 3, 8])
@pytest.mark.parametrize("factor, reason", [(0, "fewer"), (0.3, "fewer"), (2.5, "more")])
def test_an_odd_day_is_named_and_does_not_distort(weeks, factor, reason, history, assert_true_week):
    past = history(weeks)
    past.loc["2025-01-14"] *= factor
    week = forecast(past, method="weekday_mean")
    assert_true_week(week)
    assert week.set_aside.date.tolist() == [pd.Timestamp("2025-01-14")]
    assert reason in week.set_aside.reason[0]


@both_methods
def test_an_outage_and_a_lone_sunday_are_set_aside(history, assert_true_week, method):
    past = history()
    past.loc["2025-01-14 10:00", "calls"] = 0
    past.loc[pd.Timestamp("2025-01-19 10:00"), "calls"] = 4
    week = forecast(past, method=method)
    assert_true_week(week)
    assert week.set_aside.reason.tolist() == ["unusual pattern within the day", "this weekday is usually closed"]


def test_a_lasting_change_is_pointed_out(history):
    past = history()
    past.loc["2025-02-17":] *= 2
    assert "give weeks=1" in " ".join(forecast(past, method="weekday_mean").notes)
    assert forecast(past, weeks=1, method="weekday_mean").table.calls.sum() == pytest.approx(
        2 * history(1).calls.sum(), rel=1e-3
    )


@both_methods
def test_missing_is_not_zero(history, assert_true_week, method):
    past = history().sample(frac=0.7, random_state=1)
    week = forecast(past[past.index.normalize() != "2025-01-21"], method=method)
    assert_true_week(week)
    assert week.set_aside.empty
    assert "2025-01-21" in " ".join(week.notes)


def test_a_hole_in_one_week_is_filled_and_a_daily_closure_is_not(history):
    past = history(1)
    calls = forecast(past.drop(pd.Timestamp("2025-01-07 10:00"))).table.calls
    assert calls["2025-01-14 10:00"] == pytest.approx(calls[["2025-01-14 09:00", "2025-01-14 11:00"]].mean())
    table = forecast(past[past.index.hour != 12]).table
    assert not table.open[table.index.hour == 12].any()


def test_small_counts_are_not_biased(history):
    totals = [forecast(history(scale=0.4, seed=seed), method="weekday_mean").table.calls.sum() for seed in range(20)]
    assert np.mean(totals) == pytest.approx(history(1, 0.4).calls.sum(), rel=0.05)  # a median would give about half


@pytest.mark.parametrize("cv", [0, 0.1, 0.2])
def test_day_cv_is_recovered(cv, history):
    found = [forecast(history(scale=30, seed=seed, day_cv=cv), method="weekday_mean").day_cv for seed in range(10)]
    assert np.mean(found) == pytest.approx(cv * np.sqrt(1 + 1 / 8), abs=0.025 if cv == 0 else 0.02)


def test_handle_time_varies_by_interval_where_the_calls_suffice(history):
    for scale, expected in [(100, {200, 300}), (0.01, 1)]:
        past = history(scale=scale).assign(handle_time_s=lambda table: np.where(table.index.hour < 12, 200, 300))
        table = forecast(past, method="weekday_mean").table
        found = set(table.handle_time_s[table.open].round(6))
        assert expected in (found, len(found))
        assert table.handle_time_s.between(200 - 1e-9, 300 + 1e-9).all()


def test_a_single_day(write):
    profile = read_intervals(write("Time,Calls,AHT\n08:00,5,100\n08:15,7,300\n"))
    assert forecast(profile).table.calls.sum() == 7 * 12
    week = forecast(profile, weekdays=["Tue", "friday"], start="2025-06-02")
    busy = week.table.query("open")
    assert busy.index.day.tolist() == [3, 3, 6, 6]
    assert (busy.calls_per_hour.tolist(), busy.handle_time_s.tolist()) == ([20, 28] * 2, [100, 300] * 2)
    assert "assumed" in week.notes[-1]


def test_a_planners_own_forecast_is_kept(history):
    own = history(3, seed=1)
    own.loc["2025-01-14"] *= 0.1
    week = forecast(own, as_given=True, start="2025-01-13", day_cv=0.07)
    assert week.table.query("open").calls.to_dict() == own.calls["2025-01-13":"2025-01-19"].to_dict()
    assert week.day_cv == 0.07
    with pytest.raises(ValueError, match="Give a week in it"):
        forecast(own, as_given=True, start="2025-03-03")


@both_methods
def test_intervals_on_the_half_hour_keep_their_calls(history, method):
    late = history().shift(freq="30min")
    assert forecast(late, method=method).table.calls.sum() == pytest.approx(history(1).calls.sum(), rel=1e-3)


def test_backtest_by_hand_and_without_a_look_ahead(history):
    past = history(5)
    past.loc["2025-01-27":"2025-02-02"] *= 2
    errors = backtest(past, held_out_weeks=2, method="weekday_mean")
    assert errors.index.tolist() == ["2025-01-27", "2025-02-03", "all"]
    assert errors.forecast_error.tolist() == pytest.approx([1 / 2, 0, 1 / 3])
    assert errors.last_week_error.tolist() == pytest.approx([1 / 2, 1, 2 / 3])
    assert errors.bias.tolist() == pytest.approx([-1 / 2, 0, -1 / 3])


def test_backtest_agrees_with_poisson_theory(history):
    errors = backtest(history(16, seed=1), held_out_weeks=8, method="weekday_mean").loc["all"]
    assert errors.forecast_error == pytest.approx(errors.chance_error * np.sqrt(1 + 1 / 8), rel=0.08)
    assert errors.last_week_error == pytest.approx(errors.chance_error * np.sqrt(2), rel=0.08)
