"""The roster search's inner loop, compiled: try small changes to people's weeks and keep the good ones.

A change that breaks a person's rule is never kept, so every state is a lawful roster. `_judge` holds those rules and
what counts as comfort. All compiled code is in this one file, because numba notices no change in another.
"""
# ruff: noqa: NPY002 (in compiled code np.random is numba's own generator, and leaves NumPy's alone)

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from helpers._checks import Floats, Ints
from helpers._clock import DAY_MIN
from helpers._jit import compiled
from helpers.planner.rostering._duties import OFF
from helpers.planner.rostering._roster_problem import DAY_SETS, IMPOSSIBLE, UNWELCOME, Climate, RosterProblem, Tally
from helpers.planner.rostering._week import BACKWARD_MIN, STEADY_H, WEEK_MIN

# Discomfort, in the hours of pay that it is worth at most to be rid of it.
_UNSTEADY = 8.0  # a week whose starts lie more than STEADY_H apart
_PER_HOUR_UNSTEADY = 0.5  # each hour beyond that
_PER_PAIR_UNSTEADY = 1.0  # and each pair of its starts that lie so far apart
_PER_HOUR_OF_SPREAD = 0.25
_PER_HOUR_OF_LENGTHS = 0.25  # between the longest shift and the shortest
_BACKWARD_STEP = 1.0
_UNWELCOME_SHIFT = 2.0
_UNFAIR_NIGHTS = 0.5  # times their square. It is low, so that nights come in steady weeks and rotate between them.
_UNFAIR_WEEKENDS = 2.0

# How the moves are drawn. Of those that are not swaps, this share moves a break,
_BREAK_MOVES = 0.5
# and the others rework a week. These shares add up, and what is left starts the whole week anew.
_RETIME = 0.45
_OTHER_DAY = 0.25
_FILL_GAP = 0.28
# Swaps exchange one or two days, any days, or else the whole week.
_SWAP_TWO_DAYS = 0.5
_SWAP_ANY_DAYS = 0.35
_BLUR = 6.0  # times the heat: by how much chance may favour one shift over another

_EVERY_DAY = DAY_SETS - 1
_TALLY_FIELDS = len(Tally._fields)
_COST, _EXCESS = 0, 1  # places in `_Desk.room`
_TINY = 1e-9

# The steps allocate nothing, and to count references to their arrays would take most of their time.
_step = register_jitable(_nrt=False, error_model="numpy")


class _Desk(NamedTuple):
    """Room to work in."""

    before: Ints  # a week as it was before the move
    worth: Floats  # running sums of what one more agent is worth
    room: Floats  # how much more cost, and how much more excess of short shifts, the roster may have


@_step
def _judge(shifts: np.ndarray, fits: np.ndarray, person: np.record, week: Ints) -> Tally:
    """The rules and the comfort of one week. `fits` says how each shift suits the person."""
    unlawful = Tally(0.0, 0.0, math.inf, 0.0, 0.0, 0.0)
    days = paid = nights = weekends = unwelcome = spread = far_pairs = backward = longest = 0
    shortest = DAY_MIN
    cost = excess = 0.0
    first = previous = OFF
    for day in range(7):
        k = week[day, 0]
        if k == OFF:
            continue
        shift, fit = shifts[k], fits[k]
        if fit == IMPOSSIBLE:
            return unlawful
        if previous == OFF:
            first = k
        elif shift["start"] - shifts[previous]["end"] < person["rest"]:
            return unlawful
        else:
            backward += shift["start"] - shifts[previous]["start"] < DAY_MIN - BACKWARD_MIN
        for earlier in range(day):
            if week[earlier, 0] != OFF:
                apart = abs(shift["start"] - shifts[week[earlier, 0]]["start"] - (day - earlier) * DAY_MIN)
                apart = min(apart, DAY_MIN - apart)
                spread = max(spread, apart)
                far_pairs += apart > 60 * STEADY_H
        previous = k
        days |= 1 << day
        paid += shift["paid"]
        cost += shift["cost"]
        excess += shift["excess"]
        nights += shift["night"]
        weekends += shift["weekend"]
        unwelcome += fit == UNWELCOME
        shortest = min(shortest, shift["end"] - shift["start"])
        longest = max(longest, shift["end"] - shift["start"])

    if paid > person["most"] or spread > person["spread"] or nights > person["nights"] or not person["days"][days]:
        return unlawful
    if person["repeats"] and days and shifts[first]["start"] + WEEK_MIN - shifts[previous]["end"] < person["rest"]:
        return unlawful

    discomfort = _PER_HOUR_OF_SPREAD * spread / 60 + _PER_HOUR_OF_LENGTHS * max(longest - shortest, 0) / 60
    if far_pairs:
        discomfort += _UNSTEADY + _PER_HOUR_UNSTEADY * (spread / 60 - STEADY_H) + _PER_PAIR_UNSTEADY * far_pairs
    discomfort += _BACKWARD_STEP * backward + _UNWELCOME_SHIFT * unwelcome
    # The sum of (lead + shifts)² / size is least when the shares are in proportion to the hours that people may work.
    discomfort += _UNFAIR_NIGHTS * nights * (nights + 2 * person["night_lead"]) / person["size"]
    discomfort += _UNFAIR_WEEKENDS * weekends * (weekends + 2 * person["weekend_lead"]) / person["size"]

    missing_hours = 0.0 if person["optional"] and not days else max(person["least"] - paid, 0) / 60
    return Tally(missing_hours, 0.0, cost, 0.0, discomfort, excess)


@_step
def _differences(shifts: np.ndarray, posted: Ints, week: Ints) -> tuple[float, float]:
    """The days on which a week differs from the posted one, and the breaks that have moved on the other days."""
    changes = moved_breaks = 0.0
    for day in range(7):
        if week[day, 0] != posted[day, 0]:
            changes += 1
        else:
            for n in range(1, 1 + shifts[week[day, 0]]["breaks"]):
                moved_breaks += week[day, n] != posted[day, n]
    return changes, moved_breaks


@_step
def _tally(p: RosterProblem, i: int, week: Ints) -> Tally:
    """What a week of person i adds to the roster."""
    own = _judge(p.shifts, p.fit[p.people[i]["profile"]], p.people[i], week)
    changes, moved_breaks = _differences(p.shifts, p.posted[i], week) if p.replans else (0.0, 0.0)
    return Tally(own.missing_hours, changes, own.cost, moved_breaks, own.discomfort, own.excess)


@_step
def _price(p: RosterProblem, i: int, tally: Tally, climate: Climate) -> float:
    personal = p.people[i]["price"] * tally.missing_hours + climate.comfort * tally.discomfort
    return tally.cost + personal + climate.change * tally.changes + climate.moved_break * tally.moved_breaks


@_step
def _below(n: int) -> int:
    return int(np.random.random() * n)


@_step
def _coin() -> bool:
    return _below(2) == 1


@_step
def _next_agent(row: np.record) -> float:
    """What one more agent takes off price × (s + s²/need), in a row that is s short."""
    return row["price"] * (1 + (2 * row["short"] - 1) * row["share"]) if row["short"] > 0 else 0.0


@_step
def _staff(rows: np.ndarray, first: int, stop: int, agents: int) -> float:
    """One agent more (+1) or fewer (−1) in a run of rows. Returns the change in the price of the shortage."""
    change = 0.0
    for t in range(first, stop):
        row = rows[t if t < len(rows) else t - len(rows)]
        if agents > 0:
            change -= _next_agent(row)
            row["short"] -= 1
        else:
            row["short"] += 1
            change += _next_agent(row)
    return change


@_step
def _cover(rows: np.ndarray, windows: np.ndarray, shift: np.record, duty: Ints, agents: int) -> float:
    """Put a duty into the cover (+1) or take it out (−1). Returns the change in the price of the shortage."""
    change, resumes = 0.0, shift["first"]
    for n in range(shift["breaks"]):
        pause = shift["first"] + duty[n + 1]
        change += _staff(rows, resumes, pause, agents)
        resumes = pause + windows[n]["length"]
    return change + _staff(rows, resumes, shift["stop"], agents)


@_step
def _work(p: RosterProblem, duty: Ints, agents: int) -> float:
    return _cover(p.rows, p.windows, p.shifts[duty[0]], duty, agents)


@_step
def _vacate(p: RosterProblem, i: int, week: Ints, day: int) -> float:
    """Make a day free, unless it is fixed. Returns the change in the price of the shortage."""
    if week[day, 0] == OFF or p.people[i]["fixed_days"] >> day & 1:
        return 0.0
    change = _work(p, week[day], -1)
    week[day, 0] = OFF
    return change


@_step
def _quietest(window: np.record, worth: Floats, first: int) -> tuple[int, float]:
    """The start of a break, in a shift from row `first`, at which the agent is missed least; and how much."""
    best, least = 0, math.inf
    for start in range(window["earliest"], window["latest"] + 1):
        missed = worth[first + start + window["length"]] - worth[first + start]
        if missed < least:
            best, least = start, missed
    return best, least


@_step
def _add_best(p: RosterProblem, i: int, week: Ints, like: int, climate: Climate, worth: Floats) -> float:
    """Add the best lawful shift that starts near the shift `like`, or none, with its breaks where they hurt least.

    The heat blurs which is best. Returns the change in the price of the shortage.
    """
    near = p.offered[p.shifts[like]["near_from"] : p.shifts[like]["near_to"]]
    if not len(near):
        return 0.0
    first, stop = p.shifts[near[0]]["first"], 0
    for k in near:
        stop = max(stop, p.shifts[k]["stop"])
    worth[first] = 0.0
    for t in range(first, stop):
        worth[t + 1] = worth[t] + _next_agent(p.rows[t if t < len(p.rows) else t - len(p.rows)])

    person, without = p.people[i], _tally(p, i, week)
    missing_hours = without.missing_hours if without.cost else person["least"] / 60  # as if hired already
    base = _price(p, i, without, climate) + person["price"] * (missing_hours - without.missing_hours)
    blur = _BLUR * climate.heat
    best, lowest = OFF, base - blur * np.random.random()
    for k in near:
        shift = p.shifts[k]
        day = shift["day"]
        if week[day, 0] != OFF or person["fixed_days"] >> day & 1 or p.fit[person["profile"], k] == IMPOSSIBLE:
            continue
        gain = worth[shift["stop"]] - worth[shift["first"]] + blur * np.random.random()
        # Most shifts are no better even at a hopeful guess, and need not be judged.
        hope = base + shift["cost"] - person["price"] * min(missing_hours, shift["paid"] / 60)
        if p.posted[i, day, 0] == k:
            hope -= climate.change
        if hope - gain >= lowest:
            continue
        for n in range(shift["breaks"]):
            gain -= _quietest(p.windows[n], worth, shift["first"])[1]
        if hope - gain >= lowest:
            continue
        week[day, 0] = k
        tally = _tally(p, i, week)
        week[day, 0] = OFF
        price = _price(p, i, tally, climate) - climate.moved_break * (tally.moved_breaks - without.moved_breaks) - gain
        if price < lowest:
            best, lowest = k, price

    if best == OFF:
        return 0.0
    shift = p.shifts[best]
    duty = week[shift["day"]]
    duty[0] = best
    for n in range(shift["breaks"]):
        duty[n + 1] = _quietest(p.windows[n], worth, shift["first"])[0]
    return _work(p, duty, 1)


@_step
def _for_a_gap(p: RosterProblem) -> int:
    """A shift that covers a row which is short, or any shift if the search for such a row finds none."""
    for t in range(_below(len(p.rows)), len(p.rows)):
        if p.rows[t]["short"] > 0 and p.rows[t]["choices"]:
            return p.covering[t, _below(p.rows[t]["choices"])]
    return p.offered[_below(len(p.offered))]


@_step
def _propose(p: RosterProblem, i: int, week: Ints, climate: Climate, worth: Floats) -> float:
    """Take shifts out of a week and put the best ones back. Returns the change in the price of the shortage."""
    day, other_day, kind = _below(7), _below(7), np.random.random()
    own = week[day, 0]
    if own != OFF and kind < _RETIME:  # another start or length on the same day
        return _vacate(p, i, week, day) + _add_best(p, i, week, own, climate, worth)

    if own != OFF and kind < _RETIME + _OTHER_DAY:  # this shift on another day, and perhaps a new one in its place
        change = _vacate(p, i, week, day) + _vacate(p, i, week, other_day)
        change += _add_best(p, i, week, p.shifts[own]["twin"][other_day], climate, worth)
        return change + _add_best(p, i, week, own, climate, worth)

    if kind < _RETIME + _OTHER_DAY + _FILL_GAP:  # a new shift, like one of this person's or where cover is short
        like = p.shifts[week[other_day, 0]]["twin"][day] if kind < _RETIME else _for_a_gap(p)
        if like == OFF:
            return 0.0
        change = _vacate(p, i, week, p.shifts[like]["day"]) + _vacate(p, i, week, _below(7))
        return change + _add_best(p, i, week, like, climate, worth)

    like = own if own != OFF and _coin() else _for_a_gap(p)  # the whole week anew, at about the time of this shift
    change = 0.0
    for step in range(7):
        change += _vacate(p, i, week, step)
    if p.people[i]["optional"] and _coin():  # or no week at all
        return change
    for step in range(7):
        change += _add_best(p, i, week, p.shifts[like]["twin"][(day + step) % 7], climate, worth)
    return change


@_step
def _accepts(change: float, heat: float) -> bool:
    return change <= 0 or change < -heat * math.log(1 - np.random.random())


@_step
def _rework(p: RosterProblem, weeks: Ints, climate: Climate, desk: _Desk) -> None:
    """Try other shifts for one person."""
    i = _below(len(weeks))
    week = weeks[i]
    for day in range(7):
        for n in range(week.shape[1]):
            desk.before[day, n] = week[day, n]
    change = _propose(p, i, week, climate, desk.worth)
    old, new = _tally(p, i, desk.before), _tally(p, i, week)
    change += _price(p, i, new, climate) - _price(p, i, old, climate)
    more_cost, more_excess = new.cost - old.cost, new.excess - old.excess
    fits = more_cost <= max(desk.room[_COST], 0) + _TINY and more_excess <= max(desk.room[_EXCESS], 0) + _TINY
    if fits and _accepts(change, climate.heat):
        desk.room[_COST] -= more_cost
        desk.room[_EXCESS] -= more_excess
        return
    for day in range(7):
        differs = False
        for n in range(week.shape[1]):
            differs |= week[day, n] != desk.before[day, n]
        if differs:
            _work(p, week[day], -1)
            for n in range(week.shape[1]):
                week[day, n] = desk.before[day, n]
            _work(p, week[day], 1)


@_step
def _move_break(p: RosterProblem, weeks: Ints, climate: Climate) -> None:
    """Try another time for one break."""
    i, day = _below(len(weeks)), _below(7)
    duty = weeks[i, day]
    shift = p.shifts[duty[0]]
    if not shift["breaks"] or p.people[i]["fixed_breaks"] >> day & 1:
        return
    n = _below(shift["breaks"])
    window = p.windows[n]
    old, new = duty[n + 1], window["earliest"] + _below(window["latest"] - window["earliest"] + 1)
    was, now = shift["first"] + old, shift["first"] + new
    change = _staff(p.rows, was, was + window["length"], 1) + _staff(p.rows, now, now + window["length"], -1)
    if duty[0] == p.posted[i, day, 0]:
        posted = p.posted[i, day, n + 1]
        change += climate.moved_break * (int(new != posted) - int(old != posted))
    if _accepts(change, climate.heat):
        duty[n + 1] = new
    else:
        _staff(p.rows, now, now + window["length"], 1)
        _staff(p.rows, was, was + window["length"], -1)


@_step
def _exchange(one: Ints, other: Ints, days: int) -> None:
    for day in range(7):
        if days >> day & 1:
            for n in range(one.shape[1]):
                one[day, n], other[day, n] = other[day, n], one[day, n]


@_step
def _swap(p: RosterProblem, weeks: Ints, climate: Climate) -> None:
    """Try an exchange of days between two people, which leaves the cover as it is."""
    i, j = _below(len(weeks)), _below(len(weeks))
    kind = np.random.random()
    if kind < _SWAP_TWO_DAYS:
        days = 1 << _below(7) | 1 << _below(7)
    elif kind < _SWAP_TWO_DAYS + _SWAP_ANY_DAYS:
        days = _below(DAY_SETS)
    else:
        days = _EVERY_DAY
    days &= ~(p.people[i]["fixed_days"] | p.people[j]["fixed_days"])
    _exchange(weeks[i], weeks[j], days)
    after = _price(p, i, _tally(p, i, weeks[i]), climate)
    if after < math.inf:
        after += _price(p, j, _tally(p, j, weeks[j]), climate)
    _exchange(weeks[i], weeks[j], days)
    if after < math.inf:
        before = _price(p, i, _tally(p, i, weeks[i]), climate) + _price(p, j, _tally(p, j, weeks[j]), climate)
        if _accepts(after - before, climate.heat):
            _exchange(weeks[i], weeks[j], days)


@compiled()
def tally_all(p: RosterProblem, weeks: Ints) -> Floats:
    """A row for each person, with the fields of `Tally`."""
    tallies = np.empty((len(weeks), _TALLY_FIELDS))
    for i in range(len(weeks)):
        for n, value in enumerate(_tally(p, i, weeks[i])):
            tallies[i, n] = value
    return tallies


@compiled()
def count_cover(p: RosterProblem, weeks: Ints) -> None:
    """Set how short each row is under `weeks`."""
    for row in p.rows:
        row["short"] = row["need"]
    for i in range(len(weeks)):
        for day in range(7):
            _work(p, weeks[i, day], 1)


@compiled()
def anneal(p: RosterProblem, weeks: Ints, moves: int, climate: Climate, seed: int) -> None:
    """Simulated annealing at one heat, in place, on the cost plus everything else at its price."""
    np.random.seed(seed)
    desk = _Desk(weeks[0].copy(), np.zeros(2 * len(p.rows) + 1), np.array([climate.most_cost, 0.0]))
    for i in range(len(weeks)):
        tally = _tally(p, i, weeks[i])
        desk.room[_COST] -= tally.cost
        desk.room[_EXCESS] -= tally.excess
    _make_moves(p, weeks, moves, climate, desk)


@_step
def _make_moves(p: RosterProblem, weeks: Ints, moves: int, climate: Climate, desk: _Desk) -> None:
    for _ in range(moves):
        if np.random.random() < climate.swaps:
            _swap(p, weeks, climate)
        elif np.random.random() < _BREAK_MOVES:
            _move_break(p, weeks, climate)
        else:
            _rework(p, weeks, climate, desk)
