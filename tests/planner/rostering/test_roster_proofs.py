"""Every bound and every proof of a roster, against an exact program over all lawful weeks.

The weeks are listed one by one, under the rules as the manual words them. Nothing here is shared with the package.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from helpers import Break, make_shifts, named_shifts, roster

FOUR_DAYS = dict.fromkeys(["Mon", "Tue", "Sat", "Sun"], "08:00-16:00")
UNPAID = [Break(120, 2, 2, paid=False)]
SHIFTS = [
    make_shifts([4, 6], interval_min=120, days=7, opening_hours=FOUR_DAYS, breaks=UNPAID, weekend_premium=0.5),
    make_shifts([4, 8], interval_min=240, days=7, opening_hours=FOUR_DAYS),
    named_shifts({"Day": "06:00-18:00", "Night": "18:00-06:00"}, interval_min=360, days=7, night_premium=0.25),
]
MOVABLE_BREAK = make_shifts([4, 8], interval_min=120, days=7, opening_hours=FOUR_DAYS, breaks=[Break(120, 2, 4)])
OFF = -1


def random_rules(rng, shifts):
    lengths = [f"{hours:g}" for hours in shifts.table.hours.unique()]
    unit = shifts.table.hours.min()
    choices = {
        "min_hours": [0, 0, 2 * unit],
        "max_hours": [2 * unit, 3 * unit, 5 * unit],
        "min_rest_h": [11, 20],
        "max_days_in_row": [2, 3, 6],
        "two_days_off": [True, False],
        "start_spread_h": [0, 2, 12],
        "max_nights": [1, 7],
        "max_weekend_shifts": [1, 2],
        "shift_lengths_h": ["", "", "", lengths[0]],
    }
    return {rule: values[rng.integers(len(values))] for rule, values in choices.items()}


def lawful_weeks(shifts, rules):
    """Each lawful week as a shift or OFF for each day. Minimum hours are left to the program.

    `rules` may hold `fixed`, a shift or OFF by day, and `last_week`, without which the week repeats.
    """
    table = shifts.table
    start, hours = table["first"].to_numpy() * shifts.interval_min / 60, table.hours.to_numpy()
    paid, night = table.paid_hours.to_numpy(), table.night_hours.to_numpy() >= 3
    allowed = table
    if rules["shift_lengths_h"]:
        allowed = table[(hours == float(rules["shift_lengths_h"])) | (paid == float(rules["shift_lengths_h"]))]
    fixed, last_week = rules.get("fixed", {}), rules.get("last_week")
    choices = [[fixed[day]] if day in fixed else [OFF, *allowed.index[allowed.day == day]] for day in range(7)]
    for week in itertools.product(*choices):
        own = [k for k in week if k != OFF]
        before = week if last_week is None else last_week
        calendar = "".join("-" if k == OFF else "w" for k in (*before, *week))
        apart = [(start[a] - start[b]) % 24 for a, b in itertools.combinations(own, 2)]
        ends = [start[k] + hours[k] - 168 for k in before if k != OFF][-1:] or [-168]
        ends += [*(start[own] + hours[own])]
        if (
            paid[own].sum() <= rules["max_hours"]
            and all(start[k] - end >= rules["min_rest_h"] for k, end in zip(own, ends, strict=False))
            and all(min(hours, 24 - hours) <= rules["start_spread_h"] for hours in apart)
            and "w" * (rules["max_days_in_row"] + 1) not in calendar
            and ("--" in calendar[6:] or not rules["two_days_off"])
            and night[own].sum() <= rules["max_nights"]
            and calendar[-2:].count("w") <= rules["max_weekend_shifts"]
        ):
            yield week


def ways_to_work(shifts, k):
    """The intervals at work on shift k, for each placing of its breaks. Those here are one interval long."""
    intervals = np.arange(shifts.intervals)
    if k == OFF:
        return [0 * intervals]
    span = shifts.spans[k]
    starts = [range(window.earliest, window.latest + 1) for window in shifts.windows_of(span.size)]
    return [1 * np.isin(intervals, np.delete(span, list(away))) for away in itertools.product(*starts)]


@dataclass
class Exact:
    """A column for each person and lawful week, and one for each agent who may be lacking in each interval."""

    aims: dict
    constraints: list
    usable: list  # which columns may be used, for each choice of distinct shifts

    @classmethod
    def of(cls, need, shifts, people, *, free, most_short=1.0, posted=None, max_distinct=None):
        table = shifts.table
        ways = {k: ways_to_work(shifts, k) for k in (OFF, *table.index)}
        listed = [
            (i, week, sum(days))
            for i, rules in enumerate(people)
            for week in lawful_weeks(shifts, rules)
            for days in itertools.product(*(ways[k] for k in week))
        ]
        owner, weeks, at_work = map(np.array, zip(*listed, strict=True))
        lacking = [(t, s) for t in range(need.size) for s in range(1, need[t] + 1)]

        def by_week(values):
            return np.concatenate([values, np.zeros(len(lacking))])

        def summed(column):
            return np.append(column, 0)[weeks].sum(axis=1)

        least = np.array([rules["min_hours"] for rules in people])[owner]
        aims = {
            "missing": by_week(np.maximum(least - summed(table.paid_hours), 0)),
            "shortage": np.concatenate([0 * owner, [1 + (2 * s - 1) / need[t] for t, s in lacking]]),
            "short": np.concatenate([0 * owner, np.ones(len(lacking))]),
            "changes": by_week(0 * owner if posted is None else (weeks != posted[owner]).sum(axis=1)),
            "cost": by_week(summed(table.cost)),
            "people": by_week(np.ones(owner.size)),
        }
        covers = np.vstack([at_work, np.eye(need.size)[[t for t, _ in lacking]]])
        constraints = [
            LinearConstraint(sparse.csr_array(covers.T), need),
            LinearConstraint(by_week(summed((table.hours <= 4) - most_short)), ub=1e-9),
            LinearConstraint(sparse.eye_array(len(covers), format="csr")[owner.size :], ub=1),
        ]
        if not free:
            constraints.append(LinearConstraint([by_week(owner == i) for i in range(len(people))], 1, 1))
        patterns = table.pattern.unique()
        chosen = itertools.combinations(patterns, max_distinct or patterns.size)
        return cls(aims, constraints, [by_week(summed(~table.pattern.isin(some))) == 0 for some in chosen])

    def least(self, aim, **most):
        held = [LinearConstraint(self.aims[other], ub=value + 1e-6) for other, value in most.items()]
        program = {"constraints": self.constraints + held, "integrality": 1, "options": {"mip_rel_gap": 0}}
        found = [milp(self.aims[aim], bounds=Bounds(0, np.where(use, np.inf, 0)), **program) for use in self.usable]
        return min(one.fun for one in found if one.success)

    def best(self):
        reached = {}
        for aim in ("missing", "shortage", "changes", "cost"):
            reached[aim] = self.least(aim, **reached) if self.aims[aim].any() else 0
        return reached


def reached_by(found):
    short = found.shortfall
    return {
        "missing": (found.people.min_hours - found.people.paid_hours).clip(lower=0).sum(),
        "shortage": (short.short + short.short**2 / short.need).sum(),
        "changes": 0 if found.changes is None else len(found.changes),
        "cost": found.schedule.cost,
    }


def assert_honest(found, exact, best):
    """The roster is one that the program knows, and its claims are true."""
    reached, step_h = reached_by(found), found.schedule.shifts.interval_min / 60
    assert np.round(list(reached.values()), 4).tolist() >= np.round(list(best.values()), 4).tolist()
    as_good = {aim: reached[aim] for aim in ("missing", "shortage", "changes")} | {"short": found.short_hours / step_h}
    assert found.schedule.bound_cost <= exact.least("cost", **as_good) + 1e-4
    if found.short_hours:
        assert found.least_short_hours <= exact.least("short") * step_h + 1e-4
    if found.schedule.proven:
        assert reached == pytest.approx(best, abs=1e-4)
    if found.least_people is not None:
        assert found.least_people <= exact.least("people", **as_good, cost=reached["cost"]) + 1e-4


def weeks_of(found):
    """The shift or OFF of each of the people A to D on each day."""
    weeks = np.full((4, 7), OFF)
    for row in found.schedule.table.itertuples():
        weeks["ABCD".index(row.employee), row.day] = row.shift
    return weeks


def random_case(seed):
    rng = np.random.default_rng(seed)
    shifts = SHIFTS[seed % len(SHIFTS)]
    need = rng.integers(0, 2 + seed % 2, shifts.intervals) * shifts.open
    return rng, shifts, need, [1.0, 1.0, 0.5][rng.integers(3)]


@pytest.mark.parametrize("seed", range(6))
def test_with_the_head_count_free(seed):
    rng, shifts, need, most_short = random_case(seed)
    rules = random_rules(rng, shifts) | {"shift_lengths_h": ""}
    exact = Exact.of(need, shifts, [rules], free=True, most_short=most_short)
    best = exact.best()
    for effort in (0.01, 0.3):
        found = roster(need, shifts, rules=rules, effort=effort, max_short_shift_share=most_short, short_shift_h=4)
        assert_honest(found, exact, best)
    assert reached_by(found) == pytest.approx(best, abs=1e-4)
    assert found.head_count == round(exact.least("people", **best))


@pytest.mark.parametrize("seed", range(6))
def test_with_a_staff_table(seed):
    rng, shifts, need, most_short = random_case(seed)
    people = [random_rules(rng, shifts) for _ in range(3 + seed % 3)]
    staff = pd.DataFrame(people).assign(name=list("ABCDE")[: len(people)])
    exact = Exact.of(need, shifts, people, free=False, most_short=most_short)
    best = exact.best()
    for effort in (0.01, 0.3):
        found = roster(need, shifts, staff, effort=effort, max_short_shift_share=most_short, short_shift_h=4)
        assert_honest(found, exact, best)
    assert reached_by(found) == pytest.approx(best, abs=1e-4)
    assert found.schedule.proven == (best["missing"] < 1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_planning_again_for_another_need(seed):
    rng, shifts, need, _ = random_case(seed)
    people = [random_rules(rng, shifts) for _ in range(4)]
    staff = pd.DataFrame(people).assign(name=list("ABCD"))
    before = roster(rng.permutation(need) * shifts.open, shifts, staff, effort=0.01)
    posted = weeks_of(before)
    exact = Exact.of(need, shifts, people, free=False, posted=posted)
    best = exact.best()
    for effort in (0.01, 0.3):
        found = roster(need, shifts, staff, posted=before, effort=effort)
        assert_honest(found, exact, best)
    assert reached_by(found) == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("free", [True, False], ids=["head count free", "staff table"])
@pytest.mark.parametrize(("shifts", "max_distinct"), [(MOVABLE_BREAK, None), (SHIFTS[1], 1), (SHIFTS[1], 2)])
def test_with_breaks_that_move_or_few_distinct_shifts(shifts, max_distinct, free, seed):
    rng = np.random.default_rng(seed)
    need = rng.integers(0, 3, shifts.intervals) * shifts.open
    people = [random_rules(rng, shifts) | {"shift_lengths_h": ""} for _ in range(1 if free else 3)]
    staff = None if free else pd.DataFrame(people).assign(name=list("ABC"))
    exact = Exact.of(need, shifts, people, free=free, max_distinct=max_distinct)
    found = roster(need, shifts, staff, rules=people[0] if free else None, max_distinct=max_distinct, effort=0.05)
    assert_honest(found, exact, exact.best())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("given", ["fixed", "last_week"])
def test_around_fixed_shifts_or_after_last_week(given, seed):
    rng, shifts = np.random.default_rng(seed), SHIFTS[seed % 2]
    need, earlier_need = rng.integers(0, 3, (2, shifts.intervals)) * shifts.open
    people = [random_rules(rng, shifts) for _ in range(4)]
    staff = pd.DataFrame(people).assign(name=list("ABCD"))
    before = roster(earlier_need, shifts, staff, effort=0.01)
    weekend = before.table[before.table.weekday.isin(["Sat", "Sun"])]
    for rules, week in zip(people, weeks_of(before), strict=True):
        rules[given] = week if given == "last_week" else {day: week[day] for day in (5, 6) if week[day] != OFF}
    exact = Exact.of(need, shifts, people, free=False)
    found = roster(need, shifts, staff, effort=0.05, **{given: before if given == "last_week" else weekend})
    assert_honest(found, exact, exact.best())


def test_minimum_hours_do_not_hide_a_smaller_team():
    shifts = make_shifts([8], interval_min=240, days=7, opening_hours="08:00-20:00")
    found = roster([0, 0, 2, 5, 2, 0] * 7, shifts, rules={"start_spread_h": 0, "min_hours": 40}, effort=0.3)
    assert (found.head_count, found.least_people, found.schedule.hours, found.schedule.proven) == (7, 7, 280, True)
