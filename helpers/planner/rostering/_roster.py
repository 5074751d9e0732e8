"""A week's roster: who works which shift."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers.planner.reading import Employees
from helpers.planner.rostering._audit import faults
from helpers.planner.rostering._by_person import changes_table, people_table
from helpers.planner.rostering._cheapest import GAP, CheapestSearch
from helpers.planner.rostering._comfort import polished, with_comfort
from helpers.planner.rostering._drafting import Attempt
from helpers.planner.rostering._duties import duties_in
from helpers.planner.rostering._gathering import gather_team
from helpers.planner.rostering._roster_problem import plain_rate
from helpers.planner.rostering._roster_result import FollowingSchedule, Roster
from helpers.planner.rostering._roster_settings import Duties, RosterSettings
from helpers.planner.rostering._team import Team
from helpers.scheduling import (
    Effort,
    Model,
    Schedule,
    ShiftProgram,
    Shifts,
    checked_need,
    make_rules,
    round_and_mend,
    schedule,
    total,
)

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
    need = checked_need(required, shifts)
    gap = float(np.clip(GAP / settings.effort, GAP, _LOOSEST_GAP))
    if settings.max_short_shift_share < 1 and settings.max_distinct is None:
        program = ShiftProgram(Model(), shifts, make_rules(shifts), need, most=np.full(need.size, need.sum()))
        excess = (team.short_shifts - settings.max_short_shift_share).tolist()
        program.model.require(total(weight * x for weight, x in zip(excess, program.x, strict=True)) <= 0)
        capped = round_and_mend(program, program.cost, Effort(gap, max_nodes=1))
        if capped.found:
            return program.read(capped, need)
    return schedule(need, shifts, max_distinct=settings.max_distinct, partial=True, gap=gap, max_nodes=1)


def make_roster(ideal: Schedule, team: Team) -> Roster:
    """The roster for the need of `ideal`: the cheapest, then made comfortable, then checked."""
    rng = np.random.default_rng(team.settings.seed)
    search = CheapestSearch(ideal, team, rng)
    cheapest = polished(search.run(), rng)
    best = with_comfort(cheapest, rng)
    staff = best.team
    if team.open_ended:
        best = best.without_idle()
        owed = team.newcomer.min_hours.item() * best.hired  # the search may have asked for fewer
        staff = replace(best.team, people=best.team.people.assign(min_hours=owed))

    table = best.table
    duties = duties_in("table", table, team.shifts)
    broken = faults(duties, staff)
    if wrong := broken.detail[~broken.rule.isin(_MAY_BE_BROKEN)].tolist():
        raise RuntimeError(f"The roster fails its check: {'; '.join(wrong[:5])}.")

    worked = _bounded(_as_schedule(table, best), best, search, ideal, broken)
    least_short = search.prover.least_short(best) if len(worked.shortfall) else 0
    over_cap = broken.detail[broken.rule == "max_short_shift_share"]
    return Roster(
        schedule=worked,
        ideal=ideal,
        people=people_table(duties, staff),
        faults=broken,
        least_short_hours=least_short * team.shifts.interval_min / 60,
        least_people=None if search.least_people is None else min(search.least_people, best.head_count),
        comfort_price=max(best.score.cost / cheapest.score.cost - 1, 0.0) if cheapest.score.cost else 0.0,
        comfort_people=max(best.head_count - cheapest.head_count, 0) if team.open_ended else 0,
        changes=changes_table(duties, staff),
        warnings=(*team.warnings, *(f"With the shifts that are fixed or posted, {detail}." for detail in over_cap)),
    )


def _as_schedule(table: pd.DataFrame, best: Attempt) -> Schedule:
    shifts, carried = best.team.shifts, best.team.carried
    if carried is None:
        return Schedule(table, best.need, shifts, bound_cost=0, bound_hours=0, proven=False)
    return FollowingSchedule(table, best.need, shifts, bound_cost=0, bound_hours=0, proven=False, carried=carried)


def _bounded(
    worked: Schedule, best: Attempt, search: CheapestSearch, ideal: Schedule, broken: pd.DataFrame
) -> Schedule:
    """The roster's schedule, with the best of its bounds."""
    team, shifts, score = best.team, worked.shifts, best.score

    # The hours of need that are covered, and those that people are owed, cost at least the lowest rate.
    covered = np.minimum(worked.required, worked.coverage).sum() - (0 if team.carried is None else team.carried.sum())
    owed_hours = 0 if team.open_ended else team.people.min_hours.sum() - score.missing_hours
    hours = max(covered * shifts.interval_min / 60, owed_hours, 0)
    bound = max(plain_rate(shifts) * hours, search.bounds.cost_for(score))
    if search.ideal_bound and not score.shortage and "max_short_shift_share" not in set(broken.rule):
        bound, hours = max(bound, search.ideal_bound), max(hours, ideal.bound_hours)

    settled = search.bounds.hold_for(score) or not (score.shortage or score.changes)
    proven = bool(settled and broken.empty and worked.cost <= bound + _TOLERANCE)
    return replace(worked, bound_cost=worked.cost if proven else float(bound), bound_hours=float(hours), proven=proven)
