"""What to simulate and for how long: checked arguments in the form that the event loop takes."""

import math
from typing import Any, NamedTuple

import numpy as np

from helpers import _checks as check
from helpers.center import Center

POLICIES = ("inbound", "immediate", "blending", "backlog")
MAX_CALLS = 5e9
MAX_LOGGED_CALLS = 2e7
MAX_ROWS = 1_000_000
USUAL_CALLS = 50_000  # in a replication of default length
STEADY_STEPS = 20  # a steady state is run as this many equal intervals
DAY_S = 86_400


class Setup(NamedTuple):
    """The constants of a run. `warm_up` and `run_out` count the intervals before and after the measured ones."""

    interval_s: float
    warm_up: int
    cycles: int
    run_out: int
    most_agents: int
    patience_s: float
    join_probability: float
    outbound_time_s: float
    outbound_per_call: float
    answer_within_s: float
    callback_within_s: float
    immediate: bool
    backlog: bool


def make_pattern(center: Center, policy: str, **given: Any) -> np.recarray:
    """A record for each interval: calls_per_hour, agents, threshold, handle_time_s, and room for `new_day`."""
    check.choice("policy", policy, POLICIES)
    threshold, handle_time_s = given["threshold"], given["handle_time_s"]
    if threshold is None and policy in ("blending", "backlog") and center.outbound_time_s > 0:
        raise ValueError(
            f"threshold is None, but policy {policy!r} needs one. Give 0 to agents − 1, or −1 for no dialling."
        )
    columns = {
        "calls_per_hour": check.array("calls_per_hour", given["calls_per_hour"], 0, check.MAX_CALLS_PER_HOUR),
        "agents": check.whole_array("agents", given["agents"]),
        "threshold": check.whole_array("threshold", -1 if threshold is None else threshold, -1),
        "handle_time_s": check.array(
            "handle_time_s",
            center.handle_time_s if handle_time_s is None else handle_time_s,
            check.SHORTEST_S,
            check.LONGEST_S,
        ),
    }
    lengths = {name: len(column) for name, column in columns.items() if np.ndim(given[name])}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"The lists differ in length: {lengths}. Give a value for each interval, or one for all.")
    fields = [*((name, column.dtype) for name, column in columns.items()), ("new_day", np.int64)]
    pattern = np.rec.fromarrays(np.broadcast_arrays(*columns.values(), 0), dtype=fields)
    if pattern.threshold.max() >= 0 and policy in ("inbound", "immediate"):
        raise ValueError(f"policy {policy!r} has no threshold. Leave threshold out, or use 'blending' or 'backlog'.")
    if pattern.threshold.max() >= 0 and center.outbound_time_s == 0:
        raise ValueError("outbound_time_s is 0, so outbound calls would take no time. Give it, or use threshold=-1.")
    for row in pattern[(pattern.threshold >= pattern.agents) & (pattern.agents > 0)][:1]:
        raise ValueError(
            f"threshold is {row.threshold} where agents is {row.agents}, so nobody would be free to dial. "
            "Give a threshold below the number of agents."
        )
    return pattern


def make_setup(
    center: Center,
    policy: str,
    pattern: np.recarray,
    *,
    interval_s: float | None,
    cyclic: bool,
    duration_h: float | None,
    warm_up_h: float | None,
    answer_within_s: float,
    callback_within_h: float,
) -> Setup:
    """The constants of a run, with the default lengths filled in. An `interval_s` of None means steady state."""
    if not cyclic and (interval_s is None or duration_h is not None or warm_up_h is not None):
        raise ValueError(
            "cyclic=False runs once through a list of intervals, starting empty. Give calls_per_hour as a list, "
            "and leave out duration_h and warm_up_h."
        )
    callback_within_s = 3600 * check.number("callback_within_h", callback_within_h, 0, 10_000)
    call_s = pattern.handle_time_s.max() + center.outbound_time_s * max(center.outbound_per_call, 1)
    if duration_h is not None:
        duration_s = 3600 * check.number("duration_h", duration_h, 1e-6, 1e9)
    else:
        duration_s = 3600 * USUAL_CALLS / max(pattern.calls_per_hour.mean() + dialled(center, policy, pattern), 1)
        duration_s = max(duration_s, 200 * call_s) if interval_s is None else min(duration_s, 364 * DAY_S)
    if warm_up_h is not None:
        warm_up_s = 3600 * check.number("warm_up_h", warm_up_h, 0, 1e9)
    else:
        warm_up_s = max(duration_s / 10, 50 * call_s if interval_s is None else DAY_S)
        warm_up_s = max(warm_up_s, 2 * callback_within_s if policy == "backlog" else 0)
    step_s = duration_s / STEADY_STEPS if interval_s is None else interval_s
    cycles = max(math.ceil(duration_s / step_s / len(pattern) - 1e-9), 1) if cyclic else 1
    warm_up = math.ceil(warm_up_s / step_s) if cyclic else 0
    run_out = cycles * len(pattern) + (math.ceil(callback_within_s / step_s) if policy == "backlog" else 0)
    if cycles * len(pattern) > MAX_ROWS or warm_up + run_out > 100 * MAX_ROWS:
        raise ValueError(
            f"A replication would have {cycles * len(pattern):,} intervals (limit {MAX_ROWS:,}) after {warm_up:,} of "
            "warm-up. Give fewer or longer intervals, or a duration_h and a warm_up_h that are nearer a few days."
        )
    return Setup(
        interval_s=float(step_s),
        warm_up=warm_up,
        cycles=cycles,
        run_out=run_out if cyclic else 0,
        most_agents=int(pattern.agents.max()),
        patience_s=center.patience_s,
        join_probability=center.join_probability,
        outbound_time_s=center.outbound_time_s,
        outbound_per_call=center.outbound_per_call,
        answer_within_s=check.number("answer_within_s", answer_within_s, 0, 1e9),
        callback_within_s=callback_within_s,
        immediate=policy == "immediate",
        backlog=policy == "backlog",
    )


def dialled(center: Center, policy: str, pattern: np.recarray) -> float:
    """The most outbound calls an hour that a run can make, on average."""
    if policy == "blending" and center.outbound_time_s > 0:
        return np.minimum(pattern.threshold + 1, pattern.agents).mean() * 3600 / center.outbound_time_s
    return 0.0 if policy == "inbound" else pattern.calls_per_hour.mean() * center.outbound_per_call


def check_size(center: Center, policy: str, pattern: np.recarray, setup: Setup, replications: int, log: bool) -> None:
    """Refuse a run that would take hours or fill the memory."""
    steps = setup.cycles * len(pattern)
    inbound = pattern.calls_per_hour.mean() * steps * setup.interval_s / 3600
    an_hour = pattern.calls_per_hour.mean() + dialled(center, policy, pattern)
    events = (an_hour * setup.interval_s / 3600 + 1) * (steps + setup.warm_up) * replications
    days = setup.cycles * math.ceil(len(pattern) * min(setup.interval_s / DAY_S, 1))
    for what, size, limit in (
        ("calls to simulate", events, MAX_CALLS),
        ("calls in the log", inbound * log, MAX_LOGGED_CALLS),
        ("rows of results", replications * max(len(pattern), days), 2 * MAX_ROWS),
    ):
        if size > limit:
            raise ValueError(
                f"That makes about {size:,.0f} {what}, over the limit of {limit:,.0f}. Check calls_per_hour, "
                "or lower replications, duration_h or warm_up_h."
            )
