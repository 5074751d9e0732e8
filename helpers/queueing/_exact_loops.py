"""The inner loops of the exact blending chain, compiled. `_blending_exact` explains the chain.

They fill arrays that the caller has made, which keeps compiling short. k stands for n − m.
"""

import math

from helpers._checks import Floats
from helpers._jit import compiled

_compiled = compiled(nogil=True, error_model="numpy", no_cfunc_wrapper=True)


@_compiled
def solve_levels(
    up: Floats, down: Floats, inbound: float, outbound: float, weights: Floats, totals: Floats, pivots: Floats
) -> None:
    """Fill weights[j, k] from j = m down to j = 1, and leave in weights[0, k] the flow into (0, k) from j = 1.

    `up` and `down` are the rates at which n rises and falls if j = 0. Until its turn comes, each row holds the flow
    into it. The row is then solved, and divided by its sum, which goes to `totals`.
    """
    lowest, last = len(weights) - 1, len(up) - 1
    at_lowest = 1.0  # the weight of (j, m)
    for j in range(lowest, 0, -1):
        row, as_inbound, ending = weights[j], j * inbound, j * outbound
        row[0], pivots[0] = at_lowest, 1.0
        for k in range(1, last + 1):  # eliminate the state below from each balance equation
            falls = down[k] - as_inbound
            returns = up[k - 1] * falls / pivots[k - 1] if k > 1 else 0.0
            pivots[k] = up[k] + falls + ending - returns
            row[k] = (row[k] + up[k - 1] * row[k - 1]) / pivots[k]
        total = row[0] + row[last]
        for k in range(last - 1, 0, -1):  # and substitute the state above
            row[k] += (down[k + 1] - as_inbound) / pivots[k] * row[k + 1]
            total += row[k]
        totals[j] = total if total > 0 else 1.0
        row[0] /= totals[j]
        flow = 0.0
        for k in range(1, last + 1):
            row[k] /= totals[j]
            weights[j - 1, k - 1] = ending * row[k]
            flow += ending * row[k]
        at_lowest = flow / ((lowest - j + 1) * inbound)  # the flow back up to j is the same


@_compiled
def balance_cuts(log_up: Floats, log_down: Floats, log_inflow: Floats, logs: Floats) -> None:
    """Fill logs[1:], the weights of j = 0. What falls from k + 1 is what rises from k plus what enters above k."""
    for k in range(len(logs) - 1):
        rising, entering = logs[k] + log_up[k], log_inflow[k + 1]
        larger, smaller = max(rising, entering), min(rising, entering)
        both = larger + math.log1p(math.exp(smaller - larger)) if smaller > -math.inf else larger
        logs[k + 1] = both - log_down[k + 1]


@_compiled
def mean_waits(found: Floats, keeps: Floats, lowers: Floats, hang_up: float, means: Floats) -> tuple[float, ...]:
    """E(Wˢ), P(answered) and E(wait × 1{answered}) of a caller who finds (q, j) with chance found[q, j].

    `means` has a row for each of the three and a column for each j. Each q's follow from those of q − 1.
    """
    wait, answered, answered_wait = means[0], means[1], means[2]
    mean_wait = mean_answered = mean_answered_wait = 0.0
    for j in range(len(lowers)):
        wait[j], answered[j], answered_wait[j] = 0.0, 1.0, 0.0
    for q in range(len(found)):
        for j in range(len(lowers) - 1, -1, -1):
            keep, lower, less = keeps[q, j], lowers[j], max(j - 1, 0)
            wait[j] = (1 + keep * wait[j] + lower * wait[less]) / (keep + lower)
            answered[j] = (keep * answered[j] + lower * answered[less]) / (keep + lower + hang_up)
            onward = keep * answered_wait[j] + lower * answered_wait[less]
            answered_wait[j] = (answered[j] + onward) / (keep + lower + hang_up)
            mean_wait += found[q, j] * wait[j]
            mean_answered += found[q, j] * answered[j]
            mean_answered_wait += found[q, j] * answered_wait[j]
    return mean_wait, mean_answered, mean_answered_wait


@_compiled
def follow_ticks(found: Floats, stays: Floats, keeps: Floats, lowers: Floats, turns: Floats, negligible: float) -> int:
    """Move found[q, j] on, tick by tick, and note in `turns` the chance that the caller's turn comes at each.

    The other arrays hold the chances of each move in a tick. Returns the number of ticks that were needed.
    """
    last_q, last_j = len(found) - 1, len(lowers) - 1
    for tick in range(len(turns)):
        for j in range(last_j + 1):
            turns[tick] += found[0, j] * (keeps[0, j] + lowers[j])
        for q in range(last_q):
            here, behind, stay, keep = found[q], found[q + 1], stays[q], keeps[q + 1]
            for j in range(last_j):
                here[j] = stay[j] * here[j] + keep[j] * behind[j] + lowers[j + 1] * behind[j + 1]
            here[last_j] = stay[last_j] * here[last_j] + keep[last_j] * behind[last_j]
        for j in range(last_j + 1):
            found[last_q, j] *= stays[last_q, j]
        if tick % 16 == 15 and found.sum() <= negligible:
            return tick + 1
    return len(turns)
