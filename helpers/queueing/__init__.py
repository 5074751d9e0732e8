"""The queueing models: pure functions of arrays, with no tables, solver or plots."""

from helpers.queueing._blending_exact import MAX_EXACT_AGENTS
from helpers.queueing._evaluate import effective_rate_gap, evaluate, state_probabilities, wait_tail
from helpers.queueing._models import BLENDING, as_seen_by, can_abandon, dials_enough, make_cases, measure
from helpers.queueing._performance import HOUR_S, MEASURES, NEVER_DIAL, Cases, Performance

__all__ = [
    "BLENDING",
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
    "make_cases",
    "measure",
    "state_probabilities",
    "wait_tail",
]
