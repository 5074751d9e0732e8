"""Excel's .xlsx. openpyxl streams the values, but then skips merges, hidden rows and formulas: the XML has those."""

import zipfile
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from helpers.planner.reading.formats._limits import check_cells
from helpers.planner.reading.formats._tab import UNCALCULATED, Choose, Merged, Tab, row_text

_TRUE = ("1", "true")
_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def read_xlsx(file: Path, choose: Choose) -> dict[str, Tab]:
    """The chosen sheets by name."""
    with file.open("rb") as stream, zipfile.ZipFile(file) as archive:
        sheets = {sheet.title: sheet for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True)}
        parts, awaits_calculation = _contents(archive)
        tabs = {}
        for name in choose({name: sheet.sheet_state == "visible" for name, sheet in sheets.items()}):
            tabs[name] = Tab(_rows(file, sheets[name]))
            with archive.open(parts[name]) as xml:
                _read_marks(xml, tabs[name], awaits_calculation)
        return tabs


def linked_parts(archive: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The names of the parts of the archive that `part` links to, by the link's id."""
    return {link.Id: link.Target for link in get_dependents(archive, get_rels_path(part))}


def _contents(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    """The part that holds each sheet, and whether the workbook asks to be calculated when it is opened."""
    (main,) = (link.Target for link in get_dependents(archive, "_rels/.rels") if link.Type.endswith("/officeDocument"))
    book, links = ElementTree.fromstring(archive.read(main)), linked_parts(archive, main)
    parts = {sheet.attrib["name"]: links.get(sheet.get(_LINK, ""), "") for sheet in book.iter(f"{_MAIN}sheet")}
    return parts, any(settings.get("fullCalcOnLoad") in _TRUE for settings in book.iter(f"{_MAIN}calcPr"))


def _rows(file: Path, sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs record a wrong size
    rows, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        check_cells(file, cells)
        rows.append(row_text(row))
    return rows


def _read_marks(xml: IO[bytes], tab: Tab, awaits_calculation: bool) -> None:
    """Add the merged cells, the hidden rows and the formulas that were never calculated."""
    results: dict[tuple[int, int], str | None] = {}
    row = -1
    for _, element in ElementTree.iterparse(xml):
        if element.tag == f"{_MAIN}mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            tab.merged.append(Merged(range(top - 1, bottom), range(left - 1, right)))
        elif element.tag == f"{_MAIN}row":
            row = int(float(element.attrib["r"])) - 1 if "r" in element.attrib else row + 1
            if element.get("hidden") in _TRUE:
                tab.hidden_rows.append(range(row, row + 1))
            results |= {(row, column): result for column, result in _formula_results(element).items()}
            element.clear()
    # Some programs that cannot calculate store 0 for every formula, where others store nothing.
    zeros_stand_in = awaits_calculation and set(results.values()) == {"0"}
    tab.faulty = {cell: UNCALCULATED for cell, result in results.items() if result is None or zeros_stand_in}


def _formula_results(row: ElementTree.Element) -> dict[int, str | None]:
    """By column, the stored result of each formula in a row. None is no result, and "" is empty text."""
    results = {}
    for position, cell in enumerate(row):
        if cell.find(f"{_MAIN}f") is not None:
            column = coordinate_to_tuple(cell.attrib["r"])[1] - 1 if "r" in cell.attrib else position
            result = cell.findtext(f"{_MAIN}v")
            results[column] = result if result or cell.get("t") == "str" else None
    return results
