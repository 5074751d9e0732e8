"""The check of a roster. It reads the table that a planner reads, and uses neither the solver nor the search."""

import datetime as dt
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._clock import DAY_MIN, WEEKDAYS, clock, minute_of_day, weekday
from helpers.planner.reading import Employees, read_employees, weekly_minutes
from helpers.planner.rostering._week import for_the_week
from helpers.scheduling import Schedule, Shifts, make_rules, make_table, violations

NIGHT_HOURS = 3  # a shift with at least this many night hours is a night shift
RULES = {
    "shift": "Every shift is one of those on offer, within opening hours",
    "breaks": "Every break falls in its window",
    "one_a_day": "At most one shift starts on a day",
    "availability": "Shifts lie within the times when the person is available",
    "leave": "No shift touches a day of leave",
    "min_hours": "At least the minimum hours",
    "max_hours": "At most the maximum hours",
    "min_rest_h": "Enough rest between shifts",
    "max_days_in_row": "Not too many days in a row",
    "two_days_off": "Two days off in a row",
    "start_spread_h": "Start times stay close together",
    "max_nights": "Not too many night shifts",
    "max_weekend_shifts": "Not too many weekend shifts",
}
_SLACK = 1e-5


def check_roster(
    table: pd.DataFrame, shifts: Shifts, employees: Employees, *, week_start: dt.date | str | None = None
) -> pd.DataFrame:
    """Every broken rule in a roster, as `employee`, `rule` and `detail`. It is empty if all rules hold.

    `table` has a row for each shift worked, with `employee`, `weekday`, `start`, `hours` and, if shifts have them,
    `breaks`: `Roster.table`, say, after changes by hand. The other arguments are those of `roster`.

    >>> from helpers import make_shifts
    >>> table = pd.DataFrame({"employee": "Agent 01", "weekday": ["Sun", "Mon"], "start": ["14:00", "06:00"]})
    >>> check_roster(table.assign(hours=8), make_shifts([8], days=7), 1)
       employee        rule                               detail
    0  Agent 01  min_rest_h  8 hours of rest before Mon 06:00, not 11
    """
    return faults(table, shifts, for_the_week(read_employees(employees), shifts, week_start))


def faults(table: pd.DataFrame, shifts: Shifts, people: pd.DataFrame) -> pd.DataFrame:
    """`check_roster`, for `people` as `for_the_week` gives them."""
    missing = {"employee", "weekday", "start", "hours"} - set(check.instance("table", table, pd.DataFrame).columns)
    if missing:
        raise ValueError(f"table lacks {', '.join(sorted(missing))}. Give it employee, weekday, start and hours.")
    offered = shifts.table
    known = {key: k for k, key in enumerate(zip(offered.day, offered.start, round(60 * offered.hours), strict=True))}
    nights = (offered.night_hours >= NIGHT_HOURS).tolist()
    found, rows, names = [], [], []
    worked: dict[str, list[tuple[int, int, bool]]] = {name: [] for name in people.name}
    for place, row in enumerate(table.to_dict("records")):
        name = row["employee"]
        if not isinstance(name, str) or name not in worked:
            raise ValueError(
                f"Row {place} of table names {check.shown(name)}, who is not in the staff table. Add them."
            )
        day = (weekday(f"weekday in row {place}", row["weekday"]) - shifts.first_weekday) % 7
        start = minute_of_day(f"start in row {place}", row["start"]) % DAY_MIN
        length = round(60 * check.number(f"hours in row {place}", row["hours"], 0, 24))
        k = known.get((day, clock(start), length))
        worked[name].append((day * DAY_MIN + start, day * DAY_MIN + start + length, k is not None and nights[k]))
        if k is None:
            found.append((name, "shift", f"{length / 60:g} hours from {row['weekday']} {clock(start)} is not on offer"))
        else:
            rows.append((k, 1, row["breaks"] if isinstance(row.get("breaks"), str) else ""))
            names.append(name)

    def break_faults(some: list[tuple[int, int, str]]) -> list[str]:
        draft = Schedule(make_table(shifts, some), np.zeros(shifts.intervals, np.int64), shifts, 0, 0, False)
        return violations(draft, make_rules(shifts))

    if break_faults(rows):
        wrong = {row for row in set(rows) if break_faults([row])}
        found += [
            (name, "breaks", f"the shift on {offered.weekday[row[0]]} may not have the breaks {row[2]!r}")
            for name, row in zip(names, rows, strict=True)
            if row in wrong
        ]
    for person in people.itertuples():
        found += [(person.name, *fault) for fault in _personal(person, sorted(worked[person.name]), shifts)]
    return pd.DataFrame(found, columns=["employee", "rule", "detail"])


def _personal(person: Any, worked: list[tuple[int, int, bool]], shifts: Shifts) -> Iterator[tuple[str, str]]:
    """The rules that one person's shifts break. Each shift is its first minute, its end and whether it is a night."""

    def when(minute: int) -> str:
        return shifts.label(minute // shifts.interval_min % shifts.intervals)

    week = 7 * DAY_MIN
    available = np.roll(weekly_minutes(person.availability), -shifts.first_weekday * DAY_MIN)
    for start, end, _ in worked:
        if not available[np.arange(start, end) % week].all():
            yield "availability", f"not available for the shift from {when(start)}"
        touched = {start // DAY_MIN, (end - 1) // DAY_MIN, (end - 1) % week // DAY_MIN}
        if touched.intersection(person.leave_days):
            yield "leave", f"on leave during the shift from {when(start)}"

    hours = sum(end - start for start, end, _ in worked) / 60
    if hours < person.min_hours - _SLACK:
        yield "min_hours", f"{hours:g} hours, below the minimum of {person.min_hours:g}"
    if hours > person.max_hours + _SLACK:
        yield "max_hours", f"{hours:g} hours, above the maximum of {person.max_hours:g}"

    again = [(start + week, end + week, night) for start, end, night in worked[:1] if shifts.cyclic]
    for (_, end, _), (start, _, _) in itertools.pairwise(worked + again):
        if (rest := (start - end) / 60) < person.min_rest_h - _SLACK:
            yield "min_rest_h", f"{rest:g} hours of rest before {when(start)}, not {person.min_rest_h:g}"

    days = [start // DAY_MIN for start, _, _ in worked]
    if len(set(days)) < len(days):
        yield "one_a_day", f"{len(days)} shifts start on {len(set(days))} of the days"
    calendar = [day % 7 in days for day in range(14 if shifts.cyclic else 7)]
    runs = [(works, min(7, len(list(run)))) for works, run in itertools.groupby(calendar)]
    if (longest := max((length for works, length in runs if works), default=0)) > person.max_days_in_row:
        yield "max_days_in_row", f"{longest} days in a row, above the maximum of {person.max_days_in_row}"
    if person.two_days_off and not any(length >= 2 for works, length in runs if not works):
        yield "two_days_off", "no two days off in a row"

    if (spread := start_spread_h([start for start, _, _ in worked])) > person.start_spread_h + _SLACK:
        yield "start_spread_h", f"starts lie {spread:g} hours apart, above the maximum of {person.start_spread_h:g}"
    if (nights := sum(night for _, _, night in worked)) > person.max_nights:
        yield "max_nights", f"{nights} nights, above the maximum of {person.max_nights}"
    weekends = sum(WEEKDAYS[(shifts.first_weekday + day) % 7] in ("Sat", "Sun") for day in days)
    if weekends > person.max_weekend_shifts:
        yield "max_weekend_shifts", f"{weekends} weekend shifts, above the maximum of {person.max_weekend_shifts}"


def start_spread_h(starts_min: list[int]) -> float:
    """The most that two start times differ, the short way round the clock.

    >>> start_spread_h([23 * 60, 30, 60])
    2.0
    """
    pairs = itertools.combinations(starts_min, 2)
    return max((min((a - b) % DAY_MIN, (b - a) % DAY_MIN) for a, b in pairs), default=0) / 60
