"""OpenDocument's .ods. calamine gives the values; merges, hidden rows and faulty formulas come from the XML."""

import zipfile
from itertools import product
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from helpers.planner.reading.formats._calamine import read_values
from helpers.planner.reading.formats._limits import check_cells
from helpers.planner.reading.formats._tab import UNCALCULATED, Choose, Merged, Tab

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(file: Path, choose: Choose) -> dict[str, Tab]:
    """The chosen sheets by name."""
    with zipfile.ZipFile(file) as archive, archive.open("content.xml") as xml:
        tabs = _marked_tabs(file, xml)
    return read_values(file, choose, tabs.__getitem__)


def _marked_tabs(file: Path, xml: IO[bytes]) -> dict[str, Tab]:
    tabs = {}
    tab, top, width = Tab(), 0, 0
    for _, element in ElementTree.iterparse(xml):
        if element.tag == f"{_TABLE}table-row":
            rows = range(top, top + _count(element, "rows-repeated"))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                tab.hidden_rows.append(rows)
            for columns, cell in _filled_cells(element):
                width = max(width, columns.stop)
                check_cells(file, rows.stop * width)  # calamine makes room for the whole rectangle
                _mark(tab, rows, columns, cell)
            top = rows.stop
            element.clear()
        elif element.tag == f"{_TABLE}table":
            tabs[element.get(f"{_TABLE}name", "")] = tab
            tab, top, width = Tab(), 0, 0
    return tabs


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _filled_cells(row: ElementTree.Element) -> list[tuple[range, ElementTree.Element]]:
    """The cells that have a value or a formula. One element may stand for equal cells in several columns."""
    cells, left = [], 0
    for cell in row:
        columns = range(left, left + _count(cell, "columns-repeated"))
        if _VALUE_TYPE in cell.attrib or f"{_TABLE}formula" in cell.attrib:
            cells.append((columns, cell))
        left = columns.stop
    return cells


def _mark(tab: Tab, rows: range, columns: range, cell: ElementTree.Element) -> None:
    height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if height * width > 1:
        tab.merged += [Merged(range(top, top + height), range(columns[0], columns[0] + width)) for top in rows]
    if cell.get(_CALC_VALUE_TYPE) == "error":
        tab.faulty |= dict.fromkeys(product(rows, columns), "".join(cell.itertext()))
    elif _VALUE_TYPE not in cell.attrib and not len(cell):  # a result of empty text has a paragraph
        tab.faulty |= dict.fromkeys(product(rows, columns), UNCALCULATED)
