"""Excel's .xls, from BIFF2 (1987) to BIFF8, through xlrd."""

import datetime as dt
import io
from pathlib import Path

import xlrd

from helpers.planner.reading.formats._limits import check_cells
from helpers.planner.reading.formats._tab import Choose, Merged, Tab, row_text

_LONGEST_DURATION_DAYS = 367  # a smaller serial number is a time or a duration, and not a date in 1900


def read_xls(file: Path, choose: Choose) -> dict[str, Tab]:
    """The chosen sheets by name."""
    with xlrd.open_workbook(file, logfile=io.StringIO(), formatting_info=True, ragged_rows=True) as book:
        names = choose({sheet.name: not sheet.visibility for sheet in book.sheets()})
        return {name: _tab(file, book.sheet_by_name(name), book.datemode) for name in names}


def _tab(file: Path, sheet: xlrd.sheet.Sheet, datemode: int) -> Tab:
    check_cells(file, sheet.nrows * sheet.ncols)
    return Tab(
        rows=[row_text(_value(cell, datemode) for cell in row) for row in sheet.get_rows()],
        merged=[Merged(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
        hidden_rows=[range(row, row + 1) for row, about in sorted(sheet.rowinfo_map.items()) if about.hidden],
    )


def _value(cell: xlrd.sheet.Cell, datemode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        days = float(cell.value)
        return dt.timedelta(days) if days < _LONGEST_DURATION_DAYS else xlrd.xldate_as_datetime(days, datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[int(cell.value)]
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
