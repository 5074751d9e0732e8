"""A large center's week from a real file, and how the roster grows with the employees."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Growth, Result, measure

from helpers import Break, PlanWarning, check_roster, make_shifts, plan, roster, schedule, thesis


def mixed_staff(count):
    """Made-up people: full and part time, some with limited days or hours, leave or a preference."""
    rng = np.random.default_rng(0)
    most = rng.choice([40, 40, 40, 32, 24], count)
    columns = {
        "availability": rng.choice(["", "", "", "", "", "Mon-Thu", "07:00-16:00", "12:00-21:30"], count),
        "leave": rng.choice(["Mon", "Thu-Fri", *[""] * 18], count),
        "prefers": rng.choice(["", "07:00-17:00", "11:00-21:30"], count),
    }
    names = [f"Agent {n:04d}" for n in range(count)]
    return pd.DataFrame({"name": names, "min_hours": most // 2, "max_hours": most, "start_spread_h": 3, **columns})


def rostering(employees):
    breaks = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5)]
    shifts = make_shifts([4, 8], interval_min=15, start_step_min=30, days=7, opening_hours="07:00-21:00", breaks=breaks)
    need = np.ceil(np.tile(thesis.day_rates().repeat(2), 7) * shifts.open * employees / 240)
    return measure(lambda: roster(need, shifts, mixed_staff(employees)), repeats=1)[1]


def bank(path):
    warnings.simplefilter("ignore", PlanWarning)
    people = mixed_staff(480)
    given = {"handle_time_s": 240, "employees": people}
    week, cost = measure(lambda: plan(path, **given), repeats=1, memory=False)
    made, shifts = week.roster, week.roster.schedule.shifts
    assert check_roster(made.table, shifts, people).empty
    alone, its_cost = measure(lambda: schedule(made.ideal.required, shifts, gap=0.005), repeats=1, memory=False)
    outcome = f"{alone.hours:,g} h for a peak of {alone.required.max()} agents, {alone.gap:.2%} from the bound"
    yield Result("Bank 2003: shifts with breaks for a week of quarter hours", outcome, its_cost)
    outcome = f"no rule broken, {made.short_hours:g} h short, {made.schedule.gap:.2%} from the bound"
    yield Result(f"Bank 2003: the whole plan, for {len(people)} named people with mixed rules", outcome, cost)
    sure, its_cost = measure(lambda: plan(path, chance=0.9, **given), repeats=1, memory=False)
    more = sure.summary.paid_hours / week.summary.paid_hours - 1
    outcome = f"a chance of {sure.days.chance.mean():.0%} for {week.days.chance.mean():.0%}, with {more:.1%} more hours"
    yield Result("Bank 2003: the same with chance=0.9", outcome, its_cost)


def rows():
    roster([0, 1, 0] * 7, make_shifts([8], interval_min=480, days=7), 1)  # compiles
    yield Growth("Rostering 50 employees", rostering(50), rostering(500))
    if folder := os.environ.get("CALLCENTER_CALLS_DIR"):
        yield from bank(Path(folder) / "bank_2003_5min.csv")
