"""The proofs beside the thesis's formulation, a week's cover beside pyworkforce, and how scheduling grows."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from harness import Growth, Race, measure
from peer_scheduler import cover

from helpers import Center, Targets, make_shifts, schedule, staff, thesis

PATIENCE = 20  # the thesis's formulation is stopped after this many times our own time


def proof(model, gamma):
    need = staff(replace(thesis.CENTER, join_probability=gamma), thesis.day_rates(), thesis.TARGETS, model=model).agents

    def solve(**options):
        return schedule(need, make_shifts([7, 7.5, 8]), max_distinct=6, max_agents=30, gap=0, **options)

    ours, our_cost = measure(solve, repeats=1)
    limits = {"max_nodes": 10**9, "time_limit_s": PATIENCE * our_cost.seconds}
    theirs, their_cost = measure(lambda: solve(formulation="thesis", **limits), repeats=1, memory=False)
    assert ours.proven and theirs.bound_hours <= ours.hours <= theirs.hours
    agreement = f"{ours.hours:g} h proven; it has {theirs.hours:g} h, bound {theirs.bound_hours:g}"
    work = f"Proof of the schedule: {model}, γ = {gamma}"
    return Race(work, "thesis's formulation", our_cost, their_cost, 10, agreement, peer_stopped=not theirs.proven)


def need_of(shifts, scale):
    """The thesis's daily pattern with `scale` times the calls, and a little noise."""
    rates = np.tile(thesis.day_rates().repeat(30 // shifts.interval_min), shifts.days) * shifts.open
    rates *= scale * np.random.default_rng(0).uniform(0.9, 1.1, rates.size)
    return staff(Center(240, 300), rates, Targets(0.8, 20), model="abandonment").agents.to_numpy()


def week(scale):
    """No shift passes midnight, since the peer cannot let one run into the next day."""
    shifts = make_shifts([4, 6, 8], interval_min=15, start_step_min=30, days=7, opening_hours="07:00-21:00")
    need, monday = need_of(shifts, scale), shifts.only("day == 0")
    covers = np.array([np.isin(range(96), span) for span in monday.spans], int)
    ours, our_cost = measure(lambda: schedule(need, shifts, gap=0))
    # The peer's solver and ours each bring a HiGHS of their own, and the two cannot be loaded in one process.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        agents, their_cost = pool.submit(cover, need.reshape(7, -1), covers, monday.table.hours.tolist()).result()
    their_hours = (agents @ monday.table.hours.to_numpy()).sum()
    assert ((agents @ covers).ravel() >= need).all() and ours.proven and ours.hours <= their_hours
    agreement = f"{ours.hours:,g} h proven; it has {their_hours:,g} h"
    return Race(f"A week's cover, {need.max()} agents at the peak", "pyworkforce", our_cost, their_cost, 1, agreement)


def cost(days, scale):
    shifts = make_shifts([4, 6, 8], days=days)
    need = need_of(shifts, scale)
    return measure(lambda: schedule(need, shifts))[1]


def rows():
    for gamma in (0.98, 0.9):
        yield from (proof(model, gamma) for model in ("blending", "immediate"))
    yield from map(week, (2, 60))
    yield Growth("Covering 7 days of half hours", cost(7, 6), cost(70, 6))
    yield Growth("Covering a week with 35 agents at the peak", cost(7, 6), cost(7, 66))
