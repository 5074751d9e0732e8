"""Staffing beside pyworkforce and beside the thesis's full scan, and how it grows."""

import json
from pathlib import Path

import numpy as np
from harness import Growth, Race, measure
from pyworkforce.queuing import ErlangA, ErlangC

from helpers import Center, Targets, evaluate, staff, thesis

CENTER, TARGETS = Center(180, 300), Targets(0.8, 20, definition="offered")
YEAR = np.random.default_rng(0).uniform(800, 1200, 17_520)  # 40 to 60 Erlangs, all distinct


def peer(model, rates):
    queue, extra = (ErlangA, {"patience": 5}) if model == "abandonment" else (ErlangC, {})
    queues = (queue(transactions=float(rate) / 2, aht=3, asa=20 / 60, interval=30, **extra) for rate in rates)
    return np.array([one.required_positions(service_level=0.8)["raw_positions"] for one in queues])


def race(work, model, rates, sample, goal):
    """Costs are for one interval. The peer does the first `sample` of them."""

    def ours():
        return staff(CENTER, rates, TARGETS, model=model).agents.to_numpy()

    mine, theirs = ours()[:sample], peer(model, rates[:sample])
    agreement = f"all {sample:,} equal"
    for row in np.flatnonzero(mine != theirs):
        found = evaluate(CENTER, rates[row], mine[row], model=model).offered_service_level
        assert mine[row] < theirs[row] and found >= 0.8, (rates[row], mine[row], theirs[row])
        agreement = (
            f"{(mine == theirs).sum()} of {sample} equal; it starts at the load and gives {theirs[row]} agents "
            f"where {mine[row]} reach {found:.1%}"
        )
    costs = measure(ours, repeats=20)[1], measure(lambda: peer(model, rates[:sample]), repeats=2)[1]
    return Race(work, "pyworkforce", costs[0].per(len(rates)), costs[1].per(sample), goal, agreement)


def appendix_b():
    """The peer is the Python form of Appendix D, taken from notebook 02."""
    path = Path(__file__).parents[2] / "notebooks" / "02_performance_measures.ipynb"
    script = {}
    exec("import math\nfrom scipy.integrate import quad\nfrom scipy.optimize import brentq", script)
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if {"parameters", "appendix-d"} & set(cell["metadata"].get("tags", [])):
            exec("".join(cell["source"]), script)

    def ours():
        return staff(thesis.CENTER, np.arange(1, 101), thesis.TARGETS, model="blending")

    def scan():
        return [list(script["full_scan"](rate)) for rate in range(1, 101)]

    assert ours()[["agents", "threshold"]].to_numpy().tolist() == scan()
    return Race("Appendix B, 100 rows", "full scan", measure(ours, 20)[1], measure(scan, 5)[1], 20, "all 100 equal")


def growth(work, job):
    return Growth(work, measure(lambda: job(1), 5)[1], measure(lambda: job(10), 5)[1])


def rows():
    yield race("Erlang A staffing, one interval, 500 Erlangs", "abandonment", [10_000], 1, 1000)
    yield race("Erlang A staffing, an interval of a year's 17,520", "abandonment", YEAR, 8, 5000)
    yield race("Erlang C staffing, an interval of the same year", "erlang_c", YEAR, len(YEAR), 10)
    yield appendix_b()
    yield growth(
        "Erlang A staffing, 17,520 intervals", lambda k: staff(CENTER, np.tile(YEAR, k), TARGETS, model="abandonment")
    )
    yield growth("Erlang A staffing, 500 Erlangs", lambda k: staff(CENTER, 10_000 * k, TARGETS, model="abandonment"))
    yield growth(
        "Blending staffing, 500 agents", lambda k: staff(thesis.CENTER, 6900 * k, thesis.TARGETS, model="blending")
    )
    yield growth(
        "Exact chain, 500 agents",
        lambda k: evaluate(thesis.CENTER, 6900 * k, 500 * k, model="blending_exact", threshold=500 * k - 3),
    )
