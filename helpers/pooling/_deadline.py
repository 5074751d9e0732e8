"""The backlog of outbound work, and the limit on how long it may wait.

The oldest work goes first. So nothing waits more than D intervals as long as the backlog after each interval is no
larger than what arose in the last D.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._clock import Flags
from helpers.scheduling import Shifts

LONGEST_DELAY_H = 1e5  # stands in for no limit
TOLERANCE = 1e-3  # of one callback or e-mail


@dataclass(frozen=True, eq=False)
class Deadline:
    """Work is done by the end of the interval of `shifts` that lies `delay` intervals after its own.

    The methods take the work `arising` in each interval, and `net`: the work that it can do, less what arises.
    """

    shifts: Shifts
    delay: int

    @cached_property
    def window(self) -> tuple[Ints, Ints]:
        """(back, wraps): after interval t the backlog may be A[t + 1] − A[back[t]] + wraps[t]·A[T].

        A[t] is the work that arose before t, so this is the work of the last `delay` intervals. A period that does
        not repeat must end with no backlog.
        """
        size = self.shifts.intervals
        back = np.arange(1, size + 1) - self.delay
        if self.shifts.cyclic:
            return back % size, -(back // size)
        return np.append(np.maximum(back[:-1], 0), size), np.zeros_like(back)

    def most_backlog(self, arising: Floats) -> Floats:
        """The largest backlog after each interval that holds no late work."""
        arisen = np.append(0, np.cumsum(arising))
        back, wraps = self.window
        return arisen[1:] - arisen[back] + wraps * arisen[-1]

    def backlog(self, net: Floats) -> Floats:
        """The work left after each interval, if all is done as early as possible."""
        rounds = 2 if self.shifts.cyclic else 1  # the first finds the backlog that the period starts with
        owed = np.cumsum(np.tile(-net, rounds))
        unused = np.minimum(np.minimum.accumulate(owed), 0)
        return (owed - unused)[-net.size :]

    def late(self, arising: Floats, net: Floats) -> Flags:
        """Whether late work is left after each interval."""
        return self.backlog(net) > self.most_backlog(arising) + TOLERANCE

    def is_kept(self, arising: Floats, net: Floats) -> bool:
        """Whether nothing is late, now or after any number of periods."""
        return keeps_up(net) and not self.late(arising, net).any()

    def bearable(self, arising: Floats, net: Floats) -> float:
        """The largest multiple of the work that the same capacity would do in time."""
        capacity = net + arising
        low, high = 0.0, float(capacity.sum() / max(arising.sum(), TOLERANCE))
        while high - low > 1e-5:
            middle = (low + high) / 2
            if self.is_kept(middle * arising, capacity - middle * arising):
                low = middle
            else:
                high = middle
        return low

    def intervals_until(self, usable: Flags) -> Floats:
        """How long each interval waits for a `usable` one: 0 if it is one itself, and infinite if none comes."""
        now = np.arange(usable.size)
        chances = np.flatnonzero(np.tile(usable, 2) if self.shifts.cyclic else usable)
        return np.append(chances, math.inf)[np.searchsorted(chances, now)] - now


def make_deadline(max_delay_h: float, shifts: Shifts) -> Deadline:
    """Check the limit, and round it down to whole intervals."""
    delay_h = min(check.number("max_delay_h", max_delay_h, infinite=True), LONGEST_DELAY_H)
    return Deadline(shifts, int(delay_h * 60 / shifts.interval_min + 1e-9))


def keeps_up(net: Floats) -> bool:
    """Whether a period can do as much work as arises in it."""
    return bool(net.sum() >= -TOLERANCE)
