"""How much to simulate: the length of a replication, how many there are, and the limits on both."""

import math
import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats
from helpers.simulation._experiment import Experiment
from helpers.simulation._pattern import DAY_S

MAX_CALLS = 5e9
MAX_LOGGED_CALLS = 2e7
MAX_ROWS = 1_000_000
MAX_VOLUME_FACTOR = 1000
USUAL_CALLS = 50_000  # in a replication of default length
STEADY_STEPS = 20  # a steady state is run as this many equal intervals


@dataclass(frozen=True)
class RunLength:
    """A replication: `warm_up` intervals, `cycles` times the pattern, and at most `run_out` intervals to finish."""

    interval_s: float
    warm_up: int
    cycles: int
    run_out: int


@dataclass(frozen=True, eq=False)
class Replications:
    """Independent runs: a row of `seeds`, one for each random stream, and a row of `volume_factors` for each."""

    seeds: np.ndarray
    volume_factors: Floats
    threads: int

    def __len__(self) -> int:
        return len(self.seeds)


def choose_length(experiment: Experiment, duration_h: float | None, warm_up_h: float | None) -> RunLength:
    """The length that was asked for, or else the usual one."""
    pattern = experiment.pattern
    if not pattern.timing.cyclic:
        if pattern.steady or duration_h is not None or warm_up_h is not None:
            raise ValueError(
                "cyclic=False runs once through a list of intervals, starting empty. Give calls_per_hour as a list, "
                "and leave out duration_h and warm_up_h."
            )
        return RunLength(pattern.timing.interval_s, warm_up=0, cycles=1, run_out=0)
    duration_s, warm_up_s = _durations_s(experiment, duration_h, warm_up_h)
    interval_s = float(duration_s / STEADY_STEPS if pattern.steady else pattern.timing.interval_s)
    cycles = max(math.ceil(duration_s / interval_s / len(pattern) - 1e-9), 1)
    deadline = math.ceil(experiment.callback_within_s / interval_s) if experiment.policy == "backlog" else 0
    return RunLength(interval_s, math.ceil(warm_up_s / interval_s), cycles, cycles * len(pattern) + deadline)


def _durations_s(experiment: Experiment, duration_h: float | None, warm_up_h: float | None) -> tuple[float, float]:
    """The measured time and the warm-up."""
    center, pattern = experiment.center, experiment.pattern
    call_s = pattern.intervals.handle_time_s.max() + center.outbound_time_s * max(center.outbound_per_call, 1)
    if duration_h is None:
        duration_s = 3600 * USUAL_CALLS / max(experiment.calls_per_hour + experiment.outbound_per_hour, 1)
        duration_s = max(duration_s, 200 * call_s) if pattern.steady else min(duration_s, 364 * DAY_S)
    else:
        duration_s = 3600 * check.number("duration_h", duration_h, 1e-6, 1e9)
    if warm_up_h is not None:
        return duration_s, 3600 * check.number("warm_up_h", warm_up_h, 0, 1e9)
    for_the_queue_s = 50 * call_s if pattern.steady else DAY_S
    for_the_backlog_s = 2 * experiment.callback_within_s if experiment.policy == "backlog" else 0
    return duration_s, max(duration_s / 10, for_the_queue_s, for_the_backlog_s)


def make_replications(
    count: int, seed: int, threads: int | None, volume_factors: ArrayLike | None, intervals: int
) -> Replications:
    count, seed = check.whole("replications", count, 1, 100_000), check.whole("seed", seed, 0, 2**64)
    for_calls = np.random.SeedSequence(seed).generate_state(4 * count, np.uint64).reshape(count, 4)
    for_emails = np.random.SeedSequence(seed, spawn_key=[0]).generate_state(count, np.uint64)
    return Replications(
        seeds=np.column_stack([for_calls, for_emails]),
        volume_factors=np.ones((count, 1)) if volume_factors is None else _factors(volume_factors, count, intervals),
        threads=(os.cpu_count() or 1) if threads is None else check.whole("threads", threads, 1, 1024),
    )


def _factors(given: ArrayLike, replications: int, intervals: int) -> Floats:
    remedy = (
        f"Give a row for each of the {replications:,} replications, with a factor for each of {intervals:,} intervals."
    )
    try:
        table = np.asarray(given)
    except ValueError:
        raise ValueError(f"volume_factors has rows that differ in length. {remedy}") from None
    if table.shape != (replications, intervals):
        raise ValueError(f"volume_factors has shape {table.shape}. {remedy}")
    return np.array([check.array(f"volume_factors[{k}]", row, 0, MAX_VOLUME_FACTOR) for k, row in enumerate(table)])


def check_size(experiment: Experiment, length: RunLength, replications: Replications, log: bool) -> None:
    """Refuse a run that would take hours or fill the memory."""
    size = len(experiment.pattern)
    measured = length.cycles * size
    if measured > MAX_ROWS or length.warm_up + length.run_out > 100 * MAX_ROWS:
        raise ValueError(
            f"A replication would have {measured:,} intervals (limit {MAX_ROWS:,}) after {length.warm_up:,} of "
            "warm-up. Give fewer or longer intervals, or a duration_h and a warm_up_h that are nearer a few days."
        )
    hours = length.interval_s / 3600 * max(replications.volume_factors.mean(), 1)  # at the given rates
    events_an_interval = (experiment.calls_per_hour + experiment.outbound_per_hour) * hours + 1
    days = length.cycles * math.ceil(size * min(length.interval_s / DAY_S, 1))
    for what, count, limit in (
        ("calls to simulate", events_an_interval * (length.warm_up + measured) * len(replications), MAX_CALLS),
        ("calls in the log", experiment.calls_per_hour * hours * measured if log else 0, MAX_LOGGED_CALLS),
        ("rows of results", len(replications) * max(size, days), 2 * MAX_ROWS),
    ):
        if count > limit:
            raise ValueError(
                f"That makes about {count:,.0f} {what}, over the limit of {limit:,.0f}. Check calls_per_hour, "
                "or lower replications, duration_h or warm_up_h."
            )
