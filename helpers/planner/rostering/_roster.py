"""A week's roster: who works which shift."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers.planner.reading import Employees
from helpers.planner.rostering._annealing import buy_comfort, hired, polish, scored
from helpers.planner.rostering._audit import faults
from helpers.planner.rostering._by_person import changes_table, people_table
from helpers.planner.rostering._cheapest import GAP, CheapestSearch
from helpers.planner.rostering._drafting import Attempt
from helpers.planner.rostering._duties import duties_in
from helpers.planner.rostering._roster_problem import make_problem, plain_rate
from helpers.planner.rostering._roster_result import FollowingSchedule, Roster
from helpers.planner.rostering._roster_settings import Duties, RosterSettings
from helpers.planner.rostering._team import Team, gather_team
from helpers.scheduling import (
    Effort,
    Model,
    Schedule,
    ShiftProgram,
    Shifts,
    make_rules,
    round_and_mend,
    schedule,
    total,
)

_POLISH_ROUNDS, _COMFORT_ROUNDS = 150, 500  # at an effort of 1
_LOOSEST_GAP = 0.05
_MAY_BE_BROKEN = ("min_hours", "max_short_shift_share")
_TOLERANCE = 1e-5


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
    comfort_budget: float = 0.0,
    max_short_shift_share: float = 1.0,
    short_shift_h: float = 6.0,
    fixed: Duties | None = None,
    last_week: Duties | None = None,
    posted: Duties | None = None,
    absent: Mapping[str, str] | None = None,
    replan_from: dt.date | str | None = None,
) -> Roster:
    """Give each employee a lawful week, so that together they cover the need as cheaply as the search can find.

    In order of importance it seeks: everyone's minimum hours; the least shortage, spread thinly; the fewest changes,
    when planning again; the lowest cost; the fewest people, without a staff table; and comfort. No other rule is ever
    broken. With too few people, the result's `shortfall` names the intervals that are short. docs/rosters.md has more.

    Args:
        required: The need in each interval of the week.
        shifts: The shifts on offer, over 7 days. If they are cyclic, the rules also hold across the end of the week.
        employees: A staff table or a number of agents, as in `read_employees`. None takes as few as will do.
        rules: As in `read_employees`.
        week_start: The date of the first day, such as "2025-03-03". Only days that are given by date need it.
        max_distinct: The most patterns (start and length) that may be in use.
        effort: A factor on the length of the search.
        seed: The same input and seed give the same roster.
        comfort_budget: The share by which the cost may rise for steady starts and lengths, few backward steps,
            preferences, and fair shares of nights and weekends.
        max_short_shift_share: The largest share of the shifts that may last `short_shift_h` hours or less.
        fixed: Shifts that must be worked: a table or file with `employee`, `weekday`, `start`, and `hours` or `end`.
            `shift_name` may stand for the times, `breaks` fixes those too, and the start "off" fixes a day off.
        last_week: The week before: a Roster, its table, or the workbook or CSV file that a plan saved. It carries
            over rest, days in a row, night shifts that run into this week, and the shares of nights and weekends.
        posted: This week's roster as it stands, in the same forms. The new one changes as few days as it can.
        absent: With `posted`, the days that people miss, such as {"Agent 03": "Wed-Thu"}.
        replan_from: With `posted`, the first day that may change.

    >>> from helpers import make_shifts
    >>> shifts = make_shifts([8], interval_min=480, days=7)
    >>> roster([0, 2, 0] * 7, shifts)
    Roster(3 employees, 112 hours for a need of 112, proven optimal)
    >>> roster([0, 2, 0] * 7, shifts, 2).short_hours
    32.0
    """
    settings = RosterSettings(
        employees=employees,
        rules=rules,
        max_distinct=max_distinct,
        effort=effort,
        seed=seed,
        comfort_budget=comfort_budget,
        max_short_shift_share=max_short_shift_share,
        short_shift_h=short_shift_h,
        fixed=fixed,
        last_week=last_week,
        posted=posted,
        absent=absent,
        replan_from=replan_from,
    )
    team = gather_team(shifts, settings, week_start)
    return make_roster(ideal_schedule(required, team), team)


def ideal_schedule(required: ArrayLike, team: Team) -> Schedule:
    """The cheapest schedule before people are considered. Over a week, annealing closes a gap sooner than branching."""
    shifts, settings = team.shifts, team.settings
    gap = float(np.clip(GAP / settings.effort, GAP, _LOOSEST_GAP))
    cheapest = schedule(required, shifts, max_distinct=settings.max_distinct, partial=True, gap=gap, max_nodes=1)
    need = cheapest.required
    if settings.max_short_shift_share < 1 and settings.max_distinct is None:
        program = ShiftProgram(Model(), shifts, make_rules(shifts), need, most=np.full(need.size, need.sum()))
        excess = (team.short_shifts - settings.max_short_shift_share).tolist()
        program.model.require(total(weight * x for weight, x in zip(excess, program.x, strict=True)) <= 0)
        capped = round_and_mend(program, program.cost, Effort(gap, max_nodes=1))
        if capped.found:
            return program.read(capped, need)
    return cheapest


def make_roster(ideal: Schedule, team: Team) -> Roster:
    """The roster for the need of `ideal`: the cheapest, then made comfortable, then checked."""
    rng = np.random.default_rng(team.settings.seed)
    search = CheapestSearch(ideal, team, rng)
    cheapest = search.run()
    if team.open_ended:
        cheapest = _without_idle(cheapest, ideal.required)
    cheapest = cheapest._replace(
        weeks=polish(cheapest.problem, cheapest.weeks, _POLISH_ROUNDS * team.settings.effort, rng)
    )
    draft = _comfortable(cheapest, rng)

    staff = draft.team
    if team.open_ended:  # the search may have asked for fewer hours than the rules do
        staff = replace(
            staff, people=staff.people.assign(min_hours=team.people.min_hours.iloc[-1] * hired(draft.weeks.duties))
        )
    table = draft.table
    duties = duties_in("table", table, team.shifts)
    broken = faults(duties, staff)
    if wrong := broken.detail[~broken.rule.isin(_MAY_BE_BROKEN)].tolist():
        raise RuntimeError(f"The roster fails its check: {'; '.join(wrong[:5])}.")

    worked = _bounded(table, ideal, draft, search, broken)
    least_short = search.prover.least_short(draft) if len(worked.shortfall) else 0
    over_cap = broken.detail[broken.rule == "max_short_shift_share"]
    return Roster(
        schedule=worked,
        ideal=ideal,
        people=people_table(duties, staff),
        faults=broken,
        least_short_hours=least_short * team.shifts.interval_min / 60,
        least_people=None if search.least_people is None else min(search.least_people, draft.head_count),
        comfort_price=max(draft.score.cost / cheapest.score.cost - 1, 0.0) if cheapest.score.cost else 0.0,
        changes=changes_table(duties, staff),
        warnings=(*team.warnings, *(f"With the shifts that are fixed or posted, {detail}." for detail in over_cap)),
    )


def _without_idle(draft: Attempt, need: np.ndarray) -> Attempt:
    """The draft of an open-ended team, for just the people whom it hires. It keeps one if it hires nobody."""
    keep = hired(draft.weeks.duties) | (draft.problem.people["fixed_days"] > 0)
    keep[0] |= not keep.any()
    team = draft.team.only(keep)
    p = make_problem(team, need, np.isin(np.arange(len(team.shifts)), draft.problem.offered))
    return Attempt(team, p, scored(p, draft.weeks.duties[keep]))


def _comfortable(cheapest: Attempt, rng: np.random.Generator) -> Attempt:
    """Spend up to the budget. A roster that is planned again buys nothing, since that would take more changes."""
    settings, p, weeks = cheapest.team.settings, cheapest.problem, cheapest.weeks
    if not settings.comfort_budget or p.replans or not weeks.score.cost:
        return cheapest
    most_cost = weeks.score.cost * (1 + settings.comfort_budget)
    weeks = buy_comfort(p, weeks, most_cost, _COMFORT_ROUNDS * settings.effort, rng)
    return cheapest._replace(weeks=polish(p, weeks, _POLISH_ROUNDS * settings.effort, rng, most_cost))


def _bounded(
    table: pd.DataFrame, ideal: Schedule, draft: Attempt, search: CheapestSearch, broken: pd.DataFrame
) -> Schedule:
    """The roster's schedule, with the best of its bounds."""
    team, shifts, need, score = draft.team, ideal.shifts, ideal.required, draft.score
    worked = Schedule(table, need, shifts, bound_cost=0, bound_hours=0, proven=False)
    carried_hours = 0.0
    if team.carried is not None:
        worked = FollowingSchedule(table, need, shifts, bound_cost=0, bound_hours=0, proven=False, carried=team.carried)
        carried_hours = team.carried.sum() * shifts.interval_min / 60

    # The hours that people are owed, and those of need that are covered, cost at least the lowest rate.
    hours = np.minimum(need, worked.coverage).sum() * shifts.interval_min / 60 - carried_hours
    if not team.open_ended:
        hours = max(hours, team.people.min_hours.sum() - score.missing_hours)
    plain_hours = max(hours, search.bounds.cost)
    if search.ideal_bound and not score.shortage and "max_short_shift_share" not in set(broken.rule):
        plain_hours, hours = max(plain_hours, search.ideal_bound), max(hours, ideal.bound_hours)
    bound = plain_rate(shifts) * plain_hours

    settled = search.bounds.earlier_aims_proven or not (score.shortage or score.changes)
    proven = bool(settled and broken.empty and worked.cost <= bound + _TOLERANCE * max(1, plain_rate(shifts)))
    hours = max(hours, bound / (shifts.table.cost / shifts.table.hours).max())
    return replace(worked, bound_cost=worked.cost if proven else float(bound), bound_hours=float(hours), proven=proven)
