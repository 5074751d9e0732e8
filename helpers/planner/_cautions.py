"""What a planner should check before using a plan."""

import warnings
from collections.abc import Iterable, Iterator

import pandas as pd

from helpers.planner._workload import Workload
from helpers.planner.demand import ForecastSettings
from helpers.planner.rostering import Roster

_HIGHEST_OCCUPANCY = 0.9  # over a whole day
_LEAST_IN_TIME = 0.8  # the share of a day's callbacks
_MOST_LEFT_OUT = 0.03  # the share of the calls


class PlanWarning(UserWarning):
    """A plan rests on a guess, or has a weakness. `Plan.warnings` holds the same texts."""


class Cautions:
    """Collects warnings, and issues each at once, so that nobody waits for the plan of a misread file."""

    def __init__(self) -> None:
        self.texts: tuple[str, ...] = ()

    def add(self, texts: Iterable[str]) -> None:
        for text in texts:
            if text not in self.texts:
                self.texts += (text,)
                warnings.warn(text, PlanWarning, stacklevel=3)  # at the line that calls plan


def about_hours(work: Workload, asked: ForecastSettings) -> Iterator[str]:
    """Opening hours that were guessed, and that leave out more than a few calls."""
    share = work.calls_left_out / (work.calls_left_out + work.calls_by_day.sum())
    if share > _MOST_LEFT_OUT and asked.opening_hours is None:
        yield (
            f"{share:.0%} of the calls are left out, since they come when the center seems to be closed. If it is "
            "open then, give opening_hours."
        )


def about_service(work: Workload, roster: Roster, days: pd.DataFrame) -> Iterator[str]:
    """A shortage, a chance that is not reached, an occupancy that cannot last, and late callbacks."""
    if roster.short_hours:
        yield _about_shortage(work, roster)
    chance = work.service.chance
    if chance is not None and len(unsure := days[days.chance_high < chance]):
        yield f"The chance of meeting the targets is below {chance:.0%} on {_listed(unsure, 'chance')}."
    if len(busy := days[days.occupancy > _HIGHEST_OCCUPANCY]):
        remedy = "Make up the shortage." if roster.short_hours else "Give the targets a max_occupancy, such as 0.88."
        yield f"Occupancy is higher than people can keep up on {_listed(busy, 'occupancy')}. {remedy}"
    if work.has_callbacks and len(late := days[days.callbacks_in_time < _LEAST_IN_TIME]):
        yield (
            f"Too few callbacks are made within {work.calls.callback_within_h:g} hours on "
            f"{_listed(late, 'callbacks_in_time')}. Give a longer callback_within_h, or a larger extra_volume."
        )


def _about_shortage(work: Workload, roster: Roster) -> str:
    if roster.ideal.shortfall.empty:
        remedy = "Add employees or hours, or loosen their rules."
    else:
        remedy = (
            f"The shifts on offer cannot cover {roster.ideal.shortfall.start.iloc[0]}, whoever works them. Offer more "
            "shifts, widen the windows of the breaks, or loosen a cap on shifts."
        )
    return (
        f"The roster is {roster.short_hours:,g} agent hours short of the need, in {len(roster.shortfall):,} of the "
        f"{work.shifts.open.sum():,} open intervals. {remedy}"
    )


def _listed(days: pd.DataFrame, share: str) -> str:
    return ", ".join(f"{weekday} ({value:.0%})" for weekday, value in zip(days.weekday, days[share], strict=True))
