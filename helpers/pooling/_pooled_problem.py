"""The pooled problem: what each interval can do with a given cover and threshold, and a check without the solver."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._clock import Flags
from helpers.center import Targets
from helpers.pooling._deadline import Deadline, keeps_up
from helpers.pooling._terms import Goal, allowance
from helpers.pooling._work import Work
from helpers.queueing import BLENDING, NEVER_DIAL
from helpers.scheduling import InfeasibleError
from helpers.staffing import evaluate_many

AVERAGED = ["service_level_room", "abandoned_room", "asa_s_room"]  # the targets that may hold over a whole day
ROOM = [*AVERAGED, "occupancy_room"]
OPTIONS_A_ROUND = 5_000  # from about here on, the options themselves are the cost


def room(targets: Targets, measures: pd.DataFrame) -> pd.DataFrame:
    """Each target's margin as a share of what it allows: 1 is perfect service, 0 just enough, below 0 a miss."""
    shares = np.ones((len(measures), len(ROOM)))
    for limit in targets.limits:
        margin = limit.margin(measures[limit.measure].to_numpy())
        shares[:, ROOM.index(f"{limit.name}_room")] = margin / (allowance(limit) or 1)
    shares[np.isinf(measures.asa_s)] = -math.inf  # an endless queue meets no target
    return pd.DataFrame(shares, measures.index, ROOM)


@dataclass(frozen=True, eq=False)
class PooledProblem:
    """Checked arguments of `schedule_pooled`.

    An option is a row that says how an `interval` fares with a `cover` and a `threshold`: its measures, its ROOM,
    its `callbacks`, the work `arising` for the backlog, and `net`, the backlog that it can clear less that work.

    Where only e-mail may be done, the oldest work may be a callback that has to wait. Such an interval is counted
    on for its own e-mail alone. That is safe, but a cheaper schedule may exist.

    A `reserve` has a row for each interval, which is taken off its ROOM. So a repair can ask for more than the targets.
    """

    work: Work
    goal: Goal
    deadline: Deadline
    model: str
    reserve: Floats | None = None

    def __post_init__(self) -> None:
        blends = check.instance("model", self.model, str) in BLENDING
        if self.work.has_emails and not blends:
            raise ValueError(
                f"model={self.model!r} has no backlog for emails_per_hour. Give 'blending_exact' or 'blending'."
            )
        if self.model == "immediate" and self.work.callback_hours is not None:
            raise ValueError(
                "model='immediate' calls back straight after each call, so it cannot keep to callback_hours. Give "
                "'blending_exact' or 'blending', or leave callback_hours out."
            )

    @property
    def dials(self) -> bool:
        """Whether there is a backlog at all."""
        return self.model in BLENDING and (self.work.has_callbacks or self.work.has_emails)

    @cached_property
    def clears(self) -> Flags:
        """Whether agents in each interval may work on the whole backlog."""
        return self.dials & self.work.may_dial & ~self.work.email_only

    @property
    def most_arising(self) -> Floats:
        """The most work that can join the backlog in each interval."""
        return (self.work.most_callbacks + self.work.emails) * self.dials

    @property
    def sure_arising(self) -> Floats:
        """The same, without the e-mail that enough agents would answer at once."""
        return self.most_arising - self.work.emails * self.work.email_only

    @property
    def least_waits(self) -> Floats:
        """The intervals that each interval's work has to wait, however many agents there are."""
        return np.where(self.sure_arising > 0, self.deadline.intervals_until(self.clears & self.work.on_offer), 0)

    @property
    def just_the_targets(self) -> Floats:
        """The floor on each interval's ROOM that asks for nothing to spare."""
        return np.zeros((self.work.shifts.intervals, len(ROOM)))

    def options(self, interval: Ints, cover: Ints, threshold: Ints) -> pd.DataFrame:
        """The given options, from the queueing model."""
        work = self.work
        found = self._measures(interval, work.agents(cover), threshold)
        callbacks = work.most_callbacks[interval] * (1 - found.abandoned.to_numpy()) * self.dials
        capacity = found.outbound_per_hour.to_numpy() * work.interval_h
        emails = work.emails[interval]
        answered_at_once = np.where(work.email_only[interval], np.minimum(emails, capacity), 0)
        arising = callbacks + emails - answered_at_once
        net = np.where(self.clears[interval], capacity, 0) - arising
        own = {"interval": interval, "cover": cover, "callbacks": callbacks, "arising": arising, "net": net}
        rooms = room(self.goal.targets, found)
        if self.reserve is not None:
            rooms -= self.reserve[interval]
        return pd.concat([found, rooms, pd.DataFrame(own)], axis=1)

    def _measures(self, interval: Ints, agents: Ints, threshold: Ints) -> pd.DataFrame:
        """A row of measures for each case. Cases that are alike are evaluated once."""
        work = self.work
        rate, handle_s = work.calls_per_hour[interval], work.handle_time_s[interval]
        cases = pd.DataFrame({"rate": rate, "handle_s": handle_s, "agents": agents, "threshold": threshold})
        kind = cases.groupby(list(cases)).ngroup().to_numpy()
        first = np.unique(kind, return_index=True)[1]
        found = evaluate_many(
            work.center,
            rate[first],
            agents[first],
            model=self.model,
            threshold=threshold[first],
            answer_within_s=self.goal.targets.answer_within_s,
            handle_time_s=handle_s[first],
        )
        return found.iloc[kind].reset_index(drop=True)

    def highest_threshold(self, interval: Ints, cover: Ints, max_occupancy: float | None) -> Ints:
        """A threshold keeps c* + 1 agents busy. As in the thesis, one stays free for calls, unless there are none."""
        work = self.work
        agents = work.agents(cover)
        busy = np.where(work.calls_per_hour[interval] > 0, agents - 1, agents)
        if max_occupancy is not None:
            busy = np.minimum(busy, np.floor(agents * max_occupancy + 1e-9).astype(np.int64))
        return np.where(self.dials & work.may_dial[interval], np.maximum(busy - 1, NEVER_DIAL), NEVER_DIAL)

    def best(self, interval: Ints, cover: Ints, floor: Floats) -> pd.DataFrame:
        """For each cover, the option with the highest threshold whose ROOM is at least `floor[interval]`.

        Where there is none, `met` is False. The threshold is lowered only while every missed target comes closer.
        A round costs much the same for few options as for many, so each tries twice as many thresholds as the last.
        """
        rows = np.arange(cover.size)
        highest = self.highest_threshold(interval, cover, self.goal.targets.max_occupancy)
        last_spare = np.full((cover.size, 1, len(ROOM)), -math.inf)
        settled, width = [], 1
        while rows.size:
            threshold = np.maximum(highest[:, None] - np.arange(width), NEVER_DIAL)
            found = self.options(interval[rows].repeat(width), cover[rows].repeat(width), threshold.ravel())
            spare = found[ROOM].to_numpy().reshape(rows.size, width, -1) - floor[interval[rows], None]
            spare_before = np.concatenate([last_spare, spare[:, :-1]], axis=1)
            met = (spare >= 0).all(axis=2)
            closer = ((spare >= 0) | (spare > spare_before + 1e-9)).all(axis=2)
            stops = met | ~closer | (threshold == NEVER_DIAL)
            done = stops.any(axis=1)
            first_stop = np.flatnonzero(done) * width + stops[done].argmax(axis=1)
            settled.append(found.assign(met=met.ravel()).iloc[first_stop].set_index(rows[done]))
            rows, highest, last_spare = rows[~done], highest[~done] - width, spare[~done, -1:]
            width = min(2 * width, max(OPTIONS_A_ROUND // max(rows.size, 1), 1))
        return pd.concat(settled).sort_index()

    def best_for(self, cover: Ints) -> pd.DataFrame:
        """For a cover in every interval, the options with the highest thresholds that keep the targets."""
        return self.best(np.arange(cover.size), cover, self.just_the_targets)

    def faults(self, chosen: pd.DataFrame) -> list[str]:
        """Every way in which an option for each interval misses the targets or the limit on delay."""
        label = self.work.shifts.label
        in_each_interval = chosen[["occupancy_room"] if self.goal.by_day else ROOM]
        faults = [f"{label(t)} misses a target" for t in np.flatnonzero((in_each_interval < 0).any(axis=1)).tolist()]
        if self.goal.by_day and not faults:
            weights = self.work.day_weights[..., None]
            rooms = chosen[AVERAGED].to_numpy().reshape(len(weights), -1, len(AVERAGED))
            missed = ((weights * rooms).sum(axis=1) < -1e-6).any(axis=1)
            faults += [f"day {day} misses a target" for day in np.flatnonzero(missed)]
        late = self.deadline.late(chosen.arising.to_numpy(), chosen.net.to_numpy())
        faults += [f"callbacks are late after {label(t)}" for t in np.flatnonzero(late).tolist()]
        if not keeps_up(chosen.net.to_numpy()):
            faults.append("the backlog grows without end")
        return faults

    def require_possible(self) -> None:
        """Refuse work that no number of agents could do in time."""
        work, shifts = self.work, self.work.shifts
        unanswered = np.flatnonzero((work.calls_per_hour > 0) & ~work.on_offer).tolist()
        if unanswered:
            first = unanswered[0]
            cause, remedy = (
                ("no shift is at work", "more shifts")
                if shifts.open[first]
                else ("the center is closed", "longer opening_hours")
            )
            raise InfeasibleError(
                f"Calls arrive at {shifts.label(first)}, when {cause}. Give a rate of 0 there, or {remedy}.", unanswered
            )
        waits = self.least_waits
        too_long = np.flatnonzero(waits > self.deadline.delay).tolist()
        if too_long:
            raise InfeasibleError(self._why_late(int(waits.argmax()), waits.max() * work.interval_h), too_long)

    def _why_late(self, interval: int, wait_h: float) -> str:
        work = self.work
        what = "Callbacks" if work.most_callbacks[interval] else "E-mails"
        limited = work.has_callbacks and work.callback_hours is not None
        chance = "a whole interval with a shift and within callback_hours" if limited else "a shift"
        remedy = "widen callback_hours" if limited else "offer shifts at more hours"
        late = f"{what} from {work.shifts.label(interval)} cannot be in time"
        if wait_h < math.inf:
            return f"{late}: they wait {wait_h:g} hours for {chance}. Allow a delay at least that long, or {remedy}."
        repeat = "" if work.shifts.cyclic else ", or let the period repeat with cyclic=True"
        return f"{late}: {chance} never follows. To make room for them, {remedy}{repeat}."
