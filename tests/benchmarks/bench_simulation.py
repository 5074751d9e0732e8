"""The simulator beside Ciw, and how it and the pooled program grow."""

import ciw
import numpy as np
from harness import Growth, Race, Result, measure

from helpers import Break, Center, Targets, evaluate, make_shifts, schedule_pooled, simulate, thesis

CENTER = Center(handle_time_s=120, patience_s=120)


def ours(agents, calls):
    rate = 30 * agents
    options = {"replications": 2, "duration_h": calls / rate / 2, "warm_up_h": 0, "threads": 1}
    found = simulate(CENTER, rate, agents, policy="inbound", **options)
    return found.days.calls.sum(), found.overall.estimate.abandoned


def theirs():
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(300 / 3600)],
        service_distributions=[ciw.dists.Exponential(1 / CENTER.handle_time_s)],
        number_of_servers=[10],
        reneging_time_distributions=[ciw.dists.Exponential(1 / CENTER.patience_s)],
    )
    ciw.seed(0)
    run = ciw.Simulation(network)
    run.simulate_until_max_time(100 * 3600)
    records = run.get_all_records()
    return len(records), np.mean([record.record_type == "renege" for record in records])


def calls_a_second():
    ours(10, 1000)  # compiles
    (our_calls, our_share), our_cost = measure(lambda: ours(10, 5e6))
    (their_calls, their_share), their_cost = measure(theirs)
    exact = evaluate(CENTER, 300, 10, model="abandonment").abandoned
    assert abs(our_share - exact) < 0.002 and abs(their_share - exact) < 0.015
    agreement = f"abandoned: {our_share:.4f}, Ciw {their_share:.4f}, exact {exact:.4f}"
    a_million = our_cost.per(our_calls / 1e6), their_cost.per(their_calls / 1e6)
    yield Race("A million simulated calls, 10 agents with reneging, one core", "Ciw", *a_million, 200, agreement)


def growth():
    ours(10, 1000)
    yield Growth("Simulating 2 million calls, 500 agents", *(measure(lambda c=c: ours(c, 2e6))[1] for c in (500, 5000)))


def pooled_week():
    breaks = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 6, 7)]
    week = {"interval_min": 15, "days": 7, "start_step_min": 30, "opening_hours": "07:00-21:00"}
    shifts = make_shifts([4, 6, 8], breaks=breaks, **week)
    rates = 60 * np.tile(thesis.day_rates().repeat(2), 7) * np.random.default_rng(0).uniform(0.95, 1.05, 672)
    center, targets = Center(240, 180, 0.98, 90, 0.6), Targets(0.8, 20, max_abandoned=0.05)
    found, cost = measure(
        lambda: schedule_pooled(center, rates * shifts.open, targets, shifts, model="blending", max_delay_h=2),
        repeats=1,
        memory=False,
    )
    outcome = f"{found.hours:,.0f} hours, peak {found.coverage.max()} agents, {found.gap:.1%} above the bound"
    yield Result("Pooled callbacks, a week of quarter hours with breaks", outcome, cost)


def rows():
    yield from calls_a_second()
    yield from growth()
    yield from pooled_week()
