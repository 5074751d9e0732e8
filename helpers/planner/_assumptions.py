"""Everything that a plan rests on, in words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from helpers._clock import DAY_MIN
from helpers.planner._offer import ShiftSettings
from helpers.planner._request import Request
from helpers.planner._service import Service
from helpers.planner._workload import USUAL_TARGETS, Workload
from helpers.planner.demand import Estimate
from helpers.planner.reading import DEFAULTS, describe_week, notes_of
from helpers.planner.rostering import Roster, Team

_GIVEN, _DEFAULT, _COMPUTED = "Given.", "Default.", "Computed."
_FROM_FILE, _FROM_DATA = "From the file.", "From the data."


class _Assumption(NamedTuple):
    topic: str
    value: object
    source: str = _DEFAULT


@dataclass(frozen=True, eq=False)
class Assumptions:
    """Writes `Plan.assumptions`, stage by stage. An argument counts as given if it differs from its `defaults`."""

    request: Request
    defaults: Mapping[str, Any]

    def table(
        self, history: pd.DataFrame, estimate: Estimate, team: Team, roster: Roster, service: Service
    ) -> pd.DataFrame:
        """A row for each assumption: `topic`, `value` and `source`."""
        rows = [
            *self._reading(history),
            *self._forecast(service.work),
            *self._center(service.work, estimate),
            *self._need(service.work),
            *self._shifts(service.work, self.request.shifts),
            *self._people(team, roster),
            *self._simulation(service),
            *_results(roster),
        ]
        return pd.DataFrame([row._replace(value=_text(row.value)) for row in rows])

    def _source(self, name: str, given: object, otherwise: str = _DEFAULT) -> str:
        default = self.defaults[name]
        is_default = given is None if default is None else given == default
        return otherwise if is_default else _GIVEN

    def _argument(self, name: str, given: object) -> _Assumption:
        return _Assumption(name, given, self._source(name, given))

    def _arguments(self, settings: object, *names: str) -> list[_Assumption]:
        return [self._argument(name, getattr(settings, name)) for name in names]

    def _reading(self, history: pd.DataFrame) -> Iterator[_Assumption]:
        for topic, note in notes_of(history):
            yield _Assumption(f"reading: {topic}", note, _FROM_FILE)
        for option, value in (self.request.reading or {}).items():
            yield _Assumption(f"reading: {option}", repr(value), _GIVEN)

    def _forecast(self, work: Workload) -> Iterator[_Assumption]:
        asked, forecast, shifts = self.request.forecast, work.forecast, work.shifts
        start_source = self._source("week_start", asked.start, _FROM_DATA)
        yield _Assumption("week_start", work.first_date or "no date", start_source)
        yield self._argument("own_forecast", asked.as_given)
        yield _Assumption("history_weeks", asked.weeks or "not set", self._source("history_weeks", asked.weeks))
        yield from self._arguments(asked, "method", "day_factors")
        for date, name in forecast.holidays.items():
            yield _Assumption("holiday", f"{date}: {name}", _GIVEN)
        for note in forecast.notes:
            yield _Assumption("forecast", note, _FROM_DATA)
        measured = "From the data, unless a note on the forecast says otherwise."
        yield _Assumption("day_cv", forecast.day_cv, self._source("day_cv", asked.day_cv, measured))
        open_minutes = np.roll(np.repeat(shifts.open, shifts.interval_min), shifts.first_weekday * DAY_MIN)
        hours_source = self._source("opening_hours", asked.opening_hours, "Seen in the data.")
        yield _Assumption("opening_hours", describe_week(open_minutes), hours_source)
        left_out = f"{work.calls_left_out:,.1f} a week, outside the opening hours"
        yield _Assumption("calls left out", left_out, "From the forecast.")

    def _center(self, work: Workload, estimate: Estimate) -> Iterator[_Assumption]:
        for name in ("handle_time_s", "patience_s", "join_probability"):
            source = self._source(name, getattr(work.calls, name), estimate.table.basis[name])
            yield _Assumption(name, getattr(work.center, name), source)
        yield from self._arguments(work.calls, "outbound_time_s", "outbound_per_call")
        varies = np.ptp(work.handle_time_s[work.shifts.open]) > 1e-6
        yield _Assumption("handle time by interval", "as forecast" if varies else "the same all week", _FROM_DATA)

    def _need(self, work: Workload) -> Iterator[_Assumption]:
        targets = work.service.targets
        for name, value in asdict(targets).items():
            yield _Assumption(f"target: {name}", value, _DEFAULT if targets is USUAL_TARGETS else _GIVEN)
        rule = "Each open interval meets the targets in steady state, at its day's margin, with at least one agent."
        yield _Assumption("model", work.model, rule)
        yield from self._arguments(work.calls, "callback_within_h", "callback_hours")
        yield from self._arguments(work.service, "chance", "extra_volume", "shrinkage")

    def _shifts(self, work: Workload, asked: ShiftSettings) -> Iterator[_Assumption]:
        yield self._argument("interval_min", asked.interval_min)
        if asked.named_shifts is None:
            lengths = ", ".join(f"{hours:g}" for hours in sorted(set(work.shifts.table.hours)))
            yield _Assumption("shift_lengths_h", lengths, self._source("shift_lengths_h", asked.shift_lengths_h))
            yield _Assumption("start_step_min", asked.step_min, self._source("start_step_min", asked.start_step_min))
        else:
            yield self._argument("named_shifts", asked.named_shifts)
        pauses = [
            f"{pause.length_min} min, {pause.earliest_h:g} to {pause.latest_h:g} h into a shift"
            + ("" if pause.paid else ", unpaid")
            for pause in work.shifts.breaks
        ]
        usual = "Default: the usual breaks that are whole intervals."
        yield _Assumption("breaks", "; ".join(pauses), self._source("breaks", asked.breaks, usual))
        yield from self._arguments(asked, "cost_per_shift_h", "night_premium", "weekend_premium")

    def _people(self, team: Team, roster: Roster) -> Iterator[_Assumption]:
        asked = team.settings
        yield from self._arguments(asked, "max_distinct", "max_short_shift_share", "short_shift_h", "comfort_budget")
        numbered = "Numbered agents, as few as the search found."
        yield _Assumption("employees", len(roster.people), self._source("employees", asked.employees, numbered))
        for topic, note in notes_of(team.people):
            yield _Assumption(f"staff: {topic}", note, _FROM_FILE)
        yield from (_rule(name, team.people[name]) for name in DEFAULTS)
        for name in ("fixed", "last_week", "posted"):
            if getattr(asked, name) is not None:
                yield _Assumption(name, "as given", _GIVEN)
        if asked.posted is not None:
            yield from self._arguments(asked, "absent", "replan_from")
        repeats = "repeats, so rules and night shifts run from its end into its start"
        yield _Assumption("week", repeats if asked.last_week is None else "follows last_week")
        yield from self._arguments(asked, "effort", "seed")

    def _simulation(self, service: Service) -> Iterator[_Assumption]:
        weeks_source = self._source("simulated_weeks", self.request.service.simulated_weeks)
        yield _Assumption("simulated_weeks", service.weeks, weeks_source)
        if cv := service.work.handle_time_cv:
            yield _Assumption("simulated handle times", f"lognormal, cv {cv:.2f}", "From the log.")
        else:
            yield _Assumption("simulated handle times", "exponential")
        yield _Assumption("simulated patience", "exponential; callers who hang up do not call again")
        yield _Assumption("simulated agents", "cover × (1 − shrinkage), rounded down, in every interval")


def _rule(name: str, by_person: pd.Series) -> _Assumption:
    values = by_person.unique().tolist()
    source = _DEFAULT if values == [DEFAULTS[name]] else "Given, or cut by leave."
    if len(values) > 1:
        return _Assumption(f"rule: {name}", "by person", source)
    is_unlimited = values == [""] and name != "leave"
    return _Assumption(f"rule: {name}", "any" if is_unlimited else values[0], source)


def _results(roster: Roster) -> Iterator[_Assumption]:
    yield _Assumption("result: cheapest schedule", repr(roster.ideal), _COMPUTED)
    yield _Assumption("result: roster", repr(roster), _COMPUTED)
    for fault in roster.faults.itertuples():
        yield _Assumption("result: below minimum hours", f"{fault.employee}: {fault.detail}", _COMPUTED)


def _text(value: object) -> str:
    if isinstance(value, float):
        return "no limit" if value == math.inf else f"{value:.4g}"
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {_text(item)}" for key, item in value.items()) or "none"
    return "none" if value is None or value == "" else str(value)
