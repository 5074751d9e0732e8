"""Staffing to a chance, its price, and the rest of a day that turns out otherwise."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from helpers import Targets, plan, simulate, staff
from helpers.planner import _draft, _stages, _workload
from helpers.planner._margin import SLACKS, MarginSearch
from helpers.planner.rostering import ideal_schedule

pytestmark = pytest.mark.filterwarnings("ignore::helpers.PlanWarning")
QUICK = {"handle_time_s": 180, "patience_s": 300, "interval_min": 60, "breaks": [], "effort": 0.05}
MONDAY = {"Mon": "09:00-17:00"}


def day_of(calls, start="2025-03-03 09:00"):
    return pd.DataFrame({"calls": calls}, index=pd.date_range(start, periods=8, freq="h"))


def monday(calls, **changes):
    return plan(day_of(calls), **QUICK | {"opening_hours": MONDAY} | changes)


def noisy_weeks(calls, day_cv, weeks=6):
    """Working days up to Friday 23 May 2025, each off by a random factor."""
    random = np.random.default_rng(1)
    days = pd.bdate_range(end="2025-05-23", periods=5 * weeks) + pd.Timedelta(hours=9)
    return pd.concat([day_of(random.poisson(calls * random.lognormal(0, day_cv), 8), day) for day in days])


@pytest.fixture(scope="module")
def large():
    return monday(2000, chance=0.9, day_cv=0.2, simulated_weeks=68)


def test_a_large_center_is_staffed_for_that_quantile_of_its_calls(large):
    sigma = np.sqrt(np.log1p(0.2**2))
    quantiles = 2000 * stats.lognorm(sigma, scale=np.exp(-(sigma**2) / 2)).ppf([0.87, 0.95])
    least, most = staff(large.center, quantiles, large.targets, model="abandonment").agents
    assert least <= large.need.cover.min() <= large.need.cover.max() <= most
    assert large.days.chance[0] == pytest.approx(0.91, abs=0.04)


@pytest.mark.parametrize(("calls", "chance"), [(20, 0.9), (100, 0.6), (100, 0.95)])
def test_a_steady_day_gets_the_fewest_agents_that_a_full_scan_finds(calls, chance):
    week = monday(calls, chance=chance, day_cv=0.0, shift_lengths_h=[8])
    (agents,) = set(week.need.cover)

    def share_met(count):
        options = {"interval_min": 60, "cyclic": False, "replications": 800, "seed": 7}
        return (simulate(week.center, [calls] * 8, count, policy="inbound", **options).days.service_level >= 0.8).mean()

    assert share_met(agents - 1) - 0.03 < chance < share_met(agents) + 0.03


def test_less_certain_days_get_more_margin():
    week = plan(noisy_weeks(400, 0.05), holidays="US", chance=0.9, simulated_weeks=68, **QUICK)
    margins, cv = week.days.set_index("weekday").margin, week.forecast.days.cv
    assert cv["2025-05-27"] > 1.3 * cv["2025-05-29"]  # the day after a holiday, of which the history has none
    assert margins["Tue"] > margins["Thu"] + 0.02
    assert week.days.chance.between(0.83, 0.99).all()


def test_the_reported_weeks_are_not_those_of_the_search(monkeypatch):
    calls_seen = {_draft: set(), _stages: set()}

    def watch(module, simulate_service):
        def watched(*arguments):
            service = simulate_service(*arguments)
            calls_seen[module].add(tuple(service.simulation.days.calls))
            return service

        monkeypatch.setattr(module, "simulate_service", watched)

    for module in calls_seen:
        watch(module, module.simulate_service)
    monday(300, chance=0.9, simulated_weeks=30)
    assert len(calls_seen[_draft]) == len(calls_seen[_stages]) == 1 and calls_seen[_draft] != calls_seen[_stages]


def test_certainty_costs_more_and_more(large):
    curve = large.price_of_certainty([0.5, 0.7, 0.9])
    assert curve.chance.tolist() == pytest.approx(curve.index.tolist(), abs=0.05)
    assert curve.paid_hours[0.9] == large.roster.ideal.paid_hours
    first_step, second_step = np.diff(curve.paid_hours)
    assert 0 < first_step < second_step
    assert large.price_of_certainty([0.9, 0.5, 0.7]).equals(curve)
    with pytest.raises(ValueError, match=r"For 90\.0% give 0\.9"):
        large.price_of_certainty([90])


def test_a_plan_without_a_chance_has_a_curve_too():
    curve = monday(500, day_cv=0.2, simulated_weeks=68).price_of_certainty([0.3, 0.9])
    assert curve.chance.tolist() == pytest.approx([0.3, 0.9], abs=0.07) and curve.margin[0.3] < 0 < curve.margin[0.9]


def test_a_roster_that_loses_the_chance_is_made_again(monkeypatch):
    def wasteful(need, team):
        """A draft whose chance rests on two spare agents, which the roster then does without."""
        return dataclasses.replace(ideal_schedule(need + 2, team), required=need)

    monkeypatch.setattr(_workload, "ideal_schedule", wasteful)
    week = monday(300, chance=0.9, day_cv=0.1, simulated_weeks=200, comfort_budget=0)
    assert week.roster.schedule.hours < week.roster.ideal.hours and week.days.chance[0] > 0.86


def test_extra_volume_is_the_least_margin():
    assert monday(100, chance=0.5, extra_volume=0.4, simulated_weeks=20).days.margin[0] == 0.4


def test_callbacks_are_still_made_in_time():
    options = {"outbound_per_call": 0.5, "outbound_time_s": 120, "opening_hours": "09:00-17:00", "simulated_weeks": 100}
    week = plan(day_of([30, 60, 70, 50, 30, 40, 50, 20]), chance=0.9, **QUICK | options)
    assert week.days.chance.mean() > 0.87 and week.days.callbacks_in_time.min() > 0.9


def test_a_chance_that_the_shifts_cannot_reach_is_not_chased():
    week = monday(100, chance=0.9, named_shifts={"Morning": "09:00-13:00"}, simulated_weeks=20)
    assert week.days.margin[0] < 0.25 and "The chance of meeting the targets is below 90% on Mon (0%)." in week.warnings


@pytest.mark.parametrize("seed", range(20))
def test_the_search_closes_in_on_any_rising_curve(seed):
    random = np.random.default_rng(seed)
    offset, true_spread, chance = random.normal(0, 0.1), random.uniform(0.05, 0.2), random.uniform(0.3, 0.97)
    tried = {}
    for slack in SLACKS:
        margin = MarginSearch(0.1, tried).next_margin(chance, slack)
        tried[margin] = stats.norm.cdf((np.log1p(margin) + offset) / true_spread)
    assert chance <= tried[margin] <= stats.norm.cdf(stats.norm.ppf(chance) + 0.31)


@pytest.fixture(scope="module")
def posted():
    return plan(noisy_weeks(400, 0.1), targets=Targets(0.8, 20), simulated_weeks=10, **QUICK)


@pytest.mark.parametrize(("factor", "side", "other"), [(1.3, "short", "spare"), (0.7, "spare", "short")])
def test_the_morning_shows_where_agents_are_short_or_spare(posted, factor, side, other):
    morning = (posted.forecast.table.calls["2025-05-27 09:00":"2025-05-27 10:00"] * factor).round().to_frame()
    rest = posted.revise(morning)
    assert rest.start.tolist() == [f"{hour}:00" for hour in range(11, 17)]
    assert (rest.calls / rest.planned_calls).tolist() == pytest.approx([factor] * 6, abs=0.1)
    assert rest.need.tolist() == staff(posted.center, rest.calls, posted.targets, model="abandonment").agents.tolist()
    assert rest.cover.tolist() == posted.need.query("weekday == 'Tue'").cover[2:].tolist()
    assert (rest[side] == (rest.need - rest.cover).abs()).all() and rest[side].min() >= 3 and not rest[other].any()
