"""A plan, and its tables as a planner gets them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from helpers import _checks as check
from helpers.center import Center, Targets
from helpers.planner._draft import Draft, hours_by_chance
from helpers.planner._export import save_tables
from helpers.planner._progress import progress
from helpers.planner._summary import Summary, summarise_plan
from helpers.planner._summary_html import summary_html
from helpers.planner._workload import checked_chance
from helpers.planner.demand import Estimate, Forecast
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

    @property
    def _own_draft(self) -> Draft:
        if self._draft is None:
            raise ValueError("This Plan was put together by hand, so it cannot plan again. Use one that plan made.")
        return self._draft

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that `save` writes, by name."""
        worked = self.roster.schedule.table
        shifts = worked.groupby(["day", "weekday", "start", "hours", "end"], as_index=False).agents.sum()
        dates = self.forecast.table.index[:: len(self.forecast.table) // 7].date

        def dated(table: pd.DataFrame, days: pd.Series) -> pd.DataFrame:
            return table.assign(date=dates[days])[["date", *table]] if "date" in self.need else table

        return {
            "assumptions": self.assumptions,
            "need": self.need,
            "shifts": dated(shifts[["weekday", "start", "end", "hours", "agents"]], shifts.day),
            "roster": dated(self.roster.table, worked.day),
            "week": self.roster.grid.reset_index(),
            "people": self.roster.people.reset_index(),
            "rules": self.roster.checks.reset_index(),
            "service": self.service,
            "days": self.days,
        }

    def save(self, path: FilePath) -> list[Path]:
        """Write the tables, whole or not at all, and return the files.

        "week.xlsx" gives a workbook with a sheet for each table. "week.csv" gives week_roster.csv, week_need.csv
        and so on. Text stays text: in a CSV file, an apostrophe goes before any that a spreadsheet would compute.
        """
        return save_tables(self.tables, path, self.summary)

    def _repr_html_(self) -> str:
        return summary_html(self.summary)

    def __repr__(self) -> str:
        chances = ", ".join(f"{day.weekday} {day.chance:.0%}" for day in self.days.itertuples())
        return f"Plan for {self.need.calls.sum():,.0f} calls\n{self.roster!r}\nChance of meeting the targets: {chances}"
