"""The values in an .xlsb or .ods file, through python-calamine."""

from collections.abc import Callable
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from helpers.planner.reading.formats._tab import Choose, Tab, row_text


def read_values(file: Path, choose: Choose, marked_tab: Callable[[str], Tab]) -> dict[str, Tab]:
    """The chosen sheets by name. `marked_tab` gives a tab without rows, with what calamine does not report."""
    with file.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        tabs = {}
        for name in choose({sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}):
            tabs[name] = marked_tab(name)
            tabs[name].rows = [row_text(row) for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)]
        return tabs
