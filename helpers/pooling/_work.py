"""The work that a schedule faces: calls, the callbacks that they cause, and e-mail."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Floats, Ints
from helpers._clock import Flags, minutes_within
from helpers.center import Center, require_plain_calls
from helpers.scheduling import Shifts

CallbackHours = str | tuple[Any, Any] | Mapping[Any, Any] | None
MAX_SHRINKAGE = 0.999


def present(cover: Ints, shrinkage: float) -> Ints:
    """The agents on the phones when `cover` are scheduled: the inverse of `with_shrinkage`."""
    return np.floor(cover * (1 - shrinkage) * (1 + 1e-12)).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Work:
    """The work in each interval of `shifts`, as `make_work` has checked it.

    Callbacks and e-mails are the outbound work. They wait in one backlog, and each takes `center.outbound_time_s`.
    """

    center: Center
    shifts: Shifts
    calls_per_hour: Floats
    handle_time_s: Floats
    emails_per_hour: Floats
    callback_hours: CallbackHours
    may_call: Flags  # whether an interval lies wholly within `callback_hours`
    shrinkage: float

    @property
    def interval_h(self) -> float:
        return self.shifts.interval_min / 60

    @property
    def has_callbacks(self) -> bool:
        return self.center.outbound_per_call > 0

    @property
    def has_emails(self) -> bool:
        return bool(self.emails_per_hour.any())

    @property
    def emails(self) -> Floats:
        """The e-mails that arrive in each interval."""
        return self.emails_per_hour * self.interval_h

    @property
    def most_callbacks(self) -> Floats:
        """The callbacks that arise in each interval if no caller hangs up."""
        return self.center.outbound_per_call * self.calls_per_hour * self.interval_h

    @cached_property
    def on_offer(self) -> Flags:
        """Whether any shift takes in each interval."""
        return np.bincount(np.concatenate(self.shifts.spans), minlength=self.shifts.intervals) > 0

    @property
    def may_dial(self) -> Flags:
        """Whether there is outbound work that may be done in each interval. E-mail may be answered at any hour."""
        return (self.may_call & self.has_callbacks) | self.has_emails

    @property
    def email_only(self) -> Flags:
        """The intervals in which agents may answer e-mail, but must leave the callbacks waiting."""
        return ~self.may_call & self.on_offer & (self.has_callbacks and self.has_emails)

    @property
    def day_weights(self) -> Floats:
        """Each interval's share of its day's calls, with a row for each day."""
        calls = self.calls_per_hour.reshape(self.shifts.days, -1)
        daily = calls.sum(axis=1, keepdims=True)
        return np.divide(calls, daily, out=np.zeros_like(calls), where=daily > 0)

    def with_more_outbound(self, factor: float) -> "Work":
        """The same calls, with `factor` times the callbacks and the e-mail."""
        center = replace(self.center, outbound_per_call=factor * self.center.outbound_per_call)
        return replace(self, center=center, emails_per_hour=factor * self.emails_per_hour)

    def agents(self, cover: Ints) -> Ints:
        """Those of `cover` who are on the phones."""
        return present(cover, self.shrinkage)


def make_work(
    center: Center,
    calls_per_hour: ArrayLike,
    shifts: Shifts,
    *,
    handle_time_s: ArrayLike | None = None,
    emails_per_hour: ArrayLike | None = None,
    callback_hours: CallbackHours = None,
    shrinkage: float = 0.0,
) -> Work:
    """Check the arguments that `schedule_pooled` and `verify` share."""
    require_plain_calls(center, "pooling or verifying a schedule")
    check.instance("shifts", shifts, Shifts)
    handle_s = center.handle_time_s if handle_time_s is None else handle_time_s
    emails = 0 if emails_per_hour is None else emails_per_hour
    work = Work(
        center=center,
        shifts=shifts,
        calls_per_hour=_by_interval("calls_per_hour", calls_per_hour, shifts, 0, check.MAX_CALLS_PER_HOUR),
        handle_time_s=_by_interval("handle_time_s", handle_s, shifts, check.SHORTEST_S, check.LONGEST_S),
        emails_per_hour=_by_interval("emails_per_hour", emails, shifts, 0, check.MAX_CALLS_PER_HOUR),
        callback_hours=callback_hours,
        may_call=_may_call(callback_hours, shifts),
        shrinkage=check.number("shrinkage", check.fraction("shrinkage", shrinkage), 0, MAX_SHRINKAGE),
    )
    if work.has_emails and center.outbound_time_s == 0:
        raise ValueError(
            "emails_per_hour is given, but the center's outbound_time_s is 0, so an e-mail would take no time. "
            "Give the time for one e-mail as outbound_time_s."
        )
    return work


def _by_interval(name: str, given: ArrayLike, shifts: Shifts, low: float, high: float) -> Floats:
    values = check.array(name, given, low, high)
    if values.size not in (1, shifts.intervals):
        raise ValueError(
            f"{name} has {values.size:,} values, but the shifts span {shifts.intervals:,} intervals. Give one value "
            "for all, or a value for every interval from midnight on, closed hours included."
        )
    return np.resize(values, shifts.intervals)


def _may_call(callback_hours: CallbackHours, shifts: Shifts) -> Flags:
    if callback_hours is None:
        return np.ones(shifts.intervals, dtype=bool)
    minutes = minutes_within("callback_hours", callback_hours, shifts.days, shifts.first_weekday, shifts.cyclic)
    return np.asarray(minutes.reshape(-1, shifts.interval_min).all(axis=1))
