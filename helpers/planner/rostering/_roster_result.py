"""A roster, as a planner reads it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from helpers._checks import Ints
from helpers._clock import WEEKDAYS
from helpers.planner.rostering._week import STEADY_H
from helpers.scheduling import Schedule

FULL_TIME_H = 30
RULES = {
    "shift": "Every shift is one of those on offer, within opening hours",
    "breaks": "Every break falls in its window",
    "one_a_day": "At most one shift starts on a day",
    "availability": "Shifts lie within the times when the person is available",
    "leave": "No shift touches a day of leave",
    "min_hours": "At least the minimum hours",
    "max_hours": "At most the maximum hours",
    "min_rest_h": "Enough rest between shifts",
    "max_days_in_row": "Not too many days in a row",
    "two_days_off": "Two days off in a row",
    "start_spread_h": "Start times stay close together",
    "max_nights": "Not too many night shifts",
    "max_weekend_shifts": "Not too many weekend shifts",
    "shift_lengths_h": "Every shift has a length that the contract allows",
    "fixed": "What was fixed by hand stays",
    "max_distinct": "Not too many different shifts",
    "max_short_shift_share": "Not too many short shifts",
}


@dataclass(frozen=True, eq=False, repr=False)
class FollowingSchedule(Schedule):
    """The schedule of a week that follows a known one, whose night shifts give the `carried` cover."""

    carried: Ints | int = 0

    @cached_property
    def coverage(self) -> Ints:
        """Agents at work in each interval. What runs over the end of the week counts for the next one."""
        cover = np.zeros(self.shifts.intervals, np.int64) + self.carried
        for k, intervals, agents in zip(self.table["shift"], self.working, self.table.agents, strict=True):
            cover[intervals[intervals >= self.shifts.spans[k][0]]] += agents
        return cover


@dataclass(frozen=True, eq=False, repr=False)
class Roster:
    """Who works when, and how good that is known to be. docs/rosters.md says more.

    Attributes:
        schedule: The shifts as they are worked, with their `hours`, `paid_hours`, `cost`, `coverage` and `shortfall`.
            No roster that is as well covered, meets the minimum hours as well and changes no more, costs less than
            its `bound_cost`. It is `proven` if no roster is better in any of these. Comfort is never proven.
        ideal: The cheapest schedule found before people were considered.
        people: A row an employee: `shifts`, `hours` present, `min_hours` and `max_hours` after leave, `nights`,
            `weekend_shifts`, `start_spread_h`, `unwelcome_shifts` outside the preferred times, `paid_hours`,
            `length_spread_h`, `backward_steps`, and `nights_to_date` and `weekend_shifts_to_date` over all weeks.
        faults: The result of `check_roster`. It can hold only minimum hours that were not reached, and a share of
            short shifts that the fixed or posted ones force.
        least_short_hours: No lawful roster for these people is short by fewer agent-hours.
        least_people: No fewer people can cover the need as well, at the cost before comfort. None with a staff table.
        comfort_price: What comfort added to the cost, as a share of it.
        comfort_people: The people whom comfort added, without a staff table.
        changes: When planning again, a row for each day that differs: `employee`, `weekday`, `was` and `now`.
        warnings: Doubts about the input.
    """

    schedule: Schedule
    ideal: Schedule
    people: pd.DataFrame
    faults: pd.DataFrame
    least_short_hours: float
    least_people: int | None = None
    comfort_price: float = 0.0
    comfort_people: int = 0
    changes: pd.DataFrame | None = None
    warnings: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        """A row a shift: `employee`, `weekday`, `start`, `end`, `hours`, `breaks`, `paid_hours` and `shift_name`."""
        worked = self.schedule.table
        offered = self.schedule.shifts.table.loc[worked["shift"]]
        table = worked[["employee", "weekday", "start", "end", "hours", "breaks"]]
        return table.assign(paid_hours=offered.paid_hours.to_numpy(), shift_name=offered["name"].to_numpy())

    @property
    def grid(self) -> pd.DataFrame:
        """The roster as it goes on the wall: a row an employee, and a column a day."""
        table, first = self.table, self.schedule.shifts.first_weekday
        times = table.assign(times=[f"{start}-{end}" for start, end in zip(table.start, table.end, strict=True)])
        wide = times.pivot(index="employee", columns="weekday", values="times")
        week = wide.reindex(index=self.people.index, columns=WEEKDAYS[first:] + WEEKDAYS[:first])
        return week.astype(object).fillna("")

    @property
    def head_count(self) -> int:
        """The people who work at least one shift."""
        return int((self.people.shifts > 0).sum())

    @property
    def full_time(self) -> int:
        """The people who are paid for at least 30 hours."""
        return int((self.people.paid_hours >= FULL_TIME_H).sum())

    @property
    def part_time(self) -> int:
        """The people who work, but are paid for less than 30 hours."""
        return self.head_count - self.full_time

    @property
    def steady_share(self) -> float:
        """Of the people who work, the share whose starts all lie within three hours."""
        spreads = self.people.start_spread_h[self.people.shifts > 0]
        return float((spreads <= STEADY_H).mean()) if len(spreads) else 1.0

    @property
    def shortfall(self) -> pd.DataFrame:
        """The intervals whose cover is below the need: `start`, `need`, `cover` and `short`."""
        return self.schedule.shortfall

    @property
    def short_hours(self) -> float:
        """The agent-hours of need that are not covered."""
        return float(self.shortfall.short.sum() * self.schedule.shifts.interval_min / 60)

    @property
    def checks(self) -> pd.DataFrame:
        """A row for each rule: what it says, and how often it is `broken`."""
        broken = self.faults.rule.value_counts().reindex(list(RULES), fill_value=0)
        return pd.DataFrame({"meaning": RULES, "broken": broken}).rename_axis("rule")

    def __repr__(self) -> str:
        worked = self.schedule
        parts = [f"{len(self.people):,} employees", f"{worked.hours:,g} hours for a need of {worked.required_hours:,g}"]
        if self.least_people is not None and self.least_people < self.head_count:
            parts[0] += f" (bound {self.least_people:,})"
        if self.short_hours:
            parts.append(
                f"{self.short_hours:,g} hours short, of which {self.least_short_hours:,g} are proven unavoidable"
            )
        if self.changes is not None:
            parts.append(f"{len(self.changes):,} changed")
        if worked.proven:
            parts.append("proven optimal")
        elif not self.short_hours:
            parts.append(f"cost {worked.cost:,g}, bound {worked.bound_cost:,g}")
        if self.comfort_price or self.comfort_people:
            people = f" and {self.comfort_people} of the employees" if self.comfort_people else ""
            parts.append(f"{self.comfort_price:.1%}{people} for comfort")
        if below := (self.faults.rule == "min_hours").sum():
            parts.append(f"{below:,} below their minimum hours")
        return f"Roster({', '.join(parts)})"
