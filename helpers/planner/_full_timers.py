"""From weeks of forecast calls to the full-time equivalents that they take."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers._checks import Ints
from helpers.center import Center, Targets
from helpers.planner._offer import ShiftSettings, offer_shifts
from helpers.planner._workload import LEAST_RATE
from helpers.planner.demand import Forecast
from helpers.scheduling import Shifts, schedule
from helpers.staffing import staff

_GAP = 0.005


@dataclass(frozen=True, eq=False)
class Contract:
    """The arguments of `outlook` that turn hours on the phones into people."""

    hours_per_week: float
    shrinkage: float
    shift_lengths_h: ArrayLike | None
    shift_loss: float | None

    def __post_init__(self) -> None:
        check.number("hours_per_week", self.hours_per_week, 1, 80)
        check.number("shrinkage", check.fraction("shrinkage", self.shrinkage), 0, 0.9)
        if self.shift_loss is not None:
            check.number("shift_loss", check.fraction("shift_loss", self.shift_loss), 0, 0.9)
            if self.shift_lengths_h is not None:
                raise ValueError("shift_loss is given, so shift_lengths_h would not be used. Leave out one of them.")

    def shifts(self, week: Forecast, opening_hours: Mapping[str, Any]) -> Shifts:
        """The shifts that `plan` would offer, without breaks, since shrinkage counts those."""
        settings = ShiftSettings(
            interval_min=week.interval_min,
            shift_lengths_h=self.shift_lengths_h,
            start_step_min=None,
            named_shifts=None,
            breaks=(),
            cost_per_shift_h=0,
            night_premium=0,
            weekend_premium=0,
        )
        return offer_shifts(week, opening_hours, settings)

    def loss_to_shifts(self, agents: Ints, shifts: Shifts) -> float:
        """The share of the cheapest schedule's hours that the need did not ask for, unless it is given."""
        if self.shift_loss is not None:
            return self.shift_loss
        cheapest = schedule(agents, shifts, gap=_GAP)
        return 1 - cheapest.required_hours / cheapest.hours

    def fte(self, phone_hours: pd.DataFrame, shift_loss: float) -> pd.DataFrame:
        """The full-time equivalents whose paid week leaves these hours on the phones."""
        return phone_hours / (1 - shift_loss) / (1 - self.shrinkage) / self.hours_per_week


@dataclass(frozen=True, eq=False)
class Phones:
    """The service to give while open. With `own_handle_time`, the center's holds in every interval."""

    center: Center
    targets: Targets
    shifts: Shifts
    own_handle_time: bool

    def agents(self, week: Forecast, volume: float = 1.0) -> Ints:
        """The agents needed in each interval, if `volume` times the forecast calls come."""
        table = week.table
        is_open = self.shifts.open & np.repeat(week.days["calls"].to_numpy() > 0, len(table) // 7)
        rates = np.maximum(table["calls_per_hour"].to_numpy() * volume, LEAST_RATE) * is_open
        handle_time_s = None if self.own_handle_time else table.get("handle_time_s")
        return staff(
            self.center, rates, self.targets, model="abandonment", handle_time_s=handle_time_s
        ).agents.to_numpy()

    def hours(self, week: Forecast, volume: float = 1.0) -> float:
        """The week's agent hours on the phones."""
        return float(self.agents(week, volume).sum() * week.interval_min / 60)
