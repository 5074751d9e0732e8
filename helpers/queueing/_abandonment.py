"""The queue of callers who hang up after an exponential patience (thesis, section 3.3).

With x = cμ/η and y = γλ/η, n callers wait with weight wₙ = yⁿ / ((x + 1)···(x + n)), and T(y) = Σ wₙ.
Riordan's double sum for the wait of a caller who never leaves collapses to

    P(Wˢ > t | all busy) = exp(y − y' − cμt) T(y') / T(y),    y' = y e^(−ηt).

In deep overload the queue is never empty, T(y) = eʸ Γ(x + 1) / yˣ, and every mean has a closed form.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import digamma, gammaln, xlogy

from helpers._checks import Floats, Ints
from helpers.queueing._performance import Queue
from helpers.queueing._series import DEVIATIONS, blocks, last_term


def _is_deep(x: Floats, y: Floats) -> np.ndarray:
    return y - x > DEVIATIONS * np.sqrt(y)


def _log_total_if_deep(x: Floats, y: Floats) -> Floats:
    stirling = y - x - x * np.log1p((y - x) / x) + np.log(2 * np.pi * x) / 2 + 1 / (12 * x)
    return np.where(x < 1e3, y - xlogy(x, y) + gammaln(x + 1), stirling)  # the second avoids cancellation


def _terms(x: Floats, y: Floats, deep: np.ndarray) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Blocks of (rows, x + n, wₙ). The rows in deep overload get an empty queue, to be replaced."""
    summed = np.where(deep, 0.0, y)
    return blocks(summed, x, last_term(summed, x))


def _answered(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """log T(y), and the chance that a caller who joins is answered. Behind n others it is x/(x + n + 1)."""
    deep = _is_deep(x, y)
    log_total, answered = np.empty((2, x.size))
    for rows, places, terms in _terms(x, y, deep):
        total = terms.sum(axis=1)
        log_total[rows], answered[rows] = np.log(total), x[rows] * (terms / (places + 1)).sum(axis=1) / total
    if deep.any():
        log_total[deep], answered[deep] = _log_total_if_deep(x[deep], y[deep]), x[deep] / y[deep]
    return log_total, answered


def _means(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The two values of `_answered`, and with them E(n), η E(Wˢ) and η E(wait × 1{answered})."""
    deep = _is_deep(x, y)
    log_total, answered, length, wait, answered_wait = np.empty((5, x.size))
    for rows, places, terms in _terms(x, y, deep):
        total = terms.sum(axis=1)
        stage = 1 / (places + 1)  # η × the mean time in which one of n + 1 callers leaves the queue
        stages, served = stage.cumsum(axis=1), terms * stage
        log_total[rows] = np.log(total)
        answered[rows] = x[rows] * served.sum(axis=1) / total
        length[rows] = terms @ np.arange(terms.shape[1], dtype=float) / total
        wait[rows] = np.einsum("ij,ij->i", terms[:, 1:], stages[:, :-1]) / total + 1 / x[rows]
        answered_wait[rows] = x[rows] * np.einsum("ij,ij->i", served, stages) / total
    if deep.any():
        x, y = x[deep], y[deep]
        all_stages = np.log(y) - digamma(x + 1)
        log_total[deep], answered[deep], length[deep] = _log_total_if_deep(x, y), x / y, y - x
        wait[deep], answered_wait[deep] = all_stages + 1 / x, x / y * all_stages
    return log_total, answered, length, wait, answered_wait


def log_weight(joining: Floats, service: Floats, patience_s: float) -> Floats:
    """log(Πw/π_c) = log T(y)."""
    x, y = service * patience_s, joining * patience_s
    deep, log_total = _is_deep(x, y), np.empty(x.size)
    for rows, _, terms in _terms(x, y, deep):
        log_total[rows] = np.log(terms.sum(axis=1))
    if deep.any():
        log_total[deep] = _log_total_if_deep(x[deep], y[deep])
    return log_total


def queue(joining: Floats, service: Floats, patience_s: float, within_s: Floats) -> tuple[Floats, Queue]:
    """log T(y) and the queue, from the rates a second at which callers join (γλ) and agents finish (cμ)."""
    x, y, elapsed = service * patience_s, joining * patience_s, within_s / patience_s
    stays = np.exp(-elapsed)
    log_total, answered, length, wait, answered_wait = _means(x, y)
    log_later, answered_later = _answered(x, y * stays)
    log_late = -y * np.expm1(-elapsed) - x * elapsed + log_later - log_total
    late = np.where(_is_deep(x, y * stays), 1.0, np.exp(np.minimum(log_late, 0)))
    answered_late = late * stays * answered_later
    return log_total, Queue(length, wait * patience_s, late, answered, answered_late, answered_wait * patience_s)
