"""The queue of callers who hang up after an exponential patience (thesis, section 3.3).

With x = cμ/η and y = γλ/η, n callers wait with weight wₙ = yⁿ / ((x + 1)···(x + n)), and T(y) = Σ wₙ.
Riordan's double sum for the wait of a caller who never leaves collapses to

    P(Wˢ > t | all busy) = exp(y − y' − cμt) T(y') / T(y),    y' = y e^(−ηt).

In deep overload the queue is never empty, T(y) = eʸ Γ(x + 1) / yˣ, and every mean has a closed form.
"""

import numpy as np
from scipy.special import digamma, gammaln, xlogy

from helpers._checks import Floats
from helpers.queueing._performance import Queue
from helpers.queueing._series import DEVIATIONS, blocks, last_term


def _is_deep(x: Floats, y: Floats) -> np.ndarray:
    return y - x > DEVIATIONS * np.sqrt(y)


def _sums(x: Floats, y: Floats, wanted: int) -> Floats:
    """The first `wanted` rows of: log T, P(answered), E(n), η E(Wˢ), η E(wait × 1{answered})."""
    deep = _is_deep(x, y)
    found = np.empty((5, x.size))
    summed = np.where(deep, 0.0, y)
    for rows, places, terms in blocks(summed, x, last_term(summed, x)):
        total = terms.sum(axis=1)
        found[0, rows] = np.log(total)
        if wanted > 1:
            stage = 1 / (places + 1)
            answered = terms * stage  # × x: a caller behind n others is answered with chance x/(x + n + 1)
            found[1, rows] = x[rows] * answered.sum(axis=1) / total
        if wanted > 2:
            found[2, rows] = terms @ np.arange(terms.shape[1], dtype=float) / total
            found[3, rows] = np.einsum("ij,ij->i", terms[:, 1:], (stages := stage.cumsum(axis=1))[:, :-1]) / total
            found[3, rows] += 1 / x[rows]
            found[4, rows] = x[rows] * np.einsum("ij,ij->i", answered, stages) / total
    if deep.any():
        x, y = x[deep], y[deep]
        stirling = y - x - x * np.log1p((y - x) / x) + np.log(2 * np.pi * x) / 2 + 1 / (12 * x)
        log_total = np.where(x < 1e3, y - xlogy(x, y) + gammaln(x + 1), stirling)
        found[:, deep] = (
            log_total,
            x / y,
            y - x,
            np.log(y) - digamma(x + 1) + 1 / x,
            x / y * (np.log(y) - digamma(x + 1)),
        )
    return found[:wanted]


def log_weight(joining: Floats, service: Floats, patience_s: float) -> Floats:
    """log(Πw/π_c) = log T(y)."""
    return _sums(service * patience_s, joining * patience_s, 1)[0]


def queue(joining: Floats, service: Floats, patience_s: float, within_s: Floats) -> tuple[Floats, Queue]:
    """log T(y) and the queue, from the rates a second at which callers join (γλ) and agents finish (cμ)."""
    x, y, elapsed = service * patience_s, joining * patience_s, within_s / patience_s
    stays = np.exp(-elapsed)
    log_total, answered, length, wait, answered_wait = _sums(x, y, 5)
    log_later, answered_later = _sums(x, y * stays, 2)
    log_late = -y * np.expm1(-elapsed) - x * elapsed + log_later - log_total
    late = np.where(_is_deep(x, y * stays), 1.0, np.exp(np.minimum(log_late, 0)))
    answered_late = late * stays * answered_later
    return log_total, Queue(length, wait * patience_s, late, answered, answered_late, answered_wait * patience_s)
