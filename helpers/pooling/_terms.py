"""What a schedule must achieve, and what it may use to do so."""

from dataclasses import dataclass

from helpers import _checks as check
from helpers._checks import Ints
from helpers.center import Limit, Targets
from helpers.scheduling import Rules, Schedule, Shifts, make_rules, schedule


@dataclass(frozen=True)
class Goal:
    """The targets, and whether they hold `by_day`, weighted by calls, or else in every interval."""

    targets: Targets
    by_day: bool = False

    def averages(self, limit: Limit) -> bool:
        """Whether this limit holds over each day. A cap on occupancy always holds in every interval."""
        return self.by_day and limit.name != "occupancy"


def make_goal(targets: Targets, targets_over: str) -> Goal:
    """Check the two arguments."""
    check.instance("targets", targets, Targets)
    return Goal(targets, by_day=check.choice("targets_over", targets_over, ("interval", "day")) == "day")


def allowance(limit: Limit) -> float:
    """How far from perfect service a limit lets its measure lie: 0.2 for a service level of 80%."""
    return 1 - limit.value if limit.is_floor else limit.value


@dataclass(frozen=True)
class Caps:
    """The caps on a choice from `shifts`, as in `schedule`."""

    shifts: Shifts
    max_distinct: int | None = None
    max_agents: int | None = None

    def __post_init__(self) -> None:
        self.rules()  # checks them

    def rules(self) -> Rules:
        return make_rules(self.shifts, max_distinct=self.max_distinct, max_agents=self.max_agents)

    def cheapest(self, need: Ints, *, gap: float, time_limit_s: float = 300) -> Schedule:
        """The cheapest shifts within the caps that cover `need`."""
        return schedule(
            need,
            self.shifts,
            max_distinct=self.max_distinct,
            max_agents=self.max_agents,
            gap=gap,
            time_limit_s=time_limit_s,
        )
