"""A good choice of a few distinct shifts, by local search. It gives the solver a schedule to start from."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from helpers._checks import Floats, Ints
from helpers._clock import DAY_MIN
from helpers.scheduling._cost_steps import TOLERANCE
from helpers.scheduling._effort import Effort
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._rules import Rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Model, Relaxation, columns_of, total

Choice = frozenset[int]  # of patterns, numbered from 0

_WORK = 100_000_000  # steps of the solver × variables
_STEPS_TO_SET_UP = 50  # what a solve costs before its first step
_RESTARTS = 12
_SHORT_COST = 50  # of an agent missing from an interval, in dearest shifts
_NEAREST = 6  # patterns with like times that are tried in the place of one
_PROMISING = 3  # others that are tried there
_LEAST_USED = 3  # patterns of which thinning out drops one


def good_patterns(shifts: Shifts, rules: Rules, need: Ints, effort: Effort, *, quick: bool = False) -> set[int]:
    """At most `rules.max_distinct` patterns that cover `need` cheaply, or miss it by little.

    The search thins out the best schedule without a cap, and then exchanges one pattern at a time. It starts again a
    few times, or if `quick` only until the need is covered. It is seeded, and limited by its work.
    """
    search = _PatternSearch(shifts, rules, need, effort)
    count = search.patterns.size
    best = search.improved(search.thinned(frozenset(range(count))))
    random = np.random.default_rng(0)
    for _ in range(_RESTARTS):
        if search.spent or (quick and search.judged(best).covers):
            break
        kept = random.permutation(sorted(best))[: len(best) // 2].tolist()
        new = random.permutation(count)[: search.cap - len(kept)].tolist()
        best = min(best, search.improved(frozenset(kept + new)), key=search.cost)
    return {int(search.patterns[p]) for p in best if search.judged(best).use[p] > TOLERANCE}


class _Judgement(NamedTuple):
    """The relaxation with a choice of patterns, and each pattern's agents and promise (its reduced cost) in it."""

    cost: float
    covers: bool
    use: Floats
    promise: Floats


class _PatternSearch:
    """Judges a choice of patterns by the linear relaxation that uses no others, and in which a shortage is dear."""

    def __init__(self, shifts: Shifts, rules: Rules, need: Ints, effort: Effort) -> None:
        model, uncapped = Model(), replace(rules, max_distinct=None, employees=None)
        program = ShiftProgram(model, shifts, uncapped, least=np.zeros_like(need), most=need)
        short = {t: model.real() for t in np.flatnonzero(need)}
        for t, missing in short.items():
            model.require(program.cover[t] + missing >= int(need[t]))
        price = _SHORT_COST * float(shifts.table.cost.max())
        self._matrix = model.matrix(program.cost + price * total(short.values()))
        self._relaxation = Relaxation(self._matrix, effort)
        self._x, self._short = columns_of(program.x), columns_of(short.values())
        self.patterns, self._pattern_of = np.unique(shifts.table.pattern, return_inverse=True)
        self.cap = rules.max_distinct or self.patterns.size
        self._nearest = _nearest(shifts, self._pattern_of)
        self._known: dict[Choice, _Judgement] = {}
        self._effort, self._steps = effort, 0

    @property
    def spent(self) -> bool:
        return self._steps * self._matrix.cost.size > _WORK or self._effort.expired

    def judged(self, chosen: Choice) -> _Judgement:
        if chosen not in self._known:
            self._known[chosen] = self._judge(chosen)
        return self._known[chosen]

    def cost(self, chosen: Choice) -> float:
        return self.judged(chosen).cost

    def _judge(self, chosen: Choice) -> _Judgement:
        allowed = np.zeros(self.patterns.size, dtype=bool)
        allowed[list(chosen)] = True
        high = self._matrix.high.copy()
        high[self._x[~allowed[self._pattern_of]]] = 0
        point = self._relaxation.within(self._matrix.low, high)
        self._steps += _STEPS_TO_SET_UP + point.iterations
        if not point.found:
            return _Judgement(math.inf, False, np.zeros(allowed.size), np.zeros(allowed.size))
        savings = np.minimum(self._relaxation.reduced_costs()[self._x], 0)
        return _Judgement(
            cost=round(point.objective, 6),
            covers=bool(point.values[self._short].sum() < TOLERANCE),
            use=self._by_pattern(point.values[self._x]),
            promise=self._by_pattern(savings),
        )

    def _by_pattern(self, by_shift: Floats) -> Floats:
        return np.bincount(self._pattern_of, by_shift).astype(np.float64)

    def thinned(self, chosen: Choice) -> Choice:
        """Drop the patterns that nobody works, and then one at a time the one that is missed least."""
        while len(chosen) > self.cap:
            use = self.judged(chosen).use
            least_used = sorted(chosen, key=lambda p: (use[p], p))
            idle = {p for p in least_used[: len(chosen) - self.cap] if use[p] < TOLERANCE}
            if idle:
                chosen -= idle
            else:
                tried = least_used[: 1 if self.spent else _LEAST_USED]
                chosen = min((chosen - {p} for p in tried), key=self.cost)
        return chosen

    def improved(self, chosen: Choice) -> Choice:
        """Exchange one pattern at a time, for as long as that helps."""
        before = None
        while chosen != before:
            before = chosen
            for out in sorted(before):
                if self.spent:
                    return chosen
                rest = chosen - {out}
                promising = np.argsort(self.judged(rest).promise, kind="stable")[:_PROMISING].tolist()
                options = [rest | {p} for p in self._nearest[out] + promising if p not in chosen]
                chosen = min([chosen, *options], key=self.cost)
        return chosen


def _nearest(shifts: Shifts, pattern_of: Ints) -> list[list[int]]:
    """For each pattern, the few others whose start and end lie closest to its own."""
    one_each = shifts.table.iloc[np.unique(pattern_of, return_index=True)[1]]
    edges_min = np.column_stack([one_each["first"], one_each["first"] + one_each.length]) * shifts.interval_min
    nearest = []
    for own in edges_min:
        later_min = (edges_min - own) % DAY_MIN
        apart_min = np.minimum(later_min, DAY_MIN - later_min).sum(axis=1)
        nearest.append(np.argsort(apart_min, kind="stable")[1 : 1 + _NEAREST].tolist())
    return nearest
