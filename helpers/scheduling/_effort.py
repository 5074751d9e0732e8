"""The limits of a search."""

import math
import time
from dataclasses import dataclass, replace

from helpers import _checks as check


@dataclass(frozen=True)
class Effort:
    """When a search stops: within `gap` of the bound, after `max_nodes` branches, or after `time_limit_s`.

    The first two give the same result on every run. The clock does not, so it is only a safety net.
    """

    gap: float = 0.0
    max_nodes: int | None = None
    time_limit_s: float = math.inf
    started: float | None = None

    def __post_init__(self) -> None:
        check.fraction("gap", self.gap)
        check.number("time_limit_s", self.time_limit_s, 0.001, 1e9, infinite=True)
        if self.max_nodes is not None:
            check.whole("max_nodes", self.max_nodes, 1, 2**31 - 1)

    def from_now(self) -> "Effort":
        """The same limits, with one clock for all the searches that use them."""
        return replace(self, started=time.monotonic())

    @property
    def seconds_left(self) -> float:
        if self.started is None:
            return self.time_limit_s
        return max(0.0, self.started + self.time_limit_s - time.monotonic())

    @property
    def expired(self) -> bool:
        return not self.seconds_left
