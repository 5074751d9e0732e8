"""Finding the table in a sheet: its header, the meaning of its columns, and the rows that hold data."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from helpers.calls._dates import weekday
from helpers.calls._names import find_roles, group_columns, name_and_unit, squashed, when_columns
from helpers.calls._notes import Note, counted, some
from helpers.calls._sheets import InputFileError, Sheet
from helpers.calls._source import TOTAL, Options, Source, is_blank, per_value, texts
from helpers.calls._times import fill_dates, kind_of

COUNTS = {"calls", "calls_per_hour", "answered"}
DURATIONS = {f"{total}{part}_time" for total in ("", "total_") for part in ("handle", "talk", "hold", "wrap")}
DURATIONS |= {"wait", "ring_time", "abandon_time", "length"}
_MEASURES = COUNTS | DURATIONS | {"abandoned", "agents", "outcome", "answered_at"}
_WHEN_KINDS = ("stamp", "date", "clock")


class NoTableError(InputFileError):
    """A sheet holds no calls. In a workbook it may be a cover sheet."""


def find_table(sheet: Sheet, options: Options, notes: list[Note]) -> Source:
    """The table in a sheet. A grid of days by intervals comes back with a row for each of its cells."""
    kinds = [[kind_of(cell) if not is_blank(cell) else "" for cell in row] for row in sheet.top]
    grids = [h for h in range(len(kinds)) if _grid_columns(sheet.top[h], kinds[h])]
    header = _header_row(sheet, kinds, options)
    if grids and (header is None or header <= grids[0] + 1) and not options.columns:
        source = _melted(sheet, grids, kinds, options, notes)
    else:
        source = _listed(sheet, header, kinds, options, notes)
    _drop_other_rows(source)
    return source


def _header_row(sheet: Sheet, kinds: list[list[str]], options: Options) -> int | None:
    """Of the rows of words above the first rows of data, the one with the most names that we know."""
    given = {squashed(name) for names in (options.columns or {}).values() for name in texts("columns", names)}
    scores: dict[int, tuple[int, int]] = {}
    for h, row in enumerate(sheet.top):
        if set(kinds[h]) & set(_WHEN_KINDS) and not given & set(map(squashed, row)):
            if scores and max(scores.values()) > (1, 1) and "number" in kinds[h]:
                break
        elif "text" in kinds[h]:
            known = {j for columns in find_roles(row).values() for j in columns} | set(when_columns(row))
            scores[h] = (len(known) + 5 * len(given & set(map(squashed, row))), kinds[h].count("text"))
    return max(scores, key=lambda h: (scores[h], h), default=None)


def _listed(sheet: Sheet, header: int | None, kinds: list[list[str]], options: Options, notes: list[Note]) -> Source:
    """A table with a row for each interval or call."""
    header = -1 if header is None else header
    names = [f"column {j + 1}" for j in range(len(kinds[0]))] if header < 0 else list(sheet.top[header])
    below = header + 1
    if header >= 0 and below < len(kinds) and set(kinds[below]) <= {"", "text"} and "text" in kinds[below]:
        for j, cell in enumerate(sheet.top[below]):  # a row of units
            names[j] += f" ({cell.strip('()[]')})" if name_and_unit(f"x {cell}")[0] == "x" and cell else ""
    content = [_main_kind([row[j] for row in kinds[below:]]) for j in range(len(names))]
    roles = _roles(sheet, names, content, options)
    _find_start(sheet, names, content, roles, sheet.top[below:])
    keep = {j for columns in roles.values() for j in columns}
    source = Source(sheet, names, roles, sheet.table(header, sorted(keep)), options, notes)
    if above := sum(any(row) for row in sheet.top[: max(header, 0)]):
        source.note("left out", f"{counted(above, 'row')} above the header, which is row {below}.")
    return source


def _main_kind(kinds: list[str]) -> str:
    tally = Counter(filter(None, kinds))
    if tally["stamp"] and tally["stamp"] >= tally["date"]:  # midnight may be written as a bare date
        tally["stamp"] += tally.pop("date", 0)
    return max(tally, key=lambda kind: (tally[kind], kind != "text")) if tally.total() else ""


def _roles(sheet: Sheet, names: list[str], content: list[str], options: Options) -> dict[str, list[int]]:
    """The role of each column, by its name or by the user's word."""
    roles = find_roles(names)
    moments = [j for j, kind in enumerate(content) if kind == "stamp"]
    roles["answered_at"] = roles.get("answered_at", []) + [j for j in roles.get("answered", []) if j in moments]
    roles["answered"] = [j for j in roles.get("answered", []) if j not in moments]
    roles["outcome"] = [j for j in roles.get("outcome", []) if content[j] == "text"]
    for role, wanted in (options.columns or {}).items():
        found = []
        for name in texts("columns", wanted):
            fits = [j for j, have in enumerate(names) if have == name]
            fits = fits or [j for j, have in enumerate(names) if squashed(have) == squashed(name)]
            if len(fits) != 1:
                problem = f"has {'several columns' if fits else 'no column'} {name!r}"
                raise NoTableError(f"{sheet.place} {problem}. Its columns are {some(map(repr, names), 30)}.")
            found += fits
        rivals = {"calls": "calls_per_hour", "calls_per_hour": "calls", "total_handle_time": "handle_time"}
        roles = {
            key: [j for j in columns if j not in found] for key, columns in roles.items() if key != rivals.get(role)
        }
        roles[role] = found
    measures = {j for role in _MEASURES for j in roles.get(role, [])}
    groups = [j for j in group_columns(names) if j not in measures and content[j] not in _WHEN_KINDS]
    groups = [j for j in groups if content[j] != "number" or len(squashed(names[j])) < 9]  # not "MaxCallsInQueue"
    roles["group"] = sorted({*groups, *roles.get("queue", [])})
    return {role: columns for role, columns in roles.items() if columns}


def _find_start(
    sheet: Sheet, names: list[str], content: list[str], roles: dict[str, list[int]], rows: list[list[str]]
) -> None:
    """Add the roles "time" and "date": columns that hold such values, those with a fitting name first."""
    taken = {j for role in _MEASURES | {"group", "agent", "end"} for j in roles.get(role, [])}
    named = [j for j in when_columns(names) if j not in taken]
    others = [j for j in range(len(names)) if j not in taken and j not in named]
    # A long number counts as a date only under a fitting name: it could be a customer's number.
    free = named + [j for j in others if not all(re.fullmatch(r"[\d.,]*", row[j]) for row in rows[:5])]

    def among(columns: list[int], *wanted: str) -> list[int]:
        return [j for j in columns if content[j] in wanted]

    def at_midnight(j: int) -> bool:
        return all(re.search(r"[ T](?:0?0:00(?::00)?(?:\.0+)?Z?|12:00(?::00)? AM)$|^\D*$", row[j]) for row in rows)

    hours = [
        j for j in among(named, "number") if not re.search("date|day$|datum", squashed(names[j]).replace("ofday", ""))
    ]
    clocks = [j for j in among(named, "stamp", "clock") if not at_midnight(j)]
    ends = among(roles.get("end", []), "stamp", "clock")
    times = roles.get("time") or clocks or hours or ends or among(free, "stamp", "clock")
    dates = sorted(among(free, "date", "stamp"), key=lambda j: all(row[j].isalpha() or not row[j] for row in rows[:3]))
    if not times:
        if dates and rows:
            raise InputFileError(daily_totals(sheet.place))
        problem = "has no column of times" if any(map(any, rows)) else "has no rows of data"
        raise NoTableError(
            f"{sheet.place} {problem}. Its columns are {some(map(repr, names), 30)}. "
            "Give a table with a header and times such as 08:30, or name them with columns={'time': ...}."
        )
    roles["time"] = times[:1]
    parts = [j for role in ("year", "month", "day") for j in roles.get(role, [])[:1]]
    if "date" not in roles:
        if content[times[0]] == "stamp":
            roles["date"] = times[:1]
        elif len(parts) == 3 and content[parts[2]] == "number":
            roles["date"] = parts
        elif dates or (dates := [j for j in named if re.search("date|datum", squashed(names[j])) and j != times[0]]):
            roles["date"] = dates[:1]
    roles["weekday"] = [j for j in roles.get("weekday", []) if any(weekday(row[j]) >= 0 for row in rows[:5])]
    spare = [j for j in among(others, "number") if names[j] and not any(j in columns for columns in roles.values())]
    if len(spare) == 1 and not _MEASURES & set(roles) - {"handle_time"} and not re.search("(?i)id$|%", names[spare[0]]):
        roles["calls"] = spare  # the only numbers in the table


def daily_totals(place: str) -> str:
    """The message for a table with one row a day."""
    return (
        f"{place} has daily totals, without times of day. A center cannot be staffed without a within-day profile. "
        "Export the calls by interval of 5 to 60 minutes, or by call, or name the time with columns={'time': ...}."
    )


def _grid_columns(row: list[str], kinds: list[str]) -> list[int]:
    """The positions of the days or times in a row, if it can be the header of a grid."""
    numbers = [j for j, kind in enumerate(kinds) if kind == "number"]
    hours = [int(row[j]) for j in numbers if re.fullmatch("[0-9][0-9]?", row[j])]
    if len(hours) == len(numbers) >= 6 and set(np.diff(hours)) == {1} and not set(kinds) & set(_WHEN_KINDS):
        return numbers
    days = [j for j, kind in enumerate(kinds) if kind in ("date", "stamp")]
    clocks = [j for j, kind in enumerate(kinds) if kind == "clock"]
    found = days or clocks
    if numbers or (days and clocks) or len({row[j] for j in found}) < 2 or found[0] == 0:
        return []
    return found if kinds[found[0] : found[-1]].count("text") < len(found) / 3 else []


def _melted(sheet: Sheet, grids: list[int], kinds: list[list[str]], options: Options, notes: list[Note]) -> Source:
    """A grid with days down the side and times along the top, or the other way round."""
    last = grids[0] + (grids[0] + 1 in grids)  # weekdays may stand above or below the dates
    header = max(grids[0], last, key=lambda h: sum(map(str.isdigit, "".join(sheet.top[h]))))
    labels, across = sheet.top[header], _grid_columns(sheet.top[header], kinds[header])
    days_across = kinds[header][across[0]] in ("date", "stamp")
    content = {j: _main_kind([row[j] for row in kinds[last + 1 :]]) for j in range(across[0])}
    side = [j for j, kind in content.items() if kind in (("clock", "number") if days_across else ("date", "stamp"))]
    if not side and days_across:
        raise NoTableError(f"{sheet.place} has days in row {header + 1} but no times down the side. Add them.")
    side.sort(key=lambda j: (content[j] == "number", all(row[j].isalpha() for row in sheet.top[last + 1 : last + 3])))
    groups = [j for j, kind in content.items() if kind == "text"]
    grid = sheet.table(last).astype(object)
    top, value = len(labels), len(labels) + 1
    cells = grid[list(content)].loc[grid.index.repeat(len(across))].copy()
    cells[top] = np.tile(np.array(labels, dtype=object)[across], len(grid))
    cells[value] = grid[across].to_numpy().ravel()
    date, time = ([top], side[:1]) if days_across else (side[:1], [top])
    roles = {"date": date, "time": time, "weekday": side[1:], "group": groups, "calls": [value]}
    roles["queue"] = [j for j in find_roles(labels).get("queue", []) if j in groups]
    names = [*(label if j in content else "" for j, label in enumerate(labels)), f"row {header + 1}", "cells"]
    measure = next(
        iter({"handle_time", "calls_per_hour", "abandoned", "answered", "agents", "wait"} & _titled(sheet, header)), ""
    )
    if measure:
        roles[measure], names[value] = roles.pop("calls"), sheet.name or "cells"
    source = Source(sheet, names, {k: v for k, v in roles.items() if v}, cells.astype("category"), options, notes, True)
    source.note("layout", f"A grid with {'days' if days_across else 'times'} along row {header + 1}.")
    for j in range(across[0], len(labels)):
        if j not in across and labels[j]:
            if j < across[-1] and not re.search(f"(?i){TOTAL}", labels[j]):
                raise InputFileError(f"{sheet.place}, row {header + 1}: {labels[j]!r} is no day or time. Correct it.")
            source.note("left out", f"Column {labels[j]!r}, which is not a day or a time.")
    return source


def _titled(sheet: Sheet, header: int) -> set[str]:
    """The roles that a grid's sheet name or title suggests."""
    return set(find_roles([sheet.name, *(row[0] for row in sheet.top[: header + 1])]))


def _drop_other_rows(source: Source) -> None:
    """Drop totals, repeated headers, footers and rows without a time. An odd time beside data is an error, later."""
    when = list(dict.fromkeys(source.roles.get("date", []) + source.roles["time"]))
    for j in when:
        source.leave_out(_wordy(source, j, rf"(?:.*\W)?{TOTAL}(?:\W.*)?"), "of totals")
    time = source.roles["time"][0]
    source.leave_out(_wordy(source, time, re.escape(source.names[time]) or "$^"), "repeating the header")
    fill_dates(source)
    timeless = np.any([per_value(source.cells[j], is_blank, bool) for j in when], axis=0)
    if (words := _wordy(source, time, r"\D+|.*[a-z]{4}.*")).any():
        odd = source.cells[words]
        has_number = [per_value(odd[j], lambda text: kind_of(text) in ("number", "clock"), bool) for j in odd]
        has_time = per_value(odd[time], lambda text: kind_of(text) != "text", bool)
        timeless[words] |= ~np.any([has_time, *has_number], axis=0)
    source.leave_out(timeless, "without a date or time")


def _wordy(source: Source, column: int, pattern: str) -> np.ndarray:
    """Like `Source.matches`, but quick on millions of times: a cell of digits and marks never fits."""
    fits = re.compile(pattern, re.IGNORECASE).fullmatch
    return per_value(source.cells[column], lambda text: bool(text.strip("0123456789-/:. TZ+") and fits(text)), bool)


def find_tables(sheets: list[Sheet], options: Options, notes: list[Note]) -> Iterator[Source]:
    """The tables of inbound calls in a file. Sheets of totals, and sheets without such a table, are passed over."""
    failures, queues, found = [], [], False
    for sheet in sheets:
        try:
            if len(sheets) > 1 and re.fullmatch(TOTAL, sheet.name, re.IGNORECASE):
                raise NoTableError(f"{sheet.place} is taken to repeat the others. Give sheet= to read it alone.")
            source = find_table(sheet, options, notes)
            if not (_MEASURES | {"end"}) & set(source.roles) and len(sheets) > 1:
                raise NoTableError(f"{sheet.place} has no column of calls. Name it with columns={{'calls': ...}}.")
        except NoTableError as failure:
            failures.append(failure)
            notes.append(("left out", str(failure)))
            continue
        queues += source.queues() + [sheet.name] * bool(sheet.name)
        source.keep_inbound_calls()
        if len(source.cells):
            found = True
            yield source
    for name in texts("queue", options.queue) if options.queue and len(failures) < len(sheets) else []:
        if squashed(name) not in map(squashed, queues):
            known = f"Give one of {some(map(repr, queues), 30)}" if queues else "Name it with columns={'queue': ...}"
            raise InputFileError(f"queue is {name!r}, which is not in the file's queue column. {known}.")
    if not found:
        raise failures[0] if failures else InputFileError(f"{sheets[0].place} has no rows of data. Export it again.")
