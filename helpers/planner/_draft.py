"""The week's shifts before people are considered: for the forecast, or for a chance of meeting the targets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers.planner._margin import MarginSearch
from helpers.planner._service import simulate_service
from helpers.planner._workload import Workload
from helpers.planner.rostering import Roster, Team, make_roster
from helpers.scheduling import Schedule

_THRIFTY_TRIALS = 4  # these may lower a margin; later ones only raise those that are too low
_MOST_TRIALS = 8
_SEARCH_SEEDS = 2**40  # added to the seed, so that the search never sees the weeks that the plan reports on
_WIDEST_SPREAD = 0.5  # of a day with hardly any calls


@dataclass(frozen=True, eq=False)
class Trial:
    """A margin for each day, the cheapest schedule for it, and each day's simulated chance with that schedule."""

    margins: Floats
    schedule: Schedule
    chances: Floats


@dataclass(frozen=True, eq=False)
class Draft:
    """The `schedule` for the forecast plus each day's margin, and the `trials` that led to those `margins`."""

    work: Workload
    team: Team
    margins: Floats
    schedule: Schedule
    trials: tuple[Trial, ...] = ()


def draft_shifts(work: Workload, team: Team, report: Callable[[str], None]) -> Draft:
    """The cheapest shifts. With a `chance`, each day gets the least margin found at which it has that chance."""
    chance = work.service.chance
    if chance is None:
        margins = np.full(7, float(work.service.extra_volume))
        return Draft(work, team, margins, work.cheapest_schedule(margins, team))
    trials: list[Trial] = []
    for number in range(1, _MOST_TRIALS + 1):
        thrifty = number <= _THRIFTY_TRIALS
        margins = _allowed(work, [day.next_margin(chance, thrifty=thrifty) for day in _searches(work, trials)])
        if trials and np.array_equal(margins, trials[-1].margins):
            break
        report(f"Choosing shifts for a chance of {chance:.0%}, trial {number}")
        trials.append(_try(work, team, margins))
    return Draft(work, team, trials[-1].margins, trials[-1].schedule, tuple(trials))


def roster_draft(draft: Draft) -> Roster:
    """The roster for the draft's need."""
    roster = make_roster(draft.schedule, draft.team)
    if not (draft.work.has_callbacks and roster.short_hours):
        return roster
    cover = roster.schedule.coverage
    _, holds = draft.work.thresholds(draft.margins, cover)
    if not holds:
        return roster
    # Nothing is missing: the roster makes its callbacks at other times than the draft does.
    worked = replace(roster.schedule, required=np.minimum(cover, draft.schedule.required))
    return replace(roster, schedule=worked, least_short_hours=0.0)


def hours_by_chance(draft: Draft, chances: Sequence[float], report: Callable[[str], None]) -> pd.DataFrame:
    """A schedule for each of `chances`, at the margins that the trials so far suggest, and what it achieves."""
    work = draft.work
    own = draft.trials[-1] if draft.trials else _judge(work, draft.margins, draft.schedule)
    trials = list(draft.trials) or [own]
    is_open = work.calls_by_day > 0
    own_chance = work.service.chance or own.chances[is_open].mean()
    rows = {}
    for chance in sorted(chances, key=lambda other: abs(other - own_chance)):  # each guess helps with the next
        if chance == work.service.chance:
            trial = own
        else:
            report(f"Choosing shifts for a chance of {chance:.0%}")
            trial = _try(work, draft.team, _allowed(work, [day.guess(chance) for day in _searches(work, trials)]))
            trials.append(trial)
        rows[chance] = {
            "chance": trial.chances[is_open].mean(),
            "paid_hours": trial.schedule.paid_hours,
            "margin": np.average(trial.margins, weights=work.calls_by_day),
        }
    return pd.DataFrame.from_dict(rows, orient="index").sort_index().rename_axis("aim")


def _searches(work: Workload, trials: Sequence[Trial]) -> list[MarginSearch]:
    """Each day's search. Its work varies with the forecast's error, and by chance in its calls and their lengths."""
    by_chance = (1 + (work.handle_time_cv or 1) ** 2) / np.maximum(work.calls_by_day, 1)
    spreads = np.minimum(np.sqrt(work.forecast.days["cv"].to_numpy() ** 2 + by_chance), _WIDEST_SPREAD)
    return [
        MarginSearch(spread, {trial.margins[day]: trial.chances[day] for trial in trials})
        for day, spread in enumerate(spreads)
    ]


def _allowed(work: Workload, margins: Sequence[float]) -> Floats:
    """No margin is below a given `extra_volume`, nor below 0 with callbacks, which would then pile up."""
    has_floor = work.service.extra_volume > 0 or work.has_callbacks
    floor = work.service.extra_volume if has_floor else -1
    return np.where(work.calls_by_day > 0, np.maximum(margins, floor), 0.0)


def _try(work: Workload, team: Team, margins: Floats) -> Trial:
    return _judge(work, margins, work.cheapest_schedule(margins, team))


def _judge(work: Workload, margins: Floats, schedule: Schedule) -> Trial:
    """Every trial meets the same simulated calls, so that two of them differ by their agents and not by luck."""
    service = simulate_service(work, margins, schedule.coverage, _SEARCH_SEEDS + work.service.seed)
    return Trial(margins, schedule, service.chances)
