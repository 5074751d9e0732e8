"""Sums of wₙ = rⁿ / ((x + 1)(x + 2)···(x + n)), the shape of both halves of every one-dimensional chain here.

The terms rise while x + n < r and then fall. Only those within e⁻⁴⁰ of the largest can change a float, so only
they are added, each from its neighbour. That needs no factorial and no fixed cut-off.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammaln, xlogy

from helpers._checks import Floats, Ints

DEVIATIONS = 9.0  # the terms form a bell of width √r, and e^(−9²/2) < e⁻⁴⁰
MAX_TERMS = 10_000_000
DROP = 40.0  # a term that is e⁻⁴⁰ of the largest no longer counts
_BLOCK_TERMS = 1 << 15  # small enough to stay in the processor's cache


def log_term(n: np.ndarray, rate: Floats, offset: np.ndarray) -> Floats:
    """log wₙ."""
    return xlogy(n, rate) - (gammaln(offset + n + 1.0) - gammaln(offset + 1.0))


def last_term(rate: Floats, offset: np.ndarray) -> Floats:
    """The n beyond which the terms no longer count."""
    top = np.maximum(offset + 1.0, rate)
    last = np.ceil(np.maximum(rate - offset, 0) + _reach(top, rate, DEVIATIONS * np.sqrt(top) + DROP)) + 2
    if last.size and last.max() > MAX_TERMS:
        raise ValueError(
            f"The queue spreads over {last.max():,.0f} lengths, more than the limit of {MAX_TERMS:,}, because very "
            "patient callers meet agents at full load. Give a shorter patience_s, or math.inf, or more agents."
        )
    return last


def _reach(larger: Floats, smaller: Floats, at_most: Floats) -> Floats:
    """Steps after which terms that shrink by smaller/larger a step no longer count."""
    fall = np.log(larger + 1e-300) - np.log(smaller + 1e-300)
    return np.minimum(DROP / np.maximum(fall, 1e-300), at_most)


def blocks(rate: Floats, offset: np.ndarray, count: Floats) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Yield (rows, x + n, wₙ) for n from 0 to `count` − 1, as matrices with a row for each case in `rows`."""
    order = np.argsort(count, kind="stable")
    end = order.size
    while end:
        width = max(int(count[order[end - 1]]), 1)
        rows = order[max(end - max(_BLOCK_TERMS // width, 1), 0) : end]
        end -= rows.size
        steps = np.arange(width, dtype=float)
        places = offset[rows, None] + steps
        terms = np.empty(places.shape)
        terms[:, 0] = 1.0
        np.divide(rate[rows, None], places[:, 1:], out=terms[:, 1:])
        if count[rows[0]] < width:
            terms *= steps < count[rows, None]
        yield rows, places, np.cumprod(terms, axis=1, out=terms)


def log_sum(rate: Floats, offset: np.ndarray, count: np.ndarray) -> Floats:
    """log(w₀ + ... + w_(count − 1)); −∞ if `count` is 0."""
    top = np.clip(rate, offset, offset + count)
    first = np.floor(np.maximum(top - offset - 2 - _reach(rate, top, DEVIATIONS * np.sqrt(rate)), 0))
    stop = np.minimum(last_term(np.minimum(rate, offset + count), offset), count)
    total = np.empty(rate.shape)
    for rows, _, terms in blocks(rate, offset + first, stop - first):
        total[rows] = terms.sum(axis=1)
    return np.log(total * (count > 0)) + log_term(first, rate, offset)
