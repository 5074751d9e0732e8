"""The rules of one week: the check draws each line in the right place, and the search keeps to it."""

import numpy as np
import pandas as pd
import pytest

from helpers import Break, check_roster, make_shifts, named_shifts, roster

THREE = make_shifts([8], interval_min=480, days=7)  # shift k starts at hour 8k; the one from 00:00 is a night
HALF_HOURLY = make_shifts([4, 8], days=7, breaks=[Break(30, 3.5, 4.5)])


def week(*shifts):
    return pd.DataFrame(shifts, columns=["weekday", "start", "hours", "breaks"]).assign(employee="A")


def mornings(*days):
    return week(*[(day, "08:00", 4, "") for day in days])


@pytest.mark.parametrize(
    ("rule", "table", "broken", "kept"),
    [
        ("availability", mornings("Mon"), "Mon 08:30-18:00", "Mon 08:00-12:00"),
        ("leave", week(("Mon", "22:00", 4, "")), "2025-03-04", "2025-03-05"),
        ("min_hours", mornings("Mon"), 4.5, 4),
        ("max_hours", mornings("Mon", "Tue"), 7.5, 8),
        ("min_rest_h", week(("Sun", "18:00", 4, ""), ("Mon", "08:00", 4, "")), 10.5, 10),
        ("max_days_in_row", mornings("Sat", "Sun", "Mon"), 2, 3),
        ("two_days_off", mornings("Mon", "Wed", "Fri", "Sun"), "yes", "no"),
        ("start_spread_h", week(("Mon", "23:00", 4, ""), ("Thu", "01:00", 4, "")), 1.5, 2),
        ("max_nights", week(("Mon", "21:00", 4, ""), ("Tue", "20:30", 4, "")), 0, 1),
        ("max_weekend_shifts", mornings("Fri", "Sat"), 0, 1),
        ("shift_lengths_h", mornings("Mon"), "6-8", "4, 8"),
    ],
)
def test_the_check_draws_each_line_in_the_right_place(rule, table, broken, kept):
    def faults(value):
        people = pd.DataFrame({"name": ["A"], rule: [value]})
        return check_roster(table, HALF_HOURLY, people, week_start="2025-03-03").rule.tolist()

    assert (faults(broken), faults(kept)) == ([rule], [])


@pytest.mark.parametrize(
    ("rule", "table"),
    [
        ("shift", week(("Mon", "08:00", 5, ""))),
        ("breaks", week(("Mon", "08:00", 8, ""))),
        ("breaks", week(("Mon", "08:00", 8, "13:00-13:30"))),
        ("one_a_day", week(("Mon", "00:00", 4, ""), ("Mon", "18:00", 4, ""))),
    ],
)
def test_the_check_finds_shifts_that_may_not_be_worked(rule, table):
    assert check_roster(table, HALF_HOURLY, pd.DataFrame({"name": ["A"]})).rule.tolist() == [rule]


@pytest.mark.parametrize("seed", range(4))
def test_any_staff_gets_a_lawful_roster_with_an_honest_shortfall(seed):
    rng = np.random.default_rng(seed)
    options = {
        "interval_min": 60,
        "start_step_min": 120,
        "days": 7,
        "cyclic": seed % 3 > 0,
        "first_weekday": seed,
        "night_premium": 0.3,
    }
    shifts = make_shifts([4, 8], breaks=[Break(60, 3, 5)], **options)
    choices = {
        "max_hours": [12, 30, 48],
        "availability": ["", "", "Mon-Fri 06:00-20:00", "20:00-08:00"],
        "leave": ["", "", "Tue-Thu"],
        "min_rest_h": [0, 11, 30],
        "max_days_in_row": [1, 4, 7],
        "two_days_off": [True, False],
        "start_spread_h": [0, 2, 12],
        "max_nights": [0, 3],
        "max_weekend_shifts": [0, 1, 2],
        "shift_lengths_h": ["", "", "4", "8"],
    }
    people = pd.DataFrame({name: rng.choice(values, 14) for name, values in choices.items()}).assign(name=range(14))
    need, cap = rng.integers(0, 3, 168), [None, 5][seed % 2]
    found = roster(need, shifts, people, max_distinct=cap, effort=0.03, seed=seed)
    assert check_roster(found.table, shifts, people, max_distinct=cap).empty
    assert found.short_hours == np.maximum(need - found.schedule.coverage, 0).sum() >= found.least_short_hours
    assert len(found.table.groupby(["start", "hours"])) <= (cap or len(shifts))


def test_nights_and_weekends_are_shared_and_preferences_met():
    nights = roster([1, 0, 0] * 7, THREE, 7, effort=0.3).people
    assert nights.nights.tolist() == [1] * 7 and nights.weekend_shifts.max() == 1
    people = pd.DataFrame({"name": ["A", "B"], "prefers": ["16:00-24:00", "08:00-16:00"]})
    assert roster([0, 1, 1] * 5 + [0] * 6, THREE, people, effort=0.3).grid.Wed.tolist() == [
        "16:00-00:00",
        "08:00-16:00",
    ]


def test_minimum_hours_are_paid_even_without_need_and_reported_if_out_of_reach():
    people = pd.DataFrame({"name": ["A", "B"], "min_hours": 24, "availability": ["", "Mon"]})
    found = roster([0, 1, 0] + [0] * 18, THREE, people, effort=0.1)
    assert found.people.hours.tolist() == [24, 8]
    assert found.faults[["employee", "rule"]].to_numpy().tolist() == [["B", "min_hours"]]
    assert not found.schedule.proven


def test_leave_lowers_the_hours_and_needs_the_date():
    people = pd.DataFrame({"name": ["A"], "min_hours": 40, "leave": "2025-03-04 to 2025-03-05"})
    found = roster([0, 1, 0] * 7, THREE, people, week_start="2025-03-03", effort=0.1)
    assert (found.people.hours["A"], found.grid.Tue["A"], found.grid.Wed["A"]) == (24, "", "")
    with pytest.raises(ValueError, match="Give week_start"):
        roster([0, 1, 0] * 7, THREE, people)


def test_the_same_input_gives_the_same_roster():
    need = np.random.default_rng(0).integers(0, 3, 168).repeat(2)
    first, second = (roster(need, HALF_HOURLY, 9, effort=0.02).table for _ in range(2))
    pd.testing.assert_frame_equal(first, second)


def test_no_need_gives_an_empty_roster():
    found = roster([0] * 21, THREE)
    assert found.table.empty and found.schedule.proven and not found.grid.to_numpy().any()


def test_contracts_count_paid_hours_and_shifts_keep_their_names():
    lunch = Break(60, 3, 5, paid=False)
    shifts = named_shifts({"Early": "07:00-16:00", "Late": "12:00-21:00"}, interval_min=60, days=7, breaks=[lunch])
    need = np.zeros((7, 24), int)
    need[:5, 7] = 1
    people = pd.DataFrame({"name": ["A"], "min_hours": 40, "max_hours": 40})
    found = roster(need.ravel(), shifts, people, effort=0.1)
    assert (found.people.hours["A"], found.people.paid_hours["A"], found.schedule.paid_hours) == (45, 40, 40)
    assert found.table.shift_name.tolist() == ["Early"] * 5 and found.schedule.proven
    assert check_roster(found.table, shifts, people.assign(min_hours=0, max_hours=39)).rule.tolist() == ["max_hours"]


def test_the_fewest_people_work_whole_shifts_where_halves_cost_the_same():
    shifts = make_shifts([4, 8], interval_min=240, days=7)
    found = roster([0, 0, 3, 3, 0, 0] * 5 + [0] * 12, shifts, effort=0.2)
    assert (found.head_count, found.least_people, found.full_time, found.part_time) == (3, 3, 3, 0)
    assert found.people.index.tolist() == ["Agent 01", "Agent 02", "Agent 03"]


def test_a_cap_on_short_shifts_is_kept_and_checked():
    shifts = make_shifts([4, 8], interval_min=240, days=7)
    need = [0, 0, 2, 0, 0, 0] * 5 + [0] * 12
    free, capped = (roster(need, shifts, effort=0.1, max_short_shift_share=share) for share in (1, 0.3))
    assert (free.schedule.hours, capped.schedule.hours, capped.schedule.proven) == (40, 3 * 4 + 7 * 8, True)
    assert check_roster(capped.table, shifts, 2, max_short_shift_share=0.3).empty
    assert check_roster(capped.table, shifts, 2, max_short_shift_share=0.29).rule.tolist() == ["max_short_shift_share"]
    assert check_roster(capped.table, shifts, 2, max_distinct=1).rule.tolist() == ["max_distinct"]


def test_people_are_hired_even_if_their_minimum_hours_are_out_of_reach():
    shifts = make_shifts([8], interval_min=480, days=7, opening_hours={"Mon": "08:00-16:00", "Tue": "08:00-16:00"})
    found = roster([0, 2, 0] + [0] * 18, shifts, rules={"min_hours": 40}, effort=0.1)
    assert found.people.hours.tolist() == [16, 16] and found.faults.rule.tolist() == ["min_hours"] * 2


def test_rules_that_forbid_the_cheapest_shifts_take_more_people():
    shifts = make_shifts([4, 8], interval_min=240, days=7)
    shifts = shifts.with_costs(shifts.table.hours + 1)
    found = roster([0, 0, 3, 3, 0, 0] * 5 + [0] * 12, shifts, rules={"shift_lengths_h": "4"}, effort=0.1)
    assert (found.head_count, found.least_people, found.short_hours, found.schedule.cost) == (6, 6, 0, 150)


@pytest.mark.parametrize(("budget", "cost", "steady"), [(0, 20, 0), (0.19, 20, 0), (0.2, 24, 1)])
def test_comfort_is_bought_only_within_the_budget(budget, cost, steady):
    """Friday's need is at noon. To start at 08:00, as on the other days, takes a longer shift."""
    shifts = make_shifts([4, 8], interval_min=240, days=7, opening_hours="08:00-16:00")
    need = [0, 0, 1, 0, 0, 0] * 4 + [0, 0, 0, 1, 0, 0] + [0] * 12
    found = roster(need, shifts, 1, comfort_budget=budget, effort=0.2)
    assert (found.schedule.cost, found.steady_share, found.short_hours) == (cost, steady, 0)
    assert found.comfort_price == pytest.approx(cost / 20 - 1) and found.schedule.proven == (cost == 20)


def test_the_figures_of_a_person_are_those_of_their_shifts():
    fixed = week(("Mon", "12:00", 4, ""), ("Tue", "08:00", 8, ""), ("Wed", "07:00", 4, ""), ("Sat", "22:00", 4, ""))
    found = roster([0] * 336, HALF_HOURLY, pd.DataFrame({"name": ["A"]}), fixed=fixed, effort=0.01).people.loc["A"]
    assert (found.start_spread_h, found.length_spread_h, found.backward_steps) == (10, 4, 1)
    assert (found.nights, found.weekend_shifts, found.paid_hours) == (1, 1, 20)
