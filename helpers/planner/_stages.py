"""`plan`: from a planner's file to a checked weekly roster, in one call."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers.center import Targets
from helpers.planner import _service
from helpers.planner._assumptions import assumptions
from helpers.planner._need import Work, offer_shifts
from helpers.planner._plan import Plan
from helpers.planner.demand import read_demand
from helpers.planner.reading import Employees, FilePath, interval_min_of
from helpers.planner.rostering import assign, prepare
from helpers.pooling import present
from helpers.scheduling import Break

_LEAST_RATE = 0.01  # calls per hour to staff for while open, so that somebody is there


def plan(
    path: FilePath | pd.DataFrame,
    *,
    targets: Targets | None = None,
    employees: Employees | None = None,
    rules: Mapping[str, Any] | None = None,
    read_options: dict[str, Any] | None = None,
    own_forecast: bool = False,
    week_start: dt.date | str | None = None,
    history_weeks: int = 8,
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
) -> Plan:
    """Read calls, forecast a week, staff it, roster it, check every rule, and simulate the service that results.

    What is None comes from the data or from a default, and `Plan.assumptions` says which. docs/planning.md has more.

    Args:
        path: A call log or an interval report, as a file or as `read_calls` or `read_intervals` gives it.
        targets: Default: 80% within 20 seconds.
        employees, rules, max_distinct, effort, seed: As in `roster`. Default: numbered agents, as many as it takes.
        read_options: Arguments for the file's reader, such as `{"date_order": "dmy"}`.
        own_forecast: The file is the planner's forecast, to be used as it is.
        week_start, history_weeks, day_cv: `start`, `weeks` and `day_cv` of `forecast`.
        handle_time_s, patience_s, join_probability: As in `Center`, in place of the estimates.
        outbound_per_call, outbound_time_s, callback_within_h: Callbacks, pooled as in `schedule_pooled`.
        extra_volume: Staff for this share more calls than forecast. It buys a higher chance of meeting the targets.
        shrinkage: Share of scheduled time, other than breaks, in which an agent is not available.
        opening_hours: "24/7", "08:00-18:00" for the days that have calls, or a span for each open weekday.
        shift_lengths_h: Default: 4, 6 and 8 hours, and on a shorter day also the whole day.
        start_step_min, breaks, night_premium, weekend_premium: As in `make_shifts`. Default: starts every half hour,
            and breaks of 15, 30 and 15 minutes.
        cost_per_shift_h: What a shift costs beyond its hours. With 0, nearly all shifts tend to be the shortest.
        simulated_weeks: Default: 400, or fewer for a large center.

    >>> calls = pd.DataFrame({"calls": 40}, index=pd.date_range("2025-03-03 09:00", periods=8, freq="h"))
    >>> week = plan(calls, handle_time_s=180, opening_hours={"Mon": "09:00-17:00"}, breaks=[])
    >>> week.roster.grid["Mon"].tolist()
    ['09:00-17:00', '09:00-17:00', '09:00-17:00', '09:00-17:00']
    """
    given = dict(locals())
    targets = Targets(0.8, 20) if targets is None else check.instance("targets", targets, Targets)
    interval_min, extra_volume = interval_min_of(interval_min), check.fraction("extra_volume", extra_volume)
    check.number("callback_within_h", callback_within_h, 0, 7 * 24)
    if simulated_weeks is not None:
        check.whole("simulated_weeks", simulated_weeks, 2, 5000)
    demand = read_demand(
        path,
        {} if read_options is None else check.instance("read_options", read_options, dict),
        interval_min=interval_min,
        week_start=week_start,
        history_weeks=check.whole("history_weeks", history_weeks, 1, 520),
        own_forecast=check.instance("own_forecast", own_forecast, bool),
        day_cv=day_cv,
        opening_hours=opening_hours,
    )
    known = {
        name: given[name] for name in ("handle_time_s", "patience_s", "join_probability") if given[name] is not None
    }
    center = demand.estimate.center(outbound_per_call=outbound_per_call, outbound_time_s=outbound_time_s, **known)
    starts = pd.date_range(demand.forecast.table.index[0], periods=7 * 1440 // interval_min, freq=f"{interval_min}min")
    shifts = offer_shifts(
        *(shift_lengths_h, breaks, cost_per_shift_h),
        opening_hours=demand.opening_hours,
        interval_min=interval_min,
        start_step_min=start_step_min,
        first_weekday=starts[0].day_of_week,
        night_premium=night_premium,
        weekend_premium=weekend_premium,
    )
    people = prepare(shifts, employees, rules, starts[0].date() if demand.dated else None, effort, seed)

    offered = demand.by_interval("calls_per_hour", interval_min)
    rates = offered * shifts.open
    if not rates.any():
        raise ValueError("No calls are forecast within the opening hours. Check opening_hours, and the file's times.")
    varies = handle_time_s is None and "handle_time_s" in demand.forecast.table
    handle_s = (
        demand.by_interval("handle_time_s", interval_min) if varies else np.full(rates.size, center.handle_time_s)
    )
    staffed = np.maximum(rates * (1 + extra_volume), _LEAST_RATE * shifts.open)
    work = Work(center, targets, shifts, staffed, handle_s, shrinkage, callback_within_h)
    ideal = work.cheapest(max_distinct, seed)
    made = assign(ideal, people, numbered=employees is None, max_distinct=max_distinct, effort=effort, seed=seed)

    cover = made.schedule.coverage
    threshold, in_time = work.thresholds(cover) if outbound_per_call else (np.full(cover.size, -1), False)
    if in_time and made.short_hours:  # the roster makes its callbacks at other times than the schedule does
        worked = replace(made.schedule, required=np.minimum(cover, ideal.required))
        made = replace(made, schedule=worked, least_short_hours=0.0)
    agents, needed = present(cover, shrinkage), made.schedule.required
    found = _service.simulate_week(
        *(work, rates, agents, threshold),
        day_cv=demand.forecast.day_cv,
        handle_time_cv=demand.estimate.handle_time_cv,
        weeks=simulated_weeks,
        seed=seed,
    )

    when = pd.DataFrame({"date": starts.date, "weekday": starts.day_name().str[:3], "start": starts.strftime("%H:%M")})
    when = when.rename_axis("interval").iloc[:, 0 if demand.dated else 1 :]
    need = when.assign(calls=rates * interval_min / 60, handle_time_s=handle_s, need=needed, cover=cover)
    need = need.assign(short=np.maximum(needed - cover, 0), on_phones=agents)
    days = (
        when.iloc[:: len(when) // 7, :-1].reset_index(drop=True).assign(calls=need.calls.values.reshape(7, -1).sum(1))
    )
    outside = float((offered - rates).sum() * interval_min / 60)
    return Plan(
        assumptions=assumptions(
            given, plan.__kwdefaults__ or {}, demand, work, people, made, outside, len(found.days) // 7
        ),
        history=demand.history,
        estimate=demand.estimate,
        forecast=demand.forecast,
        backtest=demand.backtest,
        center=center,
        targets=targets,
        need=(need.assign(threshold=threshold) if outbound_per_call else need)[shifts.open],
        roster=made,
        service=when.join(_service.by_interval(work, found))[shifts.open],
        days=days.join(_service.by_day(work, found))[days.calls > 0].rename_axis("day"),
    )
