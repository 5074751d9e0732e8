"""The simulator in steady state, against the exact models, closed forms, a chain of its own, and Ciw."""

import heapq
import itertools
import math

import ciw
import numpy as np
import pytest
from scipy import integrate, sparse, stats
from scipy.sparse.linalg import spsolve

from helpers import Center, Distribution, evaluate, simulate, thesis
from helpers.queueing._performance import MEASURES

SURE = 0.9999


def assert_holds(found, expected, precision=0.1):
    """Each expected value lies in its confidence interval, and that is narrow enough to mean something."""
    for name, value in expected.items():
        _, low, high = found.overall.loc[name]
        assert low - 1e-9 <= value <= high + 1e-9, (name, low, value, high)
        assert high - low <= 2 * precision * value + 1e-4, (name, low, high)


@pytest.mark.parametrize(
    ("center", "rate", "agents", "policy", "model", "threshold"),
    [
        (Center(180), 200, 14, "inbound", "erlang_c", None),
        (Center(120, 120), 300, 10, "inbound", "abandonment", None),
        (Center(150, 180, 0.6), 40, 2, "inbound", "abandonment", None),
        (Center(150, join_probability=0.0), 100, 5, "inbound", "abandonment", None),
        (Center(150, join_probability=0.5), 150, 5, "inbound", "abandonment", None),
        (Center(258, 180), 1200, 60, "inbound", "abandonment", None),
        (thesis.CENTER, 33, 4, "blending", "blending_exact", 1),
        (thesis.CENTER, 100, 9, "blending", "blending_exact", 8),
        (thesis.CENTER, 100, 6, "blending", "blending_exact", -1),
        (Center(100, 300, 0.9, 400, 1), 200, 12, "blending", "blending_exact", 9),
    ],
)
def test_every_measure_agrees_with_the_exact_model(center, rate, agents, policy, model, threshold):
    exact = evaluate(center, rate, agents, model=model, threshold=threshold, answer_within_s=25)
    found = simulate(
        center, rate, agents, policy=policy, threshold=threshold, answer_within_s=25, confidence=SURE, replications=40
    )
    assert_holds(found, {name: getattr(exact, name) for name in MEASURES})


def test_five_thousand_agents():
    center = Center(180, 300)
    exact = evaluate(center, 105_000, 5_000, model="abandonment")
    found = simulate(center, 105_000, 5_000, policy="inbound", confidence=SURE, duration_h=3, warm_up_h=0.6)
    assert_holds(found, {name: getattr(exact, name) for name in ("abandoned", "asa_s", "served_per_hour")})


@pytest.mark.parametrize(
    ("shape", "cv"),
    [
        (Distribution("lognormal", cv=1.3), 1.3),
        (Distribution("gamma", cv=0.4), 0.4),
        (Distribution("gamma", cv=1.7), 1.7),
        (Distribution("gamma", cv=0), 0),
        (Distribution("empirical", sample=[1, 1, 2, 8]), np.std([1, 1, 2, 8]) / 3),
    ],
)
def test_one_agent_waits_as_pollaczek_and_khinchine_say(shape, cv):
    found = simulate(Center(60), 30, 1, policy="inbound", handle_times=shape, confidence=SURE, replications=40)
    assert_holds(found, {"asa_s": 60 * (1 + cv**2) / 2, "occupancy": 0.5, "mean_call_s": 60}, 0.05)


@pytest.mark.parametrize(("shape", "outbound_square"), [(None, 2 * 40**2), (Distribution("gamma", cv=0), 40**2)])
def test_immediate_callbacks_are_a_poisson_number_of_calls(shape, outbound_square):
    center = Center(60, outbound_time_s=40, outbound_per_call=1.5)
    found = simulate(center, 15, 1, policy="immediate", outbound_times=shape, confidence=SURE, replications=60)
    square = 60**2 + 1.5 * outbound_square + 120**2  # the variance of a compound Poisson sum, plus the mean squared
    expected = {"asa_s": square / 240, "outbound_per_hour": 22.5, "inbound_share": 0.4}
    assert_holds(found, expected | {"callback_delay_h": 40 * 1.5 / 2 / 3600}, 0.03)


@pytest.mark.parametrize(
    ("shape", "law"),
    [
        (Distribution("lognormal", cv=2), stats.lognorm(math.sqrt(math.log(5)), scale=90 / math.sqrt(5))),
        (Distribution("gamma", cv=0.25), stats.gamma(16, scale=90 / 16)),
    ],
)
def test_virtual_wait_under_any_patience(shape, law):
    """In M/M/c+G the virtual wait has a density proportional to exp(λ ∫ P(patience > u) du − cμx)."""
    rate, agents, load, x = 200 / 3600, 6, 200 / 30, np.linspace(0, 3000, 60_001)
    stays = 0.9 * law.sf(x)
    density = np.exp(rate * integrate.cumulative_trapezoid(stays, x, initial=0) - agents * x / 120)
    density *= rate * stats.poisson.pmf(agents - 1, load)
    density /= stats.poisson.cdf(agents - 1, load) + integrate.trapezoid(density, x)
    expected = {
        "asa_s": integrate.trapezoid(x * density, x),
        "service_level": 1 - integrate.trapezoid(density[x >= 20], x[x >= 20]),
        "abandoned": integrate.trapezoid((1 - stays) * density, x),
    }
    found = simulate(Center(120, 90, 0.9), 200, agents, policy="inbound", patience=shape, confidence=SURE)
    assert_holds(found, expected, 0.03)


def test_backlog_against_its_markov_chain():
    agents, threshold, rate, per_call = 3, 1, 20 / 3600, 0.8
    center = Center(150, join_probability=0.0, outbound_time_s=90, outbound_per_call=per_call)

    def dialled(inbound, outbound, backlog):
        starts = min(max(threshold + 1 - inbound - outbound, 0), backlog)
        return inbound, outbound + starts, min(backlog - starts, 80)

    grid = itertools.product(range(agents + 1), range(threshold + 2), range(81))
    states = {state: k for k, state in enumerate(s for s in grid if sum(s[:2]) <= agents and dialled(*s) == s)}
    flow = sparse.dok_array((len(states), len(states)))
    for (i, o, b), k in states.items():
        moves = [((i + 1, o, b), rate * (i + o < agents)), ((i, o - 1, b), o / 90)]
        moves += [
            ((i - 1, o, b + n), i / 150 * per_call**n * math.exp(-per_call) / math.factorial(n)) for n in range(12)
        ]
        for state, speed in moves:
            if speed:
                flow[states[dialled(*state)], k] += speed
                flow[k, k] -= speed
    flow[0, :] = 1
    chance = spsolve(flow.tocsc(), np.eye(len(states))[0])
    i, o, b = np.array(list(states)).T
    expected = {"abandoned": chance @ (i + o == agents), "backlog": chance @ b, "outbound_per_hour": chance @ o * 40}
    expected["callback_delay_h"] = expected["backlog"] / expected["outbound_per_hour"]
    found = simulate(center, 20, agents, policy="backlog", threshold=threshold, confidence=SURE, replications=60)
    assert_holds(found, expected, 0.05)


def test_emails_without_calls_wait_as_erlang_c_says():
    exact = evaluate(Center(360), 40, 5, model="erlang_c", answer_within_s=900)
    options = {"threshold": 4, "emails_per_hour": 40, "callback_within_h": 0.25, "confidence": SURE}
    found = simulate(Center(1, outbound_time_s=360), 0, 5, policy="backlog", **options)
    expected = {"callbacks_in_time": exact.service_level, "callback_delay_h": exact.asa_s / 3600, "occupancy": 0.8}
    assert_holds(found, expected | {"backlog": exact.mean_queue, "callbacks_per_hour": 40})


def test_calls_go_before_emails_as_cobham_says():
    """With equal means, those with priority wait Πw / (cμ(1 − ρ₁)), and the others 1 / (1 − ρ) times as long."""
    first_s = evaluate(Center(180), 80, 5, model="erlang_c").wait_probability * 180 / 5 / (1 - 0.5)
    center = Center(180, outbound_time_s=180)
    found = simulate(center, 50, 5, policy="backlog", threshold=4, emails_per_hour=30, confidence=SURE)
    assert_holds(found, {"asa_s": first_s, "callback_delay_h": first_s / (1 - 0.8) / 3600})


def test_share_of_callbacks_in_time_is_the_distribution_of_their_delay():
    def run(limit_h):
        options = {"threshold": 3, "duration_h": 500, "warm_up_h": 20, "replications": 2, "callback_within_h": limit_h}
        return simulate(thesis.CENTER, 50, 6, policy="backlog", **options).overall.estimate

    limits = np.linspace(0, 1.2, 41) ** 3
    late = [1 - run(limit).callbacks_in_time for limit in limits]
    assert integrate.trapezoid(late, limits) == pytest.approx(run(1).callback_delay_h, rel=0.02)


def ciw_measures(network, seed):
    ciw.seed(seed)
    run = ciw.Simulation(network)
    run.simulate_until_max_time(200_000)
    calls = [record for record in run.get_all_records() if 5_000 < record.arrival_date < 195_000]
    waits = np.array([record.waiting_time for record in calls if record.record_type == "service"])
    return 1 - len(waits) / len(calls), (waits <= 20).sum() / len(calls), waits.mean()


class WithCallbacks(ciw.dists.Distribution):
    def sample(self, t=None, ind=None):
        return ciw.rng.exponential(60) + ciw.rng.exponential(48, ciw.rng.poisson(1.25)).sum()


@pytest.mark.parametrize("policy", ["inbound", "immediate"])
def test_against_ciw_where_there_is_no_formula(policy):
    spread = math.log(1 + 1.5**2)
    lognormal = ciw.dists.Lognormal(math.log(120) - spread / 2, math.sqrt(spread))
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(100 / 3600)],
        service_distributions=[lognormal if policy == "inbound" else WithCallbacks()],
        number_of_servers=[3],
        reneging_time_distributions=[ciw.dists.Gamma(4, 100 / 4)],
        baulking_functions=[lambda present, **_: 0.2 * (present >= 3)],
    )
    theirs = np.array([ciw_measures(network, seed) for seed in range(12)])
    center = Center(120, 100, 0.8) if policy == "inbound" else Center(60, 100, 0.8, 48, 1.25)
    shape = Distribution("lognormal", cv=1.5) if policy == "inbound" else None
    ours = simulate(center, 100, 3, policy=policy, handle_times=shape, patience=Distribution("gamma", cv=0.5))
    error = 4 * stats.sem(theirs)
    assert (error < 0.08 * theirs.mean(axis=0)).all()
    names = ["abandoned", "offered_service_level", "answered_wait_s"]
    assert (abs(ours.overall.estimate[names] - theirs.mean(axis=0)) < error).all()


def test_against_the_recursion_on_agents_free_times():
    """Kiefer and Wolfowitz's recursion needs no events, and is quick enough to be ten times as precise as Ciw."""
    random, size = np.random.default_rng(0), 1_000_000
    arrival = random.exponential(36, size).cumsum()
    work = random.exponential(60, size) + random.gamma(random.poisson(1.25, size), 48)
    patience = random.gamma(4, 25, size) * (random.random(size) < 0.8)
    free, waits = [0.0] * 3, []
    for came, needs, stays in zip(arrival.tolist(), work.tolist(), patience.tolist(), strict=True):
        waits.append(max(free[0] - came, 0))
        if waits[-1] <= stays:
            heapq.heapreplace(free, came + waits[-1] + needs)
    center, shape = Center(60, 100, 0.8, 48, 1.25), Distribution("gamma", cv=0.5)
    found = simulate(center, 100, 3, policy="immediate", patience=shape, replications=100).overall.estimate
    assert found.abandoned == pytest.approx(np.mean(waits > patience), rel=0.01)
    assert found.asa_s == pytest.approx(np.mean(waits), rel=0.01)


def test_confidence_intervals_hold_the_truth_as_often_as_they_say():
    center = Center(120, 120)
    truth = evaluate(center, 120, 5, model="abandonment").abandoned
    options = {"policy": "inbound", "replications": 4, "duration_h": 20, "confidence": 0.8, "threads": 1}
    ends = [simulate(center, 120, 5, seed=seed, **options).overall.loc["abandoned"] for seed in range(250)]
    assert 0.72 < np.mean([end.low <= truth <= end.high for end in ends]) < 0.88


def test_overload_without_abandonment_warns_and_ends():
    with pytest.warns(UserWarning, match="no steady state"):
        found = simulate(Center(180), 400, 5, policy="inbound", replications=2, duration_h=400).overall.estimate
    assert found.service_level == 0
    assert found.asa_s == pytest.approx(3 * (40 + 200) * 3600, rel=0.35)  # a queue of some 100,000 callers
