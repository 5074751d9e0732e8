"""People, shifts and need as the flat arrays that the search and the bounds work on. Times are minutes into the week.

A roster is an array `weeks[person, day]` of duties. A duty holds a shift's number or OFF, and then when each break
starts, in intervals into the shift. A set of days is seven bits, of which the lowest is the first day.
"""

import math
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Floats, Ints
from helpers._clock import DAY_MIN, Flags
from helpers.planner.rostering._duties import OFF, Duty, break_starts
from helpers.planner.rostering._team import Team
from helpers.planner.rostering._week import at_night, in_contract, is_weekend, start_and_end, within
from helpers.scheduling import Shifts

IMPOSSIBLE, WELCOME, UNWELCOME = 0, 1, 2
DAY_SETS = 2**7
_NEAR_MIN = 120  # a move looks at the shifts that start this close to a given one,
_NEAR_SHIFTS = 12  # but at no more than this many on either side
_MOST_LAG = 1.25  # shifts of a full-timer. If more counted, fairness would pay for shifts that nobody needs.
_FULL_WEEK_H = 40
_SLACK_MIN = 1e-3

SHIFT = np.dtype(
    [
        ("day", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("paid", np.int64),  # minutes
        ("first", np.int64),  # it covers the rows from `first` to before `stop`, which may run round the end
        ("stop", np.int64),
        ("breaks", np.int64),  # how many of the windows it has
        ("night", np.int64),
        ("weekend", np.int64),
        ("cost", float),  # in plain hours
        ("excess", float),  # 1 if it is short, less the share that may be: a roster keeps the sum at or below 0
        ("near_from", np.int64),  # the shifts that start at about its time are offered[near_from:near_to]
        ("near_to", np.int64),
        ("twin", np.int64, 7),  # the most similar shift on each day, or OFF
    ],
    align=True,
)
PERSON = np.dtype(
    [
        ("least", np.int64),  # paid minutes
        ("most", np.int64),
        ("rest", np.int64),
        ("spread", np.int64),
        ("nights", np.int64),
        ("profile", np.int64),  # the person's row of `fit`
        ("fixed_days", np.int64),
        ("fixed_breaks", np.int64),  # the days on which the breaks are fixed too
        ("repeats", np.int64),  # whether the week's own end comes before its start
        ("optional", np.int64),  # whether without a shift the person is not hired, and so is owed no hours
        ("night_lead", float),  # shifts worked so far beyond the fair share
        ("weekend_lead", float),
        ("size", float),  # the most hours, as a share of a full week
        ("price", float),  # of an hour below `least`; the search sets it
        ("days", np.int8, DAY_SETS),  # whether each set of working days is lawful
    ],
    align=True,
)
ROW = np.dtype(
    [
        ("need", np.int64),
        ("choices", np.int64),  # how many shifts cover it
        ("share", float),  # of the need, that one agent is
        ("short", np.int64),  # need − cover; the search keeps this and the price
        ("price", float),
    ],
    align=True,
)
WINDOW = np.dtype([("length", np.int64), ("earliest", np.int64), ("latest", np.int64)])


class RosterProblem(NamedTuple):
    """A row is something that wants cover: an interval, or a shift of a schedule that is being handed out."""

    shifts: np.ndarray  # of SHIFT, with one more at the end, so that shifts[OFF] is a day off
    people: np.ndarray  # of PERSON
    rows: np.ndarray  # of ROW
    windows: np.ndarray  # of WINDOW
    offered: Ints  # the shifts that the search may use, in order of start
    covering: Ints  # by row: those of them that cover it
    fit: np.ndarray  # by profile and shift: IMPOSSIBLE, WELCOME or UNWELCOME
    fixed: Ints  # the weeks that hold only what is fixed
    posted: Ints  # the weeks to stay close to, if `replans`
    replans: bool


class Climate(NamedTuple):
    """What steers one round of the search, apart from the prices in the problem's rows and people."""

    heat: float
    comfort: float = 0.0  # the price of discomfort
    change: float = 0.0  # the price of a day that differs from the posted roster
    moved_break: float = 0.0  # and of a break that does
    most_cost: float = math.inf
    swaps: float = 0.25  # the share of moves in which two people exchange days


class Tally(NamedTuple):
    """What a week adds to a roster: floats, or arrays by person. The cost is infinite if the week breaks a rule."""

    missing_hours: Any
    changes: Any
    cost: Any
    moved_breaks: Any
    discomfort: Any
    excess: Any


def plain_rate(shifts: Shifts) -> float:
    """The cost of the cheapest hour."""
    return float((shifts.table.cost / shifts.table.hours).min())


def timeline(team: Team, need: Ints) -> tuple[Shifts, Ints]:
    """The shifts on the intervals that the roster must cover, and the need in each.

    A week that follows a known one does not wrap round. Last week's night shifts lower its need, and its own run into
    an eighth day, where they must cover what no shift of that day could.
    """
    shifts = team.shifts
    if team.carried is None:
        return shifts, need
    need_left = np.maximum(need - team.carried, 0)
    if not shifts.cyclic:
        return shifts, need_left
    per_day = DAY_MIN // shifts.interval_min
    first, stop = shifts.table["first"], shifts.table["first"] + shifts.table.length
    handed_over = np.arange(per_day) < min(first.min(), stop.max() - shifts.intervals)
    longer = replace(shifts, days=8, cyclic=False, open=np.concatenate([shifts.open, shifts.open[:per_day]]))
    return longer, np.concatenate([need_left, need[:per_day] * handed_over])


def make_problem(team: Team, need: Ints, allowed: Flags) -> RosterProblem:
    """The problem of covering `need` with the `allowed` shifts."""
    shifts = team.shifts
    records = _shift_records(team, allowed)
    offered = _in_order(shifts, allowed)
    rows, covering = _rows(records, offered, timeline(team, need)[1])
    profiles, fit = _fit(team)
    fixed = _as_weeks(team, team.fixed)
    people = _person_records(team, profiles, fit)
    return RosterProblem(
        shifts=records,
        people=people,
        rows=rows,
        windows=np.array([(w.length, w.earliest, w.latest) for w in shifts.windows], WINDOW),
        offered=offered,
        covering=covering,
        fit=fit,
        fixed=fixed,
        posted=_as_weeks(team, team.posted or ()),
        replans=team.posted is not None,
    )


def by_shift(p: RosterProblem, team: Team, wanted: Ints) -> RosterProblem:
    """The problem of handing out `wanted[k]` of each shift k, with a row for each and no regard to breaks."""
    offered = _in_order(team.shifts, wanted > 0)
    records = _shift_records(team, wanted > 0)
    records["breaks"], records["first"], records["stop"] = 0, 0, 0
    records["first"][offered] = np.arange(offered.size)
    records["stop"][offered] = np.arange(offered.size) + 1
    rows, covering = _rows(records, offered, wanted[offered])
    return p._replace(shifts=records, rows=rows, offered=offered, covering=covering)


def _in_order(shifts: Shifts, allowed: Flags) -> Ints:
    order = np.lexsort([shifts.table.length, shifts.table["first"]])
    return order[allowed[order]]


def _shift_records(team: Team, allowed: Flags) -> np.ndarray:
    shifts, table = team.shifts, team.shifts.table
    start, end = start_and_end(shifts)
    day = table.day.to_numpy()
    records = np.zeros(len(table) + 1, SHIFT)
    records["twin"] = OFF
    real = records[:OFF]
    real["day"], real["start"], real["end"] = day, start, end
    real["paid"] = np.round(60 * table.paid_hours)
    real["first"], real["stop"] = table["first"], table["first"] + table.length
    real["breaks"] = [len(shifts.windows_of(length)) for length in table.length]
    real["night"], real["weekend"] = at_night(shifts), is_weekend(day, shifts)
    real["cost"] = table.cost / plain_rate(shifts)
    real["excess"] = team.short_shifts - team.settings.max_short_shift_share

    offered = _in_order(shifts, allowed)
    starts = start[offered]
    real["near_from"] = np.maximum(starts.searchsorted(start - _NEAR_MIN), starts.searchsorted(start) - _NEAR_SHIFTS)
    real["near_to"] = np.minimum(
        starts.searchsorted(start + _NEAR_MIN, "right"), starts.searchsorted(start, "right") + _NEAR_SHIFTS
    )
    for other_day in np.unique(day[offered]):
        theirs = offered[day[offered] == other_day]
        moved = (other_day - day) * DAY_MIN
        apart = abs(start[theirs] - (start + moved)[:, None]) + abs(end[theirs] - (end + moved)[:, None])
        real["twin"][:, other_day] = theirs[apart.argmin(axis=1)]
    return records


def _rows(shifts: np.ndarray, offered: Ints, need: Ints) -> tuple[np.ndarray, Ints]:
    """The rows, and the shifts that cover each."""
    first, stop = shifts["first"][offered], shifts["stop"][offered]
    covers = (np.arange(need.size)[:, None] - first) % need.size < stop - first
    rows = np.zeros(need.size, ROW)
    rows["need"], rows["choices"], rows["share"] = need, covers.sum(axis=1), 1 / np.maximum(need, 1)
    covering_first = np.argsort(~covers, axis=1, kind="stable")
    return rows, np.ascontiguousarray(offered[covering_first[:, : rows["choices"].max()]])


def _fit(team: Team) -> tuple[list[int], np.ndarray]:
    """Each person's profile, and how well each shift suits each profile."""
    shifts, start = team.shifts, start_and_end(team.shifts)[0]
    profiles: dict[tuple[object, ...], int] = {}
    numbers, fit = [], []
    for person in team.people.itertuples():
        rested_at = max(0, person.past.end_min + 60 * person.min_rest_h - _SLACK_MIN)
        key = (person.availability, person.leave_days, person.shift_lengths_h, person.prefers, rested_at)
        if key not in profiles:
            profiles[key] = len(profiles)
            able = within(person.availability, shifts, person.leave_days) & (start >= rested_at)
            able &= in_contract(person.shift_lengths_h, shifts)
            fit.append(np.where(able, np.where(within(person.prefers, shifts), WELCOME, UNWELCOME), IMPOSSIBLE))
        numbers.append(profiles[key])
    return numbers, np.array(fit, np.int8)


def _person_records(team: Team, profiles: list[int], fit: np.ndarray) -> np.ndarray:
    people, shifts = team.people, team.shifts
    records = np.zeros(len(people), PERSON)
    records["least"] = np.ceil(60 * people.min_hours - _SLACK_MIN)
    records["most"] = np.floor(60 * people.max_hours + _SLACK_MIN)
    records["rest"] = np.ceil(60 * people.min_rest_h - _SLACK_MIN)
    records["spread"] = np.floor(60 * people.start_spread_h + _SLACK_MIN)
    records["nights"], records["profile"] = people.max_nights, profiles
    records["repeats"], records["optional"] = team.repeats, team.open_ended
    records["size"] = np.maximum(people.max_hours, 1) / _FULL_WEEK_H

    weekend = tuple(is_weekend(day, shifts) for day in range(7))
    for record, person in zip(records, people.itertuples(), strict=True):
        behind = person.past.days_in_row if person.carries_over else None
        record["days"] = _lawful_days(person.max_days_in_row, person.two_days_off, team.repeats, behind)
        record["days"] &= _days_among(weekend) <= person.max_weekend_shifts

    place = {name: number for number, name in enumerate(people.name)}
    for duty in team.fixed:
        records["fixed_days"][place[duty.employee]] |= 1 << duty.day
        if duty.breaks:
            records["fixed_breaks"][place[duty.employee]] |= 1 << duty.day

    able = fit[profiles] != IMPOSSIBLE
    takes_nights = able[:, at_night(shifts)].any(axis=1) & (people.max_nights > 0).to_numpy()
    weekend_shifts = is_weekend(shifts.table.day.to_numpy(), shifts)
    takes_weekends = able[:, weekend_shifts].any(axis=1) & (people.max_weekend_shifts > 0).to_numpy()
    pasts = pd.DataFrame(people.past.tolist())
    records["night_lead"] = _lead(pasts.nights.to_numpy(), records["size"], takes_nights)
    records["weekend_lead"] = _lead(pasts.weekend_shifts.to_numpy(), records["size"], takes_weekends)
    return records


def _lead(worked: Floats, size: Floats, sharing: Flags) -> Floats:
    """How far each person is ahead, if those who are `sharing` divide such shifts in proportion to their hours."""
    if not sharing.any():
        return np.zeros(size.size)
    fair = size * worked[sharing].sum() / size[sharing].sum()
    return np.maximum(worked - fair, -_MOST_LAG * size)


@cache
def _days_among(chosen: tuple[bool, ...]) -> Ints:
    """For each set of days, how many of the chosen days it has."""
    return working_days()[:, list(chosen)].sum(axis=1)


def working_days() -> Flags:
    """For each set of days, whether it has each of the seven."""
    return (np.arange(DAY_SETS)[:, None] >> np.arange(7) & 1).astype(bool)


@cache
def _lawful_days(max_in_row: int, two_off: bool, repeats: bool, days_behind: int | None) -> Flags:
    """Whether each set of working days is lawful. `days_behind` are those in a row at the end of last week."""
    lawful = []
    for days in working_days():
        week = "".join("w" if works else "-" for works in days)
        if repeats:
            week += week
        elif days_behind == 0:
            week = "-" + week
        elif days_behind is not None and days[0]:
            week = "w" * days_behind + week
        too_long = max_in_row < 7 and "w" * (max_in_row + 1) in week
        lawful.append(not too_long and (not two_off or "--" in week))
    return np.array(lawful)


def _as_weeks(team: Team, duties: tuple[Duty, ...]) -> Ints:
    """The duties of the team's people. A break that is not given starts as early as it may."""
    shifts = team.shifts
    weeks = np.full((len(team.people), 7, 1 + len(shifts.windows)), OFF)
    weeks[..., 1:] = [window.earliest for window in shifts.windows]
    place = {name: number for number, name in enumerate(team.people.name)}
    for duty in duties:
        if duty.length_min and duty.employee in place:
            given = [duty.shift, *(break_starts(duty, shifts) or [])]
            weeks[place[duty.employee], duty.day, : len(given)] = given
    return weeks
