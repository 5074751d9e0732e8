import math

import numpy as np
import pytest
from scipy.integrate import quad

from helpers import Center, Targets, simulate, staff, thesis


def wait_probability(center, rate, agents):
    """From the integral forms of Erlang B and of the queue's weight, which hold for any number of agents."""
    load, joining = rate * center.handle_time_s / 3600, rate * center.join_probability / 3600
    free = quad(lambda t: agents * math.exp((agents - 1) * math.log1p(t) - load * t), 0, math.inf)[0]
    service, patience_s = agents / center.handle_time_s, center.patience_s

    def density(t):
        return service * math.exp(-joining * patience_s * math.expm1(-t / patience_s) - service * t)

    busy = quad(density, 0, math.inf)[0]
    return busy / (busy + free)


@pytest.mark.parametrize("rate", [0.5, 7, 60, 900])
@pytest.mark.parametrize("center", [Center(180, 120, 0.9), Center(180, 1e12), Center(180, 10, 0)])
def test_agrees_with_the_integrals(center, rate):
    row = staff(center, rate, Targets(0.7, 0), model="abandonment", fractional=True).iloc[0]
    assert wait_probability(center, rate, row.agents) == pytest.approx(0.3, abs=5e-6)


@pytest.mark.parametrize("model", ["erlang_c", "abandonment", "immediate"])
@pytest.mark.parametrize("targets", [thesis.TARGETS, Targets(max_asa_s=30), Targets(0.2, 5, max_occupancy=0.87)])
def test_rounds_up_to_the_whole_agents_and_leaves_no_slack(model, targets):
    rates = np.append(0, np.geomspace(0.7, 3e4, 25))
    found = staff(thesis.CENTER, rates, targets, model=model, fractional=True)
    assert np.ceil(found.agents).tolist() == staff(thesis.CENTER, rates, targets, model=model).agents.tolist()
    for row in found[1:].itertuples():
        margins = targets.margins(row)
        assert min(margins.values()) >= 0 and margins[row.binding.split(", ")[0]] < 1e-3


def test_shrinkage_is_rounded_only_once():
    twice, once = (
        staff(Center(180), 56, Targets(0.8, 20), model="erlang_c", shrinkage=0.3, fractional=fractional).iloc[0]
        for fractional in (False, True)
    )
    assert (twice.agents, twice.scheduled_agents) == (5, 8)
    assert 4.2 < once.agents < 4.9 and once.scheduled_agents == 7


def test_a_part_time_agent_nearly_does_the_same_in_simulation():
    agents = staff(Center(180), 400, Targets(0.8, 20), model="erlang_c", fractional=True).agents[0]
    days = math.floor(agents) + (np.arange(50) < 50 * (agents % 1))
    found = simulate(Center(180), 400, days, policy="inbound", interval_min=300, replications=30).overall
    assert 0.2 < agents % 1 < 0.9
    assert found.estimate.service_level == pytest.approx(0.8, abs=0.01)
