"""From the cheapest roster to one that people can live with, within the budget."""

import numpy as np

from helpers.planner.rostering._annealing import buy_comfort, polish
from helpers.planner.rostering._drafting import Attempt
from helpers.planner.rostering._duties import OFF

STEADY_SHARE = 0.9  # while fewer people than this have steady starts, the search goes on

_POLISH, _SHORT_RUN, _LONG_RUN = 120, 300, 1200  # rounds, at an effort of 1
_SMALL_TEAM = 60  # in a larger one, swaps give nearly all the comfort and a short run adds none
_PEOPLE_PER_HIRE = 20  # a larger team hires several at a time
_MOST_HIRES = 0.1  # as a share of the team


def polished(cheapest: Attempt, rng: np.random.Generator) -> Attempt:
    """With the comfort that costs nothing."""
    return cheapest.with_weeks(polish(cheapest.problem, cheapest.weeks, _POLISH * cheapest.team.settings.effort, rng))


def with_comfort(cheapest: Attempt, rng: np.random.Generator) -> Attempt:
    """With the comfort that the budget buys. A posted roster buys none, since that would take more changes."""
    team = cheapest.team
    if not team.settings.comfort_budget or team.posted is not None or not cheapest.score.cost:
        return cheapest
    most_cost = cheapest.score.cost * (1 + team.settings.comfort_budget)
    best = _bought(cheapest, most_cost, _SHORT_RUN if cheapest.head_count <= _SMALL_TEAM else 0, rng)
    if best.steady_share < STEADY_SHARE:
        best = _bought(best, most_cost, _LONG_RUN, rng)
    if best.steady_share < STEADY_SHARE and team.open_ended:
        return _with_a_few_more(best, most_cost, rng)
    return best


def _bought(start: Attempt, most_cost: float, rounds: int, rng: np.random.Generator) -> Attempt:
    p, effort = start.problem, start.team.settings.effort
    weeks = buy_comfort(p, start.weeks, most_cost, rounds * effort, rng) if rounds else start.weeks
    return start.with_weeks(polish(p, weeks, _POLISH * effort, rng, most_cost))


def _with_a_few_more(best: Attempt, most_cost: float, rng: np.random.Generator) -> Attempt:
    """The very fewest people can leave no room for steady starts. A few more are hired only if they mend that."""
    people = len(best.team.people)
    step = max(1, people // _PEOPLE_PER_HIRE)
    for hires in range(step, int(_MOST_HIRES * people) + 1, step):
        idle = np.full((hires, *best.weeks.duties.shape[1:]), OFF)
        larger = best.in_team(best.team.joined_by(hires), np.concatenate([best.weeks.duties, idle]))
        larger = _bought(larger, most_cost, _LONG_RUN, rng)
        if larger.steady_share >= STEADY_SHARE:
            return larger
    return best
