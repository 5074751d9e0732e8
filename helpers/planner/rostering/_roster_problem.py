"""People, shifts and need as the flat arrays that the roster search works on. Times are minutes into the week."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers._clock import DAY_MIN
from helpers.planner.rostering._audit import NIGHT_HOURS
from helpers.planner.rostering._week import start_and_end, within
from helpers.scheduling import Shifts

OFF = -1
UNWELCOME = 2
_NEAR = 16


def _record(whole: str, *more: Any) -> np.dtype:
    return np.dtype([*((name, np.int64) for name in whole.split()), *more], align=True)


# A shift covers the rows from `first` to before `stop`. `near` lists its day's most similar shifts, and `twin` the
# most similar on each day. The array has one more shift at the end, which is the day off.
_SHIFT = _record(
    "start end first stop breaks night weekend", ("cost", float), ("near", np.int64, _NEAR), ("twin", np.int64, 7)
)
# `days` says which sets of working days, written as seven bits, are lawful. `price` is that of a missing hour.
_PERSON = _record("least most rest spread nights weekends profile", ("price", float), ("days", np.int8, 128))
_ROW = _record("need short choices", ("price", float))


class RosterProblem(NamedTuple):
    """A row is something that wants cover: an interval, or a shift of a schedule that is to be followed."""

    shifts: np.ndarray
    people: np.ndarray
    rows: np.ndarray
    fit: np.ndarray  # by profile and shift: 0 impossible, 1 welcome, or UNWELCOME
    covering: Ints  # by row: the shifts that cover it, as many as it has `choices`
    windows: Ints  # by break: its length, and its earliest and latest start
    wrap: int  # the length of the week if it repeats, or else far longer


@cache
def _lawful_days(max_in_row: int, two_off: bool, cyclic: bool) -> list[bool]:
    weeks = [f"{days:07b}" * (2 if cyclic else 1) for days in range(128)]
    return [(max_in_row == 7 or "1" * (max_in_row + 1) not in w) and (not two_off or "00" in w) for w in weeks]


def _shift_records(shifts: Shifts) -> np.ndarray:
    table, (start, end) = shifts.table, start_and_end(shifts)
    records = np.zeros(len(table) + 1, _SHIFT)
    records["near"], records["twin"] = OFF, OFF
    real = records[:OFF]
    real["start"], real["end"], real["first"], real["stop"] = start, end, table["first"], table["first"] + table.length
    real["breaks"] = [len(shifts.windows_of(length)) for length in table.length]
    real["night"], real["weekend"] = table.night_hours >= NIGHT_HOURS, table.weekday.isin(["Sat", "Sun"])
    real["cost"] = table.cost / (table.cost / table.hours).min()  # in plain hours
    for day in table.day.unique():
        own = np.flatnonzero(table.day == day)
        for k in range(len(table)):
            moved = (day - start[k] // DAY_MIN) * DAY_MIN
            apart = abs(start[own] - start[k] - moved) + abs(end[own] - end[k] - moved)
            real["twin"][k, day] = own[apart.argmin()]
            if not moved and own.size > 1:
                real["near"][k] = np.resize(own[np.argsort(apart, kind="stable")[1 : _NEAR + 1]], _NEAR)
    return records


def make_problem(people: pd.DataFrame, shifts: Shifts, need: Ints, *, by_shift: bool = False) -> RosterProblem:
    """The problem for `people` as `for_the_week` gives them. `need` is by interval, or else `by_shift`."""
    records = _shift_records(shifts)
    if by_shift:
        records["first"][:OFF], records["stop"][:OFF] = np.arange(len(shifts)), np.arange(len(shifts)) + 1
        records["breaks"] = 0
    covering: list[list[int]] = [[] for _ in need]
    for k, shift in enumerate(records):
        for t in range(shift["first"], shift["stop"]):
            covering[t % need.size].append(k)
    rows = np.zeros(need.size, _ROW)
    rows["need"], rows["choices"] = need, list(map(len, covering))
    padded = np.array([row + [OFF] * (rows["choices"].max() - len(row)) for row in covering])

    persons = np.zeros(len(people), _PERSON)
    persons["least"] = np.ceil(60 * people.min_hours - 1e-3)
    persons["most"] = np.floor(60 * people.max_hours + 1e-3)
    persons["rest"] = np.ceil(60 * people.min_rest_h - 1e-3)
    persons["spread"] = np.floor(60 * people.start_spread_h + 1e-3)
    persons["nights"], persons["weekends"] = people.max_nights, people.max_weekend_shifts
    persons["days"] = list(
        map(_lawful_days, people.max_days_in_row, people.two_days_off, [shifts.cyclic] * len(people))
    )
    profiles: dict[Any, int] = {}
    kinds = zip(people.availability, people.leave_days, people.prefers, strict=True)
    persons["profile"] = [profiles.setdefault(kind, len(profiles)) for kind in kinds]
    fit = [
        within(available, shifts, leave) * np.where(within(prefers, shifts), 1, UNWELCOME).astype(np.int8)
        for available, leave, prefers in profiles
    ]
    windows = np.array(shifts.windows, np.int64).reshape(-1, 3)
    return RosterProblem(
        records, persons, rows, np.array(fit), padded, windows, 7 * DAY_MIN * (1 if shifts.cyclic else 9)
    )
