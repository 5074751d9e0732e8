"""Everything that a plan rests on, in words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from helpers._clock import DAY_MIN
from helpers.planner._need import Work, usual_step_min
from helpers.planner.demand import Demand
from helpers.planner.reading import DEFAULTS, describe_week, notes_of
from helpers.planner.rostering import Roster

Row = tuple[str, object, str]


def assumptions(given: Mapping[str, Any], defaults: Mapping[str, Any], *parts: Any) -> pd.DataFrame:
    """A table of topic, value and source. `given` holds the arguments of `plan`, and `parts` those of `_rows`."""

    def text(value: object) -> str:
        if isinstance(value, float):
            return "no limit" if value == math.inf else f"{value:.4g}"
        return "none" if value is None or value == "" else str(value)

    def source(topic: str, otherwise: str) -> str:
        changed = topic in defaults and repr(given[topic]) != repr(defaults[topic])
        return "Given." if changed else otherwise or "Default."

    rows = [(topic, text(value), source(topic, why)) for topic, value, why in _rows(given, *parts)]
    return pd.DataFrame(rows, columns=["topic", "value", "source"])


def _rows(
    given: Mapping[str, Any], demand: Demand, work: Work, people: pd.DataFrame, made: Roster, outside: float, weeks: int
) -> Iterator[Row]:
    def plain(*topics: str) -> list[Row]:
        return [(topic, given[topic], "") for topic in topics]

    week, shifts, estimates = demand.forecast, work.shifts, demand.estimate.table
    yield from ((f"reading: {topic}", note, "From the file.") for topic, note in notes_of(demand.history))
    yield from (
        (f"reading: {option}", repr(value), "Given.") for option, value in (given["read_options"] or {}).items()
    )
    yield "week_start", week.table.index[0].date() if demand.dated else "no date", "From the data."
    yield from plain("own_forecast", "history_weeks")
    yield from (("forecast", note, "From the data.") for note in week.notes)
    yield "day_cv", week.day_cv, "From the data, unless a note on the forecast says otherwise."
    open_min = np.roll(np.repeat(shifts.open, shifts.interval_min), shifts.first_weekday * DAY_MIN)
    yield "opening_hours", describe_week(open_min), "Seen in the data."
    yield "calls left out", f"{outside:,.1f} a week, outside the opening hours", "From the forecast."
    for name, value in asdict(work.center).items():
        yield name, value, estimates.basis.get(name, "")
    varies = np.ptp(work.handle_time_s[shifts.open]) > 1e-6
    yield "handle time by interval", "as forecast" if varies else "the same all week", "From the data."
    for name, value in asdict(work.targets).items():
        yield f"target: {name}", value, "Given." if given["targets"] is not None else ""
    yield "model", work.model, "Each open interval meets the targets in steady state, and has at least one agent."
    yield from plain("callback_within_h", "extra_volume", "shrinkage", "interval_min")
    yield "shift_lengths_h", ", ".join(f"{hours:g}" for hours in sorted(set(shifts.table.hours))), ""
    yield "start_step_min", given["start_step_min"] or usual_step_min(shifts.interval_min), ""
    step = shifts.interval_min
    pauses = [f"{n * step} min, {a * step / 60:g} to {b * step / 60:g} h into a shift" for n, a, b in shifts.windows]
    yield "breaks", "; ".join(pauses), "Default: the usual breaks that are whole intervals."
    yield from plain("cost_per_shift_h", "night_premium", "weekend_premium", "max_distinct")
    yield "employees", len(made.people), "Numbered agents, as many as the search needed."
    if ignored := people.attrs.get("ignored"):
        yield "staff columns left out", ", ".join(ignored), "They are not rules."
    for rule in DEFAULTS:
        values = people[rule].unique().tolist()
        usual = values == [DEFAULTS[rule]]
        one = values[0] or "any time" if rule in ("availability", "prefers") else values[0]
        yield f"rule: {rule}", one if len(values) == 1 else "by person", "" if usual else "Given, or cut by leave."
    yield "week", "repeats, so rules and night shifts run from its end into its start", ""
    yield from plain("effort", "seed")
    yield "simulated_weeks", weeks, ""
    cv = demand.estimate.handle_time_cv
    yield "simulated handle times", f"lognormal, cv {cv:.2f}" if cv else "exponential", "From the log." if cv else ""
    yield "simulated patience", "exponential; callers who hang up do not call again", ""
    yield "simulated agents", "cover × (1 − shrinkage), rounded down, in every interval", ""
    yield "result: cheapest schedule", repr(made.ideal), "Computed."
    yield "result: roster", repr(made), "Computed."
    yield from (
        ("result: below minimum hours", f"{f.employee}: {f.detail}", "Computed.") for f in made.faults.itertuples()
    )
