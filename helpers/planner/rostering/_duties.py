"""Who works when, as a planner hands it in: a roster, a table, or a file that a plan has saved."""

import datetime as dt
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from helpers import _checks as check
from helpers._clock import DAY_MIN, WEEKDAYS, clock, minute_of_day, span, weekday
from helpers.planner.reading import InputFileError, read_saved_table
from helpers.scheduling import Shifts

OFF = -1  # in place of a shift's number
_ENDS = ("hours", "end")


class Duty(NamedTuple):
    """One person's shift on one day. With a length of 0 it is a day off."""

    employee: str
    day: int  # counted from the week's first day
    start_min: int  # after that day's midnight
    length_min: int
    breaks: str
    shift: int  # its row in the table of shifts, or OFF if it is not on offer

    @property
    def first_min(self) -> int:
        """The start, in minutes into the week."""
        return self.day * DAY_MIN + self.start_min

    @property
    def end_min(self) -> int:
        """The end, in minutes into the week."""
        return self.first_min + self.length_min

    @property
    def times(self) -> str:
        return f"{clock(self.first_min)}-{clock(self.end_min)}" if self.length_min else "off"


def day_off(employee: str, day: int) -> Duty:
    return Duty(employee, day, start_min=0, length_min=0, breaks="", shift=OFF)


def by_employee(duties: Iterable[Duty]) -> dict[str, list[Duty]]:
    """Each person's duties. Anybody else has none."""
    found = defaultdict(list)
    for duty in duties:
        found[duty.employee].append(duty)
    return found


def check_on_offer(argument: str, duties: Iterable[Duty], shifts: Shifts) -> None:
    """Each duty must be a shift on offer or a day off, and the only one of its person and day."""
    seen = set()
    for duty in duties:
        given = f"{argument} gives {duty.employee} {day_name(duty.day, shifts)} {duty.times}"
        if duty.length_min and duty.shift == OFF:
            raise ValueError(f"{given}, which is not a shift on offer. Correct it, or offer that length and start.")
        if (duty.employee, duty.day) in seen:
            raise ValueError(f"{given} and another row on that day. Keep one of them.")
        seen.add((duty.employee, duty.day))


def day_name(day: int, shifts: Shifts) -> str:
    return WEEKDAYS[(shifts.first_weekday + day) % 7]


def saved_table(argument: str, path: Any, sheet: str) -> pd.DataFrame | None:
    """A table that `Plan.save` wrote to `path`, which may also be one of its CSV files. None if there is none."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"{argument} is {check.shown(path)}. Give a Roster, its table, or the file that holds it.")
    file = Path(os.path.expanduser(path))
    if file.suffix.lower() != ".csv":
        return read_saved_table(file, sheet)
    stands_alone = file.exists() and not file.stem.endswith("_roster")
    one_of_many = file.with_stem(f"{file.stem.removesuffix('_roster')}_{sheet}")
    if one_of_many.exists() and not stands_alone:
        return read_saved_table(one_of_many, sheet)
    return read_saved_table(file, sheet) if sheet == "roster" else None


def duties_in(argument: str, table: pd.DataFrame | None, shifts: Shifts) -> list[Duty]:
    """The rows of a table with `employee`, `weekday`, and either `shift_name` or `start` with `hours` or `end`."""
    if table is None:
        raise InputFileError(f"The file given as {argument} has no sheet 'roster'. Give a workbook that a plan saved.")
    table = check.instance(argument, table, pd.DataFrame).rename(columns=lambda heading: str(heading).strip().lower())
    missing = {"employee", "weekday"} - set(table.columns)
    if "shift_name" not in table:
        missing |= {"start"} - set(table.columns)
        if not table.columns.isin(_ENDS).any():
            missing.add("hours")
    if missing:
        raise ValueError(f"{argument} lacks {', '.join(sorted(missing))}. Give it employee, weekday, start and hours.")

    offered = shifts.table
    first_min, length_min = offered["first"] * shifts.interval_min, offered.length * shifts.interval_min
    numbers = {times: k for k, times in enumerate(zip(first_min, length_min, strict=True))}
    duties = []
    for place, record in enumerate(table.to_dict("records")):
        row = {str(heading): cell for heading, cell in record.items() if not _blank(cell)}
        if not row:
            continue
        where = f"in row {place} of {argument}"
        day = (weekday(f"weekday {where}", row.get("weekday")) - shifts.first_weekday) % 7
        start, length = _times(row, where, day, shifts)
        shift = numbers.get((day * DAY_MIN + start, length), OFF)
        duties.append(Duty(str(row.get("employee", "")).strip(), day, start, length, str(row.get("breaks", "")), shift))
    return duties


def _blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else pd.isna(cell) is True


def _times(row: Mapping[str, Any], where: str, day: int, shifts: Shifts) -> tuple[int, int]:
    """The start and the length of a row's shift, in minutes."""
    if str(row.get("start", row.get("shift_name"))).strip().lower() == "off":
        return 0, 0
    if "start" not in row and "shift_name" in row:
        named = shifts.table[(shifts.table.day == day) & (shifts.table["name"] == str(row["shift_name"]).strip())]
        if named.empty:
            raise ValueError(
                f"shift_name {where} is {check.shown(row['shift_name'])}, but no shift of that name is on offer on "
                f"{day_name(day, shifts)}. Correct it, or give start and hours."
            )
        row = named.iloc[0]
    start = _minute(f"start {where}", row.get("start"))
    if "hours" not in row and "end" not in row:
        raise ValueError(f"The shift {where} has neither hours nor an end. Give one of them.")
    lengths = set()
    if "hours" in row:
        lengths.add(round(60 * cell_number(f"hours {where}", row["hours"], 24)))
    if "end" in row:
        lengths.add((_minute(f"end {where}", row["end"]) - start) % DAY_MIN or DAY_MIN)
    if len(lengths) > 1:
        raise ValueError(
            f"The shift {where} runs from {row['start']} to {row['end']}, which is not {row['hours']} hours. "
            "Correct its end or its hours, or leave one of them blank."
        )
    return start, lengths.pop()


def _minute(name: str, cell: Any) -> int:
    return minute_of_day(name, f"{cell:%H:%M}" if isinstance(cell, dt.time) else cell) % DAY_MIN


def cell_number(name: str, cell: Any, highest: float) -> float:
    """A number, which a file gives as text."""
    if isinstance(cell, str) and cell.replace(",", ".").replace(".", "", 1).strip().isdecimal():
        cell = float(cell.replace(",", "."))
    return check.number(name, cell, 0, highest)


def pauses(start_min: int, breaks: str) -> list[tuple[int, int]]:
    """For each break in a text such as "10:00-10:15, 12:30-13:00", its minutes into the shift and its length."""
    spans = [span("breaks", text) for text in breaks.split(",") if text.strip()]
    return [((first - start_min) % DAY_MIN, length) for first, length in spans]


def break_starts(duty: Duty, shifts: Shifts) -> list[int] | None:
    """When the breaks of a duty start, in intervals into its shift. None unless they are those that it must have."""
    step = shifts.interval_min
    given, windows = pauses(duty.start_min, duty.breaks), shifts.windows_of(duty.length_min // step)
    if len(given) != len(windows):
        return None
    for (offset, length), window in zip(given, windows, strict=True):
        if offset % step or length != window.length * step or not window.earliest <= offset // step <= window.latest:
            return None
    return [offset // step for offset, _ in given]
