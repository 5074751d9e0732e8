"""How many to hire, and when, so that trained staff cover a weekly need."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Floats

_MONTH_DAYS = 365.25 / 12
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Workforce:
    """The arguments of `outlook` that say who is there, who leaves, and how long newcomers train."""

    staff_fte: float
    monthly_attrition: float
    training_weeks: int

    def __post_init__(self) -> None:
        check.number("staff_fte", self.staff_fte, 0, check.MAX_AGENTS)
        check.number("monthly_attrition", check.fraction("monthly_attrition", self.monthly_attrition), 0, 0.5)
        check.whole("training_weeks", self.training_weeks, 0, 52)

    def still_there(self, since: pd.Timestamp, days: pd.DatetimeIndex) -> Floats:
        """The share of a group that has not left by each of these days. People leave during training too."""
        return (1 - self.monthly_attrition) ** ((days - since).days.to_numpy() / _MONTH_DAYS)


def plan_hires(need_fte: pd.Series, workforce: Workforce) -> tuple[pd.DataFrame, pd.Series]:
    """The hires of each month, and the trained staff at the start of each week of `need_fte`.

    A class starts in the first week of each month. It is the smallest that covers every week until the next class is
    ready. Hiring any earlier would only lose people to attrition, so no other plan with such classes costs less.

    >>> need = pd.Series([10.0] * 5 + [12.5] * 4, pd.date_range("2025-03-03", periods=9, freq="7D"))
    >>> plan_hires(need, Workforce(10, monthly_attrition=0, training_weeks=2))[0]["hires"].tolist()
    [3, 0]
    """
    weeks = need_fte.index
    months = weeks.to_period("M")
    starts = np.flatnonzero(~months.duplicated())
    ready = starts + int(workforce.training_weeks)
    staff = workforce.staff_fte * workforce.still_there(weeks[0], weeks)
    rows = []
    for start, first, stop in zip(starts, ready, [*ready[1:], len(weeks)], strict=True):
        if first >= len(weeks):
            break
        left = workforce.still_there(weeks[start], weeks)
        lacking = ((need_fte.to_numpy() - staff) / left)[first:stop].max()
        hires = max(math.ceil(lacking - _ROUNDING), 0)
        staff[first:] += hires * left[first:]
        rows.append((str(months[start]), hires, weeks[start], weeks[first]))
    return pd.DataFrame(rows, columns=["month", "hires", "start", "ready"]).set_index("month"), pd.Series(staff, weeks)
