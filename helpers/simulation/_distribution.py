"""The shape of a random duration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from helpers import _checks as check
from helpers._checks import Floats

KINDS = ("exponential", "lognormal", "gamma", "empirical")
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


def recipe(name: str, shape: Distribution | None) -> Floats:
    """What the event loop needs for a duration of mean 1: the place of the kind in KINDS, then its parameters."""
    shape = Distribution() if shape is None else check.instance(name, shape, Distribution)
    if shape.sample is not None:
        return np.append(KINDS.index("empirical"), np.divide(shape.sample, np.mean(shape.sample)))
    if shape.cv is None:
        return np.zeros(1)
    if shape.cv < 1e-6:
        return np.array([KINDS.index("empirical"), 1.0])
    return np.array([KINDS.index(shape.kind), shape.cv**-2 if shape.kind == "gamma" else math.log1p(shape.cv**2)])
