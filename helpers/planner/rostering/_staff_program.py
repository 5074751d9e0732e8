"""The shift program, held to limits that every lawful roster obeys. It gives the bounds, and solves small rosters.

People form groups, and the program counts how many of each group work each shift. For groups of one it is the roster
problem itself, except that fixed breaks may move. Larger groups lose detail, so their bounds are weaker but still true.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable

import numpy as np

from helpers._checks import Ints
from helpers._clock import DAY_MIN, Flags
from helpers.planner.reading import MAX_EMPLOYEES
from helpers.planner.rostering._duties import OFF
from helpers.planner.rostering._roster_problem import DAY_SETS, IMPOSSIBLE, make_problem, timeline, working_days
from helpers.planner.rostering._team import Team
from helpers.planner.rostering._week import WEEK_MIN
from helpers.scheduling import Linear, Model, ShiftProgram, make_rules, total

_RULES = ("least", "most", "rest", "spread", "nights", "fixed_days")
_REST_SIZE = 5000  # the rows for rest are long, so a program with more variables than this does without
_ARC_MIN = DAY_MIN // 3  # starts that are pairwise closer than this all lie in one arc of the clock


class StaffGroups:
    """The people of a team in groups, as finely as fits in `most_size` variables.

    An open-ended team is one group of any size, under the rules of a newcomer, who is the freest of all.

    Attributes:
        members: The people in each group.
        able: By person and shift, whether that shift alone would be lawful.
        alike: The people of each group are the same in all that the program knows.
    """

    def __init__(self, team: Team, need: Ints, most_size: float) -> None:
        self.team, self.need = team, need
        self.problem = p = make_problem(team, need, np.ones(len(team.shifts), bool))
        shifts, people = p.shifts[:OFF], p.people
        self.able = (p.fit[people["profile"]] != IMPOSSIBLE) & (shifts["paid"] <= people["most"][:, None])
        self.able &= (shifts["night"] <= people["nights"][:, None]) & (people["days"][:, 1 << shifts["day"]] > 0)
        day_is_free = people["fixed_days"][:, None] >> shifts["day"] & 1 == 0
        self.able &= day_is_free | (p.fixed[:, shifts["day"], 0] == np.arange(len(shifts)))

        self.alike = True
        if team.open_ended:
            self.members = [np.array([len(people) - 1])]
            self.able[-1] |= self.able.any(axis=0)
            return
        self.members = _grouped(self._likeness(i) for i in range(len(people)))
        for coarser in (team.people.availability, [None] * len(people)):
            if self.size > most_size:
                self.members, self.alike = _grouped(coarser), False

    def _likeness(self, i: int) -> Hashable:
        p = self.problem
        arrays = (self.able[i], p.people["days"][i], p.fixed[i, :, 0], p.posted[i, :, 0])
        return tuple(p.people[rule][i] for rule in _RULES), tuple(array.tobytes() for array in arrays)

    @property
    def size(self) -> int:
        """The number of variables for the shifts of all groups."""
        return sum(int(self.able[members].any(axis=0).sum()) for members in self.members)

    def surely_short(self) -> Ints:
        """By row, the need beyond the number of people who could be at work in it."""
        p = self.problem
        heads = [self.able[:, p.covering[t, :choices]].any(axis=1).sum() for t, choices in enumerate(p.rows["choices"])]
        return np.maximum(p.rows["need"] - np.array(heads) * (MAX_EMPLOYEES if self.team.open_ended else 1), 0)


def _grouped(keys: Iterable[Hashable]) -> list[Ints]:
    members = defaultdict(list)
    for i, key in enumerate(keys):
        members[key].append(i)
    return [np.array(group) for group in members.values()]


class StaffProgram:
    """The program for these groups, with an expression for each thing that a roster is judged by.

    Args:
        deepest: The measure `shortage` is exact for rows that lack up to this many agents, and too low beyond.
        most_excess: The excess of short shifts that is allowed: 0, unless fixed shifts force more.

    Attributes:
        short: By row, the agents that are lacking.
        heads: The people who are hired, if the team is open-ended.
        missing_hours, shortage, changes: As in `Score`.
        cost: As the shifts state it, so that the solver can see the steps in which it moves.
    """

    def __init__(self, groups: StaffGroups, deepest: int, most_excess: float) -> None:
        team, p = groups.team, groups.problem
        self._groups, self._shifts = groups, p.shifts[:OFF]
        self.model = model = Model()
        shifts, need = timeline(team, groups.need)
        most = np.full(need.size, MAX_EMPLOYEES if team.open_ended else len(p.people))
        rules = make_rules(shifts, max_distinct=team.settings.max_distinct)
        self.schedule = ShiftProgram(model, shifts, rules, np.zeros_like(need), most)
        self.cost = self.schedule.cost
        if team.settings.max_short_shift_share < 1:
            model.require(self._weighted(dict(enumerate(self.schedule.x)), "excess") <= most_excess)

        self.heads = model.integer(0, MAX_EMPLOYEES) if team.open_ended else 1
        self.missing_hours = self.changes = total([])
        workers = defaultdict(list)
        for members in groups.members:
            for k, x in self._add_group(members).items():
                workers[k].append(x)
        fixed = np.bincount(p.fixed[..., 0][p.fixed[..., 0] != OFF], minlength=len(self._shifts))
        for k, x in enumerate(self.schedule.x):
            model.require(x == total(workers[k]))
            if fixed[k]:
                model.require(x >= int(fixed[k]))
        self.short, self.shortage = self._add_shortage(need, deepest)

    def _weighted(self, x: dict[int, Linear], field: str) -> Linear:
        weights = self._shifts[field].tolist()
        return total(weights[k] * agents for k, agents in x.items() if weights[k])

    def _add_shortage(self, need: Ints, deepest: int) -> tuple[dict[int, Linear], Linear]:
        """The s-th agent who is lacking adds 1 + (2s − 1)/need."""
        short, terms, surely = {}, [], self._groups.surely_short()
        for t in np.flatnonzero(need).tolist():
            steps = [self.model.real(0, 1) for _ in range(min(deepest, need[t] - 1))]
            steps.append(self.model.real())
            terms += [(1 + (2 * s - 1) / int(need[t])) * step for s, step in enumerate(steps, 1)]
            short[t] = total(steps)
            self.model.require(self.schedule.cover[t] + short[t] >= int(need[t]))
            if surely[t]:
                self.model.require(short[t] >= int(surely[t]))
        return short, total(terms)

    def _add_group(self, members: Ints) -> dict[int, Linear]:
        """How many of the group work each shift that any of them can."""
        groups, model = self._groups, self.model
        people, able = groups.problem.people[members], groups.able[members]
        heads = self.heads * len(members)
        most = np.full(able.shape[1], MAX_EMPLOYEES) if groups.team.open_ended else able.sum(axis=0)
        x = {k: model.integer(0, most[k]) for k in np.flatnonzero(able.any(axis=0)).tolist()}
        fixed = groups.problem.fixed[members, :, 0]
        for k, count in zip(*np.unique(fixed[fixed != OFF], return_counts=True), strict=True):
            model.require(x[k] >= int(count))

        paid = self._weighted(x, "paid") / 60 if x else total([])
        step = max(1, int(np.gcd.reduce(self._shifts["paid"][list(x)])))
        model.require(paid <= self.heads * float((people["most"] // step * step).sum() / 60))
        if people["least"].any():
            missing = model.real()
            model.require(paid + missing >= self.heads * float(people["least"].sum() / 60))
            self.missing_hours = self.missing_hours + missing
        if not x:
            return x
        if people["nights"].min() < 7:
            model.require(self._weighted(x, "night") <= self.heads * int(people["nights"].sum()))
        self._add_days(x, people, able)
        self._add_rest(x, heads, int(people["rest"].min()))
        self._add_spread(x, heads, int(people["spread"].max()))
        if groups.problem.replans and groups.alike:
            self._count_changes(x, heads, groups.problem.posted[members[0], :, 0])
        return x

    def _count(self, heads: Linear) -> Linear:
        """A variable for a number of people. For one person it comes out whole by itself."""
        return self.model.real() if isinstance(heads, int) and heads == 1 else self.model.integer()

    def _on(self, x: dict[int, Linear], which: Flags) -> Linear:
        return total(x[k] for k in np.flatnonzero(which).tolist() if k in x)

    def _add_days(self, x: dict[int, Linear], people: np.ndarray, able: Flags) -> None:
        """Everybody works on some of the days of one lawful set. Only the sets that no day can be added to matter."""
        sets, day_of = np.arange(DAY_SETS), self._shifts["day"]
        workable = np.bitwise_or.reduce(able << day_of, axis=1)
        lawful = (people["days"] > 0) & (sets & ~workable[:, None] == 0)
        at_work = defaultdict(list)
        for kind, count in zip(*np.unique(lawful, axis=0, return_counts=True), strict=True):
            can_grow = (kind[sets[:, None] | 1 << np.arange(7)] & ~working_days()).any(axis=1)
            heads = self.heads * int(count)
            takers = {days: self._count(heads) for days in np.flatnonzero(kind & ~can_grow).tolist()}
            self.model.require(total(takers.values()) <= heads)
            for days, taking in takers.items():
                for day in np.flatnonzero(working_days()[days]).tolist():
                    at_work[day].append(taking)
        for day in range(7):
            self.model.require(self._on(x, day_of == day) <= total(at_work[day]))

    def _add_rest(self, x: dict[int, Linear], heads: Linear, rest_min: int) -> None:
        """When a shift starts, nobody is on two shifts or in the rest after them."""
        if self._groups.size > _REST_SIZE:
            return
        shifts, own = self._shifts, np.isin(np.arange(len(self._shifts)), list(x))
        for moment in np.unique(shifts["start"][own]):
            since = (moment - shifts["start"]) % WEEK_MIN if self._groups.team.repeats else moment - shifts["start"]
            busy = own & (since >= 0) & (since < shifts["end"] - shifts["start"] + rest_min)
            if np.ptp(shifts["day"][busy]):
                self.model.require(self._on(x, busy) <= heads)

    def _add_spread(self, x: dict[int, Linear], heads: Linear, spread_min: int) -> None:
        """Everybody's starts lie in an arc of the clock that opens at the earliest of them."""
        starts = self._shifts["start"]
        own = np.unique(starts[list(x)])
        times = np.unique(own % DAY_MIN)
        if spread_min >= _ARC_MIN or np.ptp(times) <= spread_min:
            return
        arcs = {opens: self._count(heads) for opens in times.tolist()}
        self.model.require(total(arcs.values()) <= heads)
        for start in own.tolist():
            holding = [taking for opens, taking in arcs.items() if (start - opens) % DAY_MIN <= spread_min]
            self.model.require(self._on(x, starts == start) <= total(holding))

    def _count_changes(self, x: dict[int, Linear], heads: int, posted: Ints) -> None:
        for day, k in enumerate(posted.tolist()):
            changed = self._on(x, self._shifts["day"] == day) if k == OFF else heads - x.get(k, 0)
            self.changes = self.changes + changed
