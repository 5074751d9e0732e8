"""The measures, and how each follows from the chance of waiting and from what happens in the queue."""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from helpers._checks import Floats, Ints
from helpers.center import Center

HOUR_S = 3600.0
NEVER_DIAL = -1


@dataclass(frozen=True)
class Performance:
    """How a center performs in the long run. Fractions run from 0 to 1.

    Attributes:
        wait_probability: Πw, the chance that a caller finds every agent busy.
        abandoned: Rᵃ/λ, the share of calls that hang up, at once or while waiting.
        service_level: P(Wˢ ≤ t), where Wˢ is the wait of a caller who never leaves.
        offered_service_level: Calls answered within t ÷ calls offered.
        asa_s: E(Wˢ), the average speed of answer.
        answered_wait_s: Mean wait of the calls that are answered.
        occupancy: Share of their time that agents spend on calls, inbound and outbound.
        mean_queue: E(L), the mean number of callers waiting.
        abandoned_per_hour: Rᵃ.
        served_per_hour: Rˢ, inbound and outbound calls together.
        outbound_per_hour: Rᵒ.
        inbound_share: p = 1 − Rᵒ/Rˢ.
        mean_call_s: Mean length of a served call, p/μi + (1 − p)/μo. With blending this is the effective 1/μ.
        attempts_per_hour: First attempts and redials together. These are the calls that the other measures count.

    With chats, an agent is busy for the customers when they have no room for another chat, and counts as occupied
    while they have any open.
    """

    wait_probability: float
    abandoned: float
    service_level: float
    offered_service_level: float
    asa_s: float
    answered_wait_s: float
    occupancy: float
    mean_queue: float
    abandoned_per_hour: float
    served_per_hour: float
    outbound_per_hour: float
    inbound_share: float
    mean_call_s: float
    attempts_per_hour: float = math.nan

    def _repr_markdown_(self) -> str:
        rows = "".join(f"| `{name}` | {value:.4g} |\n" for name, value in vars(self).items())
        return f"| Measure | Value |\n|:--|--:|\n{rows}"

    def __repr__(self) -> str:
        return f"Performance({', '.join(f'{name}={value:.6g}' for name, value in vars(self).items())})"


ATTEMPTS = "attempts_per_hour"  # in a table only if callers redial, since it is the call rate otherwise
MEASURES = tuple(field.name for field in fields(Performance) if field.name != ATTEMPTS)


class Cases(NamedTuple):
    """Situations to evaluate side by side: equally long arrays, with an entry for each situation."""

    rate: Floats  # λ, calls a second
    agents: np.ndarray  # c
    threshold: Ints  # c*
    handle_s: Floats  # 1/μi
    within_s: Floats  # t

    @property
    def fractional(self) -> bool:
        return self.agents.dtype.kind == "f"

    def take(self, rows: np.ndarray) -> "Cases":
        return Cases(*(column[rows] for column in self))


class Queue(NamedTuple):
    """What happens while every agent is busy."""

    length: Floats  # callers waiting, on average
    wait_s: Floats  # E(Wˢ)
    late: Floats  # P(Wˢ > t)
    answered: Floats  # chance that a caller who joins is answered
    answered_late: Floats  # ... and only after t
    answered_wait_s: Floats  # E(wait × 1{answered}) of a caller who joins


class SteadyState(NamedTuple):
    """A model's answer, from which every measure follows."""

    free: Floats  # 1 − Πw, kept apart so that it stays accurate near 0
    busy: Floats  # Πw
    outbound: Floats  # Rᵒ, calls a second
    queue: Queue
    at_work: Floats | None = None  # agents with any call in hand, on average; only if one agent can have several
    in_hand: Floats | None = None  # and those calls


def measures(center: Center, cases: Cases, solution: SteadyState) -> dict[str, Floats]:
    """The fields of `Performance`, as arrays."""
    outbound, queue, calls = solution.outbound, solution.queue, cases.rate > 0
    free, busy = np.where(calls, solution.free, 1.0), np.where(calls, solution.busy, 0.0)  # no calls: nobody waited
    joined = busy * center.join_probability
    answered = free + joined * queue.answered
    inbound = cases.rate * answered
    served = inbound + outbound
    share = _ratio(inbound, served, 1.0)
    length = _times(busy, queue.length)
    reneged = _ratio(length / center.patience_s, cases.rate, 0.0) if np.isfinite(center.patience_s) else 0.0
    abandoned = np.minimum(busy * (1 - center.join_probability) + reneged, 1.0)
    handle_s = cases.handle_s if solution.in_hand is None else _ratio(solution.in_hand, inbound, cases.handle_s)
    at_work = inbound * handle_s + outbound * center.outbound_time_s if solution.at_work is None else solution.at_work
    return {
        "wait_probability": busy,
        "abandoned": abandoned,
        "service_level": np.minimum(free + busy * (1 - queue.late), 1.0),
        "offered_service_level": np.minimum(free + joined * np.maximum(queue.answered - queue.answered_late, 0), 1.0),
        "asa_s": _times(busy, queue.wait_s),
        "answered_wait_s": _ratio(_times(joined, queue.answered_wait_s), answered, np.inf),
        "occupancy": np.minimum(_ratio(at_work, cases.agents, 0.0), 1.0),
        "mean_queue": length,
        "abandoned_per_hour": abandoned * cases.rate * HOUR_S,
        "served_per_hour": served * HOUR_S,
        "outbound_per_hour": outbound * HOUR_S,
        "inbound_share": share,
        "mean_call_s": share * handle_s + (1 - share) * center.outbound_time_s,
        ATTEMPTS: cases.rate * HOUR_S,
    }


def _ratio(top: Floats, bottom: Floats, otherwise: Floats | float) -> Floats:
    return np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0)


def _times(chance: Floats, value: Floats) -> Floats:
    """chance × value, where what never happens counts for nothing even if it is infinite."""
    return chance * np.where(chance > 0, value, 0.0)
