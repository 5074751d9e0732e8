"""Which days are unlike their weekday, and how much the ordinary days vary.

Both work on a table with a row for each date and a column for each time of day. NaN is a missing interval.
"""

import math

import numpy as np
import pandas as pd

_SPREADS = 3.5  # a day is odd if it is this many standard deviations from the usual,
_LEAST_RATIO = 1.15  # and differs from it by at least this factor
_PAIR_RATIO = 1.5  # two days that differ by this factor cannot both be ordinary
_MISFIT = 5  # a day's shape is odd if it strays this many times as much as the usual day's


def _totals(days: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each day's calls, and the mean of its weekday over the same intervals."""
    return days.sum(axis=1), days.groupby(days.index.day_of_week).transform("mean").where(days.notna()).sum(axis=1)


def odd_days(days: pd.DataFrame) -> pd.DataFrame:
    """The days to set aside: their date, calls, the usual calls of their weekday, and the reason."""
    weekday = days.index.day_of_week
    calls, mean = _totals(days)
    alike = calls.groupby(weekday).transform("size")
    usual = mean * (calls / mean.clip(lower=1e-9)).groupby(weekday).transform("median")
    off = np.log((calls + 0.5) / (usual + 0.5))
    nearest = off.abs().groupby(weekday).rank(method="first") == 1  # it is, or makes, the median: it shows no spread
    evidence = off[(alike > 2) & ~nearest].abs()
    spread = 1.4826 * evidence.median() if len(evidence) > 4 else 0.05
    chance = np.sqrt(2 / (calls + usual + 1))
    odd = (alike > 2) & (off.abs() > np.maximum(_SPREADS * np.hypot(spread, chance), math.log(_LEAST_RATIO)))

    # Of two days that disagree, the one further from the center's typical day is the odd one.
    other = 2 * mean - calls
    apart = np.abs(np.log((calls + 0.5) / (other.clip(lower=0) + 0.5)))
    further = (calls - calls.median()).abs() > (other - calls.median()).abs()
    odd |= (alike == 2) & further & (apart > np.maximum(_SPREADS * 1.5 * chance, math.log(_PAIR_RATIO)))
    usual = usual.mask(alike == 2, other)

    # Square roots give every Poisson count the same variance, 1/4.
    shape = days.groupby(weekday).transform("median").where(days.notna())
    fitted = shape.mul(calls / shape.sum(axis=1).clip(lower=1e-9), axis=0)
    misfit = (4 * (np.sqrt(days + 0.375) - np.sqrt(fitted + 0.375)) ** 2).mean(axis=1)
    normal = misfit.groupby(weekday).transform("median").clip(lower=max(misfit.median(), 1))
    dates = pd.Series(pd.date_range(days.index[0], days.index[-1]))
    weeks = dates.dt.day_of_week.value_counts()[weekday].to_numpy()

    reason = pd.Series("", days.index)
    reason[(alike > 2) & (misfit > _MISFIT * normal)] = "unusual pattern within the day"
    reason[odd] = np.where(calls < usual, "far fewer calls than usual", "far more calls than usual")[odd]
    reason[(reason != "").groupby(weekday).transform("all")] = ""  # no day of this weekday is the usual one
    if (rare := 4 * alike <= weeks).mean() < 0.25:
        reason[rare], usual[rare] = "this weekday is usually closed", 0
    table = pd.DataFrame({"calls": calls, "usual_calls": usual.round(1), "reason": reason})
    return table[reason != ""].rename_axis("date").reset_index()


def day_cv(days: pd.DataFrame) -> float | None:
    """The coefficient of variation of a day's true volume around its forecast, or None if the days are too few.

    A total with mean m varies by m + (cv m)²: Poisson chance, which a queueing model already has, and the day's own
    level. The mean of n days misses the true mean by a further 1/n of that variance.
    """
    calls, mean = _totals(days)
    n = calls.groupby(days.index.day_of_week).transform("size")
    calls, mean, n = (series[(n > 1) & (mean > 0)] for series in (calls, mean, n))
    if ((n - 1) / n).sum() < 2.5:
        return None
    error = (calls - mean) ** 2 * (n + 1) / (n - 1)
    return math.sqrt(max((error - mean).sum() / (mean**2).sum(), 0))
