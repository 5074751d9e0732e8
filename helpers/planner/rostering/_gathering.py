"""From a roster's settings to its team: every table is read and checked here, before anything slow starts."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from helpers.planner.reading import read_employees, some
from helpers.planner.rostering import _last_week
from helpers.planner.rostering._duties import (
    Duty,
    break_starts,
    by_employee,
    check_on_offer,
    day_name,
    duties_in,
    saved_table,
)
from helpers.planner.rostering._personal_rules import Inspector
from helpers.planner.rostering._replanning import with_posted
from helpers.planner.rostering._roster_result import Roster
from helpers.planner.rostering._roster_settings import Duties, RosterSettings
from helpers.planner.rostering._team import Team
from helpers.planner.rostering._week import after_leave, first_date
from helpers.scheduling import Shifts


def gather_team(shifts: Shifts, settings: RosterSettings, week_start: dt.date | str | None = None) -> Team:
    """The staff in the week that starts on `week_start`, with all that `settings` settles for them."""
    first = first_date(week_start, shifts)
    fixed = read_duties("fixed", settings.fixed, shifts)
    posted = read_duties("posted", settings.posted, shifts)
    last_week = read_duties("last_week", settings.last_week, shifts)

    open_ended = settings.employees is None and settings.posted is None
    if settings.employees is None:
        employees = _unlisted(fixed + (posted or last_week), settings, open_ended)
    else:
        employees = read_employees(settings.employees, rules=settings.rules)
    repeats = shifts.cyclic and settings.last_week is None
    people = after_leave(employees, shifts, first, repeats=repeats)
    people = people.assign(past=[_last_week.Past()] * len(people), carries_over=settings.last_week is not None)

    team = Team(shifts, settings, people, newcomer=people[:0], fixed=tuple(_respelt(fixed, people)))
    if settings.last_week is not None:
        team = _after(team, _respelt(last_week, people))
    if settings.posted is not None:
        team = with_posted(team, _respelt(posted, people), first)
    _check_fixed(team)
    team = replace(team, warnings=(*team.warnings, *_other_weeks(settings, first)))
    if open_ended:
        return replace(team, newcomer=team.people[-1:], given_names=frozenset(team.people.name[:-1]))
    return team


def read_duties(argument: str, source: Duties | None, shifts: Shifts) -> list[Duty]:
    """The duties of a roster, a table or a file."""
    return [] if source is None else duties_in(argument, _table_of(argument, source), shifts)


def _table_of(argument: str, source: Duties) -> pd.DataFrame | None:
    if isinstance(source, Roster):
        return source.table
    return source if isinstance(source, pd.DataFrame) else saved_table(argument, source, "roster")


def _unlisted(duties: list[Duty], settings: RosterSettings, open_ended: bool) -> pd.DataFrame:
    """In place of a staff table: the people whom the duties name, and if more may be hired, one as their model."""
    model = read_employees(1, rules=settings.rules)
    names: dict[str, str] = {}
    for duty in duties:
        names.setdefault(duty.employee.casefold(), duty.employee)
    if not names:
        return model
    named = read_employees(pd.DataFrame({"name": list(names.values())}), rules=settings.rules)
    return pd.concat([named, model.assign(name="")], ignore_index=True) if open_ended else named


def _respelt(duties: list[Duty], people: pd.DataFrame) -> list[Duty]:
    """The duties, with names in the capitals that the staff table uses."""
    names = {name.casefold(): name for name in people.name}
    return [duty._replace(employee=names.get(duty.employee.casefold(), duty.employee)) for duty in duties]


def _after(team: Team, duties: list[Duty]) -> Team:
    """The team, with what last week leaves to it."""
    source = team.settings.last_week
    if isinstance(source, Roster):
        totals = source.people.reset_index()
    else:
        totals = None if isinstance(source, pd.DataFrame) else saved_table("last_week", source, "people")
    pasts = _last_week.pasts(duties, totals, team.shifts)
    known = [pasts[name] for name in team.people.name if name in pasts]
    if duties and not known:
        raise ValueError(
            f"last_week names {some(list(pasts))}, of whom nobody is in the staff table. Give the same people's roster."
        )
    new = _last_week.newcomer(known) if known else _last_week.Past()
    people = team.people.assign(past=[pasts.get(name, new) for name in team.people.name])
    warnings = team.warnings
    if team.settings.employees is not None and (absent := [name for name in people.name if name not in pasts]):
        warnings += (f"Last week's roster does not name {some(absent)}, so they are taken to be rested.",)
    return replace(team, people=people, carried=_last_week.carried_cover(duties, team.shifts), warnings=warnings)


def _other_weeks(settings: RosterSettings, first: dt.date | None) -> Iterator[str]:
    """A warning for each file whose dates are not those of the week that it stands for."""
    for argument, source, days_later in (("last_week", settings.last_week, -7), ("posted", settings.posted, 0)):
        if first is None or source is None or isinstance(source, Roster):
            continue
        table = _table_of(argument, source)
        if table is None or "date" not in table:
            continue
        dates = pd.to_datetime(table["date"].astype(str), format="ISO8601", errors="coerce").dropna().dt.date
        expected = first + dt.timedelta(days_later)
        if not dates.between(expected, expected + dt.timedelta(6)).all():
            yield f"{argument} starts on {dates.min()}, but is taken as the week from {expected}. Check the file."


def _check_fixed(team: Team) -> None:
    """What is fixed must be lawful by itself, or no roster could be."""
    shifts, own = team.shifts, by_employee(team.fixed)
    check_on_offer("fixed", team.fixed, shifts)
    if unknown := own.keys() - set(team.people.name):
        raise ValueError(f"fixed names {some(sorted(unknown))}, who is not in the staff table. Correct the name.")
    for duty in team.fixed:
        if duty.length_min and duty.breaks and break_starts(duty, shifts) is None:
            raise ValueError(
                f"fixed gives {duty.employee} the breaks {duty.breaks!r} on {day_name(duty.day, shifts)}, which that "
                "shift may not have. Correct them, or leave them blank to have them placed."
            )
    inspector = Inspector(shifts, repeats=team.repeats)
    for person in team.people.itertuples():
        broken = [fault for fault in inspector.faults(person, own[person.name]) if fault.rule != "min_hours"]
        if broken:
            which = "fixed" if team.settings.replan_from is None else "fixed, or lie before replan_from,"
            raise ValueError(
                f"The shifts of {person.name} that are {which} break the rule {broken[0].rule}: {broken[0].detail}. "
                "Change those shifts, or that person's rule."
            )
    patterns = {(duty.start_min, duty.length_min) for duty in team.fixed if duty.length_min}
    if team.settings.max_distinct is not None and len(patterns) > team.settings.max_distinct:
        raise ValueError(
            f"The fixed shifts have {len(patterns)} patterns, over max_distinct={team.settings.max_distinct}. Raise it."
        )
