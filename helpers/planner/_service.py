"""The service that a finished roster gives, from simulated weeks."""

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from helpers._checks import Floats, Ints
from helpers.planner._need import Work
from helpers.simulation import Distribution, Simulation, simulate

_CALLS = 20_000_000  # by default, about this many are simulated


def simulate_week(
    work: Work,
    calls_per_hour: Floats,
    agents: Ints,
    threshold: Ints,
    *,
    day_cv: float,
    handle_time_cv: float | None,
    weeks: int | None,
    seed: int,
) -> Simulation:
    """Independent weeks, each after a warm-up, in which every day's volume is off by a random factor."""
    calls = calls_per_hour.sum() * work.shifts.interval_min / 60 * (1 + work.center.outbound_per_call)
    return simulate(
        work.center,
        calls_per_hour,
        agents,
        policy="backlog" if work.center.outbound_per_call else "inbound",
        threshold=threshold if work.center.outbound_per_call else None,
        answer_within_s=work.targets.answer_within_s,
        interval_min=work.shifts.interval_min,
        handle_time_s=work.handle_time_s,
        handle_times=Distribution("lognormal", cv=handle_time_cv) if handle_time_cv else None,
        volume_cv=day_cv,
        callback_within_h=work.callback_within_h,
        replications=weeks or int(np.clip(_CALLS / calls, 20, 400)),
        duration_h=7 * 24,
        seed=seed,
    )


def _measures(work: Work) -> list[str]:
    level = work.targets._level_measure
    return [level, "abandoned", "asa_s", "occupancy", *["callbacks_in_time"] * bool(work.center.outbound_per_call)]


def by_interval(work: Work, found: Simulation) -> pd.DataFrame:
    """The expected service in each interval, with the confidence interval of its service level."""
    level, *others = _measures(work)
    return found.intervals[[level, f"{level}_low", f"{level}_high", *others]]


def by_day(work: Work, found: Simulation) -> pd.DataFrame:
    """For each day: the chance of meeting every target, the service on an average day, and on one day in ten."""
    days, measures = found.days, _measures(work)
    met = pd.DataFrame(work.targets.margins(days)).ge(0).all(axis=1).groupby(days.day)
    chances = [binomtest(int(wins), int(tries)) for wins, tries in zip(met.sum(), met.size(), strict=True)]
    table = pd.DataFrame(
        [(chance.statistic, *chance.proportion_ci(method="wilson")) for chance in chances],
        columns=["chance", "chance_low", "chance_high"],
    )
    table = table.join(days.groupby("day")[measures].mean())
    table.insert(4, "bad_day_level", days.groupby("day")[measures[0]].quantile(0.1))
    return table
