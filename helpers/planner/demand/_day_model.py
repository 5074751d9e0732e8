"""A day's total: a robust ridge regression of its logarithm on the calendar.

calls = level × weekday × day of the month × season × holiday × noise
"""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers.planner.demand._calendar import CLOSED, Calendar
from helpers.planner.demand._day_terms import DayTerms, is_year_end, restlessness
from helpers.planner.demand._lasting_changes import FirstLook, first_look
from helpers.planner.demand._ridge import Observed, Ridge, fit_ridge, trust_in
from helpers.planner.demand._uncertainty import ASSUMED_DAY_CV

HALF_CALL = 0.5  # log(count + 1/2) is a nearly unbiased estimate of the logarithm of a Poisson mean
_LAST_MONTH = 28


@dataclass(frozen=True, eq=False)
class DayModel:
    """A fitted regression.

    Attributes:
        past: The open days of the history, as `Calendar.days` describes them, with their `calls`.
        to_mean: For each weekday, the factor from the exponential of a mean logarithm to a mean.
    """

    terms: DayTerms
    ridge: Ridge
    past: pd.DataFrame
    to_mean: Floats

    def predict(self, dates: pd.DatetimeIndex) -> tuple[pd.DataFrame, Floats]:
        """The days with their expected `calls`, and the covariance of the errors in their logarithms, beyond chance."""
        days = self.terms.calendar.days(dates)
        terms = list(chain(*self.terms.by_part(days).values()))
        calls = np.exp(sum(self.ridge.effects(terms))) * self.to_mean[days["like"]]
        noise = self.ridge.noise * restlessness(days)
        days["calls"] = np.where(days["like"] == CLOSED, 0, calls)
        return days, self.ridge.doubt(terms) + np.diag(noise**2)

    def parts(self, dates: pd.DatetimeIndex) -> pd.DataFrame:
        """For the open days of the history and of `dates`: the `level` in calls, and the factors that multiply it."""
        days = self.terms.calendar.days(self.past.index.union(dates))
        days = days[days["like"] != CLOSED]
        by_part = self.terms.by_part(days)
        effects = iter(self.ridge.effects(list(chain(*by_part.values()))))
        logs = {part: sum(next(effects) for _ in terms) for part, terms in by_part.items()}
        parts = np.exp(pd.DataFrame(logs, days.index))
        parts["weekday"] *= self.to_mean[days["like"]]
        average_day = parts.loc[self.past.index[-_LAST_MONTH:], "weekday"].mean()
        return parts.assign(level=parts["level"] * average_day, weekday=parts["weekday"] / average_day)


def fit_day_model(calendar: Calendar, *, shared_out: bool) -> DayModel:
    """Fit the days of the calendar's history on which the center was open.

    Days that are `shared_out` from longer totals are taken as rough, and their steps as no lasting change.
    """
    days = calendar.days(calendar.totals.index).assign(calls=calendar.totals)
    days = days[days["like"] != CLOSED]
    calls, weekdays = days["calls"].to_numpy(), days["like"].to_numpy()
    logs, chance = np.log(calls + HALF_CALL), 1 / (calendar.levels[weekdays] + HALF_CALL)

    if shared_out:
        look, chance = FirstLook(ASSUMED_DAY_CV, np.zeros(len(days)), []), chance + ASSUMED_DAY_CV**2
    else:
        look = _look_at_ordinary_days(days, logs, chance)

    day_terms = DayTerms(calendar, look.changes, look.noise)
    terms = list(chain(*day_terms.by_part(days).values()))
    ridge = fit_ridge(terms, Observed(logs, chance, restlessness(days)), look.noise, look.residuals)

    trust = trust_in(ridge.residuals)
    ratios = calls / np.exp(sum(ridge.effects(terms)))
    slight = 1e-6  # a weekday without a trusted day gets a factor of 1
    to_mean = (np.bincount(weekdays, trust * ratios, 7) + slight) / (np.bincount(weekdays, trust, 7) + slight)
    return DayModel(day_terms, ridge, days, to_mean)


def _look_at_ordinary_days(days: pd.DataFrame, logs: Floats, chance: Floats) -> FirstLook:
    """Holidays and the end of the year have terms of their own, so they start out trusted."""
    special = (days["kind"] != "").to_numpy() | is_year_end(days.index)
    ordinary = special if special.all() else ~special
    look = first_look(days.index[ordinary], days["like"].to_numpy()[ordinary], logs[ordinary], chance[ordinary])
    residuals = np.zeros(len(days))
    residuals[ordinary] = look.residuals
    return replace(look, residuals=residuals)
