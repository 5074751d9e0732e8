"""The one-dimensional models against the thesis's formulas, summed term by term in 40-digit arithmetic."""

import math
from dataclasses import asdict
from decimal import Decimal, localcontext
from types import SimpleNamespace

import numpy as np
import pytest

from helpers import Center, evaluate, state_probabilities, wait_tail


@pytest.fixture(autouse=True)
def forty_digits():
    with localcontext(prec=40):
        yield


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def secant_root(function, start):
    old, new = start, start * Decimal("1.000001")
    at_old = function(old)
    while abs(new - old) > 1e-25:
        at_new = function(new)
        old, new, at_old = new, new - at_new * (new - old) / (at_new - at_old), at_new
    return new


def chain(center, rate, agents, lowest, call_s):
    """π from `lowest` upward."""
    theta, total = [Decimal(1)], Decimal(1)
    while True:
        n = lowest + len(theta)
        up = rate * center.join_probability if n > agents else rate
        down = min(n, agents) / call_s + max(n - agents, 0) / center.patience_s
        theta.append(theta[-1] * up / down)
        total += theta[-1]
        if n > agents + 1 and up < down and theta[-1] <= theta[agents - lowest] * Decimal("1e-25"):
            return [weight / total for weight in theta]


def rates(center, rate, agents, lowest, call_s):
    """π, Rᵃ and Rˢ."""
    pi = chain(center, rate, agents, lowest, call_s)
    queue = pi[agents - lowest :]
    lost = rate * (1 - center.join_probability) * sum(queue)
    lost += sum(n * p for n, p in enumerate(queue)) / center.patience_s
    return pi, lost, sum(min(n, agents) * p for n, p in enumerate(pi, lowest)) / call_s


def reference(center, calls_per_hour, agents, threshold, within_s, start_s):
    center = SimpleNamespace(**{name: Decimal(value) for name, value in asdict(center).items() if value != ()})
    rate, lowest, call_s = Decimal(calls_per_hour) / 3600, threshold + 1, center.handle_time_s

    def h(call_s):
        _, lost, served = rates(center, rate, agents, lowest, call_s)
        p = (rate - lost) / served
        return p * center.handle_time_s + (1 - p) * center.outbound_time_s - call_s

    if lowest:
        call_s = secant_root(h, Decimal(start_s))
    pi, lost, served = rates(center, rate, agents, lowest, call_s)
    queue, service, eta = pi[agents - lowest :], agents / call_s, 1 / center.patience_s

    def riordan(service):
        """P(Wˢ > t | n ahead) for n = 0, 1, ..."""
        term, total = (-service * within_s).exp(), 0
        gone = 1 - (-eta * within_s).exp()
        for k in range(len(queue)):
            total += term
            yield total
            term *= ((service / eta + k) * gone if eta else service * within_s) / (k + 1)

    # Given that a caller behind n others is answered, each stage of their wait is faster by η.
    chance = [service / (service + (n + 1) * eta) for n in range(len(queue))]
    stages = np.cumsum([1 / (service + k * eta) for k in range(len(queue) + 1)])
    joined = [center.join_probability * p * a for p, a in zip(queue, chance, strict=True)]
    free = sum(pi[: agents - lowest])
    return {
        "wait_probability": sum(queue),
        "abandoned": lost / rate,
        "service_level": 1 - dot(queue, riordan(service)),
        "offered_service_level": free + sum(joined) - dot(joined, riordan(service + eta)),
        "asa_s": dot(queue, stages[:-1]),
        "answered_wait_s": dot(joined, stages[1:] - stages[0]) / (free + sum(joined))
        if eta
        else dot(joined, stages[:-1]) / (free + sum(joined)),
        "occupancy": served * call_s / agents,
        "mean_queue": sum(n * p for n, p in enumerate(queue)),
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
