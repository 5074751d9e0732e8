"""What the benchmarks share: a row of results, measuring time and memory, and the release to compare with."""

import subprocess
import tarfile
import tempfile
import time
import tracemalloc
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
RELEASE = "fbf44f6"


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float | None = None

    def per(self, units):
        """The cost of one of `units` pieces of work."""
        return Cost(self.seconds / units, self.peak_mb)


@dataclass(frozen=True)
class Race:
    """The same work done by us and by a peer. `agreement` says how the answers compared, checked before timing."""

    work: str
    peer_name: str
    ours: Cost
    peer: Cost
    goal: float
    agreement: str
    peer_stopped: bool = False  # the peer hit a time limit, so the ratio is a lower bound


@dataclass(frozen=True)
class Growth:
    """The same work at its usual size and at ten times that size."""

    work: str
    usual: Cost
    tenfold: Cost


@dataclass(frozen=True)
class Result:
    """Work that has no peer: what came out, and what it cost."""

    work: str
    outcome: str
    ours: Cost


def measure(work, repeats=3, memory=True):
    """(result, Cost) of `work()`: its least processor time in `repeats` calls, then its peak memory in one more.

    The peak is what Python and NumPy allocate; it leaves out a solver's own memory.
    """
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    peak_mb = None
    if memory:
        tracemalloc.start()
        work()
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    return result, Cost(min(seconds), peak_mb)


@contextmanager
def the_release():
    """A temporary folder that holds the release, taken from the history of this repository."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(folder, filter="data")
        yield folder
