"""What a schedule must obey, besides covering the need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from helpers import _checks as check
from helpers.scheduling._shifts import Shifts

MAX_ASSIGNMENTS = 500_000  # employees × shifts


@dataclass(frozen=True, eq=False)
class Group:
    """Bounds l ≤ Σ x_k ≤ u on the number of shifts worked from a set S, by everybody together or by one employee.

    Attributes:
        shifts: The set: a query on `Shifts.table`, a flag for each shift, or row numbers. None is every shift.
        at_least: The lower bound.
        at_most: The upper bound, or None.

    >>> not_on_fridays = Group("weekday == 'Fri'", at_most=0)
    >>> few_part_timers = Group("hours < 6", at_most=4)
    """

    shifts: Any = None
    at_least: int = field(default=0, kw_only=True)
    at_most: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        least = check.whole("at_least", self.at_least)
        if self.at_most is not None:
            check.whole("at_most", self.at_most, least)


class Bound(NamedTuple):
    """A group with its shifts looked up, and the name that messages give it."""

    name: str
    rows: check.Ints
    low: float
    high: float


@dataclass(frozen=True)
class Rules:
    """The caps of one problem, checked. `make_rules` builds it."""

    max_distinct: int | None = None
    bounds: tuple[Bound, ...] = ()
    employees: Mapping[str, tuple[Bound, ...]] | None = None

    @property
    def names(self) -> list[str]:
        """The caps, named as in the call."""
        names = []
        if self.max_distinct is not None:
            names.append(f"max_distinct={self.max_distinct}")
        if self.employees:
            names.append("employees")
        names += dict.fromkeys(bound.name for bound in self.bounds)
        return names

    def without(self, name: str) -> "Rules":
        """These rules, with one of `names` lifted."""
        if name == f"max_distinct={self.max_distinct}":
            return replace(self, max_distinct=None)
        if name == "employees":
            return replace(self, employees=None)
        return replace(self, bounds=tuple(bound for bound in self.bounds if bound.name != name))


def make_rules(
    shifts: Shifts,
    *,
    max_distinct: int | None = None,
    max_agents: int | None = None,
    groups: Sequence[Group] = (),
    employees: Mapping[str, Sequence[Group]] | None = None,
) -> Rules:
    """Check the arguments of `schedule`, and turn `max_agents` into a group for each day."""
    check.instance("shifts", shifts, Shifts)
    bounds = _bounds("groups", groups, shifts)
    if max_agents is not None:
        most = check.whole("max_agents", max_agents)
        days = shifts.table.groupby("day").indices.values()
        bounds += tuple(Bound(f"max_agents={most}", rows, 0, most) for rows in days)
    if max_distinct is not None:
        max_distinct = check.whole("max_distinct", max_distinct, 1)
    if employees is None:
        return Rules(max_distinct, bounds)
    if not isinstance(employees, Mapping) or not employees or not all(isinstance(name, str) for name in employees):
        raise ValueError(f"employees is {check.shown(employees)}. Give a dict from each name to a list of Group.")
    if len(employees) * len(shifts) > MAX_ASSIGNMENTS:
        raise ValueError(
            f"{len(employees):,} employees × {len(shifts):,} shifts is over the limit of {MAX_ASSIGNMENTS:,}. "
            "Schedule without employees, and make a roster from the result."
        )
    personal = {name: _bounds(f"employees[{name!r}]", own, shifts) for name, own in employees.items()}
    return Rules(max_distinct, bounds, personal)


def _bounds(name: str, groups: Sequence[Group], shifts: Shifts) -> tuple[Bound, ...]:
    if not isinstance(groups, list | tuple):
        raise ValueError(f"{name} is {check.shown(groups)}, which is not a list. Give a list of Group.")
    bounds = []
    for place, group in enumerate(groups):
        check.instance(f"{name}[{place}]", group, Group)
        rows = np.arange(len(shifts)) if group.shifts is None else np.flatnonzero(shifts.select(group.shifts))
        most = np.inf if group.at_most is None else group.at_most
        bounds.append(Bound(f"{name}[{place}]", rows, group.at_least, most))
    return tuple(bounds)
