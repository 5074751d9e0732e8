"""What the staff could cover at best: the shift program, held only to limits that every lawful roster obeys."""

import math

import numpy as np

from helpers._clock import DAY_MIN, Flags
from helpers.planner.rostering._roster_problem import OFF, RosterProblem
from helpers.scheduling import Effort, Linear, Model, ShiftProgram, Shifts, make_rules, total


def _relaxation(p: RosterProblem, shifts: Shifts, max_distinct: int | None) -> tuple[ShiftProgram, Linear]:
    """The program, and its shortage in agent-intervals. It counts heads, days and hours, but follows no one's week."""
    model, need, real = Model(), p.rows["need"], p.shifts[:OFF]
    most = np.full(need.size, len(p.people))
    program = ShiftProgram(model, shifts, make_rules(shifts, max_distinct=max_distinct), 0 * need, most)
    minutes, day = real["end"] - real["start"], real["start"] // DAY_MIN
    able = (p.fit[p.people["profile"]] > 0) & (minutes <= p.people["most"][:, None])
    able &= (real["night"] <= p.people["nights"][:, None]) & (real["weekend"] <= p.people["weekends"][:, None])

    def at_most(which: np.ndarray, heads: int) -> None:
        model.require(total(program.x[k] for k in np.flatnonzero(which)) <= int(heads))

    longest = np.zeros((len(p.people), 7), np.int64)
    for d in np.unique(day):
        longest[:, d] = (able * minutes)[:, day == d].max(axis=1)
        for length in np.unique(minutes):
            which = (day == d) & (minutes >= length)
            at_most(which, able[:, which].any(axis=1).sum())
    for k, x in enumerate(program.x):
        model.require(x <= int(able[:, k].sum()))
    day_sets = np.arange(128) >> np.arange(7)[:, None] & 1
    lawful = p.people["days"] > 0
    at_most(day >= 0, (((longest > 0) @ day_sets) * lawful).max(axis=1).sum())
    step = np.gcd.reduce(minutes)
    can_work = np.minimum((longest @ day_sets * lawful).max(axis=1), p.people["most"] // step * step)
    model.require(program.hours <= float(can_work.sum() / 60))
    short = []
    for t in np.flatnonzero(need):
        short.append(model.real())
        model.require(program.cover[t] + short[-1] >= int(need[t]))
        model.require(program.cover[t] <= int(able[:, p.covering[t, : p.rows["choices"][t]]].any(axis=1).sum()))
    return program, total(short)


def least_shortage(p: RosterProblem, shifts: Shifts) -> int:
    """A number of agent-intervals by which every lawful roster is short, at least."""
    program, shortage = _relaxation(p, shifts, None)
    return math.ceil(program.model.minimize(shortage, relaxed=True).bound - 1e-5)


def patterns_that_fit(p: RosterProblem, shifts: Shifts, max_distinct: int) -> Flags:
    """A flag for each shift, for a choice of at most `max_distinct` patterns that suits the staff."""
    program, shortage = _relaxation(p, shifts, max_distinct)
    dearest = float(shifts.table.cost.max())
    found = program.model.minimize(shortage + program.cost / (4 * dearest), Effort(0.01, 20))
    used = found.counts(program.x) > 0 if found.found else np.zeros(len(shifts), bool)
    return shifts.table.pattern.isin(shifts.table.pattern[used]).to_numpy()
