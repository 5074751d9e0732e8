"""The pooled program, against brute force and against a check that shares no code with it."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from helpers import (
    Break,
    Center,
    InfeasibleError,
    Targets,
    evaluate_many,
    make_shifts,
    schedule,
    schedule_pooled,
    staff,
    thesis,
)
from helpers.pooling._deadline import Deadline
from helpers.pooling._options import OptionTables
from helpers.pooling._pooled_problem import PooledProblem
from helpers.pooling._terms import Goal
from helpers.pooling._work import make_work

CENTER, TARGETS = thesis.CENTER, thesis.TARGETS
DAY = (CENTER, thesis.day_rates(), TARGETS, make_shifts([7, 7.5, 8]))


def in_time(arise, capacity, delay, cyclic):
    """Hall's condition, for rows of intervals: every run of them can make its callbacks by the last one's deadline."""
    size = arise.shape[-1]
    fine = (capacity - arise).sum(axis=-1) >= -1e-3
    for first, length in itertools.product(range(size), range(1, size + 1)):
        run, allowed = np.arange(first, first + length), np.arange(first, first + length + delay)
        if not cyclic:
            run, allowed = run[run < size], allowed[allowed < size]
        fine &= arise[..., run % size].sum(axis=-1) <= capacity[..., allowed % size].sum(axis=-1) + 1e-3
    return fine


def assert_valid(found, center, rates, targets, *, model, max_delay_h=24, targets_over="interval", **options):
    shifts, rates = found.shifts, np.asarray(rates, dtype=float)
    agents = (found.coverage * (1 - options.get("shrinkage", 0)) + 1e-9).astype(int)
    given = {"answer_within_s": targets.answer_within_s, "handle_time_s": options.get("handle_time_s")}
    each = evaluate_many(center, rates, agents, model=model, threshold=found.threshold, **given)
    for margin in targets.margins(each).values():
        by_day = (margin * rates).to_numpy().reshape(shifts.days, -1).sum(axis=1)
        assert (margin if targets_over == "interval" else by_day).min() >= -1e-6
    hours = shifts.interval_min / 60
    arise = center.outbound_per_call * rates * (1 - each.abandoned.to_numpy()) * hours
    capacity, delay, waiting = each.outbound_per_hour.to_numpy() * hours, int(max_delay_h / hours), []
    for now in range(shifts.intervals * (3 if shifts.cyclic else 1)):  # oldest first, one batch after another
        waiting.append([now, arise[now % arise.size]])
        left = capacity[now % arise.size] + 1e-3
        while waiting and waiting[0][1] <= left:
            left -= waiting.pop(0)[1]
        if waiting:
            waiting[0][1] -= left
            assert now - waiting[0][0] < delay
    assert capacity.sum() >= arise.sum() - 1e-3 and (shifts.cyclic or not waiting)
    assert found.intervals.backlog.iloc[-1] == pytest.approx(sum(batch for _, batch in waiting), abs=1)
    assert len(found.table.groupby(["start", "hours"])) <= (options.get("max_distinct") or math.inf)
    assert found.bound_cost <= found.cost and found.shortfall.empty


def brute_force(rates, targets, shifts, model, max_delay_h, targets_over, max_distinct, shrinkage):
    """The least cost over all counts of up to 12 agents on a shift, and all thresholds."""
    covers = np.array([np.bincount(span, minlength=shifts.intervals) for span in shifts.spans])
    cheapest = {}
    for used in map(list, itertools.combinations(range(len(shifts)), max_distinct)):
        counts = np.array(list(itertools.product(range(13), repeat=max_distinct)))
        for cover, cost in zip(counts @ covers[used], counts @ shifts.table.cost.to_numpy()[used], strict=True):
            key = tuple((cover * (1 - shrinkage) + 1e-9).astype(int))
            cheapest[key] = min(cost, cheapest.get(key, math.inf))
    known = {}

    def choices(t, agents):
        if (t, agents) not in known:
            thresholds = range(-1, max(agents - 1, 0))
            each = evaluate_many(CENTER, rates[t], agents, model=model, threshold=thresholds, answer_within_s=20)
            columns = [1.25 * rates[t] * (1 - each.abandoned), each.outbound_per_hour, *targets.margins(each).values()]
            rows = np.transpose(columns)
            known[t, agents] = rows if targets_over == "day" else rows[(rows >= 0).all(axis=1)]
        return known[t, agents]

    for agents, cost in sorted(cheapest.items(), key=lambda pair: pair[1]):
        each = [choices(t, c) for t, c in enumerate(agents)]
        if min(agents) and all(map(len, each)):
            days = np.array(list(itertools.product(*each)))
            days = days[(np.einsum("dtm,t->dm", days[..., 2:], rates) >= 0).all(axis=1)]
            if in_time(days[..., 0], days[..., 1], int(max_delay_h // 6), shifts.cyclic).any():
                return cost


@pytest.mark.parametrize("seed", range(12))
def test_small_cases_agree_with_brute_force(seed):
    random = np.random.default_rng(seed)
    rates, targets = random.uniform(3, 70, 4), Targets(0.85, 20, max_abandoned=0.05)
    shifts = make_shifts([6, 12], interval_min=360, cyclic=seed % 3 > 0, night_premium=0.25 * (seed % 5 == 0))
    options = {
        "model": "blending_exact" if seed % 4 == 1 else "blending",
        "max_delay_h": random.choice([0, 6, 12, 48]),
        "targets_over": "day" if seed % 2 else "interval",
        "max_distinct": int(random.integers(2, 4)),
        "shrinkage": random.choice([0, 0, 0.2]),
    }
    least = brute_force(rates, targets, shifts, **options)
    found = schedule_pooled(CENTER, rates, targets, shifts, gap=0, max_nodes=10_000, **options)
    assert_valid(found, CENTER, rates, targets, **options)
    assert found.proven and found.cost == pytest.approx(least)


@pytest.mark.parametrize(("model", "hours"), [("blending", 118.5), ("blending_exact", 121.0)])
def test_the_thesis_day_is_solved_and_proven(model, hours):
    found = schedule_pooled(*DAY, model=model, max_distinct=6, max_agents=30)
    assert_valid(found, *DAY[:3], model=model, max_distinct=6)
    assert (found.hours, found.bound_hours, found.proven) == (hours, hours, True)


def test_without_delay_it_is_the_thesis_problem():
    found = schedule_pooled(*DAY, model="blending", max_distinct=6, max_delay_h=0, max_nodes=0)
    assert found.required.tolist() == staff(*DAY[:3], model="blending").agents.tolist()
    assert (found.hours, found.bound_hours, found.proven) == (131.0, 122.5, False)


def test_targets_over_the_day_are_cheaper_and_miss_in_some_intervals():
    options = {"model": "blending", "max_distinct": 6, "targets_over": "day"}
    found = schedule_pooled(*DAY, max_nodes=0, **options)
    assert_valid(found, *DAY[:3], **options)
    assert found.hours <= 113 and found.intervals.abandoned.max() > TARGETS.max_abandoned


@pytest.mark.parametrize(
    ("scale", "targets", "options"),
    [
        (1, TARGETS, {"max_delay_h": 2}),
        (1, TARGETS, {"targets_over": "day"}),
        (4, Targets(0.8, 20, definition="offered"), {"max_distinct": 4, "max_delay_h": 3, "shrinkage": 0.3}),
        (60, Targets(0.8, 20, max_occupancy=0.85), {"max_delay_h": 4}),
        (60, Targets(0.8, 20), {"shrinkage": 0.25, "handle_time_s": np.linspace(120, 200, 96)}),
    ],
)
def test_days_with_breaks_and_closed_hours_beat_staffing_each_interval_alone(scale, targets, options):
    shifts = make_shifts([4, 8], days=2, opening_hours="07:00-21:00", breaks=[Break(30, 3, 5)], start_step_min=60)
    rates = scale * np.tile(thesis.day_rates(), 2) * shifts.open
    found = schedule_pooled(CENTER, rates, targets, shifts, model="blending", max_nodes=0, gap=0.005, **options)
    assert_valid(found, CENTER, rates, targets, model="blending", **options)
    alike = {name: options[name] for name in ("shrinkage", "handle_time_s") if name in options}
    need = staff(CENTER, rates, targets, model="blending", **alike).scheduled_agents
    assert found.hours < schedule(need, shifts, max_distinct=options.get("max_distinct"), gap=0.005).hours
    assert found.gap < 0.1


def test_without_outbound_work_it_is_plain_scheduling():
    center, rates, shifts = Center(180, 300), [5, 20, 90, 140, 60, 0], make_shifts([8, 12], interval_min=240)
    plain = schedule(staff(center, rates, TARGETS, model="abandonment").agents, shifts)
    for model in ("abandonment", "blending"):
        found = schedule_pooled(center, rates, TARGETS, shifts, model=model)
        assert (found.hours, found.proven, found.threshold.max()) == (plain.hours, True, -1)


def test_no_calls_need_nobody():
    found = schedule_pooled(CENTER, [0, 0, 0], TARGETS, make_shifts([8], interval_min=480), model="blending")
    assert (found.hours, found.proven) == (0, True)


@pytest.mark.parametrize("seed", range(12))
def test_no_cover_beyond_the_tables_beats_what_the_bound_assumes(seed):
    random = np.random.default_rng(seed)
    center = Center(150, random.choice([30, 600]), random.choice([0.5, 1]), random.choice([30, 600]), 0.7)
    targets = Targets(0.7, 30, max_occupancy=random.choice([None, 0.8]))
    shifts, model = make_shifts([12], interval_min=720), random.choice(["blending", "blending_exact"])
    rates = random.uniform(1, 150, 2) * [1, seed % 3 > 0]
    hours = "12:00-24:00" if seed % 2 else None
    work = make_work(center, rates, shifts, callback_hours=hours, shrinkage=random.choice([0, 0.3]))
    problem = PooledProblem(work, Goal(targets), Deadline(shifts, 1), str(model))
    tables = OptionTables(problem)
    (first, slope), steps, intervals = tables.beyond(), np.tile(np.arange(15), 2), np.repeat([0, 1], 15)
    real = problem.best(intervals, tables.top + 1 + steps, problem.just_the_targets)
    assert (real.net <= first.net.to_numpy()[intervals] + slope[intervals] * steps + 1e-6).all()


def test_the_check_finds_each_kind_of_fault():
    shifts, rates = make_shifts([8], interval_min=480), np.array([10.0, 60, 10])
    problem = PooledProblem(make_work(CENTER, rates, shifts), Goal(TARGETS), Deadline(shifts, 1), "blending")

    def faults(cover, threshold, **changes):
        return replace(problem, **changes).faults(problem.options(*np.array([[0, 1, 2], cover, threshold])))

    assert faults([3, 6, 6], [0, 1, 4]) == []
    assert faults([3, 5, 6], [0, 1, 4]) == ["08:00 misses a target"]
    assert faults([3, 5, 6], [0, 1, 4], goal=Goal(TARGETS, by_day=True)) == ["day 0 misses a target"]
    assert faults([6, 6, 3], [4, 1, 0]) == ["callbacks are late after 16:00"]
    assert faults([3, 6, 3], [0, 1, 0], deadline=Deadline(shifts, 1000)) == ["the backlog grows without end"]


def test_the_same_input_gives_the_same_schedule():
    one, two = (schedule_pooled(*DAY, model="blending", max_distinct=4, max_nodes=0) for _ in range(2))
    assert one.table.equals(two.table) and one.intervals.equals(two.intervals)


SMALL = {"center": CENTER, "calls_per_hour": [60] * 3, "targets": TARGETS, "model": "blending"}
SMALL["shifts"] = make_shifts([8], interval_min=480)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_distinct": 2}, "max_distinct=2"),
        ({"max_agents": 10}, "max_agents=10"),
        ({"max_agents": 18, "center": replace(CENTER, outbound_per_call=3)}, "callbacks in time"),
        ({"shifts": SMALL["shifts"].only([0, 1])}, "16:00"),
        (
            {"shifts": make_shifts([8], interval_min=480, opening_hours="08:00-24:00")},
            "00:00, when the center is closed",
        ),
    ],
)
def test_an_impossible_problem_says_why(changes, message):
    with pytest.raises(InfeasibleError, match=message):
        schedule_pooled(**SMALL | changes)


OPTIONS = "max_delay_h targets_over max_distinct max_agents shrinkage handle_time_s gap max_nodes time_limit_s seed"


@pytest.mark.parametrize("name", [*SMALL, *OPTIONS.split()])
def test_nonsense_is_refused_by_name(name):
    for value in (math.nan, -math.inf, -2, "many", [], pd.DataFrame({"a": [1]})):
        with pytest.raises(ValueError, match=name):
            schedule_pooled(**SMALL | {name: value})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shrinkage": 30}, "For 30% give 0.3"),
        ({"shrinkage": 1}, "shrinkage"),
        ({"calls_per_hour": [1, 2]}, "span 3 intervals"),
        ({"calls_per_hour": [1e9] * 3}, "calls_per_hour"),
        ({"calls_per_hour": [1e5] * 3, "model": "blending_exact"}, "over the limit"),
        ({"calls_per_hour": [1e4] * 3, "targets_over": "day"}, "over the limit"),
        ({"targets": Targets(0.8, 20, max_abandoned=0)}, "max_abandoned is 0"),
    ],
)
def test_what_cannot_be_planned_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        schedule_pooled(**SMALL | changes)
