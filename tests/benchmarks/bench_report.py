"""The whole report beside the release's, by the wall clock, each with nothing compiled beforehand."""

import os
import re
import subprocess
import sys
import tempfile
import time

from harness import ROOT, Cost, Race, the_release

COMMAND = "import sys; from helpers.report._command import main; sys.exit(main())"


def build(source):
    """The cost of a report from the checkout at `source`, and its slowest notebook in words."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(source), "NUMBA_CACHE_DIR": f"{folder}/compiled"}
        start = time.monotonic()
        said = subprocess.check_output([sys.executable, "-c", COMMAND, "."], cwd=folder, env=environment, text=True)
        cost = Cost(time.monotonic() - start)
    times = {name: int(seconds) for name, seconds in re.findall(r"done +(\d\d)\S+ \((\d+) s\)", said)}
    slowest = max(times, key=times.get)
    return cost, f"{len(times)} notebooks, the slowest {slowest} in {times[slowest]} s"


def rows():
    ours, our_slowest = build(ROOT)
    with the_release() as folder:
        theirs, their_slowest = build(folder)
    yield Race("The whole report", "the release", ours, theirs, 1.43, f"{our_slowest}; it has {their_slowest}")
