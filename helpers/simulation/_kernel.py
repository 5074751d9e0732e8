"""The compiled event loop. Times are in seconds.

Callers are served in order of arrival, so nobody's wait depends on who comes later. Every caller therefore keeps a
place in the queue until an agent is free for it, and only then is it drawn whether the caller balked or hung up
meanwhile. That gives each caller's virtual wait exactly, for any distribution, and needs no abandonment events.

All compiled code is in this one file, because numba renews its cache only when the file itself changes.
"""

import math
from typing import Any

import numpy as np
from numba import njit

from helpers._checks import Floats
from helpers._jit import compiled

_inline = njit(inline="always", error_model="numpy")
_compiled = compiled(nogil=True, error_model="numpy")

# Separate random streams, so that two staffing plans run with one seed meet the same calls.
ARRIVALS, CALLERS, OUTBOUND, SHIFT_ENDS = range(4)
# Flags of a call in hand.
CAUSES_CALLBACKS, OFF_DUTY = 1, 2


@_inline
def _uniform(streams: Any, stream: int) -> float:
    """A number strictly between 0 and 1, from SplitMix64."""
    z = streams[stream] + np.uint64(0x9E3779B97F4A7C15)
    streams[stream] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@_inline
def _exponential(streams: Any, stream: int) -> float:
    return -math.log(_uniform(streams, stream))


@_compiled
def _normal(streams: Any, stream: int) -> float:
    return math.sqrt(2 * _exponential(streams, stream)) * math.cos(2 * math.pi * _uniform(streams, stream))


@_compiled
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
def _draw(streams: Any, stream: int, recipe: Floats) -> float:
    """A duration of mean 1, from a `_distribution.recipe`."""
    if recipe[0] == 0:
        return _exponential(streams, stream)
    if recipe[0] == 1:
        return math.exp(math.sqrt(recipe[1]) * _normal(streams, stream) - recipe[1] / 2)
    if recipe[0] == 2:
        return _gamma(streams, stream, recipe[1]) / recipe[1]
    return recipe[1 + int(_uniform(streams, stream) * (len(recipe) - 1))]


@_compiled
def _poisson(streams: Any, stream: int, mean: float) -> int:
    count = 0
    mean -= _exponential(streams, stream)
    while mean > 0:
        count += 1
        mean -= _exponential(streams, stream)
    return count


@_compiled
def _push(ends: Floats, flags: Any, size: int, end: float, flag: int) -> None:
    """Add a call to the heap of calls in hand, which fills places 1 to `size`."""
    place = size + 1
    while place > 1 and ends[place >> 1] > end:
        ends[place], flags[place] = ends[place >> 1], flags[place >> 1]
        place >>= 1
    ends[place], flags[place] = end, flag


@_compiled
def _pop(ends: Floats, flags: Any, size: int) -> None:
    """Remove the call that ends first."""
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


@_compiled
def _end_shifts(streams: Any, flags: Any, size: int, on_duty: int, leaving: int) -> int:
    """Send `leaving` of the agents home, picked at random, and return how many of them were on a call."""
    were_busy = 0
    for place in range(1, size + 1):
        if not flags[place] & OFF_DUTY:
            if _uniform(streams, SHIFT_ENDS) * on_duty < leaving - were_busy:
                flags[place] |= OFF_DUTY
                were_busy += 1
            on_duty -= 1
    return were_busy


@_inline
def _count_callback(row: Any, delay: float, limit: float) -> None:
    row.callbacks_made += 1
    row.callback_delay_s += delay
    row.callbacks_in_time += delay <= limit


@_compiled
def run(
    setup: Any, pattern: Any, recipes: Any, streams: Any, tally: Any, log: Floats, queue: Floats, backlog: Floats
) -> bool:
    """Simulate one replication into `tally` and `log`. False means that `queue` and `backlog` were too short.

    `tally` has a row for each measured interval and a last one for warm-up and run-out. `queue` (arrival, row,
    handle time) and `backlog` (time, row) are rings whose length is a power of two.
    """
    handle_shape, patience_shape, outbound_shape, volume_shape = recipes
    measured, ring = len(tally) - 1, len(queue) - 1
    ends = np.full(2 * setup.most_agents + len(queue) // 64, math.inf)
    flags = np.zeros(len(ends), np.int64)
    in_hand = busy = agents = head = tail = oldest = newest = logged = 0
    now, closed_at, volume = -setup.warm_up * setup.interval_s, -math.inf, 1.0
    horizon = measured * setup.interval_s

    for step in range(-setup.warm_up, measured + setup.run_out + 1):
        callers_wait = head < tail and queue[head & ring, 0] < horizon
        if step >= measured and not callers_wait and not (oldest < newest and backlog[oldest & ring, 0] < horizon):
            break
        interval = pattern[step % len(pattern)]
        here = step if 0 <= step < measured else measured
        last = step == measured + setup.run_out  # the center closes for good
        until = math.inf if last else (step + 1) * setup.interval_s
        present = 0 if last else interval.agents
        if present < agents:
            busy -= _end_shifts(streams, flags, in_hand, agents, agents - present)
            closed_at = now
        agents = present
        dial_below = min(interval.threshold + 1, agents)
        if interval.new_day or step == -setup.warm_up:
            volume = _draw(streams, ARRIVALS, volume_shape)
        gap = math.inf if last else 3600 / (interval.calls_per_hour * volume)
        arrival = now + gap * _exponential(streams, ARRIVALS)
        busy_s = backlog_s = 0.0
        staying = never = False

        while True:
            while head < tail and (busy < agents or staying or never):  # an agent is free for the first caller
                came, row, handle = queue[head & ring, 0], tally[int(queue[head & ring, 1])], queue[head & ring, 2]
                if staying and came >= closed_at:
                    break
                head += 1
                wait, patience = now - came, math.inf
                if wait > 0:
                    row.waited += 1
                    row.virtual_wait_s += wait
                    if _uniform(streams, CALLERS) > setup.join_probability:
                        patience = 0.0
                    elif setup.patience_s < math.inf:
                        patience = setup.patience_s * _draw(streams, CALLERS, patience_shape)
                answered = wait < patience
                row.calls += 1
                row.virtual_in_time += wait <= setup.answer_within_s
                row.queue_s += min(wait, patience)
                if logged < len(log) and 0 <= came < horizon:
                    log[logged, 0], log[logged, 1] = came, min(wait, patience)
                    log[logged, 2] = handle if answered else math.nan
                    logged += 1
                if not answered:
                    continue
                row.answered += 1
                row.answered_in_time += wait <= setup.answer_within_s
                row.answered_wait_s += wait
                work = handle
                if setup.immediate:
                    for _ in range(_poisson(streams, OUTBOUND, setup.outbound_per_call)):
                        row.callbacks += 1
                        row.outbound += 1
                        _count_callback(row, work - handle, setup.callback_within_s)
                        work += setup.outbound_time_s * _draw(streams, OUTBOUND, outbound_shape)
                row.work_s += work
                _push(ends, flags, in_hand, now + work, CAUSES_CALLBACKS * setup.backlog + OFF_DUTY * staying)
                in_hand += 1
                busy += not staying
                staying = False
            if head == tail:
                head = tail = 0  # keeps the ring's working part in the processor's cache

            while busy < dial_below and (oldest < newest or not setup.backlog):
                if setup.backlog:
                    delay = now - backlog[oldest & ring, 0]
                    _count_callback(tally[int(backlog[oldest & ring, 1])], delay, setup.callback_within_s)
                    oldest += 1
                work = setup.outbound_time_s * _draw(streams, OUTBOUND, outbound_shape)
                tally[here].outbound += 1
                tally[here].work_s += work
                _push(ends, flags, in_hand, now + work, 0)
                in_hand += 1
                busy += 1

            event = min(arrival, ends[1], until)
            busy_s += busy * (event - now)
            backlog_s += (newest - oldest) * (event - now)
            now, staying = event, False
            if now == until:
                never = last and head < tail  # whoever still waits is never answered
                if not never:
                    break
            elif now == arrival:
                if tail - head > ring:
                    return False
                queue[tail & ring, 0], queue[tail & ring, 1] = now, here
                queue[tail & ring, 2] = interval.handle_time_s * _draw(streams, ARRIVALS, handle_shape)
                tail += 1
                arrival = now + gap * _exponential(streams, ARRIVALS)
            else:
                flag = flags[1]
                _pop(ends, flags, in_hand)
                in_hand -= 1
                busy -= not flag & OFF_DUTY
                staying = agents == 0  # at closing time, the last agents answer those who were already waiting
                if flag & CAUSES_CALLBACKS:
                    for _ in range(_poisson(streams, CALLERS, setup.outbound_per_call)):
                        if newest - oldest > ring:
                            return False
                        backlog[newest & ring, 0], backlog[newest & ring, 1] = now, here
                        newest += 1
                        tally[here].callbacks += 1

        tally[here].busy_s, tally[here].backlog_s = busy_s, backlog_s
        if in_hand + setup.most_agents + 2 > len(ends):  # calls finished off duty have piled up
            return False
    return True
