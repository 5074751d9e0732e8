"""A table being read: its cells, what its columns mean, the reader's options and the notes so far."""

import re
import zoneinfo
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.reading._names import UNITS, find_roles
from helpers.planner.reading._notes import Note, counted, some
from helpers.planner.reading._sheets import InputFileError, Sheet, clean

Columns = Mapping[str, str | Sequence[str]]
NO_DATA = frozenset(["", "-", "--", "---", "–", "—", "−", ".", "?", "n/a", "na", "n.a.", "nan", "nat", "null", "none"])
NO_DATA |= {"#n/a", "#div/0!", "#nv", "\\n", "closed", "--:--", "--:--:--", "-:-"}
TOTAL = (
    r"(?:grand |sub-? ?|daily |day )?(?:totals?|sum|summe|gesamt|totaal|summary|average|avg|overall|all(?: queues)?)"
)
NAMEABLE = (
    *("date", "time", "calls", "calls_per_hour", "handle_time", "total_handle_time", "answered", "abandoned"),
    *("agents", "wait", "outcome", "queue", "agent"),
)


@dataclass(frozen=True)
class Options:
    """The arguments that both readers take. docs/input-files.md describes them."""

    columns: Columns | None = None
    queue: str | Sequence[str] | None = None
    date_order: str | None = None
    year: int | None = None
    timezone: str | None = None
    duration_unit: str | Mapping[str, str] | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for role, names in ({} if self.columns is None else mapping("columns", self.columns)).items():
            check.choice("A key of columns", role, NAMEABLE)
            texts(f"columns[{role!r}]", names)
        if self.queue is not None:
            texts("queue", self.queue)
        if self.date_order is not None:
            check.choice("date_order", self.date_order, ("dmy", "mdy", "ymd"))
        if self.year is not None:
            check.whole("year", self.year, 1950, 2150)
        if self.decimal is not None:
            check.choice("decimal", self.decimal, (".", ","))
        if self.duration_unit is not None:
            units = self.duration_unit
            for unit in mapping("duration_unit", units).values() if isinstance(units, Mapping) else [units]:
                check.choice("duration_unit", unit, UNITS)
        if self.timezone is not None:
            try:
                zoneinfo.ZoneInfo(self.timezone)
            except (KeyError, ValueError, TypeError, OSError):
                problem = f"timezone is {check.shown(self.timezone)}, which is not known."
                raise ValueError(f"{problem} Give a name such as 'Europe/Amsterdam'.") from None


def mapping(name: str, value: Any) -> Mapping[str, Any]:
    """`value`, which must be a dict with text keys."""
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        raise ValueError(f"{name} is {check.shown(value)}, which is not a dict with names as keys. Give such a dict.")
    return value


def texts(name: str, value: Any) -> list[str]:
    """One name, or a list of names, as a list."""
    values = [value] if isinstance(value, str) else value
    if not isinstance(values, list | tuple) or not values or not all(isinstance(text, str) for text in values):
        raise ValueError(f"{name} is {check.shown(value)}, which is not a name. Give a name or a list of names.")
    return list(values)


def daily_totals(place: str) -> str:
    """The message for a table with one row a day."""
    return (
        f"{place} has daily totals, without times of day. A center cannot be staffed without a within-day profile. "
        "Export the calls by interval of 5 to 60 minutes, or by call, or name the time with columns={'time': ...}."
    )


def per_value(column: pd.Series, parse: Callable[[str], Any], dtype: Any = float) -> Any:
    """`parse` of each cell, as an array. It is called once for each distinct text."""
    codes, distinct = pd.factorize(column)
    return np.array([parse(text) for text in distinct.tolist()], dtype=dtype)[codes]


def is_blank(text: str) -> bool:
    """Whether a cell says "no data"."""
    return text.lower() in NO_DATA


@dataclass
class Source:
    """A table of text, with `names` by column position and the positions that play each of the `roles`."""

    sheet: Sheet
    names: list[str]
    roles: dict[str, list[int]]
    cells: pd.DataFrame
    options: Options
    notes: list[Note]
    is_grid: bool = False
    used: dict[int, str] = field(default_factory=dict)  # position: role
    units: dict[int, str] = field(default_factory=dict)  # position: the unit found for its bare numbers
    slipped: bool = False  # a spreadsheet has turned this table's mm:ss into h:mm

    def column(self, role: str) -> int | None:
        """The position of the one column with this role, if there is one."""
        found = self.roles.get(role, [])
        if len(found) > 1:
            remedy = f"Give columns={{{role!r}: {self.names[found[0]]!r}}}" if role in NAMEABLE else "Rename one"
            names = some(repr(self.names[j]) for j in found)
            raise InputFileError(f"{self.sheet.place} has several columns for {role}: {names}. {remedy}.")
        return found[0] if found else None

    def use(self, role: str) -> list[int]:
        """The positions of the columns with this role, noted as used. There are several only if the user says so."""
        if role not in (self.options.columns or {}):
            self.column(role)
        self.used |= dict.fromkeys(self.roles.get(role, []), role)
        return self.roles.get(role, [])

    def note(self, topic: str, text: str) -> None:
        """Record something understood or left out."""
        self.notes.append((topic, f"Sheet {self.sheet.name!r}: {text}" if self.sheet.name else text))

    def note_rows(self, topic: str, rows: Any, what: str) -> None:
        """Record something about the rows marked in a mask, if there are any."""
        if (numbers := self.cells.index[rows].unique()).size:
            self.note(topic, f"{counted(numbers.size, 'row')} {what} (row {some(numbers)}).")

    def leave_out(self, rows: Any, why: str) -> None:
        """Drop the rows marked in a mask, and record why."""
        if rows.any():
            self.note_rows("left out", rows, why)
            self.cells = self.cells[~rows]

    def refuse(self, column: int, rows: Any, problem: str) -> None:
        """Stop at the first row marked in a mask, if there is one."""
        if rows.any():
            first = int(np.argmax(rows))
            place = f"{self.sheet.place}, row {self.cells.index[first]}, column {self.names[column]!r}"
            raise InputFileError(f"{place}: {check.shown(self.cells[column].iloc[first])} {problem}")

    def matches(self, column: int, pattern: str) -> Any:
        """A mask of the rows whose cell fits the pattern as a whole, in any letter case."""
        fits = re.compile(pattern, re.IGNORECASE).fullmatch
        return per_value(self.cells[column], lambda text: fits(text) is not None, bool)

    def keep_inbound_calls(self) -> None:
        """Drop the rows of other media, outbound calls, totals over queues, and queues that were not asked for."""
        for j in self.roles.get("medium", []):
            if (voice := self.matches(j, r"\W*(inbound )?(voice|phone|telephone|call|telephony)s?\b.*")).any():
                self.leave_out(~voice & self.matches(j, ".+"), f"of other media than voice in {self.names[j]!r}")
        for j in self.roles.get("direction", []):
            self.leave_out(self.matches(j, r"\W*(out(bound|going)?|internal)\b.*"), "of outbound or internal calls")
        for j in self.roles.get("group", []):
            if not (total := self.matches(j, f"{TOTAL}|.* total")).all():
                self.leave_out(total, "of totals")
            labels = self.cells[j].unique().tolist()[:100]
            if {"calls"} < (found := find_roles(labels)).keys() & {"calls", "handle_time", "answered", "abandoned"}:
                others = (self.cells[j] != labels[found["calls"][0]]).to_numpy()  # Offered, AHT and so on are no queues
                self.leave_out(others, f"of other measures than calls in {self.names[j]!r}")
        if self.options.queue is not None:
            wanted = {clean(name).casefold() for name in texts("queue", self.options.queue)}
            chosen = np.full(len(self.cells), self.sheet.name.casefold() in wanted)
            for j in self.use("queue"):
                chosen |= per_value(self.cells[j], lambda text: text.casefold() in wanted, bool)
            self.leave_out(~chosen, "of other queues")

    def queues(self) -> list[str]:
        """The names in the queue column."""
        return sorted({name for j in self.use("queue") for name in self.cells[j].unique() if name})

    def note_columns(self) -> None:
        """Record which columns were used, and for what."""
        meanings = (f"{self.names[j]!r} as {role.replace('_', ' ')}" for j, role in sorted(self.used.items()))
        self.note("columns", f"Read {', '.join(meanings)}.")
        if others := [repr(name) for j, name in enumerate(self.names) if name and j not in self.used]:
            self.note("left out", f"Columns not used: {some(others, 20)}.")
