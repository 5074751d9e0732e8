"""The roster search: rounds of annealing, between which whatever stays short becomes dearer.

Prices let the search cross a small shortage on the way to a cheaper roster, and still end with none if it can.
The work is counted in moves, so the same input gives the same roster on any machine and under any load.
"""

from typing import NamedTuple

import numpy as np

from helpers._checks import Floats, Ints
from helpers.planner.rostering._roster_problem import OFF, RosterProblem

_ROUNDS = 600
_MOVES = 100  # for each person in a round
_SMALL = 100  # with no more people than this, luck matters and time does not, so the search is made three times
_COMFORT = 1e-5  # so small that no comfort is ever bought with cost or cover


class Score(NamedTuple):
    """What makes one roster better than another, in order of importance."""

    missing_hours: float
    shortage: float  # Σ s + s²/need over the rows that are s short: a thin shortage is better than an empty center
    cost: float
    discomfort: float


def empty_weeks(p: RosterProblem) -> Ints:
    return np.full((len(p.people), 7, 1 + len(p.windows)), OFF)


def load(p: RosterProblem, weeks: Ints) -> Score:
    """Make `weeks` the current state, by counting how short each row is."""
    from helpers.planner.rostering._moves import judge_all  # numba takes a while to load

    duties = weeks.reshape(-1, weeks.shape[2])
    shifts, size = p.shifts[duties[:, 0]], len(p.rows)
    steps = np.bincount(shifts["first"], minlength=2 * size) - np.bincount(shifts["stop"], minlength=2 * size)
    for n, length in enumerate(p.windows[:, 0]):
        starts = (shifts["first"] + duties[:, n + 1])[shifts["breaks"] > n]
        steps += np.bincount(starts + length, minlength=2 * size) - np.bincount(starts, minlength=2 * size)
    p.rows["short"] = p.rows["need"] - steps.cumsum().reshape(2, -1).sum(axis=0)
    return _score(p, judge_all(p, weeks))


def _score(p: RosterProblem, verdicts: Floats) -> Score:
    short = np.maximum(p.rows["short"], 0)
    missing, cost, discomfort = verdicts.sum(axis=0).tolist()
    shortage = float(short.sum() + (short**2 / np.maximum(p.rows["need"], 1)).sum())
    return Score(round(missing, 6), round(shortage, 6), round(cost, 6), round(discomfort, 6))


def _round(p: RosterProblem, weeks: Ints, heat: float, comfort: float, rng: np.random.Generator) -> Floats:
    from helpers.planner.rostering._moves import anneal, judge_all

    anneal(p, weeks, _MOVES * (len(weeks) + 3), heat, comfort, int(rng.integers(2**31)))
    return judge_all(p, weeks)


def cover(p: RosterProblem, weeks: Ints, enough: float, effort: float, rng: np.random.Generator) -> tuple[Score, Ints]:
    """The best weeks found from `weeks` on. It stops early if nothing is short or missing at a cost of `enough`."""
    best, weeks = (load(p, weeks), weeks), weeks.copy()
    real, rows, people = p.shifts[:OFF], p.rows, p.people
    unit = float((real["cost"] / (real["stop"] - real["first"])).mean())  # what it costs to cover a row once
    dearest = 8 * real["cost"].max()
    wanted = (rows["need"] > 0) & (rows["choices"] > 0)
    for _ in range(3 if len(weeks) <= _SMALL else 1):
        rows["price"], people["price"] = unit, 2.0
        for progress in np.linspace(0, 1, 2 + int(effort * _ROUNDS)):
            if best[0][:3] <= (0, 0, enough + 1e-6):
                return best
            level = rows["price"][wanted].mean() if wanted.any() else unit
            verdicts = _round(p, weeks, 0.7 * level / 20**progress, 0.0, rng)
            if (score := _score(p, verdicts)) < best[0]:
                best = score, weeks.copy()
            ease = 0.97 ** max(0, 1 - progress / 0.9)  # near the end prices only rise, to drive out the last shortage
            rows["price"] = np.clip(rows["price"] * np.where(rows["short"] > 0, 1.3, ease), unit / 20, dearest)
            people["price"] = np.clip(people["price"] * np.where(verdicts[:, 0] > 0, 1.5, ease), 0.5, 1e4 * dearest)
        best = min(best, polish(p, weeks, effort / 10, rng), key=lambda found: found[0])
        load(p, weeks := empty_weeks(p))
    return best


def polish(p: RosterProblem, weeks: Ints, effort: float, rng: np.random.Generator) -> tuple[Score, Ints]:
    """Improve preferences, fairness and steadiness. Hours, cover and cost change only for the better."""
    best, weeks = (load(p, weeks), weeks), weeks.copy()
    p.rows["price"], p.people["price"] = 1e5, 1e11
    for heat in np.geomspace(0.5, 0.01, 2 + int(effort * _ROUNDS / 3)) * _COMFORT:
        if (score := _score(p, _round(p, weeks, heat, _COMFORT, rng))) < best[0]:
            best = score, weeks.copy()
    return best
