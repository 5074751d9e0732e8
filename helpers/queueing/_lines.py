"""Telephone lines: Erlang B, the chain in which a caller who finds no free line is lost.

If a share B is blocked and each of those tries again with chance r, the attempts make a load of a/(1 − rB). More load
blocks more calls. So the lines keep to a limit on B exactly if they do so at the load which that limit would cause.
"""

import math

import numpy as np

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._search import lowest
from helpers.queueing._series import log_sum, log_term


def lines(erlangs: float, max_blocked: float, *, redial_probability: float = 0.0) -> int:
    """The fewest telephone lines at which at most a share `max_blocked` of the attempts finds them all in use.

    Args:
        erlangs: First attempts an hour × the hours for which a call holds its line, in menus and in the queue too.
        redial_probability: Chance that a blocked caller tries again later.

    >>> lines(158.333, 0.03), lines(5.5, 0.03, redial_probability=0.5)
    (168, 11)
    """
    erlangs = check.number("erlangs", erlangs, 0, check.MAX_AGENTS)
    max_blocked = check.fraction("max_blocked", max_blocked, zero=False)
    redial_probability = check.fraction("redial_probability", redial_probability)
    if erlangs == 0 or max_blocked == 1:
        return 0
    load = erlangs / (1 - redial_probability * max_blocked)

    def enough(_: Ints, counts: Ints) -> tuple[np.ndarray, Floats]:
        loads, none = np.full(counts.size, load), np.zeros_like(counts)
        log_blocked = log_term(counts, loads, none) - log_sum(loads, none, counts + 1)
        return log_blocked <= math.log(max_blocked) + 1e-12, np.empty((counts.size, 0))

    guess, one = np.array([math.ceil(erlangs)]), np.array([1])
    return int(lowest(enough, guess, reach=one, first=one, last=one * 2 * check.MAX_AGENTS, batch=12)[0][0])
