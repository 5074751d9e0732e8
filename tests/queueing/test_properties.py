"""What must hold in every model, tried on seeded random centers."""

import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from helpers import Center, evaluate, evaluate_many, state_probabilities, wait_tail

MODELS = ("erlang_c", "abandonment", "immediate", "blending", "blending_exact")


@pytest.fixture(params=range(12))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.fixture(params=MODELS)
def case(request, rng):
    """Keywords for `evaluate`, of a center whose queue does not grow without end."""
    model, agents = request.param, int(np.exp(rng.uniform(0, 5)))
    patience_s = math.inf if rng.random() < 0.25 else rng.uniform(10, 900)
    center = Center(rng.uniform(30, 600), patience_s, rng.choice([1, rng.random()]), rng.uniform(30, 600), rng.random())
    work_s = center.handle_time_s + center.outbound_per_call * center.outbound_time_s
    load = rng.uniform(0.3, 0.95 if model == "erlang_c" or patience_s == math.inf else 1.5)
    threshold = int(rng.integers(agents // 2, agents)) if "blending" in model else None
    rate = load * agents * 3600 / work_s
    return {"center": center, "calls_per_hour": rate, "agents": agents, "model": model, "threshold": threshold}


def same(one, other, rel=1e-9):
    assert asdict(one) == pytest.approx(asdict(other), rel=rel, abs=rel / 100)


def test_state_probabilities_sum_to_one_and_give_the_measures(case):
    pi, found, agents = state_probabilities(**case), evaluate(**case), case["agents"]
    n = np.arange(pi.size)
    assert pi.min() >= 0
    assert pi.sum() == pytest.approx(1, abs=1e-12)
    assert pi[agents:].sum() == pytest.approx(found.wait_probability, rel=1e-9)
    assert pi @ np.maximum(n - agents, 0) == pytest.approx(found.mean_queue, rel=1e-9)
    assert pi @ np.minimum(n, agents) / agents == pytest.approx(found.occupancy, rel=1e-9)


def test_flows_balance(case):
    found = evaluate(**case)
    leaving = found.served_per_hour - found.outbound_per_hour + found.abandoned_per_hour
    assert leaving == pytest.approx(case["calls_per_hour"], rel=1e-9)


def test_littles_law_and_the_mean_of_the_wait(case):
    found = evaluate(**case)
    nodes, weights = np.polynomial.legendre.leggauss(48)
    end_s = next(t for t in 2.0 ** np.arange(20) if wait_tail(**case, times_s=t)[0] <= 1e-7 * found.wait_probability)
    virtual, actual = (
        weights @ wait_tail(**case, times_s=(nodes + 1) * end_s / 2, wait=wait) * end_s / 2
        for wait in ("virtual", "actual")
    )
    joining = case["calls_per_hour"] / 3600 * (1 if case["model"] == "erlang_c" else case["center"].join_probability)
    assert virtual == pytest.approx(found.asa_s, rel=1e-4)
    assert joining * actual == pytest.approx(found.mean_queue, rel=1e-4)


def test_one_more_agent_never_hurts(case):
    table = evaluate_many(**case | {"agents": case["agents"] + np.arange(4)})
    for name in ("wait_probability", "abandoned", "asa_s", "occupancy", "mean_queue"):
        assert table[name].diff().max() <= 1e-12, name
    for name in ("service_level", "offered_service_level"):
        assert table[name].diff().min() >= -1e-12, name


def test_a_change_of_time_unit_changes_nothing(case, rng):
    k, center = rng.choice([1 / 60, 7.0, 3600.0]), case["center"]
    times = {name: getattr(center, name) * k for name in ("handle_time_s", "patience_s", "outbound_time_s")}
    scaled = case | {"center": replace(center, **times), "calls_per_hour": case["calls_per_hour"] / k}
    found = evaluate(**scaled, answer_within_s=20 * k)
    back = {name: value * k for name, value in asdict(found).items() if name.endswith("_per_hour")}
    back |= {name: value / k for name, value in asdict(found).items() if name.endswith("_s")}
    same(replace(found, **back), evaluate(**case))


def test_each_model_reduces_to_the_simpler_one(rng):
    agents = int(rng.integers(2, 80))
    center, rate = Center(180, 240, 0.9), 20 * agents * rng.uniform(0.5, 0.9)
    simple = evaluate(center, rate, agents, model="abandonment")
    same(evaluate(center, rate, agents, model="immediate"), simple)
    for model in ("blending", "blending_exact"):
        same(evaluate(center, rate, agents, model=model), simple)
        same(evaluate(replace(center, outbound_time_s=90), rate, agents, model=model, threshold=-1), simple)
    erlang_c = evaluate(center, rate, agents, model="erlang_c")
    same(evaluate(Center(180), rate, agents, model="abandonment"), erlang_c)
    same(evaluate(Center(180, 1e14), rate, agents, model="abandonment"), erlang_c, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_extremes_give_numbers_or_a_clear_refusal(model, rng):
    answered = 0
    for _ in range(25):
        handle_s, patience_s, outbound_s = 10 ** rng.uniform(-1, 5, 3)
        center = Center(handle_s, rng.choice([patience_s, math.inf]), rng.choice([0, 1e-9, 0.5, 1]), outbound_s, 1)
        agents = int(10 ** rng.uniform(0, 1.5 if model == "blending_exact" else 4.3))
        rate = min(agents * 3600 / handle_s * 10 ** rng.uniform(-9, 2), 1e9)
        threshold = int(rng.integers(-1, agents)) if "blending" in model else None
        try:
            found = evaluate(center, rate, agents, model=model, threshold=threshold, answer_within_s=handle_s / 9)
        except ValueError as error:
            assert "too large" in str(error)
            continue
        answered += 1
        assert all(value >= 0 for value in asdict(found).values()), found
        assert found.offered_service_level <= min(found.service_level, 1 - found.abandoned) + 1e-9
    assert answered >= 20


def test_extreme_chats_and_redials_give_numbers(rng):
    for model in ("abandonment", "immediate", "chat") * 3:
        handle_s, patience_s = 10 ** rng.uniform(-1, 5, 2)
        center = Center(handle_s, rng.choice([patience_s, math.inf]), rng.choice([0, 1e-9, 0.5, 1]), handle_s, 1)
        times_s = handle_s * np.cumprod([1, *rng.uniform(1, 3, 3)]) if model == "chat" else ()
        center = replace(center, redial_probability=rng.choice([0, 1e-9, 0.5, 1 - 1e-9, 1]), chat_times_s=times_s)
        agents = int(10 ** rng.uniform(-0.5, 3))
        found = evaluate(
            center, min(3600 * (agents + 1) / handle_s * 10 ** rng.uniform(-6, 2), 1e9), agents, model=model
        )
        assert all(value >= 0 for value in asdict(found).values()), found
        assert found.offered_service_level <= min(found.service_level, 1 - found.abandoned) + 1e-9
