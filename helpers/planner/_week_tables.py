"""A plan's results as tables, by open interval and by open day."""

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers.planner._service import Service
from helpers.planner._workload import Workload
from helpers.planner.rostering import Roster


def need_table(roster: Roster, service: Service) -> pd.DataFrame:
    """`Plan.need`."""
    work, need, cover = service.work, roster.schedule.required, roster.schedule.coverage
    table = _when(work).assign(
        calls=work.calls_by_interval,
        handle_time_s=work.handle_time_s,
        need=need,
        cover=cover,
        short=np.maximum(need - cover, 0),
        on_phones=service.agents,
    )
    if service.thresholds is not None:
        table["threshold"] = service.thresholds
    return table[work.shifts.open]


def service_table(service: Service) -> pd.DataFrame:
    """`Plan.service`."""
    return _when(service.work).join(service.by_interval())[service.work.shifts.open]


def day_table(service: Service, margins: Floats) -> pd.DataFrame:
    """`Plan.days`."""
    intervals = _when(service.work)
    days = intervals[intervals.start == "00:00"].drop(columns="start").reset_index(drop=True)
    days = days.assign(calls=service.work.calls_by_day).join(service.by_day()).assign(margin=margins)
    return days[days.calls > 0].rename_axis("day")


def _when(work: Workload) -> pd.DataFrame:
    """A row for each interval of the week: its `date`, if the week has dates, its `weekday` and its `start`."""
    starts = work.starts
    table = pd.DataFrame({"date": starts.date, "weekday": starts.day_name().str[:3], "start": starts.strftime("%H:%M")})
    table = table.rename_axis("interval")
    return table if work.forecast.dated else table.drop(columns="date")
