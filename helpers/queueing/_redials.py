"""Callers who hang up and try again.

If they do so with chance r, and late enough to find the center in a fresh state, then the attempts are a Poisson
stream too. Its rate Λ holds the first attempts and the redials:

    Λ = λ + r Λ Ab(Λ),

where Ab is the share that the model loses at that rate. So the share x = λ/Λ of first attempts solves
x = 1 − r Ab(λ/x). With r = 1 nobody ever gives up, and if λ is more than the agents can serve there is no solution.
"""

import math
from collections.abc import Callable

import numpy as np

from helpers._checks import Floats
from helpers.queueing._performance import Cases
from helpers.queueing._roots import find_shares

_ENDLESS = 1e6  # attempts for each caller, at which the redials are taken to grow without end
_WHEN_ENDLESS = {
    "abandoned": 1.0,
    "service_level": 0.0,
    "offered_service_level": 0.0,
    "asa_s": math.inf,
    "answered_wait_s": math.inf,
    "mean_queue": math.inf,
    "abandoned_per_hour": math.inf,
    "attempts_per_hour": math.inf,
}


def attempts(cases: Cases, redial_probability: float, abandoned: Callable[[Cases], Floats]) -> Cases:
    """The cases with Λ in the place of λ."""

    def excess(part: Cases, share: Floats) -> Floats:
        return 1 - redial_probability * abandoned(part._replace(rate=part.rate / share)) - share

    return cases._replace(rate=cases.rate / find_shares(excess, cases, max(1 - redial_probability, 1 / _ENDLESS)))


def mark_endless(found: dict[str, Floats], first: Cases, every: Cases) -> dict[str, Floats]:
    """The measures of `every` attempt, with their limits wherever the redials of the `first` grow without end."""
    endless = every.rate > first.rate * (_ENDLESS - 1)
    return found | {name: np.where(endless, limit, found[name]) for name, limit in _WHEN_ENDLESS.items()}
