"""The rounding and the branching, against SciPy's solver and on weeks that the solver alone finds hard."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from helpers import Break, InfeasibleError, make_shifts, schedule
from helpers.scheduling import Effort
from helpers.scheduling._branching import branch_and_bound
from helpers.scheduling._solver import MatrixProgram

BREAKS = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75)]


def detailed(days, opening_hours=None):
    """Quarter hours with three breaks, and a need that peaks at about 50 in the afternoon."""
    shifts = make_shifts(
        [4, 6, 8], interval_min=15, start_step_min=30, days=days, breaks=BREAKS, opening_hours=opening_hours
    )
    hour = np.arange(shifts.intervals) / 4 % 24
    need = np.random.default_rng(0).normal(6 + 44 * np.exp(-(((hour - 13) / 4.5) ** 2)), 0.7).round()
    return need * shifts.open, shifts.with_costs(shifts.table.cost + 1)


@pytest.mark.parametrize("seed", range(30))
def test_branching_finds_the_optimum_and_its_bound_holds_when_it_is_cut_short(seed):
    """Random covers. Costs come in steps, or not, and some cases have real variables with a cost."""
    rng = np.random.default_rng(seed)
    matrix, need = rng.integers(0, 5, (8, 12)) + np.eye(8, 12), rng.integers(5, 40, 8)
    cost = rng.integers(6, 20, 12) / 2 if seed % 2 else rng.uniform(3, 10, 12)
    whole = np.arange(12) < (12 if seed % 3 else 10)
    high = np.full(12, 40.0)
    optimum = milp(
        cost,
        constraints=LinearConstraint(matrix, need),
        integrality=whole,
        bounds=Bounds(0, high),
        options={"mip_rel_gap": 0},
    ).fun
    program = MatrixProgram(cost, sparse.csc_array(matrix), need, np.full(8, np.inf), np.zeros(12), high, whole)
    tallies = [[np.arange(5), np.arange(5, 10)]]
    for effort in (Effort(), Effort(max_nodes=3), Effort(gap=0.1)):
        found = branch_and_bound(program, tallies, program.solution(high), effort)
        assert found.bound - 1e-4 <= optimum <= found.objective + 1e-4
        assert (matrix @ found.values >= need - 1e-6).all() and not (found.values[whole] % 1).any()
        assert found.within(effort.gap) or effort.max_nodes


@pytest.mark.parametrize(("days", "opening_hours"), [(3, None), (7, "07:00-22:00")])
def test_days_with_breaks_come_within_one_percent_of_the_bound(days, opening_hours):
    need, shifts = detailed(days, opening_hours)
    found = schedule(need, shifts, gap=0.01, max_nodes=1)
    assert found.gap <= 0.01 and (found.coverage >= need).all() and not found.timed_out


def test_a_tight_cap_is_met_or_named():
    need, shifts = detailed(1)
    fewest = int(schedule(need, shifts.with_costs(1), gap=0).cost)
    assert schedule(need, shifts, max_agents=fewest, gap=0.02).table.agents.sum() == fewest
    with pytest.raises(InfeasibleError, match=f"max_agents={fewest - 1}"):
        schedule(need, shifts, max_agents=fewest - 1)


def test_a_search_that_runs_out_of_time_says_so():
    with pytest.raises(ValueError, match=r"reached time_limit_s=0\.001 with no schedule"):
        schedule(*detailed(7), time_limit_s=0.001)
