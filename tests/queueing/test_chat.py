import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy.linalg import expm

from helpers import Center, evaluate, evaluate_many, state_probabilities, wait_tail

CHAT = Center(180, 60, chat_times_s=(180, 210, 240))


def brute_force(center, rate, agents, room=80):
    """Deal n chats round the agents, solve the whole generator, and follow a waiting customer for 20 seconds."""
    places = agents * len(center.chat_times_s)
    n = np.arange(places + room)
    dealt = [np.bincount(np.arange(min(chats, places)) % agents) for chats in n]
    down = np.array([sum(own / center.chat_times_s[own - 1] for own in hands) for hands in dealt])
    down += np.maximum(n - places, 0) / center.patience_s
    up = rate / 3600 * np.where(n < places, 1, center.join_probability)
    generator = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    generator -= np.diag(generator.sum(axis=1))
    generator[:, 0] = 1
    pi = np.linalg.solve(generator.T, np.eye(n.size)[0])
    ahead = np.diag(down[places + 1 :], -1) - np.diag(down[places:])
    served = pi[:places] @ down[:places] + pi[places:].sum() * down[places]
    return pi, {
        "abandoned": 1 - served * 3600 / rate,
        "service_level": 1 - pi[places:] @ expm(20 * ahead).sum(axis=1),
        "asa_s": pi[places:] @ np.linalg.solve(-ahead, np.ones(room)),
        "occupancy": pi @ [len(hands) for hands in dealt] / agents,
        "mean_call_s": pi @ np.minimum(n, places) / served,
    }


@pytest.mark.parametrize(
    ("center", "rate", "agents"),
    [
        (CHAT, 240, 5),
        (CHAT, 30, 1),
        (replace(CHAT, join_probability=0.5), 900, 9),
        (Center(100, chat_times_s=(100, 130)), 120, 4),
        (Center(100, 200, chat_times_s=(100, 110, 500)), 150, 4),  # a third chat slows the agent down
    ],
)
def test_agrees_with_the_whole_generator(center, rate, agents):
    pi, expected = brute_force(center, rate, agents)
    found = evaluate(center, rate, agents, model="chat")
    assert {name: getattr(found, name) for name in expected} == pytest.approx(expected, rel=1e-8)
    assert state_probabilities(center, rate, agents, model="chat")[:20] == pytest.approx(pi[:20], abs=1e-10)
    assert wait_tail(center, rate, agents, 20, model="chat") == pytest.approx(1 - expected["service_level"])


@pytest.mark.parametrize(("rate", "agents"), [(240, 5), (240, 7), (900, 20)])
def test_is_close_to_a_simulation_in_which_a_chat_stays_with_its_agent(rate, agents, simulate_agents):
    found, simulated = evaluate(CHAT, rate, agents, model="chat"), simulate_agents(CHAT, rate, agents)
    assert found.abandoned == pytest.approx(simulated.abandoned, rel=0.08)
    assert found.wait_probability == pytest.approx(simulated.wait_probability, rel=0.08)


@pytest.mark.parametrize("patience_s", [60, math.inf])
@pytest.mark.parametrize(("rate", "agents"), [(0, 0), (0, 2), (50, 0), (100, 3), (500, 3), (100_000, 2520)])
@pytest.mark.parametrize("most_open", [1, 2])
def test_chats_that_do_not_slow_each_other_are_calls(patience_s, rate, agents, most_open):
    chats = asdict(evaluate(Center(180, patience_s, chat_times_s=[180] * most_open), rate, agents, model="chat"))
    calls = asdict(evaluate(Center(180, patience_s), rate, agents * most_open, model="abandonment"))
    if most_open > 1:
        assert chats.pop("occupancy") >= calls.pop("occupancy")
    assert chats == pytest.approx(calls, rel=1e-8, abs=1e-12)


def test_a_handle_time_scales_every_chat_time():
    scaled = evaluate_many(CHAT, 240, 5, model="chat", handle_time_s=90).iloc[0]
    halved = evaluate(Center(90, 60, chat_times_s=(90, 105, 120)), 240, 5, model="chat")
    assert (scaled.abandoned, scaled.mean_call_s) == pytest.approx((halved.abandoned, halved.mean_call_s))


def test_too_many_open_chats_are_refused():
    with pytest.raises(ValueError, match="more than 5,000,000 chats"):
        evaluate(Center(180, chat_times_s=[180] * 6), 100, 1_000_000, model="chat")
