"""What a roster means for each person: their week in figures, and what has changed in it."""

import numpy as np
import pandas as pd

from helpers.planner.rostering._duties import Duty, by_employee, day_name
from helpers.planner.rostering._personal_rules import backward_steps, start_spread_h
from helpers.planner.rostering._team import Team
from helpers.planner.rostering._week import at_night, is_weekend, within


def people_table(duties: list[Duty], team: Team) -> pd.DataFrame:
    """`Roster.people`."""
    shifts, own = team.shifts, by_employee(duties)
    hours, paid_hours, night = shifts.table.hours.to_numpy(), shifts.table.paid_hours.to_numpy(), at_night(shifts)
    liked = {text: within(text, shifts) for text in set(team.people.prefers)}
    rows = []
    for person in team.people.itertuples():
        week = own[person.name]
        worked = np.array([duty.shift for duty in week], np.int64)
        nights, weekend_shifts = night[worked].sum(), sum(is_weekend(duty.day, shifts) for duty in week)
        rows.append(
            {
                "employee": person.name,
                "shifts": len(week),
                "hours": hours[worked].sum(),
                "min_hours": person.min_hours,
                "max_hours": person.max_hours,
                "nights": nights,
                "weekend_shifts": weekend_shifts,
                "start_spread_h": start_spread_h([duty.start_min for duty in week]),
                "unwelcome_shifts": (~liked[person.prefers][worked]).sum(),
                "paid_hours": paid_hours[worked].sum(),
                "length_spread_h": np.ptp(hours[worked]) if week else 0.0,
                "backward_steps": backward_steps([duty.first_min for duty in week]),
                "nights_to_date": round(person.past.nights + nights),
                "weekend_shifts_to_date": round(person.past.weekend_shifts + weekend_shifts),
            }
        )
    return pd.DataFrame(rows).set_index("employee")


def changes_table(duties: list[Duty], team: Team) -> pd.DataFrame | None:
    """`Roster.changes`."""
    if team.posted is None:
        return None
    was = {(duty.day, duty.employee): duty.times for duty in team.posted}
    now = {(duty.day, duty.employee): duty.times for duty in duties}
    rows = [
        (name, day_name(day, team.shifts), was.get((day, name), "off"), now.get((day, name), "off"))
        for day, name in sorted(was.keys() | now.keys())
        if was.get((day, name)) != now.get((day, name))
    ]
    return pd.DataFrame(rows, columns=["employee", "weekday", "was", "now"])
