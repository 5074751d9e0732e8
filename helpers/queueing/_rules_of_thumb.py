"""Rough numbers of agents. They only tell the exact search where to begin."""

import math

import numpy as np
from scipy.special import ndtri

from helpers._checks import Floats, Ints
from helpers.center import Center, Targets
from helpers.queueing._performance import Cases


def workload(center: Center, cases: Cases) -> Floats:
    """The agents that all the work would keep busy."""
    if center.chat_times_s:
        slowdown = center.chat_times_s[-1] / center.handle_time_s
        return cases.rate * cases.handle_s * slowdown / len(center.chat_times_s)
    return cases.rate * (cases.handle_s + center.outbound_per_call * center.outbound_time_s)


def rough_agents(center: Center, cases: Cases, targets: Targets, *, dials: bool) -> tuple[Ints, Ints]:
    """A guess at the agents, and how far off it is likely to be."""
    load = workload(center, cases)
    if dials:  # outbound work is the safety margin
        return (load + 2).astype(np.int64), np.full(load.size, 2)
    if center.patience_s == math.inf:
        return (load + 2).astype(np.int64), (2 + 2 * np.sqrt(load)).astype(np.int64)
    # The square-root rule: agents for those whose patience outlasts the acceptable wait, and a margin for its spread.
    stay = max(math.exp(-targets.answer_within_s / center.patience_s), 1 - (targets.max_abandoned or 1), 1e-9)
    level = (targets.service_level or 0.5) / (stay if targets.definition == "offered" else 1)
    spread = np.sqrt(load * stay * np.minimum(cases.handle_s / center.patience_s, 1))
    margin = ndtri(min(max(level, 0.01), 0.99)) * spread
    return (load * stay + margin + 1).astype(np.int64), np.full(load.size, 5)
