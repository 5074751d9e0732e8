"""A plan on one page, for a manager. A notebook and the workbook's first sheet both show it."""

from dataclasses import dataclass

import pandas as pd

from helpers.center import Targets
from helpers.planner.rostering import Roster

FULL_TIME_H = 32  # paid hours a week from which somebody counts as full-time


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What a manager asks first.

    Attributes:
        title: Which week this is.
        facts: Lines to show, as label and text. They put the numbers below in words, and add what only some plans
            have, such as holidays and a shortage.
        people: Those who work this week: `full_time`, with 32 paid hours or more, and `part_time`.
        paid_hours, present_hours: The hours of all shifts, without and with their unpaid breaks.
        days: A row for each open day: its name as `day`, `calls`, the `people` who start a shift, their
            `paid_hours`, the `chance` of meeting the targets, and the mean `service_level` and `occupancy`.
        cover: A row for each open interval: `day`, `start`, and the `need` and `cover` in agents.
        warnings: What to check before the plan is used.
    """

    title: str
    facts: tuple[tuple[str, str], ...]
    people: int
    full_time: int
    part_time: int
    paid_hours: float
    present_hours: float
    days: pd.DataFrame
    cover: pd.DataFrame
    warnings: tuple[str, ...]


def summarise_plan(
    roster: Roster, need: pd.DataFrame, days: pd.DataFrame, targets: Targets, warnings: tuple[str, ...]
) -> Summary:
    """The summary of a plan with these parts."""
    worked = roster.schedule
    hours = roster.people.hours[roster.people.hours > 0]
    full_time = int((hours >= FULL_TIME_H).sum())
    part_time = len(hours) - full_time
    by_day = worked.table.groupby("day").hours
    return Summary(
        title=f"Plan for the week of {days.date.iloc[0]:%Y-%m-%d}" if "date" in days else "Plan for a week",
        facts=(
            ("Calls", f"{need.calls.sum():,.0f}"),
            ("People", f"{len(hours):,}: {full_time:,} full-time and {part_time:,} part-time"),
            ("Paid hours", f"{worked.hours:,g}"),
        ),
        people=len(hours),
        full_time=full_time,
        part_time=part_time,
        paid_hours=worked.hours,
        present_hours=worked.hours,
        days=pd.DataFrame(
            {
                "day": _day_names(days),
                "calls": days.calls,
                "people": by_day.size().reindex(days.index, fill_value=0),
                "paid_hours": by_day.sum().reindex(days.index, fill_value=0.0),
                "chance": days.chance,
                "service_level": days[targets._level_measure],
                "occupancy": days.occupancy,
            }
        ).reset_index(drop=True),
        cover=need[["start", "need", "cover"]].assign(day=_day_names(need))[["day", "start", "need", "cover"]],
        warnings=warnings,
    )


def _day_names(table: pd.DataFrame) -> list[str]:
    """Such as "Mon 7 Apr", or "Mon" in a week without dates."""
    if "date" not in table:
        return table.weekday.tolist()
    return [f"{date:%a} {date.day} {date:%b}" for date in table.date]
