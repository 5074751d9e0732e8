"""Running the event loop: once for each replication, in parallel."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from helpers._checks import Floats
from helpers.simulation._estimates import LOG, TALLY, Tallies
from helpers.simulation._experiment import Experiment
from helpers.simulation._sampling import Replications, RunLength

RING_SIZES = (2**16, 2**20, 2**23)  # room for those who wait; a replication that needs more starts again


def replicate(experiment: Experiment, length: RunLength, replications: Replications, log: bool) -> Tallies:
    """The counts of all replications and, if asked for, the calls of the first."""
    pattern = experiment.pattern
    new_day = np.tile(pattern.intervals.new_day, length.cycles)
    day_starts = [0] if pattern.steady else np.flatnonzero(new_day)

    def run(number: int, calls: np.ndarray) -> Floats:
        intervals = pattern.intervals.copy()
        intervals["calls_per_hour"] *= replications.volume_factors[number]
        return _run_once(experiment, length, np.asarray(intervals), replications.seeds[number], calls)

    def count(number: int) -> tuple[Floats, Floats]:
        tally = run(number, np.empty(0, LOG))
        return tally.reshape(length.cycles, len(pattern), -1).sum(axis=0), np.add.reduceat(tally, day_starts)

    with ThreadPoolExecutor(replications.threads) as pool:
        by_interval, by_day = zip(*pool.map(count, range(len(replications))), strict=True)
    calls = None
    if log:  # the first replication again, now that it is known how long its log is
        calls = np.empty(int(by_interval[0].view(TALLY)["calls"].sum()), LOG)
        run(0, calls)
    cycles = 1 if pattern.steady else length.cycles
    days = [tally.reshape(cycles, len(tally) // cycles, -1) for tally in by_day]
    return Tallies(np.stack(by_interval), np.stack(days), calls)


def _run_once(
    experiment: Experiment, length: RunLength, intervals: np.ndarray, seeds: np.ndarray, log: np.ndarray
) -> Floats:
    """One replication's counts, with a row for each measured interval."""
    from helpers.simulation import _kernel as kernel  # numba takes a while to load

    center, measured = experiment.center, length.cycles * len(intervals)
    constants = kernel.Constants(
        interval_s=length.interval_s,
        warm_up=length.warm_up,
        measured=measured,
        run_out=length.run_out,
        patience_s=center.patience_s,
        join_probability=center.join_probability,
        outbound_time_s=center.outbound_time_s,
        callbacks_root=math.exp(-center.outbound_per_call / 2),
        answer_within_s=experiment.answer_within_s,
        callback_within_s=experiment.callback_within_s,
        immediate=experiment.policy == "immediate",
        backlog=experiment.policy == "backlog",
    )
    for room in RING_SIZES:
        most_in_hand = 2 * intervals["agents"].max() + room // 64  # calls that are finished off duty may pile up
        floor = kernel.Floor(
            constants=constants,
            recipes=experiment.recipes,
            streams=seeds.copy(),
            state=kernel.empty_state(),
            callers=kernel.empty_line(room),
            callbacks=kernel.empty_line(room if constants.backlog else 1),
            emails=kernel.empty_line(room if intervals["emails_per_hour"].any() else 1),
            ends=np.full(most_in_hand, math.inf),
            flags=np.zeros(most_in_hand, np.int64),
            tally=np.zeros(measured + 1, TALLY),
            log=log,
        )
        if kernel.run(floor, intervals):
            tally = floor.tally[:measured]
            tally["seconds"] = length.interval_s
            tally["agent_s"] = length.interval_s * np.tile(intervals["agents"], length.cycles)
            return tally.view(np.float64).reshape(measured, -1)
    raise ValueError(
        f"Millions of calls or callbacks piled up (limit {RING_SIZES[-1]:,}), so the center cannot keep up. "
        "Give more agents, a higher threshold or a shorter duration_h."
    )
