"""The check of a roster. It reads the table that a planner reads, and uses neither the solver nor the search."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from helpers import _checks as check
from helpers._clock import clock
from helpers.planner.reading import Employees
from helpers.planner.rostering._duties import OFF, Duty, break_starts, by_employee, day_name, day_off
from helpers.planner.rostering._gathering import gather_team, read_duties
from helpers.planner.rostering._personal_rules import Fault, Inspector
from helpers.planner.rostering._roster_settings import Duties, RosterSettings
from helpers.planner.rostering._team import Team
from helpers.scheduling import Shifts


def check_roster(
    table: Duties,
    shifts: Shifts,
    employees: Employees,
    *,
    week_start: dt.date | str | None = None,
    rules: Mapping[str, Any] | None = None,
    max_distinct: int | None = None,
    max_short_shift_share: float = 1.0,
    short_shift_h: float = 6.0,
    fixed: Duties | None = None,
    last_week: Duties | None = None,
    posted: Duties | None = None,
    absent: Mapping[str, str] | None = None,
    replan_from: dt.date | str | None = None,
) -> pd.DataFrame:
    """Every broken rule in a roster, as `employee`, `rule` and `detail`. It is empty if all rules hold.

    `table` has a row for each shift worked, with `employee`, `weekday`, `start`, `hours` and, if shifts have them,
    `breaks`: `Roster.table` or a saved workbook, say, after changes by hand. The other arguments are those of `roster`.

    >>> from helpers import make_shifts
    >>> table = pd.DataFrame({"employee": "Agent 01", "weekday": ["Sun", "Mon"], "start": ["14:00", "06:00"]})
    >>> check_roster(table.assign(hours=8), make_shifts([8], days=7), 1)
       employee        rule                               detail
    0  Agent 01  min_rest_h  8 hours of rest before Mon 06:00, not 11
    """
    settings = RosterSettings(
        employees=employees,
        rules=rules,
        max_distinct=max_distinct,
        max_short_shift_share=max_short_shift_share,
        short_shift_h=short_shift_h,
        fixed=fixed,
        last_week=last_week,
        posted=posted,
        absent=absent,
        replan_from=replan_from,
    )
    team = gather_team(shifts, settings, week_start)
    if isinstance(table, pd.DataFrame) and {"hours", "end"} <= set(table.columns):
        table = table.drop(columns="end")  # after a change by hand, the hours count
    duties = read_duties("table", table, shifts)
    if team.open_ended:
        raise ValueError("employees is None, so there is nobody to check. Give a staff table or a number of agents.")
    return faults(duties, team)


def faults(duties: list[Duty], team: Team) -> pd.DataFrame:
    """`check_roster`, for a team that is already gathered."""
    names = set(team.people.name)
    for place, duty in enumerate(duties):
        if duty.employee not in names:
            raise ValueError(
                f"Row {place} of table names {check.shown(duty.employee)}, who is not in the staff table. Add them."
            )
    worked = [duty for duty in duties if duty.length_min]
    found = [*_not_on_offer(worked, team.shifts), *_not_as_fixed(worked, team), *_over_caps(worked, team.settings)]
    own, inspector = by_employee(worked), Inspector(team.shifts, repeats=team.repeats)
    for person in team.people.itertuples():
        found += inspector.faults(person, own[person.name])
    return pd.DataFrame(found, columns=list(Fault._fields))


def _not_on_offer(worked: list[Duty], shifts: Shifts) -> Iterator[Fault]:
    for duty in worked:
        day = day_name(duty.day, shifts)
        if duty.shift == OFF:
            detail = f"{duty.length_min / 60:g} hours from {day} {clock(duty.start_min)} is not on offer"
            yield Fault(duty.employee, "shift", detail)
        elif break_starts(duty, shifts) is None:
            yield Fault(duty.employee, "breaks", f"the shift on {day} may not have the breaks {duty.breaks!r}")


def _not_as_fixed(worked: list[Duty], team: Team) -> Iterator[Fault]:
    by_day = {(duty.employee, duty.day): duty for duty in worked}
    for fixed in team.fixed:
        duty = by_day.get((fixed.employee, fixed.day), day_off(fixed.employee, fixed.day))
        day = day_name(fixed.day, team.shifts)
        if duty.times != fixed.times:
            yield Fault(fixed.employee, "fixed", f"{day} is {duty.times}, but is fixed as {fixed.times}")
        elif fixed.breaks and break_starts(duty, team.shifts) != break_starts(fixed, team.shifts):
            yield Fault(fixed.employee, "fixed", f"the breaks on {day} are fixed as {fixed.breaks}")


def _over_caps(worked: list[Duty], settings: RosterSettings) -> Iterator[Fault]:
    """The caps on the roster as a whole, which no one employee breaks."""
    patterns = len({(duty.start_min, duty.length_min) for duty in worked})
    if settings.max_distinct is not None and patterns > settings.max_distinct:
        yield Fault("", "max_distinct", f"{patterns} patterns, above the maximum of {settings.max_distinct}")
    short = sum(duty.length_min / 60 <= settings.short_shift_h for duty in worked)
    if short > settings.max_short_shift_share * len(worked) + 1e-6:
        detail = f"{short} of {len(worked)} shifts are short, above the share of {settings.max_short_shift_share:g}"
        yield Fault("", "max_short_shift_share", detail)
