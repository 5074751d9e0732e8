"""Next week's calls, with the range in which each day will fall."""

import datetime as dt
import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers._clock import DAY_MIN, WEEKDAYS
from helpers.planner.demand._calendar import CLOSED
from helpers.planner.demand._calendar_method import CalendarMethod
from helpers.planner.demand._call_history import CallHistory, Calls, as_history
from helpers.planner.demand._calls_so_far import calls_seen, revised
from helpers.planner.demand._forecast_settings import Date, ForecastSettings, Holidays, OpeningHours, Profile
from helpers.planner.demand._project import project
from helpers.planner.demand._projection import Projection
from helpers.planner.demand._uncertainty import ErrorPattern, call_range
from helpers.planner.reading import UNDATED


@dataclass(frozen=True, eq=False)
class Forecast:
    """A week of expected calls.

    Attributes:
        table: A row for every interval of seven days, by its start: `calls` in the interval, `calls_per_hour`,
            `handle_time_s` if the history has it, and `open`. A closed interval has no calls.
        interval_min: The length of an interval.
        day_cv: How far a typical day's volume may be off, as standard deviation ÷ mean, beyond Poisson chance.
        set_aside: The odd days that were not followed: date, calls, usual_calls and reason.
        notes: What was done and assumed, in sentences.
        days: By date: the expected `calls`, the `low` and `high` end of their 90% range, the day's own `cv`, the
            weekday that it is forecast `like` or "closed", and the name of its `holiday`.
        errors: How the errors of days and intervals hang together.
        warnings: The guesses that could change a plan much.
        parts: For each open day of the history and the week: the `level` in calls a day, and the factors `weekday`,
            `day_of_month`, `season` and `holiday`. Their product is the day's forecast, before `day_factors`. Empty
            for a weekday mean.
        revised_at: After `revise`, the time up to which `table` holds the calls that came.
    """

    table: pd.DataFrame
    interval_min: int
    day_cv: float
    set_aside: pd.DataFrame
    notes: tuple[str, ...]
    days: pd.DataFrame = field(default_factory=pd.DataFrame)
    errors: ErrorPattern = field(default_factory=ErrorPattern)
    warnings: tuple[str, ...] = ()
    parts: pd.DataFrame = field(default_factory=pd.DataFrame)
    revised_at: pd.Timestamp | None = None

    @property
    def dated(self) -> bool:
        """Whether the week has real dates. One made from times of day alone has none."""
        return bool(self.table.index[0].year != UNDATED.year)

    @property
    def holidays(self) -> dict[dt.date, str]:
        """The names of the holidays that the week's forecast uses."""
        return {date.date(): name for date, name in self.days["holiday"].items() if name}

    def revise(self, calls: Calls, *, now: str | dt.datetime | None = None) -> "Forecast":
        """The forecast for the rest of today and of the week, given the calls that have come.

        A busy morning raises the next hours most, the rest of the day less, and later days least: each as far as
        past errors have gone together. Revise the original forecast each time, with all the calls so far.

        Args:
            calls: Today's or this week's calls, as a log or as intervals, in a file or a table. Rows outside the
                week are ignored. Times without dates need `now`.
            now: Such as "2025-04-07 10:00". Later calls are ignored. Default: the end of the last interval, or for a
                log the start of the one with its last call.

        >>> from helpers import read_intervals
        >>> week = forecast(read_intervals("data/sample/simulated_intervals.csv"))
        >>> busy = week.revise(1.4 * week.table.loc["2025-04-07 08:00":"2025-04-07 09:30", ["calls"]])
        >>> str(busy.revised_at), bool(busy.days.calls.iloc[0] > 1.05 * week.days.calls.iloc[0])
        ('2025-04-07 10:00:00', True)
        """
        if self.revised_at is not None:
            raise ValueError("This forecast is revised already. Revise the original one, with all the calls so far.")
        seen, until = calls_seen(calls, self.table.index, now)
        expected = self.table["calls"].to_numpy()
        past = self.table.index < until
        rates, cv = revised(expected.reshape(7, -1), seen.to_numpy(), past, self.days["cv"].to_numpy(), self.errors)

        table = self.table.assign(calls=rates, calls_per_hour=rates * 60 / self.interval_min)
        came, to_come = ((rates * part).reshape(7, -1).sum(axis=1) for part in (past, ~past))
        low, high = call_range(to_come, cv)
        days = self.days.assign(calls=came + to_come, low=came + low, high=came + high, cv=cv)
        note = (
            f"Revised at {until:%a %H:%M}: {seen.sum():,.0f} calls came where "
            f"{expected[seen.notna()].sum():,.0f} were forecast."
        )
        return replace(self, table=table, days=days, notes=(*self.notes, note), revised_at=until)

    def _repr_html_(self) -> str:
        peaks = self.table["calls_per_hour"].groupby(self.table.index.normalize()).max()
        summary = self.days[["calls", "low", "high"]].assign(peak_calls_per_hour=peaks)
        summary = summary.set_axis(summary.index.strftime("%a %Y-%m-%d" if self.dated else "%a")).rename_axis(None)
        texts = [f"<p><b>{html.escape(text)}</b></p>" for text in self.warnings]
        texts += [f"<p>{html.escape(text)}</p>" for text in self.notes]
        return str(summary.to_html(float_format="{:,.0f}".format)) + "".join(texts)


def forecast(
    intervals: pd.DataFrame | pd.Series | Mapping[Any, float],
    *,
    start: Date | None = None,
    weeks: int | None = None,
    weekdays: Sequence[str] | None = None,
    as_given: bool = False,
    day_cv: float | None = None,
    holidays: Holidays | None = None,
    day_factors: Mapping[Any, float] | None = None,
    method: str = "calendar",
    profile: Profile | None = None,
    opening_hours: OpeningHours | None = None,
) -> Forecast:
    """Forecast a week: each day's total from the calendar, times a profile. docs/forecast.md has the method.

    Args:
        intervals: The history, as `read_intervals` or `count_calls` gives it. Or totals by day, week or month: from
            `read_totals`, or as a Series or a mapping such as {"2025-01": 27000}. Totals need a `profile`.
        start: The first day, such as "2025-03-31". Default: the Monday after the history.
        weeks: How much of the history to use. Default: three years, or 8 weeks for the weekday mean.
        weekdays: The days on which the center is open, such as ["Mon", "Tue"]. One without history is forecast like
            the others. Default: those in the history, or all seven if it is a single day.
        as_given: `intervals` is a planner's own forecast. Its week from `start` (default: its first) is kept as it is.
        day_cv: Every day's uncertainty, where 0 is none at all. Default: measured, or 0.1 if the data cannot show it.
        holidays: A country such as "US", a region such as "DE-BY", dates, or a list of these. Include past dates.
        day_factors: Your own factor for a date, such as {"2025-04-09": 1.3} for a campaign, or 0 to close. A past
            date's calls are divided by it.
        method: "calendar", or "weekday_mean" for the mean of each weekday and interval over ordinary days. A history
            that has no weekday twice gets the latter.
        profile: How totals spread over the day. Your own calls by time of day, as a file or table of intervals or a
            mapping such as {"08:00": 5, "09:00": 12}; or an assumed shape: "office", "consumer" or "flat".
        opening_hours: As in `plan`. A span for each weekday names the open days, and a `profile` is cut to the hours.

    >>> from helpers import read_intervals
    >>> week = forecast(read_intervals("data/sample/simulated_intervals.csv"))
    >>> str(week.table.index[0]), len(week.table), week.set_aside.reason.tolist()
    ('2025-04-07 00:00:00', 336, ['far fewer calls than usual'])
    """
    settings = ForecastSettings(
        start=start,
        weeks=weeks,
        weekdays=weekdays,
        as_given=as_given,
        day_cv=day_cv,
        holidays=holidays,
        day_factors=day_factors,
        method=method,
        profile=profile,
        opening_hours=opening_hours,
    )
    return forecast_week(as_history(intervals), settings)


def forecast_week(history: CallHistory, settings: ForecastSettings) -> Forecast:
    """The week to plan."""
    return as_forecast(project(history, settings, 1, CalendarMethod()))


def forecast_weeks(history: CallHistory, settings: ForecastSettings, weeks: int) -> tuple[list[Forecast], pd.DataFrame]:
    """A forecast for each of the coming weeks; and by week the `calls`, `calls_low` and `calls_high`."""
    found = project(history, settings, weeks, CalendarMethod())
    calls = found.calls.reshape(weeks, -1).sum(axis=1)
    low, high = call_range(calls, found.week_cv)
    table = pd.DataFrame({"calls": calls, "calls_low": low, "calls_high": high}, found.days.index[::7].rename("week"))
    return [as_forecast(found.week(number)) for number in range(weeks)], table


def as_forecast(found: Projection) -> Forecast:
    """The projection of a week, as tables."""
    length_min = DAY_MIN // found.calls.shape[1]
    starts = pd.date_range(found.days.index[0], periods=found.calls.size, freq=f"{length_min}min", name="start")
    table = pd.DataFrame(
        {"calls": found.calls.ravel(), "calls_per_hour": found.calls.ravel() * 60 / length_min}, starts
    )
    if found.handle_time_s is not None:
        table["handle_time_s"] = found.handle_time_s.ravel()
    table["open"] = found.open.ravel()

    totals, cv = found.calls.sum(axis=1), found.days["cv"].to_numpy(float)
    low, high = call_range(totals, cv)
    like = ["closed" if weekday == CLOSED else WEEKDAYS[weekday] for weekday in found.days["like"]]
    days = {"calls": totals, "low": low, "high": high, "cv": cv, "like": like, "holiday": found.days["holiday"]}
    return Forecast(
        table=table,
        interval_min=length_min,
        day_cv=float(np.median(cv[totals > 0] if totals.any() else cv)),
        set_aside=found.set_aside,
        notes=tuple(found.notes),
        days=pd.DataFrame(days, found.days.index),
        errors=found.errors,
        warnings=tuple(found.warnings),
        parts=found.parts.rename_axis("date"),
    )


def error_factors(week: Forecast, weeks: int, seed: int) -> Floats:
    """Factors on the forecast's rates, with mean 1: a row for each of `weeks`, a column for each of its intervals.

    They hold the errors of the whole week, of each day and within the day, and agree with `week.days`.
    """
    to_come = week.table.index >= (week.revised_at or week.table.index[0])
    calls = (week.table["calls"].to_numpy() * to_come).reshape(7, -1)
    return np.where(to_come, week.errors.draw(calls, week.days["cv"].to_numpy(), weeks, seed).reshape(weeks, -1), 1)


def by_interval(week: Forecast, column: str, interval_min: int) -> Floats:
    """A column of the forecast, as its mean over intervals of another length."""
    minutes = np.repeat(week.table[column].to_numpy(float), week.interval_min)
    return minutes.reshape(-1, interval_min).mean(axis=1)
