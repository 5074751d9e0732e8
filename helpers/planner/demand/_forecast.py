"""Next week's calls: the mean of each weekday and interval over the ordinary days of recent weeks."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.demand import _odd_days
from helpers.planner.demand._uncertainty import ErrorPattern
from helpers.planner.reading import (
    UNDATED,
    WEEKDAYS,
    checked_intervals,
    counted,
    minute_of_day,
    regroup,
    some,
    texts,
    weekday,
    weights,
)

ASSUMED_DAY_CV = 0.1
_ENOUGH_CALLS = 100  # a mean handle time over this many calls is good to about a tenth
_WEEK = pd.Timedelta(days=7)


@dataclass(frozen=True, eq=False)
class Forecast:
    """A week of expected calls.

    Attributes:
        table: A row for every interval of seven days, by its start: `calls` in the interval, `calls_per_hour`,
            `handle_time_s` if the history has it, and `open`. A closed interval has no calls.
        interval_min: The length of an interval.
        day_cv: How far a whole day's volume may be off, as standard deviation ÷ mean, beyond Poisson chance.
            `simulate` takes it as `volume_cv`.
        set_aside: The odd days that were not used: date, calls, usual_calls and reason.
        notes: What was done and assumed, in sentences.
    """

    table: pd.DataFrame
    interval_min: int
    day_cv: float
    set_aside: pd.DataFrame
    notes: tuple[str, ...]
    days: pd.DataFrame
    errors: ErrorPattern
    warnings: tuple[str, ...] = ()
    revised_at: pd.Timestamp | None = None

    @property
    def dated(self) -> bool:
        """Whether the week has real dates."""
        return bool(self.table.index[0].year != UNDATED.year)

    @property
    def holidays(self) -> dict[dt.date, str]:
        """The holidays of the week, by date."""
        return {day.date(): name for day, name in self.days["holiday"].items() if name}

    def _repr_html_(self) -> str:
        days = self.table.groupby(self.table.index.strftime("%a %Y-%m-%d"), sort=False)
        summary = days.agg(calls=("calls", "sum"), peak_calls_per_hour=("calls_per_hour", "max")).rename_axis(None)
        return str(summary.to_html(float_format="{:,.0f}".format)) + "".join(f"<p>{note}</p>" for note in self.notes)


def forecast(
    intervals: pd.DataFrame,
    *,
    start: str | dt.date | None = None,
    weeks: int = 8,
    weekdays: Sequence[str] | None = None,
    as_given: bool = False,
    day_cv: float | None = None,
) -> Forecast:
    """Forecast a week: for each weekday and interval, the mean calls on the ordinary days of the last `weeks` weeks.

    Days that are far from their weekday's median, in volume or in pattern, are set aside and named. The rest are
    averaged, since a median of small counts is biased. A missing interval is left out of its mean, and one that never
    occurs is closed. There is no trend or season, and holidays in the coming week are not known.

    Args:
        intervals: The history, as `read_intervals` or `count_calls` gives it.
        start: The first day, such as "2025-03-31". Default: the Monday after the history.
        weeks: How much of the history to use.
        weekdays: The days on which the center is open, such as ["Mon", "Tue"]. One without history gets the mean
            of the others. Default: those in the history, or all seven if it is a single day.
        as_given: `intervals` is a planner's own forecast. Its week from `start` (default: its first) is kept as it is.
        day_cv: The day-level uncertainty. Default: measured, or 0.1 if the history is too short for that.

    >>> from helpers import read_intervals
    >>> week = forecast(read_intervals("data/sample/simulated_intervals.csv"))
    >>> str(week.table.index[0]), len(week.table), week.set_aside.reason.tolist()
    ('2025-04-07 00:00:00', 336, ['far fewer calls than usual'])
    """
    table, length = checked_intervals(intervals)
    weeks, notes = check.whole("weeks", weeks, 1, 520), list[str]()
    check.instance("as_given", as_given, bool)
    day_cv = None if day_cv is None else check.fraction("day_cv", day_cv)
    if minute_of_day(table.index[:1])[0] % length:  # as after a time zone's half hour
        table = regroup(table, length, length, [])
        notes.append("The history is shifted to intervals that start on the hour.")
    first_day, table = _period(table, _day(start), weeks, as_given)
    days = _by_day(table["calls"], length)
    set_aside = _odd_days.odd_days(days)
    ordinary = days.drop(set_aside["date"])
    dates = f"from {days.index[0]:%Y-%m-%d} to {days.index[-1]:%Y-%m-%d}"
    used = f"{counted(len(ordinary), 'day')} {'without dates' if days.index[0].year == UNDATED.year else dates}"
    notes.append(
        f"The forecast is {'the one given, for' if as_given else 'the mean by weekday and interval of'} {used}."
    )
    notes += _history_notes(days, set_aside, as_given)
    open_days = _open_days(weekdays, ordinary, notes)
    calls = _mean_calls(ordinary, open_days, notes)

    order = pd.date_range(first_day, periods=7).day_of_week
    week = pd.DataFrame(index=pd.date_range(first_day, first_day + _WEEK, freq=f"{length}min", name="start")[:-1])
    week["calls"] = calls.loc[order].fillna(0).to_numpy().ravel()
    week["calls_per_hour"] = week["calls"] * 60 / length
    kept = table[table.index.normalize().isin(ordinary.index)]
    if "handle_time_s" in kept and (kept["handle_time_s"] > 0).any():
        enough = 0 if as_given or len(days) == 1 else _ENOUGH_CALLS
        week["handle_time_s"] = _handle_times(kept, length, enough).loc[order].to_numpy().ravel()
    busy = calls > 0
    within = busy.cummax(axis=1) & busy.iloc[:, ::-1].cummax(axis=1).iloc[:, ::-1]
    week["open"] = (calls.notna() & within).loc[order].to_numpy().ravel()

    if day_cv is None and (day_cv := _odd_days.day_cv(ordinary)) is None:
        day_cv = ASSUMED_DAY_CV
        notes.append(f"The data do not show how much days vary, so day_cv={day_cv} is assumed.")
    totals = week["calls"].groupby(week.index.normalize().rename("date")).sum()
    margin = 1.645 * np.sqrt(totals + (day_cv * totals) ** 2)
    ranges = totals.to_frame().assign(low=(totals - margin).clip(lower=0), high=totals + margin, cv=day_cv)
    ranges = ranges.assign(like=totals.index.day_name().str[:3], holiday="")
    return Forecast(week, length, day_cv, set_aside, tuple(notes), ranges, ErrorPattern(0.3, day_cv, 0.5))


def _day(start: Any) -> pd.Timestamp | None:
    if start is None:
        return None
    try:
        day = pd.Timestamp(dt.date.fromisoformat(start) if isinstance(start, str) else start)
    except (ValueError, TypeError):
        day = pd.NaT
    if not isinstance(start, str | dt.date | np.datetime64) or pd.isna(day) or not 1900 <= day.year <= 2200:
        raise ValueError(f"start is {check.shown(start)}, which is not a date. Give one such as '2025-03-31'.")
    return day.tz_localize(None).normalize()


def _period(
    table: pd.DataFrame, start: pd.Timestamp | None, weeks: int, as_given: bool
) -> tuple[pd.Timestamp, pd.DataFrame]:
    """The first day of the forecast, and the rows that it rests on."""
    dates = table.index.normalize()
    first, last = dates[0], dates[-1]
    if not as_given and first.year != UNDATED.year:
        next_monday = last + pd.Timedelta(days=7 - last.day_of_week)
        return start or next_monday, table[dates > last - weeks * _WEEK]
    monday = first - pd.Timedelta(days=first.day_of_week)
    if last - first < _WEEK:
        return start or (monday if last < monday + _WEEK else first), table
    start = start or first
    if start < monday or start + _WEEK > last + pd.Timedelta(days=7 - last.day_of_week):
        raise ValueError(
            f"start is {start:%Y-%m-%d}, but the forecast runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}. "
            "Give a week in it."
        )
    if (week := table[(dates >= start) & (dates < start + _WEEK)]).empty:
        raise ValueError(f"The forecast has no rows in the week from {start:%Y-%m-%d}. Give another start.")
    return start, week


def _by_day(values: pd.Series, length_min: int) -> pd.DataFrame:
    """A row for each date and a column for each interval of the day."""
    places = [values.index.normalize(), (minute_of_day(values.index) // length_min).astype(int)]
    return values.set_axis(pd.MultiIndex.from_arrays(places)).unstack().reindex(columns=range(1440 // length_min))


def _history_notes(days: pd.DataFrame, set_aside: pd.DataFrame, as_given: bool) -> list[str]:
    notes = []
    if len(set_aside):
        notes.append(f"Set aside as odd: {some(set_aside['date'].dt.strftime('%Y-%m-%d'), 10)}.")
    odd = pd.Series(days.index.isin(set_aside["date"]), days.index.day_name())
    twice = odd.groupby(level=0).tail(2).groupby(level=0).sum() == 2
    if twice.any() or odd.iloc[-5:].sum() >= 4:
        which = f"The last two of these weekdays were odd: {', '.join(twice.index[twice])}"
        notes.append(
            f"{which if twice.any() else 'Most of the latest days were odd'}. If that will last, give weeks=1."
        )
    every = pd.date_range(days.index[0], days.index[-1])
    usually_open = every.day_of_week.isin(days.drop(set_aside["date"]).index.day_of_week)
    if len(absent := every[usually_open].difference(days.index)):
        notes.append(f"No data, and not counted as zero: {some(absent.strftime('%Y-%m-%d'), 10)}.")
    if len(every) < 15 and len(days) > 1 and not as_given:
        notes.append("With under three weeks of history, a holiday can pass for an ordinary day.")
    return notes


def _open_days(weekdays: Sequence[str] | None, days: pd.DataFrame, notes: list[str]) -> list[int]:
    if weekdays is not None:
        names = texts("weekdays", weekdays)
        for name in names:
            if weekday(name) < 0 or not name.isalpha():
                raise ValueError(f"weekdays has {check.shown(name)}, which is not a day. Give a list such as ['Mon'].")
        return sorted(set(map(weekday, names)))
    if len(days) == 1:
        notes.append("The one day stands for all seven. Give weekdays= to choose the open days.")
        return list(range(7))
    seen = sorted(set(days.index.day_of_week))
    if closed := [name for day, name in enumerate(WEEKDAYS) if day not in seen]:
        notes.append(f"Closed, for want of data: {', '.join(closed)}. Give weekdays= if the center is open then.")
    return seen


def _mean_calls(days: pd.DataFrame, open_days: list[int], notes: list[str]) -> pd.DataFrame:
    """Mean calls by weekday and interval, with NaN where the center is closed."""
    by_weekday = days.groupby(days.index.day_of_week)
    calls = by_weekday.mean()
    # With few days, a hole inside the opening hours is more likely a lost row than a closure, unless all days have it.
    few = (by_weekday.size() < 3).to_numpy()[:, None] & (days.notna().any() | (len(days) < 3)).to_numpy()
    filled = calls.mask(few, calls.interpolate(axis=1, limit_area="inside"))
    if holes := int((filled.notna() & calls.isna()).to_numpy().sum()):
        notes.append(f"{counted(holes, 'interval')} without data, within opening hours, filled in from the neighbours.")
    if borrowed := [WEEKDAYS[day] for day in open_days if day not in calls.index and len(days) > 1]:
        notes.append(f"Given the mean of the other days, for want of data: {', '.join(borrowed)}.")
    rows = {day: filled.loc[day] if day in filled.index else filled.mean() for day in open_days}
    return pd.DataFrame(rows).T.reindex(range(7))


def _handle_times(table: pd.DataFrame, length_min: int, enough: int) -> pd.DataFrame:
    """Mean handle time by weekday and interval. With too few calls: by interval over all days, or else overall."""
    known = table[table["handle_time_s"] > 0]
    calls, work = (_by_day(part, length_min) for part in (weights(known), weights(known) * known["handle_time_s"]))
    calls, work = (part.groupby(part.index.day_of_week).sum().reindex(range(7), fill_value=0) for part in (calls, work))
    by_interval = (work.sum() / calls.sum()).where(calls.sum() > enough).fillna(work.sum().sum() / calls.sum().sum())
    return (work / calls).where(calls > enough).fillna(by_interval)
