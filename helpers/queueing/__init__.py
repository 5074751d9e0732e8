"""The queueing models: pure functions of arrays, with no tables, solver or plots."""

from helpers.queueing._blending_exact import MAX_EXACT_AGENTS
from helpers.queueing._evaluate import effective_rate_gap, evaluate, state_probabilities, wait_tail
from helpers.queueing._lines import lines
from helpers.queueing._models import BLENDING, FRACTIONAL, as_seen_by, can_abandon, dials_enough, make_cases, measure
from helpers.queueing._performance import ATTEMPTS, HOUR_S, MEASURES, NEVER_DIAL, Cases, Performance
from helpers.queueing._rules_of_thumb import rough_agents, workload

__all__ = [
    "ATTEMPTS",
    "BLENDING",
    "FRACTIONAL",
    "HOUR_S",
    "MAX_EXACT_AGENTS",
    "MEASURES",
    "NEVER_DIAL",
    "Cases",
    "Performance",
    "as_seen_by",
    "can_abandon",
    "dials_enough",
    "effective_rate_gap",
    "evaluate",
    "lines",
    "make_cases",
    "measure",
    "rough_agents",
    "state_probabilities",
    "wait_tail",
    "workload",
]
