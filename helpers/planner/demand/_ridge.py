"""A ridge regression that learns its own penalties and gives odd days little weight.

Each term is a block of columns whose coefficients are taken to be normal around 0. Their spread starts at a stated
value and moves as far as the data ask (MacKay's update), so one setting serves a steady center and a restless one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from helpers._checks import Floats, Ints
from helpers._clock import Flags

_HALF_TRUST = 3.0  # a residual of more standard deviations loses weight quickly
_LEAST_NOISE = 0.005
_ROUNDS = 6
_PRIOR_WEIGHT = 3  # a stated spread counts as much as this many well-measured coefficients


@dataclass(frozen=True, eq=False)
class Term:
    """Columns with a row for each day, and the spread of their coefficients. If it `adapts`, the data revise that."""

    columns: Floats
    spread: float
    adapts: bool = False


@dataclass(frozen=True, eq=False)
class Observed:
    """Log totals, each with the variance of its Poisson chance, and a multiple of the common noise."""

    values: Floats
    chance: Floats
    restlessness: Floats


@dataclass(frozen=True, eq=False)
class Ridge:
    """A fitted regression. Columns that no day has touched keep their prior, and so add only uncertainty.

    Attributes:
        spreads: The spread of each term's coefficients.
        coefficients: For all columns, in the order of the terms.
        seen: Which columns the data have touched. `covariance` is that of their coefficients.
        noise: The standard deviation of an ordinary day around its fit, beyond chance.
        residuals: Each day's distance from what the other days say, in standard deviations.
    """

    spreads: Floats
    coefficients: Floats
    seen: Flags
    covariance: Floats
    noise: float
    residuals: Floats

    def effects(self, terms: Sequence[Term]) -> list[Floats]:
        """What each term adds on each day."""
        ends = np.cumsum([term.columns.shape[1] for term in terms])
        blocks = np.split(self.coefficients, ends[:-1])
        return [term.columns @ block for term, block in zip(terms, blocks, strict=True)]

    def doubt(self, terms: Sequence[Term]) -> Floats:
        """The covariance between the days of the fit's own error."""
        columns, owner = _stacked(terms)
        known = columns[:, self.seen]
        unknown = (columns * self.spreads[owner])[:, ~self.seen]
        return known @ self.covariance @ known.T + unknown @ unknown.T


def fit_ridge(terms: Sequence[Term], days: Observed, noise: float, residuals: Floats) -> Ridge:
    """Fit from a first guess of the noise and of the standardized residuals."""
    all_columns, owner = _stacked(terms)
    seen = np.count_nonzero(all_columns, axis=0) > 0
    columns, owner = all_columns[:, seen], owner[seen]
    stated = np.array([term.spread for term in terms]) ** 2
    adapts = np.array([term.adapts for term in terms])
    variances, first_noise = stated, noise
    for _ in range(_ROUNDS):
        trust = trust_in(residuals)
        day_variance = days.chance + (noise * days.restlessness) ** 2
        weighted = columns.T * (trust / day_variance)
        covariance = np.linalg.inv(weighted @ columns + np.diag(1 / variances[owner]))
        coefficients = covariance @ (weighted @ days.values)

        fit_variance = ((columns @ covariance) * columns).sum(axis=1)
        free = np.maximum(1 - fit_variance * trust / day_variance, 1e-6)  # the share of a day that it does not explain
        misses = days.values - columns @ coefficients
        residuals = misses / free / np.sqrt(day_variance + fit_variance / free)

        measured = np.bincount(owner, 1 - np.diag(covariance) / variances[owner], len(terms))
        squares = np.bincount(owner, coefficients**2, len(terms))
        variances = np.where(adapts, (squares + _PRIOR_WEIGHT * stated) / (measured + _PRIOR_WEIGHT), stated)

        say = trust * (1 - days.chance / day_variance)  # a day that is mostly chance says little about the noise
        found = noise**2 * (say * misses**2 / day_variance).sum() + first_noise**2
        noise = max(np.sqrt(found / ((say * free).sum() + 1)), _LEAST_NOISE)
    every_coefficient = np.zeros(seen.size)
    every_coefficient[seen] = coefficients
    return Ridge(np.sqrt(variances), every_coefficient, seen, covariance, noise, residuals)


def trust_in(residuals: Floats) -> Floats:
    """A weight that is 1 for an ordinary day, a half at `_HALF_TRUST`, and nearly 0 beyond.

    >>> trust_in(np.array([0, 2, -3, 6])).round(2).tolist()
    [1.0, 0.92, 0.5, 0.02]
    """
    return 1 / (1 + (residuals / _HALF_TRUST) ** 6)


def _stacked(terms: Sequence[Term]) -> tuple[Floats, Ints]:
    """All columns side by side, and for each the number of its term."""
    blocks = [term.columns for term in terms]
    return np.hstack(blocks), np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks])
