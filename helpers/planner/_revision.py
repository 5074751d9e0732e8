"""The rest of today, once the morning's calls have changed the forecast."""

from dataclasses import replace

import numpy as np
import pandas as pd

from helpers.planner._draft import Draft
from helpers.planner.demand import Forecast


def rest_of_today(draft: Draft, planned: pd.DataFrame, revised: Forecast) -> pd.DataFrame:
    """`Plan.revise`, from the `planned` need and cover. The need moves by as much as that of the inbound calls."""
    before, after = draft.work, replace(draft.work, forecast=revised)
    starts, now = before.starts, pd.Timestamp(revised.revised_at)
    ends = starts + pd.Timedelta(minutes=before.shifts.interval_min)
    is_ahead = (ends > now) & (starts.normalize() == now.normalize())
    today = planned[is_ahead[planned.index]]
    change = after.inbound_need(draft.margins) - before.inbound_need(draft.margins)
    need = today.need + change[today.index]
    return pd.DataFrame(
        {
            "start": today.start,
            "planned_calls": today.calls,
            "calls": after.calls_by_interval[today.index],
            "planned_need": today.need,
            "need": need,
            "cover": today.cover,
            "short": np.maximum(need - today.cover, 0),
            "spare": np.maximum(today.cover - need, 0),
        }
    )
