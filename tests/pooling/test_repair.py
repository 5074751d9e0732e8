"""Verdicts and repairs. In intervals of hours, the exact steady-state models say what the outcome must be."""

import math

import numpy as np
import pytest

from helpers import (
    Center,
    Targets,
    evaluate_many,
    make_shifts,
    schedule,
    schedule_pooled,
    simulate,
    staff,
    thesis,
    verify,
)

CENTER, TARGETS = thesis.CENTER, thesis.TARGETS
INBOUND, LOOSE = Center(180, 300), Targets(0.8, 20, max_abandoned=0.05)
THIRDS = make_shifts([8], interval_min=480)
RATES = [20, 100, 50]


def test_the_verdict_names_what_is_missed():
    verdict = verify(schedule([3, 5, 5], THIRDS), INBOUND, RATES, LOOSE, policy="inbound")
    assert not verdict.met and verdict.added_hours == 0 and verdict.checks.sure.all()
    assert verdict.misses[["where", "measure"]].to_numpy().tolist() == [
        ["08:00", "service_level"],
        ["08:00", "abandoned"],
    ]
    exact = evaluate_many(INBOUND, 100, 5, model="abandonment").iloc[0]
    assert verdict.misses.estimate.tolist() == pytest.approx([exact.service_level, exact.abandoned], rel=0.03)
    assert "misses 2 of 6 checks" in repr(verdict)


@pytest.mark.parametrize(
    ("scale", "targets", "shrinkage"),
    [
        (1, LOOSE, 0),
        (1, Targets(0.5, 20, max_asa_s=5), 0.3),
        (1, Targets(0.5, 20, max_occupancy=0.6), 0),
        (30, LOOSE, 0),
    ],
)
def test_repair_reaches_the_need_and_hardly_more(scale, targets, shrinkage):
    rates = scale * np.array(RATES)
    need = staff(INBOUND, rates, targets, model="abandonment", shrinkage=shrinkage).scheduled_agents.to_numpy()
    thin = schedule((0.85 * need).astype(int), THIRDS)
    verdict = verify(thin, INBOUND, rates, targets, policy="inbound", shrinkage=shrinkage, repair_rounds=10)
    assert verdict.met and verdict.added_hours == verdict.schedule.hours - thin.hours
    assert (verdict.schedule.coverage >= need).all() and (verdict.schedule.coverage <= 1.03 * need + 1).all()


def test_the_verdict_comes_from_days_that_the_repair_has_not_seen(monkeypatch):
    seeds = []
    monkeypatch.setattr("helpers.pooling._trial.simulate", lambda *a, **k: seeds.append(k["seed"]) or simulate(*a, **k))
    verify(schedule([1, 3, 3], THIRDS), INBOUND, RATES, LOOSE, policy="inbound", repair_rounds=3, replications=4)
    assert len(seeds) > 2 and seeds[-1] not in seeds[:-1]


def test_thresholds_are_lowered_before_cover_is_added():
    verdict = verify(
        schedule([9] * 3, THIRDS), CENTER, [80] * 3, TARGETS, policy="blending", threshold=8, repair_rounds=10
    )
    assert verdict.met and verdict.added_hours == 0
    exact = evaluate_many(CENTER, 80, 9, model="blending_exact", threshold=verdict.threshold)
    assert exact.abandoned.max() < 0.015 and exact.inbound_share.mean() < 4 / 9


@pytest.mark.parametrize(("agents", "added"), [([6, 12, 8], False), ([4, 8, 6], True)])
def test_late_callbacks_raise_thresholds_and_then_cover(agents, added):
    center = Center(150, 180, 0.98, 90, 2.5)
    day = (schedule(agents, THIRDS), center, RATES, TARGETS)
    options = {"policy": "backlog", "threshold": 0, "replications": 8, "duration_h": 1200}
    assert set(verify(*day, **options).misses.measure) == {"callbacks_in_time", "inbound_share"}
    verdict = verify(*day, repair_rounds=15, **options)
    assert verdict.met and (verdict.added_hours > 0) == added
    pooled = schedule_pooled(center, RATES, TARGETS, THIRDS, model="blending_exact")
    assert not added or pooled.hours <= verdict.schedule.hours <= 1.2 * pooled.hours


def test_a_slowly_growing_backlog_fails_although_the_run_is_too_short_to_show_it():
    exact = evaluate_many(CENTER, 59, 6, model="blending_exact", threshold=3).iloc[0]
    center = Center(150, 180, 0.98, 90, 1.03 * (1 / exact.inbound_share - 1))
    verdict = verify(schedule([6] * 3, THIRDS), center, [59] * 3, LOOSE, policy="backlog", threshold=3, duration_h=240)
    assert verdict.misses.measure.tolist() == ["inbound_share"]


def test_targets_over_the_day_forgive_a_poor_quiet_interval():
    day = (schedule([2, 9, 5], THIRDS), INBOUND, RATES, LOOSE)
    assert not verify(*day, policy="inbound").met
    assert verify(*day, policy="inbound", targets_over="day").met
    repaired = verify(schedule([2, 4, 3], THIRDS), *day[1:], policy="inbound", targets_over="day", repair_rounds=10)
    assert repaired.met and repaired.schedule.hours <= day[0].hours


def test_a_repair_that_the_caps_forbid_leaves_an_honest_miss():
    thin = schedule([2, 4, 3], THIRDS)
    verdict = verify(thin, INBOUND, RATES, LOOSE, policy="inbound", repair_rounds=10, max_agents=9, replications=4)
    assert not verdict.met and verdict.schedule.table.equals(thin.table)


def test_a_pooled_schedule_brings_its_thresholds_and_closed_hours_stay_closed():
    shifts = make_shifts([4, 8], interval_min=120, opening_hours="08:00-20:00", days=2, cyclic=False)
    rates = 70.0 * shifts.open
    pooled = schedule_pooled(CENTER, rates, LOOSE, shifts, model="blending", max_delay_h=2, max_nodes=0)
    options = {"policy": "backlog", "callback_within_h": 4, "callback_share": 0.9, "replications": 300}
    assert verify(pooled, CENTER, rates, LOOSE, **options).threshold.tolist() == pooled.threshold.tolist()
    verdict = verify(pooled, CENTER, rates, LOOSE, repair_rounds=10, **options)
    assert verdict.met and not verdict.schedule.coverage[~shifts.open].any()


def test_verdict_and_repair_keep_to_the_callback_hours():
    options = {"policy": "backlog", "replications": 6, "duration_h": 1200}
    any_hour = schedule_pooled(CENTER, RATES, TARGETS, THIRDS, model="blending_exact")
    day = (any_hour, CENTER, RATES, TARGETS)
    assert "inbound_share" in set(verify(*day, callback_hours="08:00-16:00", **options).misses.measure)
    repaired = verify(*day, callback_hours="08:00-16:00", repair_rounds=10, **options)
    by_day = schedule_pooled(CENTER, RATES, TARGETS, THIRDS, model="blending_exact", callback_hours="08:00-16:00")
    assert repaired.met and set(repaired.schedule.coverage - by_day.coverage) <= {0, 1}
    assert not repaired.schedule.proven and repaired.schedule.bound_hours <= by_day.hours
    its_own = verify(by_day, *day[1:], threshold=2, **options)
    for verdict in (repaired, its_own):
        assert verdict.threshold[[0, 2]].tolist() == [-1, -1]
        assert (verdict.simulation.intervals.outbound_per_hour > 0).tolist() == [False, True, False]


@pytest.mark.parametrize("calls", [0, 40])
def test_email_that_is_in_time_on_average_gets_a_margin_for_chance(calls):
    center, shifts = Center(180, 300, 1, 300), make_shifts([4, 8], interval_min=60, opening_hours="08:00-16:00")
    day = (center, calls * shifts.open, LOOSE)
    pooled = schedule_pooled(*day, shifts, model="blending_exact", max_delay_h=1, emails_per_hour=35 * shifts.open)
    options = {"policy": "backlog", "callback_within_h": 1, "replications": 6, "duration_h": 2400}
    assert "callbacks_in_time" in set(verify(pooled, *day, **options).misses.measure)
    repaired = verify(pooled, *day, repair_rounds=10, **options)
    assert repaired.met and 0 < repaired.added_hours <= 12


def test_email_is_held_against_what_the_agents_can_do():
    day = (schedule([1] * 3, THIRDS), Center(180, outbound_time_s=360), 0, LOOSE)  # one agent does ten an hour
    for rate, met in ((9.5, True), (10.5, False)):
        verdict = verify(*day, policy="backlog", threshold=0, emails_per_hour=rate, duration_h=240, replications=8)
        capacity = verdict.checks.set_index("measure").loc["outbound_per_hour"]
        assert (capacity.limit, capacity.met) == (rate, met) and capacity.estimate == pytest.approx(10, rel=0.03)
    with pytest.raises(ValueError, match="leaves e-mail unanswered"):
        verify(*day, policy="inbound", emails_per_hour=5)


def test_a_day_is_judged_as_the_simulator_sums_it_up():
    verdict = verify(
        schedule([2, 9, 5], THIRDS), INBOUND, RATES, LOOSE, policy="inbound", targets_over="day", duration_h=240
    )
    ours = verdict.checks.set_index("measure")[["estimate", "low", "high"]]
    assert ours.to_numpy() == pytest.approx(verdict.simulation.overall.loc[ours.index].to_numpy())


GOOD = {"schedule": schedule([3, 8, 5], THIRDS), "center": CENTER, "calls_per_hour": RATES, "targets": TARGETS}
GOOD |= {"policy": "backlog", "threshold": 1}
OPTIONS = "targets_over callback_share shrinkage repair_rounds max_distinct max_agents seed replications handle_time_s"


@pytest.mark.parametrize(
    "name", [*GOOD, *OPTIONS.split(), "callback_hours", "emails_per_hour", "interval_min", "replicatons"]
)
def test_nonsense_is_refused_by_name(name):
    for value in (math.nan, math.inf, -2, "many", [], [1, 99], 1e30):
        with pytest.raises(ValueError, match=name):
            verify(**GOOD | {name: value})


def test_percentages_and_missing_thresholds_are_refused():
    with pytest.raises(ValueError, match=r"For 95% give 0\.95"):
        verify(**GOOD, callback_share=95)
    with pytest.raises(ValueError, match="needs a threshold"):
        verify(**GOOD | {"threshold": None})
