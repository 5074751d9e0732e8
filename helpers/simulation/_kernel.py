"""The compiled event loop. Times are in seconds. Read it from `run`, at the end, upward.

Callers are served in order of arrival, so nobody's wait depends on who comes later. Every caller therefore keeps a
place in the queue until an agent is free for it, and only then is it drawn whether the caller balked or hung up
meanwhile. That gives each caller's virtual wait exactly, for any distribution, and needs no abandonment events.

All compiled code is in this one file, because numba renews its cache only when the file itself changes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from helpers._checks import Floats, Ints
from helpers._jit import compiled
from helpers.simulation._distribution import EXPONENTIAL, GAMMA, LOGNORMAL, Recipe, Recipes

# Nothing here allocates memory, so numba need not count the references to a floor's arrays at every step.
_compiled = compiled(nogil=True, error_model="numpy", _nrt=False)
_step = compiled(error_model="numpy", _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)

# Separate random streams, so that two staffing plans run with one seed meet the same calls.
ARRIVALS, CALLERS, OUTBOUND, SHIFT_ENDS, EMAILS = range(5)
# Flags of a call in hand.
CAUSES_CALLBACKS, OFF_DUTY = 1, 2

_CURSOR = np.dtype([("head", np.int64), ("tail", np.int64)])
_WAITING = np.dtype([("since", np.float64), ("row", np.int64), ("handle_s", np.float64)])
_STATE = np.dtype(
    [
        ("now", np.float64),
        ("row", np.int64),  # of the tally, for what happens now
        ("agents", np.int64),
        ("busy", np.int64),  # of those agents
        ("in_hand", np.int64),  # calls in progress, also those that an agent finishes off duty
        ("closed_at", np.float64),  # when agents last left
        ("logged", np.int64),
        ("staying", np.bool_),  # after closing time, an agent has just finished a call
        ("overflowed", np.bool_),
    ],
    align=True,
)


class Constants(NamedTuple):
    """What stays the same in a run. `warm_up` and `run_out` count the intervals around the `measured` ones."""

    interval_s: float
    warm_up: int
    measured: int
    run_out: int
    patience_s: float
    join_probability: float
    outbound_time_s: float
    callbacks_root: float  # e^(−outbound_per_call/2), for `_poisson`
    answer_within_s: float
    callback_within_s: float
    immediate: bool
    backlog: bool


class Line(NamedTuple):
    """Those who wait, oldest first, in a ring whose length is a power of two."""

    ring: Any
    cursor: Any


class Floor(NamedTuple):
    """The center during one replication."""

    constants: Constants
    recipes: Recipes
    streams: Any
    state: Any
    callers: Line
    callbacks: Line
    emails: Line
    ends: Floats  # a heap of the times at which the calls in hand end, in places 1 to `in_hand`
    flags: Ints  # of the same calls
    tally: Any  # a row for each measured interval, and a last one for warm-up and run-out
    log: Any


def empty_line(room: int) -> Line:
    return Line(np.empty(room, _WAITING), np.zeros(1, _CURSOR)[0])


def empty_state() -> Any:
    return np.zeros(1, _STATE)[0]


# Random numbers


@_step
def _uniform(streams: Any, stream: int) -> float:
    """A number strictly between 0 and 1, from SplitMix64."""
    z = streams[stream] + np.uint64(0x9E3779B97F4A7C15)
    streams[stream] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@_step
def _exponential(streams: Any, stream: int) -> float:
    return -math.log(_uniform(streams, stream))


@_step
def _normal(streams: Any, stream: int) -> float:
    return math.sqrt(2 * _exponential(streams, stream)) * math.cos(2 * math.pi * _uniform(streams, stream))


@_step
def _gamma(streams: Any, stream: int, shape: float) -> float:
    """A gamma variate of scale 1, by Marsaglia and Tsang's rejection method."""
    boost = _uniform(streams, stream) ** (1 / shape) if shape < 1 else 1.0
    d = shape + (2 / 3 if shape < 1 else -1 / 3)
    while True:
        x = _normal(streams, stream)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        if v > 0 and -_exponential(streams, stream) < x * x / 2 + d * (1 - v + math.log(v)):
            return boost * d * v


@_compiled
def _draw_other(streams: Any, stream: int, recipe: Recipe) -> float:
    if recipe.kind == LOGNORMAL:
        return math.exp(math.sqrt(recipe.parameter) * _normal(streams, stream) - recipe.parameter / 2)
    if recipe.kind == GAMMA:
        return _gamma(streams, stream, recipe.parameter) / recipe.parameter
    return recipe.sample[int(_uniform(streams, stream) * len(recipe.sample))]


@_step
def _draw(streams: Any, stream: int, recipe: Recipe) -> float:
    """A duration of mean 1."""
    return _exponential(streams, stream) if recipe.kind == EXPONENTIAL else _draw_other(streams, stream, recipe)


@_step
def _poisson(streams: Any, stream: int, root: float) -> int:
    """How often a product of uniform numbers stays above e^(−mean). `root` is e^(−mean/2), which cannot underflow."""
    count, product = 0, _uniform(streams, stream) / root
    while product > root:
        count += 1
        product *= _uniform(streams, stream)
    return count


# Lines, and the heap of calls in hand


@_step
def _length(line: Line) -> int:
    return line.cursor.tail - line.cursor.head


@_step
def _oldest(line: Line) -> float:
    """Since when the first in line has waited. Infinity if nobody waits."""
    return line.ring[line.cursor.head & (len(line.ring) - 1)].since if _length(line) else math.inf


@_step
def _join(line: Line, state: Any, handle_s: float) -> None:
    if _length(line) == len(line.ring):
        state.overflowed = True
        return
    last = line.ring[line.cursor.tail & (len(line.ring) - 1)]
    last.since, last.row, last.handle_s = state.now, state.row, handle_s
    line.cursor.tail += 1


@_step
def _leave(line: Line) -> Any:
    """Take the first in line."""
    first = line.ring[line.cursor.head & (len(line.ring) - 1)]
    line.cursor.head += 1
    if not _length(line):
        line.cursor.head = line.cursor.tail = 0  # keeps the ring's working part in the processor's cache
    return first


@_step
def _push(ends: Floats, flags: Ints, state: Any, work_s: float, flag: int) -> None:
    """Begin a call."""
    state.in_hand += 1
    state.busy += not flag & OFF_DUTY
    place, end = state.in_hand, state.now + work_s
    while place > 1 and ends[place >> 1] > end:
        ends[place], flags[place] = ends[place >> 1], flags[place >> 1]
        place >>= 1
    ends[place], flags[place] = end, flag


@_step
def _pop(ends: Floats, flags: Ints, state: Any) -> int:
    """End the call that ends first, and return its flags."""
    size, ended = state.in_hand, flags[1]
    end, flag = ends[size], flags[size]
    place = 1
    while 2 * place < size:
        child = 2 * place + (ends[2 * place + 1] < ends[2 * place])
        if end <= ends[child]:
            break
        ends[place], flags[place] = ends[child], flags[child]
        place = child
    ends[place], flags[place] = end, flag
    ends[size] = math.inf
    state.in_hand -= 1
    state.busy -= not ended & OFF_DUTY
    return ended


# What happens on the floor


@_step
def _count_callback(row: Any, delay_s: float, limit_s: float) -> None:
    row.callbacks_made += 1
    row.callback_delay_s += delay_s
    row.callbacks_in_time += delay_s <= limit_s


@_step
def _patience(constants: Constants, streams: Any, recipe: Recipe) -> float:
    """How long a caller who finds every agent busy is willing to wait."""
    if _uniform(streams, CALLERS) > constants.join_probability:
        return 0.0
    return constants.patience_s * _draw(streams, CALLERS, recipe) if constants.patience_s < math.inf else math.inf


@_step
def _with_callbacks(constants: Constants, streams: Any, recipe: Recipe, row: Any, handle_s: float) -> float:
    """The time that a call takes together with the callbacks that its agent makes straight after it."""
    work_s = handle_s
    for _ in range(_poisson(streams, OUTBOUND, constants.callbacks_root)):
        row.callbacks += 1
        row.outbound += 1
        _count_callback(row, work_s - handle_s, constants.callback_within_s)
        work_s += constants.outbound_time_s * _draw(streams, OUTBOUND, recipe)
    return work_s


@_step
def _turn_has_come(callers: Line, state: Any) -> bool:
    """Whether the first caller's wait is over. At the end of time, it is over without an answer."""
    if state.staying:  # the last agents answer those who were already waiting at closing time
        return _oldest(callers) < state.closed_at
    return _length(callers) > 0 and (state.busy < state.agents or state.now == math.inf)


@_step
def _take_caller(floor: Floor) -> None:
    """Answer the first caller, or find that they have hung up."""
    constants, state = floor.constants, floor.state
    caller = _leave(floor.callers)
    row = floor.tally[caller.row]
    wait_s, patience_s = state.now - caller.since, math.inf
    if wait_s > 0:
        row.waited += 1
        row.virtual_wait_s += wait_s
        patience_s = _patience(constants, floor.streams, floor.recipes.patience)
    answered, in_time = wait_s < patience_s, wait_s <= constants.answer_within_s
    row.calls += 1
    row.virtual_in_time += in_time
    row.queue_s += min(wait_s, patience_s)
    if state.logged < len(floor.log) and caller.row < constants.measured:
        entry = floor.log[state.logged]
        entry.arrival_s, entry.wait_s = caller.since, min(wait_s, patience_s)
        entry.handle_time_s = caller.handle_s if answered else math.nan
        state.logged += 1
    if not answered:
        return
    work_s = caller.handle_s
    if constants.immediate:
        work_s = _with_callbacks(constants, floor.streams, floor.recipes.outbound, row, work_s)
    row.answered += 1
    row.answered_in_time += in_time
    row.answered_wait_s += wait_s
    row.work_s += work_s
    flag = (CAUSES_CALLBACKS if constants.backlog else 0) | (OFF_DUTY if state.staying else 0)
    _push(floor.ends, floor.flags, state, work_s, flag)
    state.staying = False


@_step
def _start_outbound(floor: Floor, interval: Any) -> None:
    """Put the agents that the threshold can spare on callbacks and e-mails, oldest first."""
    constants, state = floor.constants, floor.state
    while state.busy <= interval.threshold and state.busy < state.agents:
        if constants.backlog:
            callback_since = _oldest(floor.callbacks) if interval.may_call_back else math.inf
            email_since = _oldest(floor.emails)
            if min(callback_since, email_since) == math.inf:
                return
            task = _leave(floor.callbacks) if callback_since <= email_since else _leave(floor.emails)
            _count_callback(floor.tally[task.row], state.now - task.since, constants.callback_within_s)
        elif not interval.may_call_back:
            return
        work_s = constants.outbound_time_s * _draw(floor.streams, OUTBOUND, floor.recipes.outbound)
        floor.tally[state.row].outbound += 1
        floor.tally[state.row].work_s += work_s
        _push(floor.ends, floor.flags, state, work_s, 0)


@_step
def _change_agents(state: Any, flags: Ints, streams: Any, agents: int) -> None:
    """Let agents come or go. Those who go are picked at random, and finish their call off duty."""
    leaving, candidates = state.agents - agents, state.agents
    state.agents = agents
    if leaving <= 0:
        return
    state.closed_at = state.now
    for place in range(1, state.in_hand + 1):
        if not flags[place] & OFF_DUTY:
            if _uniform(streams, SHIFT_ENDS) * candidates < leaving:
                flags[place] |= OFF_DUTY
                state.busy -= 1
                leaving -= 1
            candidates -= 1


@_step
def _run_interval(floor: Floor, interval: Any, volume: float, until: float) -> None:
    """Go from event to event: a call or an e-mail arrives, or a call ends. Nothing arrives in an endless interval."""
    state, streams, row = floor.state, floor.streams, floor.tally[floor.state.row]
    call_gap_s = 3600 / (interval.calls_per_hour * volume) if until < math.inf else math.inf
    email_gap_s = 3600 / interval.emails_per_hour if until < math.inf else math.inf
    next_call = state.now + call_gap_s * _exponential(streams, ARRIVALS)
    next_email = state.now + email_gap_s * _exponential(streams, EMAILS)
    while not state.overflowed:
        while _turn_has_come(floor.callers, state):
            _take_caller(floor)
        _start_outbound(floor, interval)
        state.staying = False
        if state.now == until:
            return
        event = min(next_call, next_email, until, floor.ends[1])
        row.busy_s += state.busy * (event - state.now)
        row.backlog_s += (_length(floor.callbacks) + _length(floor.emails)) * (event - state.now)
        state.now = event
        if event == until:
            continue
        if event == next_call:
            _join(floor.callers, state, interval.handle_time_s * _draw(streams, ARRIVALS, floor.recipes.handle))
            next_call = event + call_gap_s * _exponential(streams, ARRIVALS)
        elif event == next_email:
            _join(floor.emails, state, 0.0)
            row.callbacks += 1
            next_email = event + email_gap_s * _exponential(streams, EMAILS)
        else:
            state.staying = state.agents == 0
            if _pop(floor.ends, floor.flags, state) & CAUSES_CALLBACKS:
                for _ in range(_poisson(streams, CALLERS, floor.constants.callbacks_root)):
                    _join(floor.callbacks, state, 0.0)
                    row.callbacks += 1


@_compiled
def run(floor: Floor, pattern: Any) -> bool:
    """Simulate one replication into the floor's `tally` and `log`. False means that its lines or heap were too short.

    After the measured intervals it runs on until nobody from them still waits, or else the center closes for good.
    """
    constants, state = floor.constants, floor.state
    measured, last_step = constants.measured, constants.measured + constants.run_out
    state.now, state.closed_at, volume = -constants.warm_up * constants.interval_s, -math.inf, 1.0
    for step in range(-constants.warm_up, last_step + 1):
        oldest = min(_oldest(floor.callers), _oldest(floor.callbacks), _oldest(floor.emails))
        if step >= measured and oldest >= measured * constants.interval_s:
            break
        interval = pattern[step % len(pattern)]
        state.row = step if 0 <= step < measured else measured
        _change_agents(state, floor.flags, floor.streams, 0 if step == last_step else interval.agents)
        if interval.new_day or step == -constants.warm_up:
            volume = _draw(floor.streams, ARRIVALS, floor.recipes.volume)
        if state.overflowed or state.in_hand + state.agents + 2 > len(floor.ends):
            return False
        _run_interval(floor, interval, volume, math.inf if step == last_step else (step + 1) * constants.interval_s)
    return not state.overflowed
