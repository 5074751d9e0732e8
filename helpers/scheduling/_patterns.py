"""A good choice of a few distinct shifts, by local search. It gives the solver a schedule to start from."""

import math
from dataclasses import replace

import numpy as np

from helpers import _checks as check
from helpers._clock import DAY_MIN
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._rules import Rules
from helpers.scheduling._shifts import Shifts
from helpers.scheduling._solver import Effort, Model, Relaxation, columns_of, total

_WORK = 1_500_000  # relaxations solved × their variables
_ROUNDS = 12
_SHORT_COST = 50  # of an agent missing from an interval, in dearest shifts


def good_patterns(shifts: Shifts, rules: Rules, need: check.Ints, effort: Effort) -> set[int]:
    """At most `rules.max_distinct` patterns that cover `need` cheaply, or miss it by little.

    A set of patterns is judged by the linear relaxation that uses no others. The search thins out the best
    schedule without a cap, and then exchanges one pattern at a time. It is seeded, and limited by its work.
    """
    model = Model()
    program = ShiftProgram(model, shifts, replace(rules, max_distinct=None, employees=None), 0 * need, need)
    short = {t: model.real() for t in np.flatnonzero(need)}
    for t, missing in short.items():
        model.require(program.cover[t] + missing >= int(need[t]))
    matrix = model.matrix(program.cost + _SHORT_COST * float(shifts.table.cost.max()) * total(short.values()))
    relaxation, x = Relaxation(matrix, effort), columns_of(program.x)
    names, pattern = np.unique(shifts.table.pattern, return_inverse=True)
    nearest = _nearest(shifts, pattern)
    cap = rules.max_distinct or names.size
    known: dict[frozenset[int], tuple[float, np.ndarray, np.ndarray]] = {}

    def judge(chosen: frozenset[int]) -> tuple[float, check.Floats, check.Floats]:
        """The cost with these patterns, and for every pattern its use and its promise (the reduced cost)."""
        if chosen not in known:
            found = relaxation.within(matrix.low, matrix.fixed(x[~np.isin(pattern, list(chosen))], 0).high)
            cost, used, reduced = found.objective, np.zeros(x.size), np.zeros(x.size)
            if found.found:
                used, reduced = found.values[x], relaxation.reduced_costs()[x]
            known[chosen] = round(cost, 6), np.bincount(pattern, used), np.bincount(pattern, np.minimum(reduced, 0))
        return known[chosen]

    def spent() -> bool:
        return len(known) * len(model) > _WORK or effort.expired

    def thinned(chosen: frozenset[int]) -> frozenset[int]:
        while len(chosen) > cap:
            use = judge(chosen)[1]
            least_used = sorted(chosen, key=lambda p: (use[p], p))
            idle = frozenset(p for p in least_used[: len(chosen) - cap] if use[p] < 1e-9)
            options = (chosen - {p} for p in least_used[: 1 if spent() else 3])
            chosen = chosen - idle if idle else min(options, key=lambda rest: judge(rest)[0])
        return chosen

    def improved(chosen: frozenset[int]) -> frozenset[int]:
        before = None
        while chosen != before:
            before = chosen
            for out in sorted(before):
                if spent():
                    return chosen
                rest = chosen - {out}
                promising = np.argsort(judge(rest)[2], kind="stable")[:3]
                options = [rest | {int(p)} for p in (*nearest[out], *promising) if p not in chosen]
                chosen = min([chosen, *options], key=lambda option: judge(option)[0])
        return chosen

    best = improved(thinned(frozenset(range(names.size))))
    random = np.random.default_rng(0)
    for _ in range(_ROUNDS):
        if not spent():
            kept = random.permutation(sorted(best))[: len(best) // 2].tolist()
            other = improved(thinned(frozenset(kept + random.permutation(names.size)[: cap - len(kept)].tolist())))
            best = min(best, other, key=lambda option: judge(option)[0])
    cost, use, _ = judge(best)
    return {int(names[p]) for p in best if use[p] > 1e-9} if cost < math.inf else set()


def _nearest(shifts: Shifts, pattern: check.Ints) -> list[check.Ints]:
    """For each pattern, the few others whose start and end lie closest to its own."""
    one_each = shifts.table.iloc[np.unique(pattern, return_index=True)[1]]
    edges = np.array([one_each["first"], one_each["first"] + one_each.length]).T * shifts.interval_min
    apart = (np.abs((edges - own + DAY_MIN // 2) % DAY_MIN - DAY_MIN // 2).sum(axis=1) for own in edges)
    return [np.argsort(minutes, kind="stable")[1:7] for minutes in apart]
