"""Which sheets a workbook has, in which order."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from helpers.planner._summary import Summary
from helpers.planner._summary import day_names as day_names
from helpers.planner.workbook._day_sheet import fill_day_sheet
from helpers.planner.workbook._looks import new_workbook
from helpers.planner.workbook._summary_sheet import fill_summary_sheet
from helpers.planner.workbook._table_sheet import fill_table_sheet
from helpers.planner.workbook._wall_sheet import fill_wall_sheet


def write_workbook(tables: Mapping[str, pd.DataFrame], summary: Summary | None, file: Path) -> None:
    """A sheet for each table. If `summary` is given, they are a plan's tables, and its sheets to print come first."""
    book = new_workbook()
    if summary is not None:
        worked = _shifts_worked(tables["roster"], list(tables["week"].columns))
        fill_summary_sheet(book.create_sheet("summary"), summary)
        fill_wall_sheet(book.create_sheet("wall"), summary.title, worked, tables["week"].employee.tolist())
        fill_day_sheet(book.create_sheet("by day"), summary.title, worked)
    for name, table in tables.items():
        fill_table_sheet(book.create_sheet(name), table)
    book.save(file)


def _shifts_worked(roster: pd.DataFrame, weekdays: list[str]) -> pd.DataFrame:
    """The roster in the order of `weekdays`, with each shift's `day` named as in the summary."""
    roster = roster.sort_values("weekday", key=lambda names: names.map(weekdays.index), kind="stable")
    return roster.assign(day=day_names(roster))
