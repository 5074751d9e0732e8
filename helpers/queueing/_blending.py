"""Call blending at one effective rate (thesis, section 3.4).

Every call is given the mean length 1/μ = p/μi + (1 − p)/μo, where the inbound share p itself depends on μ.
So μ is the root of h(μ) = p(μ)/μi + (1 − p(μ))/μo − 1/μ, which lies between μi and μo.
"""

import numpy as np

from helpers._checks import Floats
from helpers.center import Center
from helpers.queueing import _birth_death
from helpers.queueing._performance import Cases
from helpers.queueing._roots import find_shares


def inbound_share(center: Center, cases: Cases, call_s: Floats) -> Floats:
    """p(μ) at μ = 1/`call_s`."""
    inbound, outbound = _birth_death.flows(center, cases, call_s)
    return np.where(outbound > 0, inbound / (inbound + outbound), 1.0)


def _mix(center: Center, cases: Cases, share: Floats) -> Floats:
    return share * cases.handle_s + (1 - share) * center.outbound_time_s


def gap_s(center: Center, cases: Cases, call_s: Floats) -> Floats:
    """h(μ) at μ = 1/`call_s`, in seconds."""
    return _mix(center, cases, inbound_share(center, cases, call_s)) - call_s


def dials_enough(center: Center, cases: Cases) -> np.ndarray:
    """Whether p < 1/(1 + a). As h has one root, its sign at that share decides this without finding the root."""
    limit = np.full(cases.rate.shape, 1 / (1 + center.outbound_per_call))
    return inbound_share(center, cases, _mix(center, cases, limit)) <= limit


def effective_call_s(center: Center, cases: Cases) -> Floats:
    """1/μ at the root of h: the mix of calls at the share p that gives p back."""

    def excess(part: Cases, share: Floats) -> Floats:
        return inbound_share(center, part, _mix(center, part, share)) - share

    shares, dials = np.ones(cases.rate.shape), cases.threshold >= 0
    shares[dials] = find_shares(excess, cases.take(dials))
    return _mix(center, cases, shares)
