"""The planner's `holidays`, as a name for each date."""

import datetime as dt
import re
import warnings
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.demand._forecast_settings import date_of

UNNAMED = "Holiday"
_COUNTRY = re.compile(r"([A-Za-z]{2,3})(?:-(\w+))?")
_REMEDY = "Give a country's code such as 'US' or 'DE-BY', dates such as ['2025-12-25'], or a list of both."


def holiday_names(given: Any, years: range) -> dict[pd.Timestamp, str]:
    """The holidays of these years. `given` is a country, a date, a list of those, or a mapping from date to name.

    >>> holiday_names(["US", "2003-12-24"], range(2003, 2004))[pd.Timestamp("2003-09-01")]
    'Labor Day'
    """
    if given is None:
        return {}
    if isinstance(given, Mapping):
        for year in years:  # a calendar of the holidays package fills in a year when it is asked about it
            given.get(dt.date(year, 1, 1))
        return {date_of("A date in holidays", date): _plain(name) for date, name in given.items()}
    if isinstance(given, str | dt.date | np.datetime64):
        given = [given]
    if not isinstance(given, Collection):
        raise ValueError(f"holidays is {check.shown(given)}, which is neither a country nor dates. {_REMEDY}")
    names: dict[pd.Timestamp, str] = {}
    for item in given:
        if isinstance(item, str) and not item[:1].isdigit():
            names |= holiday_names(_of_country(item), years)
        else:
            names.setdefault(date_of("A date in holidays", item), UNNAMED)
    return names


def _of_country(code: str) -> Mapping[dt.date, str]:
    import holidays  # slow to load, and most forecasts do without it

    unknown = f"holidays has {check.shown(code)}, which is not the code of a known country or region. {_REMEDY}"
    if not (parts := _COUNTRY.fullmatch(code)):
        raise ValueError(unknown)
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            return holidays.country_holidays(parts[1].upper(), parts[2] and parts[2].upper(), language="en_US")
    except NotImplementedError:
        raise ValueError(unknown) from None


def _plain(name: object) -> str:
    """A holiday that is moved off a weekend is the same holiday."""
    return re.sub(r" \((observed|estimated)[^)]*\)", "", str(name)) or UNNAMED
