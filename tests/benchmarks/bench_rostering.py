"""Rosters on three hard invented cases, the head count of a large center, and comfort on a real one."""

import os
import warnings
from pathlib import Path

import pandas as pd
from harness import Result, measure

from helpers import Break, check_roster, make_shifts, plan, roster

CASES = Path(__file__).parents[1] / "planner" / "rostering" / "cases"
BREAKS = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75)]
WEEKDAYS = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "08:00-18:00")
OPTIONS = {
    "office_12": {"opening_hours": WEEKDAYS | {"Sat": "09:00-14:00"}},
    "short_30": {"opening_hours": "07:00-22:00"},
    "all_hours_30": {"night_premium": 0.25, "weekend_premium": 0.5},
}


def hard_case(name):
    shifts = make_shifts([4, 6, 8], interval_min=15, start_step_min=30, days=7, breaks=BREAKS, **OPTIONS[name])
    shifts = shifts.with_costs(shifts.table.cost + 1)
    need, staff = pd.read_csv(CASES / f"{name}_need.csv", index_col=0).to_numpy().ravel(), CASES / f"{name}_staff.csv"
    made, cost = measure(lambda: roster(need, shifts, staff), repeats=1, memory=False)
    assert check_roster(made.table, shifts, staff).empty
    return Result(f"Roster {name}", f"{made!r}, cost {made.schedule.cost:g}", cost)


def planned(work, path, **options):
    with warnings.catch_warnings(action="ignore"):
        week, cost = measure(lambda: plan(path, simulated_weeks=2, **options), repeats=1, memory=False)
    made = week.roster
    steps = f"{made.people.backward_steps.sum()} backward steps in {made.people.shifts.sum()} shifts"
    comfort = f"{made.steady_share:.0%} steady, {steps}, lengths {made.people.length_spread_h.mean():.1f} h apart"
    return Result(work, f"{made!r}; {made.full_time} full-time; {comfort}", cost)


def rows():
    roster([0, 1, 0] * 7, make_shifts([8], interval_min=480, days=7), 1)  # compiles
    yield from map(hard_case, OPTIONS)
    yield planned("Plan round the clock, no staff table", CASES / "round_the_clock_calls.csv", handle_time_s=180)
    if folder := os.environ.get("CALLCENTER_CALLS_DIR"):
        for month in ("february", "march"):
            yield planned(f"Plan bank 1999, {month.title()}, no staff table", Path(folder) / f"bank_1999_{month}.txt")
