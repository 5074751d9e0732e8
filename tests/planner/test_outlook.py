import itertools
import math

import numpy as np
import pandas as pd
import pytest

from helpers import Center, PlanWarning, Targets, outlook, staff
from helpers.planner._hiring import Workforce, plan_hires

pytestmark = pytest.mark.filterwarnings("ignore::helpers.planner.PlanWarning")

HOURS = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "09:00-17:00")
MONTHS = {"2025-09": 22 * 1600, "2025-10": 23 * 3200}  # 200 and 400 calls an hour on their 22 and 23 weekdays


def two_months(**options):
    given = {"profile": "flat", "opening_hours": HOURS, "handle_time_s": 180, "own_forecast": True, "weeks": 8}
    return outlook(MONTHS, **given | options)


def test_an_even_load_needs_what_erlang_c_says():
    found = two_months(shrinkage=0.3, hours_per_week=32)
    first, last = found.weeks.iloc[0], found.weeks.iloc[-1]
    assert (first.calls, first.phone_hours, found.shift_loss) == pytest.approx((8000, 14 * 40, 0))  # 14 is published
    assert first.fte == pytest.approx(14 * 40 / 0.7 / 32)
    agents = staff(Center(180), last[["calls_low", "calls", "calls_high"]] / 40, Targets(0.8, 20), model="erlang_c")
    assert last[["fte_low", "fte", "fte_high"]].tolist() == pytest.approx((agents.agents * 40 / 0.7 / 32).tolist())
    assert found.hires.empty and "8 weeks from 2025-09-01" in found._repr_html_()


def test_the_loss_to_shifts_is_that_of_the_cheapest_schedule():
    found = two_months(shift_lengths_h=[6])  # two shifts of six hours for every eight hours of need
    assert found.shift_loss == pytest.approx(1 / 3, abs=0.005)
    assert two_months(shift_loss=0.2).weeks.fte.iloc[0] == pytest.approx(14 / 0.8)


def test_a_closed_holiday_moves_its_calls_to_the_rest_of_the_month():
    found = two_months(holidays="US")
    assert found.weeks.calls.iloc[:2].tolist() == pytest.approx([4 * 35200 / 21, 5 * 35200 / 21])
    assert "Labor Day" in found.warnings[1]


def test_weeks_that_no_class_can_reach_are_short_and_warned_of():
    with pytest.warns(PlanWarning, match="up to 4.0 FTE short"):
        found = two_months(staff_fte=10, training_weeks=2)
    assert found.weeks.short_fte.tolist() == [4, 4, 0, 0, 0, 0, 0, 0]
    assert found.hires.hires.sum() == math.ceil(found.weeks.fte.max()) - 10
    assert two_months(staff_fte=10, hire_for="fte_high").hires.hires.sum() > found.hires.hires.sum()


@pytest.mark.parametrize("seed", range(4))
def test_no_hiring_plan_covers_the_need_with_less_pay(seed):
    weeks = pd.date_range("2025-03-03", periods=13, freq="7D")
    need, starts = np.random.default_rng(seed).uniform(3, 9, 13), [0, 5, 9]
    hires, trained = plan_hires(pd.Series(need, weeks), Workforce(5, monthly_attrition=0.1, training_weeks=2))

    def week_by_week(classes):
        staff_now, trainees, staff_by_week, paid = 5.0, {}, [], 0.0
        for week in range(13):
            trainees[week + 2] = dict(zip(starts, classes, strict=True)).get(week, 0)
            staff_now += trainees.pop(week, 0)
            staff_by_week.append(staff_now)
            paid += staff_now + sum(trainees.values())
            stay = 0.9 ** (7 * 12 / 365.25)
            staff_now, trainees = staff_now * stay, {ready: size * stay for ready, size in trainees.items()}
        return np.array(staff_by_week), paid

    plans = [week_by_week(classes) for classes in itertools.product(range(7), repeat=3)]
    staff_by_week, paid = week_by_week(hires.hires)
    assert trained.to_numpy() == pytest.approx(staff_by_week)
    assert paid == pytest.approx(min(pay for people, pay in plans if (people >= need)[2:].all()))


def test_a_short_history_warns_of_the_season_and_its_range_widens(sample):
    found = outlook(sample / "simulated_intervals.csv", shift_loss=0.1)
    assert "season is unknown" in found.warnings[0]
    width = found.weeks.fte_high - found.weeks.fte_low
    assert width.iloc[-1] > width.iloc[0] > 0


@pytest.mark.parametrize(
    "options, message",
    [
        ({"weeks": 60}, "weeks"),
        ({"weeks": 12}, "Give fewer weeks"),
        ({"shrinkage": 30}, "give 0.3"),
        ({"hours_per_week": 0}, "hours_per_week"),
        ({"handle_time_s": None}, "Give handle_time_s"),
        ({"training_weeks": 4}, "Give staff_fte"),
        ({"staff_fte": -1}, "staff_fte"),
        ({"staff_fte": 1, "monthly_attrition": 3}, "give 0.03"),
        ({"hire_for": "peak"}, "hire_for"),
        ({"shift_loss": 0.1, "shift_lengths_h": [8]}, "Leave out one"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        two_months(**options)
