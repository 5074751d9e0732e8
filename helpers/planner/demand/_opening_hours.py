"""When the center is open in the week to plan: as given, or as its history shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from helpers._clock import DAY_MIN, WEEKDAYS, Flags, clock
from helpers.planner.demand._by_day import by_day, on_the_hour, per_weekday
from helpers.planner.demand._calendar import RECENT_WEEKS
from helpers.planner.demand._call_history import CallHistory
from helpers.planner.demand._forecast import Forecast
from helpers.planner.demand._forecast_settings import ForecastSettings

_ANSWERED = 0.25  # callers also ring a closed center: in a log, an open time has this share of its calls answered
_REGULAR_ON_WEEKDAY = 1 / 3  # service on this share of a weekday's dates is regular,
_REGULAR_ON_ALL_DAYS = 0.1  # and so is service at a quiet time of day on this share of all dates
_NEAR_MIN = 60
_DAILY_PAUSE_MIN = 180  # a longer pause in every day's service is where one working day ends


def opening_hours_of(history: CallHistory, week: Forecast, settings: ForecastSettings) -> dict[str, Any]:
    """A span for each weekday that is open in the forecast's week, as `make_shifts` takes it.

    A holiday takes the hours of the weekday that it is forecast like, and has none if it is closed.
    """
    if not week.table["calls"].any():
        raise ValueError("The forecast has no calls, so there is nothing to plan. Check the file's column of calls.")
    given = settings.hours()
    if isinstance(given, Mapping):
        return _as_given(given, week, settings)
    busy = np.roll(week.table["calls"].to_numpy().reshape(7, -1) > 0, week.table.index[0].day_of_week, axis=0)
    if history.period == "interval" and not settings.as_given:
        names = week.days["like"].set_axis(week.days.index.day_of_week).sort_index()
        like = [WEEKDAYS.index(name) if name in WEEKDAYS else day for day, name in names.items()]
        served = busy & ~_without_service(history, settings.weeks or RECENT_WEEKS)[like]
        busy = served if served.any() else busy
    seen = _spans(busy)
    return seen if given is None else dict.fromkeys(seen, given)


def _as_given(given: Mapping[str, Any], week: Forecast, settings: ForecastSettings) -> dict[str, Any]:
    hours = dict(given)
    for date, day in week.days.iterrows():
        name = WEEKDAYS[date.day_of_week]
        if name in given and day["like"] == "closed" and (day["holiday"] or date in settings.factors()):
            del hours[name]
        elif name in given and day["holiday"]:
            hours[name] = given.get(day["like"], given[name])
    return hours


def _without_service(history: CallHistory, weeks: int) -> Flags:
    """For each weekday and interval, whether recent weeks show that its calls are strays, or go unanswered."""
    table, length_min = on_the_hour(history.table)
    table = table[table.index.normalize() > table.index[-1].normalize() - pd.Timedelta(weeks=min(weeks, RECENT_WEEKS))]
    calls = by_day(table["calls"], length_min).fillna(0)
    if history.log is None or "answered" not in table or not table["answered"].any():
        return _strays(calls > 0, length_min)
    answered = by_day(table["answered"], length_min).fillna(0)
    unanswered = per_weekday(answered) < _ANSWERED * per_weekday(calls)
    return _strays(answered > 0, length_min) | unanswered


def _strays(served: pd.DataFrame, length_min: int) -> Flags:
    """For each weekday and interval, whether service then is an exception. `served` has a row for each date."""
    dates = per_weekday(pd.DataFrame(1, served.index, served.columns))
    times = per_weekday(served)
    rare_on_weekday = (times <= 1) | (times < _REGULAR_ON_WEEKDAY * dates)
    latest = served.groupby(served.index.day_of_week).tail(2)
    new_hours = per_weekday(latest) == 2

    window = 2 * _NEAR_MIN // length_min + 1
    nearby = pd.DataFrame(maximum_filter1d(served.to_numpy(int), window, axis=1, mode="constant"), served.index)
    rare_on_all_days = (served.sum() <= 1) | (served.mean() < _REGULAR_ON_ALL_DAYS)
    unusual_time = (dates > 1) & rare_on_all_days.to_numpy()
    alone_on_weekday = (dates > 2) & (per_weekday(nearby) <= 1)
    alone_on_all_days = (dates == 1) & (len(served) > 2) & (nearby.sum() <= 1).to_numpy()
    return rare_on_weekday & ~new_hours & (unusual_time | alone_on_weekday | alone_on_all_days)


def _spans(busy: Flags) -> dict[str, str]:
    """For each weekday, the span from its first busy interval to its last. `busy` has a row a day, from Monday.

    If the center works through midnight but not all day, its day is taken to begin after the longest daily pause.

    >>> _spans(np.array([[0, 0, 0, 1]] + [[1, 0, 0, 0]] + [[0, 0, 0, 0]] * 5, bool))
    {'Mon': '18:00-06:00'}
    """
    length_min = DAY_MIN // busy.shape[1]
    ever_busy = np.flatnonzero(busy.any(axis=0))
    steps = np.diff(ever_busy)
    through_midnight = (busy[:, 0] & np.roll(busy[:, -1], 1)).any()
    day_begins = 0
    if through_midnight and steps.max(initial=0) * length_min > _DAILY_PAUSE_MIN:
        day_begins = ever_busy[steps.argmax() + 1]
    spans = {}
    for name, working_day in zip(WEEKDAYS, np.roll(busy.ravel(), -day_begins).reshape(7, -1), strict=True):
        starts_min = (np.flatnonzero(working_day) + day_begins) * length_min
        if starts_min.size:
            opens_min, closes_min = min(starts_min[0], DAY_MIN - length_min), starts_min[-1] + length_min
            spans[name] = f"{clock(opens_min)}-{'24:00' if closes_min == DAY_MIN else clock(closes_min)}"
    return spans
