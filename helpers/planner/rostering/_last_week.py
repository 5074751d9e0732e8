"""What last week's roster leaves to this one: rest that is due, days in a row, shares so far, and night shifts."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers._clock import DAY_MIN, minutes_within
from helpers.planner.rostering._duties import OFF, Duty, by_employee, cell_number, pauses
from helpers.planner.rostering._week import NIGHT_HOURS, WEEK_MIN, at_night, is_weekend
from helpers.scheduling import Shifts

_USUAL_NIGHT = "22:00-06:00"  # for a shift that is no longer on offer, and so has no night hours of its own
_MOST_SHIFTS = 1e6


class Past(NamedTuple):
    """One person's weeks so far. The defaults are those of somebody who did not work last week."""

    end_min: int = -WEEK_MIN  # of the last shift, counted from the start of this week
    days_in_row: int = 0  # at the end of last week
    nights: float = 0
    weekend_shifts: float = 0


def pasts(duties: list[Duty], people: pd.DataFrame | None, shifts: Shifts) -> dict[str, Past]:
    """The past of everybody in last week's duties, or in its table of `people`, which may count earlier weeks too."""
    worked = by_employee(duty for duty in duties if duty.length_min)
    earlier_nights, earlier_weekends = _earlier(people, "nights"), _earlier(people, "weekend_shifts")
    night_shifts = at_night(shifts)
    usual_night = minutes_within("night", _USUAL_NIGHT, days=8, first_weekday=0, cyclic=False)

    def is_night(duty: Duty) -> bool:
        if duty.shift != OFF:
            return bool(night_shifts[duty.shift])
        return bool(usual_night[duty.first_min : duty.end_min].sum() >= 60 * NIGHT_HOURS)

    found = {}
    for name in dict.fromkeys([*earlier_nights, *worked]):
        own = worked[name]
        days_off = set(range(7)) - {duty.day for duty in own}
        found[name] = Past(
            end_min=max((duty.end_min for duty in own), default=0) - WEEK_MIN,
            days_in_row=6 - max(days_off, default=-1),
            nights=earlier_nights.get(name, 0) + sum(map(is_night, own)),
            weekend_shifts=earlier_weekends.get(name, 0) + sum(is_weekend(duty.day, shifts) for duty in own),
        )
    return found


def _earlier(people: pd.DataFrame | None, column: str) -> dict[str, float]:
    """Each person's count before last week. Last week itself is counted anew, since it may have been edited."""
    if people is None or "employee" not in people:
        return {}
    to_date = f"{column}_to_date"
    if to_date not in people or column not in people:
        return dict.fromkeys(people.employee, 0)
    counts = {}
    for name, in_all, in_the_week in zip(people.employee, people[to_date], people[column], strict=True):
        if name and in_all != "":
            counts[name] = cell_number(f"{to_date} of {name} in last_week", in_all, _MOST_SHIFTS)
            counts[name] -= cell_number(f"{column} of {name} in last_week", in_the_week, counts[name])
    return counts


def newcomer(known: list[Past]) -> Past:
    """Somebody new starts with the average share, and so is neither owed quiet weeks nor given every weekend."""
    nights = np.mean([past.nights for past in known])
    weekend_shifts = np.mean([past.weekend_shifts for past in known])
    return Past(nights=round(nights), weekend_shifts=round(weekend_shifts))


def carried_cover(duties: list[Duty], shifts: Shifts) -> Ints:
    """The agents who are at work in each interval of this week, on a shift that started last week."""
    cover = np.zeros(shifts.intervals, np.int64)
    for duty in duties:
        if duty.end_min > WEEK_MIN:
            at_work = np.zeros(2 * DAY_MIN, bool)  # from the start of last week's last day
            at_work[duty.start_min : duty.start_min + duty.length_min] = True
            for offset, length in pauses(duty.start_min, duty.breaks):
                at_work[duty.start_min + offset :][:length] = False
            first_day = at_work[DAY_MIN:].reshape(-1, shifts.interval_min).all(axis=1)
            cover[: first_day.size] += first_day
    return cover
