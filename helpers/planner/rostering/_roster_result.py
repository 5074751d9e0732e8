"""A roster, and what it means for each person."""

from dataclasses import dataclass

import pandas as pd

from helpers._clock import WEEKDAYS
from helpers.planner.rostering._audit import NIGHT_HOURS, RULES, start_spread_h
from helpers.planner.rostering._week import within
from helpers.scheduling import Schedule

FULL_TIME_H = 30
STEADY_H = 3


@dataclass(frozen=True, eq=False, repr=False)
class Roster:
    """Who works when, and how good that is known to be.

    Attributes:
        schedule: The shifts as they are worked, with their `hours`, `cost`, `coverage` and `shortfall`. No roster
            that is as well covered, and meets the minimum hours as well, costs less than its `bound_cost`. It is
            `proven` only if nothing is short or missing and the cost meets that bound. Comfort is never proven.
        ideal: The cheapest schedule found before people were considered.
        people: A row an employee: `shifts`, `hours`, `min_hours` and `max_hours` after leave, `nights`,
            `weekend_shifts`, `start_spread_h`, and `unwelcome_shifts`, which lie outside the preferred times.
        faults: The result of `check_roster`. It can hold only minimum hours that were not reached.
        least_short_hours: No lawful roster for these people is short by fewer agent-hours.
    """

    schedule: Schedule
    ideal: Schedule
    people: pd.DataFrame
    faults: pd.DataFrame
    least_short_hours: float
    least_people: int | None = None
    comfort_price: float = 0.0
    changes: pd.DataFrame | None = None
    warnings: tuple[str, ...] = ()

    @property
    def head_count(self) -> int:
        """The people who work at least one shift."""
        return int((self.people.shifts > 0).sum())

    @property
    def full_time(self) -> int:
        """The people who are paid for at least 30 hours."""
        return int((self.people.hours >= FULL_TIME_H).sum())

    @property
    def part_time(self) -> int:
        """The people who work, but are paid for less than 30 hours."""
        return self.head_count - self.full_time

    @property
    def steady_share(self) -> float:
        """The share of those who work whose starts all lie within three hours."""
        spreads = self.people.start_spread_h[self.people.shifts > 0]
        return float((spreads <= STEADY_H).mean()) if len(spreads) else 1.0

    @property
    def table(self) -> pd.DataFrame:
        """A row for each shift worked: `employee`, `weekday`, `start`, `end`, `hours` and `breaks`."""
        return self.schedule.table[["employee", "weekday", "start", "end", "hours", "breaks"]]

    @property
    def grid(self) -> pd.DataFrame:
        """The roster as it goes on the wall: a row an employee, and a column a day."""
        table, first = self.table, self.schedule.shifts.first_weekday
        times = table.assign(times=[f"{start}-{end}" for start, end in zip(table.start, table.end, strict=True)])
        wide = times.pivot(index="employee", columns="weekday", values="times")
        week = wide.reindex(index=self.people.index, columns=WEEKDAYS[first:] + WEEKDAYS[:first])
        return week.astype(object).fillna("")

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
        if self.short_hours:
            parts.append(
                f"{self.short_hours:,g} hours short, of which {self.least_short_hours:,g} are proven unavoidable"
            )
        else:
            parts.append("proven optimal" if worked.proven else f"cost {worked.cost:,g}, bound {worked.bound_cost:,g}")
        if len(self.faults):
            parts.append(f"{len(self.faults):,} below their minimum hours")
        return f"Roster({', '.join(parts)})"


def summarise(worked: Schedule, people: pd.DataFrame) -> pd.DataFrame:
    """`Roster.people`."""
    shifts, offered = worked.shifts, worked.shifts.table
    liked = {text: within(text, shifts) for text in set(people.prefers)}
    hours, starts = offered.hours.to_numpy(), offered["first"].to_numpy() * shifts.interval_min
    night, weekend = (offered.night_hours >= NIGHT_HOURS).to_numpy(), offered.weekday.isin(["Sat", "Sun"]).to_numpy()
    places, numbers = worked.table.groupby("employee").indices, worked.table["shift"].to_numpy()
    rows = []
    for name, prefers, least, most in people[["name", "prefers", "min_hours", "max_hours"]].to_numpy():
        own = numbers[places.get(name, [])]
        rows.append(
            {
                "employee": name,
                "shifts": own.size,
                "hours": hours[own].sum(),
                "min_hours": least,
                "max_hours": most,
                "nights": night[own].sum(),
                "weekend_shifts": weekend[own].sum(),
                "start_spread_h": start_spread_h(starts[own].tolist()),
                "unwelcome_shifts": (~liked[prefers][own]).sum(),
            }
        )
    return pd.DataFrame(rows).set_index("employee")
