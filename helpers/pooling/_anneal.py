"""Simulated annealing over the few distinct shifts of one day, where branching on them is slow.

A state gives each of a few slots a shift and a number of agents, and each interval the rank of its threshold, 0 for
the highest. Costs and misses are both measured in hours of work, so that they can be weighed against each other.
The compiled code uses plain loops, since assigning to slices takes numba seconds to compile.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import MAX_AGENTS, Floats, Ints
from helpers._jit import compiled
from helpers.pooling._options import OptionTables
from helpers.pooling._pooled_problem import AVERAGED
from helpers.pooling._terms import Caps
from helpers.queueing import HOUR_S

NEIGHBOURS = 8
SHORT_DAY_H = 32  # the miss of being one agent short all day
SPARE_WORTH = 1e-6  # of an hour of spare outbound capacity: it only decides between equally cheap days
EXCESS_AGENT_H = 8  # the miss of each agent over the cap
RANK_CHANCE = 0.6  # that a change is to a threshold, where there is a choice
NEAR_SHIFT, ANY_SHIFT, RESIZE = 0.6, 0.65, 0.8  # cumulative chances of the other changes; the rest move an agent

_compiled = compiled(nogil=True, error_model="numpy")


class Cooling(NamedTuple):
    """One run of annealing, in which the heat and the penalty move from their first value to their last.

    Heat is in hours for each agent of the top cover. The penalty is the cost of an hour of miss.
    """

    steps: int
    first_heat: float
    last_heat: float
    first_penalty: float
    last_penalty: float


HOT = Cooling(40_000, first_heat=0.12, last_heat=0.03, first_penalty=2.5, last_penalty=3.5)  # leaves a poor layout
COLD = Cooling(60_000, first_heat=0.06, last_heat=0.002, first_penalty=2.0, last_penalty=3.5)  # settles the details
RUNS_FOR_SHIFTS = [HOT] * 14 + [COLD] * 10
RUNS_WITH_THRESHOLDS = [COLD] * 24


class DayTable(NamedTuple):
    """The options of a day. `row[t, cover, rank]` is an option's place in `net`, `arising` and `room`."""

    row: Ints
    net: Floats
    arising: Floats
    room: Floats  # a column for each of AVERAGED, weighted by calls; no columns under targets for each interval
    least: Ints  # each interval's lowest cover
    back: Ints  # `Deadline.window`
    wraps: Ints
    rounds: int  # 2 if the day repeats: the first round finds the backlog at midnight


class ShiftTable(NamedTuple):
    """The shifts on offer: whether each `covers` each interval, its `cost`, and those that lie `near` it."""

    covers: Ints
    cost: Floats
    near: Ints
    max_agents: int


class DayState(NamedTuple):
    """The `shift` and the `agents` of each slot, and the `rank` and the `cover` of each interval."""

    shift: Ints
    agents: Ints
    rank: Ints
    cover: Ints


def anneal(tables: OptionTables, options: pd.DataFrame, caps: Caps, seed: int) -> tuple[Ints, Ints] | None:
    """The agents on each shift and the threshold in each interval of the cheapest valid day that it meets."""
    options = options.sort_values(["interval", "cover", "threshold"], ascending=[True, True, False])
    day, offer = _day_table(tables, options), _shift_table(caps)
    random = np.random.default_rng(seed)
    slots, size = caps.max_distinct or len(caps.shifts), caps.shifts.intervals

    def fresh() -> DayState:
        shift, agents = random.integers(len(caps.shifts), size=slots), np.full(slots, tables.top // 3)
        rank = np.full(size, min(1, day.row.shape[2] - 1))
        return DayState(shift, agents, rank, agents @ offer.covers[shift])

    best, cost = fresh(), math.inf
    for cooling in RUNS_WITH_THRESHOLDS if tables.problem.goal.by_day else RUNS_FOR_SHIFTS:
        cost = _cool(random, cooling, day, offer, fresh(), fresh(), best, cost, np.zeros((2, size + 1)))
    if cost == math.inf:
        return None
    chosen = day.row[np.arange(size), np.minimum(best.cover, tables.top), best.rank]
    agents = np.bincount(best.shift, best.agents, len(caps.shifts)).astype(np.int64)
    return agents, options.threshold.to_numpy()[chosen]


def _day_table(tables: OptionTables, options: pd.DataFrame) -> DayTable:
    problem, work = tables.problem, tables.problem.work
    rank = options.groupby(["interval", "cover"]).cumcount().to_numpy()
    row = np.zeros((work.shifts.intervals, tables.top + 1, rank.max() + 1), np.int64)
    row[options.interval, options.cover, rank] = np.arange(len(options))
    row = np.maximum.accumulate(np.maximum.accumulate(row, axis=2), axis=1)  # a missing option repeats the last one
    outbound_h = work.center.outbound_time_s / HOUR_S
    room = options[AVERAGED if problem.goal.by_day else []].to_numpy(float)
    back, wraps = problem.deadline.window
    return DayTable(
        row=row,
        net=options.net.to_numpy() * outbound_h,
        arising=options.arising.to_numpy() * outbound_h,
        room=np.array(room * work.day_weights[0, options.interval, None] * tables.top, order="C"),
        least=np.array(options.groupby("interval").cover.min()),
        back=back,
        wraps=wraps,
        rounds=2 if work.shifts.cyclic else 1,
    )


def _shift_table(caps: Caps) -> ShiftTable:
    shifts = caps.shifts
    covers = np.array([np.bincount(span, minlength=shifts.intervals) for span in shifts.spans])
    distance = covers.sum(axis=1) - 2.0 * covers @ covers.T.astype(float)  # but for a constant in each row
    return ShiftTable(
        covers=covers,
        cost=shifts.table.cost.to_numpy() / (shifts.table.cost / shifts.table.hours).max(),
        near=np.argsort(distance, axis=1, kind="stable")[:, : NEIGHBOURS + 1].copy(),
        max_agents=MAX_AGENTS if caps.max_agents is None else int(caps.max_agents),
    )


@_compiled
def _cool(
    random: np.random.Generator,
    cooling: Cooling,
    day: DayTable,
    offer: ShiftTable,
    state: DayState,
    trial: DayState,
    best: DayState,
    best_cost: float,
    scratch: Floats,
) -> float:
    """Anneal from `state`. A valid day below `best_cost` is copied to `best`, and the least cost is returned."""
    heat, score = cooling.first_heat * day.row.shape[1], math.inf
    decay = (cooling.last_heat / cooling.first_heat) ** (1 / cooling.steps)
    for step in range(cooling.steps):
        heat *= decay
        penalty = cooling.first_penalty + (cooling.last_penalty - cooling.first_penalty) * step / cooling.steps
        acceptable = score - heat * math.log(1 - random.random())
        _copy(state, trial)
        for _ in range(1 if random.random() < 0.5 else 2):
            _change(random, offer, trial, day.row.shape[2])
        cost = 0.0
        for slot in range(len(trial.shift)):
            cost += trial.agents[slot] * offer.cost[trial.shift[slot]]
        miss = _cover_miss(day, offer, trial)
        if cost + penalty * miss > acceptable:  # most trials end here, before the slow part
            continue
        service_miss, spare = _service_miss(day, trial, scratch)
        miss += service_miss
        if miss < 1e-9 and cost - SPARE_WORTH * spare < best_cost - 1e-9:
            best_cost = cost - SPARE_WORTH * spare
            _copy(trial, best)
        if cost + penalty * miss <= acceptable:
            score = cost + penalty * miss
            _copy(trial, state)
    return best_cost


@_compiled
def _copy(source: DayState, target: DayState) -> None:
    for slot in range(len(source.shift)):
        target.shift[slot] = source.shift[slot]
        target.agents[slot] = source.agents[slot]
    for t in range(len(source.rank)):
        target.rank[t] = source.rank[t]
        target.cover[t] = source.cover[t]


@_compiled
def _change(random: np.random.Generator, offer: ShiftTable, state: DayState, ranks: int) -> None:
    """Change one thing at random: a threshold, a slot's shift, or its agents."""
    kind, pick = random.random(), random.random()
    if ranks > 1 and random.random() < RANK_CHANCE:
        t = int(pick * len(state.rank))
        state.rank[t] = min(max(state.rank[t] + (1 if kind < 0.5 else -1), 0), ranks - 1)
        return
    slot = int(random.random() * len(state.shift))
    shift, agents = state.shift[slot], state.agents[slot]
    if kind < NEAR_SHIFT:
        _fill(offer, state, slot, offer.near[shift, int(pick * offer.near.shape[1])], agents)
    elif kind < ANY_SHIFT:
        _fill(offer, state, slot, int(pick * len(offer.cost)), agents)
    elif kind < RESIZE:
        _fill(offer, state, slot, shift, max(agents + (1 if pick < 0.5 else -1), 0))
    elif agents > 0:
        other = int(pick * len(state.shift))
        _fill(offer, state, slot, shift, agents - 1)
        _fill(offer, state, other, state.shift[other], state.agents[other] + 1)


@_compiled
def _fill(offer: ShiftTable, state: DayState, slot: int, shift: int, agents: int) -> None:
    """Give a slot another shift or number of agents, and keep the cover in step."""
    old_shift, old_agents = state.shift[slot], state.agents[slot]
    for t in range(len(state.cover)):
        state.cover[t] += agents * offer.covers[shift, t] - old_agents * offer.covers[old_shift, t]
    state.shift[slot], state.agents[slot] = shift, agents


@_compiled
def _cover_miss(day: DayTable, offer: ShiftTable, state: DayState) -> float:
    """The miss from intervals below their lowest cover, and from agents over the cap."""
    short = agents = 0
    for t in range(len(state.cover)):
        short += max(day.least[t] - state.cover[t], 0)
    for slot in range(len(state.agents)):
        agents += state.agents[slot]
    return SHORT_DAY_H * short / len(state.cover) + EXCESS_AGENT_H * max(agents - offer.max_agents, 0)


@_compiled
def _service_miss(day: DayTable, state: DayState, scratch: Floats) -> tuple[float, float]:
    """The miss from late work and from the worst of the daily targets, and the outbound capacity to spare."""
    size, top = len(state.cover), day.row.shape[1] - 1
    option, arisen = scratch[0], scratch[1]
    spare = 0.0
    for t in range(size):
        row = day.row[t, min(max(state.cover[t], day.least[t]), top), state.rank[t]]
        option[t] = row
        arisen[t + 1] = arisen[t] + day.arising[row]
        spare += day.net[row]
    backlog = late = 0.0
    for _ in range(day.rounds):
        late = 0.0
        for t in range(size):
            owed = max(backlog - day.net[int(option[t])], 0.0)
            backlog = min(owed, arisen[t + 1] - arisen[day.back[t]] + day.wraps[t] * arisen[size])
            late += owed - backlog
    worst_room = 0.0
    for target in range(day.room.shape[1]):
        room = 0.0
        for t in range(size):
            room += day.room[int(option[t]), target]
        worst_room = min(worst_room, room)
    return max(late, -spare) - worst_room, spare
