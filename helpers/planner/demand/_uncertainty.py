"""How the true call rates may differ from a forecast: for a whole week, for a day, and within a day."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import gamma, nbinom, qmc

from helpers._checks import Floats
from helpers._clock import DAY_MIN

RANGE = 0.9  # the chance that the calls fall between `low` and `high`
_NO_ERROR = 1e-4
_MOST_ASSUMED_CV = 0.2
_QUIET_POWER = -0.25  # quiet intervals stray more: the spread goes with this power of their calls,
_QUIETEST = 1 / 16  # down to this share of the day's typical calls


ASSUMED_DAY_CV, ASSUMED_WEEK_SHARE, ASSUMED_HOUR_CORRELATION = 0.1, 0.3, 0.5


@dataclass(frozen=True)
class ErrorPattern:
    """How a forecast's errors hang together. Their size for each day is `Forecast.days.cv`.

    Attributes:
        week_share: The share of a day's error variance that the whole week has in common.
        within_day_cv: How far the rate in a typical interval strays from the day's profile, beyond Poisson chance.
            None if that is not known: the count of a half hour is then taken to vary twice as much as Poisson's.
        hour_correlation: The correlation between two such errors that are an hour apart.
    """

    week_share: float = ASSUMED_WEEK_SHARE
    within_day_cv: float | None = None
    hour_correlation: float = ASSUMED_HOUR_CORRELATION

    def between_days(self, days: int) -> Floats:
        """The correlations between the errors of a week's days."""
        return self.week_share + (1 - self.week_share) * np.eye(days)

    def within_day(self, calls: Floats) -> Floats:
        """A matrix that turns independent standard normals into relative errors that leave the day's total alone."""
        if np.count_nonzero(calls) < 2:
            return np.zeros((calls.size, calls.size))
        shares, spread = calls / calls.sum(), relative_spread(calls)
        hours = np.arange(calls.size) * DAY_MIN / 60 / calls.size
        correlations = self.hour_correlation ** np.abs(hours[:, None] - hours)
        mixing = spread[:, None] * np.linalg.cholesky(correlations)
        mixing -= shares @ mixing
        variance_left = (shares @ (mixing**2).sum(axis=1)) / (shares @ spread**2)
        half_hour_calls = float(shares @ calls) * calls.size / 48
        assumed_cv = min(half_hour_calls**-0.5, _MOST_ASSUMED_CV)
        return (assumed_cv if self.within_day_cv is None else self.within_day_cv) * mixing / np.sqrt(variance_left)

    def draw(self, calls: Floats, day_cv: Floats, weeks: int, seed: int) -> Floats:
        """Factors with mean 1, by week, day and interval. `calls` has a row for each day.

        The days' errors are gamma distributed. They come from a Sobol sequence, so that a hundred weeks cover good and
        bad days evenly.
        """
        random = np.random.default_rng(seed)
        points = qmc.Sobol(len(calls), seed=random).random_base2(int(np.ceil(np.log2(weeks))))[:weeks]
        by_day = ndtri(points.clip(1e-9, 1 - 1e-9)) @ np.linalg.cholesky(self.between_days(len(calls))).T
        variance = np.maximum(day_cv, _NO_ERROR) ** 2
        day_factors = np.where(day_cv > 0, gamma.ppf(ndtr(by_day), 1 / variance, scale=variance), 1)
        shapes = np.stack([self._shapes(day, weeks, random) for day in calls], axis=1)
        return day_factors[:, :, None] * shapes

    def _shapes(self, calls: Floats, weeks: int, random: np.random.Generator) -> Floats:
        mixing = self.within_day(calls)
        if not mixing.any():
            return np.ones((weeks, calls.size))
        factors = np.exp(random.standard_normal((weeks, calls.size)) @ mixing.T - (mixing**2).sum(axis=1) / 2)
        return factors / (factors @ calls / calls.sum())[:, None]


def call_range(calls: Floats, cv: Floats) -> tuple[Floats, Floats]:
    """The low and high end of a count: Poisson, around a mean that is itself off by a gamma factor with this `cv`.

    >>> [end.tolist() for end in call_range(np.array([0.0, 100, 100]), np.array([0.1, 0, 0.2]))]
    [[0.0, 84.0, 66.0], [0.0, 117.0, 139.0]]
    """
    shape = np.maximum(cv, _NO_ERROR) ** -2.0
    low, high = (nbinom.ppf(tail, shape, shape / (shape + calls)) for tail in ((1 - RANGE) / 2, (1 + RANGE) / 2))
    return np.minimum(low, calls), np.maximum(high, calls)


def relative_spread(calls: Floats) -> Floats:
    """The size of each interval's error, as a multiple of that in the interval in which the typical call arrives."""
    typical = (calls**2).sum(axis=-1, keepdims=True) / calls.sum(axis=-1, keepdims=True)
    return np.maximum(calls / typical, _QUIETEST) ** _QUIET_POWER
