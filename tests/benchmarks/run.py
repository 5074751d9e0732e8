"""Run every bench_*.py here, or those named (`run.py staffing simulation`), and print Markdown tables.

Each file's `rows()` yields Race, Growth and Result rows. Each file runs in a process of its own, on one thread.
"""

import importlib
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from harness import Growth, Race, Result


def shown(cost):
    scale, unit = next((s, u) for s, u in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if cost.seconds >= s)
    return f"{cost.seconds / scale:.3g} {unit}" + ("" if cost.peak_mb is None else f", {cost.peak_mb:,.1f} MB")


def cells(row):
    if isinstance(row, Race):
        ratio = row.peer.seconds / row.ours.seconds
        verdict = f"{row.goal:,g}×: {'met' if ratio >= row.goal else 'MISSED'}"
        faster = f"{'over ' if row.peer_stopped else ''}{ratio:,.{0 if ratio >= 20 else 1}f}×"
        return row.work, shown(row.ours), f"{row.peer_name}: {shown(row.peer)}", faster, verdict, row.agreement
    if isinstance(row, Growth):
        memory = f"{row.tenfold.peak_mb / row.usual.peak_mb:.1f}×" if row.usual.peak_mb else "not measured"
        return row.work, shown(row.usual), shown(row.tenfold), f"{row.tenfold.seconds / row.usual.seconds:.1f}×", memory
    return row.work, shown(row.ours), row.outcome


def collect(name):
    return list(importlib.import_module(f"bench_{name}").rows())


HEADINGS = {
    Race: ("Work", "Ours", "Peer", "Faster", "Goal", "Answers"),
    Growth: ("Work", "Usual size", "Ten times", "Time", "Memory"),
    Result: ("Work", "Cost", "Outcome"),
}

if __name__ == "__main__":
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", NUMBA_NUM_THREADS="1")
    rows = []
    for name in sys.argv[1:] or sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py")):
        print(f"measuring {name} ...", file=sys.stderr, flush=True)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            rows += pool.submit(collect, name).result()
    for kind, heading in HEADINGS.items():
        if chosen := [cells(row) for row in rows if isinstance(row, kind)]:
            print("", *(f"| {' | '.join(line)} |" for line in (heading, ["---"] * len(heading), *chosen)), sep="\n")
