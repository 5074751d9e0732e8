"""Intervals as a table with a row for each date and a column for each interval of the day. NaN is missing."""

import numpy as np
import pandas as pd

from helpers._clock import DAY_MIN
from helpers.planner.reading import checked_intervals, minutes_since_midnight, regroup


def on_the_hour(intervals: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """Checked intervals and their length, shifted to start on the hour, as is needed after a time zone's half hour."""
    table, length_min = checked_intervals(intervals)
    return regroup(table, length_min, length_min, []), length_min


def by_day(values: pd.Series, length_min: int) -> pd.DataFrame:
    """A row for each date that has a value, and a column for each interval of the day."""
    places = [values.index.normalize(), (minutes_since_midnight(values.index) // length_min).astype(int)]
    return values.set_axis(pd.MultiIndex.from_arrays(places)).unstack().reindex(columns=range(DAY_MIN // length_min))


def per_weekday(days: pd.DataFrame) -> np.ndarray:
    """The sums of the rows of each weekday, from Monday."""
    return days.groupby(days.index.day_of_week).sum().reindex(range(7), fill_value=0).to_numpy()
