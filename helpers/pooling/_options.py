"""The tables of options that the pooled program chooses from, and the stand-ins that make it quick to solve."""

import bisect
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from helpers._checks import MAX_AGENTS, Floats, Ints
from helpers._clock import Flags
from helpers._search import lowest
from helpers.pooling._pooled_problem import ROOM, PooledProblem
from helpers.queueing import HOUR_S, NEVER_DIAL
from helpers.staffing import staff

MAX_OPTIONS = 3_000_000
MAX_DAY_OPTIONS = 200_000
MAX_EXACT_WORK = 2_500_000  # options × (EXACT_OVERHEAD + agents)
EXACT_OVERHEAD = 20
HEADROOM_SHARE, HEADROOM_AGENTS = 0.25, 3  # of the tables, above the peak need


@dataclass(frozen=True, eq=False)
class OptionTables:
    """A problem's options for every cover up to `top`, and a bound on those beyond."""

    problem: PooledProblem

    @cached_property
    def top(self) -> int:
        """The highest cover in the tables: well above the peak need, with or without pooling."""
        unpooled = self._staffed(self.problem.model.removesuffix("_exact")).max()
        inbound = self._inbound_need if self.problem.reserve is None else self._inbound_cover
        pooled = inbound.max() + self._outbound_team()
        return int(max(unpooled, pooled) * (1 + HEADROOM_SHARE)) + HEADROOM_AGENTS

    def by_cover(self, floor: Floats) -> pd.DataFrame:
        """The best option that reaches `floor` for each interval and each cover."""
        shifts = self.problem.work.shifts
        self._check_size(self.top * shifts.intervals // 2, MAX_OPTIONS)
        least = self._least_cover(floor) if floor.any() else self._inbound_cover
        highest = np.maximum(np.where(shifts.open, self.top, 0), least)
        interval, step = _ragged(highest - least + 1)
        found = self.problem.best(interval, least[interval] + step, floor)
        return found[found.met]

    def by_cover_and_threshold(self) -> pd.DataFrame:
        """Every option that has a finite wait and keeps the cap on occupancy."""
        problem, is_open = self.problem, self.problem.work.shifts.open
        self._check_size(self.top**2 * int(is_open.sum()) // 2, MAX_DAY_OPTIONS)
        interval, cover = _ragged(np.where(is_open, self.top, 0) + 1)
        highest = problem.highest_threshold(interval, cover, problem.goal.targets.max_occupancy)
        row, step = _ragged(highest - NEVER_DIAL + 1)
        found = problem.options(interval[row], cover[row], NEVER_DIAL + step)
        return found[found.occupancy_room >= 0]

    def beyond(self) -> tuple[pd.DataFrame, Floats]:
        """For each interval an option at `top` + 1, and the `net` of each further agent, that none can beat.

        With the highest threshold, more agents are idle no less often and lose no more calls. So each further
        agent adds at most an interval of outbound work. Under a cap on occupancy, the cap bounds that work.
        """
        problem, work = self.problem, self.problem.work
        interval = np.arange(work.shifts.intervals)
        cover = np.full(interval.size, self.top)
        found = problem.options(interval, cover, problem.highest_threshold(interval, cover, max_occupancy=None))
        agents = work.agents(cover)
        agents_beyond = (self.top + 1) * (1 - work.shrinkage)
        cap = problem.goal.targets.max_occupancy
        more_at_work = agents_beyond - agents if cap is None else agents_beyond * cap - agents * found.occupancy
        per_agent = np.where(problem.clears, self._done_per_agent, 0)
        found["net"] += per_agent * more_at_work
        found["arising"] = problem.most_arising
        found[ROOM] = 1.0
        return found.assign(cover=self.top + 1), per_agent * (cap or 1) * (1 - work.shrinkage)

    @property
    def _done_per_agent(self) -> float:
        """The callbacks or e-mails that fill one agent's interval."""
        work = self.problem.work
        return work.interval_h * HOUR_S / work.center.outbound_time_s if self.problem.dials else 0.0

    @cached_property
    def _inbound_need(self) -> Ints:
        return self._staffed("abandonment" if self.problem.dials else self.problem.model)

    @cached_property
    def _inbound_cover(self) -> Ints:
        """What the calls alone need, with any reserve and the best thresholds."""
        return self._least_cover(self.problem.just_the_targets)

    def _staffed(self, model: str) -> Ints:
        work = self.problem.work
        need = staff(
            work.center,
            work.calls_per_hour,
            self.problem.goal.targets,
            model=model,
            shrinkage=work.shrinkage,
            handle_time_s=work.handle_time_s,
        )
        return need.scheduled_agents.to_numpy()

    def _outbound_team(self) -> int:
        """The cover that would do the outbound work in time, if it did nothing else whenever that work may be done."""
        problem, work = self.problem, self.problem.work
        if not problem.dials:
            return 0
        each = self._done_per_agent * (1 - work.shrinkage) * (problem.goal.targets.max_occupancy or 1)
        arising, usable = problem.sure_arising, problem.clears & work.on_offer

        def suffices(team: int) -> bool:
            return problem.deadline.is_kept(arising, team * each * usable - arising)

        for_backlog = bisect.bisect_left(range(MAX_AGENTS), True, key=suffices)
        return max(for_backlog, math.ceil(work.emails[work.email_only].max(initial=0) / each))

    def _least_cover(self, floor: Floats) -> Ints:
        """The lowest cover with which each interval can reach `floor`."""

        def attempt(intervals: Ints, cover: Ints) -> tuple[Flags, Floats]:
            return self.problem.best(intervals, cover, floor).met.to_numpy(), np.empty((cover.size, 0))

        guess = self._inbound_need
        first, last = np.zeros_like(guess), np.full_like(guess, MAX_AGENTS)
        return lowest(attempt, guess, reach=np.ones_like(guess), first=first, last=last, batch=1)[0]

    def _check_size(self, options: int, limit: int) -> None:
        if self.problem.model == "blending_exact" and self.problem.dials:
            limit = min(limit, MAX_EXACT_WORK // (EXACT_OVERHEAD + self.top))
        if options > limit:
            raise ValueError(
                f"{self.problem.work.shifts.intervals:,} intervals with up to {self.top:,} agents make about "
                f"{options:,} choices of agents and threshold, over the limit of {limit:,}. Use fewer days or longer "
                "intervals; model='blending' and targets_over='interval' go furthest."
            )


def _ragged(counts: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, j) with j from 0 to counts[i] − 1."""
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, np.arange(owner.size) - (np.cumsum(counts) - counts)[owner]


def upper_hull(options: pd.DataFrame) -> pd.DataFrame:
    """The options whose mixtures match or beat every option's `net`, each with the interval's most work arising."""
    options = options.sort_values(["interval", "cover"], kind="stable")
    cover, net = options.cover.tolist(), options.net.tolist()

    def slope(left: int, right: int) -> float:
        return (net[right] - net[left]) / (cover[right] - cover[left])

    kept = []
    for rows in options.groupby("interval").indices.values():
        hull: list[int] = []
        for row in rows.tolist():
            while len(hull) > 1 and slope(hull[-2], hull[-1]) <= slope(hull[-2], row):
                hull.pop()
            hull.append(row)
        kept += hull
    return options.assign(arising=options.groupby("interval").arising.transform("max")).iloc[kept]


def lower_tent(options: pd.DataFrame, anchor: Ints, clears: Flags) -> pd.DataFrame:
    """Up to three options an interval, whose mixtures promise no more than any cover near `anchor` can give.

    The peak of the tent stands at the anchor. Each side falls away, or rises, along the worst chord on that side.
    """
    covers, nets, arising = options.cover.to_numpy(), options.net.to_numpy(), options.arising.to_numpy()
    tent = []
    for t, rows in options.groupby("interval").indices.items():
        cover = covers[rows]
        net = np.minimum.accumulate(nets[rows][::-1])[::-1]  # more agents may lose fewer calls, and so owe more
        peak = int(np.abs(cover - anchor[t]).argmin())
        reach = 2 + math.isqrt(cover[peak])
        first, last = max(peak - reach, 0), min(peak + reach, rows.size - 1)
        below, above = slice(first, peak), slice(peak + 1, last + 3)  # cover may run a little past the last option
        chords_below = (net[below] - net[peak]) / (cover[below] - cover[peak])
        chords_above = (net[above] - net[peak]) / (cover[above] - cover[peak])
        rise = chords_above.min() if chords_above.size else 0.0
        fall = chords_below.max(initial=rise)
        least_arising = arising[rows[first : above.stop]].min()
        for corner in sorted({first, peak, last}):
            promised = net[peak] + (fall if corner < peak else rise) * (cover[corner] - cover[peak])
            tent.append((t, cover[corner], promised, least_arising if clears[t] else -promised))
    return pd.DataFrame(tent, columns=["interval", "cover", "net", "arising"])
