"""The roster search's inner loop, compiled: try small changes to people's weeks and keep the good ones.

A person's week has a row for each day: a shift's number, then when each break starts, in intervals into the shift.
Shift −1 is a day off. A change that breaks a person's rule is never made, so every state is a lawful roster.
"""
# ruff: noqa: NPY002 (in compiled code np.random is numba's own generator, and leaves NumPy's alone)

import math

import numpy as np

from helpers._checks import Floats, Ints
from helpers._clock import DAY_MIN
from helpers._jit import compiled
from helpers.planner.rostering._roster_problem import OFF, UNWELCOME, RosterProblem

_inlined = compiled(inline="always")


@_inlined
def _judge(shifts: np.ndarray, fit: np.ndarray, person: np.record, wrap: int, week: Ints) -> tuple[float, float, float]:
    """A week's missing minimum hours, cost and discomfort. The cost is infinite if the week breaks a rule."""
    days = minutes = nights = weekends = unwelcome = spread = 0
    cost, rest = 0.0, wrap
    for d in range(7):
        if week[d, 0] == OFF:
            continue
        shift, welcome = shifts[week[d, 0]], fit[person["profile"], week[d, 0]]
        if not welcome:
            return 0.0, math.inf, 0.0
        for e in range(d):
            if week[e, 0] != OFF:
                earlier = shifts[week[e, 0]]
                rest = min(rest, shift["start"] - earlier["end"], earlier["start"] + wrap - shift["end"])
                apart = abs(shift["start"] - earlier["start"] - (d - e) * DAY_MIN)
                spread = max(spread, min(apart, DAY_MIN - apart))
        days |= 1 << d
        minutes += shift["end"] - shift["start"]
        cost += shift["cost"]
        nights += shift["night"]
        weekends += shift["weekend"]
        unwelcome += welcome == UNWELCOME
    if minutes > person["most"] or rest < person["rest"] or spread > person["spread"] or not person["days"][days]:
        return 0.0, math.inf, 0.0
    if nights > person["nights"] or weekends > person["weekends"]:
        return 0.0, math.inf, 0.0
    # A sum of squares is least when the shares are in proportion to the hours that people may work.
    unfair = (nights**2 + weekends**2) * 2400 / max(person["most"], 1)
    return max(person["least"] - minutes, 0) / 60, cost, 2 * unwelcome + unfair + spread / 240


@compiled()
def judge_all(p: RosterProblem, weeks: Ints) -> Floats:
    """Missing minimum hours, cost and discomfort, a row for each person."""
    found = np.empty((len(weeks), 3))
    for i in range(len(weeks)):
        found[i, 0], found[i, 1], found[i, 2] = _judge(p.shifts, p.fit, p.people[i], p.wrap, weeks[i])
    return found


@_inlined
def _add(rows: np.ndarray, first: int, stop: int, agents: int) -> float:
    """One agent more (+1) or fewer (−1) in a run of rows. Returns the change in Σ price × (s + s²/need)."""
    change = 0.0
    for t in range(first, stop):
        row = rows[t if t < len(rows) else t - len(rows)]
        level = row["short"] + (agents < 0)
        row["short"] -= agents
        if level > 0:
            change -= agents * row["price"] * (1 + (2 * level - 1) / max(row["need"], 1))
    return change


@_inlined
def _change(shifts: np.ndarray, windows: Ints, rows: np.ndarray, old: Ints, new: Ints) -> float:
    """Update the rows for one week in place of another, and return the change in the price of the shortage."""
    change = 0.0
    for d in range(7):
        a, b = shifts[old[d, 0]], shifts[new[d, 0]]
        if old[d, 0] != new[d, 0]:
            change += _add(rows, a["first"], min(a["stop"], b["first"]), -1)
            change += _add(rows, max(a["first"], b["stop"]), a["stop"], -1)
            change += _add(rows, b["first"], min(b["stop"], a["first"]), 1)
            change += _add(rows, max(b["first"], a["stop"]), b["stop"], 1)
        for n in range(max(a["breaks"], b["breaks"])):
            was = a["first"] + old[d, n + 1] if n < a["breaks"] else -1
            now = b["first"] + new[d, n + 1] if n < b["breaks"] else -1
            if was != now and was >= 0:
                change += _add(rows, was, was + windows[n, 0], 1)
            if was != now and now >= 0:
                change += _add(rows, now, now + windows[n, 0], -1)
    return change


@_inlined
def _below(n: int) -> int:
    return int(np.random.random() * n)


@_inlined
def _put(shifts: np.ndarray, windows: Ints, week: Ints, d: int, shift: int) -> None:
    """Work `shift` on day `d`. A break keeps its time if it can, and falls at random if not."""
    for n in range(shifts[shift]["breaks"]):
        week[d, n + 1] += shifts[week[d, 0]]["first"] - shifts[shift]["first"]
        if not windows[n, 1] <= week[d, n + 1] <= windows[n, 2]:
            week[d, n + 1] = windows[n, 1] + _below(windows[n, 2] - windows[n, 1] + 1)
    week[d, 0] = shift


@_inlined
def _propose(shifts: np.ndarray, windows: Ints, covering: Ints, rows: np.ndarray, week: Ints) -> None:
    """Change one person's week at random."""
    d, e, kind = _below(7), _below(7), _below(20)
    now, anywhere = week[d, 0], _below(len(shifts) - 1)
    near = shifts[now]["near"][_below(1 + _below(len(shifts[now]["near"])))]
    if now == OFF or kind < 3:  # a shift like another of this person's, or any, or one where cover is short
        shift = shifts[week[e, 0]]["twin"][d] if kind % 3 == 0 else anywhere
        if kind % 3 == 1:
            t = _below(len(rows))
            while t < len(rows) - 1 and rows[t]["short"] <= 0:
                t += 1
            shift = covering[t, _below(rows[t]["choices"])]
        if _below(2):
            week[_below(7), 0] = OFF
        if shift != OFF:
            _put(shifts, windows, week, shifts[shift]["start"] // DAY_MIN, shift)
    elif kind < 4:
        week[d, 0] = OFF
    elif kind < 5:  # exchange two days
        _put(shifts, windows, week, d, shifts[week[e, 0]]["twin"][d])
        _put(shifts, windows, week, e, shifts[now]["twin"][e])
    elif kind < 6:  # the whole week at another time
        model = shifts[near if _below(2) else anywhere]
        for day in range(7):
            if week[day, 0] != OFF:
                _put(shifts, windows, week, day, model["twin"][day])
    elif kind < 11 and shifts[now]["breaks"]:
        n = _below(shifts[now]["breaks"])
        week[d, n + 1] = windows[n, 1] + _below(windows[n, 2] - windows[n, 1] + 1)
    else:
        _put(shifts, windows, week, d, near)


@compiled()
def anneal(p: RosterProblem, weeks: Ints, moves: int, heat: float, comfort: float, seed: int) -> None:
    """Simulated annealing at one heat, in place, on cost + priced shortage + priced missing hours + discomfort."""
    np.random.seed(seed)
    shifts, windows, covering, rows, fit, people = p.shifts, p.windows, p.covering, p.rows, p.fit, p.people
    now, mine, theirs, width = judge_all(p, weeks), weeks[0].copy(), weeks[0].copy(), weeks.shape[2]
    for _ in range(moves):
        i, j = _below(len(weeks)), _below(len(weeks))
        swapped = 0  # the days that two people exchange, as bits. That leaves the cover as it is.
        if i != j and _below(8) < (6 if comfort else 1):
            swapped = 1 << _below(7) | 1 << _below(7) if _below(2) else min(_below(192), 127)
        for d in range(7):
            for n in range(width):
                mine[d, n] = weeks[j if swapped >> d & 1 else i, d, n]
        if not swapped:
            _propose(shifts, windows, covering, rows, mine)
        a = _judge(shifts, fit, people[i], p.wrap, mine)
        if a[1] == math.inf:
            continue
        change = people[i]["price"] * (a[0] - now[i, 0]) + a[1] - now[i, 1] + comfort * (a[2] - now[i, 2])
        if swapped:
            for d in range(7):
                for n in range(width):
                    theirs[d, n] = weeks[i if swapped >> d & 1 else j, d, n]
            b = _judge(shifts, fit, people[j], p.wrap, theirs)
            change += people[j]["price"] * (b[0] - now[j, 0]) + b[1] - now[j, 1] + comfort * (b[2] - now[j, 2])
        else:
            change += _change(shifts, windows, rows, weeks[i], mine)
        if change <= 0 or (change < 20 * heat and np.random.random() < math.exp(-change / heat)):
            _keep(weeks, now, i, mine, a)
            if swapped:
                _keep(weeks, now, j, theirs, b)
        elif not swapped:
            _change(shifts, windows, rows, mine, weeks[i])


@_inlined
def _keep(weeks: Ints, now: Floats, person: int, week: Ints, verdict: tuple[float, float, float]) -> None:
    now[person, 0], now[person, 1], now[person, 2] = verdict
    for d in range(7):
        for n in range(week.shape[1]):
            weeks[person, d, n] = week[d, n]
