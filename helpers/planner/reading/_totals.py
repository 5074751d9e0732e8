"""Reading totals by day, week or month."""

from typing import Any

import pandas as pd

from helpers.planner.reading._dates import read_dates
from helpers.planner.reading._names import find_roles
from helpers.planner.reading._notes import Note, noted
from helpers.planner.reading._numbers import read_counts
from helpers.planner.reading._sheets import FilePath, InputFileError, read_sheets
from helpers.planner.reading._source import Options, Source


class TotalsFileError(InputFileError):
    """The file has a row per day, week or month."""


def read_totals(path: FilePath, *, sheet: str | None = None, encoding: str | None = None, **more: Any) -> pd.DataFrame:
    """Calls by day, week or month, from a table whose first column holds dates."""
    page = read_sheets(path, sheet=sheet, encoding=encoding)[0]
    notes: list[Note] = [("file", f"Saved as {page.saved_as}.")]
    source = Source(page, page.top[0], find_roles(page.top[0]), page.table(0), Options(**more), notes)
    starts = pd.DatetimeIndex(read_dates(source, 0, source.cells[0]), name="start").as_unit("us")
    table = pd.DataFrame({"calls": read_counts(source, source.use("calls")[0])}, starts).sort_index()
    table.attrs["period"] = "month" if (starts.day == 1).all() else "day"
    return noted(table, notes)
