"""A rate for each weekday and time of day, as detailed as the data can bear.

It starts flat, and is corrected twice by similar days and once by the weekday's own. Each correction is smoothed over
the width, and applied at the strength, that best predict days which are left out one at a time. So a large center
keeps the detail of its Mondays, and a small one gets a smooth curve that its days share.
"""

from dataclasses import dataclass

import numpy as np

from helpers._checks import Floats, Ints
from helpers._clock import DAY_MIN, Flags

_WIDTHS_MIN = (240, 120, 60, 40, 25, 15, 0)
_STRENGTHS = (0.35, 0.7, 1.0)
_CLEAR_GAIN = 0.99  # a rougher correction must cut the error to this share of a smoother one's


@dataclass(frozen=True, eq=False)
class Sample:
    """Days as rows and intervals as columns. The rate is `amounts` ÷ `exposure`; without exposure nothing is known."""

    amounts: Floats
    exposure: Floats
    weekdays: Ints
    weights: Floats


def smoothed_rates(sample: Sample, similar: Flags) -> tuple[Floats, Floats]:
    """The rates by weekday, and for each day those that the other days give. `similar` is weekdays × weekdays."""
    days = len(sample.weekdays)
    weekdays = np.append(sample.weekdays, np.arange(7))  # a row for each day left out, then one for each weekday
    others = sample.weights * (1 - np.eye(days + 7, days))
    flat = (sample.weights @ sample.amounts).sum() / (sample.weights @ sample.exposure).sum()
    rates = np.full((days + 7, sample.amounts.shape[1]), flat)
    for lenders in (similar, similar, np.eye(7, dtype=bool)):
        weights = others * lenders[np.ix_(weekdays, sample.weekdays)]
        candidates = _corrections(rates, weights @ sample.amounts, weights @ sample.exposure)
        misses = (sample.amounts - sample.exposure * candidates[:, :days]) ** 2 / np.maximum(sample.exposure, 1e-9)
        losses = (misses.sum(axis=2) * sample.weights) @ similar[sample.weekdays]
        chosen = np.argmax(losses * _CLEAR_GAIN <= losses.min(axis=0), axis=0)
        untested = similar[:, sample.weekdays].sum(axis=1) < 2  # a lone day is taken as it is
        rates = candidates[np.where(untested, -1, chosen)[weekdays], np.arange(days + 7)]
    return rates[days:], rates[:days]


def _corrections(rates: Floats, amounts: Floats, exposure: Floats) -> Floats:
    """The rates after each possible correction, from none to the roughest."""
    minutes = np.arange(rates.shape[1]) * DAY_MIN / rates.shape[1]
    candidates = [rates]
    for width_min in _WIDTHS_MIN:
        kernel = np.exp(-(((minutes[:, None] - minutes) / max(width_min, 0.1)) ** 2) / 2)
        expected = (rates * exposure) @ kernel
        ratios = np.divide(amounts @ kernel, expected, out=np.ones_like(rates), where=expected > 1e-9)
        candidates += [rates * (1 + strength * (ratios - 1)) for strength in _STRENGTHS]
    return np.array(candidates)
