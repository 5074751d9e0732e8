"""The simulator beside Ciw, and how it grows."""

import ciw
import numpy as np
from harness import Growth, Race, measure

from helpers import Center, evaluate, simulate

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


def rows():
    yield from calls_a_second()
    yield from growth()
