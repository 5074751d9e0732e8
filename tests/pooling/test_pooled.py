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
MOST_ON_A_SHIFT = 14


def may_call(shifts, callback_hours):
    """For spans of whole hours that do not pass midnight."""
    first, last = (int(end[:2]) for end in (callback_hours or "00:00-24:00").split("-"))
    start_h = np.arange(shifts.intervals) * shifts.interval_min / 60 % 24
    return (first <= start_h) & (start_h + shifts.interval_min / 60 <= last)


def assert_valid(found, center, rates, targets, *, model, max_delay_h=24, targets_over="interval", **options):
    shifts = found.shifts
    rates, hours = np.broadcast_to(rates, shifts.intervals), shifts.interval_min / 60
    agents = (found.coverage * (1 - options.get("shrinkage", 0)) + 1e-9).astype(int)
    given = {"answer_within_s": targets.answer_within_s, "handle_time_s": options.get("handle_time_s")}
    each = evaluate_many(center, rates, agents, model=model, threshold=found.threshold, **given)
    for name, margin in targets.margins(each).items():
        by_day = (margin * rates).to_numpy().reshape(shifts.days, -1).sum(axis=1)
        assert (margin if targets_over == "interval" or name == "occupancy" else by_day).min() >= -1e-6
    callbacks = center.outbound_per_call * rates * (1 - each.abandoned.to_numpy()) * hours
    emails = np.broadcast_to(options.get("emails_per_hour", 0), rates.shape) * hours
    calling = may_call(shifts, options.get("callback_hours"))
    capacity, delay, waiting = each.outbound_per_hour.to_numpy() * hours, int(max_delay_h / hours), []
    for now in range(shifts.intervals * (4 if shifts.cyclic else 1)):  # oldest first, one batch after another
        t = now % shifts.intervals
        waiting += [[now, callbacks[t], "callbacks"], [now, emails[t], "emails"]]
        left = capacity[t] + 1e-3
        for batch in waiting:
            done = min(left, batch[1]) if calling[t] or batch[2] == "emails" else 0
            batch[1], left = batch[1] - done, left - done
        waiting = [batch for batch in waiting if batch[1] > 0]
        assert not waiting or now - waiting[0][0] < delay
    assert capacity.sum() >= (callbacks + emails).sum() - 1e-3 and (shifts.cyclic or not waiting)
    assert emails.any() or (found.threshold[~calling] == -1).all()
    backlog = sum(batch[1] for batch in waiting)
    assert backlog <= found.intervals.backlog.iloc[-1] + 1
    assert is_cautious(center, options) or found.intervals.backlog.iloc[-1] <= backlog + 1
    assert len(found.table.groupby(["start", "hours"])) <= (options.get("max_distinct") or math.inf)
    assert found.bound_cost <= found.cost and found.shortfall.empty


def is_cautious(center, options):
    return center.outbound_per_call and options.get("callback_hours") and np.any(options.get("emails_per_hour", 0))


def hall_sets(shifts, delay, calling):
    """Every set of batches (each interval's callbacks, then its e-mails), and the intervals that may do any of them."""
    size = shifts.intervals
    later = np.arange(size) - np.arange(size)[:, None]
    in_time = later % size <= delay if shifts.cyclic else (later >= 0) & (later <= delay)
    sets = np.array(list(itertools.product([0.0, 1.0], repeat=2 * size)))
    return sets, sets @ np.vstack([in_time & calling, in_time]) > 0


def brute_force(center, rates, targets, shifts, most_cost, options):
    """The least cost up to `most_cost`, over all counts of agents and all thresholds, with work in its best order."""
    size, hours, costs = shifts.intervals, shifts.interval_min / 60, shifts.table.cost.to_numpy()
    covers = np.array([np.bincount(span, minlength=size) for span in shifts.spans])
    counts = np.indices([MOST_ON_A_SHIFT + 1] * options["max_distinct"]).reshape(options["max_distinct"], -1).T
    counts = counts[counts.sum(axis=1) <= (options["max_agents"] or math.inf)]
    choices = list(map(list, itertools.combinations(range(len(shifts)), options["max_distinct"])))
    cost = np.concatenate([counts @ costs[used] for used in choices])
    cover = np.concatenate([counts @ covers[used] for used in choices])
    days = pd.DataFrame((cover * (1 - options["shrinkage"]) + 1e-9).astype(int)).assign(cost=cost)
    days = days[cost <= most_cost + 1e-6].sort_values("cost").drop_duplicates(list(range(size)))

    most = days[list(range(size))].max().tolist()
    cases = [(t, c, k) for t in range(size) for c in range(most[t] + 1) for k in range(-1, max(c - (rates[t] > 0), 0))]
    t, c, k = np.transpose(cases)
    each = evaluate_many(center, rates[t], c, model=options["model"], threshold=k, answer_within_s=20)
    margins = pd.DataFrame(targets.margins(each))
    in_each = margins if options["targets_over"] == "interval" else margins.filter(["occupancy"])
    callbacks = center.outbound_per_call * rates[t] * (1 - each.abandoned) * hours
    weighted = margins.drop(columns=in_each.columns).mul(rates[t], axis=0)
    table = np.column_stack([-callbacks, each.outbound_per_hour * hours, weighted])  # more is better in every column
    allowed = (in_each >= -1e-12).all(axis=1).to_numpy() & np.isfinite(each.asa_s)
    sets, doers = hall_sets(shifts, options["max_delay_h"] // hours, may_call(shifts, options["callback_hours"]))
    emails = sets[:, size:] @ (options["emails_per_hour"] * hours)

    def works(rows):
        spare = rows[..., 1] @ doers.T + rows[..., 0] @ sets[:, :size].T - emails
        return ((spare >= -1e-3).all(axis=-1) & (rows[..., 2:].sum(axis=-2) >= 0).all(axis=-1)).any()

    rows_of = {
        key: table[allowed][rows] for key, rows in each[allowed].groupby([t[allowed], c[allowed]]).indices.items()
    }
    for *agents, cost in days.itertuples(index=False):
        rows = [rows_of.get(key) for key in enumerate(agents)]
        hopeful = all(own is not None for own in rows) and works(np.array([own.max(axis=0) for own in rows]))
        if hopeful and works(np.array(list(itertools.product(*rows)))):
            return cost
    return math.inf


def random_case(seed):
    """A day of four intervals. The seeds take turns at callbacks, callback hours, e-mail, and all of them together."""
    random = np.random.default_rng(seed)
    hours, emails = seed % 4 in (1, 3), seed % 4 in (2, 3)
    center = Center(150, 180, 0.98, random.choice([60, 90, 200]), random.choice([0, 0.5]) if seed % 4 == 2 else 0.8)
    rates = random.uniform(3, 45, 4) * (random.random(4) > (0.6 if seed % 8 == 6 else 0.1))
    kinds = [Targets(0.85, 20, max_abandoned=0.05), Targets(max_asa_s=10), Targets(0.7, 20, max_occupancy=0.8)]
    shifts = make_shifts([6, 12], interval_min=360, cyclic=seed % 3 > 0, night_premium=0.25 * (seed % 5 == 0))
    options = {
        "model": str(random.choice(["blending", "blending_exact"])),
        "max_delay_h": random.choice([12, 18, 48] if hours else [0, 6, 12, 48]),
        "targets_over": str(random.choice(["interval", "interval", "day"])),
        "max_distinct": int(random.integers(2, 4)),
        "max_agents": 11 if seed % 7 == 0 else None,
        "shrinkage": random.choice([0, 0, 0.2]),
        "callback_hours": str(random.choice(["06:00-24:00", "10:00-24:00", "06:00-20:00"])) if hours else None,
        "emails_per_hour": random.uniform(0, 25, 4) * emails,
    }
    return center, rates, kinds[random.integers(3)], shifts, options


@pytest.mark.parametrize("seed", range(16))
def test_small_cases_agree_with_brute_force(seed):
    center, rates, targets, shifts, options = random_case(seed)
    try:
        found = schedule_pooled(center, rates, targets, shifts, gap=0, max_nodes=10_000, **options)
    except InfeasibleError as error:
        assert "was found" in str(error) or brute_force(center, rates, targets, shifts, 200, options) == math.inf
        return
    assert_valid(found, center, rates, targets, **options)
    least = brute_force(center, rates, targets, shifts, found.cost, options)
    quick = schedule_pooled(center, rates, targets, shifts, max_nodes=0, **options)
    for one in (found, quick):
        assert one.bound_cost - 1e-6 <= least <= one.cost + 1e-6 and one.bound_hours <= found.hours + 1e-6
        assert not one.proven or one.cost == pytest.approx(least)
    assert found.proven or is_cautious(center, options)


@pytest.mark.parametrize(("model", "hours"), [("blending", 118.5), ("blending_exact", 121.0)])
def test_the_thesis_day_is_solved_and_proven(model, hours):
    found = schedule_pooled(*DAY, model=model, max_distinct=6, max_agents=30)
    assert_valid(found, *DAY[:3], model=model, max_distinct=6)
    assert (found.hours, found.bound_hours, found.proven) == (hours, hours, True)


def test_callbacks_by_day_cost_four_hours_more():
    options = {"model": "blending_exact", "max_distinct": 6, "callback_hours": "08:00-21:00"}
    found = schedule_pooled(*DAY, max_nodes=1, **options)  # notebook 7 goes on to the proof
    assert_valid(found, *DAY[:3], **options)
    assert found.hours == 125 and 124 <= found.bound_hours <= 125
    assert found.intervals.outbound_per_hour.sum() / 2 > 1.02 * found.intervals.callbacks.sum()  # the best of the ties


def test_callback_hours_may_differ_by_weekday():
    shifts = make_shifts([12], interval_min=720, days=7, first_weekday="Fri")
    hours = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "12:00-24:00")
    found = schedule_pooled(CENTER, 20, TARGETS, shifts, model="blending", callback_hours=hours, max_delay_h=60)
    assert np.flatnonzero(found.threshold >= 0).tolist() == [1, 7, 9, 11, 13]
    with pytest.raises(InfeasibleError, match=r"Callbacks from Sat 00:00 .* wait 60 hours"):
        schedule_pooled(CENTER, 20, TARGETS, shifts, model="blending", callback_hours=hours, max_delay_h=59)


@pytest.mark.parametrize(("targets", "hours"), [(TARGETS, 48), (Targets(max_occupancy=0.75), 64)])
def test_email_alone_takes_just_its_own_time(targets, hours):
    center, shifts = Center(180, outbound_time_s=360), make_shifts([8], interval_min=60, opening_hours="09:00-17:00")
    found = schedule_pooled(center, 0, targets, shifts, model="blending_exact", emails_per_hour=20)
    assert (found.hours, found.proven, found.intervals.emails.sum()) == (hours, True, 480)  # 480 e-mails of 0.1 hours


def test_narrow_callback_hours_take_far_more_agents_than_any_interval_needs_alone():
    options = {"model": "blending", "callback_hours": "10:00-11:00"}
    found = schedule_pooled(*DAY[:3], make_shifts([1, 8]), max_nodes=0, **options)
    assert_valid(found, *DAY[:3], **options)
    assert found.coverage.max() > 30 and found.gap < 0.03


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
        (4, Targets(0.6, 20), {"max_delay_h": 14, "callback_hours": "09:00-20:00"}),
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
    day = (CENTER, thesis.day_rates()[::4], TARGETS, make_shifts([6, 8], interval_min=120))
    one, two = (schedule_pooled(*day, model="blending", max_distinct=4, max_nodes=0) for _ in range(2))
    assert one.table.equals(two.table) and one.intervals.equals(two.intervals)


SMALL = {"center": CENTER, "calls_per_hour": [60] * 3, "targets": TARGETS, "model": "blending"}
SMALL["shifts"] = make_shifts([8], interval_min=480)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_distinct": 2}, "max_distinct=2"),
        ({"max_agents": 10}, "max_agents=10"),
        ({"max_agents": 18, "center": replace(CENTER, outbound_per_call=3)}, "callbacks in time"),
        ({"shifts": SMALL["shifts"].only([0, 1])}, "16:00, when no shift"),
        ({"callback_hours": "08:00-16:00", "max_delay_h": 8}, "from 16:00 .* wait 16 hours"),
        ({"callback_hours": "09:00-17:00"}, "whole interval .* never follows"),
        (
            {"shifts": SMALL["shifts"].only([1]), "calls_per_hour": 0, "emails_per_hour": 5, "max_delay_h": 4},
            "E-mails from 16:00 .* wait 16 hours",
        ),
        (
            {"shifts": make_shifts([8], interval_min=480, opening_hours="08:00-24:00")},
            "00:00, when the center is closed",
        ),
    ],
)
def test_an_impossible_problem_says_why(changes, message):
    with pytest.raises(InfeasibleError, match=message) as refusal:
        schedule_pooled(**SMALL | changes)
    assert "partial" not in str(refusal.value)


OPTIONS = "max_delay_h targets_over max_distinct max_agents shrinkage handle_time_s gap max_nodes time_limit_s seed"


@pytest.mark.parametrize("name", [*SMALL, *OPTIONS.split(), "callback_hours", "emails_per_hour"])
def test_nonsense_is_refused_by_name(name):
    for value in (math.nan, -math.inf, -2, "many", [], pd.DataFrame({"a": [1]})):
        with pytest.raises(ValueError, match=name):
            schedule_pooled(**SMALL | {name: value})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shrinkage": 30}, "For 30% give 0.3"),
        ({"shrinkage": 1}, "shrinkage"),
        ({"emails_per_hour": 5, "center": Center(180)}, "outbound_time_s is 0"),
        ({"emails_per_hour": 5, "model": "abandonment"}, "no backlog"),
        ({"callback_hours": "08:00-16:00", "model": "immediate"}, "cannot keep to callback_hours"),
        ({"center": replace(CENTER, redial_probability=0.5)}, "redial_probability"),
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
