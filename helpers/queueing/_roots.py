"""The root of a function in each of many cases at once, by the Anderson–Björck form of false position."""

from collections.abc import Callable

import numpy as np

from helpers._checks import Floats
from helpers.queueing._performance import Cases

_MAX_ROUNDS = 200


def find_shares(excess: Callable[[Cases, Floats], Floats], cases: Cases, least: float = 0.0) -> Floats:
    """For each case, the share from `least` to 1 at which excess(case, share) falls through 0.

    It must not be above 0 at a share of 1. Where it is below 0 from the start, the answer is `least`.
    """
    rows = np.arange(cases.rate.size)
    shares = np.ones(rows.size)
    old, new = np.full(rows.size, least), np.ones(rows.size)
    at_old, at_new = excess(cases, old), excess(cases, new)
    new[at_old < 0] = least
    for _ in range(_MAX_ROUNDS):
        shares[rows] = new
        unsettled = (np.abs(at_new) > 1e-14) & (np.abs(new - old) > 1e-15)
        if not unsettled.any():
            return shares
        if not unsettled.all():
            rows, cases = rows[unsettled], cases.take(unsettled)
            old, new, at_old, at_new = old[unsettled], new[unsettled], at_old[unsettled], at_new[unsettled]
        trial = np.clip((old * at_new - new * at_old) / (at_new - at_old), least, 1)
        at_trial = excess(cases, trial)
        crossed, damping = at_trial * at_new < 0, 1 - at_trial / at_new
        at_old = np.where(crossed, at_new, at_old * np.where(damping > 0.1, damping, 0.5))
        old = np.where(crossed, new, old)
        new, at_new = trial, at_trial
    raise ArithmeticError(f"The search for a root did not converge at {cases}.")
