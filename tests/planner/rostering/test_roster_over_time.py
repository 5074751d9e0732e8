"""Shifts fixed by hand, planning again, and one week after another."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from helpers import Break, check_roster, make_shifts, named_shifts, plan, roster

ROOT = Path(__file__).parents[3]
THREE = make_shifts([8], interval_min=480, days=7)
ALL_HOURS = named_shifts(
    {"Early": "06:00-14:00", "Late": "14:00-22:00", "Night": "22:00-06:00"}, interval_min=120, days=7
)
OFFICE = make_shifts([8], interval_min=60, days=7, opening_hours="08:00-16:00", breaks=[Break(60, 3, 5)])
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
QUICK = 0.1


def staff(names, **rules):
    return pd.DataFrame({"name": list(names), **rules})


def shifts_of(name, days, start="08:00", **more):
    return pd.DataFrame({"employee": name, "weekday": days, "start": start, "hours": 8, **more})


def test_the_rest_is_planned_around_what_is_fixed():
    fixed = pd.DataFrame(
        {"Employee": ["a", "B"], "Weekday": "Monday", "Start": ["08:00", "off"], "End": ["16:00", None]}
    ).assign(breaks=["13:00-14:00", None])
    need = OFFICE.open & (np.arange(168) < 24)
    found = roster(need.astype(int), OFFICE, staff("ABC"), fixed=fixed, effort=QUICK)
    assert found.table.employee.tolist() == ["A", "C"] and found.short_hours == 0
    assert found.table.breaks[0] == "13:00-14:00"
    assert check_roster(found.table, OFFICE, staff("ABC"), fixed=fixed).empty
    for changed, names in [({"employee": ["C", "B"]}, ["A", "B"]), ({"breaks": "11:00-12:00"}, ["A"])]:
        broken = check_roster(found.table.assign(**changed), OFFICE, staff("ABC"), fixed=fixed)
        assert broken.employee.tolist() == names and set(broken.rule) == {"fixed"}


def test_a_shift_is_fixed_by_its_name_and_its_owner_is_hired():
    fixed = pd.DataFrame({"employee": ["Agent 02"], "weekday": "Wed", "shift_name": "Night"})
    found = roster([1] * 84, ALL_HOURS, fixed=fixed, effort=QUICK)
    assert found.grid.Wed["Agent 02"] == "22:00-06:00" and found.short_hours == 0
    assert sorted(found.people.index) == [f"Agent 0{n}" for n in range(1, 6)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"fixed": shifts_of("Z", ["Mon"])}, "fixed names Z, who is not in the staff table"),
        ({"fixed": shifts_of("A", ["Mon"], "09:00")}, "A Mon 09:00-17:00, which is not a shift on offer"),
        ({"fixed": shifts_of("A", ["Mon", "Mon"])}, "another row on that day"),
        ({"fixed": shifts_of("A", DAYS[:6])}, "A that are fixed break the rule max_hours"),
        ({"fixed": shifts_of("A", ["Mon"], end="15:00")}, "which is not 8 hours"),
        ({"fixed": shifts_of("A", ["Mon"], breaks="09:00-10:00")}, "may not have"),
        ({"fixed": pd.DataFrame({"employee": ["A"]})}, "fixed lacks hours, start, weekday"),
        ({"last_week": shifts_of("Z", ["Mon"])}, "nobody is in the staff table"),
        ({"last_week": 3}, "Give a Roster"),
        ({"last_week": "no_such_week.xlsx"}, "no_such_week"),
        ({"absent": {"A": "Mon"}}, "Give that roster as posted"),
        ({"posted": shifts_of("A", ["Mon"]), "absent": {"Z": "Mon"}}, "absent names 'Z'"),
        ({"posted": shifts_of("A", ["Mon"]), "absent": {"A": "soon"}}, "cannot be read"),
        ({"posted": shifts_of("A", ["Mon"]), "replan_from": "2025-03-05"}, "Give week_start"),
        ({"comfort_budget": 2}, "For 2% give 0.02"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        roster([0] * 168, OFFICE, staff("AB"), **arguments)


def test_a_sick_call_takes_the_fewest_changes_and_leaves_the_past_alone():
    """C is at the most hours, so to stand in on Wednesday, C must hand a day to D, who cannot work Wednesdays."""
    people = staff("ACD", min_hours=[24, 0, 0], max_hours=[40, 16, 40], availability=["", "", "Mon; Sat"])
    posted = pd.concat([shifts_of("A", ["Tue", "Wed", "Thu"]), shifts_of("C", ["Mon", "Sat"])])
    need = np.array([[0, day in "Mon Tue Wed Thu Sat", 0] for day in DAYS], int).ravel()
    sick = {"posted": posted, "absent": {"A": "Wed"}, "replan_from": "2025-03-05", "week_start": "2025-03-03"}
    found = roster(need, THREE, people, effort=QUICK, **sick)
    assert found.changes[["employee", "weekday", "now"]].to_numpy().tolist() == [
        ["A", "Wed", "off"],
        ["C", "Wed", "08:00-16:00"],
        ["C", "Sat", "off"],
        ["D", "Sat", "08:00-16:00"],
    ]
    assert found.schedule.proven and found.people.min_hours["A"] == 16
    assert check_roster(found.table, THREE, people, **sick).empty
    assert check_roster(posted, THREE, people, **sick).rule.tolist() == ["leave"]


def test_a_roster_that_still_holds_is_not_touched():
    need = 2 * OFFICE.open
    posted = roster(need, OFFICE, effort=QUICK)
    again = roster(need, OFFICE, posted=posted, seed=1, comfort_budget=0.5, effort=QUICK)
    assert again.changes.empty
    pd.testing.assert_frame_equal(again.table, posted.table)


@pytest.mark.parametrize(
    ("rule", "last_week", "kept"),
    [
        ("min_rest_h", shifts_of("A", ["Sun"], "16:00"), {"min_rest_h": 8}),
        ("max_days_in_row", shifts_of("A", DAYS[1:]), {"max_days_in_row": 7}),
    ],
)
def test_last_week_carries_over(rule, last_week, kept):
    monday, need = shifts_of("A", ["Mon"]), [0, 1, 0] + [0] * 18
    assert check_roster(monday, THREE, staff("A"), last_week=last_week).rule.tolist() == [rule]
    assert check_roster(monday, THREE, staff("A", **kept), last_week=last_week).empty
    assert roster(need, THREE, staff("A"), last_week=last_week, effort=QUICK).short_hours == 8
    assert roster(need, THREE, staff("A", **kept), last_week=last_week, effort=QUICK).short_hours == 0


def test_after_a_known_week_the_week_does_not_wrap_round():
    need = [0, 1, 0] + [0] * 15 + [0, 0, 1]  # Monday morning and Sunday evening
    assert roster(need, THREE, staff("A"), effort=QUICK).short_hours == 8
    assert roster(need, THREE, staff("A"), last_week=shifts_of("A", ["Fri"]), effort=QUICK).short_hours == 0


def test_monday_morning_is_covered_by_last_sunday_and_the_next_by_this_one():
    need = np.ones(84, int)
    need[:3] = 2  # on Monday until 06:00
    found = roster(need, ALL_HOURS, staff("ABCDEF"), last_week=shifts_of("A", ["Sun"], "22:00"), effort=QUICK)
    assert found.shortfall.start.tolist() == ["Mon 00:00", "Mon 02:00", "Mon 04:00"]
    assert found.short_hours == found.least_short_hours == 6
    assert (found.grid.Sun == "22:00-06:00").sum() == 2


def test_four_weeks_in_a_row_share_nights_and_keep_the_rules():
    people, weeks = staff("ABCDEF", max_days_in_row=4), []
    for _ in range(4):
        last_week = weeks[-1] if weeks else None
        weeks.append(roster([1] * 84, ALL_HOURS, people, last_week=last_week, comfort_budget=0.02, effort=QUICK))
    assert [week.short_hours for week in weeks] == [0] * 4
    month = pd.concat([week.schedule.table.assign(day=7 * n + week.schedule.table.day) for n, week in enumerate(weeks)])
    for _, own in month.groupby("employee"):
        starts = np.sort(24 * own.day + own.start.str[:2].astype(int))
        assert np.diff(starts).min() >= 8 + 11
        assert "w" * 5 not in "".join("w" if day in set(own.day) else "-" for day in range(28))
    nights = month[month["name"] == "Night"].employee.value_counts().reindex(people.name)
    assert nights.tolist() == weeks[-1].people.nights_to_date.tolist()
    assert 3 <= nights.min() <= nights.max() <= 7  # a steady week has three or four, and six people share eight such


def test_the_manual_shows_weekends_that_rotate():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "rosters.md").read_text("utf-8"), re.DOTALL):
        exec(code, names)
    weekends = names["weekends"]
    assert (weekends.sum() == 4).all() and (weekends.sum(axis=1) == 2).all()
    assert len(names["again"].changes) == 2


def test_saved_weeks_carry_their_shares_and_count_changes_by_hand(tmp_path):
    calls = pd.DataFrame({"calls": 2}, index=pd.date_range("2025-03-03 08:00", periods=7 * 24, freq="h"))
    options = {"handle_time_s": 60, "opening_hours": "08:00-16:00", "interval_min": 60, "shift_lengths_h": [8]}
    earlier = shifts_of("A", ["Sat", "Sun"])
    with pytest.warns(UserWarning, match="does not name B, C"):
        week = plan(calls, employees=staff("ABC"), last_week=earlier, simulated_weeks=2, effort=QUICK, **options)
    made, shifts = week.roster, week.roster.schedule.shifts
    week.save(tmp_path / "week.xlsx")
    week.save(tmp_path / "week.csv")

    def so_far(source):
        people = roster(0 * made.schedule.required, shifts, staff("ABC"), last_week=source, effort=0.01).people
        return people.weekend_shifts_to_date.tolist()

    for source in (made, tmp_path / "week.xlsx", tmp_path / "week.csv", str(tmp_path / "week_roster.csv")):
        assert so_far(source) == made.people.weekend_shifts_to_date.tolist()
    assert check_roster(tmp_path / "week.xlsx", shifts, staff("ABC"), last_week=earlier).empty
    made.table[made.table.weekday != "Sun"].to_csv(tmp_path / "week_roster.csv", index=False)
    assert sum(so_far(tmp_path / "week.csv")) == sum(so_far(made)) - (made.table.weekday == "Sun").sum()


@pytest.mark.parametrize("file", ["week.xlsx", "week.csv", "week_roster.csv"])
def test_the_release_s_files_serve_as_last_week(file):
    folder = ROOT / "tests" / "release" / "plan"
    saved = pd.read_csv(folder / "week_people.csv", index_col="employee")
    found = roster([0] * 21, THREE, staff(saved.index), last_week=folder / file, effort=0.01)
    assert found.people.weekend_shifts_to_date.tolist() == saved.weekend_shifts.tolist()
    assert saved.weekend_shifts.any()


def test_a_table_from_another_week_gives_a_warning():
    def warnings(date):
        last_week = shifts_of("A", ["Fri"], date=date)
        return roster([0] * 21, THREE, staff("A"), last_week=last_week, week_start="2025-03-03", effort=0.01).warnings

    assert not warnings("2025-02-28")
    assert "taken as the week from 2025-02-24" in warnings("2025-02-21")[0]
