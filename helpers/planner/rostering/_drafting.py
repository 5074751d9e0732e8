"""From a schedule to a first roster: hand its shifts out to the people, and leave out what does not fit."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers._clock import Flags, clock
from helpers.planner.rostering._annealing import Score, Weeks, cheapen, hired, scored, tallies
from helpers.planner.rostering._duties import OFF, pauses
from helpers.planner.rostering._roster_problem import RosterProblem, by_shift, make_problem
from helpers.planner.rostering._team import Team
from helpers.scheduling import make_table

_ROUNDS = 100


class Attempt(NamedTuple):
    """A lawful roster, with the people and the shifts that it was made of."""

    team: Team
    problem: RosterProblem
    weeks: Weeks

    @property
    def score(self) -> Score:
        return self.weeks.score

    @property
    def head_count(self) -> int:
        return int(hired(self.weeks.duties).sum())

    @property
    def table(self) -> pd.DataFrame:
        """The roster as the table of a schedule, with a row for each shift worked."""
        shifts, duties = self.team.shifts, self.weeks.duties
        person, day = np.nonzero(duties[..., 0] != OFF)
        rows = []
        for k, *starts in duties[person, day].tolist():
            span, breaks = shifts.spans[k], []
            for start, window in zip(starts, shifts.windows_of(span.size), strict=False):
                first_min = (span[0] + start) * shifts.interval_min
                breaks.append(f"{clock(first_min)}-{clock(first_min + window.length * shifts.interval_min)}")
            rows.append((k, 1, ", ".join(breaks)))
        return make_table(shifts, rows).assign(employee=self.team.people.name.to_numpy()[person])


def hand_out(table: pd.DataFrame, team: Team, need: Ints, rng: np.random.Generator) -> Attempt:
    """The roster that works as many as it can of the shifts in a schedule's table."""
    p = make_problem(team, need, _allowed(table, team))
    fixed = p.fixed[..., 0][p.fixed[..., 0] != OFF]
    wanted = np.bincount(table["shift"], table.agents, len(team.shifts)).astype(np.int64)
    wanted[np.setdiff1d(np.arange(wanted.size), p.offered)] = 0
    wanted = np.maximum(wanted, np.bincount(fixed, minlength=wanted.size))
    duties = _as_posted(p)
    if wanted.any():
        each = by_shift(p, team, wanted)
        goal = Score(0, 0, np.inf if p.replans else 0, float(each.shifts["cost"][:OFF] @ wanted) + 1e-6)
        duties = cheapen(
            each, scored(each, duties), goal, _ROUNDS * max(team.settings.effort, 0.2), rng, hot=False
        ).duties
        _give_breaks(duties, table, team, p)
    return Attempt(team, p, scored(p, duties))


def keep_posted(table: pd.DataFrame, team: Team, need: Ints) -> Attempt:
    """The posted roster, less the shifts that can no longer be worked. `table` only suggests patterns."""
    p = make_problem(team, need, _allowed(table, team))
    return Attempt(team, p, scored(p, _as_posted(p)))


def _as_posted(p: RosterProblem) -> Ints:
    """What is fixed, and day by day what is posted, if it keeps the week lawful."""
    duties = p.fixed.copy()
    for day in range(7):
        trial = duties.copy()
        trial[:, day] = p.posted[:, day]
        keep = np.isfinite(tallies(p, trial).cost) & np.isin(trial[:, day, 0], p.offered)
        keep &= p.people["fixed_days"] >> day & 1 == 0
        duties[keep] = trial[keep]
    return duties


def _allowed(table: pd.DataFrame, team: Team) -> Flags:
    """The shifts to search among. Under a cap they are the patterns that are fixed, posted, or most used in `table`."""
    pattern, cap = team.shifts.table.pattern, team.settings.max_distinct
    if cap is None:
        return np.ones(len(pattern), bool)
    settled = [duty.shift for duty in (*team.fixed, *(team.posted or ())) if duty.length_min]
    most_used = table.sort_values("agents", ascending=False, kind="stable")["shift"]
    in_order = pattern[[*settled, *most_used, *pattern.index]].unique()
    return pattern.isin(in_order[:cap]).to_numpy()


def _give_breaks(duties: Ints, table: pd.DataFrame, team: Team, p: RosterProblem) -> None:
    """Each shift takes the breaks that the schedule gave it, unless its own are fixed. Any others take theirs early."""
    step = team.shifts.interval_min
    unclaimed: dict[int, list[list[int]]] = defaultdict(list)
    for k, text, agents in zip(table["shift"], table.breaks, table.agents, strict=True):
        starts = [offset // step for offset, _ in pauses(p.shifts["start"][k], text)]
        unclaimed[k] += [starts] * agents
    for i, day in zip(*np.nonzero(duties[..., 0] != OFF), strict=True):
        if not p.people["fixed_breaks"][i] >> day & 1:
            duty = duties[i, day]
            duty[1:] = p.windows["earliest"]
            if unclaimed[duty[0]]:
                starts = unclaimed[duty[0]].pop()
                duty[1 : 1 + len(starts)] = starts
