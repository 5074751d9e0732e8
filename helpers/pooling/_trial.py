"""A schedule's trial by simulation: every target beside what was simulated."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers.center import Limit
from helpers.pooling._terms import Goal
from helpers.pooling._work import Work
from helpers.queueing import NEVER_DIAL
from helpers.scheduling import Schedule
from helpers.simulation import POLICIES, Distribution, Simulation, simulate

CHECK_COLUMNS = ["where", "measure", "limit", "estimate", "low", "high", "met", "sure"]
OVERALL = "overall"
USUAL_REPLICATIONS, USUAL_WITHIN_H, USUAL_CONFIDENCE = 20, 24, 0.95  # as in `simulate`
ENDLESS_SHARE, ENDLESS_REPLICATIONS = 0.25, 5  # of the run that only measures capacity: its share, and the fewest


class SimulationOptions(TypedDict, total=False):
    """The options of `simulate` that the schedule and the targets leave open."""

    handle_time_s: ArrayLike | None
    handle_times: Distribution | None
    outbound_times: Distribution | None
    patience: Distribution | None
    volume_cv: float
    callback_within_h: float
    replications: int
    duration_h: float | None
    warm_up_h: float | None
    confidence: float
    log: bool
    threads: int | None
    volume_factors: ArrayLike | None


class Deployment(NamedTuple):
    """A schedule, and the threshold that its agents keep to in each interval."""

    schedule: Schedule
    threshold: Ints


@dataclass(frozen=True, eq=False)
class Trial:
    """What a schedule is tried on, and what it must achieve there."""

    work: Work
    goal: Goal
    policy: str
    callback_share: float
    options: SimulationOptions

    def __post_init__(self) -> None:
        check.choice("policy", self.policy, POLICIES)
        check.fraction("callback_share", self.callback_share)
        for name in self.options:
            check.choice("An option", name, SimulationOptions.__annotations__)
        if self.work.has_emails and self.policy != "backlog":
            raise ValueError(f"policy {self.policy!r} leaves e-mail unanswered. Give 'backlog', or emails_per_hour=0.")

    @property
    def dials(self) -> bool:
        """Whether there is outbound work that thresholds govern."""
        return self.policy in ("blending", "backlog") and (self.work.has_callbacks or self.work.has_emails)

    @property
    def max_delay_h(self) -> float:
        """How long outbound work may wait. An endless supply has no deadline."""
        return self.options.get("callback_within_h", USUAL_WITHIN_H) if self.policy == "backlog" else math.inf

    def deploy(self, schedule: Schedule, threshold: Ints) -> Deployment:
        """The thresholds, cut back to what the agents present and the callback hours allow."""
        work = self.work
        possible = np.clip(threshold, NEVER_DIAL, work.agents(schedule.coverage) - 1)
        return Deployment(schedule, np.where(work.may_call | work.has_emails, possible, NEVER_DIAL))

    def run(self, tried: Deployment, seed: int) -> tuple[Simulation, pd.DataFrame]:
        """The simulation, and its checks. Besides CHECK_COLUMNS they have a `place`: the interval or the day."""
        found = self._simulate(tried, self.policy, seed, self.options)
        checks = [self._check_target(limit, tried.schedule, found) for limit in self.goal.targets.limits]
        if self.dials and self.policy == "backlog":
            in_time = Limit("callbacks_in_time", "callbacks_in_time", self.callback_share, is_floor=True)
            checks.append(_check_overall(in_time, found))
        if self.dials and (self.policy == "blending" or self.work.shifts.cyclic):
            checks += self._check_capacity(tried, found, seed)
        return found, pd.concat(checks, ignore_index=True)

    def _simulate(self, tried: Deployment, policy: str, seed: int, options: SimulationOptions) -> Simulation:
        work, shifts = self.work, self.work.shifts
        emails = work.emails_per_hour if work.has_emails and policy == "backlog" else None
        thresholds_suffice = policy in ("inbound", "blending")  # to keep to the callback hours
        return simulate(
            work.center,
            work.calls_per_hour,
            work.agents(tried.schedule.coverage),
            policy=policy,
            threshold=tried.threshold,
            answer_within_s=self.goal.targets.answer_within_s,
            seed=seed,
            interval_min=shifts.interval_min,
            cyclic=shifts.cyclic,
            callback_hours=None if thresholds_suffice else work.callback_hours,
            first_weekday=shifts.first_weekday,
            emails_per_hour=emails,
            **options,
        )

    def _check_target(self, limit: Limit, schedule: Schedule, found: Simulation) -> pd.DataFrame:
        work = self.work
        if self.goal.averages(limit):
            days = np.flatnonzero(work.day_weights.any(axis=1)).tolist()
            confidence = self.options.get("confidence", USUAL_CONFIDENCE)
            values = np.array([_over_a_day(found.days[found.days.day == day], limit, confidence) for day in days])
            return _checks(limit, values.reshape(-1, 3), [f"day {day}" for day in days], days)
        values = found.intervals[[limit.measure, f"{limit.measure}_low", f"{limit.measure}_high"]].to_numpy()
        used = np.flatnonzero(schedule.coverage if limit.name == "occupancy" else work.calls_per_hour).tolist()
        return _checks(limit, values[used], [work.shifts.label(t) for t in used], used)

    def _check_capacity(self, tried: Deployment, found: Simulation, seed: int) -> list[pd.DataFrame]:
        """Whether the agents would keep up for ever. A run with a real backlog is too short to show a slow growth."""
        work, checks = self.work, []
        per_call = work.center.outbound_per_call
        if work.has_callbacks:
            calling = tried._replace(threshold=np.where(work.may_call, tried.threshold, NEVER_DIAL))
            endless = found if self.policy == "blending" else self._with_endless_work(calling, seed)
            checks.append(_check_overall(Limit("inbound_share", "inbound_share", 1 / (1 + per_call)), endless))
        if work.has_emails:
            answered = work.calls_per_hour.mean() * (1 - found.overall.estimate["abandoned"])
            arising = per_call * answered + work.emails_per_hour.mean()
            capacity = Limit("outbound_per_hour", "outbound_per_hour", arising, is_floor=True)
            checks.append(_check_overall(capacity, self._with_endless_work(tried, seed)))
        return checks

    def _with_endless_work(self, tried: Deployment, seed: int) -> Simulation:
        options = self.options.copy()
        if options.get("volume_factors") is None:  # else there is a row of them for each replication
            replications = options.get("replications", USUAL_REPLICATIONS)
            options["replications"] = max(int(replications * ENDLESS_SHARE), ENDLESS_REPLICATIONS)
        return self._simulate(tried, "blending", seed, options)


def _over_a_day(days: pd.DataFrame, limit: Limit, confidence: float) -> tuple[float, float, float]:
    """A measure over all calls of these simulated days, and its confidence interval from the replications' spread."""
    calls = np.bincount(days.replication, days.calls)
    totals = np.bincount(days.replication, days.calls * days[limit.measure])
    most = math.inf if limit.name == "asa_s" else 1.0
    estimate = totals.sum() / calls.sum() if calls.any() else float(limit.is_floor)
    if calls.size < 2 or not calls.any() or estimate == math.inf:
        return estimate, 0.0, most
    error = np.std(totals - estimate * calls, ddof=1) / math.sqrt(calls.size) / calls.mean()
    half = stdtrit(calls.size - 1, (1 + confidence) / 2) * error
    return estimate, max(estimate - half, 0.0), min(estimate + half, most)


def _check_overall(limit: Limit, found: Simulation) -> pd.DataFrame:
    return _checks(limit, found.overall.loc[[limit.measure]].to_numpy(), [OVERALL], [0])


def _checks(limit: Limit, values: Floats, where: list[str], place: list[int]) -> pd.DataFrame:
    """A row for each place, from its estimate, low and high."""
    estimate, low, high = values.T
    return pd.DataFrame(
        {
            "where": pd.Series(where, dtype=str),
            "measure": limit.measure,
            "limit": limit.value,
            "estimate": estimate,
            "low": low,
            "high": high,
            "met": limit.margin(estimate) >= 0,
            "sure": (limit.margin(low) >= 0) == (limit.margin(high) >= 0),
            "place": np.array(place, dtype=np.int64),
        }
    )
