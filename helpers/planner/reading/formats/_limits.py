"""How large a file may be, and the error for one that cannot be read."""

import zipfile
from pathlib import Path

MAX_BYTES = 2_000_000_000
MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000  # in one sheet of a workbook
MAX_WORKBOOK_BYTES = 500_000_000  # unpacked
TOP_ROWS = 200  # the rows that show a file's separator and header


class InputFileError(ValueError):
    """A file cannot be read, or can be read in two ways. The message names the place and the remedy."""


def check_size(file: Path, size: int, limit: int, unit: str) -> None:
    """Refuse a file that has more than `limit` of something."""
    if size > limit:
        raise InputFileError(f"{file.name} is over the limit of {limit:,} {unit}. Export a shorter period, as CSV.")


def check_file_size(file: Path) -> None:
    """Refuse a file of too many bytes."""
    check_size(file, file.stat().st_size, MAX_BYTES, "bytes")


def check_unpacked_size(file: Path, archive: zipfile.ZipFile) -> None:
    """Refuse a packed workbook before it is unpacked."""
    check_size(file, sum(part.file_size for part in archive.infolist()), MAX_WORKBOOK_BYTES, "bytes unpacked")


def check_cells(file: Path, cells: int) -> None:
    """Refuse a sheet of too many cells. The empty ones between the filled ones count."""
    check_size(file, cells, MAX_CELLS, "cells in a sheet")
