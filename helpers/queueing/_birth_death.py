"""The one-dimensional chain behind all of the thesis's models: n calls in the center, from c* + 1 upward.

Below c the weights are θₙ = θₙ₋₁ λ/(nμ). From c upward they belong to the queue. All is done in logarithms.
"""

import math

import numpy as np
from scipy.special import expit

from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _abandonment, _erlang_c, _fractional
from helpers.queueing._performance import Cases, Queue, SteadyState
from helpers.queueing._series import DROP, MAX_TERMS, last_term, log_sum, log_term


def queue(center: Center, cases: Cases, service: Floats) -> tuple[Floats, Queue]:
    """log(Πw/π_c) and the queue, if the agents finish `service` calls a second while all are busy."""
    joining = cases.rate * center.join_probability
    if math.isinf(center.patience_s):
        return _erlang_c.log_weight(joining, service), _erlang_c.queue(joining, service, cases.within_s)
    return _abandonment.queue(joining, service, center.patience_s, cases.within_s)


def _split(cases: Cases, call_s: Floats, log_queue: Floats) -> tuple[Floats, Floats, Floats]:
    """1 − Πw, Πw and Rᵒ. An outbound call starts whenever a call ends in the lowest state."""
    load, lowest = cases.rate * call_s, cases.threshold + 1
    if cases.fractional:
        log_free, log_full = _fractional.log_weights(load, cases.agents)
    else:
        steps = cases.agents - lowest
        log_free, log_full = log_sum(load, lowest, steps), log_term(steps, load, lowest)
    log_busy = log_full + log_queue
    outbound = lowest / call_s * np.exp(-np.logaddexp(log_free, log_busy))
    return expit(log_free - log_busy), expit(log_busy - log_free), outbound


def solve(center: Center, cases: Cases, call_s: Floats) -> SteadyState:
    """The chain in which every call lasts `call_s` on average."""
    log_queue, when_busy = queue(center, cases, cases.agents / call_s)
    free, busy, outbound = _split(cases, call_s, log_queue)
    return SteadyState(free, busy, outbound, when_busy)


def flows(center: Center, cases: Cases, call_s: Floats) -> tuple[Floats, Floats]:
    """Inbound and outbound calls served a second: the part of `solve` that the effective rate depends on."""
    joining, service = cases.rate * center.join_probability, cases.agents / call_s
    if math.isinf(center.patience_s):
        log_queue = _erlang_c.log_weight(joining, service)
    else:
        log_queue = _abandonment.log_weight(joining, service, center.patience_s)
    free, busy, outbound = _split(cases, call_s, log_queue)
    return cases.rate * free - service * busy * np.expm1(-log_queue), outbound


def finishing(agents: int, call_s: float) -> Floats:
    """Calls finished a second with n = 1 to c in hand."""
    return np.arange(1, agents + 1) / call_s


def states(center: Center, case: Cases, finishing: Floats) -> Floats:
    """π₀, π₁, ... for a single case, as far as they can change a float. The queue begins where `finishing` ends."""
    lowest, service = case.threshold[0] + 1, finishing[-1] if finishing.size else 0.0
    joining = case.rate[0] * center.join_probability
    longest = _longest_queue(center, np.array([joining]), np.array([service]))
    if longest > MAX_TERMS:
        raise ValueError(
            f"With {case.agents[0]} agents the queue grows without end, or beyond {MAX_TERMS:,} callers, so its states "
            "cannot be listed. Give more agents, or a model and a patience_s with which callers hang up."
        )
    waiting = np.arange(1, int(longest) + 1)
    up = np.append(np.full(finishing.size, case.rate[0]), np.full(waiting.size, joining))
    down = np.append(finishing, service + waiting / center.patience_s)
    steps = np.log(up / down)[lowest:]
    # Summing outward from the likeliest state keeps rounding error small.
    peak = np.append(0, np.cumsum(steps)).argmax()
    below, above = -np.cumsum(steps[:peak][::-1])[::-1], np.cumsum(steps[peak:])
    weights = np.exp(np.concatenate([below, [0.0], above]))
    return np.append(np.zeros(lowest), weights / weights.sum())


def _longest_queue(center: Center, joining: Floats, service: Floats) -> float:
    if joining[0] == 0:
        return 0
    if math.isfinite(center.patience_s):
        return last_term(joining * center.patience_s, service * center.patience_s)[0]
    return DROP * np.exp(_erlang_c.log_weight(joining, service)[0])
