"""Every optimum, `proven` and bound, against a list of all schedules of small random cases."""

import numpy as np
import pandas as pd
import pytest

from helpers import Break, Group, InfeasibleError, make_shifts, schedule, schedule_from_table

MOST = 3  # the largest need, and so the most agents that it pays to give the same day
SEEDS = range(60)


def small_case(seed):
    """Up to eight ways to work a day of eight intervals, with or without breaks, premiums and each kind of cap."""
    rng = np.random.default_rng(seed)
    breaks = [Break(180, 3, 6, paid=bool(rng.integers(2)))] if seed % 2 else []
    premium = rng.choice([0, 0.25, 1 / 7])
    shifts = make_shifts([6, 9, 12], interval_min=180, cyclic=bool(seed % 3), breaks=breaks, night_premium=premium)
    shuffled = rng.permutation(len(shifts))
    ways = np.cumsum([2 if breaks and shifts.table.hours[k] == 12 else 1 for k in shuffled])
    shifts = shifts.only(shuffled[ways <= 8])
    if rng.random() < 0.5:
        shifts = shifts.with_costs(shifts.table.cost + rng.integers(0, 4, len(shifts)))
    low = int(rng.integers(0, 2))
    caps = {
        "max_distinct": int(rng.integers(2, 6)),
        "max_agents": int(rng.integers(4, 12)),
        "groups": [Group(rng.choice(len(shifts), 3, replace=False), at_least=low, at_most=low + 3)],
    }
    return rng.integers(0, MOST + 1, 8), shifts, {name: cap for name, cap in caps.items() if rng.random() < 0.6}


def every_schedule(need, shifts, max_distinct=99, max_agents=99, groups=()):
    """The cost, hours and shortage of each lawful schedule, and how short it is in each interval."""
    shift, covers = [], []
    for k, span in enumerate(shifts.spans):
        for away in (1, 2) if shifts.breaks and span.size == 4 else ([],):
            shift.append(k)
            covers.append(np.isin(range(8), np.delete(span, away)))
    by_way = np.indices([MOST + 1] * len(shift), dtype=float).reshape(len(shift), -1).T
    x = by_way @ np.eye(len(shifts))[shift]
    lawful = ((x > 0).sum(axis=1) <= max_distinct) & (x.sum(axis=1) <= max_agents)
    for group in groups:
        grouped = x[:, group.shifts].sum(axis=1)
        lawful &= (group.at_least <= grouped) & (grouped <= group.at_most)
    x, short = x[lawful], np.maximum(need - by_way[lawful] @ np.array(covers, dtype=float), 0)
    totals = {"cost": x @ shifts.table.cost, "hours": x @ shifts.table.hours, "shortage": shortage(short, need)}
    return pd.DataFrame(totals), short


def shortage(short, need):
    return (short + short**2 / np.maximum(need, 1)).sum(axis=-1).round(6)


def assert_bounds_hold(found, listed, short):
    nowhere_shorter = listed[(short <= np.maximum(found.required - found.coverage, 0)).all(axis=1)]
    assert found.bound_cost <= nowhere_shorter.cost.min() + 1e-9
    assert found.bound_hours <= nowhere_shorter.hours.min() + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_optima_and_bounds_agree_with_brute_force(seed):
    need, shifts, caps = small_case(seed)
    listed, short = every_schedule(need, shifts, **caps)
    least = listed.shortage.min()
    cheapest = listed.cost[listed.shortage == least].min()
    for effort in ({"gap": 0}, {"gap": 0, "formulation": "thesis"}, {"gap": 0.3, "max_nodes": 1}):
        found = schedule(need, shifts, **caps, **effort, partial=True)
        assert_bounds_hold(found, listed, short)
        assert found.proven or effort["gap"]
        if found.proven:
            assert shortage(np.maximum(need - found.coverage, 0), need) == least
            assert found.cost == found.bound_cost == pytest.approx(cheapest)
    if least:
        with pytest.raises(InfeasibleError):
            schedule(need, shifts, **caps)

    made_elsewhere = schedule_from_table(found.table, need, shifts)
    assert (made_elsewhere.cost, made_elsewhere.proven) == (found.cost, False)
    assert_bounds_hold(made_elsewhere, listed, short)


def test_a_shortage_is_spread_thinly():
    """Twelve people for two shifts that need ten each: six on each, and not ten and two."""
    shifts = make_shifts([12], interval_min=720, night_premium=0.5)
    found = schedule([10, 10], shifts, max_agents=12, partial=True)
    assert (found.coverage.tolist(), found.proven) == ([6, 6], True)


def test_a_large_shortage_is_spread_in_proportion_to_the_need():
    found = schedule([900, 300, 600], make_shifts([8], interval_min=480), max_agents=1500, partial=True)
    assert found.coverage / found.required == pytest.approx(1500 / 1800, abs=0.04)
