"""Text files and workbooks as tables of text, whatever their encoding and separator."""

import codecs
import csv
import datetime as dt
import os
import re
import unicodedata
import warnings
import zipfile
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

import charset_normalizer
import numpy as np
import openpyxl
import pandas as pd

from helpers._checks import shown

MAX_BYTES = 2_000_000_000
MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
MAX_WORKBOOK_BYTES = 500_000_000  # unpacked
TOP_ROWS = 200
UNCALCULATED = "#NOT CALCULATED"  # the text of a cell that has a formula but no value
UNCALCULATED_PROBLEM = "is a formula that was never calculated. Open the file in a spreadsheet program and save it."

FilePath = str | os.PathLike[str]
_BLOCK = 1 << 20
_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\0\u200b\u200e\u200f\u202a-\u202e\ufeff]")


class InputFileError(ValueError):
    """A file cannot be read, or can be read in two ways. The message names the place and the remedy."""


class NoTableError(InputFileError):
    """A sheet holds no table of calls. In a workbook it may be a cover sheet."""


def clean(text: str) -> str:
    """Text without invisible marks, full-width letters or spare spaces."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


@dataclass(frozen=True)
class Sheet:
    """A text file, or one sheet of a workbook. `name` and `separator` are empty where they do not apply."""

    place: str  # how messages refer to it
    name: str
    saved_as: str
    separator: str
    rows: Callable[[], Iterator[list[str]]]
    guessed: str = ""  # the code page, if the file does not show it
    notes: tuple[tuple[str, str], ...] = ()  # topic and text, for the table that is read from it

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows, cleaned and of equal length: enough to find the header under any title rows."""
        rows = list(islice(self.rows(), TOP_ROWS))
        width = max(map(len, rows), default=0)
        if width > MAX_COLUMNS:
            raise InputFileError(f"{self.place} has {width:,} columns, over the limit of {MAX_COLUMNS:,}. Remove some.")
        return [[clean(cell) for cell in row] + [""] * (width - len(row)) for row in rows]

    def table(self, header: int, keep: Iterable[int] | None = None) -> pd.DataFrame:
        """The rows below `top[header]` (all rows for -1) in the columns at the positions `keep` (default: all).

        Columns are labelled by position and hold cleaned text, as categories. The index is the row's number as a
        spreadsheet shows it. Rows that are empty in those columns are dropped.
        """
        width = len(self.top[0])
        named = len(next(islice(self.rows(), header, None))) if header >= 0 and self.separator else MAX_COLUMNS
        # Each distinct text is held once, so that millions of rows fit in memory and are parsed quickly.
        texts: dict[int, dict[str, int]] = {j: defaultdict(count().__next__) for j in keep or range(width)}
        codes, width = {j: array("i") for j in texts}, max(width, max(texts, default=0) + 1)
        rows, done = islice(self.rows(), header + 1, None), header + 1
        while block := list(islice(rows, 500)):
            for i, row in enumerate(block):
                if not len(row) == named == width:
                    block[i] = self._fitted(row, named, done + i + 1) + [""] * width
            for j, seen in texts.items():
                codes[j].extend(map(seen.__getitem__, map(itemgetter(j), block)))
            done += len(block)
        columns = {}
        for j in codes:
            merged, distinct = pd.factorize(np.array([clean(text) for text in texts.pop(j)], dtype=object))
            columns[j] = pd.Categorical.from_codes(merged[np.asarray(codes[j])], pd.Index(distinct, dtype=object))
        table = pd.DataFrame(columns, index=pd.RangeIndex(header + 2, done + 1))
        return table[(table != "").any(axis=1)]

    def _fitted(self, row: list[str], named: int, number: int) -> list[str]:
        if self.separator == "\t" and len(row) < named and len(words := " ".join(row).split()) == named:
            return words  # spaces were typed for tabs
        if any(map(str.strip, row[named:])):
            raise InputFileError(
                f"{self.place}, row {number} has {len(row)} cells, more than its header. "
                "Give every column a name, and put quotes around any value that contains the separator."
            )
        return row


def read_sheets(path: FilePath, *, sheet: str | None = None, encoding: str | None = None) -> list[Sheet]:
    """The one table of a text file, or the visible sheets of a workbook (only `sheet`, if given). None is empty."""
    if not isinstance(path, str | os.PathLike):
        raise InputFileError(f"path is {shown(path)}, which is not a path. Give the path of a CSV, TSV or xlsx file.")
    file = Path(os.path.expanduser(path))
    if not os.path.isfile(file):
        raise InputFileError(f"There is no file {str(file)!r}. Give the path of a CSV, TSV or xlsx file.")
    try:
        _within(file, file.stat().st_size, MAX_BYTES, "bytes")
        with file.open("rb") as stream:
            start = stream.read(4096)
        if start.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b", b"PAR1", b"\x89PNG")):
            raise InputFileError(
                f"{file.name} is not text or xlsx. It may be an old, packed or locked file. Save it as CSV or xlsx."
            )
        if start.startswith(b"PK\3\4"):
            sheets = _workbook(file, sheet)
        elif sheet is None:
            sheets = [_text_file(file, start, encoding)]
        else:
            raise InputFileError(f"sheet is {shown(sheet)}, but {file.name} is not a workbook. Leave sheet= out.")
    except OSError as error:
        raise InputFileError(f"{file.name} cannot be opened: {error.strerror}. Close it, or check access.") from None
    if not (filled := [one for one in sheets if any(map(any, one.top))]):
        raise InputFileError(f"{file.name} is empty, or its first {TOP_ROWS} rows are. Export it again.")
    return filled


def _within(file: Path, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputFileError(f"{file.name} is over the limit of {limit:,} {unit}. Export a shorter period, as CSV.")


def _text_file(file: Path, start: bytes, encoding: str | None) -> Sheet:
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) / 3:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    codec = saved_as = (marked or "utf-8") if encoding is None else encoding
    if guessed := not _decodes(file, codec):
        if encoding or marked or not _decodes(file, codec := _code_page(file)):
            raise InputFileError(f"{file.name} is not {codec} text. Give its encoding=, or save it as UTF-8.")
        saved_as = f"{codec} (a guess: give encoding= if names look wrong)"
    with file.open(encoding=codec) as stream:
        lines = [line.lstrip("\ufeff") for line in islice(stream, TOP_ROWS)]
    separator = max("\t;|,", key=partial(_regular_rows, lines))
    if not _regular_rows(lines, separator) and len({len(line.split()) for line in lines} - {0}) == 1:
        separator = " "

    def rows() -> Iterator[list[str]]:
        with file.open(encoding=codec, newline="") as stream:
            if stream.read(1) != "\ufeff":
                stream.seek(0)
            reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
            try:
                yield from reader
            except csv.Error as error:
                raise InputFileError(
                    f"{file.name} breaks off at line {reader.line_num} ({error}). "
                    "Look for a stray quotation mark on or above that line."
                ) from None

    return Sheet(
        file.name, "", f"{saved_as} text, separated by {separator!r}", separator, rows, codec if guessed else ""
    )


def _decodes(file: Path, codec: str) -> bool:
    """Whether the whole file is text in this encoding. The same pass refuses too many or endless lines."""
    lines = 0
    try:
        with file.open(encoding=codec) as stream:
            while block := stream.read(_BLOCK):
                lines += (ends := block.count("\n"))
                _within(file, lines, MAX_ROWS, "rows")
                _within(file, 0 if ends else len(block), _BLOCK - 1, "characters in a line")
    except UnicodeError:
        return False
    except (LookupError, TypeError):
        raise InputFileError(f"encoding is {shown(codec)}, which is not known. Give one such as 'cp1252'.") from None
    return True


def _code_page(file: Path) -> str:
    """The likeliest legacy encoding. Lone accents among plain letters are taken as Western European."""
    with file.open(encoding="latin-1") as stream:
        sample = "".join(islice((line[:2000] for line in stream if not line.isascii()), 500)).encode("latin-1")
    text = sample.decode(errors="replace")
    if 0 < 3 * text.count("\ufffd") <= sum(not letter.isascii() for letter in text):
        stray = repr(re.findall(".{0,20}\ufffd.{0,20}", text)[0])
        raise InputFileError(f"{file.name} is UTF-8 but for a stray byte in {stray}. Correct it, or give encoding=.")
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        pages = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gbk", "big5"]
        best = charset_normalizer.from_bytes(sample, cp_isolation=pages).best()
        return codecs.lookup(best.encoding).name if best else "latin-1"
    return "cp1252"


def _regular_rows(lines: list[str], separator: str) -> int:
    """How many lines a separator cuts into the same number of cells. One that the file names wins."""
    cuts = Counter(re.sub('"[^"]*"', "", line).count(separator) for line in lines)
    named = bool(lines) and lines[0].strip('"\n') == f"sep={separator}"
    return TOP_ROWS + 1 if named else max((n for cut, n in cuts.items() if cut), default=0)


def _workbook(file: Path, only: str | None) -> list[Sheet]:
    try:
        with zipfile.ZipFile(file) as archive:
            _within(file, sum(part.file_size for part in archive.infolist()), MAX_WORKBOOK_BYTES, "bytes unpacked")
        with file.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            pages = openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets
            if only is None:
                chosen = [page for page in pages if page.sheet_state == "visible"]
            elif not (chosen := [page for page in pages if clean(page.title).lower() == clean(str(only)).lower()]):
                names = ", ".join(repr(page.title) for page in pages)
                raise InputFileError(f"{file.name} has no sheet {shown(only)}. Give sheet= one of {names}.")
            cells = {page.title: _cells(file, page) for page in chosen}
    except InputFileError:
        raise
    except Exception as error:  # a damaged workbook can fail in the zip, XML or spreadsheet layer, in any way
        raise InputFileError(f"{file.name} is not a sound xlsx workbook. Save it again as xlsx or CSV.") from error
    return [
        Sheet(f"{file.name}, sheet {name!r}", clean(name), "xlsx workbook", "", rows.__iter__)
        for name, rows in cells.items()
    ]


def _cells(file: Path, page: Any) -> list[list[str]]:
    page.reset_dimensions()  # some programs record a wrong size
    rows, cells = [], 0
    for row in page.iter_rows(values_only=True):
        cells += len(row) + 1
        _within(file, cells, MAX_ROWS, "cells in a sheet")
        texts = [_cell_text(value) for value in row]
        while texts and not texts[-1]:
            texts.pop()
        rows.append(texts)
    return rows


def _cell_text(value: object) -> str:
    """A workbook's cell as text that can be read in only one way."""
    if isinstance(value, dt.datetime) and value.year <= 1900:
        value = value - dt.datetime(1899, 12, 31)  # a time of 24 hours or more
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" if value < dt.timedelta(0) else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, dt.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))  # 1.234 is not a thousand
    return "" if value is None else str(value)
