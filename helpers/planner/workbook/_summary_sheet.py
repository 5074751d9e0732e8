"""The first sheet: a plan on one page, for a manager."""

import pandas as pd
from openpyxl.chart import AreaChart, LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, MultiLevelStrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.worksheet.worksheet import Worksheet

from helpers.planner._summary import Summary
from helpers.planner.workbook._looks import (
    COVER,
    LINE_POINTS,
    NEED,
    lines_for,
    put,
    put_title,
    set_printing,
    set_widths,
)

_DAY_COLUMNS = {  # of Summary.days: heading and number format
    "day": ("Day", ""),
    "calls": ("Calls", "#,##0"),
    "people": ("People", "#,##0"),
    "paid_hours": ("Paid hours", "#,##0.0"),
    "chance": ("Chance of meeting the targets", "0%"),
    "service_level": ("Service level", "0%"),
    "occupancy": ("Occupancy", "0%"),
}
_WIDTHS: list[float] = [22, 10, 10, 11, 19, 13, 12]
_CHART_ROWS = 18
_POINT = 12_700  # in the unit of a chart's lines
_CHANCE = "Chance, service level and occupancy come from simulated weeks, which include the error of the forecast."
_GUIDE = (
    "To print: this sheet, 'wall' (everybody's week) and 'by day' (shifts and breaks). "
    "The other sheets are tables to look things up in; 'assumptions' says what the plan rests on."
)


def fill_summary_sheet(sheet: Worksheet, summary: Summary) -> None:
    """From the top: the facts, the warnings, the days, and a chart."""
    set_widths(sheet, _WIDTHS)
    put_title(sheet, summary.title)
    _skip_row(sheet)
    for label, text in summary.facts:
        _add_paragraph(sheet, text, "paragraph", label)
    _add_section(sheet, "Check before you use this plan" if summary.warnings else "No warnings")
    for warning in summary.warnings:
        _add_paragraph(sheet, warning, "doubt")
    _add_section(sheet, "Day by day")
    _add_days(sheet, summary.days)
    _add_paragraph(sheet, _CHANCE, "remark")
    _add_section(sheet, "Cover against need")
    _add_chart(sheet, summary.cover)
    _add_paragraph(sheet, _GUIDE, "remark")
    sheet.print_area = sheet.dimensions
    sheet.sheet_view.showGridLines = False
    set_printing(sheet, landscape=False, one_page=True)


def _skip_row(sheet: Worksheet) -> None:
    row = sheet.max_row + 1
    put(sheet, row, 1, None, "word")
    sheet.row_dimensions[row].height = LINE_POINTS


def _add_section(sheet: Worksheet, title: str) -> None:
    _skip_row(sheet)
    put(sheet, sheet.max_row + 1, 1, title, "section")


def _add_paragraph(sheet: Worksheet, text: str, style: str, label: str = "") -> None:
    """Text across the page, or beside its label."""
    row, first = sheet.max_row + 1, 2 if label else 1
    if label:
        put(sheet, row, 1, label, "label")
    put(sheet, row, first, text, style)
    sheet.merge_cells(start_row=row, start_column=first, end_row=row, end_column=len(_WIDTHS))
    lines = max(lines_for(text, sum(_WIDTHS[first - 1 :])), lines_for(label, _WIDTHS[0]))
    sheet.row_dimensions[row].height = LINE_POINTS * lines + 2


def _add_days(sheet: Worksheet, days: pd.DataFrame) -> None:
    days = days.assign(chance=[round(chance, 2) for chance in days.chance])  # halves as in the facts above
    top = sheet.max_row + 1
    sheet.row_dimensions[top].height = 2 * LINE_POINTS + 2
    for column, (name, (heading, number_format)) in enumerate(_DAY_COLUMNS.items(), 1):
        put(sheet, top, column, heading, "column head")
        for row, value in enumerate(days[name].tolist(), top + 1):
            put(sheet, row, column, value, "row head" if name == "day" else "entry", number_format)


def _add_chart(sheet: Worksheet, cover: pd.DataFrame) -> None:
    top = sheet.max_row  # anchors count from 0
    for _ in range(_CHART_ROWS):
        _skip_row(sheet)
    chart = _chart(_chart_data(sheet, cover))
    chart.anchor = TwoCellAnchor(
        _from=AnchorMarker(col=0, row=top), to=AnchorMarker(col=len(_WIDTHS), row=sheet.max_row)
    )
    sheet.add_chart(chart)


def _chart_data(sheet: Worksheet, cover: pd.DataFrame) -> Worksheet:
    """A hidden sheet with a row for each interval. A day is named once, so that the axis groups its intervals."""
    data = sheet.parent.create_sheet("chart data")
    data.sheet_state = "hidden"
    data.append(["Day", "Interval", "Agents scheduled", "Agents needed"])
    for day, intervals in cover.groupby("day", sort=False):
        for place, (scheduled, needed) in enumerate(zip(intervals.cover, intervals.need, strict=True)):
            data.append([None if place else day, " ", scheduled, needed])
    return data


def _chart(data: Worksheet) -> AreaChart:
    """The cover as an area and the need as a line, over the open intervals of the week."""
    days = Reference(data, min_col=1, max_col=2, min_row=2, max_row=data.max_row)
    chart, line = AreaChart(), LineChart()
    for part, column in ((chart, 3), (line, 4)):
        part.add_data(Reference(data, min_col=column, min_row=1, max_row=data.max_row), titles_from_data=True)
        part.series[0].cat = AxDataSource(multiLvlStrRef=MultiLevelStrRef(f=str(days)))
    chart.series[0].graphicalProperties = GraphicalProperties(solidFill=COVER)
    line.series[0].graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=NEED, w=_POINT))
    line.series[0].smooth = False
    chart += line
    chart.legend.position = "t"
    chart.roundedCorners = False
    for axis, title in ((chart.x_axis, "Each day from opening to closing"), (chart.y_axis, "Agents")):
        axis.title = title
        axis.title.overlay = False
        axis.delete = False
    chart.legend.overlay = False
    chart.x_axis.majorTickMark = "none"
    chart.y_axis.scaling.min = 0
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E0E0E0"))
    return chart
