"""Rosters of a real size, at a low effort. tests/benchmarks/bench_rostering.py makes more, at the full one."""

from pathlib import Path

import pandas as pd
import pytest

from helpers import Break, make_shifts, plan, roster

CASES = Path(__file__).parent / "cases"


def test_a_small_office_gets_the_roster_that_is_known_to_be_best():
    hours = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "08:00-18:00") | {"Sat": "09:00-14:00"}
    breaks = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75)]
    shifts = make_shifts([4, 6, 8], interval_min=15, start_step_min=30, days=7, opening_hours=hours, breaks=breaks)
    need = pd.read_csv(CASES / "office_12_need.csv", index_col=0).to_numpy().ravel()
    found = roster(need, shifts.with_costs(shifts.table.cost + 1), CASES / "office_12_staff.csv", effort=0.3)
    assert (found.short_hours, found.schedule.cost) == (13.25, 405)
    assert 12.5 <= found.least_short_hours <= 13  # a roster with 13 hours exists, but spreads them less thinly


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_bank_of_1999_gets_weeks_that_people_can_live_with(calls_dir):
    made = plan(calls_dir / "bank_1999_february.txt", simulated_weeks=2, effort=0.4).roster
    assert made.steady_share >= 0.9 and made.comfort_price <= 0.02 and made.shortfall.empty
    assert made.head_count <= 1.2 * made.least_people
    assert made.people.backward_steps.sum() <= 0.1 * made.people.shifts.sum()
