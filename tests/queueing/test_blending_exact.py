import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy.linalg import expm

from helpers import Center, evaluate, state_probabilities
from helpers.thesis import CENTER


@pytest.mark.parametrize(
    ("rate", "agents", "threshold", "expected"),
    [
        (33, 4, 1, (0.020672, 0.944163, 4.227571, 43.963452)),
        (59, 6, 3, (0.019376, 0.947034, 3.611999, 83.241314)),
        (80, 8, 5, (0.014804, 0.962431, 2.563967, 127.568254)),
        (100, 9, 6, (0.017488, 0.956635, 2.985194, 137.755146)),
    ],
)
def test_independently_computed_rows(rate, agents, threshold, expected):
    found = evaluate(CENTER, rate, agents, model="blending_exact", threshold=threshold, answer_within_s=25)
    assert (found.abandoned, found.service_level, found.asa_s, found.outbound_per_hour) == pytest.approx(
        expected, abs=1e-6
    )


def brute_force(center, rate, agents, threshold, within_s, room=60):
    """The whole generator on (inbound in hand, outbound in hand, waiting), and a matrix exponential for the wait."""
    rate, eta = rate / 3600, 1 / center.patience_s
    states = [
        (i, j, q)
        for i in range(agents + 1)
        for j in range(min(threshold + 1, agents - i) + 1)
        for q in range(room if i + j == agents else 1)
        if i + j > threshold
    ]
    place = {state: n for n, state in enumerate(states)}
    generator, ahead = np.zeros((2, len(states), len(states)))
    for (i, j, q), n in place.items():
        ends = [((i - 1, j), i / center.handle_time_s), ((i, j - 1), j / center.outbound_time_s)]
        moves = [((a + 1, b, q - 1) if q else (a, b + (a + b <= threshold), 0), r) for (a, b), r in ends]
        moves.append(((i, j, q - 1), q * eta))
        for state, r in moves:
            if r and i + j == agents:
                ahead[n, n] -= r
                ahead[n, place[state]] += r if q else 0
        moves.append(((i + 1, j, 0), rate) if i + j < agents else ((i, j, q + 1), rate * center.join_probability))
        for state, r in moves:
            if r and state in place:
                generator[n, place[state]] += r
                generator[n, n] -= r
    generator[:, 0] = 1
    pi = np.linalg.solve(generator.T, np.eye(len(states))[0])
    i, j, q = np.array(states).T
    full = i + j == agents
    found, ahead = pi[full], ahead[np.ix_(full, full)]
    turn, leaving = -ahead.sum(axis=1), ahead - eta * np.eye(full.sum())
    answered = np.linalg.solve(-leaving, turn)
    joined, free = center.join_probability * found, pi[~full].sum()
    return {
        "wait_probability": found.sum(),
        "abandoned": 1 - free - joined @ answered,
        "service_level": 1 - found @ expm(ahead * within_s).sum(axis=1),
        "offered_service_level": free + joined @ (answered - expm(leaving * within_s) @ answered),
        "asa_s": found @ np.linalg.solve(-ahead, np.ones(full.sum())),
        "answered_wait_s": joined @ np.linalg.solve(-leaving, answered) / (free + joined @ answered),
        "occupancy": pi @ (i + j) / agents,
        "mean_queue": pi @ q,
        "outbound_per_hour": pi @ j * 3600 / center.outbound_time_s,
    }, np.bincount(i + j + q, pi)


@pytest.mark.parametrize("seed", range(25))
def test_agrees_with_the_whole_generator(seed):
    rng = np.random.default_rng(seed)
    agents, patient = int(rng.integers(1, 6)), seed % 5 == 0
    center = Center(150, math.inf if patient else rng.uniform(20, 300), [0, 0.7, 1][seed % 3], rng.uniform(20, 250))
    rate, threshold = agents * 24 * rng.uniform(0.1, 0.4 if patient else 1.5), int(rng.integers(agents))
    if center.join_probability == 0:
        agents += 1  # else nobody might ever be answered
    within_s = [0, 20, 300, 20][seed % 4]
    expected, pi = brute_force(center, rate, agents, threshold, within_s)
    found = evaluate(center, rate, agents, model="blending_exact", threshold=threshold, answer_within_s=within_s)
    assert {name: getattr(found, name) for name in expected} == pytest.approx(expected, rel=1e-8, abs=1e-10)
    states = state_probabilities(center, rate, agents, model="blending_exact", threshold=threshold)
    assert states[:20] == pytest.approx(pi[:20], abs=1e-10)


@pytest.mark.parametrize(
    ("patience_s", "load", "agents", "threshold"),
    [
        *[(180, 0.6, 8, 5), (180, 0.9, 500, 490), (180, 1.3, 500, 400), (180, 0.97, 2000, 3), (180, 0.001, 500, 498)],
        *[(180, 3.0, 1000, 900), (180, 0.1, 2000, 300), (math.inf, 1.0, 40, 37), (math.inf, 1.1, 40, 37)],
    ],
)
def test_equals_the_thesis_model_when_both_kinds_of_call_last_equally_long(patience_s, load, agents, threshold):
    center = replace(CENTER, outbound_time_s=150, patience_s=patience_s)
    exact, thesis = (
        asdict(evaluate(center, load * agents * 24, agents, model=model, threshold=threshold))
        for model in ("blending_exact", "blending")
    )
    assert exact == pytest.approx(thesis, rel=1e-9, abs=1e-11)


def test_refuses_beyond_its_size():
    with pytest.raises(ValueError, match=r"5,001 and the limit is 5,000.*model='blending'"):
        evaluate(CENTER, 60_000, 5001, model="blending_exact", threshold=4990)
    with pytest.raises(ValueError, match="states or more"):
        evaluate(replace(CENTER, patience_s=1e6), 9000, 300, model="blending_exact", threshold=290)
