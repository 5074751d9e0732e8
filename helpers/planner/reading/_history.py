"""Reading a file that may be an interval report or a call log."""

import inspect
from typing import Any

import pandas as pd

from helpers import _checks as check
from helpers.planner.reading._intervals import LogFileError, read_intervals
from helpers.planner.reading._log import read_calls
from helpers.planner.reading._regroup import count_calls
from helpers.planner.reading._sheets import FilePath, InputFileError
from helpers.planner.reading._totals import TotalsFileError, read_totals


def read_history(
    path: FilePath, *, interval_min: int | None = None, totals: bool = False, **options: Any
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The intervals in a file, and its log if it has a row per call. `options` are those of the two readers."""
    for_report, for_log = (set(inspect.signature(reader).parameters) for reader in (read_intervals, read_calls))
    for name in options:
        check.choice("An option for reading", name, sorted((for_report | for_log) - {"path"}))
    try:
        return read_intervals(
            path, interval_min=interval_min, **{k: options[k] for k in for_report & set(options)}
        ), None
    except InputFileError as error:
        if "within-day profile" in str(error):
            if totals:
                return read_totals(path, **options), None
            raise TotalsFileError(str(error)) from None
        if not isinstance(error, LogFileError):
            raise
        log = read_calls(path, **{name: options[name] for name in for_log & set(options)})
        return count_calls(log, interval_min=interval_min or 30), log
