"""Checks of arguments. Each failure is a ValueError that names the value, the cause and the remedy."""

import math
import numbers
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
T = TypeVar("T")

MAX_AGENTS = 1_000_000
MAX_CALLS_PER_HOUR = 1e9
MAX_VALUES = 5_000_000
SHORTEST_S = 1e-6
LONGEST_S = 1e9


def shown(value: object) -> str:
    """A value as it appears in a message: short, and without NumPy's wrapping."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def _span(low: float, high: float) -> str:
    return f"of at least {low:,.12g}" if high == math.inf else f"from {low:,.12g} to {high:,.12g}"


def number(name: str, value: Any, low: float = 0, high: float = math.inf, *, infinite: bool = False) -> float:
    """`value` as a float from `low` to `high`. Infinity passes only if `infinite` is set."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{name} is {shown(value)}, which is not a number. Give a number {_span(low, high)}.")
    real: Any = value.item() if isinstance(value, np.generic) else value
    if not (low <= real <= high and abs(real) < 1e300) and not (infinite and real == math.inf):
        raise ValueError(f"{name} is {shown(value)}, which is out of range. Give a number {_span(low, high)}.")
    return float(real)


def whole(name: str, value: Any, low: int = 0, high: int = MAX_AGENTS) -> int:
    """`value` as an int from `low` to `high`. NumPy integers and whole floats pass."""
    if not number(name, value, low, high).is_integer():
        raise ValueError(f"{name} is {shown(value)}, which is not whole. Give a whole number {_span(low, high)}.")
    return int(value)


def fraction(name: str, value: Any, *, zero: bool = True, one: bool = True) -> float:
    """`value` as a float from 0 to 1. `zero` and `one` say whether the ends pass."""
    if isinstance(value, int | float | np.number) and 1 < value <= 100:
        raise ValueError(f"{name} is {shown(value)}, but fractions run from 0 to 1. For {value}% give {value / 100:g}.")
    if (number(name, value, 0, 1) == 0 and not zero) or (value == 1 and not one):
        side = "above 0" if value == 0 else "below 1"
        raise ValueError(f"{name} is {shown(value)}, which no center can achieve. Give a fraction {side}.")
    return float(value)


def array(name: str, values: Any, low: float = 0, high: float = math.inf) -> Floats:
    """One number, or a flat, non-empty run of them, as finite floats from `low` to `high`."""
    remedy = f"Give one number, or a flat list of numbers, {_span(low, high)}."
    if isinstance(values, Collection) and getattr(values, "ndim", 1) != 0 and len(values) > MAX_VALUES:
        raise ValueError(f"{name} has {len(values):,} values, over the limit of {MAX_VALUES:,}. Pass it in parts.")
    try:
        raw = np.atleast_1d(np.asarray(values))
    except ValueError:
        raise ValueError(f"{name} is {shown(values)}, whose rows differ in length. {remedy}") from None
    if raw.ndim > 1 or raw.size == 0:
        raise ValueError(f"{name} {'is empty' if raw.size == 0 else f'has shape {raw.shape}'}. {remedy}")
    usable = (np.isfinite(raw) & (raw >= low) & (raw <= high)) if raw.dtype.kind in "iuf" else np.zeros(raw.size, bool)
    for place in np.flatnonzero(~usable):
        number(name if np.ndim(values) == 0 else f"{name}[{place}]", raw[place], low, high)
    return raw.astype(np.float64)


def whole_array(name: str, values: Any, low: int = 0, high: int = MAX_AGENTS) -> Ints:
    """Like `array`, for whole numbers."""
    floats = array(name, values, low, high)
    for place in np.flatnonzero(floats % 1):
        whole(name if np.ndim(values) == 0 else f"{name}[{place}]", floats[place], low, high)
    return floats.astype(np.int64)


def alike(**arrays: np.ndarray) -> list[np.ndarray]:
    """The arrays, with each single value repeated to the length that all the others share."""
    longest = max(arrays, key=lambda name: arrays[name].size)
    size = arrays[longest].size
    for name, values in arrays.items():
        if values.size not in (1, size):
            raise ValueError(f"{name} has {values.size} values but {longest} has {size}. Give {size}, or just one.")
    return [values if values.size == size else values.repeat(size) for values in arrays.values()]


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """`value`, which must be one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} is {shown(value)}, which is not known. Give one of {', '.join(map(repr, options))}.")
    return value


def instance(name: str, value: Any, kind: type[T]) -> T:
    """`value`, which must be a `kind`."""
    if not isinstance(value, kind):
        raise ValueError(f"{name} is {shown(value)}, which is not a {kind.__name__}. Give a {kind.__name__}.")
    return value
