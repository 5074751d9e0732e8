"""A week's roster: who works which shift."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Ints
from helpers._clock import DAY_MIN, clock, minute_of_day, span
from helpers.planner.reading import MAX_EMPLOYEES, Employees, read_employees
from helpers.planner.rostering import _roster_search as search
from helpers.planner.rostering._audit import faults
from helpers.planner.rostering._bound import least_shortage, patterns_that_fit
from helpers.planner.rostering._roster_problem import OFF, make_problem
from helpers.planner.rostering._roster_result import Roster, summarise
from helpers.planner.rostering._team import Team
from helpers.planner.rostering._week import for_the_week
from helpers.scheduling import Schedule, Shifts, make_rules, make_table, schedule, violations

GAP = 0.005  # how close to its bound the shift schedule must come


def roster(
    required: ArrayLike,
    shifts: Shifts,
    employees: Employees | None = None,
    *,
    rules: Mapping[str, Any] | None = None,
    week_start: dt.date | str | None = None,
    max_distinct: int | None = None,
    effort: float = 1.0,
    seed: int = 0,
) -> Roster:
    """Give each employee a lawful week, so that together they cover the need as cheaply as the search can find.

    It starts from the cheapest shift schedule, and departs from it where that does not fit the people. In order of
    importance it then seeks: everyone's minimum hours; the least shortage, spread thinly; the lowest cost; and
    preferences, fair shares of nights and weekends, and steady start times. No other rule is ever broken. With too
    few people the result is the best roster found, and its `shortfall` names the intervals that are short.

    Args:
        required: The need in each interval of the week.
        shifts: The shifts on offer, over 7 days. If they are cyclic, the rules also hold across the end of the week.
        employees: A staff table or a number of agents, as in `read_employees`. None takes as many as are needed.
        rules: As in `read_employees`.
        week_start: The date of the first day, such as "2025-03-03". Only leave given by date needs it.
        max_distinct: The most patterns (start and length) that may be in use.
        effort: A factor on the length of the search.
        seed: The same input and seed give the same roster.

    >>> from helpers import make_shifts
    >>> shifts = make_shifts([8], interval_min=480, days=7)
    >>> roster([0, 2, 0] * 7, shifts)
    Roster(3 employees, 112 hours for a need of 112, proven optimal)
    >>> roster([0, 2, 0] * 7, shifts, 2).short_hours
    32.0
    """
    people = prepare(shifts, employees, rules, week_start, effort, seed)
    ideal = first_schedule(required, shifts, max_distinct)
    return assign(ideal, people, numbered=employees is None, max_distinct=max_distinct, effort=effort, seed=seed)


def ideal_schedule(required: ArrayLike, team: Team) -> Schedule:
    """The cheapest schedule before people are considered."""
    return first_schedule(required, team.shifts, team.settings.max_distinct)


def make_roster(ideal: Schedule, team: Team) -> Roster:
    """The roster for the need of `ideal`."""
    given = team.settings
    numbered = given.employees is None
    return assign(
        ideal, team.people, numbered=numbered, max_distinct=given.max_distinct, effort=given.effort, seed=given.seed
    )


def prepare(shifts: Shifts, employees: Any, rules: Any, week_start: Any, effort: float, seed: int) -> pd.DataFrame:
    """Check the arguments before anything slow starts, and return the people. For None it is one, as a model."""
    check.number("effort", effort, 0.01, 100)
    check.whole("seed", seed, 0, 2**32)
    return for_the_week(read_employees(1 if employees is None else employees, rules=rules), shifts, week_start)


def first_schedule(required: ArrayLike, shifts: Shifts, max_distinct: int | None) -> Schedule:
    """The schedule to start from. Over a week, the roster search closes a gap sooner than branching does."""
    return schedule(required, shifts, max_distinct=max_distinct, partial=True, gap=GAP, max_nodes=1)


def assign(
    ideal: Schedule, people: pd.DataFrame, *, numbered: bool, max_distinct: int | None, effort: float, seed: int
) -> Roster:
    """The roster for `ideal`'s need. With `numbered`, the one person in `people` is copied as often as it takes."""
    shifts, need, rng = ideal.shifts, ideal.required, np.random.default_rng(seed)
    people, weeks = _follow(ideal, people, numbered, effort, rng)
    rate = float((shifts.table.cost / shifts.table.hours).min())
    enough = max(ideal.bound_cost / (1 - GAP), rate * people.min_hours.sum())

    def improve(allowed: Any, weeks: Ints) -> tuple[search.Score, Ints]:
        numbers = np.append(np.flatnonzero(allowed), OFF)
        p, weeks = make_problem(people, shifts.only(allowed), need), weeks.copy()
        weeks[..., 0] = np.where(weeks[..., 0] == OFF, OFF, np.searchsorted(numbers[:-1], weeks[..., 0]))
        weeks = search.cover(p, weeks, enough / rate, effort, rng)[1]
        score, weeks = search.polish(p, weeks, effort, rng)
        weeks[..., 0] = numbers[weeks[..., 0]]
        return score, weeks

    patterns, in_use = shifts.table.pattern, shifts.table.pattern[ideal.table["shift"]]
    capped = max_distinct is not None and max_distinct < patterns.nunique()
    allowed = patterns.isin(in_use if len(in_use) else patterns[:1]).to_numpy() | (not capped)
    best = improve(allowed, weeks)
    whole = make_problem(people, shifts, need)
    if max_distinct and capped and best[0].shortage and (other := patterns_that_fit(whole, shifts, max_distinct)).any():
        best = min(best, improve(other, search.empty_weeks(whole)), key=lambda found: found[0])

    worked = Schedule(_table(best[1], people, shifts), need, shifts, 0, 0, False)
    broken = faults(worked.table, shifts, people)
    wrong = [*broken.detail[broken.rule != "min_hours"]]
    if wrong := wrong + violations(worked, make_rules(shifts, max_distinct=max_distinct), partial=True):
        raise RuntimeError(f"The roster fails its check: {'; '.join(wrong[:5])}.")
    summary = summarise(worked, people)
    short = len(worked.shortfall) > 0
    # The hours that people are owed, and those of need that are covered, cost at least the lowest rate.
    covered = np.minimum(need, worked.coverage).sum() * shifts.interval_min / 60
    hours = max(covered, np.minimum(summary.min_hours, summary.hours).sum(), 0 if short else ideal.bound_hours)
    bound = float(max(rate * hours, 0 if short else ideal.bound_cost))
    proven = not short and broken.empty and worked.cost <= bound + 1e-5
    least = least_shortage(whole, shifts) * shifts.interval_min / 60 if short else 0.0
    return Roster(
        replace(worked, bound_cost=bound, bound_hours=float(hours), proven=proven), ideal, summary, broken, least
    )


def _follow(
    ideal: Schedule, people: pd.DataFrame, numbered: bool, effort: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, Ints]:
    """Hand out the schedule's own shifts. Returns the people, and their weeks, which may leave some out."""
    table, shifts = ideal.table[ideal.table.agents > 0], ideal.shifts
    wanted = table.groupby("shift").agents.sum()
    weeks = np.full((len(people), 7, 1 + len(shifts.windows)), OFF)
    if wanted.empty:
        return people, weeks
    used, model = shifts.only(wanted.index), people
    count = max(table.groupby("day").agents.sum().max(), wanted.sum() / (5 if people.two_days_off[0] else 7))
    count = max(count, ideal.hours / max(people.max_hours[0], table.hours.min()))
    unfilled = math.inf
    while True:
        if numbered:
            names = read_employees(min(math.ceil(count), MAX_EMPLOYEES)).name
            people = model.loc[[0] * len(names)].reset_index(drop=True).assign(name=names)
            weeks = np.pad(weeks, [(0, len(people) - len(weeks)), (0, 0), (0, 0)], constant_values=OFF)
        p = make_problem(people, used, wanted.to_numpy(), by_shift=True)
        cost = float(p.shifts["cost"][:OFF] @ wanted)
        weeks = search.cover(p, weeks, cost, effort / 4, rng)[1]
        search.load(p, weeks)
        before, unfilled = unfilled, np.maximum(p.rows["short"], 0).sum()
        if not numbered or not 0 < unfilled < before:
            break
        count = len(people) + unfilled / 5
    if numbered and (busy := (weeks[..., 0] != OFF).any(axis=1)).any():
        weeks = weeks[busy]
        people = people[: len(weeks)]

    # Each shift takes the breaks that the schedule gave it. Any beyond the schedule take theirs early.
    breaks: dict[int, list[list[int]]] = {k: [] for k in wanted.index}
    for k, start, text, agents in zip(table["shift"], table.start, table.breaks, table.agents, strict=True):
        firsts = [span("breaks", pause)[0] - minute_of_day("start", start) for pause in text.split(",") if pause]
        breaks[k] += [[first % DAY_MIN // shifts.interval_min for first in firsts]] * agents
    for duty in weeks.reshape(-1, weeks.shape[2]):
        if duty[0] != OFF:
            duty[:] = [wanted.index[duty[0]], *(window.earliest for window in shifts.windows)]
            starts = breaks[duty[0]].pop() if breaks[duty[0]] else []
            duty[1 : 1 + len(starts)] = starts
    return people, weeks


def _table(weeks: Ints, people: pd.DataFrame, shifts: Shifts) -> pd.DataFrame:
    person, day = np.nonzero(weeks[..., 0] != OFF)
    rows = []
    for k, *starts in weeks[person, day].tolist():
        first, windows = shifts.spans[k][0], shifts.windows_of(shifts.spans[k].size)
        pauses = [(first + t, first + t + window.length) for t, window in zip(starts, windows, strict=False)]
        rows.append((k, 1, ", ".join("-".join(clock(t * shifts.interval_min) for t in pair) for pair in pauses)))
    return make_table(shifts, rows).assign(employee=people.name.to_numpy()[person])
