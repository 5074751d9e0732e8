"""`plan`: from a planner's file to a checked weekly roster, in one call."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from helpers.center import Targets
from helpers.planner._assumptions import Assumptions
from helpers.planner._cautions import Cautions, about_hours, about_service
from helpers.planner._draft import draft_shifts, roster_draft
from helpers.planner._offer import ShiftSettings, offer_shifts
from helpers.planner._plan import Plan
from helpers.planner._progress import progress
from helpers.planner._request import Request
from helpers.planner._service import simulate_service
from helpers.planner._week_tables import day_table, need_table, service_table
from helpers.planner._workload import USUAL_TARGETS, CallSettings, ServiceSettings, Workload
from helpers.planner.demand import (
    Calls,
    ForecastSettings,
    Holidays,
    Profile,
    backtest_of,
    estimate_of,
    forecast_week,
    load_history,
    opening_hours_of,
)
from helpers.planner.reading import Employees, warnings_of
from helpers.planner.rostering import Duties, RosterSettings, gather_team
from helpers.scheduling import Break


def plan(
    path: Calls,
    *,
    targets: Targets | None = None,
    employees: Employees | None = None,
    rules: Mapping[str, Any] | None = None,
    read_options: dict[str, Any] | None = None,
    own_forecast: bool = False,
    week_start: dt.date | str | None = None,
    history_weeks: int | None = None,
    day_cv: float | None = None,
    handle_time_s: float | None = None,
    patience_s: float | None = None,
    join_probability: float | None = None,
    outbound_per_call: float = 0.0,
    outbound_time_s: float = 0.0,
    callback_within_h: float = 24,
    extra_volume: float = 0.0,
    shrinkage: float = 0.0,
    interval_min: int = 15,
    opening_hours: str | Mapping[Any, Any] | None = None,
    shift_lengths_h: ArrayLike | None = None,
    start_step_min: int | None = None,
    breaks: Sequence[Break] | None = None,
    cost_per_shift_h: float = 1.0,
    night_premium: float = 0.0,
    weekend_premium: float = 0.0,
    max_distinct: int | None = None,
    simulated_weeks: int | None = None,
    effort: float = 1.0,
    seed: int = 0,
    chance: float | None = None,
    holidays: Holidays | None = None,
    day_factors: Mapping[Any, float] | None = None,
    method: str = "calendar",
    profile: Profile | None = None,
    callback_hours: str | Mapping[Any, Any] | None = None,
    named_shifts: Mapping[str, Any] | None = None,
    comfort_budget: float = 0.02,
    max_short_shift_share: float = 1.0,
    short_shift_h: float = 6.0,
    fixed: Duties | None = None,
    last_week: Plan | Duties | None = None,
    posted: Plan | Duties | None = None,
    absent: Mapping[str, str] | None = None,
    replan_from: dt.date | str | None = None,
) -> Plan:
    """Read calls, estimate the center, forecast a week, find its need, choose shifts, roster them, and simulate it.

    What is None comes from the data or from a default, and `Plan.assumptions` says which. What rests on a doubtful
    guess is issued as a `PlanWarning`. docs/planning.md has the defaults and examples.

    Args:
        path: A call log, an interval report or totals by day or month: a file, or a table as the readers give it.
        read_options: Arguments for the file's reader, such as `{"date_order": "dmy"}`.
        targets: Default: 80% within 20 seconds.
        chance: With 0.9, each day gets the least margin found at which it meets the targets nine times in ten.
        extra_volume: Staff for this share more calls than forecast. With `chance`, at least this share.
        shrinkage: Share of scheduled time, other than breaks, in which an agent is not available.
        handle_time_s, patience_s, join_probability: As in `Center`, in place of the estimates.
        outbound_per_call, outbound_time_s, callback_within_h, callback_hours: Callbacks, as in `schedule_pooled`.
        own_forecast: The file is the planner's forecast, to be used as it is.
        week_start, history_weeks: `start` and `weeks` of `forecast`.
        day_cv, holidays, day_factors, method, profile: As in `forecast`.
        opening_hours: "24/7", "08:00-18:00" for the days that have calls, or a span for each open weekday.
        shift_lengths_h: Default: 4, 6 and 8 hours, and on a shorter day also the whole day.
        named_shifts: The center's own shifts in place of those, such as `{"Early": "07:00-15:00"}`.
        interval_min, start_step_min, breaks, night_premium, weekend_premium: As in `make_shifts`. Default: starts
            every half hour, and paid breaks of 15, 30 and 15 minutes.
        cost_per_shift_h: What a shift costs beyond its hours. With 0, nearly all shifts tend to be the shortest.
        employees, rules, max_distinct, effort, seed: As in `roster`. Default: numbered agents, as few as can do it.
        comfort_budget, max_short_shift_share, short_shift_h, fixed: As in `roster`.
        last_week, posted, absent, replan_from: As in `roster`. An earlier `Plan` stands for its roster.
        simulated_weeks: Default: 400, or fewer for a large center.

    >>> import pandas as pd
    >>> calls = pd.DataFrame({"calls": 40}, index=pd.date_range("2025-03-03 09:00", periods=8, freq="h"))
    >>> week = plan(calls, handle_time_s=180, opening_hours={"Mon": "09:00-17:00"}, breaks=[])
    >>> week.roster.grid["Mon"].tolist()
    ['09:00-17:00', '09:00-17:00', '09:00-17:00', '09:00-17:00']
    """
    request = Request(
        reading=read_options,
        forecast=ForecastSettings(
            start=week_start,
            weeks=history_weeks,
            as_given=own_forecast,
            day_cv=day_cv,
            holidays=holidays,
            day_factors=day_factors,
            method=method,
            profile=profile,
            opening_hours=opening_hours,
        ),
        calls=CallSettings(
            handle_time_s=handle_time_s,
            patience_s=patience_s,
            join_probability=join_probability,
            outbound_per_call=outbound_per_call,
            outbound_time_s=outbound_time_s,
            callback_within_h=callback_within_h,
            callback_hours=callback_hours,
        ),
        service=ServiceSettings(
            targets=USUAL_TARGETS if targets is None else targets,
            chance=chance,
            extra_volume=extra_volume,
            shrinkage=shrinkage,
            simulated_weeks=simulated_weeks,
            seed=seed,
        ),
        shifts=ShiftSettings(
            interval_min=interval_min,
            shift_lengths_h=shift_lengths_h,
            start_step_min=start_step_min,
            named_shifts=named_shifts,
            breaks=breaks,
            cost_per_shift_h=cost_per_shift_h,
            night_premium=night_premium,
            weekend_premium=weekend_premium,
        ),
        roster=RosterSettings(
            employees=employees,
            rules=rules,
            max_distinct=max_distinct,
            effort=effort,
            seed=seed,
            comfort_budget=comfort_budget,
            max_short_shift_share=max_short_shift_share,
            short_shift_h=short_shift_h,
            fixed=fixed,
            last_week=last_week.roster if isinstance(last_week, Plan) else last_week,
            posted=posted.roster if isinstance(posted, Plan) else posted,
            absent=absent,
            replan_from=replan_from,
        ),
    )
    cautions = Cautions()
    with progress() as report:
        report("Reading the calls")
        history = load_history(path, request.reading, request.shifts.interval_min)
        cautions.add(history.warnings(request.forecast.as_given))

        report("Estimating the center")
        estimate = estimate_of(history)

        report("Forecasting the week")
        forecast = forecast_week(history, request.forecast)
        shifts = offer_shifts(forecast, opening_hours_of(history, forecast, request.forecast), request.shifts)
        cautions.add(forecast.warnings)

        report("Finding the need")
        center = request.calls.center(estimate)
        work = Workload(forecast, center, estimate.handle_time_cv, shifts, request.calls, request.service)
        team = gather_team(shifts, request.roster, work.first_date)
        cautions.add([*about_hours(work, request.forecast), *warnings_of(team.people)])

        report("Choosing shifts")
        draft = draft_shifts(work, team, report)

        report("Making the roster")
        draft, roster = roster_draft(draft, report)

        report("Simulating the service")
        service = simulate_service(work, draft.margins, roster.schedule.coverage, request.service.seed)
        days = day_table(service, draft.margins)
        cautions.add([*roster.warnings, *about_service(work, roster, days)])

    return Plan(
        assumptions=Assumptions(request, plan.__kwdefaults__ or {}).table(
            history.table, estimate, team, roster, service
        ),
        history=history.table,
        estimate=estimate,
        forecast=forecast,
        backtest=backtest_of(history, request.forecast),
        center=center,
        targets=request.service.targets,
        need=need_table(roster, service),
        roster=roster,
        service=service_table(service),
        days=days,
        warnings=cautions.texts,
        chance=chance,
        _draft=draft,
    )
