"""The one-dimensional models against the thesis's formulas, summed term by term in 40-digit arithmetic."""

import math

import mpmath as mp
import numpy as np
import pytest

from helpers import Center, evaluate, state_probabilities, wait_tail

mp.mp.dps = 40


def chain(center, rate, agents, lowest, call_s):
    """π from `lowest` upward."""
    theta, total = [mp.mpf(1)], mp.mpf(1)
    while True:
        n = lowest + len(theta)
        up = rate * center.join_probability if n > agents else rate
        down = min(n, agents) / call_s + max(n - agents, 0) / mp.mpf(center.patience_s)
        theta.append(theta[-1] * up / down)
        total += theta[-1]
        if n > agents + 1 and up < down and theta[-1] <= theta[agents - lowest] * mp.mpf(10) ** -25:
            return [weight / total for weight in theta]


def rates(center, rate, agents, lowest, call_s):
    """π, Rᵃ and Rˢ."""
    pi = chain(center, rate, agents, lowest, call_s)
    queue = pi[agents - lowest :]
    lost = rate * (1 - mp.mpf(center.join_probability)) * mp.fsum(queue)
    lost += mp.fsum(n * p for n, p in enumerate(queue)) / center.patience_s
    return pi, lost, mp.fsum(min(n, agents) * p for n, p in enumerate(pi, lowest)) / call_s


def reference(center, calls_per_hour, agents, threshold, within_s, start_s):
    rate, lowest, call_s = mp.mpf(calls_per_hour) / 3600, threshold + 1, mp.mpf(center.handle_time_s)

    def h(call_s):
        _, lost, served = rates(center, rate, agents, lowest, call_s)
        p = (rate - lost) / served
        return p * center.handle_time_s + (1 - p) * center.outbound_time_s - call_s

    if lowest:
        call_s = mp.findroot(h, (mp.mpf(start_s), mp.mpf(start_s) * (1 + 1e-6)), tol=1e-30)
    pi, lost, served = rates(center, rate, agents, lowest, call_s)
    queue, service, eta = pi[agents - lowest :], agents / call_s, 1 / mp.mpf(center.patience_s)

    def riordan(service):
        """P(Wˢ > t | n ahead) for n = 0, 1, ..."""
        term, total = mp.exp(-service * within_s), 0
        for k in range(len(queue)):
            total += term
            yield total
            term *= ((service / eta + k) * -mp.expm1(-eta * within_s) if eta else service * within_s) / (k + 1)

    # Given that a caller behind n others is answered, each stage of their wait is faster by η.
    chance = [service / (service + (n + 1) * eta) for n in range(len(queue))]
    stages = np.cumsum([1 / (service + k * eta) for k in range(len(queue) + 1)])
    joined = [center.join_probability * p * a for p, a in zip(queue, chance, strict=True)]
    free = mp.fsum(pi[: agents - lowest])
    return {
        "wait_probability": mp.fsum(queue),
        "abandoned": lost / rate,
        "service_level": 1 - mp.fdot(queue, riordan(service)),
        "offered_service_level": free + mp.fsum(joined) - mp.fdot(joined, riordan(service + eta)),
        "asa_s": mp.fdot(queue, stages[:-1]),
        "answered_wait_s": mp.fdot(joined, stages[1:] - stages[0]) / (free + mp.fsum(joined))
        if eta
        else mp.fdot(joined, stages[:-1]) / (free + mp.fsum(joined)),
        "occupancy": served * call_s / agents,
        "mean_queue": mp.fsum(n * p for n, p in enumerate(queue)),
        "served_per_hour": served * 3600,
        "outbound_per_hour": (served - rate + lost) * 3600,
        "inbound_share": (rate - lost) / served,
        "mean_call_s": call_s,
    }, pi


SIZES = (1, 2, 7, 60, 900, 20_000)
CASES = [
    *[(Center(180, 300, 0.9), c, load, -1) for c in SIZES for load in (0.7, 0.98, 1.0, 1.12, 1.3)],
    *[(Center(180, 7200), c, load, -1) for c in (3, 900) for load in (0.99, 1.04, 1.06)],
    *[(Center(180, 2.0), c, 4.0, -1) for c in (1, 60, 900)],
    *[(Center(180, math.inf, join), c, 0.97, -1) for c in SIZES for join in (1, 0.5)],
    *[(Center(180, 300, 0), c, 1.0, -1) for c in (1, 900)],
    (Center(180, 1e12), 60, 0.9, -1),
    *[(Center(150, 180, 0.98, out), c, 0.6, c - gap) for c in (7, 900) for out in (9, 150, 600) for gap in (1, 4)],
    (Center(150, 180, 0.98, 90), 20_000, 0.6, 19_990),
    (Center(150, 180, 0.98, 90), 900, 1.05, 880),
    (Center(150, math.inf, 1, 400), 60, 0.8, 55),
]


@pytest.mark.parametrize(("center", "agents", "load", "threshold"), CASES)
def test_every_measure_is_right_to_nine_digits(center, agents, load, threshold):
    rate = load * agents * 3600 / center.handle_time_s
    model = {"model": "blending", "threshold": threshold}
    found = evaluate(center, rate, agents, **model, answer_within_s=20)
    expected, pi = reference(center, rate, agents, threshold, 20, found.mean_call_s)
    for name, value in expected.items():
        floor = {"service_level": 1e-11, "offered_service_level": 1e-11, "outbound_per_hour": 1e-18}.get(name, 1e-280)
        assert getattr(found, name) == pytest.approx(float(value), rel=1e-9, abs=floor), name
    states = state_probabilities(center, rate, agents, **model)[threshold + 1 :]
    size = min(len(states), len(pi))
    assert states[:size] == pytest.approx(np.array(pi[:size], dtype=float), rel=1e-9, abs=1e-280)
    assert sum(pi[size:]) < 1e-15
    late = float(1 - expected["service_level"]) * math.exp(-20 / center.patience_s)
    assert wait_tail(center, rate, agents, 20, **model, wait="actual")[0] == pytest.approx(late, rel=1e-9, abs=1e-20)
