"""A plan, and its tables as a planner gets them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from helpers import _checks as check
from helpers.center import Center, Targets
from helpers.planner._draft import Draft, hours_by_chance
from helpers.planner._export import save_tables
from helpers.planner._progress import progress
from helpers.planner._revision import rest_of_today
from helpers.planner._summary import Summary, summarise_plan
from helpers.planner._summary_html import summary_html
from helpers.planner._workload import checked_chance
from helpers.planner.demand import Calls, Estimate, Forecast
from helpers.planner.reading import FilePath
from helpers.planner.rostering import Roster


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A week's roster, what it rests on, and the service that it gives.

    Attributes:
        assumptions: Everything that was given, read, estimated or assumed: `topic`, `value` and `source`.
        history: The calls by interval that were read. `reading_notes` says what was understood and left out.
        backtest: The forecast's error on held-out weeks. None for a short history or the planner's own forecast.
        need: A row for each open interval, by its number in the week: forecast `calls`, `handle_time_s`, the `need`
            and `cover` in scheduled agents, how many are `short`, the agents `on_phones` after shrinkage, and with
            callbacks the `threshold`.
        service: The simulated service in each open interval.
        days: For each open day, the `chance` that the day as a whole meets every target, with its 95% confidence
            interval; the measures on an average day; `bad_day_level`, the service level undercut one day in ten;
            and the `margin`, the share of calls staffed for on top of the forecast. No search has seen these weeks.
        warnings: What to check before the plan is used.
        chance: The chance that was asked for, if any.
    """

    assumptions: pd.DataFrame
    history: pd.DataFrame
    estimate: Estimate
    forecast: Forecast
    backtest: pd.DataFrame | None
    center: Center
    targets: Targets
    need: pd.DataFrame
    roster: Roster
    service: pd.DataFrame
    days: pd.DataFrame
    warnings: tuple[str, ...] = ()
    chance: float | None = None
    _draft: Draft | None = None

    @property
    def summary(self) -> Summary:
        """The plan on one page, for a manager."""
        return summarise_plan(self)

    def price_of_certainty(self, chances: Sequence[float] = (0.5, 0.7, 0.8, 0.9, 0.95)) -> pd.DataFrame:
        """Hours against chance: a row for each of `chances`, by that `aim`, with a schedule of its own.

        `chance` is what that schedule achieves in simulation, as the mean of the open days. It lies near the aim.
        `paid_hours` are those of the cheapest shifts, before people are considered, and `margin` is the share of
        calls that they are staffed for on top of the forecast.
        """
        aims = {checked_chance("An item of chances", chance) for chance in check.array("chances", chances).tolist()}
        with progress() as report:
            return hours_by_chance(self._own_draft, sorted(aims), report)

    def revise(self, calls: Calls, *, now: str | dt.datetime | None = None) -> pd.DataFrame:
        """Where agents are short or spare for the rest of today, given the calls that have come.

        `calls` and `now` are as in `Forecast.revise`. The result has a row for each open interval that is left of
        the day: `start`, `planned_calls` and the revised `calls`, `planned_need` and the revised `need`, the roster's
        `cover`, and the agents `short` or `spare`. The revised need keeps the day's margin.
        """
        return rest_of_today(self._own_draft, self.need, self.forecast.revise(calls, now=now))

    @property
    def _own_draft(self) -> Draft:
        if self._draft is None:
            raise ValueError("This Plan was put together by hand, so it cannot plan again. Use one that plan made.")
        return self._draft

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that `save` writes, by name."""
        worked = self.roster.table.assign(day=self.roster.schedule.table.day)
        same_shift = ["day", "weekday", "start", "hours", "end", "paid_hours", "shift_name"]
        shifts = worked.groupby(same_shift).size().reset_index(name="agents")
        shifts = shifts[["day", "weekday", "start", "end", "hours", "agents", "paid_hours", "shift_name"]]
        tables = {
            "assumptions": self.assumptions,
            "need": self.need,
            "shifts": self._dated(shifts),
            "roster": self._dated(worked),
            "week": self.roster.grid.reset_index(),
            "people": self.roster.people.reset_index(),
            "rules": self.roster.checks.reset_index(),
            "service": self.service,
            "days": self.days,
        }
        if self.roster.changes is not None:
            tables["changes"] = self.roster.changes
        return tables

    def _dated(self, table: pd.DataFrame) -> pd.DataFrame:
        """`table` without its column of day numbers. If the week has dates, they come first."""
        undated = table.drop(columns="day")
        if not self.forecast.dated:
            return undated
        dates = pd.date_range(self.forecast.table.index[0], periods=7).date
        return undated.assign(date=dates[table.day])[["date", *undated]]

    def save(self, path: FilePath) -> list[Path]:
        """Write the tables, whole or not at all, and return the files.

        "week.xlsx" gives a workbook: the summary, sheets to post, and a sheet for each table. "week.csv" gives
        week_roster.csv, week_need.csv and so on. Text stays text, also where a spreadsheet would compute it.
        """
        return save_tables(self.tables, path, self.summary)

    def _repr_html_(self) -> str:
        return summary_html(self.summary)

    def __repr__(self) -> str:
        chances = ", ".join(f"{day.weekday} {day.chance:.0%}" for day in self.days.itertuples())
        lines = [f"Plan for {self.need.calls.sum():,.0f} calls", repr(self.roster)]
        lines.append(f"Chance of meeting the targets: {chances}")
        return "\n".join(lines + [f"Warning: {warning}" for warning in self.warnings])
