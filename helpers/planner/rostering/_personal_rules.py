"""The rules of one person's week, in plain code that shares nothing with the search or the solver."""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from helpers._clock import DAY_MIN, Flags, clock
from helpers.planner.reading import weekly_minutes
from helpers.planner.rostering._duties import OFF, Duty, day_name
from helpers.planner.rostering._week import BACKWARD_MIN, WEEK_MIN, at_night, in_contract, is_weekend
from helpers.scheduling import Shifts

_SLACK_H = 1e-5


class Fault(NamedTuple):
    employee: str
    rule: str
    detail: str


class Inspector:
    """Holds a person, as a row of `Team.people`, to the rules. If the week `repeats`, they hold across its end too."""

    def __init__(self, shifts: Shifts, *, repeats: bool) -> None:
        self._shifts, self._repeats = shifts, repeats
        self._paid_hours, self._night = shifts.table.paid_hours.to_numpy(), at_night(shifts)
        self._available = cache(self._available_minutes)
        self._in_contract = cache(lambda lengths: in_contract(lengths, shifts))

    def faults(self, person: Any, duties: list[Duty]) -> list[Fault]:
        """Every rule that these duties of one person break."""
        worked = sorted((duty for duty in duties if duty.length_min), key=lambda duty: duty.first_min)
        checks = (self._each_shift, self._hours, self._rest, self._days, self._unsocial)
        return [Fault(person.name, rule, detail) for check in checks for rule, detail in check(person, worked)]

    def paid_hours(self, duties: list[Duty]) -> float:
        """A shift that is not on offer counts in full."""
        return sum(duty.length_min / 60 if duty.shift == OFF else self._paid_hours[duty.shift] for duty in duties)

    def _available_minutes(self, availability: str) -> Flags:
        return np.tile(np.roll(weekly_minutes(availability), -self._shifts.first_weekday * DAY_MIN), 2)

    def _when(self, duty: Duty) -> str:
        return f"{day_name(duty.day, self._shifts)} {clock(duty.start_min)}"

    def _each_shift(self, person: Any, worked: list[Duty]) -> Iterator[tuple[str, str]]:
        for duty in worked:
            if not self._available(person.availability)[duty.first_min : duty.end_min].all():
                yield "availability", f"not available for the shift from {self._when(duty)}"
            if duty.day in person.leave_days or (duty.end_min - 1) // DAY_MIN in person.leave_days:
                yield "leave", f"on leave during the shift from {self._when(duty)}"
            if duty.shift != OFF and not self._in_contract(person.shift_lengths_h)[duty.shift]:
                hours = duty.length_min / 60
                yield "shift_lengths_h", f"{hours:g} hours from {self._when(duty)}, not {person.shift_lengths_h}"

    def _hours(self, person: Any, worked: list[Duty]) -> Iterator[tuple[str, str]]:
        hours = self.paid_hours(worked)
        if hours < person.min_hours - _SLACK_H:
            yield "min_hours", f"{hours:g} hours, below the minimum of {person.min_hours:g}"
        if hours > person.max_hours + _SLACK_H:
            yield "max_hours", f"{hours:g} hours, above the maximum of {person.max_hours:g}"

    def _rest(self, person: Any, worked: list[Duty]) -> Iterator[tuple[str, str]]:
        end_before = worked[-1].end_min - WEEK_MIN if self._repeats and worked else person.past.end_min
        for duty in worked:
            rest_h = (duty.first_min - end_before) / 60
            if rest_h < person.min_rest_h - _SLACK_H:
                yield "min_rest_h", f"{rest_h:g} hours of rest before {self._when(duty)}, not {person.min_rest_h:g}"
            end_before = duty.end_min

    def _days(self, person: Any, worked: list[Duty]) -> Iterator[tuple[str, str]]:
        days = {duty.day for duty in worked}
        if len(days) < len(worked):
            yield "one_a_day", f"{len(worked)} shifts start on {len(days)} of the days"

        calendar = [day in days for day in range(7)]
        if self._repeats:
            calendar = calendar + calendar
        elif person.past.days_in_row and calendar[0]:
            calendar = [True] * person.past.days_in_row + calendar
        elif person.carries_over and not person.past.days_in_row:
            calendar = [False, *calendar]
        runs = [(works, len(list(run))) for works, run in itertools.groupby(calendar)]
        longest = max((length for works, length in runs if works), default=0)
        if self._repeats:
            longest = min(longest, 7)
        if person.max_days_in_row < min(longest, 7):
            yield "max_days_in_row", f"{longest} days in a row, above the maximum of {person.max_days_in_row}"
        if person.two_days_off and not any(length >= 2 for works, length in runs if not works):
            yield "two_days_off", "no two days off in a row"

    def _unsocial(self, person: Any, worked: list[Duty]) -> Iterator[tuple[str, str]]:
        spread = start_spread_h([duty.start_min for duty in worked])
        if spread > person.start_spread_h + _SLACK_H:
            yield "start_spread_h", f"starts lie {spread:g} hours apart, above the maximum of {person.start_spread_h:g}"
        nights = sum(self._night[duty.shift] for duty in worked if duty.shift != OFF)
        if nights > person.max_nights:
            yield "max_nights", f"{nights} nights, above the maximum of {person.max_nights}"
        weekends = sum(is_weekend(duty.day, self._shifts) for duty in worked)
        if weekends > person.max_weekend_shifts:
            yield "max_weekend_shifts", f"{weekends} weekend shifts, above the maximum of {person.max_weekend_shifts}"


def start_spread_h(starts_min: list[int]) -> float:
    """The most that two start times differ, the short way round the clock.

    >>> start_spread_h([23 * 60, 30, 60])
    2.0
    """
    pairs = itertools.combinations(starts_min, 2)
    return max((min((a - b) % DAY_MIN, (b - a) % DAY_MIN) for a, b in pairs), default=0) / 60


def backward_steps(firsts_min: list[int]) -> int:
    """How often a shift starts less than 23 hours after the one before. The starts are minutes into the week.

    >>> backward_steps([9 * 60, (24 + 8) * 60, (48 + 6) * 60])
    1
    """
    return sum(later - earlier < DAY_MIN - BACKWARD_MIN for earlier, later in itertools.pairwise(sorted(firsts_min)))
