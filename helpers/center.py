"""The vocabulary: what a call center is like, and what it must achieve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from helpers import _checks as check

MAX_OPEN_CHATS = 50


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
        redial_probability: Chance that a caller who hangs up tries again later. Call rates then count first
            attempts, and the measures count every attempt.
        chat_times_s: For `model="chat"`, the time that a chat takes while its agent has 1, 2, ... chats open.
            The first is `handle_time_s`, and there are as many as an agent may have open.

    >>> Center(handle_time_s=150, patience_s=180).join_probability
    1.0
    """

    handle_time_s: float
    patience_s: float = math.inf
    join_probability: float = 1.0
    outbound_time_s: float = 0.0
    outbound_per_call: float = 0.0
    redial_probability: float = 0.0
    chat_times_s: Sequence[float] = ()

    def __post_init__(self) -> None:
        _store(
            self,
            handle_time_s=check.number("handle_time_s", self.handle_time_s, check.SHORTEST_S, check.LONGEST_S),
            patience_s=check.number("patience_s", self.patience_s, check.SHORTEST_S, 1e15, infinite=True),
            join_probability=check.fraction("join_probability", self.join_probability),
            outbound_time_s=check.number("outbound_time_s", self.outbound_time_s, 0, check.LONGEST_S),
            outbound_per_call=check.number("outbound_per_call", self.outbound_per_call, 0, 1000),
            redial_probability=check.fraction("redial_probability", self.redial_probability),
        )
        _store(self, chat_times_s=_chat_times(self.chat_times_s, self.handle_time_s))
        if self.outbound_time_s > 0:
            check.number("outbound_time_s", self.outbound_time_s, check.SHORTEST_S, check.LONGEST_S)
        elif self.outbound_per_call > 0:
            raise ValueError(
                f"outbound_per_call is {self.outbound_per_call:g} but outbound_time_s is 0, so the callbacks would "
                "take no time. Give outbound_time_s, or set outbound_per_call to 0."
            )


def _chat_times(given: Sequence[float], handle_time_s: float) -> tuple[float, ...]:
    if isinstance(given, tuple | list) and not given:
        return ()
    times = check.array("chat_times_s", given, check.SHORTEST_S, check.LONGEST_S).tolist()
    if len(times) > MAX_OPEN_CHATS:
        raise ValueError(
            f"chat_times_s has {len(times):,} values, over the limit of {MAX_OPEN_CHATS}. Give one mean time for "
            "each number of chats that an agent may have open."
        )
    if not math.isclose(times[0], handle_time_s):
        raise ValueError(
            f"chat_times_s begins with {times[0]:g} but handle_time_s is {handle_time_s:g}. Both are the time of "
            "a chat whose agent has no other open, so give the same value."
        )
    if times != sorted(times):
        raise ValueError(
            f"chat_times_s is {check.shown(times)}, but no chat gets shorter because others are open. Give the whole "
            "time of a chat from start to end, not divided by the number open."
        )
    return tuple(times)


def require_plain_calls(center: Center, function: str) -> Center:
    """The center, for a `function` that knows neither redials nor chats and so must refuse both."""
    check.instance("center", center, Center)
    for name in ("redial_probability", "chat_times_s"):
        if value := getattr(center, name):
            raise ValueError(
                f"{name} is {check.shown(value)}, which {function} cannot take into account. Leave it out of the "
                "Center, or use evaluate or staff, which can."
            )
    return center


class Limit(NamedTuple):
    """One target: the `measure` must be at least `value` if this `is_floor`, and otherwise at most `value`."""

    name: str  # in `Targets.margins` and in `staff`'s `binding`: the measure, or "service_level" for either level
    measure: str
    value: float
    is_floor: bool = False

    def margin(self, measured: Any) -> Any:
        """How far a measured value, or an array of them, lies on the right side. Rounding error is no miss."""
        margin = measured - self.value if self.is_floor else self.value - measured
        return margin * (abs(margin) > 1e-14 * self.value)


@dataclass(frozen=True)
class Targets:
    """What the center must achieve. Fractions run from 0 to 1. None is no limit, and any one limit is enough.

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

    service_level: float | None = None
    answer_within_s: float = 20
    max_abandoned: float | None = None
    max_asa_s: float | None = None
    max_occupancy: float | None = None
    definition: str = "virtual"

    def __post_init__(self) -> None:
        if self.service_level is not None:
            _store(self, service_level=check.fraction("service_level", self.service_level, one=False))
        _store(self, answer_within_s=check.number("answer_within_s", self.answer_within_s, 0, check.LONGEST_S))
        if self.max_abandoned is not None:
            _store(self, max_abandoned=check.fraction("max_abandoned", self.max_abandoned))
        if self.max_asa_s is not None:
            _store(self, max_asa_s=check.number("max_asa_s", self.max_asa_s, check.SHORTEST_S, check.LONGEST_S))
        if self.max_occupancy is not None:
            _store(self, max_occupancy=check.fraction("max_occupancy", self.max_occupancy, zero=False))
        check.choice("definition", self.definition, ("virtual", "offered"))
        if not self.limits:
            raise ValueError(
                "These Targets ask for nothing. Give at least one of service_level, max_abandoned, max_asa_s and "
                "max_occupancy."
            )

    @property
    def level_measure(self) -> str:
        """The measure that "service level" means under this `definition`, whether or not it has a target."""
        return "service_level" if self.definition == "virtual" else "offered_service_level"

    @property
    def limits(self) -> list[Limit]:
        """The targets that are set.

        >>> Targets(max_asa_s=5).limits
        [Limit(name='asa_s', measure='asa_s', value=5.0, is_floor=False)]
        """
        ceilings = {"abandoned": self.max_abandoned, "asa_s": self.max_asa_s, "occupancy": self.max_occupancy}
        limits = [Limit(name, name, value) for name, value in ceilings.items() if value is not None]
        if self.service_level is None:
            return limits
        return [Limit("service_level", self.level_measure, self.service_level, is_floor=True), *limits]

    def margins(self, measures: Any) -> dict[str, Any]:
        """How far each target is exceeded, in the unit of its measure. A negative margin is a miss.

        `measures` is anything with the measures as attributes: a `Performance`, or a DataFrame of them.

        >>> from helpers import evaluate
        >>> found = evaluate(Center(180), 200, 14, model="erlang_c")
        >>> round(Targets(0.8, 20).margins(found)["service_level"], 3)
        0.088
        """
        return {limit.name: limit.margin(getattr(measures, limit.measure)) for limit in self.limits}
