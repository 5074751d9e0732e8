"""The pooled problem: what each interval can do with a given cover and threshold, and a check without the solver."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from helpers._checks import MAX_AGENTS, Floats, Ints
from helpers._clock import DAY_MIN
from helpers._search import lowest
from helpers.center import Center, Targets
from helpers.scheduling import Shifts
from helpers.staffing import evaluate_many, staff, with_shrinkage

MAX_OPTIONS = 3_000_000
MAX_DAY_OPTIONS = 200_000
MAX_EXACT_WORK = 2_500_000  # options × (20 + agents), which is a few minutes of the exact chain
AVERAGED = ["service_level_room", "abandoned_room", "asa_s_room"]  # the targets that may hold over a whole day
ROOM = [*AVERAGED, "occupancy_room"]


def present(cover: Ints, shrinkage: float) -> Ints:
    """The agents on the phones when `cover` are scheduled: the inverse of `with_shrinkage`."""
    return np.floor(cover * (1 - shrinkage) * (1 + 1e-12)).astype(np.int64)


def delay_in_intervals(delay_h: float, shifts: Shifts) -> int:
    """The whole intervals that a callback may wait."""
    return int(delay_h * 60 / shifts.interval_min + 1e-9)


def room(targets: Targets, measures: pd.DataFrame) -> pd.DataFrame:
    """Each target's margin as a share of what it allows: 1 is perfect service, 0 just enough, below 0 a miss."""
    allowed = (1 - targets.service_level, targets.max_abandoned, targets.max_asa_s, targets.max_occupancy)
    margins = targets.margins(measures)
    shares = {
        column: 1.0 if limit is None else margins[column.removesuffix("_room")] / (limit or 1)
        for column, limit in zip(ROOM, allowed, strict=True)
    }
    return pd.DataFrame(shares, index=measures.index)


def day_weights(calls_per_hour: Floats, shifts: Shifts) -> Floats:
    """Each interval's share of its day's calls, with a row for each day."""
    calls = calls_per_hour.reshape(shifts.days, DAY_MIN // shifts.interval_min)
    return calls / np.maximum(calls.sum(axis=1, keepdims=True), 1e-300)


@dataclass(frozen=True, eq=False)
class PooledProblem:
    """Checked arguments of `schedule_pooled`. `delay` counts intervals.

    An option is a row that says how an `interval` fares with a `cover` and a `threshold`: its measures, its ROOM,
    the `callbacks` that arise in it, and `net`, the outbound calls that it can make less those callbacks.
    """

    center: Center
    calls_per_hour: Floats
    handle_time_s: Floats
    targets: Targets
    shifts: Shifts
    model: str
    shrinkage: float
    delay: int = 0
    by_day: bool = False

    @property
    def dials(self) -> bool:
        return self.model.startswith("blending") and self.center.outbound_per_call > 0

    @property
    def interval_h(self) -> float:
        return self.shifts.interval_min / 60

    def options(self, interval: Ints, cover: Ints, threshold: Ints) -> pd.DataFrame:
        """The given options, from the queueing model. Intervals that are alike are evaluated once."""
        agents = present(cover, self.shrinkage)
        cases: list[np.ndarray] = [self.calls_per_hour[interval], agents, threshold, self.handle_time_s[interval]]
        table = pd.DataFrame(dict(enumerate(cases)))
        _, first, again = np.unique(table.groupby(list(table)).ngroup(), return_index=True, return_inverse=True)
        rate, agents, threshold, handle = (column[first] for column in cases)
        within_s = self.targets.answer_within_s
        found = evaluate_many(
            self.center, rate, agents, model=self.model, threshold=threshold, answer_within_s=within_s,
            handle_time_s=handle,
        )  # fmt: skip
        found = found.join(room(self.targets, found))
        found.loc[np.isinf(found.asa_s), ROOM] = -math.inf  # an endless queue meets no target
        caused = self.center.outbound_per_call * found.calls_per_hour * (1 - found.abandoned)
        found["callbacks"] = self.dials * caused * self.interval_h
        found["net"] = self.dials * found.outbound_per_hour * self.interval_h - found.callbacks
        return found.iloc[again].reset_index(drop=True).assign(interval=interval, cover=cover)

    def highest_threshold(self, cover: Ints) -> Ints:
        """As in the thesis, c − 2. A threshold keeps c* + 1 agents busy, which the cap on occupancy must allow."""
        agents = present(cover, self.shrinkage)
        busy = np.minimum(agents - 1, np.floor(agents * (self.targets.max_occupancy or 1)))
        return np.maximum(busy * self.dials - 1, -1).astype(np.int64)

    def best(self, interval: Ints, cover: Ints, floor: Floats) -> pd.DataFrame:
        """For each cover, the option with the highest threshold whose ROOM is at least `floor[interval]`.

        Where there is none, `met` is False. The threshold is lowered only while every missed target comes closer.
        """
        threshold, rows = self.highest_threshold(cover), np.arange(cover.size)
        before, settled = np.full((cover.size, len(ROOM)), -math.inf), []
        while rows.size:
            found = self.options(interval[rows], cover[rows], threshold[rows]).set_index(rows)
            spare = found[ROOM].to_numpy() - floor[interval[rows]]
            found["met"] = (spare >= 0).all(axis=1)
            lower = (
                ((spare >= 0) | (spare > before + 1e-9)).all(axis=1) & ~found.met.to_numpy() & (threshold[rows] >= 0)
            )
            settled.append(found[~lower])
            rows, before = rows[lower], spare[lower]
            threshold[rows] -= 1
        return pd.concat(settled).sort_index()

    def least(self, floor: Floats) -> Ints:
        """The lowest cover with which each interval can reach `floor`."""

        def attempt(intervals: Ints, cover: Ints) -> tuple[np.ndarray, Floats]:
            return self.best(intervals, cover, floor).met.to_numpy(), np.empty((cover.size, 0))

        guess = self._staffed("abandonment" if self.dials else self.model)
        return lowest(attempt, guess, np.ones_like(guess), 0 * guess, np.full_like(guess, MAX_AGENTS), 1)[0]

    def _staffed(self, model: str) -> Ints:
        need = staff(self.center, self.calls_per_hour, self.targets, model=model, handle_time_s=self.handle_time_s)
        return with_shrinkage(need.agents, self.shrinkage)

    @cached_property
    def top(self) -> int:
        """The highest cover that the tables of options hold: well above the peak need without pooling."""
        return int(self._staffed(self.model.removesuffix("_exact")).max() * 1.25) + 3

    def by_cover(self, floor: Floats) -> pd.DataFrame:
        """The best option that reaches `floor` for each interval and each cover up to `top`."""
        self._check_size(self.top * self.shifts.intervals // 2, MAX_OPTIONS)
        least = self.least(floor)
        highest = np.maximum(np.where(self.shifts.open, self.top, 0), least)
        interval, step = _ragged(highest - least + 1)
        found = self.best(interval, least[interval] + step, floor)
        return found[found.met]

    def by_cover_and_threshold(self) -> pd.DataFrame:
        """Every option up to `top` that has a finite wait and keeps the cap on occupancy."""
        self._check_size(self.top**2 * int(self.shifts.open.sum()) // 2, MAX_DAY_OPTIONS)
        interval, cover = _ragged(np.where(self.shifts.open, self.top, 0) + 1)
        row, step = _ragged(self.highest_threshold(cover) + 2)
        found = self.options(interval[row], cover[row], step - 1)
        return found[found.occupancy_room >= 0]

    def beyond(self) -> tuple[pd.DataFrame, float]:
        """For each interval an option at `top` + 1, and the `net` of each further agent, that none can beat.

        With the highest threshold, more agents are idle no less often and lose no more calls. So each further
        agent adds at most an interval of outbound work. Under a cap on occupancy, the cap bounds that work.
        """
        interval, cover = np.arange(self.shifts.intervals), np.full(self.shifts.intervals, self.top)
        agents = present(cover, self.shrinkage)
        found = self.options(interval, cover, np.maximum((agents - 1) * self.dials - 1, -1))
        per_agent = 60 * self.shifts.interval_min / self.center.outbound_time_s if self.dials else 0.0
        cap, then = self.targets.max_occupancy, (self.top + 1) * (1 - self.shrinkage)
        found["net"] += per_agent * (then - agents if cap is None else then * cap - agents * found.occupancy)
        found["callbacks"] = self.dials * self.center.outbound_per_call * self.calls_per_hour * self.interval_h
        found[ROOM] = 1.0
        return found.assign(cover=self.top + 1), per_agent * (cap or 1) * (1 - self.shrinkage)

    def _check_size(self, options: int, limit: int) -> None:
        if self.model == "blending_exact" and self.dials:
            limit = min(limit, MAX_EXACT_WORK // (20 + self.top))
        if options > limit:
            raise ValueError(
                f"{self.shifts.intervals:,} intervals with up to {self.top:,} agents make about {options:,} choices "
                f"of agents and threshold, over the limit of {limit:,}. Use fewer days or longer intervals; "
                "model='blending' and targets_over='interval' go furthest."
            )

    @cached_property
    def window(self) -> tuple[Ints, Ints]:
        """(back, wraps): after interval t the backlog may be A[t + 1] − A[back[t]] + wraps[t]·A[T].

        A[t] is the number of callbacks that arose before t, so those are the callbacks of the last `delay`
        intervals. A period that does not repeat must end with no backlog.
        """
        size = self.shifts.intervals
        back = np.arange(1, size + 1) - self.delay
        if self.shifts.cyclic:
            return back % size, -(back // size)
        return np.append(np.maximum(back[:-1], 0), size), 0 * back

    def most_backlog(self, callbacks: Floats) -> Floats:
        """The largest backlog after each interval that holds no late callback."""
        arisen, (back, wraps) = np.append(0, np.cumsum(callbacks)), self.window
        return arisen[1:] - arisen[back] + wraps * arisen[-1]

    def backlog(self, chosen: pd.DataFrame) -> Floats:
        """The callbacks left after each interval, if each is made as early as possible."""
        owed = np.cumsum(np.tile(-chosen.net.to_numpy(), 1 + self.shifts.cyclic))
        return (owed - np.minimum(np.minimum.accumulate(owed), 0))[-len(chosen) :]

    def faults(self, chosen: pd.DataFrame) -> list[str]:
        """Every way in which an option for each interval misses the targets or the limit on delay."""
        label, faults = self.shifts.label, []
        each = chosen[ROOM[-1:] if self.by_day else ROOM]
        faults += [f"{label(t)} misses a target" for t in np.flatnonzero((each < 0).any(axis=1)).tolist()]
        if self.by_day and not faults:
            weights = day_weights(self.calls_per_hour, self.shifts)
            daily = np.einsum("dt,dtm->dm", weights, chosen[AVERAGED].to_numpy().reshape(*weights.shape, -1))
            faults += [f"day {day} misses a target" for day in np.flatnonzero((daily < -1e-6).any(axis=1))]
        late = self.backlog(chosen) - self.most_backlog(chosen.callbacks.to_numpy())
        faults += [f"callbacks are late after {label(t)}" for t in np.flatnonzero(late > 1e-3).tolist()]
        return faults + ["the backlog grows without end"] * bool(chosen.net.sum() < -1e-3)


def _ragged(counts: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, j) with j from 0 to counts[i] − 1."""
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, np.arange(owner.size) - (np.cumsum(counts) - counts)[owner]
