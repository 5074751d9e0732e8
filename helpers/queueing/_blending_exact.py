"""Call blending without the effective rate: the chain on (j outbound calls in hand, n calls in the center).

With m = c* + 1, an outbound call starts only at n = m. So j ≤ m, and j rises only there, by one at a time.
That lets the chain be solved one value of j after another, from m downward, with a tridiagonal system in n for
each. The flow from j − 1 to j equals the flow back, which ties each to the next. The work is proportional to
the number of states. The inner loops are in `_exact_loops`, which is imported late because it loads numba.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc

from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _birth_death
from helpers.queueing._performance import Cases, SteadyState
from helpers.queueing._series import DEVIATIONS, DROP

MAX_EXACT_AGENTS = 5_000
MAX_STATES = 25_000_000
_MAX_WAITING = 1_000_000
_MAX_TICKS = 1_000_000
_MAX_UPDATES = 2e9
_NEGLIGIBLE = 1e-18


class _Chain(NamedTuple):
    """One of the `Cases`."""

    rate: float
    agents: int
    lowest: int  # m
    handle_s: float
    within_s: float


def _too_large(what: str) -> ValueError:
    return ValueError(f"The exact chain is too large: {what}. Use model='blending', or simulate(...), at this size.")


def _chains(center: Center, cases: Cases) -> Iterator[tuple[int, _Chain]]:
    """The cases in which j can be above 0, with their rows. An endless queue leaves no room for outbound calls."""
    load = cases.rate * center.join_probability * cases.handle_s
    queue_ends = math.isfinite(center.patience_s) | (load < cases.agents * (1 - 1e-14))
    for row in np.flatnonzero((cases.threshold >= 0) & queue_ends).tolist():
        rate, agents, threshold, handle_s, within_s = (column[row].item() for column in cases)
        yield row, _Chain(rate, agents, threshold + 1, handle_s, within_s)


def _truncated(center: Center, chain: _Chain, room: int) -> Floats:
    """π[j, n − m] when at most `room` callers can wait."""
    from helpers.queueing._exact_loops import balance_cuts, solve_levels

    inbound, outbound = 1 / chain.handle_s, 1 / center.outbound_time_s
    n = np.arange(chain.lowest, chain.agents + room + 1)
    up = np.where(n < chain.agents, chain.rate, chain.rate * center.join_probability)
    up[-1] = 0
    busy = np.minimum(n, chain.agents)
    down = busy * inbound + (n - busy) / center.patience_s
    weights, totals = np.zeros((chain.lowest + 1, n.size)), np.ones(chain.lowest + 1)
    solve_levels(up, down, inbound, outbound, weights, totals, np.empty(n.size))

    # At j = 0 the system is nearly singular, so balance the flow across each cut between n and n + 1 instead.
    log_inflow = np.log(weights[0, ::-1].cumsum()[::-1])
    logs = np.full(n.size, log_inflow[0] - math.log(down[0]))
    balance_cuts(np.log(up), np.log(down), log_inflow, logs)
    log_totals = np.log(totals)
    log_totals[0] = logs.max()
    if math.isfinite(log_totals[0]):
        weights[0] = np.exp(logs - log_totals[0])

    log_scale = log_totals[::-1].cumsum()[::-1]
    weights *= np.exp(log_scale - log_scale.max())[:, None]
    return np.divide(weights, weights.sum(), out=weights)


def _stationary(center: Center, chain: _Chain) -> Floats:
    """π[j, n − m], with the room in the queue doubled until its far end is never reached."""
    if chain.agents > MAX_EXACT_AGENTS:
        raise _too_large(f"agents is {chain.agents:,} and the limit is {MAX_EXACT_AGENTS:,}")
    idle, room = chain.agents - chain.lowest, 32 + 8 * math.isqrt(chain.agents)
    while (size := (chain.lowest + 1) * (idle + room + 1)) <= MAX_STATES and room < _MAX_WAITING:
        pi = _truncated(center, chain, room)
        if pi[:, -1].sum() <= _NEGLIGIBLE * pi[:, idle:].sum():
            return pi
        room *= 2
    raise _too_large(
        f"its queue needs {size:,} states or more; the limits are {MAX_STATES:,} and {_MAX_WAITING:,} callers"
    )


def _waits(center: Center, chain: _Chain, found: Floats) -> tuple[float, ...]:
    """The fields of `Queue`, from found[q, j]: the chance of q waiting and j outbound calls, given all are busy.

    A caller's turn comes with the (q + 1)-th departure ahead of them. A departure either keeps j as it is, or is
    the end of an outbound call, which lowers j for good.
    """
    from helpers.queueing._exact_loops import mean_waits

    by_q, by_j = found.sum(axis=1), found.sum(axis=0)
    q = np.arange(min(np.flatnonzero(by_q > _NEGLIGIBLE)[-1] + 2, by_q.size))
    j = np.arange(np.flatnonzero(by_j > _NEGLIGIBLE)[-1] + 1)
    found = found[: q.size, : j.size].copy()
    hang_up = 1 / center.patience_s
    keeps, lowers = (chain.agents - j) / chain.handle_s + q[:, None] * hang_up, j / center.outbound_time_s
    wait_s, answered, answered_wait_s = mean_waits(found, keeps, lowers, hang_up, np.empty((3, j.size)))
    late, answered_in_time = _tail(found, keeps, lowers, hang_up, chain.within_s)
    return float(by_q[: q.size] @ q), wait_s, late, answered, answered - answered_in_time, answered_wait_s


def _tail(found: Floats, keeps: Floats, lowers: Floats, hang_up: float, within_s: float) -> tuple[float, float]:
    """P(Wˢ > t) and the chance of an answer within t, by uniformisation. This uses `found` up.

    Let a Poisson clock tick at the fastest rate, and note at which tick the caller's turn comes.
    """
    from helpers.queueing._exact_loops import follow_ticks

    leaves = keeps + lowers
    clock = float(leaves.max())
    mean_ticks = (clock + hang_up) * within_s
    enough = math.ceil(mean_ticks + DEVIATIONS * math.sqrt(mean_ticks) + DROP)
    turns = np.zeros(min(enough, _MAX_TICKS, int(_MAX_UPDATES / found.size)))
    ticks = follow_ticks(found, 1 - leaves / clock, keeps / clock, lowers / clock, turns, _NEGLIGIBLE)
    still_waiting = found.sum()
    if ticks < enough and still_waiting > 2 * _NEGLIGIBLE:
        raise _too_large(f"following a wait of {within_s:g} s takes over {ticks:,} steps of {found.size:,} states")
    tick, turns = np.arange(1, ticks + 1), turns[:ticks]
    late = gammaincc(tick, clock * within_s) @ turns + still_waiting
    in_time = (gammainc(tick, mean_ticks) * (clock / (clock + hang_up)) ** tick) @ turns
    return min(late, 1.0), in_time


def _outbound(center: Center, pi: Floats) -> float:
    return float(np.arange(len(pi)) @ pi.sum(axis=1)) / center.outbound_time_s


def solve(center: Center, cases: Cases) -> SteadyState:
    """The exact chain, for each case in turn."""
    solution = _birth_death.solve(center, cases, cases.handle_s)  # already right where no outbound call is made
    for row, chain in _chains(center, cases):
        pi, idle = _stationary(center, chain), chain.agents - chain.lowest
        busy = min(pi[:, idle:].sum(), 1.0)
        solution.free[row], solution.busy[row] = pi[:, :idle].sum(), busy
        solution.outbound[row] = _outbound(center, pi)
        if busy > 1e-280:
            for column, value in zip(solution.queue, _waits(center, chain, pi[:, idle:].T / busy), strict=True):
                column[row] = value
    return solution


def dials_enough(center: Center, cases: Cases) -> np.ndarray:
    """Whether Rᵒ is at least a times the inbound calls served. This needs no waiting times."""
    enough = np.zeros(cases.rate.shape, dtype=bool)
    for row, chain in _chains(center, cases):
        pi = _stationary(center, chain)
        busy = np.minimum(chain.lowest + np.arange(pi.shape[1]), chain.agents) @ pi.sum(axis=0)
        outbound = _outbound(center, pi)
        inbound = (busy - outbound * center.outbound_time_s) / chain.handle_s
        enough[row] = outbound >= center.outbound_per_call * inbound
    return enough


def states(center: Center, case: Cases) -> Floats:
    """π₀, π₁, ... for a single case, summed over j."""
    chain = dict(_chains(center, case)).get(0)
    if chain is None:
        return _birth_death.states(center, case, _birth_death.finishing(case.agents[0], case.handle_s[0]))
    return np.concatenate([np.zeros(chain.lowest), _stationary(center, chain).sum(axis=0)])
