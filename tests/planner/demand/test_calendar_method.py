"""The default forecast, on histories whose true means are known."""

import numpy as np
import pandas as pd
import pytest

from helpers import backtest, forecast, read_intervals, read_totals

OFFICE = (1.3, 1, 1, 1, 0.9, 0, 0)
EVERY_DAY = (1.3, 1, 1, 1, 0.9, 0.6, 0.3)


def totals(week):
    return week.days.calls.to_numpy()


def without(past, *dates):
    return past[~past.index.normalize().isin(pd.to_datetime(dates))]


@pytest.mark.parametrize("weeks, factor, reason", [(2, 0.3, "fewer"), (3, 2.5, "more"), (8, 0, "fewer")])
def test_an_odd_day_is_named_and_does_not_distort(weeks, factor, reason, history, assert_true_week):
    past = history(weeks)
    past.loc["2025-01-14"] *= factor
    week = forecast(past)
    assert_true_week(week)
    assert week.set_aside.date.tolist() == [pd.Timestamp("2025-01-14")]
    assert reason in week.set_aside.reason[0]


def test_a_trend_goes_on(history):
    came = history(17, growth=0.02)["2025-04-28":].calls.sum()
    assert totals(forecast(history(16, seed=1, day_cv=0.03, growth=0.02))).sum() == pytest.approx(came, rel=0.025)


@pytest.mark.parametrize("factor", [0.6, 1.5])
def test_a_lasting_shift_is_followed_and_named(factor, history, assert_true_week):
    week = forecast(history(shift=("2025-02-19", factor)))
    assert_true_week(week, factor)
    assert f"From 2025-02-19 on, calls were {factor} times" in week.warnings[0]


def test_a_past_campaign_is_divided_out_and_a_coming_one_multiplied(history, true_mean):
    past = history(shift=("2025-02-19", 1.5))
    factors = dict.fromkeys(pd.date_range("2025-02-19", "2025-03-01"), 1.5) | {"2025-03-04": 2, "2025-03-05": 0}
    week = forecast(past, day_factors=factors)
    assert np.allclose(week.table.calls, true_mean(week.table.index) * np.repeat([1, 2, 0, 1, 1, 1, 1], 24), rtol=0.01)
    assert week.days.like.iloc[2] == "closed" and not week.warnings


def test_a_weekday_that_changes_is_followed_after_two_weeks(history):
    past = history()
    past.loc[(past.index >= "2025-02-17") & (past.index.day_of_week == 5)] *= 3
    assert totals(forecast(past)) == pytest.approx(totals(forecast(history())) * [1, 1, 1, 1, 1, 3, 1], rel=0.02)


def test_a_quiet_christmas_does_not_lower_january(history):
    past = history(13, seed=2, day_cv=0.03, first="2024-10-07")[:"2025-01-02"]
    past.loc["2024-12-23":] *= 0.4
    assert totals(forecast(past)).sum() == pytest.approx(history(1).calls.sum(), rel=0.07)


def test_the_parts_of_the_sample_are_those_that_it_was_simulated_with(sample):
    week = forecast(read_totals(sample / "simulated_daily_totals.csv"), profile="office", holidays="US")
    parts = week.parts
    assert parts.prod(axis=1)["2025-04-07":].to_numpy() == pytest.approx(totals(week)[:5])
    assert parts.weekday["2025-04-07"] / parts.weekday["2025-04-11"] == pytest.approx(1.2 / 0.88, rel=0.03)
    assert parts.day_of_month["2025-04-01"] / parts.day_of_month["2025-03-17"] == pytest.approx(1.12, rel=0.04)
    assert parts.season["2024-07-19"] / parts.season["2025-01-17"] == pytest.approx(1.15 / 0.85, rel=0.1)


def test_a_small_center_gets_a_smooth_day(sample):
    past = read_intervals(sample / "simulated_intervals.csv")

    def turns(method):
        calls = forecast(past, method=method).table.calls["2025-04-08 08:00":"2025-04-08 18:30"]
        return np.count_nonzero(np.diff(np.sign(np.diff(calls))))

    assert turns("calendar") == 3 < turns("weekday_mean")  # it was simulated with two peaks and the dip between


def test_a_large_center_keeps_what_is_special_to_one_weekday(history):
    past = history(seed=1, scale=1000)
    past.loc[(past.index.day_of_week == 2) & (past.index.hour == 12)] *= 1.5
    calls = forecast(past).table.calls
    assert calls["2025-03-05 12:00"] / calls["2025-03-04 12:00"] == pytest.approx(1.5, rel=0.04)


def test_small_counts_are_not_biased(history):
    found = [
        totals(forecast(history(4, 0.4, seed), weeks=4)).sum() / history(4, 0.4, seed).calls.sum() for seed in range(6)
    ]
    assert 4 * np.mean(found) == pytest.approx(1, abs=0.07)


def test_a_last_day_that_is_cut_short_does_not_lower_the_level(history, assert_true_week):
    assert_true_week(forecast(history(3)[:"2025-01-24 13:00"]))


def test_a_named_weekday_without_data_is_like_a_typical_one(history):
    week = forecast(history(3, weekdays=OFFICE), weekdays=["Mon", "Tue", "Wed", "Sun"])
    assert totals(week) / totals(week)[1] == pytest.approx([1.3, 1, 1, 0, 0, 0, 1], rel=0.01)


def test_the_backtest_does_not_look_ahead(history):
    past = history(5)
    past.loc["2025-02-03":] *= 2
    errors = backtest(past, held_out_weeks=2)
    assert errors.forecast_error.tolist() == pytest.approx([0, 1 / 2, 1 / 3], abs=0.001)
    assert errors.days_in_range.tolist() == [1, 0, 0.5]


class TestHolidays:
    def test_one_that_is_new_is_like_the_rest_day_and_its_neighbours_like_those_of_the_rest_day(self, history):
        past = history(4, weekdays=OFFICE)
        week = forecast(past, holidays=["2025-02-05"])
        assert week.days.like.tolist() == ["Mon", "Fri", "closed", "Mon", "Fri", "closed", "closed"]
        assert totals(week) / totals(week)[0] * 1.3 == pytest.approx([1.3, 0.9, 0, 1.3, 0.9, 0, 0], rel=0.01)
        assert "Wed 2025-02-05, is taken to be closed" in week.warnings[0]
        assert week.days.cv.iloc[3] > 2 * week.days.cv.iloc[0]

    def test_where_the_rest_day_is_open_so_is_the_holiday(self, history):
        week = forecast(history(4, weekdays=EVERY_DAY), holidays={"2025-02-05": "<Founders>"})
        assert totals(week)[2] == pytest.approx(totals(week)[6], rel=0.01)
        assert week.days.like.iloc[1] == "Fri"  # a quiet Saturday is weekend, and no eve
        assert "&lt;Founders&gt;" in week._repr_html_()

    def test_easter_sunday_says_nothing_of_may_day(self, history):
        names = {"2025-01-19": "Easter", "2025-02-05": "May Day", "2025-02-09": "Easter"}
        assert forecast(history(4, weekdays=EVERY_DAY), holidays=names).days.like.iloc[2] == "Sun"
        past, names["2025-01-15"] = without(history(4, weekdays=EVERY_DAY), "2025-01-15"), "New Year"
        assert forecast(past, holidays=names).days.like.iloc[[2, 6]].tolist() == ["closed", "Sun"]

    def test_a_center_without_a_rest_day_works(self, history):
        week = forecast(history(4, weekdays=(1,) * 7), holidays="2025-02-05")
        assert totals(week) == pytest.approx(totals(week)[0], rel=0.01)

    def test_a_center_that_worked_on_past_holidays_stays_open(self, history):
        week = forecast(history(19, weekdays=OFFICE), holidays="GB", start="2025-05-26")
        assert list(week.holidays.values()) == ["Spring Bank Holiday"]
        assert totals(week)[:2] == pytest.approx(totals(week)[2] * np.array([1.3, 1]), rel=0.01)

    def test_minor_holidays_say_nothing_of_major_ones_nor_those_of_them(self, history):
        past = history(8, weekdays=OFFICE)  # it works on two minor holidays
        assert forecast(past, holidays="US", start="2025-05-26").days.like.tolist()[:2] == ["closed", "Mon"]
        past = without(history(6, weekdays=OFFICE, first="2025-08-18"), "2025-09-01")
        week = forecast(past, holidays="US", start="2025-10-13")
        assert week.days.like.iloc[0] == "Mon" and "Columbus Day" in " ".join(week.notes)

    def test_the_history_shows_how_quiet_they_are_and_how_busy_the_next_day(self, history):
        past, dates = history(weekdays=OFFICE), pd.to_datetime(["2025-01-15", "2025-02-12", "2025-03-05"])
        past.loc[past.index.normalize().isin(dates)] *= 0.4
        past.loc[past.index.normalize().isin(dates + pd.Timedelta(days=1))] *= 1.5
        week = forecast(past, holidays=dates)
        assert totals(week)[1:4] / totals(week)[0] * 1.3 == pytest.approx([1, 0.4, 1.5], rel=0.04)
        assert week.set_aside.empty and not week.warnings

    def test_the_weekday_mean_and_a_single_week_know_them_too(self, history):
        for past, method in [(history(4), "weekday_mean"), (history(1), "calendar")]:
            week = forecast(past, holidays=["2025-02-03"], start="2025-02-03", method=method)
            assert week.days.like.tolist()[:2] == ["closed", "Mon"] and totals(week)[0] == 0


def test_the_bank_after_memorial_day(calls_dir):
    calls = read_intervals(calls_dir / "bank_2003_5min.csv", interval_min=30)
    came = calls.loc["2003-05-27", "calls"].sum()
    days = forecast(calls[:"2003-05-25"], holidays="US").days
    assert days.calls["2003-05-26"] == 0
    assert days.low["2003-05-27"] < came < days.high["2003-05-27"]
