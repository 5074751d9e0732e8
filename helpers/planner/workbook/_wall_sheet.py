"""Everybody's week, to hang on the wall."""

import pandas as pd
from openpyxl.worksheet.worksheet import Worksheet

from helpers.planner.workbook._looks import LINE_POINTS, put, put_title, set_printing, set_widths, width_for

_HEAD_ROW = 2
_CHARACTER_POINTS = 5.5  # the unit of a column's width
_TALLEST_PAGE = 1.6  # a table up to this many times as tall as it is wide is shrunk to one page


def fill_wall_sheet(sheet: Worksheet, title: str, worked: pd.DataFrame, names: list[str]) -> None:
    """A row for each of `names`, and a column for each day on which somebody works."""
    days = worked.day.unique().tolist()
    put_title(sheet, title)
    for column, heading in enumerate(["Name", *days, "Paid hours"], 1):
        put(sheet, _HEAD_ROW, column, heading, "column head")
    shifts = {
        (shift.employee, shift.day): f"{shift.shift_name}\n{shift.start}-{shift.end}".strip()
        for shift in worked.itertuples()
    }
    hours = worked.groupby("employee").paid_hours.sum().to_dict()
    lines = 2 if (worked.shift_name != "").any() else 1
    row_height = lines * LINE_POINTS + 5
    for row, name in enumerate(names, _HEAD_ROW + 1):
        sheet.row_dimensions[row].height = row_height
        put(sheet, row, 1, name, "row head")
        for column, day in enumerate(days, 2):
            put(sheet, row, column, shifts.get((name, day), "off"), "at work" if (name, day) in shifts else "off work")
        put(sheet, row, len(days) + 2, round(hours.get(name, 0.0), 2), "entry")
    day_width = width_for(worked.shift_name.tolist(), 13, 24)
    widths: list[float] = [width_for(names, 18, 45), *(day_width for _ in days), 11]
    set_widths(sheet, widths)
    sheet.freeze_panes = sheet.cell(_HEAD_ROW + 1, 2).coordinate
    sheet.sheet_view.showGridLines = False
    tallness = sheet.max_row * row_height / (sum(widths) * _CHARACTER_POINTS)
    set_printing(sheet, landscape=tallness < 1, repeated_rows=_HEAD_ROW, one_page=tallness <= _TALLEST_PAGE)
