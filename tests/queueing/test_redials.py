import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from helpers import Center, Targets, evaluate, evaluate_many, staff, state_probabilities, wait_tail


@pytest.mark.parametrize("seed", range(30))
def test_attempts_are_first_attempts_and_redials_and_fare_as_any_calls_do(seed):
    rng = np.random.default_rng(seed)
    model, agents = ["abandonment", "immediate", "chat"][seed % 3], int(10 ** rng.uniform(0, 3))
    plain = Center(180, 10 ** rng.uniform(0, 3), rng.choice([0, 0.8, 1]), 20, 0.5)
    plain = replace(plain, chat_times_s=(180, 340) if model == "chat" else ())
    chance = rng.choice([rng.random(), 0.999, 1])
    center, rate = replace(plain, redial_probability=chance), 18 * agents * rng.uniform(0.2, 1 if chance == 1 else 3)
    found = evaluate(center, rate, agents, model=model)
    attempts = found.attempts_per_hour
    assert attempts == pytest.approx(rate + chance * found.abandoned_per_hour, rel=1e-9)
    assert asdict(found) == pytest.approx(asdict(evaluate(plain, attempts, agents, model=model)), rel=1e-7, abs=1e-12)
    assert wait_tail(center, rate, agents, 20, model=model) == pytest.approx(1 - found.service_level)


def test_the_states_hold_the_redials_too():
    center = Center(180, 60, redial_probability=1)
    busy = state_probabilities(center, 240, 14, model="abandonment")[14:].sum()
    assert busy == pytest.approx(evaluate(center, 240, 14, model="abandonment").wait_probability)


@pytest.mark.parametrize("chance", [0.5, 1])
def test_agrees_with_a_simulation_in_which_callers_try_again_much_later(chance, simulate_agents):
    center = Center(180, 60, redial_probability=chance)
    found, simulated = evaluate(center, 240, 14, model="abandonment"), simulate_agents(center, 240, 14)
    assert found.attempts_per_hour == pytest.approx(simulated.attempts_per_hour, rel=0.01)
    assert found.abandoned == pytest.approx(simulated.abandoned, rel=0.06)


def test_callers_who_try_again_at_once_fare_worse_than_the_model_says(simulate_agents):
    center = Center(180, 60, redial_probability=0.5)
    simulated = simulate_agents(center, 240, 14, redial_after_s=60)
    assert 1.1 < simulated.abandoned / evaluate(center, 240, 14, model="abandonment").abandoned < 1.4


@pytest.mark.parametrize("agents", [0, 5, 12])
def test_callers_who_never_give_up_swamp_too_few_agents(agents):
    found = evaluate(Center(180, 60, redial_probability=1), 240, agents, model="abandonment")
    assert (found.attempts_per_hour, found.asa_s, found.service_level) == (math.inf, math.inf, 0)
    assert found.served_per_hour == pytest.approx(20 * agents)


def test_even_a_lax_target_needs_agents_who_can_keep_up_with_such_callers():
    found = staff(Center(180, 60, redial_probability=1), [0, 240], Targets(max_asa_s=3600), model="abandonment")
    assert found.agents.tolist() == [0, 13]


def test_a_table_shows_the_attempts_only_where_callers_redial():
    assert "attempts_per_hour" not in evaluate_many(Center(180, 60), 240, 14, model="abandonment")
    table = evaluate_many(Center(180, 60, redial_probability=0.5), [0, 240], [14, 0], model="abandonment")
    assert table.attempts_per_hour.tolist() == pytest.approx([0, 480])
