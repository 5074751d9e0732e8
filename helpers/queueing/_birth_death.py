"""The one-dimensional chain behind all of the thesis's models: n calls in the center, from c* + 1 upward.

Below c the weights are θₙ = θₙ₋₁ λ/(nμ). From c upward they belong to the queue. All is done in logarithms.
"""

import math

import numpy as np
from scipy.special import expit

from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _abandonment, _erlang_c
from helpers.queueing._performance import Cases, SteadyState
from helpers.queueing._series import MAX_TERMS, last_term, log_sum, log_term


def _split(cases: Cases, call_s: Floats, log_queue: Floats) -> tuple[Floats, Floats, Floats]:
    """1 − Πw, Πw and Rᵒ. An outbound call starts whenever a call ends in the lowest state."""
    load, lowest = cases.rate * call_s, cases.threshold + 1
    log_free = log_sum(load, lowest, cases.agents - lowest)
    log_busy = log_term(cases.agents - lowest, load, lowest) + log_queue
    outbound = lowest / call_s * np.exp(-np.logaddexp(log_free, log_busy))
    return expit(log_free - log_busy), expit(log_busy - log_free), outbound


def solve(center: Center, cases: Cases, call_s: Floats) -> SteadyState:
    """The chain in which every call lasts `call_s` on average."""
    joining, service = cases.rate * center.join_probability, cases.agents / call_s
    if math.isinf(center.patience_s):
        log_queue, queue = _erlang_c.log_weight(joining, service), _erlang_c.queue(joining, service, cases.within_s)
    else:
        log_queue, queue = _abandonment.queue(joining, service, center.patience_s, cases.within_s)
    return SteadyState(*_split(cases, call_s, log_queue), queue)


def flows(center: Center, cases: Cases, call_s: Floats) -> tuple[Floats, Floats]:
    """Inbound and outbound calls served a second: the part of `solve` that the effective rate depends on."""
    joining, service = cases.rate * center.join_probability, cases.agents / call_s
    if math.isinf(center.patience_s):
        log_queue = _erlang_c.log_weight(joining, service)
    else:
        log_queue = _abandonment.log_weight(joining, service, center.patience_s)
    free, busy, outbound = _split(cases, call_s, log_queue)
    return cases.rate * free - service * busy * np.expm1(-log_queue), outbound


def states(center: Center, case: Cases, call_s: Floats) -> Floats:
    """π₀, π₁, ... for a single case, as far as they can change a float."""
    rate, agents, lowest = case.rate[0], case.agents[0], case.threshold[0] + 1
    joining, service = case.rate * center.join_probability, case.agents / call_s
    if joining[0] == 0:
        waiting = 0.0
    elif math.isfinite(center.patience_s):
        waiting = last_term(joining * center.patience_s, service * center.patience_s)[0]
    else:
        waiting = 40 * np.exp(_erlang_c.log_weight(joining, service)[0])
    if waiting > MAX_TERMS:
        raise ValueError(
            f"With {agents} agents the queue grows without end, or beyond {MAX_TERMS:,} callers, so its states cannot "
            "be listed. Give more agents, or a model and a patience_s with which callers hang up."
        )
    n = np.arange(lowest + 1, agents + int(waiting) + 1)
    up = np.where(n > agents, joining, rate)
    down = np.minimum(n, agents) / call_s + np.maximum(n - agents, 0) / center.patience_s
    steps = np.log(up / down)
    peak = np.count_nonzero(steps > 0)  # summing outward from the likeliest state keeps rounding error small
    weights = np.exp(np.concatenate([-np.cumsum(steps[:peak][::-1])[::-1], [0.0], np.cumsum(steps[peak:])]))
    return np.concatenate([np.zeros(lowest), weights / weights.sum()])
