"""Shifts, agents and thresholds chosen together, with callbacks that may wait for a quieter moment."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers.center import Center, Targets
from helpers.pooling._deadline import make_deadline
from helpers.pooling._pooled_problem import PooledProblem
from helpers.pooling._pooled_search import MAX_NODES, PooledSearch
from helpers.pooling._terms import Caps, Goal, make_goal
from helpers.pooling._work import CallbackHours, make_work
from helpers.queueing import MEASURES
from helpers.scheduling import Effort, Schedule, Shifts

COLUMNS = ["start", "calls_per_hour", "cover", "agents", "threshold", "callbacks", "backlog", *MEASURES, "emails"]


@dataclass(frozen=True, eq=False, repr=False)
class PooledSchedule(Schedule):
    """A `Schedule` with a threshold for each interval. Its `required` is what each interval needs by itself,
    if its callbacks wait as long as they may.

    Attributes:
        intervals: A row for each interval: `start`, `calls_per_hour`, `cover`, the `agents` on the phones, the
            `threshold`, the `callbacks` that arise, the `backlog` at its end, the model's measures, and the
            `emails` that arrive. The measures assume that the backlog never runs out, so `outbound_per_hour` is a
            capacity.
        callback_hours, emails_per_hour: What the schedule was made for, and what `verify` tries it on by default.
    """

    intervals: pd.DataFrame = field(kw_only=True)
    callback_hours: CallbackHours = field(default=None, kw_only=True)
    emails_per_hour: Floats | None = field(default=None, kw_only=True)

    @property
    def threshold(self) -> Ints:
        """c* in each interval, or −1 where nobody dials out."""
        return self.intervals.threshold.to_numpy()


def schedule_pooled(
    center: Center,
    calls_per_hour: ArrayLike,
    targets: Targets,
    shifts: Shifts,
    *,
    model: str,
    max_delay_h: float = 24,
    targets_over: str = "interval",
    max_distinct: int | None = None,
    max_agents: int | None = None,
    shrinkage: float = 0.0,
    handle_time_s: ArrayLike | None = None,
    gap: float = 0.002,
    max_nodes: int = 100,
    time_limit_s: float = 300,
    seed: int = 0,
    callback_hours: CallbackHours = None,
    emails_per_hour: ArrayLike | None = None,
) -> PooledSchedule:
    """The cheapest shifts, and a threshold for each interval, that meet the targets and make the callbacks in time.

    `staff` makes each interval do its own callbacks. Here they join a backlog that any later interval may work
    off, oldest first. The plan is for mean numbers of calls; `verify` shows what chance does to it.

    A local search finds a schedule and a linear relaxation gives the bound. For a day of a small center, the full
    integer program then tries to close the gap. The result is checked against the queueing model without the solver.

    Args:
        calls_per_hour: A rate for each interval of `shifts`, or one for all. It may be 0, for e-mail alone.
        model: As in `evaluate`. Only the two blending models have callbacks to pool.
        max_delay_h: A callback is made by the end of the interval that lies this long after its own, closed hours
            included. With 0 each interval makes its own callbacks.
        targets_over: "interval": the targets hold in every interval. "day": service level, abandonment and speed
            of answer hold over each day, weighted by calls. A cap on occupancy always holds in every interval.
        max_distinct, max_agents, gap, time_limit_s: As in `schedule`.
        shrinkage: Share of scheduled time in which an agent is not available.
        handle_time_s: A handle time for each interval, in place of the center's.
        max_nodes: The effort on an integer program, in branches of the solver. With 0 the full program is skipped,
            which is quick.
        seed: For the local search.
        callback_hours: When customers may be rung: "08:00-21:00", or a dict with a span for each weekday that has
            any. Only intervals that lie wholly within them make callbacks. By default any hour will do.
        emails_per_hour: Work that arrives by itself, also while the center is closed: a rate for each interval, or
            one for all. An e-mail takes `center.outbound_time_s`, joins the callbacks in the backlog, and is due
            within `max_delay_h`. It may be answered at any hour. But while callbacks have to wait for
            `callback_hours`, the plan counts on an interval's agents only for the e-mail of that interval.

    Raises:
        InfeasibleError: No schedule does the work in time. The message names the hours or the cap.

    >>> from helpers import make_shifts
    >>> center = Center(150, patience_s=180, outbound_time_s=90, outbound_per_call=1.25)
    >>> day = (center, [10, 120, 40], Targets(0.9, 20), make_shifts([8], interval_min=480))
    >>> [schedule_pooled(*day, model="blending", max_delay_h=hours).hours for hours in (0, 8)]
    [144.0, 128.0]
    >>> schedule_pooled(*day, model="blending", callback_hours="08:00-16:00").threshold.tolist()
    [-1, 9, -1]
    """
    work = make_work(
        center,
        calls_per_hour,
        shifts,
        handle_time_s=handle_time_s,
        emails_per_hour=emails_per_hour,
        callback_hours=callback_hours,
        shrinkage=shrinkage,
    )
    problem = PooledProblem(work, make_goal(targets, targets_over), make_deadline(max_delay_h, shifts), model)
    caps = Caps(shifts, max_distinct, max_agents)
    nodes = check.whole("max_nodes", max_nodes, 0, MAX_NODES)
    effort = Effort(gap, max(nodes, 1), time_limit_s).from_now()
    seed = check.whole("seed", seed, 0, 2**64)
    found, chosen = PooledSearch(problem, caps, effort).run(seed, branch=nodes > 0)
    intervals = chosen.set_index("interval").assign(
        start=[shifts.label(t) for t in range(shifts.intervals)],
        backlog=problem.deadline.backlog(chosen.net.to_numpy()),
        emails=work.emails,
    )
    return PooledSchedule(
        **schedule_fields(found),
        intervals=intervals[COLUMNS],
        callback_hours=callback_hours,
        emails_per_hour=work.emails_per_hour if work.has_emails else None,
    )


def best_thresholds(
    center: Center,
    calls_per_hour: ArrayLike,
    targets: Targets,
    shifts: Shifts,
    cover: Ints,
    *,
    model: str,
    max_delay_h: float,
    shrinkage: float,
    handle_time_s: ArrayLike | None,
    callback_hours: CallbackHours = None,
) -> tuple[Ints, bool]:
    """The highest thresholds that keep the targets with this cover, and whether targets and deadlines then hold."""
    work = make_work(
        center, calls_per_hour, shifts, handle_time_s=handle_time_s, callback_hours=callback_hours, shrinkage=shrinkage
    )
    problem = PooledProblem(work, Goal(targets), make_deadline(max_delay_h, shifts), model)
    chosen = problem.best_for(cover)
    return chosen.threshold.to_numpy(), not problem.faults(chosen)


def schedule_fields(schedule: Schedule) -> dict[str, Any]:
    """The fields that every `Schedule` has."""
    return {part.name: getattr(schedule, part.name) for part in fields(Schedule)}
