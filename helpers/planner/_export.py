"""Saving tables as a workbook or as CSV files, whole or not at all."""

import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pandas as pd

from helpers import _checks as check
from helpers._files import replacing
from helpers.planner._summary import Summary
from helpers.planner.reading import FilePath
from helpers.planner.workbook import write_workbook

Writer = Callable[[Path], None]


def save_tables(tables: Mapping[str, pd.DataFrame], path: FilePath, summary: Summary | None = None) -> list[Path]:
    """Write one workbook, or a CSV file for each table, and return the files.

    With the `summary` of the plan whose tables these are, a workbook begins with the sheets for printing.
    """
    target = Path(os.path.expanduser(path)) if isinstance(path, str | os.PathLike) else Path()
    writers: dict[Path, Writer]
    if target.suffix.lower() == ".xlsx":
        writers = {target: partial(write_workbook, tables, summary)}
    elif target.suffix.lower() == ".csv":
        writers = {target.with_stem(f"{target.stem}_{name}"): partial(_write_csv, tables[name]) for name in tables}
    else:
        raise ValueError(f"path is {check.shown(path)}, which does not say what to write. End it in .xlsx or .csv.")
    try:
        _write_all(writers)
    except OSError as error:
        raise ValueError(
            f"{target} cannot be written: {error.strerror}. Close it if it is open, or give another path."
        ) from error
    return list(writers)


def _write_all(writers: Mapping[Path, Writer]) -> None:
    """No file is replaced until all of them are written."""
    for file in filter(Path.exists, writers):
        file.open("r+b").close()  # fails now, and not halfway, if a spreadsheet program holds one of them
    with ExitStack() as drafts:
        for file, write in writers.items():
            write(drafts.enter_context(replacing(file)))


def _write_csv(table: pd.DataFrame, file: Path) -> None:
    # The byte-order mark makes Excel read accents rightly.
    table.map(_csv_cell).to_csv(file, index=False, encoding="utf-8-sig", lineterminator="\n")


def _csv_cell(value: object) -> object:
    """Text that a spreadsheet would take for a formula gets an apostrophe."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return round(value, 4) if isinstance(value, float) else value
