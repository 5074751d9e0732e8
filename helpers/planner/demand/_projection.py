"""What a method of forecasting is given, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from helpers._checks import Floats
from helpers._clock import Flags
from helpers.planner.demand._uncertainty import ErrorPattern


@dataclass(frozen=True, eq=False)
class Brief:
    """A history, and the days to forecast from it.

    Attributes:
        days: The calls, with a row for each date and a column for each interval of the day. Totals have one column.
        intervals: The same rows with their handle times, if the history has those by interval.
        dates: The days to forecast: whole weeks.
        holidays: The name of each holiday, past and to come.
        open_weekdays: Those that the planner named, if any.
        shared_out: The days are shares of weekly or monthly totals, so they step from one period to the next.
    """

    days: pd.DataFrame
    intervals: pd.DataFrame | None
    dates: pd.DatetimeIndex
    holidays: Mapping[pd.Timestamp, str]
    open_weekdays: list[int] | None
    shared_out: bool = False


@dataclass(frozen=True, eq=False)
class Projection:
    """The forecast for the dates of a `Brief`.

    Attributes:
        days: As `Calendar.days` describes them, with the `cv` of each one's volume.
        calls, open, handle_time_s: A row for each date and a column for each interval.
        week_cv: The uncertainty of each week's volume.
        set_aside, notes, warnings, errors, parts: As in `Forecast`.
    """

    days: pd.DataFrame
    calls: Floats
    open: Flags
    handle_time_s: Floats | None
    week_cv: Floats
    errors: ErrorPattern
    set_aside: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    parts: pd.DataFrame = field(default_factory=pd.DataFrame)

    def with_day_totals(self, known: pd.Series) -> "Projection":
        """The same, with each open day whose total is known scaled to it."""
        totals = pd.Series(self.calls.sum(axis=1), self.days.index)
        ratios = (known.reindex(totals.index) / totals.where(totals > 0)).fillna(1)
        return replace(self, calls=self.calls * ratios.to_numpy()[:, None])

    def week(self, number: int) -> "Projection":
        """One of its weeks, counted from 0."""
        days = slice(7 * number, 7 * number + 7)
        return replace(
            self,
            days=self.days.iloc[days],
            calls=self.calls[days],
            open=self.open[days],
            handle_time_s=None if self.handle_time_s is None else self.handle_time_s[days],
            week_cv=self.week_cv[number : number + 1],
        )
