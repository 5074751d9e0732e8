"""The proofs beside the thesis's formulation and the release, a week's cover beside pyworkforce, weeks with breaks,
and how scheduling grows."""

import json
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from harness import Cost, Growth, Race, Result, measure, the_release
from peer_scheduler import cover

from helpers import Break, Center, Targets, make_shifts, schedule, staff, thesis

PATIENCE = 20  # the thesis's formulation is stopped after this many times our own time
PROOFS = [(model, gamma) for gamma in (0.98, 0.9) for model in ("blending", "immediate")]
BREAKS = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75)]
OPENING_HOURS = {
    "office hours": dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "08:00-18:00") | {"Sat": "09:00-14:00"},
    "07:00 to 22:00": "07:00-22:00",
    "10:00 to 03:00": "10:00-03:00",
    "round the clock": None,
}
VOLUMES = (0.3, 2, 10, 60)  # times the thesis's calls


def prover(model, gamma):
    need = staff(replace(thesis.CENTER, join_probability=gamma), thesis.day_rates(), thesis.TARGETS, model=model).agents

    def solve(**options):
        return schedule(need, make_shifts([7, 7.5, 8]), max_distinct=6, max_agents=30, gap=0, **options)

    return solve


def timed_proofs():
    """The hours and the seconds of each proof."""
    measured = [measure(prover(model, gamma), repeats=2, memory=False) for model, gamma in PROOFS]
    assert all(found.proven for found, _ in measured)
    return [(found.hours, cost.seconds) for found, cost in measured]


def proofs_in_the_release():
    """`timed_proofs`, in a process whose `helpers` is the release's."""
    with the_release() as folder:
        printed = subprocess.check_output([sys.executable, __file__], env=os.environ | {"PYTHONPATH": folder})
        source, proofs = json.loads(printed)
        assert Path(source).resolve().is_relative_to(Path(folder).resolve())
    return proofs


def beside_the_release():
    for (model, gamma), now, then in zip(PROOFS, timed_proofs(), proofs_in_the_release(), strict=True):
        (hours, seconds), (their_hours, their_seconds) = now, then
        assert hours == their_hours
        work = f"Proof of the schedule: {model}, γ = {gamma}"
        yield Race(work, "the release", Cost(seconds), Cost(their_seconds), 3, f"both prove {hours:g} h")


def proof(model, gamma):
    solve = prover(model, gamma)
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


def weeks_with_breaks(name):
    """The shifts that `plan` offers, for centers of four sizes."""
    hours = OPENING_HOURS[name]
    shifts = make_shifts([4, 6, 8], interval_min=15, start_step_min=30, days=7, opening_hours=hours, breaks=BREAKS)
    shifts = shifts.with_costs(shifts.table.cost + 1)
    outcomes, seconds = [], []
    for volume in VOLUMES:
        need = need_of(shifts, volume)
        found, spent = measure(lambda need=need: schedule(need, shifts), repeats=1, memory=False)
        outcomes.append(f"{found.gap:.1%} at {need.max()}")
        seconds.append(spent.seconds)
    outcome = f"from the bound, by agents at the peak: {', '.join(outcomes)}"
    return Result(f"The slowest of four weeks with breaks, {name}", outcome, Cost(max(seconds)))


def cost(days, scale):
    shifts = make_shifts([4, 6, 8], days=days)
    need = need_of(shifts, scale)
    return measure(lambda: schedule(need, shifts))[1]


def rows():
    yield from (proof(model, gamma) for model, gamma in PROOFS)
    yield from beside_the_release()
    yield from map(weeks_with_breaks, OPENING_HOURS)
    yield from map(week, (2, 60))
    yield Growth("Covering 7 days of half hours", cost(7, 6), cost(70, 6))
    yield Growth("Covering a week with 35 agents at the peak", cost(7, 6), cost(7, 66))


if __name__ == "__main__":
    print(json.dumps([thesis.__file__, timed_proofs()]))
