"""`simulate`: replications of the event loop, run in parallel and summed up."""

import math
import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats
from helpers.center import Center, require_plain_calls
from helpers.simulation._distribution import Distribution, recipe
from helpers.simulation._estimates import TALLY, Simulation, call_log, estimates, measures
from helpers.simulation._experiment import DAY_S, Setup, check_size, make_pattern, make_setup

RING_SIZES = (2**16, 2**20, 2**23)


def simulate(
    center: Center,
    calls_per_hour: ArrayLike,
    agents: ArrayLike,
    *,
    policy: str,
    threshold: ArrayLike | None = None,
    answer_within_s: float = 20,
    seed: int = 0,
    interval_min: float = 30,
    cyclic: bool = True,
    handle_time_s: ArrayLike | None = None,
    handle_times: Distribution | None = None,
    outbound_times: Distribution | None = None,
    patience: Distribution | None = None,
    volume_cv: float = 0.0,
    callback_within_h: float = 24,
    replications: int = 20,
    duration_h: float | None = None,
    warm_up_h: float | None = None,
    confidence: float = 0.95,
    log: bool = False,
    threads: int | None = None,
) -> Simulation:
    """Simulate a center call by call: Poisson arrivals, served in order of arrival.

    Single numbers give the steady state. If `calls_per_hour`, `agents`, `threshold` or `handle_time_s` is a list,
    it has a value for each interval of a day or week, and queue and backlog carry over between the intervals.

    When the number of agents falls, those who leave are picked at random. They finish the call in hand in their
    own time and take no other. Where one shift ends as another starts, only the net change counts: a newcomer waits
    for the leaver's desk, which errs on the cautious side. When the number falls to 0, the last agents first answer
    the callers who are already waiting. Later callers wait until the center opens, and that wait is infinite if it
    never does.

    Args:
        policy: "inbound": no outbound calls. "immediate": after each call its agent makes a Poisson number of
            callbacks, with mean `outbound_per_call`. "blending": an outbound call, from an endless supply, starts
            whenever at most `threshold` agents are busy. "backlog": the same, but the supply is the callbacks that
            served calls have caused, oldest first.
        threshold: c*. With −1 nobody dials out.
        seed: The same seed gives the same result on any number of `threads` (default: all cores), and the same
            arrivals and handle times under any staffing.
        interval_min: The length of an interval.
        cyclic: True repeats the intervals, after a warm-up. False runs through them once, starting empty.
        handle_time_s: The mean handle time of calls that arrive in each interval, in place of the center's.
        handle_times, outbound_times, patience: The shapes of these durations. The default is exponential.
        volume_cv: The coefficient of variation of a gamma-distributed factor on each day's volume, which stands
            for forecast error. In steady state a replication has one factor.
        callback_within_h: The acceptable delay of a callback.
        replications: Independent runs. Their spread gives the intervals at the level `confidence`.
        duration_h: Measured time in each replication, rounded up to whole cycles. Default: about 50,000 calls.
        warm_up_h: Time before that. Default: a tenth of it, and at least 50 calls' time in steady state, a day
            otherwise, and twice `callback_within_h` with a backlog.
        log: Whether to return the first replication's calls.

    >>> found = simulate(Center(120, patience_s=120), 300, 10, policy="inbound")
    >>> found.overall.loc["wait_probability"].round(3).to_dict()
    {'estimate': 0.542, 'low': 0.538, 'high': 0.546}
    """
    given: dict[str, Any] = {
        "calls_per_hour": calls_per_hour,
        "agents": agents,
        "threshold": threshold,
        "handle_time_s": handle_time_s,
    }
    pattern = make_pattern(require_plain_calls(center, "simulate"), policy, **given)
    steady = not any(np.ndim(value) for value in given.values())
    interval_s = 60 * check.number("interval_min", interval_min, 1e-3, 1e9)
    setup = make_setup(
        center,
        policy,
        pattern,
        interval_s=None if steady else interval_s,
        cyclic=check.instance("cyclic", cyclic, bool),
        duration_h=duration_h,
        warm_up_h=warm_up_h,
        answer_within_s=answer_within_s,
        callback_within_h=callback_within_h,
    )
    recipes = (
        recipe("handle_times", handle_times),
        recipe("patience", patience),
        recipe("outbound_times", outbound_times),
        recipe("volume_cv", Distribution("gamma", cv=check.fraction("volume_cv", volume_cv))),
    )
    replications = check.whole("replications", replications, 1, 100_000)
    confidence = check.number("confidence", check.fraction("confidence", confidence), 0.5, 1 - 1e-9)
    threads = (os.cpu_count() or 1) if threads is None else check.whole("threads", threads, 1, 1024)
    seeds = np.random.SeedSequence(check.whole("seed", seed, 0, 2**64)).generate_state(4 * replications, np.uint64)
    check_size(center, policy, pattern, setup, replications, check.instance("log", log, bool))
    if steady:
        _warn_of_overload(center, policy, pattern[0])
    else:
        pattern.new_day = np.diff(np.arange(len(pattern)) * interval_s // DAY_S, prepend=-1)
    day_starts = [0] if steady else np.flatnonzero(np.tile(pattern.new_day, setup.cycles))

    def replicate(streams: Any) -> tuple[Floats, Floats]:
        tally = _run(setup, pattern, recipes, streams, np.empty((0, 3)))
        return tally.reshape(setup.cycles, len(pattern), -1).sum(axis=0), np.add.reduceat(tally, day_starts)

    with ThreadPoolExecutor(threads) as pool:
        by_interval, by_day = map(np.stack, zip(*pool.map(replicate, seeds.reshape(-1, 4)), strict=True))

    overall = estimates(by_interval.sum(axis=1), confidence)
    intervals = {"agents": pattern.agents, "threshold": pattern.threshold}
    for name, values in estimates(by_interval, confidence).items():
        intervals |= dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    places = np.indices(
        (replications, 1, 1) if steady else (replications, setup.cycles, len(day_starts) // setup.cycles)
    )
    days = dict(zip(("replication", "cycle", "day"), places.reshape(3, -1), strict=True))
    days["calls"] = by_day[..., 0].ravel().astype(np.int64)
    rows = np.empty((int(by_interval[0, :, 0].sum()) if log else 0, 3))
    if log:
        _run(setup, pattern, recipes, seeds[:4], rows)
    return Simulation(
        overall=pd.DataFrame(
            np.array(list(overall.values())), pd.Index(list(overall), name="measure"), ["estimate", "low", "high"]
        ),
        intervals=pd.DataFrame(intervals).rename_axis("interval"),
        days=pd.DataFrame(days | measures(by_day.reshape(-1, by_day.shape[-1]))),
        calls=call_log(rows) if log else None,
    )


def _run(setup: Setup, pattern: np.recarray, recipes: tuple[Floats, ...], streams: Any, log: Floats) -> Floats:
    """One replication's counts, a row for each measured interval. It starts again if the queue needs more room."""
    from helpers.simulation._kernel import run  # numba takes a while to load

    for size in RING_SIZES:
        tally = np.zeros(setup.cycles * len(pattern) + 1, TALLY)
        rings = np.empty((size, 3)), np.empty((size, 2))
        if run(setup, np.asarray(pattern), recipes, streams.copy(), tally, log, *rings):
            tally = tally[:-1]
            tally["seconds"] = setup.interval_s
            tally["agent_s"] = setup.interval_s * np.tile(pattern.agents, setup.cycles)
            return tally.view(np.float64).reshape(len(tally), -1)
    raise ValueError(
        f"Millions of calls or callbacks piled up (limit {RING_SIZES[-1]:,}), so the center cannot keep up. "
        "Give more agents, a higher threshold or a shorter duration_h."
    )


def _warn_of_overload(center: Center, policy: str, interval: Any) -> None:
    call_s = interval.handle_time_s + (policy == "immediate") * center.outbound_per_call * center.outbound_time_s
    work = interval.calls_per_hour * center.join_probability * call_s / 3600
    if center.patience_s == math.inf and work >= interval.agents > 0:
        warnings.warn(
            f"{interval.agents} agents face work for {work:.4g} and nobody hangs up, so there is no steady state: "
            "the waits grow with duration_h. Give more agents or a finite patience_s.",
            stacklevel=3,
        )
