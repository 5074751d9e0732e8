"""The shape of a random duration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from helpers import _checks as check
from helpers._checks import Floats

KINDS = ("exponential", "lognormal", "gamma", "empirical")
EXPONENTIAL, LOGNORMAL, GAMMA, EMPIRICAL = range(len(KINDS))
MAX_CV = 10


@dataclass(frozen=True)
class Distribution:
    """The shape of handle times or patience in `simulate`. Their mean always comes from the `Center`.

    Attributes:
        kind: "exponential", "lognormal", "gamma" or "empirical".
        cv: Standard deviation ÷ mean, for "lognormal" and "gamma". With 0, every duration equals the mean.
        sample: Observed durations, for "empirical". They are drawn with replacement and scaled to the mean.

    >>> Distribution("lognormal", cv=1.2)
    Distribution(kind='lognormal', cv=1.2)
    """

    kind: str = "exponential"
    cv: float | None = field(default=None, kw_only=True)
    sample: Sequence[float] | Floats | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        check.choice("kind", self.kind, KINDS)
        for name, wanted in (("cv", self.kind in ("lognormal", "gamma")), ("sample", self.kind == "empirical")):
            if wanted == (getattr(self, name) is None):
                remedy = f"needs {name}. Give it" if wanted else f"takes no {name}. Leave it out, or change the kind"
                raise ValueError(f"A distribution of kind {self.kind!r} {remedy}.")
        if self.cv is not None:
            object.__setattr__(self, "cv", check.number("cv", self.cv, 0, MAX_CV))
        if self.sample is not None:
            sample = check.array("sample", self.sample, 0, 1e15)
            if sample.mean() < 1e-12:
                raise ValueError("sample holds only zeros, so it has no shape. Give some durations above 0.")
            object.__setattr__(self, "sample", tuple(sample.tolist()))


class Recipe(NamedTuple):
    """A distribution of mean 1, in the form that the event loop takes."""

    kind: int
    parameter: float = 0.0  # the gamma's shape, or the variance of the lognormal's logarithm
    sample: Floats = np.ones(1)


class Recipes(NamedTuple):
    """The shape of all that is drawn, apart from the arrivals."""

    handle: Recipe
    outbound: Recipe
    patience: Recipe
    volume: Recipe


def make_recipes(
    handle_times: Distribution | None,
    outbound_times: Distribution | None,
    patience: Distribution | None,
    volume_cv: float,
) -> Recipes:
    return Recipes(
        handle=_recipe("handle_times", handle_times),
        outbound=_recipe("outbound_times", outbound_times),
        patience=_recipe("patience", patience),
        volume=_recipe("volume_cv", Distribution("gamma", cv=check.fraction("volume_cv", volume_cv))),
    )


def _recipe(name: str, shape: Distribution | None) -> Recipe:
    shape = Distribution() if shape is None else check.instance(name, shape, Distribution)
    if shape.sample is not None:
        return Recipe(EMPIRICAL, sample=np.divide(shape.sample, np.mean(shape.sample)))
    if shape.cv is None:
        return Recipe(EXPONENTIAL)
    if shape.cv < 1e-6:
        return Recipe(EMPIRICAL, sample=np.ones(1))
    return Recipe(GAMMA, shape.cv**-2) if shape.kind == "gamma" else Recipe(LOGNORMAL, math.log1p(shape.cv**2))
