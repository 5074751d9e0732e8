"""What `plan` was asked, as a small object for each stage."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from helpers import _checks as check
from helpers.planner._offer import ShiftSettings
from helpers.planner._workload import CallSettings, ServiceSettings
from helpers.planner.demand import ForecastSettings
from helpers.planner.rostering import RosterSettings


@dataclass(frozen=True, eq=False)
class Request:
    """The arguments of `plan`. Each part checks itself, so that a slip shows before anything slow starts."""

    reading: Mapping[str, Any] | None
    forecast: ForecastSettings
    calls: CallSettings
    service: ServiceSettings
    shifts: ShiftSettings
    roster: RosterSettings

    def __post_init__(self) -> None:
        if self.reading is not None:
            check.instance("read_options", self.reading, dict)
