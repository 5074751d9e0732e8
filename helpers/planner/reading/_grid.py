"""Grids with days down the side and times along the top, or the other way round."""

import re

import numpy as np

from helpers.planner.reading._dates import only_weekdays
from helpers.planner.reading._names import find_roles
from helpers.planner.reading._notes import Note
from helpers.planner.reading._sheets import InputFileError, NoTableError, Sheet
from helpers.planner.reading._source import TOTAL, Options, Source, daily_totals
from helpers.planner.reading._stamps import WHEN_KINDS, main_kind, parse_time

_OTHER_MEASURES = ("handle_time", "calls_per_hour", "abandoned", "answered", "agents", "wait")


def _across(row: list[str], kinds: list[str]) -> list[int]:
    """The positions of the days or times in a row, if it can be the header of a grid."""
    numbers = [j for j, kind in enumerate(kinds) if kind == "number"]
    hours = [int(row[j]) for j in numbers if re.fullmatch("[0-9][0-9]?", row[j])]
    if len(hours) == len(numbers) >= 6 and set(np.diff(hours)) == {1} and not set(kinds) & WHEN_KINDS:
        return numbers
    days = [j for j, kind in enumerate(kinds) if kind in ("date", "stamp")]
    clocks = [j for j, kind in enumerate(kinds) if kind == "clock"]
    found = days or clocks
    if numbers or (days and clocks) or len({row[j] for j in found}) < 2:
        return []
    return found if kinds[found[0] : found[-1]].count("text") < len(found) / 3 else []


def _header_rows(rows: list[list[str]], kinds: list[list[str]]) -> list[int]:
    """The row of days or times that has numbers below it. Weekdays may stand in a second row above or below dates."""
    for h in range(len(rows) - 1):
        if not (across := _across(rows[h], kinds[h])):
            if set(kinds[h]) & WHEN_KINDS and "number" in kinds[h] and sum(map(bool, kinds[h])) > 2:
                break  # rows of data have begun
            continue
        days = kinds[h][across[0]] in ("date", "stamp")
        both = days and only_weekdays(rows[h]) != only_weekdays(rows[h + 1][j] for j in across)
        header = [h, h + 1] if both and _across(rows[h + 1], kinds[h + 1]) else [h]
        below = [[row[j] for j in across] for row in kinds[header[-1] + 1 :] if any(row)]
        steps = np.diff([parse_time(rows[h][j])[0] for j in across])
        even = len(steps) > 1 and np.ptp(steps) == 0 and steps[0] >= 300
        cells = main_kind([kind for row in below for kind in row])
        if below and main_kind(below[0]) != "text" and (cells == "number" or (cells == "clock" and (days or even))):
            return header
    return []


def find_grid(sheet: Sheet, kinds: list[list[str]], options: Options, notes: list[Note]) -> Source | None:
    """The grid in a sheet, if there is one, as a table with a row for each of its cells."""
    if not (headers := _header_rows(sheet.top, kinds)):
        return None
    header = min(headers, key=lambda h: only_weekdays(sheet.top[h]))
    labels, across = sheet.top[header], _across(sheet.top[header], kinds[header])
    days_across, first = kinds[header][across[0]] in ("date", "stamp"), headers[-1] + 1
    content = {j: main_kind([row[j] for row in kinds[first:]]) for j in range(len(labels)) if j not in across}
    wanted = ("clock",) if days_across else ("date", "stamp")
    side = [j for j, kind in content.items() if kind in wanted]
    side.sort(key=lambda j: not days_across and only_weekdays(row[j] for row in sheet.top[first:]))
    if days_across and not (side := side or [j for j in range(across[0]) if content[j] == "number"][-1:]):
        raise NoTableError(daily_totals(sheet.place))
    groups = [j for j in range(across[0]) if content[j] == "text"]

    grid = sheet.table(headers[-1]).astype(object)
    top, value = len(labels), len(labels) + 1
    cells = grid[side + groups].loc[grid.index.repeat(len(across))].copy()
    cells[top] = np.tile(np.array(labels, dtype=object)[across], len(grid))
    cells[value] = grid[across].to_numpy().ravel()
    titled = find_roles([sheet.name, *(row[0] for row in sheet.top[: header + 1])])
    measure = next((role for role in _OTHER_MEASURES if role in titled), "calls")
    date, time = ([top], side[:1]) if days_across else (side[:1], [top])
    roles = {"date": date, "time": time, "weekday": side[1:], "queue": groups[:1], "group": groups, measure: [value]}
    title = [sheet.name, *(row[0] for row in sheet.top)][titled[measure][0]] if measure in titled else "cells"
    names = [*(label if j in side + groups else "" for j, label in enumerate(labels)), f"row {header + 1}", title]
    roles = {role: columns for role, columns in roles.items() if columns}
    source = Source(sheet, names, roles, cells.astype("category"), options, notes, is_grid=True)
    source.note("layout", f"A grid with {'days' if days_across else 'times'} along row {header + 1}.")
    for j in sorted(set(content) - {*side, *groups}):
        if across[0] < j < across[-1] and labels[j] and not re.search(f"(?i){TOTAL}", labels[j]):
            raise InputFileError(f"{sheet.place}, row {header + 1}: {labels[j]!r} is no day or time. Correct it.")
        if labels[j]:
            source.note("left out", f"Column {labels[j]!r}, which is not a day or a time.")
    return source
