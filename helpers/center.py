"""The vocabulary: what a call center is like, and what it must achieve."""

import math
from dataclasses import dataclass
from typing import Any

from helpers import _checks as check


def _store(instance: object, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


@dataclass(frozen=True)
class Center:
    """How calls and callers behave. Times are means, in seconds.

    Attributes:
        handle_time_s: Time an agent spends on an inbound call, 1/μi.
        patience_s: Time a queued caller will wait before hanging up, 1/η. Infinity: nobody hangs up.
        join_probability: Chance γ that a caller who finds every agent busy joins the queue.
        outbound_time_s: Time an agent spends on an outbound call, 1/μo.
        outbound_per_call: Outbound calls (callbacks) that a served inbound call causes on average, a.

    >>> Center(handle_time_s=150, patience_s=180).join_probability
    1.0
    """

    handle_time_s: float
    patience_s: float = math.inf
    join_probability: float = 1.0
    outbound_time_s: float = 0.0
    outbound_per_call: float = 0.0

    def __post_init__(self) -> None:
        _store(
            self,
            handle_time_s=check.number("handle_time_s", self.handle_time_s, check.SHORTEST_S, check.LONGEST_S),
            patience_s=check.number("patience_s", self.patience_s, check.SHORTEST_S, 1e15, infinite=True),
            join_probability=check.fraction("join_probability", self.join_probability),
            outbound_time_s=check.number("outbound_time_s", self.outbound_time_s, 0, check.LONGEST_S),
            outbound_per_call=check.number("outbound_per_call", self.outbound_per_call, 0, 1000),
        )
        if self.outbound_time_s > 0:
            check.number("outbound_time_s", self.outbound_time_s, check.SHORTEST_S, check.LONGEST_S)
        elif self.outbound_per_call > 0:
            raise ValueError(
                f"outbound_per_call is {self.outbound_per_call:g} but outbound_time_s is 0, so the callbacks would "
                "take no time. Give outbound_time_s, or set outbound_per_call to 0."
            )


@dataclass(frozen=True)
class Targets:
    """What the center must achieve. Fractions run from 0 to 1; a limit of None is no limit.

    Attributes:
        service_level: Least share of calls to be answered within `answer_within_s`.
        answer_within_s: The acceptable wait, in seconds.
        max_abandoned: Largest share of offered calls that may hang up, at once or while waiting.
        max_asa_s: Longest average speed of answer, in seconds.
        max_occupancy: Largest share of their time that agents may spend on calls.
        definition: "virtual" times the wait of a caller who never leaves, as the thesis does.
            "offered" counts calls answered in time ÷ calls offered, as a telephone switch does.

    >>> Targets(80, 20)
    Traceback (most recent call last):
    ValueError: service_level is 80, but fractions run from 0 to 1. For 80% give 0.8.
    """

    service_level: float
    answer_within_s: float
    max_abandoned: float | None = None
    max_asa_s: float | None = None
    max_occupancy: float | None = None
    definition: str = "virtual"

    def __post_init__(self) -> None:
        _store(
            self,
            service_level=check.fraction("service_level", self.service_level, one=False),
            answer_within_s=check.number("answer_within_s", self.answer_within_s, 0, check.LONGEST_S),
            definition=check.choice("definition", self.definition, ("virtual", "offered")),
        )
        if self.max_abandoned is not None:
            _store(self, max_abandoned=check.fraction("max_abandoned", self.max_abandoned))
        if self.max_asa_s is not None:
            _store(self, max_asa_s=check.number("max_asa_s", self.max_asa_s, check.SHORTEST_S, check.LONGEST_S))
        if self.max_occupancy is not None:
            _store(self, max_occupancy=check.fraction("max_occupancy", self.max_occupancy, zero=False))

    @property
    def _level_measure(self) -> str:
        """The measure that `service_level` applies to, under this definition."""
        return "service_level" if self.definition == "virtual" else "offered_service_level"

    def margins(self, measures: Any) -> dict[str, Any]:
        """How far each target is exceeded, in the unit of its measure. A negative margin is a miss.

        `measures` is anything with the measures as attributes: a `Performance`, or a DataFrame of them.

        >>> from helpers import evaluate
        >>> found = evaluate(Center(180), 200, 14, model="erlang_c")
        >>> round(Targets(0.8, 20).margins(found)["service_level"], 3)
        0.088
        """
        level = getattr(measures, self._level_measure)
        limits = {"abandoned": self.max_abandoned, "asa_s": self.max_asa_s, "occupancy": self.max_occupancy}
        under = {name: limit - getattr(measures, name) for name, limit in limits.items() if limit is not None}
        return {"service_level": level - self.service_level, **under}
