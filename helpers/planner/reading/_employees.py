"""The staff table: a row for each employee, with the rules that their week must obey."""

import difflib
import numbers
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import pandas as pd

from helpers import _checks as check
from helpers.planner.reading._availability import describe_week, leave_periods, weekly_minutes
from helpers.planner.reading._contract import describe_lengths
from helpers.planner.reading._sheets import FilePath, InputFileError, clean, read_sheets

MAX_EMPLOYEES = 20_000
DEFAULTS: dict[str, Any] = {
    "min_hours": 0.0,
    "max_hours": 40.0,
    "availability": "",
    "leave": "",
    "min_rest_h": 11.0,
    "max_days_in_row": 6,
    "two_days_off": True,
    "start_spread_h": 12.0,  # no two times on a clock are further apart
    "max_nights": 7,
    "max_weekend_shifts": 2,
    "prefers": "",
    "shift_lengths_h": "",
}
Employees: TypeAlias = FilePath | pd.DataFrame | int

_HIGHEST = {"min_hours": 168, "max_hours": 168, "min_rest_h": 72, "start_spread_h": 24}
_ALSO_CALLED = {
    "name": "employee, employee name, agent, agent name, full name",
    "min_hours": "minimum hours, min weekly hours, minimum weekly hours",
    "max_hours": "maximum hours, max weekly hours, maximum weekly hours",
    "availability": "available",
    "leave": "vacation, holiday, holidays, time off",
    "min_rest_h": "rest, min rest, rest hours, min rest hours, minimum rest",
    "max_days_in_row": "max days in a row, max consecutive days",
    "two_days_off": "two consecutive days off",
    "start_spread_h": "start spread",
    "shift_lengths_h": "shift lengths, shift length",
    "prefers": "preference, preferences, preferred",
}
_BLANK = ("", "-", "–", "—", "n/a", "na", "nan", "null")
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


_COLUMNS = {
    _key(heading): column
    for column in ("name", *DEFAULTS)
    for heading in (column, *_ALSO_CALLED.get(column, column).split(","))
}


def read_employees(
    source: Employees,
    *,
    rules: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """A checked staff table with every column filled in. docs/planning.md describes the columns.

    Args:
        source: A CSV, TSV or xlsx file or a DataFrame, in which only the column `name` is required, or a number of
            agents. Columns that are not rules are left out, and listed in the result's `attrs["ignored"]`.
        rules: Values for blank cells and absent columns in place of the defaults, such as `{"max_hours": 36}`.

    >>> table = pd.DataFrame({"Name": ["Agent 01"], "Max hours": ["22,5"], "Available": ["mon-wed 9am-5pm"]})
    >>> read_employees(table)[["name", "min_hours", "max_hours", "availability"]]
           name  min_hours  max_hours         availability
    0  Agent 01        0.0       22.5  Mon-Wed 09:00-17:00
    """
    defaults = DEFAULTS.copy()
    for column, value in ({} if rules is None else check.instance("rules", rules, dict)).items():
        check.choice("A key of rules", column, DEFAULTS)
        defaults[column] = _value("rules", column, _text(value), DEFAULTS[column])
    place, headings, rows = _cells(source, sheet, encoding)
    columns, ignored = _recognise(place, headings)
    people: dict[str, tuple[Any, dict[str, Any]]] = {}
    for number, cells in rows:
        given = {column: cells[position] for column, position in columns.items()}
        name, where = given.pop("name"), f"{place}, row {number}"
        if cells == headings or _key(name) in ("total", "grandtotal") or not (_key(name) or any(given.values())):
            continue
        if not 0 < len(name) <= 200 or not re.sub("[\u200c\u200d]", "", name).isprintable():  # joiners
            raise InputFileError(f"{where} has the name {check.shown(name)}. Give 1 to 200 printable characters.")
        if name.casefold() in people:
            earlier = people[name.casefold()][0]
            raise InputFileError(f"{where} repeats the name {name!r} of row {earlier}. Give each person one row.")
        person = defaults | {column: _value(where, column, text, defaults[column]) for column, text in given.items()}
        if person["min_hours"] > person["max_hours"]:
            raise InputFileError(
                f"{where} has min_hours {person['min_hours']:g}, above its max_hours of {person['max_hours']:g}. "
                "Lower the one or raise the other."
            )
        people[name.casefold()] = number, {"name": name} | person
    if not people:
        raise InputFileError(f"{place} lists nobody. Give a row for each employee.")
    table = pd.DataFrame([person for _, person in people.values()])
    table.attrs["ignored"] = ignored
    return table


def _text(value: object) -> str:
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    return clean(str(value).removesuffix(".0") if isinstance(value, float) else str(value))


def _cells(source: Any, sheet: str | None, encoding: str | None) -> tuple[str, list[str], Iterator[tuple[Any, Any]]]:
    """How messages refer to the table, its headings, and each row's number and cells as text."""
    if not isinstance(source, str | os.PathLike) and not (sheet is None and encoding is None):
        raise ValueError("sheet or encoding is given, but the staff table is not a file. Leave them out.")
    if isinstance(source, numbers.Real):
        count = check.whole("employees", source, 1, MAX_EMPLOYEES)
        source = pd.DataFrame({"name": [f"Agent {n + 1:0{max(2, len(str(count)))}d}" for n in range(count)]})
    if isinstance(source, pd.DataFrame):
        named_index = _COLUMNS.get(_key(str(source.index.name))) == "name" and source.index.name not in source
        table = source.reset_index() if named_index else source
        place, headings = "The staff table", [_text(heading) for heading in table.columns]
    elif isinstance(source, str | os.PathLike):
        sheets = read_sheets(source, sheet=sheet, encoding=encoding)
        headers = [(one, _header(one.top)) for one in sheets if _header(one.top) is not None]
        if len(headers) > 1:
            names = ", ".join(repr(one.name) for one, _ in headers)
            raise InputFileError(f"The sheets {names} all list names. Choose one with read_employees(path, sheet=...).")
        found, header = headers[0] if headers else (sheets[0], 0)
        if found.guessed not in ("", "cp1252"):
            raise InputFileError(
                f"{found.place} is not UTF-8, and a wrong guess would garble the names. Save it as UTF-8 or xlsx, or "
                f"give its encoding, perhaps read_employees(path, encoding={found.guessed!r})."
            )
        place, headings, table = found.place, found.top[header or 0], found.table(header or 0)
    else:
        raise ValueError(f"employees is {check.shown(source)}. Give a file, a DataFrame or a number of agents.")
    if len(table) > MAX_EMPLOYEES:
        raise InputFileError(f"{place} has {len(table):,} rows, over the limit of {MAX_EMPLOYEES:,}. Split it by team.")
    return place, headings, ((row[0], [_text(cell) for cell in row[1:]]) for row in table.itertuples(name=None))


def _header(rows: list[list[str]]) -> int | None:
    """The first of the rows with a heading for names that has the most known headings."""
    known = [{_COLUMNS.get(_key(cell)) for cell in row} - {None} for row in rows]
    return max((n for n, found in enumerate(known) if "name" in found), key=lambda n: len(known[n]), default=None)


def _recognise(place: str, headings: list[str]) -> tuple[dict[str, int], list[str]]:
    """The position of each known column, and the other headings. One that looks like a misspelt rule is refused."""
    columns: dict[str, int] = {}
    ignored = []
    rules = [key for key, column in _COLUMNS.items() if column != "name"]
    for position, heading in enumerate(headings):
        column = _COLUMNS.get(_key(heading))
        if column in columns:
            raise InputFileError(f"{place} has {headings[columns[column]]!r} and {heading!r} for {column}. Keep one.")
        if column:
            columns[column] = position
        elif close := difflib.get_close_matches(_key(heading), rules, 1, 0.75):
            raise InputFileError(
                f"{place} has a column {heading!r}, which is not known but looks like {_COLUMNS[close[0]]}. "
                "Give it that name, or one such as 'note' to have it ignored."
            )
        elif heading:
            ignored.append(heading)
    if "name" not in columns:
        raise InputFileError(f"{place} has no column 'name', only {check.shown(headings)}. Put 'name' above the names.")
    return columns, ignored


def _value(where: str, column: str, text: str, default: Any) -> Any:
    if text.lower() in _BLANK:
        return default
    try:
        if len(text) > 2000:
            raise ValueError("it is over 2,000 characters long. Shorten it")
        if column == "leave":
            return text if any(leave_periods(text)) else ""
        if column in ("availability", "prefers"):
            return "" if column == "prefers" and text.lower() in ("no", "none") else describe_week(weekly_minutes(text))
        if column == "shift_lengths_h":
            return "" if text.lower() == "any" else describe_lengths(text)
        if column == "two_days_off":
            if text.lower() not in _YES_NO:
                raise ValueError("it is neither yes nor no. Write one of those")
            return _YES_NO[text.lower()]
        return _number(text, _HIGHEST[column]) if column in _HIGHEST else _count(text)
    except ValueError as error:
        raise InputFileError(f"{where}, column {column} is {check.shown(text)}, but {error}.") from None


def _number(text: str, highest: float) -> float:
    """Hours, written as 37.5, 37,5, 37:30 or 37.5 h."""
    found = re.fullmatch(r"\+?(\d{1,3}(?:[.,]\d+)?)(?::([0-5]\d)(?::00)?)? ?(?:h|hrs?|hours?)?", text.lower())
    value = float(found[1].replace(",", ".")) + int(found[2] or 0) / 60 if found else -1
    if not 0 <= value <= highest:
        raise ValueError(f"it is not a number from 0 to {highest}. Write one, or leave the cell blank for the default")
    return value


def _count(text: str) -> int:
    if not _number(text, 7).is_integer():
        raise ValueError("it is not whole. Write a whole number from 0 to 7")
    return int(_number(text, 7))
