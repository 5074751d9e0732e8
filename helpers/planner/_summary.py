"""A plan on one page, for a manager. A notebook and the workbook's first sheet both show it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from helpers.center import Targets
from helpers.planner.rostering import Roster

if TYPE_CHECKING:
    from helpers.planner._plan import Plan

_FAIR_CHANCE = 0.75


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What a manager asks first.

    Attributes:
        title: Which week this is.
        facts: Lines to show, as label and text. They put the numbers below in words, and add what only some plans
            have, such as holidays and a shortage.
        people: Those who work this week: `full_time` and `part_time`, as in `Roster`.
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

    def __repr__(self) -> str:
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        return "\n".join([self.title, *warnings, *(f"{label}: {text}" for label, text in self.facts)])


def summarise_plan(plan: "Plan") -> Summary:
    """The summary of a plan."""
    roster, first = plan.roster, plan.forecast.table.index[0]
    return Summary(
        title=f"Plan for the week from {first:%A} {first.day} {first:%B %Y}"
        if plan.forecast.dated
        else "Plan for a week",
        facts=(*_about_calls(plan), *_about_roster(roster)),
        people=roster.head_count,
        full_time=roster.full_time,
        part_time=roster.part_time,
        paid_hours=roster.schedule.paid_hours,
        present_hours=roster.schedule.hours,
        days=_days(plan),
        cover=plan.need.assign(day=day_names(plan.need))[["day", "start", "need", "cover"]],
        warnings=plan.warnings,
    )


def _about_calls(plan: "Plan") -> Iterator[tuple[str, str]]:
    yield "Calls", f"{plan.need.calls.sum():,.0f}, of {plan.center.handle_time_s:,.0f} s on average"
    if holidays := plan.forecast.holidays:
        yield "Holidays", "; ".join(f"{date:%a} {date.day} {date:%b}: {name}" for date, name in holidays.items())
    yield "Targets", ", ".join(_in_words(plan.targets))
    lowest, highest = f"{plan.days.chance.min():.0%}", f"{plan.days.chance.max():.0%}"
    chances = lowest if lowest == highest else f"{lowest} to {highest}, by day"
    if plan.chance is not None:
        chances += f"; the aim was {plan.chance:.0%}"
    elif plan.days.chance.min() < _FAIR_CHANCE and not plan.roster.short_hours:
        chances += "; planning with chance=0.9 makes it surer"
    yield "Chance of meeting them", chances


def _about_roster(roster: Roster) -> Iterator[tuple[str, str]]:
    worked = roster.schedule
    people = f"{roster.head_count:,}: {roster.full_time:,} full-time and {roster.part_time:,} part-time"
    if roster.least_people == roster.head_count:
        people += "; no fewer can work these hours"
    elif roster.least_people is not None:
        people += f"; these hours take at least {roster.least_people:,}"
    yield "People", people
    present = "" if worked.paid_hours == worked.hours else f", and {worked.hours:,g} present"
    yield "Paid hours", f"{worked.paid_hours:,g}{present}, for a need of {worked.required_hours:,g} on the phones"
    if roster.short_hours:
        yield "Hours short", f"{roster.short_hours:,g}, of which {roster.least_short_hours:,g} are proven unavoidable"
    steady = f"{roster.steady_share:.0%} of the people start within three hours all week"
    hired = f" and {roster.comfort_people:,} to the people" if roster.comfort_people else ""
    yield "Comfort", f"{steady}; it adds {roster.comfort_price:.1%} to the cost{hired}"
    if roster.changes is not None:
        yield "Changes to the posted roster", f"{len(roster.changes):,}"


def _in_words(targets: Targets) -> Iterator[str]:
    if targets.service_level is not None:
        yield f"{100 * targets.service_level:g}% answered within {targets.answer_within_s:g} s"
    if targets.max_abandoned is not None:
        yield f"at most {100 * targets.max_abandoned:g}% abandoned"
    if targets.max_asa_s is not None:
        yield f"a mean wait of at most {targets.max_asa_s:g} s"
    if targets.max_occupancy is not None:
        yield f"an occupancy of at most {100 * targets.max_occupancy:g}%"


def _days(plan: "Plan") -> pd.DataFrame:
    days, worked = plan.days, plan.roster.schedule
    paid_hours = worked.shifts.table.paid_hours[worked.table["shift"]].groupby(worked.table.day.to_numpy())
    table = pd.DataFrame(
        {
            "day": day_names(days),
            "calls": days.calls,
            "people": paid_hours.size().reindex(days.index, fill_value=0),
            "paid_hours": paid_hours.sum().reindex(days.index, fill_value=0.0),
            "chance": days.chance,
            "service_level": days[plan.targets.level_measure],
            "occupancy": days.occupancy,
        }
    )
    return table.reset_index(drop=True)


def day_names(table: pd.DataFrame) -> list[str]:
    """Such as "Mon 7 Apr", or "Mon" in a week without dates."""
    if "date" not in table:
        return table.weekday.tolist()
    return [f"{date:%a} {date.day} {date:%b}" for date in table.date]
