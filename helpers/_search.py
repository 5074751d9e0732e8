"""The lowest whole number that passes a test, for many cases at once."""

from collections.abc import Callable

import numpy as np

from helpers._checks import Floats, Ints

Attempt = Callable[[Ints, Ints], tuple[np.ndarray, Floats]]


def lowest(
    attempt: Attempt, guess: Ints, reach: Ints, first: Ints, last: Ints, batch: int
) -> tuple[Ints, Floats, Floats]:
    """Search from `first` to `last`, where whatever lies above a passing value passes too.

    `attempt(cases, values)` returns which values pass, and a row of notes on each. The search starts within `reach`
    of `guess`, widens until it has the answer between a failure and a pass, and then narrows. While few cases are
    open it tries several values of each, up to `batch` in a round, since a round costs much the same either way.

    Returns the lowest passing value (`last` + 1 if none), the notes on it, and the notes on the value below it.
    Notes on a value outside the range are 0.
    """
    failed, passed = first - 1, last + 1
    guess = np.clip(guess, first, last)
    notes = np.zeros((2, guess.size, 0))
    while (cases := np.flatnonzero(passed - failed > 1)).size:
        low = np.maximum(failed[cases], guess[cases] - reach[cases])
        high = np.minimum(passed[cases], guess[cases] + reach[cases])
        tries = int(np.clip(batch // cases.size, 1, min((high - low).max() - 1, 12)))
        values = low[:, None] + 1 + (high - low - 1)[:, None] * np.arange(1, tries + 1) // (tries + 1)
        passes, found = attempt(np.repeat(cases, tries), values.ravel())
        if not notes.size:
            notes = np.zeros((2, guess.size, found.shape[1]))
        failures = np.cumprod(~passes.reshape(-1, tries), axis=1).sum(axis=1)
        split = np.arange(cases.size) * tries + failures  # where each case's first pass stands
        for bound, kept, rows, places in (
            (passed, notes[0], failures < tries, split),
            (failed, notes[1], failures > 0, split - 1),
        ):
            bound[cases[rows]], kept[cases[rows]] = values.ravel()[places[rows]], found[places[rows]]
        reach = np.minimum(reach * (tries + 1), 1 << 40)
    return passed, notes[0], notes[1]
