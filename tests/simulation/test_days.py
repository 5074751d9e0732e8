"""The simulator through days and weeks, its results, and its refusals."""

import inspect
import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

from helpers import Center, Distribution, estimate, simulate, thesis
from helpers.simulation import _replicate

CENTER = thesis.CENTER
CONSTANT = Distribution("gamma", cv=0)


def chain_through_the_day(center, rates, agents, interval_s, cycles):
    """Chance of waiting and occupancy in each interval of the last cycle, from the forward equations."""
    n = np.arange(35)
    chance, before, found = np.eye(n.size)[0], agents[-1], []
    for rate, c in list(zip(rates, agents, strict=True)) * cycles:
        if c < before:  # those who leave are a random few, and take their calls with them
            chance = chance @ stats.hypergeom.pmf(n[:, None] - n, before, np.minimum(n, before)[:, None], before - c)
        up = np.where(n < c, 1, center.join_probability) * rate / 3600
        down = np.minimum(n, c) / center.handle_time_s + np.maximum(n - c, 0) / center.patience_s
        flow = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
        flow -= np.diag(flow.sum(axis=1))
        both = linalg.expm(np.block([[flow * interval_s, np.eye(n.size)], [np.zeros((n.size, 2 * n.size))]]))
        mean, chance, before = chance @ both[: n.size, n.size :], chance @ both[: n.size, : n.size], c
        found.append((mean[c:].sum(), mean @ np.minimum(n, c) / c))
    return np.array(found[-len(rates) :])


@pytest.mark.parametrize("cyclic", [True, False])
def test_changing_rates_and_agents_follow_the_forward_equations(cyclic):
    center, rates, agents = Center(240, 400, 0.9), [40, 160, 90, 20, 60], [3, 7, 4, 6, 2]
    expected = chain_through_the_day(center, rates, agents, 300, 5 if cyclic else 1)
    options = {"interval_min": 5, "cyclic": cyclic, "replications": 20 if cyclic else 8_000, "confidence": 0.9999}
    found = simulate(center, rates, agents, policy="inbound", threads=1, **options).intervals
    for name, values in zip(("wait_probability", "occupancy"), expected.T, strict=True):
        assert ((found[f"{name}_low"] < values) & (values < found[f"{name}_high"])).all()
        assert (found[f"{name}_high"] - found[f"{name}_low"] < 0.05).all()


def test_each_interval_has_its_own_threshold_and_handle_time():
    day = {"threshold": [-1, 0, 2], "handle_time_s": [50, 100, 200], "interval_min": 600}
    found = simulate(CENTER, [30, 0, 0], 5, policy="blending", **day).intervals
    assert found.outbound_per_hour.tolist() == pytest.approx([0, 40, 120], rel=0.01)
    found = simulate(CENTER, 30, 5, policy="inbound", handle_time_s=day["handle_time_s"]).intervals
    assert found.mean_call_s.tolist() == pytest.approx(day["handle_time_s"], rel=0.01)


def test_callbacks_wait_for_an_interval_that_dials():
    center = Center(1, outbound_time_s=0.001, outbound_per_call=2)
    day = {"threshold": [-1, -1, 1], "interval_min": 60, "callback_within_h": 1.25}
    found = simulate(center, [100, 0, 0], 3, policy="backlog", **day).intervals
    assert found.backlog.tolist() == pytest.approx([100, 200, 0], abs=1.5)
    assert found.outbound_per_hour.tolist() == pytest.approx([0, 0, 200], rel=0.01)
    assert found.callback_delay_h[0] == pytest.approx(1.5, rel=0.01)
    assert found.callbacks_in_time[0] == pytest.approx(0.25, rel=0.02)


QUICK = Center(1, outbound_time_s=0.001, outbound_per_call=1)


@pytest.mark.parametrize(
    ("hours", "first_weekday", "made"),
    [
        ("06:00-18:00", "Mon", [0, 30, 10, 0] * 2),
        ("05:00-17:59", "Mon", [0, 40, 0, 0] * 2),
        ("18:00-06:00", "Mon", [10, 0, 0, 30] * 2),
        ({"Sun": "06:00-12:00"}, "Sat", [0, 0, 0, 0, 0, 80, 0, 0]),
    ],
)
def test_callbacks_begin_only_in_the_callback_hours(hours, first_weekday, made):
    clock = {"interval_min": 360, "callback_hours": hours, "first_weekday": first_weekday}
    found = simulate(QUICK, [10] * 8, 3, policy="backlog", threshold=1, replications=4, **clock).intervals
    assert found.outbound_per_hour.tolist() == pytest.approx(made, rel=0.03)


def test_an_endless_supply_keeps_to_the_callback_hours_too():
    day = {"interval_min": 720, "callback_hours": "12:00-24:00", "replications": 2}
    found = simulate(CENTER, [0, 0], 3, policy="blending", threshold=1, **day).intervals
    assert found.outbound_per_hour.tolist() == pytest.approx([0, 80], rel=0.02)


def test_emails_are_not_held_back_by_the_callback_hours():
    day = {"interval_min": 720, "callback_hours": "12:00-24:00", "emails_per_hour": [30, 0], "callback_within_h": 1}
    found = simulate(QUICK, [10, 0], 3, policy="backlog", threshold=1, replications=4, **day).intervals
    assert found.callbacks_per_hour.tolist() == pytest.approx([40, 0], abs=0.5)
    assert found.outbound_per_hour.tolist() == pytest.approx([30, 10], rel=0.03)
    assert found.callbacks_in_time[0] == pytest.approx((30 + 10 / 12) / 40, rel=0.01)


def test_emails_and_callbacks_are_handled_oldest_first():
    center = Center(1, outbound_time_s=36, outbound_per_call=1)
    day = {"threshold": [-1, -1, 0, 0, 0], "interval_min": 60, "cyclic": False, "replications": 200}
    for calls, emails in itertools.permutations([[100, 0, 0, 0, 0], [0, 100, 0, 0, 0]]):
        found = simulate(center, calls, 2, policy="backlog", emails_per_hour=emails, **day).intervals
        assert found.callback_delay_h[:2].tolist() == pytest.approx([2, 2], rel=0.03)


def test_each_replication_has_its_own_volume_factors():
    factors = np.array([[1, 2], [0, 0.5], [3, 1]])
    options = {"interval_min": 1440, "duration_h": 480, "replications": 3, "volume_factors": factors}
    days = simulate(Center(1), [100, 50], 2, policy="inbound", **options).days
    rates = days.pivot_table(index="replication", columns="day", values="calls_per_hour")
    assert rates.to_numpy() == pytest.approx(factors * [100, 50], rel=0.04)


def test_callbacks_that_are_never_made_are_late():
    found = simulate(CENTER, [30, 30], 5, policy="backlog", threshold=-1, duration_h=48).overall.estimate
    assert (found.callbacks_in_time, found.callback_delay_h, found.outbound_per_hour) == (0, math.inf, 0)


def test_the_last_agents_answer_those_who_waited_at_closing_time():
    options = {"interval_min": 60, "handle_times": CONSTANT, "log": True, "cyclic": False}
    calls = simulate(Center(120), [60, 0], [1, 0], policy="inbound", **options).calls
    answered_s = (calls.arrival - pd.Timestamp("2024-01-01")).dt.total_seconds() + calls.wait_s
    assert (calls.outcome == "answered").all()
    assert answered_s.iloc[-1] > 5000
    assert np.diff(answered_s[answered_s > 3600]) == pytest.approx(120)


def test_callers_wait_for_opening_time():
    found = simulate(Center(0.01), [20, 20], [0, 5], policy="inbound", interval_min=60).intervals
    assert found.asa_s.tolist() == pytest.approx([1800, 0], abs=10)


@pytest.mark.parametrize("policy", ["inbound", "immediate", "blending", "backlog"])
@pytest.mark.parametrize("day", [{"agents": 0}, {"agents": [0, 0]}, {"agents": [0, 0], "cyclic": False}])
@pytest.mark.parametrize("patience_s", [60, math.inf])
def test_without_agents_nobody_is_answered(policy, day, patience_s):
    center = Center(150, patience_s, 1, 90, 1)
    found = simulate(center, 50, policy=policy, threshold=-1, replications=2, **day)
    assert found.overall.estimate[["abandoned", "service_level", "asa_s"]].tolist() == [1, 0, math.inf]
    assert not any(table.isna().any().any() for table in (found.overall, found.intervals, found.days))


def test_without_calls_nobody_waits():
    found = simulate(CENTER, 0, 0, policy="inbound").overall
    assert found.loc[["service_level", "abandoned", "asa_s"]].to_numpy().tolist() == [[1] * 3, [0] * 3, [0] * 3]


def test_calls_that_outlast_many_shifts_do_not_overrun_the_heap():
    found = simulate(Center(1e6), [3600, 0], [40, 0], policy="inbound", interval_min=0.5, duration_h=2, replications=2)
    assert found.overall.estimate.mean_call_s == pytest.approx(1e6, rel=0.05)


def test_each_day_has_its_own_volume_factor():
    options = {"interval_min": 720, "volume_cv": 0.2, "duration_h": 96, "warm_up_h": 0, "replications": 400}
    days = simulate(Center(1), [10, 30, 30, 50], 2, policy="inbound", **options).days
    calls = days.pivot(index="replication", columns=["cycle", "day"], values="calls")
    assert calls.mean().tolist() == pytest.approx([480, 960, 480, 960], rel=0.04)
    assert (calls.std() / calls.mean()).tolist() == pytest.approx([0.204] * 4, rel=0.12)
    assert np.abs(calls.corr().to_numpy() - np.eye(4)).max() < 0.17


def test_days_and_intervals_add_up_to_the_whole():
    found = simulate(CENTER, thesis.day_rates(), 5, policy="backlog", threshold=3, replications=3)
    for part in (found.days, found.intervals):
        mean = np.average(part.abandoned, weights=part.calls_per_hour)
        assert mean == pytest.approx(found.overall.estimate.abandoned)


def test_the_log_holds_the_first_replication():
    center = Center(150, 200, 0.8)
    found = simulate(center, 120, 5, policy="inbound", log=True, replications=3)
    calls, first = found.calls, found.days.iloc[0]
    assert list(calls) == ["arrival", "wait_s", "handle_time_s", "outcome"]
    assert len(calls) == first.calls and calls.arrival.is_monotonic_increasing
    assert (calls.outcome == "abandoned").mean() == pytest.approx(first.abandoned)
    assert calls.wait_s[calls.outcome == "answered"].mean() == pytest.approx(first.answered_wait_s)
    recovered = estimate(calls).center()
    assert (recovered.handle_time_s, recovered.patience_s) == pytest.approx((150, 200), rel=0.05)
    assert recovered.join_probability == pytest.approx(0.8, abs=0.02)


def test_a_seed_gives_one_result_on_any_number_of_threads_and_any_python():
    shapes = {"handle_times": Distribution("lognormal", cv=1), "patience": Distribution("gamma", cv=2)}
    day = {"policy": "backlog", "threshold": [1, 3], "volume_cv": 0.1, "duration_h": 48, "replications": 7, **shapes}
    one, three, other = (
        simulate(CENTER, [30, 70], [4, 7], seed=seed, threads=threads, **day)
        for seed, threads in ((5, 1), (5, 3), (6, 1))
    )
    assert one.intervals.equals(three.intervals) and one.days.equals(three.days)
    assert not one.intervals.equals(other.intervals)
    assert (one.days.calls.sum(), one.overall.estimate.asa_s) == pytest.approx((16626, 1.6591787686324713), rel=1e-9)


def test_two_staffing_plans_meet_the_same_calls():
    few, many = (simulate(Center(150), [60, 90], agents, policy="inbound", log=True).calls for agents in ([5, 4], 9))
    assert few[["arrival", "handle_time_s"]].equals(many[["arrival", "handle_time_s"]])


def test_one_replication_claims_no_precision():
    found = simulate(CENTER, 60, 5, policy="inbound", replications=1).overall
    assert found.loc[["abandoned", "asa_s"], ["low", "high"]].to_numpy().tolist() == [[0, 1], [0, math.inf]]


def test_an_event_that_was_never_seen_is_not_ruled_out():
    found = simulate(CENTER, 60, 50, policy="inbound", duration_h=1)
    assert found.overall.loc["abandoned"].tolist() == pytest.approx([0, 0, 3 / found.days.calls.sum()], rel=0.01)


def test_a_queue_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(_replicate, "RING_SIZES", (1024,))
    with pytest.raises(ValueError, match="piled up"):
        simulate(CENTER, [60, 60], 5, policy="backlog", threshold=-1)


@pytest.mark.parametrize("name", inspect.signature(simulate).parameters)
def test_nonsense_is_refused_by_name(name):
    for value in (math.nan, math.inf, -2, "many", [], [[1, 2]], 1e30):
        given = {"center": CENTER, "calls_per_hour": [50] * 48, "agents": 5, "policy": "backlog", "threshold": 2}
        with pytest.raises(ValueError, match=name):
            simulate(**given | {name: value})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"volume_cv": 10}, "For 10% give 0.1"),
        ({"confidence": 95}, "For 95% give 0.95"),
        ({"calls_per_hour": [1, 2, 3], "agents": [5, 5]}, "differ in length"),
        ({"agents": 2.5}, "not whole"),
        ({"threshold": 5}, "nobody would be free"),
        ({"threshold": None}, "needs one"),
        ({"policy": "inbound"}, "has no threshold"),
        ({"center": Center(100)}, "outbound_time_s is 0"),
        ({"cyclic": False}, "as a list"),
        ({"center": Center(100, 60, redial_probability=0.5)}, "simulate cannot take into account"),
        ({"center": Center(100, chat_times_s=[100, 120])}, "simulate cannot take into account"),
        ({"callback_hours": "08:00-21:00"}, "no time of day"),
        ({"callback_hours": "08:00-21:00", "agents": [5] * 47}, "whole days"),
        ({"callback_hours": "08:00-21:00", "agents": [5] * 48, "policy": "immediate", "threshold": -1}, "cannot keep"),
        ({"emails_per_hour": 5}, "keeps no backlog"),
        ({"emails_per_hour": 5, "policy": "backlog", "center": Center(100)}, "the time an e-mail takes"),
        ({"volume_factors": [[1], [1]]}, "each of the 20 replications"),
        ({"volume_factors": [[1], [math.nan]], "replications": 2}, r"volume_factors\[1\]\[0\] is nan"),
        ({"calls_per_hour": 1e9}, "calls to simulate"),
        ({"center": Center(100, outbound_time_s=1e-6)}, "calls to simulate"),
        ({"duration_h": 5e5, "replications": 2, "log": True}, "calls in the log"),
        ({"agents": [5], "duration_h": 1e8}, "intervals"),
        ({"agents": [5] * 672, "replications": 100_000, "duration_h": 1, "calls_per_hour": 1}, "over the limit"),
    ],
)
def test_what_cannot_be_simulated_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        simulate(
            **{"center": CENTER, "calls_per_hour": 50, "agents": 5, "policy": "blending", "threshold": 2} | changes
        )


@pytest.mark.parametrize(
    ("kind", "options"),
    [("normal", {}), ("lognormal", {}), ("exponential", {"cv": 1}), ("empirical", {}), ("gamma", {"sample": [1]})]
    + [("gamma", {"cv": cv}) for cv in (math.nan, -1, 80, "1")]
    + [("empirical", {"sample": sample}) for sample in ([], [0, 0], [1, math.nan], [-1, 3], "abc")],
)
def test_a_distribution_that_makes_no_sense_is_refused(kind, options):
    with pytest.raises(ValueError, match=r"kind|cv|sample"):
        Distribution(kind, **options)
