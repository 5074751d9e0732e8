"""Each day's shifts and breaks, in words and as bars on a timeline. A day starts on a new page."""

import math

import pandas as pd
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from helpers._clock import DAY_MIN, clock, span
from helpers.planner.workbook._looks import put, put_title, set_printing, set_widths, width_for

_HEAD_ROW = 3
_HEADINGS = ("Day", "Name", "Shift", "Breaks")
_FIRST_BAR_COLUMN = len(_HEADINGS) + 1
_CELL_MIN = 15
_CELLS_AN_HOUR = 60 // _CELL_MIN
_MOST_BARS = 5_000  # a week of more shifts is only listed: its cells would make the file slow to write and open


def fill_day_sheet(sheet: Worksheet, title: str, worked: pd.DataFrame) -> None:
    """A row for each shift, under the day on which it starts, and the earliest first."""
    worked = worked.assign(minutes=[_minutes(f"{shift.start}-{shift.end}") for shift in worked.itertuples()])
    timeline = _timeline(worked.minutes.tolist()) if 0 < len(worked) <= _MOST_BARS else range(0)
    _add_head(sheet, title, timeline)
    row = _HEAD_ROW
    for day, shifts in worked.groupby("day", sort=False):
        if row > _HEAD_ROW:
            sheet.row_breaks.append(Break(row))
        for shift in sorted(shifts.itertuples(), key=lambda shift: (shift.minutes.start, shift.minutes.stop)):
            row += 1
            times = f"{shift.start}-{shift.end} {shift.shift_name}".strip()
            for column, text in enumerate((day, shift.employee, times, shift.breaks), 1):
                put(sheet, row, column, text, "row head")
            _add_bar(sheet, row, timeline, shift.minutes, shift.breaks)
    columns = sheet.iter_cols(min_row=_HEAD_ROW, max_col=len(_HEADINGS), values_only=True)
    widths = [width_for([text or "" for text in column], 8, 60) for column in columns]
    cell_width = 1.5 if len(timeline) <= 16 * _CELLS_AN_HOUR else 0.9
    set_widths(sheet, [*widths, *(cell_width for _ in timeline)])
    sheet.freeze_panes = sheet.cell(_HEAD_ROW + 1, 3).coordinate
    sheet.sheet_view.showGridLines = False
    set_printing(sheet, landscape=True, repeated_rows=_HEAD_ROW)


def _minutes(times: str, not_before: int = 0) -> range:
    """The minutes of a span such as "22:00-06:00", counted from the midnight before the shift starts."""
    first, length = span("times", times)
    if first < not_before:
        first += DAY_MIN
    return range(first, first + length)


def _timeline(shifts: list[range]) -> range:
    """The first minute of each cell, over the whole hours in which any shift of the week lies."""
    first_hour = min(shift.start for shift in shifts) // 60
    last_hour = math.ceil(max(shift.stop for shift in shifts) / 60)
    return range(60 * first_hour, 60 * last_hour, _CELL_MIN)


def _add_head(sheet: Worksheet, title: str, timeline: range) -> None:
    put_title(sheet, title)
    if timeline:
        put(sheet, 2, 1, f"Light is time on the phones and dark is a break, in steps of {_CELL_MIN} minutes.", "word")
    for column, heading in enumerate(_HEADINGS, 1):
        put(sheet, _HEAD_ROW, column, heading, "column head")
    for place in range(0, len(timeline), _CELLS_AN_HOUR):
        first = _FIRST_BAR_COLUMN + place
        last = first + _CELLS_AN_HOUR - 1
        put(sheet, _HEAD_ROW, first, clock(timeline[place])[:2], "hour")
        sheet.merge_cells(start_row=_HEAD_ROW, start_column=first, end_row=_HEAD_ROW, end_column=last)


def _add_bar(sheet: Worksheet, row: int, timeline: range, shift: range, breaks: str) -> None:
    pauses = [_minutes(times, not_before=shift.start) for times in breaks.split(",") if times]
    for column, minute in enumerate(timeline, _FIRST_BAR_COLUMN):
        if any(_touches(pause, minute) for pause in pauses):
            style = "on break"
        else:
            style = "on phones" if _touches(shift, minute) else "away"
        put(sheet, row, column, None, style if minute % 60 else f"{style}, on the hour")


def _touches(minutes: range, cell_start: int) -> bool:
    return minutes.start < cell_start + _CELL_MIN and cell_start < minutes.stop
