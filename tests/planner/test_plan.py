"""From a file to a roster, a simulated service and a workbook."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

from helpers import Center, Targets, check_roster, evaluate, plan, read_employees, staff

SAMPLE = Path(__file__).parents[2] / "data" / "sample"
NAMES = ["=1+1", "+31 6", "@home", "Zoë <b>$x$", "-2"]


def steady(calls, hours=8, start="2025-03-03 09:00"):
    return pd.DataFrame({"calls": calls}, index=pd.date_range(start, periods=hours, freq="h"))


def monday(calls=40, **changes):
    given = {"handle_time_s": 180, "opening_hours": {"Mon": "09:00-17:00"}, "breaks": [], "simulated_weeks": 50}
    return plan(steady(calls), **given | changes)


@pytest.fixture(scope="module")
def named():
    return monday(employees=pd.DataFrame({"name": NAMES, "min_hours": 4}))


def test_the_sample_is_covered_lawfully_and_meets_its_target():
    people = SAMPLE / "simulated_staff.csv"
    week = plan(SAMPLE / "simulated_calls.csv", employees=people)
    assert check_roster(week.roster.table, week.roster.schedule.shifts, people, week_start="2025-04-07").empty
    assert week.roster.shortfall.empty and week.roster.schedule.gap < 0.02
    assert week.need.groupby("weekday", sort=False).start.agg(["first", "last"]).to_numpy().tolist() == [
        *[["08:00", "19:45"]] * 5,
        ["09:00", "13:45"],
    ]
    assert (week.days.service_level > 0.8).all() and week.days.chance.between(0.7, 0.999).all()
    assert all(table.notna().all(axis=None) for table in week.tables.values())


def test_counts_per_interval_are_not_taken_for_calls_per_hour():
    quarters = pd.DataFrame({"calls": 50}, index=pd.date_range("2025-03-03 09:00", periods=32, freq="15min"))
    week = plan(quarters, handle_time_s=180, opening_hours={"Mon": "09:00-17:00"}, breaks=[], shrinkage=0.3)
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
    unsure = monday(4000, patience_s=300, day_cv=0.2, simulated_weeks=300)
    assert unsure.days.chance[0] == pytest.approx(stats.gamma.cdf(bearable / 4000, 25, scale=1 / 25), abs=0.08)
    assert monday(4000, patience_s=300, day_cv=0.2, extra_volume=0.3).days.chance[0] > 0.8


def test_too_few_people_get_a_roster_the_short_intervals_and_the_service_to_expect():
    week = monday(120, patience_s=120, employees=5, day_cv=0.0)
    assert set(week.need.cover) == {5} and len(week.roster.shortfall) == 32
    assert week.roster.short_hours == week.roster.least_short_hours
    expected = evaluate(week.center, 120, 5, model="abandonment")
    assert week.service.abandoned[4:].mean() == pytest.approx(expected.abandoned, abs=0.015)
    assert week.days.chance[0] == 0


@pytest.mark.parametrize("scale", [1, 100])
def test_callbacks_are_made_in_time_by_a_small_and_a_large_center(scale):
    calls = steady(scale * np.array([30, 60, 70, 50, 30, 40, 50, 20]))
    week = plan(calls, handle_time_s=240, patience_s=300, outbound_per_call=0.5, outbound_time_s=120, day_cv=0.0)
    assert week.roster.shortfall.empty and week.need.threshold.max() >= 0
    assert week.days.callbacks_in_time.min() > 0.9 and week.days.service_level.min() > 0.79


def test_round_the_clock_with_premiums_and_few_distinct_shifts():
    options = {"night_premium": 0.25, "weekend_premium": 0.5, "max_distinct": 6, "interval_min": 30, "effort": 0.2}
    week = plan(steady(30, 24, "2025-03-03"), handle_time_s=180, opening_hours="24/7", **options)
    assert len(week.need) == 7 * 48 and week.roster.shortfall.empty and week.roster.faults.empty
    assert len(week.roster.table.groupby(["start", "hours"])) <= 6


def test_a_planners_forecast_and_handle_times_are_used_as_they_are():
    given = steady([10, 20, 30, 400, 50, 60, 70, 80], start="2025-03-05 09:00").assign(
        handle_time_s=range(100, 180, 10)
    )
    week = plan(given, own_forecast=True, opening_hours={"Wed": "09:00-17:00"}, interval_min=60, effort=0.1)
    assert week.need[["calls", "handle_time_s"]].to_numpy() == pytest.approx(given.to_numpy())
    assert set(map(str, week.need.date)) == {"2025-03-05"}


def test_a_profile_without_dates_gives_a_plan_without_dates(tmp_path):
    (tmp_path / "day.csv").write_text("Time;Calls\n" + "".join(f"{hour:02d}:00;20\n" for hour in range(9, 14)))
    week = plan(tmp_path / "day.csv", handle_time_s=200, effort=0.1, simulated_weeks=5)
    assert 5 in set(week.roster.table.hours)  # a short day may be worked whole
    assert week.assumptions.topic[week.assumptions.value.str.contains("1900")].tolist() == ["reading: dates"]
    assert not any("date" in table for table in week.tables.values())


def test_calls_outside_the_opening_hours_are_counted_as_left_out():
    said = monday(opening_hours={"Mon": "09:00-13:00"}).assumptions.set_index("topic").value
    assert said["calls left out"].startswith("160.0 a week")


def test_names_stay_text_in_the_workbook(named, tmp_path):
    (path,) = named.save(tmp_path / "week.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == list(named.tables)
    assert {cell.data_type for sheet in book for row in sheet for cell in row}.isdisjoint("fe")
    assert sorted(pd.read_excel(path, "roster", dtype=str).employee) == sorted(NAMES)
    assert pd.read_excel(path, "need").cover.tolist() == named.need.cover.tolist()
    table = pd.read_excel(path, "roster", dtype={"employee": str})
    assert check_roster(table, named.roster.schedule.shifts, read_employees(pd.DataFrame({"name": NAMES}))).empty


def test_names_stay_text_in_csv(named, tmp_path):
    assert len(named.save(tmp_path / "week.csv")) == len(named.tables)
    names = pd.read_csv(tmp_path / "week_people.csv").employee.tolist()
    assert names == ["'=1+1", "'+31 6", "'@home", "Zoë <b>$x$", "'-2"]


def test_a_failed_save_leaves_the_earlier_files(named, tmp_path, monkeypatch):
    earlier = [tmp_path / f"week_{name}.csv" for name in named.tables]
    for path in earlier:
        path.write_text("earlier")
    written, to_csv = [], pd.DataFrame.to_csv

    def fill_the_disk(table, path, **options):
        written.append(to_csv(table, path, **options))
        if len(written) == 4:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_csv", fill_the_disk)
    with pytest.raises(ValueError, match="No space left"):
        named.save(tmp_path / "week.csv")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(earlier, "earlier")
    with pytest.raises(ValueError, match=r"End it in \.xlsx or \.csv"):
        named.save(tmp_path / "week.pdf")


def test_the_bank_of_2003_is_scheduled_within_half_a_percent_and_rostered(calls_dir):
    week = plan(calls_dir / "bank_2003_5min.csv", handle_time_s=240, simulated_weeks=5)
    made = week.roster
    assert 270 < week.need.need.max() < 330 and made.schedule.shifts.interval_min == 15
    assert made.ideal.gap <= 0.005 and made.schedule.gap <= 0.005 and made.shortfall.empty
    assert made.table.breaks.str.len().min() > 0
    assert check_roster(made.table, made.schedule.shifts, len(made.people)).empty


@pytest.mark.parametrize(
    "name", ["bank_1999_march.txt", "servicedesk_hourly.csv", "ranges_15min.csv", "inbound_log.csv"]
)
def test_the_other_real_files_give_a_covered_week(calls_dir, name):
    week = plan(calls_dir / name, effort=0.2, simulated_weeks=20)
    assert week.roster.shortfall.empty and week.roster.faults.empty
    assert np.average(week.days.service_level, weights=week.days.calls) > 0.7


def test_daily_totals_cannot_be_planned(calls_dir):
    with pytest.raises(ValueError, match="within-day profile"):
        plan(calls_dir / "daily_totals.csv", handle_time_s=200)
