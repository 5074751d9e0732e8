"""Excel's binary .xlsb. calamine gives the values; merges, hidden rows and errors come from the records (MS-XLSB)."""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlrd

from helpers.planner.reading.formats._calamine import read_values
from helpers.planner.reading.formats._limits import check_cells
from helpers.planner.reading.formats._tab import Choose, Merged, Tab
from helpers.planner.reading.formats._xlsx import linked_parts

_WORKBOOK = "xl/workbook.bin"
_ROW, _SHEET, _MERGE = 0, 156, 176  # kinds of record
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_HIDDEN = 0x1000  # among a row's flags


def read_xlsb(file: Path, choose: Choose) -> dict[str, Tab]:
    """The chosen sheets by name."""
    with zipfile.ZipFile(file) as archive:
        links, parts = linked_parts(archive, _WORKBOOK), {}
        for kind, data in _records(archive.read(_WORKBOOK)):
            if kind == _SHEET:
                link, rest = _text(data[8:])  # after the sheet's state and number
                name, _ = _text(rest)
                parts[name] = links.get(link, "")
        return read_values(file, choose, lambda name: _marked_tab(file, archive.read(parts[name])))


def _marked_tab(file: Path, sheet: bytes) -> Tab:
    tab, row, width = Tab(), 0, 0
    for kind, data in _records(sheet):
        if kind == _ROW:
            row, flags = struct.unpack_from("<I6xH", data)
            if flags & _HIDDEN:
                tab.hidden_rows.append(range(row, row + 1))
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            tab.merged.append(Merged(range(top, bottom + 1), range(left, right + 1)))
        elif kind in _FILLED_CELLS:
            column, error = struct.unpack_from("<I4xB", data)
            width = max(width, column + 1)
            check_cells(file, (row + 1) * width)  # calamine makes room for the whole rectangle
            if kind in _ERROR_CELLS:
                tab.faulty[row, column] = xlrd.error_text_from_code.get(error, "#VALUE!")
    return tab


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """The kind and the data of each record."""
    at = 0
    while at < len(part):
        kind, at = _short_number(part, at)
        size, at = _short_number(part, at)
        yield kind, part[at : at + size]
        at += size


def _short_number(part: bytes, at: int) -> tuple[int, int]:
    """A number stored seven bits to a byte, the lowest first, and the place after it."""
    number = 0
    for place in range(4):
        more, bits = divmod(part[at + place], 128)
        number += bits << 7 * place
        if not more:
            break
    return number, at + place + 1


def _text(data: bytes) -> tuple[str, bytes]:
    """The text at the start of `data`, and the data after it."""
    end = 4 + 2 * int.from_bytes(data[:4], "little")
    return data[4:end].decode("utf-16-le"), data[end:]
