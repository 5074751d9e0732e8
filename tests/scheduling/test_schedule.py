"""The three programs against brute force, each other and the printed schedules."""

import itertools
import math
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import LinearConstraint, milp

from helpers import Break, Group, InfeasibleError, make_shifts, schedule, schedule_from_table, staff, thesis
from helpers.scheduling import make_rules, violations

SHIFTS = make_shifts([7, 7.5, 8])


def day_need(model, gamma=0.98):
    center = replace(thesis.CENTER, join_probability=gamma)
    return staff(center, thesis.day_rates(), thesis.TARGETS, model=model).agents.to_numpy()


def cover_from_clock_times(table, shifts):
    """The cover, from nothing but the times that a planner reads."""
    minutes = np.zeros(shifts.days * 1440, int)

    def at(text):
        return 60 * int(text[:2]) + int(text[3:])

    for row in table.itertuples():
        first = 1440 * row.day + at(row.start)
        worked = np.ones(round(60 * row.hours), int)
        for pause in filter(None, row.breaks.split(", ")):
            worked[slice(*((at(end) - first) % 1440 for end in pause.split("-")))] = 0
        minutes[(first + np.arange(worked.size)) % minutes.size] += row.agents * worked
    return minutes.reshape(-1, shifts.interval_min).min(axis=1)


@pytest.mark.parametrize(
    ("model", "gamma", "hours"),
    [("blending", 0.98, 131), ("immediate", 0.98, 177.5), ("blending", 0.9, 139.5), ("immediate", 0.9, 178.5)],
)
def test_the_four_thesis_schedules_are_proven(model, gamma, hours):
    found = schedule(need := day_need(model, gamma), SHIFTS, max_distinct=6, max_agents=30)
    assert (found.hours, found.bound_hours, found.proven, found.timed_out) == (hours, hours, True, False)
    assert len(found.table) <= 6 and found.table.agents.sum() <= 30
    assert (cover_from_clock_times(found.table, SHIFTS) >= need).all()


def test_the_printed_schedules():
    three = schedule_from_table(thesis.printed("table_3"), day_need("blending"), SHIFTS)
    four = schedule_from_table(thesis.printed("table_4"), day_need("immediate"), SHIFTS)
    assert (three.hours, three.shortfall.empty, three.proven) == (134.5, True, False)
    assert (four.hours, four.shortfall[["start", "short"]].to_numpy().tolist()) == (179.5, [["14:30", 1]])


@pytest.mark.parametrize("seed", range(12))
def test_the_stronger_formulation_loses_nothing_at_larger_needs(seed):
    rng = np.random.default_rng(seed)
    need = rng.integers(1, rng.choice([6, 20, 90]), 12)
    shifts = make_shifts([6, 8], interval_min=120, breaks=[Break(120, 2, 4)] * (seed % 2))
    both = [schedule(need, shifts, max_distinct=5, gap=0, formulation=name) for name in ("strong", "thesis")]
    assert both[0].hours == both[1].hours and both[0].proven and both[1].proven


@pytest.mark.parametrize("seed", range(15))
def test_breaks_agree_with_listing_every_placement(seed):
    need = np.random.default_rng(seed).integers(0, 4, 12)
    shifts = make_shifts([8, 12], interval_min=120, breaks=[Break(120, 2, 4), Break(120, 6, 8)])
    days = [
        (span.size * 2, np.isin(range(12), np.delete(span, away)))
        for span in shifts.spans
        for away in itertools.product(*[(1, 2), (3, 4)][: 1 if span.size == 4 else 2])
    ]
    hours, covers = map(np.array, zip(*days, strict=True))
    listed = milp(hours, constraints=LinearConstraint(covers.T, need), integrality=1)
    found = schedule(need, shifts, gap=0)
    assert found.hours == pytest.approx(listed.fun)
    assert (cover_from_clock_times(found.table, shifts) >= need).all()


@pytest.mark.parametrize("seed", range(15))
def test_employees_agree_with_brute_force(seed):
    """Three people over Thursday and Friday: no morning after a night, and the first not on Fridays."""
    shifts = make_shifts([8], interval_min=480, days=2, first_weekday="Thu", cyclic=False)
    shifts = shifts.with_costs(np.random.default_rng(seed).integers(5, 12, 6))
    need = np.random.default_rng(seed).choice([0, 1, 1, 1, 2], 6)
    rules = {name: [Group([2, 3], at_most=1), Group(at_least=1, at_most=2)] for name in "ABC"}
    rules["A"].append(Group("weekday == 'Fri'", at_most=0))
    weeks = [w for w in map(np.array, itertools.product([0, 1], repeat=6)) if w[2] + w[3] <= 1 <= w.sum() <= 2]
    covers = (sum(team) for team in itertools.product([w for w in weeks if not w[3:].any()], weeks, weeks))
    best = min((cover @ shifts.table.cost for cover in covers if (cover >= need).all()), default=math.inf)
    if best == math.inf:
        with pytest.raises(InfeasibleError, match="employees"):
            schedule(need, shifts, employees=rules)
    else:
        found = schedule(need, shifts, employees=rules, gap=0)
        assert found.cost == best
        assert found.table.query("employee == 'A' and weekday == 'Fri'").empty


def test_a_night_shift_runs_into_the_next_day():
    need = np.zeros(7 * 24, int)
    need[22:30] = 3
    found = schedule(need, make_shifts([8], interval_min=60, days=7))
    assert found.table[["weekday", "start", "end", "agents"]].to_numpy().tolist() == [["Mon", "22:00", "06:00", 3]]


def test_nobody_is_scheduled_while_the_center_is_closed():
    shifts = make_shifts([4, 8], days=7, opening_hours={"Mon": "08:00-18:00", "Sat": "09:00-13:00"})
    at_work = np.flatnonzero(schedule(2 * shifts.open, shifts).coverage)
    assert at_work.tolist() == [*range(16, 36), *range(5 * 48 + 18, 5 * 48 + 26)]


def test_need_that_no_shift_covers_is_named_and_a_partial_schedule_is_on_offer():
    shifts, need = make_shifts([8], interval_min=60, opening_hours="08:00-16:00"), [0] * 6 + [2] * 10 + [0] * 8
    with pytest.raises(InfeasibleError, match=r"06:00 to 08:00.*partial=True") as caught:
        schedule(need, shifts)
    assert caught.value.intervals == (6, 7)
    closest = schedule(need, shifts, partial=True)
    assert (closest.hours, closest.shortfall.start.tolist()) == (16, ["06:00", "07:00"])


@pytest.mark.parametrize(
    ("caps", "blamed"),
    [
        ({"max_distinct": 2, "max_agents": 30}, ("max_distinct=2",)),
        ({"max_distinct": 9, "max_agents": 15}, ("max_agents=15",)),
        ({"max_distinct": 3, "max_agents": 18}, ("max_distinct=3", "max_agents=18")),
        ({"max_agents": 30, "groups": [Group("night_hours > 0", at_most=1)]}, ("groups[0]",)),
    ],
)
def test_the_caps_that_conflict_are_named(caps, blamed):
    with pytest.raises(InfeasibleError) as caught:
        schedule(day_need("blending"), SHIFTS, **caps)
    assert caught.value.caps == blamed and all(cap in str(caught.value) for cap in blamed)


@pytest.mark.parametrize("limit", [{"max_nodes": 1}, {"gap": 0.2}])
def test_a_search_that_was_cut_short_is_not_called_optimal(limit):
    found = schedule(day_need("blending"), SHIFTS, max_distinct=6, formulation="thesis", **limit)
    assert found.bound_hours < 131 <= found.hours and not found.proven


def test_the_check_finds_each_kind_of_fault():
    shifts = make_shifts([12], interval_min=360)
    table = pd.DataFrame({"start": ["00:00", "06:00"], "hours": 12, "agents": 2})
    found = schedule_from_table(table, [1, 1, 1, 1], shifts)
    faults = violations(found, make_rules(shifts, max_distinct=1, max_agents=3, groups=[Group([3], at_least=1)]))
    assert faults == [
        *("18:00 is 1 short", "2 distinct shifts exceed max_distinct=1"),
        *("0 shifts break groups[0]", "4 shifts break max_agents=3"),
    ]
    twice = replace(found, table=found.table.assign(agents=1, employee="A"))
    assert violations(twice, make_rules(shifts, employees={"A": []}), partial=True) == ["A works two shifts at once"]


def test_the_same_schedule_in_another_process_that_has_used_the_solver_with_more_threads():
    code = """
import pulp
from helpers import make_shifts, schedule
problem = pulp.LpProblem("other")
problem += problem.add_variable("x", 1, 2, "Integer")
problem.solve(pulp.HiGHS(msg=False, threads=3))
print(schedule({need}, make_shifts([7, 7.5, 8]), max_distinct=6).table.to_csv(), end="")
"""
    need = day_need("blending").tolist()
    there = subprocess.check_output([sys.executable, "-c", code.format(need=need)], text=True)
    assert there.splitlines() == schedule(need, SHIFTS, max_distinct=6).table.to_csv().splitlines()


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_an_interrupt_stops_the_solver_and_the_next_solve_works():
    before = set(threading.enumerate())
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        schedule(day_need("immediate"), SHIFTS, max_distinct=6, formulation="thesis", max_nodes=10**9)
    for thread in set(threading.enumerate()) - before:
        thread.join(120)
        assert not thread.is_alive()
    assert schedule(day_need("blending"), SHIFTS).hours == 122.5
