"""Call blending without the effective rate: the chain on (j outbound calls in hand, n calls in the center).

With m = c* + 1, an outbound call starts only at n = m. So j ≤ m, and j rises only there, by one at a time.
That lets the chain be solved one value of j after another, from m downward, with a tridiagonal system in n for
each. The flow from j − 1 to j equals the flow back, which ties each to the next. The work is proportional to
the number of states.
"""

import math

import numpy as np
from scipy.linalg.lapack import dgtsv
from scipy.special import gammainc, gammaincc

from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _birth_death
from helpers.queueing._performance import Cases, SteadyState

MAX_EXACT_AGENTS = 5_000
MAX_STATES = 25_000_000
_MAX_UPDATES = 2e9
_NEGLIGIBLE = 1e-18


def _too_large(what: str) -> ValueError:
    return ValueError(f"The exact chain is too large: {what}. Use model='blending', or simulate(...), at this size.")


def _truncated(center: Center, rate: float, agents: int, lowest: int, handle_s: float, room: int) -> Floats:
    """π[j, n − m] when at most `room` callers can wait."""
    inbound, outbound = 1 / handle_s, 1 / center.outbound_time_s
    n = np.arange(lowest, agents + room + 1)
    up = np.where(n < agents, rate, rate * center.join_probability)
    up[-1] = 0
    busy, leaving = np.minimum(n[1:], agents), np.maximum(n[1:] - agents, 0) / center.patience_s
    weights, log_scale = np.zeros((lowest + 1, n.size)), np.zeros(lowest + 1)
    inflow = np.zeros(n.size)  # from j + 1, when an outbound call ends
    weights[lowest, 0] = 1.0
    for j in range(lowest, 0, -1):
        down = (busy - j) * inbound + leaving
        inflow[1] += up[0] * weights[j, 0]
        weights[j, 1:] = dgtsv(-up[1:-1], up[1:] + down + j * outbound, -down[1:], inflow[1:])[3]
        total = weights[j].sum() or 1.0
        weights[j] /= total
        log_scale[: j + 1] += math.log(total)
        inflow[:-1], inflow[-1] = j * outbound * weights[j, 1:], 0.0
        weights[j - 1, 0] = inflow.sum() / ((lowest - j + 1) * inbound)
    # At j = 0 the system is nearly singular, so balance the flow across each cut between n and n + 1 instead.
    log_up, log_down = np.log(up), np.log(busy * inbound + leaving)
    log_inflow = np.log(np.cumsum(inflow[::-1])[::-1])
    logs = [np.log(weights[0, 0])]
    for place in range(n.size - 1):
        logs.append(np.logaddexp(logs[-1] + log_up[place], log_inflow[place + 1]) - log_down[place])
    if np.isfinite(peak := max(logs)):
        weights[0] = np.exp(np.array(logs) - peak)
    log_scale[0] += peak
    weights *= np.exp(log_scale - log_scale.max())[:, None]
    return np.divide(weights, weights.sum(), out=weights)


def _stationary(center: Center, case: Cases) -> Floats:
    """π[j, n − m], with the room in the queue doubled until its far end is never reached."""
    rate, agents, lowest = float(case.rate[0]), int(case.agents[0]), int(case.threshold[0]) + 1
    if agents > MAX_EXACT_AGENTS:
        raise _too_large(f"agents is {agents:,} and the limit is {MAX_EXACT_AGENTS:,}")
    room = 32 + 8 * math.isqrt(agents)
    while (size := (lowest + 1) * (agents - lowest + room + 1)) <= MAX_STATES and room < 1e6:
        pi = _truncated(center, rate, agents, lowest, float(case.handle_s[0]), room)
        if pi[:, -1].sum() <= _NEGLIGIBLE * pi[:, agents - lowest :].sum():
            return pi
        room *= 2
    raise _too_large(f"its queue needs {size:,} states or more; the limits are {MAX_STATES:,} and 1,000,000 callers")


def _waits(center: Center, case: Cases, found: Floats) -> list[float]:
    """The fields of `Queue`, from found[j, q]: the chance of j outbound calls and q waiting, given all are busy.

    A caller's turn comes with the (q + 1)-th departure ahead of them. An outbound call that ends lowers j for good.
    """
    found = found[: np.flatnonzero(found.sum(axis=1) > _NEGLIGIBLE)[-1] + 1]
    found = found[:, : np.flatnonzero(found.sum(axis=0) > _NEGLIGIBLE)[-1] + 2].T.copy()
    ahead, j = np.ogrid[: found.shape[0], : found.shape[1]]
    hang_up, within_s = 1 / center.patience_s, float(case.within_s[0])
    keeps, lowers = (case.agents[0] - j) / case.handle_s[0] + ahead * hang_up, j[0] / center.outbound_time_s
    leave = keeps + lowers

    def onward(values: Floats, q: int) -> Floats:
        return keeps[q] * values + lowers * np.concatenate([[0.0], values[:-1]])

    wait, answered, answered_wait, means = np.zeros(j.size), np.ones(j.size), np.zeros(j.size), np.zeros(3)
    for q in range(ahead.size):
        wait = (1 + onward(wait, q)) / leave[q]
        answered = onward(answered, q) / (leave[q] + hang_up)
        answered_wait = (answered + onward(answered_wait, q)) / (leave[q] + hang_up)
        means += np.array([wait, answered, answered_wait]) @ found[q]
    length = float(found.sum(axis=1) @ ahead[:, 0])

    # Uniformisation: let a Poisson clock tick at the fastest rate, and note at which tick each turn comes.
    clock = float(leave.max())
    ticks = math.ceil((clock + hang_up) * within_s + 9 * math.sqrt((clock + hang_up) * within_s) + 40)
    stay, keeps, lowers = 1 - leave / clock, keeps / clock, lowers / clock
    turns: list[float] = []
    while len(turns) < ticks and (len(turns) % 16 or found.sum() > _NEGLIGIBLE):
        if len(turns) * (found.size + 2000) > _MAX_UPDATES:
            raise _too_large(f"following a wait of {within_s:g} s takes over {_MAX_UPDATES:,.0f} steps")
        moved = found * keeps
        moved[:, :-1] += found[:, 1:] * lowers[1:]
        found *= stay
        found[:-1] += moved[1:]
        turns.append(moved[0].sum())
    tick = np.arange(1, len(turns) + 1)
    late = min(float(gammaincc(tick, clock * within_s) @ turns + found.sum()), 1.0)
    in_time = (gammainc(tick, (clock + hang_up) * within_s) * (clock / (clock + hang_up)) ** tick) @ turns
    return [length, means[0], late, means[1], means[1] - in_time, means[2]]


def _has_outbound(center: Center, cases: Cases) -> np.ndarray:
    """Where j can be above 0. An endless queue leaves no room for outbound calls."""
    load = cases.rate * center.join_probability * cases.handle_s
    return (cases.threshold >= 0) & (math.isfinite(center.patience_s) | (load < cases.agents * (1 - 1e-14)))


def _outbound(center: Center, pi: Floats) -> float:
    return float(np.arange(len(pi)) @ pi.sum(axis=1)) / center.outbound_time_s


def solve(center: Center, cases: Cases) -> SteadyState:
    """The exact chain, for each case in turn."""
    solution = _birth_death.solve(center, cases, cases.handle_s)  # already right where no outbound call is made
    for row in np.flatnonzero(_has_outbound(center, cases)):
        case = cases.take(np.array([row]))
        pi, idle = _stationary(center, case), case.agents[0] - case.threshold[0] - 1
        busy = min(pi[:, idle:].sum(), 1.0)
        solution.free[row], solution.busy[row] = pi[:, :idle].sum(), busy
        solution.outbound[row] = _outbound(center, pi)
        if busy > 1e-280:
            for column, value in zip(solution.queue, _waits(center, case, pi[:, idle:] / busy), strict=True):
                column[row] = value
    return solution


def dials_enough(center: Center, cases: Cases) -> np.ndarray:
    """Whether Rᵒ is at least a times the inbound calls served. This needs no waiting times."""
    enough = np.zeros(cases.rate.shape, dtype=bool)
    for row in np.flatnonzero(_has_outbound(center, cases)):
        pi = _stationary(center, cases.take(np.array([row])))
        busy = np.minimum(cases.threshold[row] + 1 + np.arange(pi.shape[1]), cases.agents[row]) @ pi.sum(axis=0)
        outbound = _outbound(center, pi)
        inbound = (busy - outbound * center.outbound_time_s) / cases.handle_s[row]
        enough[row] = outbound >= center.outbound_per_call * inbound
    return enough


def states(center: Center, case: Cases) -> Floats:
    """π₀, π₁, ... for a single case, summed over j."""
    if not _has_outbound(center, case)[0]:
        return _birth_death.states(center, case, case.handle_s)
    return np.concatenate([np.zeros(case.threshold[0] + 1), _stationary(center, case).sum(axis=0)])
