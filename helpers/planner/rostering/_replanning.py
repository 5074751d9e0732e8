"""A team that is planned again: its posted roster, who is absent, and the days that have gone."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from helpers import _checks as check
from helpers._clock import DAY_MIN
from helpers.planner.reading import some
from helpers.planner.rostering._duties import (
    Duty,
    break_starts,
    by_employee,
    check_on_offer,
    day_off,
)
from helpers.planner.rostering._personal_rules import Inspector
from helpers.planner.rostering._team import Team
from helpers.planner.rostering._week import days_named


def with_posted(team: Team, posted: list[Duty], first: dt.date | None) -> Team:
    """The team, with the roster to stay close to, its absences, and the days before `replan_from` fixed."""
    posted = [duty for duty in posted if duty.length_min]
    check_on_offer("posted", posted, team.shifts)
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
