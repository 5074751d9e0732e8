"""The people of one week, and all that is already settled for them, read and checked."""

import datetime as dt
import itertools
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Ints
from helpers._clock import DAY_MIN, Flags
from helpers.planner.reading import read_employees, some
from helpers.planner.rostering import _last_week
from helpers.planner.rostering._duties import OFF, Duty, break_starts, day_name, day_off, duties_in, saved_table
from helpers.planner.rostering._personal_rules import Inspector
from helpers.planner.rostering._roster_result import Roster
from helpers.planner.rostering._roster_settings import Duties, RosterSettings
from helpers.planner.rostering._week import after_leave, days_named, first_date
from helpers.scheduling import Shifts


@dataclass(frozen=True, eq=False)
class Team:
    """The staff in one week.

    Attributes:
        people: The staff table, with the hours that are left after leave, `leave_days`, each person's `past`, and
            whether that `carries_over` from a last week.
        newcomer: If the head count is free, one row like those of `people`, as the model for whoever is hired. Until
            `of_size` settles the number, it is also the last of `people`.
        fixed: The shifts and the days off that must stay.
        posted: The shifts that should stay, when planning again.
        carried: The cover that last week's night shifts give, if last week is known.
        given_names: In an open-ended team, the people whom the fixed shifts or last week name.
    """

    shifts: Shifts
    settings: RosterSettings
    people: pd.DataFrame
    newcomer: pd.DataFrame
    fixed: tuple[Duty, ...] = ()
    posted: tuple[Duty, ...] | None = None
    carried: Ints | None = None
    warnings: tuple[str, ...] = ()
    given_names: frozenset[str] = frozenset()

    @property
    def open_ended(self) -> bool:
        """Whether the head count is free."""
        return not self.newcomer.empty

    @property
    def repeats(self) -> bool:
        """Whether the week's own end comes before its start."""
        return self.shifts.cyclic and self.carried is None

    @property
    def short_shifts(self) -> Flags:
        return self.shifts.table.hours.to_numpy() <= self.settings.short_shift_h

    def of_size(self, count: int) -> "Team":
        """An open-ended team as `count` people: first those who have a name already, then newcomers."""
        return self._numbered(self.people[:count]).joined_by(max(count - len(self.people), 0))

    def only(self, keep: Flags) -> "Team":
        """Some people of an open-ended team, with the newcomers numbered anew."""
        return self._numbered(self.people[keep])

    def joined_by(self, count: int) -> "Team":
        """An open-ended team with more newcomers."""
        newcomers = self.newcomer.iloc[np.zeros(count, np.int64)].assign(name="")
        return self._numbered(pd.concat([self.people, newcomers])) if count else self

    def with_min_hours(self, hours: float) -> "Team":
        """An open-ended team, in which everybody has the same minimum hours."""
        people, newcomer = self.people.assign(min_hours=hours), self.newcomer.assign(min_hours=hours)
        return replace(self, people=people, newcomer=newcomer)

    def _numbered(self, people: pd.DataFrame) -> "Team":
        digits = max(2, len(str(len(people))))
        taken = {name.casefold().removeprefix("agent ").lstrip("0") for name in self.given_names}
        free = (f"Agent {number:0{digits}d}" for number in itertools.count(1) if str(number) not in taken)
        names = [name if name in self.given_names else next(free) for name in people.name]
        return replace(self, people=people.reset_index(drop=True).assign(name=names))


def gather_team(shifts: Shifts, settings: RosterSettings, week_start: dt.date | str | None = None) -> Team:
    """Read and check every table in `settings`, before anything slow starts."""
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
        team = _replanning(team, _respelt(posted, people), first)
    _check_fixed(team)
    if open_ended:
        return replace(team, newcomer=team.people[-1:], given_names=frozenset(team.people.name[:-1]))
    return team


def by_employee(duties: Any) -> dict[str, list[Duty]]:
    """Each person's duties. Anybody else has none."""
    found = defaultdict(list)
    for duty in duties:
        found[duty.employee].append(duty)
    return found


def read_duties(argument: str, source: Duties | None, shifts: Shifts) -> list[Duty]:
    """The duties of a roster, a table or a file."""
    if source is None:
        return []
    if isinstance(source, Roster):
        return duties_in(argument, source.table, shifts)
    table = source if isinstance(source, pd.DataFrame) else saved_table(argument, source, "roster")
    return duties_in(argument, table, shifts)


def _unlisted(duties: list[Duty], settings: RosterSettings, open_ended: bool) -> pd.DataFrame:
    """In place of a staff table: the people whom the duties name, and if more may be hired, one as their model."""
    model = read_employees(1, rules=settings.rules)
    names = list({duty.employee.casefold(): duty.employee for duty in reversed(duties)}.values())[::-1]
    if not names:
        return model
    named = read_employees(pd.DataFrame({"name": names}), rules=settings.rules)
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


def _replanning(team: Team, posted: list[Duty], first: dt.date | None) -> Team:
    """The team, with the roster to stay close to, its absences, and the days before `replan_from` fixed."""
    posted = [duty for duty in posted if duty.length_min]
    _check_on_offer("posted", posted, team.shifts)
    away = _absences(team, first)
    own, inspector = by_employee(posted), Inspector(team.shifts, repeats=team.repeats)

    def is_missed(duty: Duty) -> bool:
        return bool(away.get(duty.employee, set()) & {duty.day, (duty.end_min - 1) // DAY_MIN})

    # A shift that is missed counts towards the contract, so that nobody has to make up for being ill.
    people = team.people
    missed_h = [inspector.paid_hours(list(filter(is_missed, own[name]))) for name in people.name]
    days_away = [away.get(name, set()).union(leave) for name, leave in zip(people.name, people.leave_days, strict=True)]
    people = people.assign(
        leave_days=[tuple(sorted(days)) for days in days_away],
        min_hours=(people.min_hours - missed_h).clip(lower=0),
        max_hours=(people.max_hours - missed_h).clip(lower=0),
    )

    settled = {(name, day): day_off(name, day) for name in people.name for day in range(_days_gone(team, first))}
    for duty in posted:
        if (duty.employee, duty.day) in settled and not is_missed(duty):
            has_breaks = break_starts(duty, team.shifts) is not None
            settled[duty.employee, duty.day] = duty if has_breaks else duty._replace(breaks="")
    for duty in team.fixed:
        settled.pop((duty.employee, duty.day), None)

    warnings = team.warnings
    if gone := [name for name in dict.fromkeys(duty.employee for duty in posted) if name not in set(people.name)]:
        warnings += (f"The staff table does not name {some(gone)}, so their posted shifts are taken from them.",)
    return replace(team, people=people, fixed=(*team.fixed, *settled.values()), posted=tuple(posted), warnings=warnings)


def _absences(team: Team, first: dt.date | None) -> dict[str, set[int]]:
    """The days on which each absent person cannot work."""
    absent = {} if team.settings.absent is None else team.settings.absent
    if not isinstance(absent, Mapping):
        raise ValueError(f"absent is {check.shown(absent)}. Give days for each name, as in {{'Agent 03': 'Wed-Thu'}}.")
    names = {name.casefold(): name for name in team.people.name}
    away = {}
    for name, text in absent.items():
        if str(name).casefold() not in names:
            raise ValueError(f"absent names {check.shown(name)}, who is not in the staff table. Correct the name.")
        away[names[str(name).casefold()]] = _days(f"absent[{name!r}]", text, team, first)
    return away


def _days_gone(team: Team, first: dt.date | None) -> int:
    start = team.settings.replan_from
    return 0 if start is None else min(_days("replan_from", start, team, first))


def _days(argument: str, value: Any, team: Team, first: dt.date | None) -> set[int]:
    try:
        days = days_named("it has the date", str(value), team.shifts, first)
    except ValueError as error:
        raise ValueError(f"{argument} is {check.shown(value)}, but {str(error).rstrip('.')}.") from None
    if not days.intersection(range(7)):
        raise ValueError(f"{argument} is {check.shown(value)}, which is no day of this week. Give one like 'Wed'.")
    return days


def _check_on_offer(argument: str, duties: list[Duty] | tuple[Duty, ...], shifts: Shifts) -> None:
    """Each duty must be a shift on offer or a day off, and the only one of its person and day."""
    seen = set()
    for duty in duties:
        given = f"{argument} gives {duty.employee} {day_name(duty.day, shifts)} {duty.times}"
        if duty.length_min and duty.shift == OFF:
            raise ValueError(f"{given}, which is not a shift on offer. Correct it, or offer that length and start.")
        if (duty.employee, duty.day) in seen:
            raise ValueError(f"{given} and another row on that day. Keep one of them.")
        seen.add((duty.employee, duty.day))


def _check_fixed(team: Team) -> None:
    """What is fixed must be lawful by itself, or no roster could be."""
    shifts, own = team.shifts, by_employee(team.fixed)
    _check_on_offer("fixed", team.fixed, shifts)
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
