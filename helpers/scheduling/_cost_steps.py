"""Costs come in steps. If every shift costs whole half hours, a bound of 130.6 hours is one of 131."""

import math

import numpy as np

from helpers._checks import Floats

TOLERANCE = 1e-5  # costs that differ by less are the same


def common_step(costs: Floats) -> float:
    """The largest step of which all `costs` are multiples, or 0 if they have none."""
    scale = 60_000  # makes whole numbers of minutes, and of prices to three decimals
    whole = np.round(costs * scale)
    if not np.allclose(whole, costs * scale, rtol=0, atol=1e-6):
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64))) / scale


def up_to_step(bound: float, step: float) -> float:
    """A bound on a cost, raised to the next multiple of `step` and at least to 0."""
    if not step or not 0 < bound < math.inf:
        return max(bound, 0.0)
    surely = bound - TOLERANCE - 1e-9 * bound  # the solver's own rounding must not add a step
    return round(math.ceil(surely / step) * step, 9)


def rounded_up(bound: float, costs: Floats) -> float:
    """`bound`, raised to the next total that `costs` can make if they are all multiples of one step."""
    return up_to_step(bound, common_step(costs))
