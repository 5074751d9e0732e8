"""One sheet of a workbook, as a person sees it: merged cells filled in, and notes on what the eye would miss."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from helpers.planner.reading._notes import Note, counted, some

UNCALCULATED = "#NOT CALCULATED"  # the text of a cell that has a formula but no value
Choose = Callable[[dict[str, bool]], list[str]]  # from whether each sheet is visible, to the names of those to read
_FEW = 0.02  # hidden rows up to this share of all rows are no cause for a warning
_DAY_ZERO = dt.datetime(1899, 12, 31)


class Merged(NamedTuple):
    """A range of merged cells. Rows and columns count from 0, here and in `Tab`."""

    rows: range
    columns: range


@dataclass
class Tab:
    """The text in a sheet's cells, and what the file says about them."""

    rows: list[list[str]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    faulty: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column: UNCALCULATED, #REF! and such
    notes: list[Note] = field(default_factory=list)

    def finish(self) -> None:
        """Write the faulty and the merged cells into `rows`, and make the `notes`."""
        for (row, column), text in self.faulty.items():
            self._write(row, column, text)
        uncalculated = [_address(*cell) for cell, text in self.faulty.items() if text == UNCALCULATED]
        if uncalculated:
            formulas = counted(len(uncalculated), "formula")
            self.notes.append(("formulas", f"{formulas} without a calculated value ({some(uncalculated)})."))
        self._note_hidden_rows()
        self._fill_merged_cells()

    def _text(self, row: int, column: int) -> str:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    def _write(self, row: int, column: int, text: str) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = text

    def _note_hidden_rows(self) -> None:
        hidden = [row + 1 for span in self.hidden_rows for row in span[: len(self.rows)] if self._is_filled(row)]
        if hidden:
            topic = "warning" if len(hidden) > _FEW * sum(map(any, self.rows)) else "hidden rows"
            read = f"Read {counted(len(hidden), 'row')} hidden by a filter or by hand (row {some(hidden)})."
            self.notes.append((topic, f"{read} To leave them out, copy the visible rows to a new file."))

    def _is_filled(self, row: int) -> bool:
        return row < len(self.rows) and any(self.rows[row])

    def _holds_data(self, merged: Merged) -> bool:
        top, left = merged.rows[0], merged.columns[0]
        if not self._text(top, left):
            return False
        is_title = len(merged.columns) > 1 and sum(map(bool, self.rows[top])) == 1
        return not is_title

    def _fill_merged_cells(self) -> None:
        """Repeat a merged cell's text over its range, unless it is merged only for looks.

        So a title, which is alone in its row, stays one cell. And a column stays empty if it has no cell of its own,
        but only widens its neighbour.
        """
        ranges = [merged for merged in self.merged if self._holds_data(merged)]
        if not ranges:
            return
        in_use = sorted({column for row in self.rows for column, text in enumerate(row) if text})
        words: list[str] = []
        numbers: list[str] = []
        for merged in ranges:
            top, left = merged.rows[0], merged.columns[0]
            text = self._text(top, left)
            rows = range(top, min(merged.rows.stop, len(self.rows)))
            cells = [(row, column) for column in in_use if column in merged.columns for row in rows]
            for row, column in cells:
                self._write(row, column, text)
            if len(cells) > 1:
                kind = numbers if re.fullmatch(r"\d+(\.\d+)?", text) else words
                kind.append(_address(top, left))
        if words:
            self.notes.append(("merged cells", f"Merged cells fill their range ({some(words)})."))
        if numbers:
            counts = f"A number in merged cells counts for each of those cells ({some(numbers)})."
            self.notes.append(("warning", f"{counts} If it is their total, unmerge the cells and share it out."))


def _address(row: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{row + 1}"


def row_text(values: Iterable[object]) -> list[str]:
    """A row's cells as text, up to the last one that is filled."""
    texts = [_cell_text(value) for value in values]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _cell_text(value: object) -> str:
    """A workbook's cell as text that can be read in only one way."""
    if isinstance(value, dt.datetime) and value.year <= 1900:
        value = value - _DAY_ZERO  # a time of 24 hours or more
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" if value < dt.timedelta(0) else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, dt.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))  # 1.234 is not a thousand
    return "" if value is None else str(value)
