"""The roster search against an exact program over all lawful weeks, and the check against each broken rule."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint, milp

from helpers import Break, check_roster, make_shifts, roster

THREE = make_shifts([8], interval_min=480, days=7)  # shift k starts at hour 8k; the one from 00:00 is a night
HALF_HOURLY = make_shifts([4, 8], days=7, breaks=[Break(30, 3.5, 4.5)])


def lawful_weeks(person):
    """Every lawful week of THREE as 21 flags, from the rules as docs/planning.md words them."""
    for days in itertools.product([None, 0, 1, 2], repeat=7):
        starts = [24 * d + 8 * k for d, k in enumerate(days) if k is not None]
        calendar = "".join("-" if k is None else "w" for k in days) * 2
        rests = np.diff([*starts, *[start + 168 for start in starts[:1]]]) - 8
        if (
            person.min_hours <= 8 * len(starts) / (0.8 if person.leave else 1) <= person.max_hours
            and (rests >= 11).all()
            and "--" in calendar
            and "w" * (person.max_days_in_row + 1) not in calendar
            and days.count(0) <= person.max_nights
            and not (person.leave and days[2] is not None)
        ):
            yield np.isin(range(21), [start // 8 for start in starts])


@pytest.mark.parametrize("seed", range(8))
def test_the_search_is_as_good_as_an_exact_program(seed):
    rng = np.random.default_rng(seed)
    choices = {"min_hours": [0, 16], "max_hours": [24, 32, 40], "max_days_in_row": [2, 3, 6], "max_nights": [0, 2, 7]}
    people = pd.DataFrame({name: rng.choice(values, 5) for name, values in choices.items()})
    people = people.assign(name=list("ABCDE"), leave=rng.choice(["", "Wed"], 5))
    need = (rng.random(21) < 0.5 + 0.07 * seed).astype(int)
    weeks = [np.array(list(lawful_weeks(person))) for person in people.itertuples()]
    covers = np.vstack([*weeks, np.eye(21)])  # the last rows stand for a shortage
    owner = np.repeat(range(6), [*map(len, weeks), 21])
    cost = np.where(owner < 5, 8 * covers.sum(axis=1), 1000)
    rules = [LinearConstraint(covers.T, need), LinearConstraint(owner == np.arange(5)[:, None], 1, 1)]
    short, hours = divmod(round(milp(cost, constraints=rules, integrality=1, options={"mip_rel_gap": 0}).fun), 1000)

    found = roster(need, THREE, people)
    assert (found.short_hours, found.schedule.hours) == (8 * short, hours)
    assert found.least_short_hours <= found.short_hours and found.schedule.bound_hours <= hours
    for name, own in found.schedule.table.groupby("employee"):
        assert (weeks[ord(name) - ord("A")] == np.isin(range(21), own["shift"])).all(axis=1).any()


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


@pytest.mark.parametrize("seed", range(6))
def test_any_staff_gets_a_lawful_roster_with_an_honest_shortfall(seed):
    rng = np.random.default_rng(seed)
    options = {"interval_min": 60, "days": 7, "cyclic": seed % 3 > 0, "first_weekday": seed, "night_premium": 0.3}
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
    }
    people = pd.DataFrame({name: rng.choice(values, 14) for name, values in choices.items()}).assign(name=range(14))
    need, cap = rng.integers(0, 3, 168), [None, 5][seed % 2]
    found = roster(need, shifts, people, max_distinct=cap, effort=0.2, seed=seed)
    assert check_roster(found.table, shifts, people).empty
    assert found.short_hours == np.maximum(need - found.schedule.coverage, 0).sum() >= found.least_short_hours
    assert len(found.table.groupby(["start", "hours"])) <= (cap or len(shifts))


def test_nights_and_weekends_are_shared_and_preferences_met():
    nights = roster([1, 0, 0] * 7, THREE, 7).people
    assert nights.nights.tolist() == [1] * 7 and nights.weekend_shifts.max() == 1
    people = pd.DataFrame({"name": ["A", "B"], "prefers": ["16:00-24:00", "08:00-16:00"]})
    assert roster([0, 1, 1] * 5 + [0] * 6, THREE, people).grid.Wed.tolist() == ["16:00-00:00", "08:00-16:00"]


def test_minimum_hours_are_paid_even_without_need_and_reported_if_out_of_reach():
    people = pd.DataFrame({"name": ["A", "B"], "min_hours": 24, "availability": ["", "Mon"]})
    found = roster([0, 1, 0] + [0] * 18, THREE, people)
    assert found.people.hours.tolist() == [24, 8]
    assert found.faults[["employee", "rule"]].to_numpy().tolist() == [["B", "min_hours"]]
    assert not found.schedule.proven


def test_leave_lowers_the_hours_and_needs_the_date():
    people = pd.DataFrame({"name": ["A"], "min_hours": 40, "leave": "2025-03-04 to 2025-03-05"})
    found = roster([0, 1, 0] * 7, THREE, people, week_start="2025-03-03")
    assert (found.people.hours["A"], found.grid.Tue["A"], found.grid.Wed["A"]) == (24, "", "")
    with pytest.raises(ValueError, match="Give week_start"):
        roster([0, 1, 0] * 7, THREE, people)


def test_the_same_input_gives_the_same_roster():
    need = np.random.default_rng(0).integers(0, 3, 168).repeat(2)
    first, second = (roster(need, HALF_HOURLY, 9, effort=0.1).table for _ in range(2))
    pd.testing.assert_frame_equal(first, second)


def test_no_need_gives_an_empty_roster():
    found = roster([0] * 21, THREE)
    assert found.table.empty and found.schedule.proven and not found.grid.to_numpy().any()
