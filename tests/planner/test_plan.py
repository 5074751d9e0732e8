"""From a file to a roster and its simulated service."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from helpers import Break, Center, Targets, check_roster, evaluate, plan, staff

pytestmark = pytest.mark.filterwarnings("ignore::helpers.PlanWarning")
SAMPLE = Path(__file__).parents[2] / "data" / "sample"
QUICK = {"effort": 0.05, "simulated_weeks": 20}
WORKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def steady(calls, hours=8, start="2025-03-03 09:00"):
    return pd.DataFrame({"calls": calls}, index=pd.date_range(start, periods=hours, freq="h"))


def monday(calls=40, **changes):
    given = {"handle_time_s": 180, "opening_hours": {"Mon": "09:00-17:00"}, "breaks": [], "simulated_weeks": 50}
    return plan(steady(calls), **QUICK | given | changes)


def office(calls=40, weekdays=5, weeks=1, **changes):
    """The same day again and again, up to Sunday 25 May 2025. The week after that begins with Memorial Day."""
    days = [day for day in pd.date_range(end="2025-05-25 09:00", periods=7 * weeks) if day.day_of_week < weekdays]
    history = pd.concat([steady(calls, start=day) for day in days])
    return plan(history, **QUICK | {"handle_time_s": 180, "interval_min": 60, "breaks": []} | changes)


def stated(week, topic):
    return week.assumptions.set_index("topic").loc[topic].tolist()


def test_the_sample_is_covered_lawfully_and_meets_its_target():
    people = SAMPLE / "simulated_staff.csv"
    week = plan(SAMPLE / "simulated_calls.csv", employees=people)
    assert check_roster(week.roster.table, week.roster.schedule.shifts, people, week_start="2025-04-07").empty
    assert week.roster.shortfall.empty and week.roster.schedule.gap < 0.02 + week.roster.comfort_price
    assert week.need.groupby("weekday", sort=False).start.agg(["first", "last"]).to_numpy().tolist() == [
        *[["08:00", "19:45"]] * 5,
        ["09:00", "13:45"],
    ]
    assert (week.days.service_level > 0.8).all() and week.days.chance.between(0.7, 0.999).all()
    assert all(table.notna().all(axis=None) for table in week.tables.values())
    assert week.warnings == ()


def test_counts_per_interval_are_not_taken_for_calls_per_hour():
    quarters = pd.DataFrame({"calls": 50}, index=pd.date_range("2025-03-03 09:00", periods=32, freq="15min"))
    week = plan(quarters, handle_time_s=180, opening_hours={"Mon": "09:00-17:00"}, breaks=[], shrinkage=0.3, **QUICK)
    assert set(week.need.on_phones) == {14} and set(week.need.need) == {20}  # the published case of 200 an hour


def test_the_service_agrees_with_the_formula_and_the_chance_with_the_forecast_error():
    targets, center = Targets(0.8, 20), Center(180, 300)
    sure = monday(4000, patience_s=300, day_cv=0.0)
    (agents,) = set(sure.need.cover)
    expected = evaluate(center, 4000, agents, model="abandonment")
    assert sure.service.service_level[4:].mean() == pytest.approx(expected.service_level, abs=0.015)

    # In a large center, the day's volume decides the day.
    rates = np.arange(3800, 4400)
    bearable = rates[staff(center, rates, targets, model="abandonment").agents <= agents].max()
    unsure = monday(4000, patience_s=300, day_cv=0.2, simulated_weeks=128)
    sigma = np.sqrt(np.log1p(0.2**2))
    assert unsure.days.chance[0] == pytest.approx(stats.norm.cdf(np.log(bearable / 4000) / sigma + sigma / 2), abs=0.08)
    assert "chance=0.9" in dict(unsure.summary.facts)["Chance of meeting them"]
    assert monday(4000, patience_s=300, day_cv=0.2, extra_volume=0.3).days.chance[0] > 0.8


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        (Targets(max_asa_s=5), "a mean wait of at most 5 s"),
        (Targets(max_abandoned=0.02), "at most 2% abandoned"),
        (Targets(max_occupancy=0.7), "an occupancy of at most 70%"),
    ],
)
def test_any_single_target_will_do(targets, words):
    week = monday(200, patience_s=120, targets=targets, day_cv=0.0)
    assert set(week.need.need) == set(staff(week.center, 200, targets, model="abandonment").agents)
    (limit,) = targets.limits
    assert week.days[limit.measure][0] < limit.value and week.days.chance[0] > 0.5
    assert dict(week.summary.facts)["Targets"] == words


def test_too_few_people_get_a_roster_the_short_intervals_and_the_service_to_expect():
    week = monday(120, patience_s=120, employees=5, day_cv=0.0)
    assert set(week.need.cover) == {5} and len(week.roster.shortfall) == 32
    assert week.roster.short_hours == week.roster.least_short_hours
    expected = evaluate(week.center, 120, 5, model="abandonment")
    assert week.service.abandoned[4:].mean() == pytest.approx(expected.abandoned, abs=0.015)
    assert week.days.chance[0] == 0


CALLBACKS = {"handle_time_s": 240, "patience_s": 300, "outbound_per_call": 0.5, "outbound_time_s": 120, "day_cv": 0.0}
BUSY_DAY = np.array([30, 60, 70, 50, 30, 40, 50, 20])


@pytest.mark.parametrize("scale", [1, 20])
def test_callbacks_are_made_in_time_by_a_small_and_a_large_center(scale):
    week = plan(
        steady(scale * BUSY_DAY), interval_min=60, effort=0.05, simulated_weeks=max(40 // scale, 3), **CALLBACKS
    )
    assert stated(week, "model")[0] == ("blending_exact" if scale == 1 else "blending")
    assert week.roster.shortfall.empty and week.need.threshold.max() >= 0
    assert week.days.callbacks_in_time.min() > 0.9 and week.days.service_level.min() > 0.79


def test_callbacks_keep_to_their_hours():
    week = plan(steady(BUSY_DAY), interval_min=60, callback_hours="13:00-17:00", **CALLBACKS | QUICK)
    early = week.need.start < "13:00"
    assert set(week.need.threshold[early]) == {-1} and week.days.callbacks_in_time.min() > 0.9
    inbound_work = (week.need.calls * 240 / 3600 / week.need.on_phones)[early]
    assert (week.service.occupancy[early] - inbound_work).mean() < 0.02  # nobody dials in the simulation either


def test_round_the_clock_with_premiums_and_few_distinct_shifts():
    options = {"night_premium": 0.25, "weekend_premium": 0.5, "max_distinct": 6, "interval_min": 60}
    week = plan(steady(30, 24, "2025-03-03"), handle_time_s=180, opening_hours="24/7", **QUICK | options)
    assert len(week.need) == 7 * 24 and week.roster.shortfall.empty and week.roster.faults.empty
    assert len(week.roster.table.groupby(["start", "hours"])) <= 6


def test_a_planners_forecast_and_handle_times_are_used_as_they_are():
    given = steady([10, 20, 30, 400, 50, 60, 70, 80], start="2025-03-05 09:00").assign(
        handle_time_s=range(100, 180, 10)
    )
    week = plan(given, own_forecast=True, opening_hours={"Wed": "09:00-17:00"}, interval_min=60, **QUICK)
    assert week.need[["calls", "handle_time_s"]].to_numpy() == pytest.approx(given.to_numpy())
    assert set(map(str, week.need.date)) == {"2025-03-05"}


def test_a_profile_without_dates_gives_a_plan_without_dates(tmp_path):
    (tmp_path / "day.csv").write_text("Time;Calls\n" + "".join(f"{hour:02d}:00;20\n" for hour in range(9, 14)))
    week = plan(tmp_path / "day.csv", handle_time_s=200, **QUICK)
    assert 5 in set(week.roster.table.hours)  # a short day may be worked whole
    assert week.assumptions.topic[week.assumptions.value.str.contains("1900")].tolist() == ["reading: dates"]
    assert not any("date" in table for table in week.tables.values())
    assert "1900" not in week._repr_html_()


def test_calls_outside_the_opening_hours_are_counted_as_left_out():
    assert stated(monday(opening_hours={"Mon": "09:00-13:00"}), "calls left out")[0].startswith("160.0 a week")


def test_the_assumptions_tell_what_was_given_from_what_was_not():
    week = monday(shrinkage=0.1, shift_lengths_h=np.array([4, 8]), employees=pd.DataFrame({"name": list("abcdefgh")}))
    assert stated(week, "shrinkage") == ["0.1", "Given."] and stated(week, "shift_lengths_h") == ["4, 8", "Given."]
    assert stated(week, "employees") == ["8", "Given."] and stated(week, "handle_time_s") == ["180", "Given."]
    assert stated(week, "comfort_budget") == ["0.02", "Default."] and stated(week, "chance") == ["none", "Default."]
    assert stated(week, "patience_s")[1].startswith("Not estimated")


def test_days_that_the_planner_closes_are_neither_odd_nor_errors_of_the_forecast():
    calls = pd.DataFrame({"calls": 40}, pd.date_range("2025-03-03", "2025-03-30 23:00", freq="h"))
    hours = {"Mon": "09:00-13:00", "Tue": "09:00-13:00"}
    week = plan(calls, handle_time_s=180, opening_hours=hours, effort=0.02, simulated_weeks=2)
    assert week.forecast.warnings == ()
    assert week.backtest.forecast_error["all"] < 0.01
    assert week.backtest.days_in_range["all"] == 1


def test_a_holiday_is_named_and_closed_like_the_rest_day():
    week = office(weeks=3, holidays="US", day_factors={"2025-05-29": 1.5})
    assert week.days.weekday.tolist() == WORKDAYS[1:] and "Mon" not in set(week.roster.table.weekday)
    assert dict(week.summary.facts)["Holidays"] == "Mon 26 May: Memorial Day"
    assert stated(week, "holiday")[0] == "2025-05-26: Memorial Day"
    assert week.days.set_index("weekday").calls[["Wed", "Thu"]].tolist() == pytest.approx([320, 480], rel=0.01)


def test_the_weekday_mean_is_the_plain_mean():
    mondays = pd.date_range("2025-03-03 09:00", periods=4, freq="7D")
    history = pd.concat([steady(calls, start=day) for calls, day in zip([40, 42, 44, 46], mondays, strict=True)])
    mean, latest = (plan(history, method=name, handle_time_s=180, **QUICK) for name in ("weekday_mean", "calendar"))
    assert mean.days.calls[0] == pytest.approx(8 * 43) and latest.days.calls[0] > mean.days.calls[0]


def test_totals_are_spread_by_a_profile():
    options = QUICK | {"handle_time_s": 180, "interval_min": 60, "breaks": []}
    profile = {"09:00": 1, "10:00": 3, "11:00": 2, "12:00": 2}
    by_day = plan(pd.Series(400, pd.bdate_range("2025-03-03", periods=20)), profile=profile, **options)
    assert by_day.need.calls.tolist() == pytest.approx([50, 150, 100, 100] * 5, rel=0.01)
    by_month = plan({"2025-03": 8400}, own_forecast=True, profile="office", week_start="2025-03-10", **options)
    assert by_month.days.calls.sum() == pytest.approx(2000, rel=0.1)
    assert any("office" in warning for warning in by_month.warnings)


def test_named_shifts_with_an_unpaid_lunch():
    times = {"Early": "08:00-14:00", "Late": "11:00-17:00", "Night": "22:00-06:00"}  # the first starts before opening
    week = office(named_shifts=times, breaks=[Break(60, 3, 4, paid=False)])
    table, summary = week.roster.table, week.summary
    assert set(zip(table.shift_name, table.start, strict=True)) == {("Early", "08:00"), ("Late", "11:00")}
    assert week.roster.shortfall.empty and set(week.need.start) == {f"{hour:02d}:00" for hour in range(9, 17)}
    assert (summary.paid_hours, summary.present_hours) == (5 * len(table), 6 * len(table))
    assert summary.days.paid_hours.sum() == summary.paid_hours
    assert set(week.tables["shifts"].shift_name) == {"Early", "Late"}


def test_the_fewest_people_are_counted_and_short_shifts_can_be_capped():
    calls = [40] * 4 + [100] * 4  # 4 agents all day, and 4 more in the afternoon
    free, capped = office(calls), office(calls, max_short_shift_share=0.0)
    assert free.summary.paid_hours == free.roster.schedule.required_hours == 5 * (4 * 8 + 4 * 4)
    assert free.summary.people == free.roster.least_people == 8
    assert (capped.summary.full_time, capped.summary.part_time, capped.summary.paid_hours) == (8, 0, 8 * 40)
    assert dict(capped.summary.facts)["People"].startswith("8: 8 full-time and 0 part-time")


def test_comfort_is_bought_within_its_budget():
    calls = steady([20, 40, 90, 60, 30, 50, 80, 70, 30, 20, 20, 10], 12, "2025-03-03 08:00")
    options = QUICK | {"handle_time_s": 240, "interval_min": 60, "breaks": [], "effort": 0.2}
    cheapest, usual = plan(calls, comfort_budget=0, **options), plan(calls, **options)
    assert cheapest.roster.comfort_price == 0 <= usual.roster.comfort_price <= 0.02
    assert usual.roster.schedule.cost <= 1.02 * cheapest.roster.schedule.cost
    assert usual.roster.steady_share >= cheapest.roster.steady_share
    assert f"{usual.roster.comfort_price:.1%}" in dict(usual.summary.facts)["Comfort"]


def test_fixed_shifts_are_kept():
    fixed = pd.DataFrame({"employee": ["a"], "weekday": ["Tue"], "start": ["11:00"], "hours": [4]})
    week = office(employees=pd.DataFrame({"name": list("abcdef")}), fixed=fixed)
    assert week.roster.grid.loc["a", "Tue"] == "11:00-15:00" and week.roster.shortfall.empty


def test_a_sick_call_changes_only_what_it_must():
    people = pd.DataFrame({"name": list("abcdef")})
    posted = office(employees=people)
    sick = posted.roster.table.query("weekday == 'Thu'").employee.iloc[0]
    week = office(employees=people, posted=posted, absent={sick: "Thu"}, replan_from="Thu")
    assert week.roster.shortfall.empty and week.roster.grid.loc[sick, "Thu"] == ""
    assert week.roster.grid.drop(columns="Thu").equals(posted.roster.grid.drop(columns="Thu"))
    assert len(week.tables["changes"]) == 2 and dict(week.summary.facts)["Changes to the posted roster"] == "2"


def test_last_weeks_workbook_carries_the_weekends_over(tmp_path):
    options = {"weekdays": 7, "employees": 8, "shift_lengths_h": [8]}
    first = office(**options)
    second = office(last_week=first.save(tmp_path / "week.xlsx")[0], week_start="2025-06-02", **options)
    again = office(last_week=first, week_start="2025-06-02", **options)
    weekends = first.roster.people.weekend_shifts + second.roster.people.weekend_shifts
    assert set(weekends) == {2} and second.roster.grid.equals(again.roster.grid)


def test_the_bank_of_2003_is_scheduled_within_half_a_percent_and_rostered(calls_dir):
    week = plan(calls_dir / "bank_2003_5min.csv", handle_time_s=240, simulated_weeks=5, comfort_budget=0, effort=0.05)
    made = week.roster
    assert 250 < week.need.need.max() < 330 and made.schedule.shifts.interval_min == 15
    assert made.ideal.gap <= 0.005 and made.schedule.gap <= 0.005 and made.shortfall.empty
    assert made.table.breaks.str.len().min() > 0
    assert check_roster(made.table, made.schedule.shifts, len(made.people)).empty


@pytest.mark.parametrize(
    "name", ["bank_1999_march.txt", "servicedesk_hourly.csv", "ranges_15min.csv", "inbound_log.csv"]
)
def test_the_other_real_files_give_a_covered_week(calls_dir, name):
    week = plan(calls_dir / name, interval_min=60, **QUICK)
    assert week.roster.shortfall.empty and week.roster.faults.empty
    assert np.average(week.days.service_level, weights=week.days.calls) > 0.7


def test_daily_totals_need_a_profile(calls_dir):
    with pytest.raises(ValueError, match="within-day profile"):
        plan(calls_dir / "daily_totals.csv")
