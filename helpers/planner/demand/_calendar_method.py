"""The default forecast: a day's total from the calendar, times a profile."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers.planner.demand import _notes_on_forecast as say
from helpers.planner.demand._calendar import CLOSED, DAY, learn_calendar
from helpers.planner.demand._day_model import DayModel, fit_day_model
from helpers.planner.demand._day_terms import is_year_end
from helpers.planner.demand._odd_days import ODD_PATTERN, USUALLY_CLOSED, odd_in_pattern, odd_in_volume, reason_for
from helpers.planner.demand._past_errors import Prediction, calibrated_cv, past_errors, week_share
from helpers.planner.demand._profile import PROFILE_WEEKS, DayShapes, completed_totals, learn_handle_times, learn_shapes
from helpers.planner.demand._projection import Brief, Projection
from helpers.planner.demand._uncertainty import ErrorPattern

_IGNORED_FROM = 4.0  # this many standard deviations off, a day has next to no weight in the regression
_MOST_COMPLETED = 2.0  # a day that lacks more than half of its calls says too little about its total


@dataclass(frozen=True, eq=False)
class CalendarMethod:
    """It keeps its fits, since the weeks of a back-test share their earlier forecasts. Use one for one history."""

    _fits: dict[tuple[pd.Timestamp, pd.Timestamp], DayModel] = field(default_factory=dict)

    def project(self, brief: Brief) -> Projection:
        """The forecast for the brief's dates."""

        def fit(totals: pd.Series) -> DayModel:
            ends = (totals.index[0], totals.index[-1])
            if ends not in self._fits:
                calendar = learn_calendar(totals, brief.holidays, brief.open_weekdays)
                if not calendar.levels.any():  # long ago, the center was open on other weekdays than those named
                    calendar = learn_calendar(totals, {}, None)
                self._fits[ends] = fit_day_model(calendar, shared_out=brief.shared_out)
            return self._fits[ends]

        totals = _day_totals(brief)
        model = fit(totals)
        days, covariance = model.predict(brief.dates)
        days_ahead = np.maximum((brief.dates - totals.index[-1]).days.to_numpy(float), 1)
        by_day, by_week = past_errors(totals, fit, int(days_ahead[-1]))
        calls = days["calls"].to_numpy()
        days["cv"] = calibrated_cv(Prediction.of(calls, covariance, days_ahead, 1), by_day)

        parts = model.parts(brief.dates)
        set_aside = _set_aside(brief, model, parts.prod(axis=1))
        ordinary = _ordinary_days(brief.days, model, set_aside)
        shapes = learn_shapes(ordinary) if ordinary.shape[1] > 1 else _WHOLE_DAYS
        like = _shaped_like(days, shapes)
        notes, warnings = say.on_calendar_method(brief, model, days, set_aside, by_day["origin"].nunique())
        return Projection(
            days=days,
            calls=calls[:, None] * shapes.shares[like],
            open=(calls > 0)[:, None] & shapes.open[like],
            handle_time_s=_handle_times(brief, ordinary.index, like),
            week_cv=calibrated_cv(Prediction.of(calls, covariance, days_ahead, 7), by_week),
            errors=replace(shapes.errors, week_share=week_share(by_day)),
            set_aside=set_aside,
            notes=notes,
            warnings=warnings,
            parts=parts,
        )


_WHOLE_DAYS = DayShapes(np.ones((7, 1)), np.ones((7, 1), bool), ErrorPattern())


def shows_enough(brief: Brief) -> bool:
    """Whether some open weekday has calls twice, so that the regression can tell pattern from noise."""
    totals = _day_totals(brief)
    ordinary = totals[(totals > 0) & ~totals.index.isin(list(brief.holidays))]
    repeats = ordinary.index.day_of_week.has_duplicates
    return bool(repeats and learn_calendar(totals, brief.holidays, brief.open_weekdays).levels.any())


def _day_totals(brief: Brief) -> pd.Series:
    """The calls of each day that is whole enough. A holiday that lacks intervals had shorter hours."""
    recorded = brief.days.sum(axis=1)
    totals = completed_totals(brief.days).mask(recorded.index.isin(list(brief.holidays)), recorded)
    return totals[totals <= _MOST_COMPLETED * recorded]


def _set_aside(brief: Brief, model: DayModel, fitted: pd.Series) -> pd.DataFrame:
    """The days that the forecast does not follow, with their calls, the calls to expect, and the reason."""
    calls = brief.days.sum(axis=1)
    usual = fitted.reindex(calls.index, fill_value=0)
    recent = _recent(brief.days.loc[model.past.index[model.past["kind"] == ""]])
    log_ratios = np.log((model.past["calls"] + 1) / (usual[model.past.index] + 1))
    odd = odd_in_volume(model.ridge.residuals, log_ratios, _IGNORED_FROM)
    odd_pattern = odd_in_pattern(recent)

    reason = pd.Series("", calls.index)
    reason[recent.index[odd_pattern & ~_has_lasted(odd_pattern)]] = ODD_PATTERN
    reason[odd.index[odd]] = reason_for(calls, usual)[odd.index[odd]]
    on_closed_weekday = model.terms.calendar.levels[calls.index.day_of_week] == 0
    reason[on_closed_weekday & (calls > 0)] = USUALLY_CLOSED
    table = pd.DataFrame({"calls": calls, "usual_calls": usual.round(1), "reason": reason})
    return table[reason != ""].rename_axis("date").reset_index()


def _has_lasted(odd: pd.Series) -> pd.Series:
    """Which odd days are the new pattern: the last two or more of their weekday, or the last four or more of all."""
    backwards = odd[::-1]
    on_weekday = backwards.groupby(backwards.index.day_of_week).cummin()
    on_all_days = backwards.cummin()
    lasted = on_weekday & (on_weekday.groupby(backwards.index.day_of_week).transform("sum") >= 2)
    return (lasted | (on_all_days & (on_all_days.sum() >= 4)))[::-1]


def _ordinary_days(days: pd.DataFrame, model: DayModel, set_aside: pd.DataFrame) -> pd.DataFrame:
    """The recent days to learn profiles from. A weekday without an ordinary day uses those that it has."""
    past = model.past[model.past["calls"] > 0]
    past = past[(past["like"] == past.index.day_of_week) | ~past.index.day_of_week.isin(past["like"])]
    ordinary = (past["kind"] == "") & ~past.index.isin(set_aside["date"]) & ~is_year_end(past.index)
    for change in model.terms.changes:
        ordinary &= (past["like"] != change.weekday) | (past.index >= change.date)
    usable = past.index[ordinary | ~ordinary.groupby(past.index.day_of_week).transform("any")]
    return _recent(days.loc[usable])


def _recent(days: pd.DataFrame) -> pd.DataFrame:
    return days.groupby(days.index.day_of_week).tail(PROFILE_WEEKS)


def _shaped_like(days: pd.DataFrame, shapes: DayShapes) -> Ints:
    """The weekday whose profile each day takes. The day after a holiday keeps its own hours."""
    own, like = days.index.day_of_week.to_numpy(), days["like"].to_numpy()
    other_hours = (shapes.open[own] != shapes.open[like]).any(axis=1) & shapes.open[own].any(axis=1)
    keeps_own = (
        ((days["place"] == "after").to_numpy() & other_hours) | (like == CLOSED) | ~shapes.open[like].any(axis=1)
    )
    return np.where(keeps_own, own, like)


def _handle_times(brief: Brief, ordinary: pd.DatetimeIndex, like: Ints) -> Floats | None:
    if brief.intervals is None:
        return None
    kept = brief.intervals[brief.intervals.index.normalize().isin(ordinary)]
    length_min = DAY // pd.Timedelta(minutes=brief.days.shape[1])
    return learn_handle_times(kept, length_min)[like] if (kept["handle_time_s"] > 0).any() else None
