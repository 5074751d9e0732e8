import itertools

import numpy as np
import pytest

from helpers import Center, lines


def blocked(erlangs, count, redial_probability):
    """Erlang's recursion, with the redials fed back until nothing changes."""
    share, before = 0.0, -1.0
    while share - before > 1e-13:
        load, before, share = erlangs / (1 - redial_probability * share), share, 1.0
        for n in range(1, count + 1):
            share = load * share / (n + load * share)
    return share


@pytest.mark.parametrize("seed", range(30))
def test_one_line_fewer_blocks_too_much(seed):
    rng = np.random.default_rng(seed)
    erlangs, limit, chance = 10 ** rng.uniform(-2, 3), 10 ** rng.uniform(-6, -0.3), [0, 0.4, 0.9][seed % 3]
    count = lines(erlangs, limit, redial_probability=chance)
    assert blocked(erlangs, count, chance) <= limit < blocked(erlangs, count - 1, chance)


@pytest.mark.parametrize("chance", [0, 0.8])
def test_a_simulation_needs_the_same_lines(chance, simulate_agents):
    center = Center(360, join_probability=0, redial_probability=chance)
    shares = ((count, simulate_agents(center, 100, count, events=100_000).abandoned) for count in itertools.count(11))
    assert next(count for count, share in shares if share <= 0.135) == lines(10, 0.135, redial_probability=chance)


def test_edges():
    assert (lines(0, 0.01), lines(5, 1, redial_probability=1), lines(1, 0.5), lines(1, 0.2)) == (0, 0, 1, 2)
    assert lines(1e6, 0.01) == pytest.approx(990_000, abs=101)
    assert lines(100, 0.9, redial_probability=1) == 101  # if nobody gives up, all the load must be carried
    with pytest.raises(ValueError, match="max_blocked is 0"):
        lines(5, 0)
