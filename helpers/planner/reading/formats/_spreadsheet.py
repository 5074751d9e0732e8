"""Workbooks: which kind a file is, going by its content, and the sheets in it."""

import warnings
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path

from helpers.planner.reading.formats._limits import InputFileError, check_unpacked_size
from helpers.planner.reading.formats._ods import read_ods
from helpers.planner.reading.formats._tab import Choose, Tab
from helpers.planner.reading.formats._xls import read_xls
from helpers.planner.reading.formats._xlsb import read_xlsb
from helpers.planner.reading.formats._xlsx import read_xlsx

_ZIP = b"PK\3\4"
# An OLE2 container, or the bare first record of BIFF2, 3, 4 and 5.
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x08\x00")
_TELLING_PARTS = {"xl/workbook.bin": "xlsb", "content.xml": "ods"}
_READERS: Mapping[str, Callable[[Path, Choose], dict[str, Tab]]] = {
    "xlsx": read_xlsx,
    "xls": read_xls,
    "xlsb": read_xlsb,
    "ods": read_ods,
}


def is_workbook(start: bytes) -> bool:
    """Whether a file with these first bytes is a workbook."""
    return start.startswith((_ZIP, *_XLS))


def read_workbook(file: Path, start: bytes, choose: Choose) -> tuple[str, dict[str, Tab]]:
    """The kind of workbook, such as "xlsx", and the chosen sheets by name."""
    kind = "xlsx" if start.startswith(_ZIP) else "xls"
    try:
        if kind == "xlsx":
            kind = _packed_kind(file)
        with warnings.catch_warnings(action="ignore"):
            tabs = _READERS[kind](file, choose)
    except (InputFileError, PermissionError):
        raise
    except Exception as error:  # a damaged workbook can fail in the zip, XML or spreadsheet layer, in any way
        raise InputFileError(
            f"{file.name} is not a sound {kind} workbook, or it has a password. Save it as CSV or xlsx, without one."
        ) from error
    for tab in tabs.values():
        tab.finish()
    return kind, tabs


def _packed_kind(file: Path) -> str:
    with zipfile.ZipFile(file) as archive:
        check_unpacked_size(file, archive)
        return next((_TELLING_PARTS[name] for name in archive.namelist() if name in _TELLING_PARTS), "xlsx")
