"""The margin that one day needs, so that it meets its targets with a given chance.

A day is staffed for its forecast × (1 + margin). If its work is off the forecast by a lognormal factor whose
logarithm has the standard deviation σ, and the day goes well while the work stays below some limit, then

    Φ⁻¹(chance) = constant + ln(1 + margin) / σ.

That line gives the first guess. Whole agents and whole shifts bend it, so each guess is simulated, and the next one
is read off the line through the nearest proposals.
"""

import math
from dataclasses import dataclass

from scipy.special import ndtri

# How far Φ⁻¹(chance) may overshoot at each step of a search. For 90%, these allow 92%, 94% and 97%, and then anything.
SLACKS = (0.15, 0.15, 0.15, 0.3, 0.3, 0.6, math.inf, math.inf)
_HIGHEST_AIM = 0.3  # a guess aims at the middle of the slack, or this far above the chance
_FINEST = 0.1  # margins that are closer than this many σ are not told apart
_SUREST = 0.998  # a share of 0 or 1 counts as this close to it


@dataclass(frozen=True)
class MarginSearch:
    """One day's search. `spread` is σ, and `tried` holds the simulated chance for each margin."""

    spread: float
    tried: dict[float, float]

    def guess(self, chance: float) -> float:
        """The margin at which the line reaches `chance`.

        >>> round(MarginSearch(0.1, {}).guess(0.9), 3), round(MarginSearch(0.1, {0: 0.2, 0.21: 0.8}).guess(0.5), 3)
        (0.137, 0.1)
        """
        return self._margin_at(_score(chance), chance)

    def next_margin(self, chance: float, slack: float) -> float:
        """The least margin that was enough, if it overshoots by no more than `slack`, and otherwise a guess."""
        too_low, enough = self._nearest(chance)
        if enough is not None:
            close = _score(self.tried[enough]) <= _score(chance) + slack
            no_room = too_low is not None and math.log((1 + enough) / (1 + too_low)) < _FINEST * self.spread
            if close or no_room:
                return enough
        return self._margin_at(_score(chance) + min(slack / 2, _HIGHEST_AIM), chance)

    def _nearest(self, chance: float) -> tuple[float | None, float | None]:
        """The largest margin below the least that was enough, and that least one. None where there is none."""
        enough = min((margin for margin, found in self.tried.items() if found >= chance), default=None)
        too_low = max((margin for margin in self.tried if enough is None or margin < enough), default=None)
        return too_low, enough

    def _margin_at(self, score: float, chance: float) -> float:
        """Where the line reaches `score`, going by the proposals on either side of `chance`."""
        known = [
            (math.log1p(margin), _score(self.tried[margin])) for margin in self._nearest(chance) if margin is not None
        ]
        log_factor, known_score = known[0] if known else (0.0, 0.0)
        spread = self.spread
        if len(known) == 2 and known[1][1] > known_score:
            spread = (known[1][0] - log_factor) / (known[1][1] - known_score)
        return math.expm1(log_factor + spread * (score - known_score))


def _score(chance: float) -> float:
    return float(ndtri(min(max(chance, 1 - _SUREST), _SUREST)))
