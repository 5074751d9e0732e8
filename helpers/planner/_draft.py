"""The week's shifts before people are considered: for the forecast, or for a chance of meeting the targets."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers.planner._margin import SLACKS, MarginSearch
from helpers.planner._service import simulate_service, weeks_to_simulate
from helpers.planner._workload import Workload
from helpers.planner.rostering import Roster, Team, make_roster
from helpers.scheduling import Schedule

_MOST_TOP_UPS = 2
_SEARCH_SEEDS = 2**40  # added to the seed, so that the search never sees the weeks that the plan reports on
_WIDEST_SPREAD = 0.5  # of a day with hardly any calls


@dataclass(frozen=True, eq=False)
class Proposal:
    """A margin for each day, the cheapest schedule for it, and each day's simulated chance with that schedule."""

    margins: Floats
    schedule: Schedule
    chances: Floats


@dataclass(frozen=True, eq=False)
class Draft:
    """The `schedule` for the forecast plus each day's margin, and the `proposals` that led to those `margins`."""

    work: Workload
    team: Team
    margins: Floats
    schedule: Schedule
    proposals: tuple[Proposal, ...] = ()


def draft_shifts(work: Workload, team: Team, report: Callable[[str], None]) -> Draft:
    """The cheapest shifts. With a `chance`, each day gets the least margin found at which it has that chance."""
    chance = work.service.chance
    if chance is None:
        margins = np.full(7, float(work.service.extra_volume))
        return Draft(work, team, margins, work.cheapest_schedule(margins, team))
    proposals: list[Proposal] = []
    for number, slack in enumerate(SLACKS, 1):
        margins = _allowed(work, [day.next_margin(chance, slack) for day in _searches(work, proposals)])
        if proposals:
            margins = _no_higher_where_short(margins, proposals[-1])
            if np.array_equal(margins, proposals[-1].margins):
                break
        report(f"Choosing shifts for a chance of {chance:.0%}, try {number}")
        proposals.append(_try(work, team, margins))
    return Draft(work, team, proposals[-1].margins, proposals[-1].schedule, tuple(proposals))


def roster_draft(draft: Draft, report: Callable[[str], None]) -> tuple[Draft, Roster]:
    """The roster for a draft, and the draft that it follows in the end.

    A roster covers the draft's need, but has its spare agents at other times. Where that costs a day its chance, the
    day's margin is raised and the roster is made again. A posted roster is changed as little as possible instead.
    """
    roster = _roster_for(draft)
    if draft.work.service.chance is None or draft.team.settings.posted is not None:
        return draft, roster
    for _ in range(_MOST_TOP_UPS):
        margins = _topped_up(draft, roster, draft.work.service.chance)
        if np.array_equal(margins, draft.margins):
            break
        report("Making the roster again, with more margin")
        proposal = _try(draft.work, draft.team, margins)
        draft = replace(draft, margins=margins, schedule=proposal.schedule, proposals=(*draft.proposals, proposal))
        roster = _roster_for(draft)
    return draft, roster


def _roster_for(draft: Draft) -> Roster:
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


def _topped_up(draft: Draft, roster: Roster, chance: float) -> Floats:
    """The margins, raised on the days on which the roster misses the chance by more than a standard error."""
    work = draft.work
    if roster.short_hours:  # a higher need would find no more people
        return draft.margins
    worked = _judge(work, draft.margins, roster.schedule)
    is_missed = worked.chances < chance - math.sqrt(chance * (1 - chance) / weeks_to_simulate(work))
    raised = [day.next_margin(chance, math.inf) for day in _searches(work, [worked])]
    return np.where(is_missed, raised, draft.margins)


def hours_by_chance(draft: Draft, chances: Sequence[float], report: Callable[[str], None]) -> pd.DataFrame:
    """A schedule for each of `chances`, at the margins that the proposals so far suggest, and what it achieves."""
    work = draft.work
    own = draft.proposals[-1] if draft.proposals else _judge(work, draft.margins, draft.schedule)
    proposals = list(draft.proposals) or [own]
    is_open = work.calls_by_day > 0
    own_chance = work.service.chance or own.chances[is_open].mean()
    rows = {}
    for chance in sorted(chances, key=lambda other: abs(other - own_chance)):  # each guess helps with the next
        margins = _allowed(work, [day.guess(chance) for day in _searches(work, proposals)])
        if chance == work.service.chance or np.array_equal(margins, own.margins):
            proposal = own
        else:
            report(f"Choosing shifts for a chance of {chance:.0%}")
            proposal = _try(work, draft.team, margins)
            proposals.append(proposal)
        rows[chance] = {
            "chance": proposal.chances[is_open].mean(),
            "paid_hours": proposal.schedule.paid_hours,
            "margin": np.average(proposal.margins, weights=work.calls_by_day),
        }
    return pd.DataFrame.from_dict(rows, orient="index").sort_index().rename_axis("aim")


def _searches(work: Workload, proposals: Sequence[Proposal]) -> list[MarginSearch]:
    """Each day's search. Its work varies with the forecast's error, and by chance in its calls and their lengths."""
    by_chance = (1 + (work.handle_time_cv or 1) ** 2) / np.maximum(work.calls_by_day, 1)
    spreads = np.minimum(np.sqrt(work.forecast.days["cv"].to_numpy() ** 2 + by_chance), _WIDEST_SPREAD)
    return [
        MarginSearch(spread, {proposal.margins[day]: proposal.chances[day] for proposal in proposals})
        for day, spread in enumerate(spreads)
    ]


def _allowed(work: Workload, margins: Sequence[float]) -> Floats:
    """No margin is below a given `extra_volume`, nor below 0 with callbacks, which would then pile up."""
    has_floor = work.service.extra_volume > 0 or work.has_callbacks
    floor = work.service.extra_volume if has_floor else -1
    return np.where(work.calls_by_day > 0, np.maximum(margins, floor), 0.0)


def _no_higher_where_short(margins: Floats, last: Proposal) -> Floats:
    """Where the shifts on offer cannot cover a day, more agents at its other times would only be wasted."""
    is_short = (last.schedule.coverage < last.schedule.required).reshape(7, -1).any(axis=1)
    return np.where(is_short, np.minimum(margins, last.margins), margins)


def _try(work: Workload, team: Team, margins: Floats) -> Proposal:
    return _judge(work, margins, work.cheapest_schedule(margins, team))


def _judge(work: Workload, margins: Floats, schedule: Schedule) -> Proposal:
    """Every proposal meets the same simulated calls, so that two of them differ by their agents and not by luck."""
    service = simulate_service(work, margins, schedule.coverage, _SEARCH_SEEDS + work.service.seed)
    return Proposal(margins, schedule, service.chances)
