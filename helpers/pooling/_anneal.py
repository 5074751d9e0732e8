"""Simulated annealing over the few distinct shifts of one day, where branching on them is slow."""

import math
from typing import Any

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers._jit import compiled
from helpers.pooling._pooled_problem import AVERAGED, PooledProblem, day_weights

_NEIGHBOURS = 8
_RESTARTS = 24
_STEPS = 60_000


def anneal(
    problem: PooledProblem, options: pd.DataFrame, slots: int, max_agents: float, seed: int
) -> tuple[Ints, Ints] | None:
    """The agents on each shift and the threshold in each interval of the cheapest valid day that it meets."""
    shifts = problem.shifts
    options = options.sort_values(["interval", "cover", "threshold"], ascending=[True, True, False])
    rank = options.groupby(["interval", "cover"]).cumcount().to_numpy()  # 0 for the highest threshold
    row = np.zeros((shifts.intervals, problem.top + 1, rank.max() + 1), np.int64)
    row[options.interval, options.cover, rank] = np.arange(len(options))
    row = np.maximum.accumulate(np.maximum.accumulate(row, axis=2), axis=1)  # a missing option repeats the last one

    # Everything is measured in hours of work, so that a miss can be weighed against the cost.
    weights = day_weights(problem.calls_per_hour, shifts)[0, options.interval, None] * problem.by_day
    least = options.groupby("interval").cover.min().to_numpy()
    calls_h = options[["net", "callbacks"]].to_numpy() * problem.center.outbound_time_s / 3600
    values = np.hstack([calls_h, options[AVERAGED].to_numpy() * weights * problem.top])
    covers = np.zeros((len(shifts), shifts.intervals), np.int64)
    for k, span in enumerate(shifts.spans):
        covers[k, span] = 1
    distance = covers.sum(axis=1) - 2.0 * covers @ covers.T.astype(float)
    near = np.argsort(distance, axis=1, kind="stable")[:, : _NEIGHBOURS + 1].copy()
    costs = shifts.table.cost.to_numpy() / ((shifts.table.cost / shifts.table.hours).max() or 1)
    day = (row, np.ascontiguousarray(values), least.copy(), *problem.window, shifts.cyclic)
    found, agents, ranks = _search(np.random.default_rng(seed), day, covers, costs, near, slots, float(max_agents))
    if not found:
        return None
    chosen = row[np.arange(shifts.intervals), np.minimum(agents @ covers, problem.top), ranks]
    return agents, options.threshold.to_numpy()[chosen]


@compiled(nogil=True)
def _miss(day: Any, cover: Ints, ranks: Ints, scratch: Floats) -> float:
    """How far a day is from valid, in hours of work."""
    row, values, least, back, wraps, cyclic = day
    size, net, arisen = len(cover), scratch[0], scratch[1]
    short, spare, first, second, third = 0, 0.0, 0.0, 0.0, 0.0
    for t in range(size):
        short += max(least[t] - cover[t], 0)
        option = row[t, min(max(cover[t], least[t]), row.shape[1] - 1), ranks[t]]
        net[t], arisen[t + 1], spare = values[option, 0], arisen[t] + values[option, 1], spare + values[option, 0]
        first, second, third = first + values[option, 2], second + values[option, 3], third + values[option, 4]
    backlog = 0.0
    for _ in range(1 + cyclic):  # the first round finds the backlog at midnight
        late = 0.0
        for t in range(size):
            owed = max(backlog - net[t], 0.0)
            backlog = min(owed, arisen[t + 1] - arisen[back[t]] + wraps[t] * arisen[size])
            late += owed - backlog
    return 32 / size * short + max(late, -spare) - min(first, second, third, 0.0)


@compiled(nogil=True)
def _search(
    random: Any, day: Any, covers: Ints, costs: Floats, near: Ints, slots: int, max_agents: float
) -> tuple[bool, Ints, Ints]:
    """Each of `slots` holds a shift and a number of agents. A step changes one or two things, at random."""
    (count, size), top, depth = covers.shape, day[0].shape[1], day[0].shape[2]
    scratch, cover = np.zeros((2, size + 1)), np.zeros(size, np.int64)
    best, best_agents, best_ranks = math.inf, np.zeros(count, np.int64), np.zeros(size, np.int64)
    state, trial = np.zeros(2 * slots + size, np.int64), np.zeros(2 * slots + size, np.int64)
    shift, agents, ranks = trial[:slots], trial[slots : 2 * slots], trial[2 * slots :]
    for _ in range(_RESTARTS):
        state[:slots] = (random.random(slots) * count).astype(np.int64)
        state[slots : 2 * slots], state[2 * slots :] = top // 3, min(1, depth - 1)
        current = math.inf
        for step in range(_STEPS):
            heat = 0.15 * top * 0.03 ** (step / _STEPS)
            for place in range(len(state)):
                trial[place] = state[place]
            for _ in range(1 + (random.random() < 0.5)):
                move, slot, pick = random.random(), int(random.random() * slots), random.random()
                if depth > 1 and random.random() < 0.6:
                    t = int(pick * size)
                    ranks[t] = min(max(ranks[t] + (1 if move < 0.5 else -1), 0), depth - 1)
                elif move < 0.6:
                    shift[slot] = near[shift[slot], int(pick * near.shape[1])]
                elif move < 0.65:
                    shift[slot] = int(pick * count)
                elif move < 0.8:
                    agents[slot] = max(agents[slot] + (1 if pick < 0.5 else -1), 0)
                elif agents[slot]:
                    agents[slot] -= 1
                    agents[int(pick * slots)] += 1
            cost, cover[:] = 0.0, 0
            for slot in range(slots):
                k, many = shift[slot], agents[slot]
                cost += many * costs[k]
                for t in range(size):
                    cover[t] += many * covers[k, t]
            miss = _miss(day, cover, ranks, scratch) + 8 * max(agents.sum() - max_agents, 0.0)
            if miss < 1e-9 and cost < best - 1e-9:
                best, best_ranks[:], best_agents[:] = cost, ranks, 0
                for slot in range(slots):
                    best_agents[shift[slot]] += agents[slot]
            score = cost + (1.2 + 1.5 * step / _STEPS) * miss
            if score <= current - heat * math.log(1 - random.random()):
                current = score
                for place in range(len(state)):
                    state[place] = trial[place]
    return best < math.inf, best_agents, best_ranks
