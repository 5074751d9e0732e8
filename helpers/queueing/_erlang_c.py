"""The queue of callers who never hang up once they have joined it (thesis, section 3.2).

With ρ = γλ/(cμ), the queue length is geometric and the wait is exponential with rate cμ − γλ.
At ρ ≥ 1 the queue grows without end.
"""

import numpy as np

from helpers._checks import Floats
from helpers.queueing._performance import Queue


def _drain(joining: Floats, service: Floats) -> Floats:
    """cμ − γλ, or 0 in overload. A difference that is only rounding error counts as overload."""
    return np.where(service - joining > 1e-14 * service, service - joining, 0.0)


def log_weight(joining: Floats, service: Floats) -> Floats:
    """log(Πw/π_c) = −log(1 − ρ)."""
    drain = _drain(joining, service)
    return np.where(drain > 0, np.log(service / drain), np.where(joining > 0, np.inf, 0.0))


def queue(joining: Floats, service: Floats, within_s: Floats) -> Queue:
    """The queue, from the rates a second at which callers join (γλ) and agents finish (cμ)."""
    drain = _drain(joining, service)
    late = np.exp(-drain * within_s)
    answered = np.where(drain > 0, 1.0, service / np.maximum(joining, 1e-300))
    return Queue(np.where(joining > 0, joining / drain, 0.0), 1 / drain, late, answered, answered * late, 1 / drain)
