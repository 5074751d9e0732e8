"""Shifts, agents and thresholds chosen together, with callbacks that may wait for a quieter moment."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Ints
from helpers.center import Center, Targets
from helpers.pooling._pooled_problem import ROOM, PooledProblem, delay_in_intervals
from helpers.pooling._pooled_search import Search
from helpers.queueing import MEASURES
from helpers.scheduling import Effort, Schedule, Shifts


@dataclass(frozen=True, eq=False, repr=False)
class PooledSchedule(Schedule):
    """A `Schedule` with a threshold for each interval. Its `required` is what each interval needs by itself,
    if its callbacks wait as long as they may.

    Attributes:
        intervals: A row for each interval: `start`, `calls_per_hour`, `cover`, the `agents` on the phones, the
            `threshold`, the `callbacks` that arise, the `backlog` at its end, and the model's measures. Those
            assume that there is always a callback to make, so `outbound_per_hour` is a capacity.
    """

    intervals: pd.DataFrame = field(kw_only=True)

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
) -> PooledSchedule:
    """The cheapest shifts, and a threshold for each interval, that meet the targets and make the callbacks in time.

    `staff` makes each interval do its own callbacks. Here they join a backlog that any later interval may work
    off, oldest first. The plan is for mean numbers of calls; `verify` shows what chance does to it.

    A local search finds a schedule and a linear relaxation gives the bound. For a day of a small center, the full
    integer program then tries to close the gap. The result is checked against the queueing model without the solver.

    Args:
        calls_per_hour: A rate for each interval of `shifts`.
        model: As in `evaluate`. Only the two blending models have callbacks to pool.
        max_delay_h: A callback is made by the end of the interval that lies this long after its own, closed hours
            included. With 0 each interval makes its own callbacks.
        targets_over: "interval": the targets hold in every interval. "day": service level, abandonment and speed
            of answer hold over each day, weighted by calls. A cap on occupancy always holds in every interval.
        max_distinct, max_agents, gap, time_limit_s: As in `schedule`.
        shrinkage: Share of scheduled time in which an agent is not available.
        handle_time_s: A handle time for each interval, in place of the center's.
        max_nodes: Branches that an integer program may take. With 0 the full program is skipped, which is quick.
        seed: For the local search.

    >>> from helpers import make_shifts
    >>> center = Center(150, patience_s=180, outbound_time_s=90, outbound_per_call=1.25)
    >>> day = (center, [10, 120, 40], Targets(0.9, 20), make_shifts([8], interval_min=480))
    >>> [schedule_pooled(*day, model="blending", max_delay_h=hours).hours for hours in (0, 8)]
    [144.0, 128.0]
    """
    rates, handle_s = by_interval(shifts, center, calls_per_hour, handle_time_s)
    delay_h = min(check.number("max_delay_h", max_delay_h, infinite=True), 1e5)
    problem = PooledProblem(
        center=center,
        calls_per_hour=rates,
        handle_time_s=handle_s,
        targets=check.instance("targets", targets, Targets),
        shifts=shifts,
        model=check.instance("model", model, str),
        shrinkage=check.fraction("shrinkage", shrinkage),
        delay=delay_in_intervals(delay_h, shifts),
        by_day=check.choice("targets_over", targets_over, ("interval", "day")) == "day",
    )
    branch = check.whole("max_nodes", max_nodes, 0, 2**31 - 1) > 0
    effort = Effort(gap, max(int(max_nodes), 1), time_limit_s).from_now()
    search = Search(problem, max_distinct, max_agents, effort)
    found, chosen = search.run(check.whole("seed", seed, 0, 2**64), branch)
    columns = ["start", "calls_per_hour", "cover", "agents", "threshold", "callbacks", "backlog", *MEASURES]
    chosen = chosen.assign(start=[shifts.label(t) for t in chosen.interval], backlog=problem.backlog(chosen))
    return PooledSchedule(**parts(found), intervals=chosen.set_index("interval")[columns])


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
) -> tuple[Ints, bool]:
    """The highest thresholds that keep the targets with this cover, and whether targets and deadlines then hold."""
    rates, handle_s = by_interval(shifts, center, calls_per_hour, handle_time_s)
    delay = delay_in_intervals(max_delay_h, shifts)
    problem = PooledProblem(center, rates, handle_s, targets, shifts, model, shrinkage, delay)
    chosen = problem.best(np.arange(cover.size), cover, np.zeros((cover.size, len(ROOM))))
    return chosen.threshold.to_numpy(), not problem.faults(chosen)


def parts(schedule: Schedule) -> dict[str, Any]:
    """The fields that every `Schedule` has."""
    return {part.name: getattr(schedule, part.name) for part in fields(Schedule)}


def by_interval(shifts: Shifts, center: Center, calls_per_hour: ArrayLike, handle_time_s: ArrayLike | None) -> list:
    """The call rate and the handle time in each interval of `shifts`, checked."""
    usual_s, size = (
        check.instance("center", center, Center).handle_time_s,
        check.instance("shifts", shifts, Shifts).intervals,
    )
    rates = check.array("calls_per_hour", calls_per_hour, 0, check.MAX_CALLS_PER_HOUR)
    if rates.size != size:
        raise ValueError(
            f"calls_per_hour has {rates.size:,} values, but the shifts span {size:,} intervals. Give a rate for every "
            "interval from midnight on, 0 where the center is closed."
        )
    handle_s = usual_s if handle_time_s is None else handle_time_s
    return check.alike(
        calls_per_hour=rates, handle_time_s=check.array("handle_time_s", handle_s, check.SHORTEST_S, check.LONGEST_S)
    )
