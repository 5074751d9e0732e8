"""Tables as a workbook or as CSV files, in which text stays text."""

import math
import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from helpers import _checks as check
from helpers._files import replacing
from helpers.planner.reading import FilePath

_SHARES = ("chance", "service_level", "offered_service_level", "bad_day_level", "abandoned", "occupancy", "callbacks")


def save_tables(tables: Mapping[str, pd.DataFrame], path: FilePath) -> list[Path]:
    """Write one workbook, or a CSV file for each table. No file is replaced until all of them are written."""
    target = Path(os.path.expanduser(path)) if isinstance(path, str | os.PathLike) else Path()
    if target.suffix.lower() not in (".xlsx", ".csv"):
        raise ValueError(f"path is {check.shown(path)}, which does not say what to write. End it in .xlsx or .csv.")
    as_workbook = target.suffix.lower() == ".xlsx"
    files = [target] if as_workbook else [target.with_stem(f"{target.stem}_{name}") for name in tables]
    try:
        for file in filter(Path.exists, files):
            file.open("r+b").close()  # fails now, and not halfway, if a spreadsheet program holds one of them
        with ExitStack() as stack:
            drafts = [stack.enter_context(replacing(file)) for file in files]
            if as_workbook:
                _workbook(tables).save(drafts[0])
            else:
                for table, draft in zip(tables.values(), drafts, strict=True):
                    # The byte-order mark makes Excel read accents rightly.
                    table.map(_csv_cell).to_csv(draft, index=False, encoding="utf-8-sig", lineterminator="\n")
    except OSError as error:
        raise ValueError(
            f"{target} cannot be written: {error.strerror}. Close it if it is open, or give another path."
        ) from error
    return files


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return round(value, 4) if isinstance(value, float) else value


def _workbook(tables: Mapping[str, pd.DataFrame]) -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        for number, (heading, values) in enumerate(table.items(), 1):
            head = sheet.cell(1, number, str(heading))
            head.font = Font(bold=True)
            decimals = "0.0%" if str(heading).startswith(_SHARES) else "0.00"
            longest = len(str(heading)) + 2  # and the filter's button
            for row, value in enumerate(values.tolist(), 2):
                if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
                    cell = sheet.cell(row, number, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)) or None)
                    cell.data_type, cell.number_format = "s", "@"  # not a formula, now or after an edit
                    longest = max(longest, len(str(value)))
                else:
                    cell = sheet.cell(row, number, value)
                    if isinstance(value, float):
                        cell.number_format = decimals
            sheet.column_dimensions[head.column_letter].width = min(max(longest, 10), 90) + 2
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    return book
