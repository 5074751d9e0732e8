"""A table as a sheet that programs can read: column names in the first row, and nothing but values below."""

import pandas as pd
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from helpers.planner.workbook._looks import LINE_POINTS, lines_for, put, set_printing, set_widths, width_for

# How a column's name is shown, where it does not speak for itself.
_HEADINGS = {
    "need": "Agents needed",
    "cover": "Agents scheduled",
    "short": "Agents short",
    "on_phones": "Agents on the phones",
    "threshold": "Callback threshold",
    "broken": "Times broken",
    "offered_service_level": "Service level of offered calls",
    "asa_s": "Mean wait (s)",
    "chance": "Chance of meeting the targets",
    "bad_day_level": "Service level on a bad day",
    "margin": "Extra calls staffed for",
}
_ENDINGS = {"_low": ", low", "_high": ", high", "_s": " (s)", "_h": " (h)"}
_SHARES = (
    "chance",
    "service_level",
    "offered_service_level",
    "bad_day_level",
    "abandoned",
    "occupancy",
    "callbacks_in_time",
    "margin",
)
_NARROWEST, _WIDEST = 11, 55  # characters
_WIDEST_UPRIGHT = 180  # characters across an upright page
_MOST_ROWS_IN_PRINT = 120  # shrunk to one page
_PRINTED_START = 30  # rows of a longer table, which fit one page as they are


def fill_table_sheet(sheet: Worksheet, table: pd.DataFrame) -> None:
    """Each name stays the value of its cell. The cell's format shows it as a readable heading."""
    widths = [_add_column(sheet, column, str(name), table[name].tolist()) for column, name in enumerate(table, 1)]
    set_widths(sheet, widths)
    sheet.row_dimensions[1].height = 3 * LINE_POINTS
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    is_short = len(table) <= _MOST_ROWS_IN_PRINT
    set_printing(sheet, landscape=sum(widths) > _WIDEST_UPRIGHT, repeated_rows=1, one_page=is_short)
    if not is_short:
        _print_only_the_start(sheet)


def _add_column(sheet: Worksheet, column: int, name: str, values: list[object]) -> float:
    """Write a column and return its width."""
    head = put(sheet, 1, column, name, "column head")
    head.number_format = f';;;"{heading(name)}"'
    decimals = "0.0%" if name.startswith(_SHARES) else "0.00"
    for row, value in enumerate(values, 2):
        if isinstance(value, int | float):
            put(sheet, row, column, value, "figure", decimals if isinstance(value, float) else "")
        elif len(str(value)) <= _WIDEST:
            put(sheet, row, column, value, "word")
        else:
            put(sheet, row, column, value, "paragraph")
            size = sheet.row_dimensions[row]
            size.height = max(size.height or 0, LINE_POINTS * lines_for(str(value), _WIDEST))
    return width_for([value for value in values if isinstance(value, str)], _NARROWEST, _WIDEST)


def _print_only_the_start(sheet: Worksheet) -> None:
    """So that a whole workbook does not print as dozens of pages of figures. The page says what it leaves out."""
    sheet.print_area = f"A1:{get_column_letter(sheet.max_column)}{_PRINTED_START + 1}"
    sheet.HeaderFooter.oddHeader.center.text = (
        f"Only the first {_PRINTED_START} of {sheet.max_row - 1:,} rows. Clear the print area to print them all."
    )
    sheet.HeaderFooter.oddHeader.center.font = "Arial,Bold"


def heading(name: str) -> str:
    """A column's name for people.

    >>> heading("offered_service_level_low"), heading("handle_time_s")
    ('Service level of offered calls, low', 'Handle time (s)')
    """
    if name in _HEADINGS:
        return _HEADINGS[name]
    for ending, words in _ENDINGS.items():
        if name.endswith(ending):
            return heading(name.removesuffix(ending)) + words
    return name.replace("_", " ").replace('"', "").capitalize()
