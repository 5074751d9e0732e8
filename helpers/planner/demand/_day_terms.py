"""What explains a day's calls: the terms of the regression, as columns for any dates.

To add an effect, put a `Term` in the method of the part that it belongs to. A spread is the size that an effect is
expected to have, as a logarithm: 0.1 is about 10%. Those that multiply `noise` grow with the center's daily noise.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers._clock import Flags
from helpers.planner.demand._calendar import QUIET, REST, USUAL, Calendar
from helpers.planner.demand._lasting_changes import Change
from helpers.planner.demand._ridge import Term

SEASON_FROM_DAYS = 358  # a calendar year, less its closed days at both ends
_YEAR_DAYS = 365.25
_FREE = 3.0  # a spread that leaves a coefficient to the data
_TREND_LASTS_DAYS = (21, 180)
_SWING_FADES_DAYS = 14
_MONTH_WAVES, _SEASON_WAVES = range(1, 4), range(1, 13)  # how often a wave repeats within its cycle
_TURN_OF_MONTH = range(-2, 3)  # in days from the first
_YEAR_END = (1223, 1224, 1225, 1226, 1227, 1228, 1229, 1230, 1231, 101, 102)  # as 100 × month + day
_RESTLESS_AT_TURN, _RESTLESS_AT_HOLIDAY = 1.25, 1.75

# Days from the end of the history between which a drift is a straight line. They lie closest where it matters most.
_LEVEL_KNOTS = np.concatenate([np.arange(-3668, -364, 28), np.arange(-364, 420, 7), 420 * 2 ** np.arange(9)])
_WEEKDAY_KNOTS = np.array([-1100, -700, -364, -224, -140, -84, -49, -21, 0, 91, 364])


@dataclass(frozen=True, eq=False)
class DayTerms:
    """The terms for one history. Every method takes days as `Calendar.days` describes them."""

    calendar: Calendar
    changes: list[Change]
    noise: float

    def by_part(self, days: pd.DataFrame) -> dict[str, list[Term]]:
        """The terms, under the names of the parts that `Forecast.parts` shows."""
        return {
            "level": self._level(days),
            "weekday": self._weekday(days),
            "day_of_month": self._day_of_month(days),
            "season": self._season(days),
            "holiday": self._holiday(days),
        }

    def _level(self, days: pd.DataFrame) -> list[Term]:
        ahead = self._days_ahead(days)
        lasts_days = np.clip(self._span_days / 3, *_TREND_LASTS_DAYS)  # a young trend fades sooner
        trend = np.minimum(ahead, 0) - lasts_days * np.expm1(-np.maximum(ahead, 0) / lasts_days)
        knots = _LEVEL_KNOTS[np.searchsorted(_LEVEL_KNOTS, -self._span_days, side="right") - 1 :]
        fading = np.exp(-np.maximum(ahead[:, None] - knots[1:], 0) / _SWING_FADES_DAYS)
        steps = [days.index >= change.date for change in self.changes if change.weekday is None]
        return [
            Term(np.ones((len(days), 1)), 10 * _FREE),
            Term(trend[:, None] / _YEAR_DAYS, 0.15, adapts=True),
            Term(_random_walk(ahead, knots), 0.3 * self.noise, adapts=True),
            Term(_ramps(ahead, knots) * fading, 0.5 * self.noise, adapts=True),  # busy and calm spells, which pass
            Term(_side_by_side(steps, len(days)), _FREE),
        ]

    def _weekday(self, days: pd.DataFrame) -> list[Term]:
        weekdays = _indicators(days["like"], range(7))
        drifts = weekdays[:, :, None] * _random_walk(self._days_ahead(days), _WEEKDAY_KNOTS)[:, None, :]
        changes = [change for change in self.changes if change.weekday is not None]
        steps = [(days.index >= change.date) * weekdays[:, change.weekday] for change in changes]
        knock_ons = [(days.index >= change.date) * weekday for change in changes for weekday in weekdays.T]
        return [
            Term(weekdays, _FREE),
            Term(drifts.reshape(len(days), -1), 0.15 * self.noise, adapts=True),
            Term(_side_by_side(steps, len(days)), _FREE),
            Term(_side_by_side(knock_ons, len(days)), 0.1),  # calls that leave one weekday move to others
        ]

    def _day_of_month(self, days: pd.DataFrame) -> list[Term]:
        phase = ((days.index.day - 0.5) / days.index.days_in_month).to_numpy()
        return [
            *(Term(_wave(phase, speed), 0.35 * self.noise, adapts=True) for speed in _MONTH_WAVES),
            Term(_indicators(_days_from_first(days.index), _TURN_OF_MONTH), 0.45 * self.noise, adapts=True),
        ]

    def _season(self, days: pd.DataFrame) -> list[Term]:
        phase = days.index.day_of_year.to_numpy() / _YEAR_DAYS
        waves = np.hstack([_wave(phase, speed) for speed in _SEASON_WAVES])
        return [Term(waves if self._span_days >= SEASON_FROM_DAYS else waves[:, :0], 0.06, adapts=True)]

    def _holiday(self, days: pd.DataFrame) -> list[Term]:
        kinds = days["kind"].to_numpy(object)
        names_seen = sorted({self.calendar.names[date] for date in self.calendar.past_kinds})
        names = _indicators(days["holiday"], names_seen)
        names = np.column_stack([names, (kinds != "") & ~names.any(axis=1)])
        year_end = _indicators(_month_and_day(days.index), _YEAR_END) * (kinds == "")[:, None]
        year_end_seen = is_year_end(self.calendar.totals.index).any()
        return [
            Term(_indicators(kinds, [QUIET]), _FREE),
            Term(_indicators(kinds, [REST]), 0.25),
            Term(names * (kinds != USUAL)[:, None], 0.2),
            Term(names * (kinds == USUAL)[:, None], 0.08),
            Term(_indicators(days["place"], ["before", "after"]), 0.06),
            Term(year_end, 0.5 if year_end_seen else 0.15),
        ]

    def _days_ahead(self, days: pd.DataFrame) -> Floats:
        return (days.index - self.calendar.totals.index[-1]).days.to_numpy(float)

    @property
    def _span_days(self) -> int:
        return (self.calendar.totals.index[-1] - self.calendar.totals.index[0]).days


def restlessness(days: pd.DataFrame) -> Floats:
    """Each day's noise as a multiple of an ordinary day's: more at the turn of a month, and most around holidays."""
    at_turn = np.isin(_days_from_first(days.index), _TURN_OF_MONTH)
    at_holiday = (days["kind"] != "") | (days["place"] != "") | is_year_end(days.index)
    return np.select([at_holiday.to_numpy(), at_turn], [_RESTLESS_AT_HOLIDAY, _RESTLESS_AT_TURN], 1.0)


def is_year_end(dates: pd.DatetimeIndex) -> Flags:
    """Whether dates lie from 23 December to 2 January. What happens then says nothing about January."""
    return np.isin(_month_and_day(dates), _YEAR_END)


def _month_and_day(dates: pd.DatetimeIndex) -> Ints:
    return np.asarray(100 * dates.month + dates.day)


def _days_from_first(dates: pd.DatetimeIndex) -> Ints:
    """Days since the nearest first of a month: 0 on the first, and -1 on the last."""
    return np.where(dates.day > dates.days_in_month / 2, dates.day - dates.days_in_month, dates.day) - 1


def _ramps(ahead: Floats, knots: Ints) -> Floats:
    """A column for each stretch between two knots, which rises from 0 to 1 along it."""
    return np.clip((ahead[:, None] - knots[:-1]) / np.diff(knots), 0, 1)


def _random_walk(ahead: Floats, knots: Ints) -> Floats:
    """Columns for a walk that is 0 at the end of the history. A coefficient is the size of one week's step."""
    return (_ramps(ahead, knots) - (knots[1:] <= 0)) * np.sqrt(np.diff(knots) / 7)


def _wave(phase: Floats, speed: int) -> Floats:
    """A sine and a cosine. Faster waves are smaller, which keeps their sum smooth."""
    angles = 2 * np.pi * speed * phase
    return np.column_stack([np.sin(angles), np.cos(angles)]) / speed


def _indicators(values: Iterable[object], options: Iterable[object]) -> Floats:
    return (np.asarray(values, object)[:, None] == np.array(list(options), object)).astype(float)


def _side_by_side(columns: list[Floats], rows: int) -> Floats:
    return np.array(columns, float).reshape(-1, rows).T
