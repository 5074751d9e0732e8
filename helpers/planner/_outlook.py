"""`outlook`: how many people the coming months take, and when to hire them."""

import datetime as dt
import html
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers.center import Center, Targets
from helpers.planner._cautions import Cautions
from helpers.planner._full_timers import Contract, Phones
from helpers.planner._hiring import Workforce, plan_hires
from helpers.planner._workload import USUAL_TARGETS
from helpers.planner.demand import (
    Calls,
    Forecast,
    ForecastSettings,
    Holidays,
    Profile,
    estimate_of,
    forecast_weeks,
    load_history,
    opening_hours_of,
)

_INTERVAL_MIN = 30
_MOST_WEEKS = 52


@dataclass(frozen=True, eq=False, repr=False)
class Outlook:
    """The staff that the coming weeks need. FTE are full-time equivalents.

    Attributes:
        weeks: By each week's first day: its `calls` and the `fte` that they need, both with the ends of their 90%
            range; the `phone_hours` behind `fte`; and, if the present staff is given, the trained `staff_fte` after
            the hires and the `short_fte` that they leave.
        hires: By month: the `hires` in FTE, the day on which they `start`, and the day from which they are `ready`.
            Empty unless the present staff is given.
        shift_loss: The share of scheduled hours that is lost because shifts cannot follow the need.
        center: The handle time and patience that were used.
        history: The calls that were read.
        days, parts: As in `Forecast`, for all the weeks.
        notes, warnings: What was assumed, and the guesses that could change the result much.
    """

    weeks: pd.DataFrame
    hires: pd.DataFrame
    shift_loss: float
    center: Center
    history: pd.DataFrame
    days: pd.DataFrame
    parts: pd.DataFrame
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        fte = self.weeks["fte"]
        hires = f", {self.hires['hires'].sum()} to hire" if len(self.hires) else ""
        return f"Outlook({len(fte)} weeks from {fte.index[0].date()}: {fte.min():,.1f} to {fte.max():,.1f} FTE{hires})"

    def _repr_html_(self) -> str:
        top = "".join(f"<p><b>{html.escape(text)}</b></p>" for text in (repr(self), *self.warnings))
        tables = (table.to_html(float_format="{:,.1f}".format) for table in (self.hires, self.weeks) if len(table))
        return top + "".join(tables) + "".join(f"<p>{html.escape(text)}</p>" for text in self.notes)


def outlook(
    calls: Calls,
    *,
    weeks: int = 26,
    start: dt.date | str | None = None,
    targets: Targets | None = None,
    handle_time_s: float | None = None,
    patience_s: float | None = None,
    shrinkage: float = 0.0,
    hours_per_week: float = 40,
    shift_lengths_h: ArrayLike | None = None,
    shift_loss: float | None = None,
    staff_fte: float | None = None,
    monthly_attrition: float = 0.0,
    training_weeks: int = 0,
    hire_for: str = "fte",
    opening_hours: str | Mapping[Any, Any] | None = None,
    holidays: Holidays | None = None,
    day_factors: Mapping[Any, float] | None = None,
    profile: Profile | None = None,
    own_forecast: bool = False,
    read_options: dict[str, Any] | None = None,
) -> Outlook:
    """The full-time equivalents (FTE) that each coming week needs, with a range, and the hires by month.

    Every open half hour is staffed to the targets, and then

        FTE = hours on the phones ÷ (1 − shift loss) ÷ (1 − shrinkage) ÷ hours per week.

    Args:
        calls: A history or totals, as a file or as in `forecast`: {"2025-01": 27000, "2025-02": 25500} will do.
        weeks: How many weeks to look ahead, up to 52.
        start, opening_hours, holidays, day_factors, profile: As in `forecast`.
        targets, handle_time_s, patience_s, own_forecast, read_options: As in `plan`.
        shrinkage: The share of paid hours that is not spent on the phones: leave, sickness, training and, unlike
            in `plan`, breaks.
        hours_per_week: The paid hours of one FTE.
        shift_lengths_h: The shifts from which the loss to shifts is measured, on a typical week. Default as in `plan`.
        shift_loss: Your own figure for that loss, as a share of the scheduled hours.
        staff_fte: The trained staff at the start. Without it there is no hiring plan.
        monthly_attrition: The share of the staff that leaves in a month.
        training_weeks: From a newcomer's first day until they count as staff.
        hire_for: The column of `weeks` to cover: "fte", or "fte_low" or "fte_high" for an end of the range.

    >>> months = {"2025-01": 9000, "2025-02": 8400, "2025-03": 12000}
    >>> shape = {"09:00": 2, "10:00": 3, "11:00": 3, "12:00": 2}
    >>> outlook(months, own_forecast=True, weeks=12, profile=shape, handle_time_s=300, staff_fte=7).hires.hires.tolist()
    [1, 1, 1]
    """
    weeks = check.whole("weeks", weeks, 1, _MOST_WEEKS)
    check.choice("hire_for", hire_for, ("fte", "fte_low", "fte_high"))
    targets = USUAL_TARGETS if targets is None else check.instance("targets", targets, Targets)
    contract = Contract(hours_per_week, shrinkage, shift_lengths_h, shift_loss)
    if staff_fte is None and (monthly_attrition or training_weeks):
        raise ValueError("monthly_attrition and training_weeks only bear on hires. Give staff_fte too, or 0 if new.")
    workforce = None if staff_fte is None else Workforce(staff_fte, monthly_attrition, training_weeks)
    settings = ForecastSettings(
        start=start,
        as_given=own_forecast,
        holidays=holidays,
        day_factors=day_factors,
        profile=profile,
        opening_hours=opening_hours,
    )
    given = {"handle_time_s": handle_time_s, "patience_s": patience_s}

    history = load_history(calls, read_options, _INTERVAL_MIN)
    center = estimate_of(history).center(**{name: value for name, value in given.items() if value is not None})
    forecasts, table = forecast_weeks(history, settings, weeks)
    typical = _typical_week(forecasts)
    hours = opening_hours_of(history, typical, settings)
    phones = Phones(center, targets, contract.shifts(typical, hours), own_handle_time=handle_time_s is not None)
    loss = contract.loss_to_shifts(phones.agents(typical), phones.shifts)
    table = _with_fte(table, forecasts, phones, contract, loss)

    cautions, hires = Cautions(), pd.DataFrame(columns=["hires", "start", "ready"]).rename_axis("month")
    cautions.add([*history.warnings(own_forecast), *typical.warnings])
    if workforce is not None:
        hires, table["staff_fte"] = plan_hires(table[hire_for], workforce)
        table["short_fte"] = (table[hire_for] - table["staff_fte"]).round(6).clip(lower=0)
        cautions.add(_about_shortage(table["short_fte"]))
    return Outlook(
        weeks=table,
        hires=hires,
        shift_loss=loss,
        center=center,
        history=history.table,
        days=pd.concat(week.days for week in forecasts),
        parts=typical.parts,
        notes=(*typical.notes, *_assumptions(hours, center, contract)),
        warnings=cautions.texts,
    )


def _typical_week(forecasts: list[Forecast]) -> Forecast:
    """Of the weeks with the most open days and the fewest holidays, the one with the median calls."""

    def irregularity(week: Forecast) -> tuple[int, int]:
        return int((week.days["calls"] == 0).sum()), len(week.holidays)

    least = min(map(irregularity, forecasts))
    regular = sorted(
        (week for week in forecasts if irregularity(week) == least), key=lambda week: week.days["calls"].sum()
    )
    return regular[len(regular) // 2]


def _with_fte(
    table: pd.DataFrame, forecasts: list[Forecast], phones: Phones, contract: Contract, shift_loss: float
) -> pd.DataFrame:
    """Each end of a week's range is staffed afresh, since a tenth more calls take less than a tenth more people."""
    hours = {}
    for end in ("", "_low", "_high"):
        volumes = (table[f"calls{end}"] / table["calls"]).fillna(1)
        hours[f"fte{end}"] = [phones.hours(week, volume) for week, volume in zip(forecasts, volumes, strict=True)]
    fte = contract.fte(pd.DataFrame(hours, table.index), shift_loss)
    return table.assign(phone_hours=hours["fte"]).join(fte)


def _assumptions(hours: Mapping[str, Any], center: Center, contract: Contract) -> list[str]:
    patience = "nobody hangs up" if center.patience_s == math.inf else f"callers wait {center.patience_s:.0f} s"
    notes = [
        f"Open {', '.join(f'{day} {span}' for day, span in hours.items())}.",
        f"On average a call takes {center.handle_time_s:.0f} s, and {patience}.",
    ]
    if not contract.shrinkage:
        notes.append("Nothing is allowed for breaks, leave, sickness or training. Give shrinkage=, such as 0.3.")
    return notes


def _about_shortage(short_fte: pd.Series) -> list[str]:
    short = short_fte[short_fte > 0]
    if short.empty:
        return []
    return [
        f"Until the week of {short.index[-1]:%Y-%m-%d}, the staff is up to {short.max():,.1f} FTE short, and no "
        "newcomer can be trained in time. That takes overtime or temporary staff."
    ]
