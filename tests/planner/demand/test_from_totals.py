import numpy as np
import pandas as pd
import pytest

from helpers import estimate, forecast

MONTHS = {"2025-05": 22000, "2025-06": 21000}  # of 22 and 21 weekdays
WORKDAYS = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "09:00-17:00")


def test_daily_totals_and_a_week_of_intervals_give_the_true_week(history, assert_true_week):
    week = forecast(history(4).calls.resample("D").sum(), profile=history(1))
    assert_true_week(week)
    assert not week.warnings


def test_a_typical_profile_is_marked_and_cut_to_the_opening_hours():
    week = forecast(MONTHS, profile="office", opening_hours="10:00-12:00", start="2025-06-02")
    assert "'office' is an assumption" in week.warnings[0]
    assert set(week.table.query("calls > 0").index.hour) == {10, 11}
    assert week.days.calls.idxmax().day_name() == "Monday"


def test_a_month_is_shared_out_over_its_open_days():
    def days(**options):
        return forecast(MONTHS, profile="flat", opening_hours=WORKDAYS, start="2025-05-26", **options).days

    assert days().calls.tolist() == pytest.approx([1000] * 5 + [0, 0])
    assert days(holidays="US").calls.tolist() == pytest.approx([0] + [22000 / 21] * 4 + [0, 0])
    assert days(holidays="US").holiday.iloc[0] == "Memorial Day"


def test_past_months_go_on_with_their_season():
    months = pd.date_range("2022-01-01", "2024-12-01", freq="MS")
    totals = pd.Series(months.days_in_month * (1000 + 400 * np.cos((months.month - 7) * np.pi / 6)), months)
    week = forecast(totals, profile="flat", start="2025-07-14")
    assert week.days.calls.mean() == pytest.approx(1400, rel=0.08)
    assert week.day_cv > 0.1


def test_weekly_totals_a_mapping_as_profile_and_handle_times():
    weeks = pd.DataFrame({"calls": 700, "handle_time_s": 200}, pd.date_range("2025-03-03", periods=3, freq="7D"))
    calls = forecast(weeks, profile={"09:00": 1, "10:00": 3}).table.query("open").calls
    assert calls.tolist() == pytest.approx([25, 75] * 7, rel=0.01)
    assert estimate(weeks).center().handle_time_s == 200


def test_own_daily_totals_are_kept():
    own = {"2025-03-03": 900, "2025-03-04": 50, "2025-03-08": 300}
    assert forecast(own, as_given=True, profile="office").days.calls.tolist() == pytest.approx(
        [900, 50, 0, 0, 0, 300, 0]
    )


@pytest.mark.parametrize(
    "calls, options, message",
    [
        (MONTHS, {}, "within-day profile. Give profile="),
        (MONTHS, {"profile": "bank"}, "neither a known name nor a file"),
        (MONTHS, {"profile": {"09:00": -1, "10:00": 1}}, "profile"),
        (MONTHS, {"profile": {"09:00": 1, "10:00": 1}, "opening_hours": "12:00-14:00"}, "no calls within"),
        (MONTHS, {"profile": "flat", "as_given": True, "start": "2025-08-04"}, "Give a week in it"),
        ({"March": 5}, {"profile": "flat"}, "'March', which is not a date"),
        ({"2025-03": -5}, {"profile": "flat"}, "total of 2025-03-01"),
        ({"2025-03": 5, "2025-03-01": 6}, {"profile": "flat"}, "twice"),
    ],
)
def test_bad_totals_and_profiles(calls, options, message):
    with pytest.raises(ValueError, match=message):
        forecast(calls, **options)
