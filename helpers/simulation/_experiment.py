"""What to simulate: a center, a pattern and a policy that fit together."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from helpers import _checks as check
from helpers.center import Center
from helpers.simulation._distribution import Recipes
from helpers.simulation._pattern import Pattern

POLICIES = ("inbound", "immediate", "blending", "backlog")
_WITH_THRESHOLD = ("blending", "backlog")


@dataclass(frozen=True, eq=False)
class Experiment:
    center: Center
    policy: str
    pattern: Pattern
    recipes: Recipes
    answer_within_s: float
    callback_within_s: float

    @property
    def calls_per_hour(self) -> float:
        """Inbound calls, on average."""
        return self.pattern.intervals.calls_per_hour.mean()

    @property
    def outbound_per_hour(self) -> float:
        """The most outbound calls and e-mails that a run can handle, on average."""
        center, intervals = self.center, self.pattern.intervals
        if self.policy == "inbound":
            return 0.0
        if self.policy == "blending" and center.outbound_time_s > 0:
            return np.minimum(intervals.threshold + 1, intervals.agents).mean() * 3600 / center.outbound_time_s
        return self.calls_per_hour * center.outbound_per_call + intervals.emails_per_hour.mean()


def check_policy(center: Center, policy: str, pattern: Pattern, *, has_threshold: bool) -> str:
    """The policy, which must have what it needs and be able to follow all that the pattern asks for."""
    check.choice("policy", policy, POLICIES)
    intervals = pattern.intervals
    dials, has_emails = intervals.threshold.max() >= 0, intervals.emails_per_hour.any()
    if has_emails and policy != "backlog":
        raise ValueError(f"emails_per_hour is given, but policy {policy!r} keeps no backlog. Give policy='backlog'.")
    if has_emails and center.outbound_time_s == 0:
        raise ValueError("emails_per_hour is given, but outbound_time_s, the time an e-mail takes, is 0. Give it.")
    if not has_threshold and policy in _WITH_THRESHOLD and center.outbound_time_s > 0:
        raise ValueError(
            f"threshold is None, but policy {policy!r} needs one. Give 0 to agents − 1, or −1 for no dialling."
        )
    if dials and policy not in _WITH_THRESHOLD:
        raise ValueError(f"policy {policy!r} has no threshold. Leave threshold out, or use 'blending' or 'backlog'.")
    if dials and center.outbound_time_s == 0:
        raise ValueError("outbound_time_s is 0, so outbound calls would take no time. Give it, or use threshold=-1.")
    if policy == "immediate" and center.outbound_per_call > 0 and not intervals.may_call_back.all():
        raise ValueError(
            "policy 'immediate' calls back straight after each call, so it cannot keep to callback_hours. Leave "
            "them out, or give policy='backlog'."
        )
    too_high = intervals[(intervals.threshold >= intervals.agents) & (intervals.agents > 0)]
    if len(too_high):
        raise ValueError(
            f"threshold is {too_high[0].threshold} where agents is {too_high[0].agents}, so nobody would be free to "
            "dial. Give a threshold below the number of agents."
        )
    return policy


def warn_of_overload(experiment: Experiment) -> None:
    """Warn the caller of `simulate` who asks for a steady state where there is none."""
    center, interval = experiment.center, experiment.pattern.intervals[0]
    if not experiment.pattern.steady or center.patience_s < math.inf:
        return
    callbacks_s = center.outbound_per_call * center.outbound_time_s if experiment.policy == "immediate" else 0
    work = interval.calls_per_hour * center.join_probability * (interval.handle_time_s + callbacks_s) / 3600
    if work >= interval.agents > 0:
        warnings.warn(
            f"{interval.agents} agents face work for {work:.4g} and nobody hangs up, so there is no steady state: "
            "the waits grow with duration_h. Give more agents or a finite patience_s.",
            stacklevel=3,
        )
