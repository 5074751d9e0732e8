import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from helpers import Center, Targets, evaluate, evaluate_many, max_calls, simulate, staff, with_shrinkage
from helpers.thesis import CENTER, TARGETS

MODELS = ("erlang_c", "abandonment", "immediate", "blending", "blending_exact")


def full_scan(center, rate, targets, model):
    """Every number of agents in turn, and every threshold of each."""
    for agents in range(2 if "blending" in model else 1, 1000):
        thresholds = np.arange(agents - 1) if "blending" in model else None
        table = evaluate_many(
            center, rate, agents, model=model, threshold=thresholds, answer_within_s=targets.answer_within_s
        )
        met = (pd.DataFrame(targets.margins(table)) >= 0).all(axis=1) & np.isfinite(table.asa_s)
        if "blending" in model:
            met &= table.inbound_share < 1 / (1 + center.outbound_per_call)
        if met.any():
            return agents, table.threshold[met].iloc[0]


def random_problem(seed, largest_load):
    rng = np.random.default_rng(seed)

    def maybe(value):
        return value if rng.random() < 0.5 else None

    center = Center(
        150,
        maybe(rng.uniform(10, 600)) or rng.choice([math.inf, 180]),
        maybe(rng.uniform(0.5, 1)) or 1,
        150 * 10 ** rng.uniform(-1.3, 0.7),
        10 ** rng.uniform(-2.5, 0.4),
    )
    limits = maybe(rng.uniform(0.005, 0.2)), maybe(rng.uniform(2, 60)), maybe(rng.uniform(0.6, 0.98))
    targets = Targets(rng.uniform(0.3, 0.99), rng.uniform(0, 60), *limits, rng.choice(["virtual", "offered"]))
    work_s = 150 + center.outbound_per_call * center.outbound_time_s
    return center, rng.uniform(0.05, largest_load) * 3600 / work_s, targets


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(25))
def test_the_search_agrees_with_the_full_scan(model, seed):
    center, rate, targets = random_problem(seed, 5 if model == "blending_exact" else 25)
    row = staff(center, rate, targets, model=model).iloc[0]
    assert (row.agents, row.threshold) == full_scan(center, rate, targets, model)
    found = evaluate(
        center, rate, row.agents, model=model, threshold=row.threshold, answer_within_s=targets.answer_within_s
    )
    assert (row.abandoned, row.asa_s) == pytest.approx((found.abandoned, found.asa_s))


@pytest.mark.parametrize("model", MODELS[1:])
@pytest.mark.parametrize("target", [{"max_asa_s": 5}, {"max_abandoned": 0.02}, {"max_occupancy": 0.8}])
def test_any_single_target_is_enough(model, target):
    row = staff(CENTER, 90, Targets(**target), model=model).iloc[0]
    assert (row.agents, row.threshold) == full_scan(CENTER, 90, Targets(**target), model)
    assert "service_level" not in row.binding


@pytest.mark.parametrize("seed", range(12))
def test_the_search_agrees_with_the_full_scan_for_chats_and_redials(seed):
    center, rate, targets = random_problem(seed, 12)
    model, times = ("chat", (150, 170, 260)) if seed % 2 else ("abandonment", ())
    center = replace(center, chat_times_s=times, redial_probability=[0, 0.6, 1][seed % 3])
    assert staff(center, rate, targets, model=model).agents[0] == full_scan(center, rate, targets, model)[0]


def test_an_occupancy_of_exactly_the_cap_meets_it():
    agents = np.arange(1, 400)
    for percent in (70, 85, 90):
        found = staff(Center(120), agents * 30 * percent / 100, Targets(max_occupancy=percent / 100), model="erlang_c")
        assert found.agents.tolist() == agents.tolist()


@pytest.mark.parametrize("model", [*MODELS, "chat"])
@pytest.mark.parametrize("seed", range(4))
def test_the_most_calls_are_where_staff_adds_an_agent(model, seed):
    center, rate, targets = random_problem(seed, 8)
    center = replace(center, chat_times_s=(150, 200) if model == "chat" else ())
    center = replace(center, redial_probability=0 if "blending" in model else seed / 3)
    agents = staff(center, rate, targets, model=model).agents[0]
    most = max_calls(center, agents, targets, model=model)
    assert most >= rate
    assert staff(center, [most, most * (1 + 1e-6)], targets, model=model).agents.tolist() == [agents, agents + 1]


def test_the_most_calls_just_meet_the_target_in_simulation():
    center = Center(180, 120)
    most = max_calls(center, 12, Targets(0.8, 20), model="abandonment")
    _, low, high = simulate(center, most, 12, policy="inbound", confidence=0.9999).overall.loc["service_level"]
    assert 0.79 < low < 0.8 < high < 0.81


def test_too_few_agents_take_no_calls():
    assert max_calls(CENTER, 0, TARGETS, model="erlang_c") == max_calls(CENTER, 1, TARGETS, model="blending") == 0


def test_a_higher_threshold_is_found_where_the_lowest_misses():
    center, targets = replace(CENTER, outbound_per_call=0.01), Targets(0.5, 25, max_abandoned=0.0028)
    row = staff(center, 80, targets, model="blending").iloc[0]
    assert (row.agents, row.threshold) == (8, 1)  # Appendix C: 0.30% abandon at threshold 0, and 0.26% at 1


def test_readme_of_call_center_tools():
    row = staff(Center(120), 1000, Targets(0.8, 20, max_occupancy=0.85), model="erlang_c", shrinkage=0.3).iloc[0]
    assert (row.agents, row.scheduled_agents, row.binding) == (40, 58, "occupancy")


def test_the_fewest_agents_can_lie_below_the_load():
    targets = Targets(0.8, 20, definition="offered")
    table = staff(Center(180, 300), np.array([5, 50, 500, 5000]) * 20, targets, model="abandonment")
    assert table.agents.tolist() == [7, 53, 484, 4732]


def test_patience_changes_the_answer():
    agents = [staff(Center(180, s), 2000, Targets(0.8, 20), model="abandonment").agents[0] for s in (30, 300, 3000)]
    assert agents[0] < agents[1] < agents[2]


def test_shrinkage_is_rounded_as_exact_fractions_would_be():
    agents = np.arange(3000)
    assert with_shrinkage(21, 0.3)[0] == 30
    for percent in range(100):
        assert (with_shrinkage(agents, percent / 100) == -(-agents * 100 // (100 - percent))).all()


@pytest.mark.parametrize("model", MODELS)
def test_rows_keep_their_order_and_index_and_no_calls_need_no_agents(model):
    table = staff(CENTER, pd.Series([80, 0, 13, 80], index=list("abcd")), TARGETS, model=model, shrinkage=0.2)
    assert table.index.tolist() == list("abcd")
    assert table.agents.a == table.agents.d > table.agents.c > 0
    assert table.loc["b", ["agents", "scheduled_agents", "service_level", "asa_s"]].tolist() == [0, 0, 1, 0]
    assert not table.isna().any(axis=None)


@pytest.mark.parametrize("model", ["erlang_c", "abandonment", "blending"])
def test_many_rates_with_their_own_handle_times_equal_one_at_a_time(model):
    rng = np.random.default_rng(0)
    rates, handle_s = rng.uniform(0, 900, 1500), rng.uniform(60, 400, 1500)
    table = staff(CENTER, rates, TARGETS, model=model, handle_time_s=handle_s)
    for row in range(0, 1500, 50):
        one = staff(replace(CENTER, handle_time_s=handle_s[row]), rates[row], TARGETS, model=model)
        pd.testing.assert_series_equal(table.iloc[row], one.iloc[0], check_names=False)


def test_binding_names_what_one_agent_fewer_misses():
    def binding(targets, model="abandonment"):
        return staff(CENTER, 80, targets, model=model).binding[0]

    assert binding(Targets(0.99, 25)) == "service_level"
    assert binding(Targets(0.1, 25, max_abandoned=0.01)) == "abandoned"
    assert binding(Targets(0.1, 25, max_asa_s=1)) == "asa_s"
    # Appendix C: 7 agents either dial enough (threshold 5) or serve well (threshold 3), but not both.
    assert binding(TARGETS, "blending") == "service_level, abandoned, outbound"


@pytest.mark.parametrize("model", ["blending", "blending_exact"])
def test_without_outbound_work_blending_needs_no_threshold(model):
    for center in (replace(CENTER, outbound_per_call=0), Center(150, 180, 0.98)):
        expected = staff(center, [1, 80], TARGETS, model="abandonment")
        pd.testing.assert_frame_equal(staff(center, [1, 80], TARGETS, model=model), expected)


@pytest.mark.parametrize("model", ["erlang_c", "abandonment", "blending"])
def test_twenty_thousand_agents(model):
    rate = 480_000 if model != "blending" else 275_000
    row = staff(CENTER, rate, TARGETS, model=model).iloc[0]
    assert 19_000 < row.agents < 21_000
    assert min(TARGETS.margins(row).values()) >= 0
    fewer = evaluate(CENTER, rate, row.agents - 1, model=model, threshold=min(row.threshold, row.agents - 3))
    assert fewer.abandoned > 0.015 or fewer.service_level < 0.95 or fewer.inbound_share > 4 / 9


def test_targets_that_cannot_be_met_are_refused():
    with pytest.raises(ValueError, match="service_level is 1"):
        Targets(1, 20)
    with pytest.raises(ValueError, match="max_abandoned is 0"):
        staff(CENTER, 80, Targets(0.8, 20, max_abandoned=0), model="abandonment")
    for model in MODELS:
        with pytest.raises(ValueError, match=r"even 1,000,000 agents.*occupancy"):
            staff(CENTER, 80, Targets(0.8, 20, max_occupancy=1e-7), model=model)
        with pytest.raises(ValueError, match="even 1,000,000 agents"):
            staff(CENTER, 1e9, TARGETS, model=model)
    with pytest.raises(ValueError, match="5,000"):
        staff(CENTER, 1e5, TARGETS, model="blending_exact")
