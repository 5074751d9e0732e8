"""The pooled program: the proof of the thesis's day with callbacks by day, and weeks with breaks."""

import numpy as np
from harness import Result, measure

from helpers import Break, Center, Targets, make_shifts, schedule_pooled, thesis


def thesis_day():
    day = (thesis.CENTER, thesis.day_rates(), thesis.TARGETS, make_shifts([7, 7.5, 8]))
    options = {"model": "blending_exact", "max_distinct": 6, "callback_hours": "08:00-21:00"}
    schedule_pooled(*day, max_nodes=0, **options)  # compiles
    found, cost = measure(lambda: schedule_pooled(*day, **options), repeats=1, memory=False)
    assert found.proven
    return Result("Pooled callbacks in 08:00-21:00, the thesis's day", f"{found.hours:g} hours, proven", cost)


def week(size, scale):
    breaks = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 6, 7)]
    period = {"interval_min": 15, "days": 7, "start_step_min": 30, "opening_hours": "07:00-21:00"}
    shifts = make_shifts([4, 6, 8], breaks=breaks, **period)
    rates = scale * np.tile(thesis.day_rates().repeat(2), 7) * np.random.default_rng(0).uniform(0.95, 1.05, 672)
    given = (Center(240, 180, 0.98, 90, 0.6), rates * shifts.open, Targets(0.8, 20, max_abandoned=0.05), shifts)
    found, cost = measure(
        lambda: schedule_pooled(*given, model="blending", max_delay_h=2, gap=0.005, max_nodes=0),
        repeats=1,
        memory=False,
    )
    outcome = f"{found.hours:,.0f} hours, peak {found.coverage.max()} agents, {found.gap:.1%} above the bound"
    return Result(f"Pooled callbacks, a {size} center's week of quarter hours with breaks", outcome, cost)


def rows():
    yield thesis_day()
    yield week("small", 3)
    yield week("large", 60)
