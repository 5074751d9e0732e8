"""Finding the table in a sheet: its header, the meaning of its columns, and the rows that hold data."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from helpers.planner.reading._dates import only_weekdays, weekday
from helpers.planner.reading._grid import find_grid
from helpers.planner.reading._names import find_roles, group_columns, name_and_unit, squashed, when_columns
from helpers.planner.reading._notes import Note, counted, some
from helpers.planner.reading._sheets import InputFileError, NoTableError, Sheet, clean
from helpers.planner.reading._source import TOTAL, Options, Source, daily_totals, is_blank, per_value, texts
from helpers.planner.reading._stamps import WHEN_KINDS, kind_of, main_kind
from helpers.planner.reading._starts import fill_dates

DURATIONS = {f"{total}{part}_time" for total in ("", "total_") for part in ("handle", "talk", "hold", "wrap")}
DURATIONS |= {"wait", "ring_time", "abandon_time", "length"}
_HOUR = re.compile(
    "(?:start|call|time)?(?:hour|hr|time|interval|period|slot|start|stunde|uur|zeit|tijd)(?:start|ofday|hhmm)?"
)
_MEASURES = DURATIONS | {"calls", "calls_per_hour", "answered", "abandoned", "agents", "outcome", "answered_at"}


def find_table(sheet: Sheet, options: Options, notes: list[Note]) -> Source:
    """The table in a sheet. A grid of days by intervals comes back with a row for each of its cells."""
    kinds = [[kind_of(cell) for cell in row] for row in sheet.top]
    source = None if options.columns else find_grid(sheet, kinds, options, notes)
    source = source or _listed(sheet, _header_row(sheet, kinds, options), kinds, options, notes)
    _drop_other_rows(source)
    return source


def _is_moment(cell: str, kind: str) -> bool:
    return kind in WHEN_KINDS and not cell.isalpha()  # a column may be named SAT or FR


def _header_row(sheet: Sheet, kinds: list[list[str]], options: Options) -> int:
    """Of the rows of words above the first rows of data, the one with the most names that we know. -1 if none."""
    given = {squashed(name) for names in (options.columns or {}).values() for name in texts("columns", names)}
    scores: dict[int, tuple[int, int]] = {}
    timed = [any(map(_is_moment, *pair)) for pair in zip(sheet.top, kinds, strict=True)]
    for h, row in enumerate(sheet.top):
        if timed[h] and not given & set(map(squashed, row)):
            if scores and max(scores.values()) > (1, 1) and "number" in kinds[h]:
                break
        elif "text" in kinds[h]:
            known = {j for columns in find_roles(row).values() for j in columns} | set(when_columns(row))
            scores[h] = (len(known) + 5 * len(given & set(map(squashed, row))), kinds[h].count("text"))
    first_data = [*timed, True].index(True)
    fitting = [h for h in scores if h <= first_data or scores[h][0] > 1]
    return max(fitting, key=lambda h: (scores[h], h), default=-1)


def _listed(sheet: Sheet, header: int, kinds: list[list[str]], options: Options, notes: list[Note]) -> Source:
    """A table with a row for each interval or call."""
    names = [f"column {j + 1}" for j in range(len(kinds[0]))] if header < 0 else list(sheet.top[header])
    below = header + 1
    if header >= 0 and below < len(kinds) and set(kinds[below]) <= {"", "text"} and "text" in kinds[below]:
        for j, cell in enumerate(sheet.top[below]):  # a row of units
            if (
                name_and_unit(f"x {cell}")[0] == "x"
                and name_and_unit(f"x {cell}")[1]
                and not name_and_unit(names[j])[1]
            ):
                names[j] += f" ({cell.strip('()[]')})"
    content = [main_kind([row[j] for row in kinds[below:]]) for j in range(len(names))]
    roles = _roles(sheet, names, content, options)
    _find_start(sheet, names, content, roles, sheet.top[below:])
    if header < 0 and "calls" not in roles and content.count("number") == 1:
        roles["calls"] = [content.index("number")]
    keep = {j for columns in roles.values() for j in columns}
    source = Source(sheet, names, roles, sheet.table(header, sorted(keep)), options, notes)
    if above := sum(any(row) for row in sheet.top[: max(header, 0)]):
        source.note("left out", f"{counted(above, 'row')} above the header, which is row {below}.")
    return source


def _roles(sheet: Sheet, names: list[str], content: list[str], options: Options) -> dict[str, list[int]]:
    """The role of each column, by its name or by the user's word."""
    roles = find_roles(names)
    moments = [j for j, kind in enumerate(content) if kind == "stamp"]
    moments += [j for j in roles.get("answered", []) if content[j] == "clock"]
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
    groups = [j for j in group_columns(names) if j not in measures and content[j] not in WHEN_KINDS]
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

    hours = [j for j in among(named, "number") if _HOUR.fullmatch(squashed(names[j]))]
    clocks = [j for j in among(named, "stamp", "clock") if not at_midnight(j)]
    ends = among(roles.get("end", []), "stamp", "clock")
    times = roles.get("time") or clocks or hours or ends or among(free, "stamp", "clock")
    dates = sorted(among(free, "date", "stamp"), key=lambda j: only_weekdays(row[j] for row in rows))
    if not times:
        if dates and rows:
            raise NoTableError(daily_totals(sheet.place))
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
    roles["weekday"] = [j for j in roles.get("weekday", []) if any(weekday(row[j]) >= 0 for row in rows)]


def _drop_other_rows(source: Source) -> None:
    """Drop totals, repeated headers, footers and rows without a time. An odd time beside data is an error, later."""
    fill_dates(source)
    when, time = {*source.roles.get("date", []), *source.roles["time"]}, source.roles["time"][0]
    # Cells of digits and marks need no closer look, which saves time on millions of rows.
    suspect = np.any([per_value(source.cells[j], _is_wordy, bool) for j in when], axis=0)
    if not suspect.any():
        return
    odd = replace(source, cells=source.cells[suspect])
    total = np.any([odd.matches(j, rf"(?:.*\W)?{TOTAL}(?:\W.*)?") for j in when], axis=0)
    blank = np.any([per_value(odd.cells[j], is_blank, bool) for j in when], axis=0)
    if (words := np.any([odd.matches(j, r"\D+|.*[a-z]{4}.*") for j in when], axis=0)).any():
        rows = odd.cells[words]
        kinds = {j: per_value(rows[j], kind_of, object) for j in rows}
        data = np.any([np.isin(kinds[j], ("number", "clock")) & (j not in when) for j in rows], axis=0)
        blank[words] |= np.any([kinds[j] == "text" for j in when], axis=0) & ~data
    header = odd.matches(time, re.escape(source.names[time])) & bool(source.names[time])
    reasons = ("of totals", "repeating the header", "without a date or time")
    reason = np.zeros(len(suspect), np.int8)
    reason[suspect] = np.select([total, header, blank], [1, 2, 3])
    for code, why in enumerate(reasons, 1):
        source.note_rows("left out", reason == code, why)
    source.cells = source.cells[reason == 0]


def _is_wordy(text: str) -> bool:
    return not text[:1].isdigit() or bool(text.strip("0123456789-/:. TZ+APM"))


def find_tables(sheets: list[Sheet], options: Options, notes: list[Note]) -> Iterator[Source]:
    """The tables of inbound calls in a file. Sheets of totals, and sheets without such a table, are passed over."""
    failures, queues, found = [], [], False
    for sheet in sheets:
        try:
            if len(sheets) > 1 and re.fullmatch(TOTAL, sheet.name, re.IGNORECASE):
                raise NoTableError(f"{sheet.place} is taken to repeat the others. Give sheet= to read it alone.")
            source = find_table(sheet, options, notes)
            if len(sheets) > 1 and not source.is_grid and not (_MEASURES - {"agents", "length"}) & set(source.roles):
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
        if clean(name).casefold() not in map(str.casefold, queues):
            known = f"Give one of {some(map(repr, queues), 30)}" if queues else "Name it with columns={'queue': ...}"
            raise InputFileError(f"queue is {name!r}, which is not in the file's queue column. {known}.")
    if not found:
        raise failures[0] if failures else InputFileError(f"{sheets[0].place} has no rows of data. Export it again.")
