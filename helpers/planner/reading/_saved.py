"""A table that `Plan.save` wrote, read back after a planner may have edited it."""

import re

import pandas as pd

from helpers.planner.reading._sheets import FilePath, read_sheets

_GUARDED = re.compile(r"^'(?=\s*[-=+@])")  # the apostrophe that keeps text in a CSV file from being a formula
_SECONDS = re.compile(r"^(\d\d:\d\d):00$")  # a spreadsheet adds these to a time that is typed


def read_saved_table(path: FilePath, sheet: str) -> pd.DataFrame | None:
    """The cells as text, under the headings in the first row and indexed by row number.

    None if a workbook has no such sheet. A CSV file holds one table, whatever `sheet` says.
    """
    for one in read_sheets(path):
        if one.separator or one.name.lower() == sheet:
            names = [heading.lower().replace(" ", "_") for heading in one.top[0]]  # a sheet saved as CSV shows them so
            cells = one.table(0).astype(object).set_axis(names, axis="columns")
            return cells.map(lambda text: _SECONDS.sub(r"\1", _GUARDED.sub("", text)))
    return None
