"""Each argument of the queueing and staffing functions, given each kind of bad value."""

import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from helpers import (
    Center,
    Targets,
    effective_rate_gap,
    evaluate,
    evaluate_many,
    lines,
    max_calls,
    staff,
    state_probabilities,
    thesis,
    wait_tail,
    with_shrinkage,
)

SITUATION = {"center": thesis.CENTER, "calls_per_hour": 80, "agents": 8, "threshold": 5}
MODEL = {"model": "blending"}
GOOD = {
    Center: vars(thesis.CENTER),
    Targets: vars(thesis.TARGETS),
    evaluate: SITUATION | MODEL | {"answer_within_s": 20},
    evaluate_many: SITUATION | MODEL | {"answer_within_s": 20, "handle_time_s": 100},
    state_probabilities: SITUATION | MODEL,
    wait_tail: SITUATION | MODEL | {"times_s": [1, 2], "wait": "actual"},
    effective_rate_gap: SITUATION | {"rates_per_hour": [30]},
    staff: MODEL
    | {"center": thesis.CENTER, "calls_per_hour": 80, "targets": thesis.TARGETS, "shrinkage": 0, "handle_time_s": 99}
    | {"fractional": False},
    max_calls: MODEL | {"center": thesis.CENTER, "agents": 8, "targets": thesis.TARGETS},
    lines: {"erlangs": 5, "max_blocked": 0.01, "redial_probability": 0.5},
    with_shrinkage: {"agents": 3, "shrinkage": 0.1},
    thesis.printed: {"name": "table_1"},
}
BAD = [
    *[math.nan, math.inf, -math.inf, -2, "80", True, 1j, 1e30, 10**400, {}, [], np.array([]), [[1, 2], [3, 4]]],
    *[[1, math.nan], [1, None], [1, "2"], [[1], [2, 3]], pd.array([1, None]), range(10**12)],
]
HARMLESS = [("patience_s", "inf"), ("chat_times_s", "[]"), ("fractional", "True")]


@pytest.mark.parametrize(("function", "name"), [(f, name) for f, arguments in GOOD.items() for name in arguments])
def test_a_bad_value_is_refused_by_name_in_little_memory(function, name):
    function(**GOOD[function])
    tracemalloc.start()
    try:
        for value in BAD:
            if (name, repr(value)) not in HARMLESS:
                with pytest.raises(ValueError, match=rf"(?s){name}.*Give|{name}.*Pass"):
                    function(**GOOD[function] | {name: value})
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("function", "name"),
    [
        (Center, "join_probability"),
        (Targets, "service_level"),
        (Targets, "max_abandoned"),
        (Targets, "max_occupancy"),
        (staff, "shrinkage"),
        (Center, "redial_probability"),
        (lines, "max_blocked"),
        (lines, "redial_probability"),
    ],
)
def test_a_percentage_is_told_from_a_fraction(function, name):
    with pytest.raises(ValueError, match=r"For 80% give 0\.8"):
        function(**GOOD[function] | {name: 80})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"threshold": None}, "needs one"),
        ({"threshold": 8}, "at most 7"),
        ({"model": "erlang_c"}, "has none"),
        ({"agents": 8.5}, "not whole"),
        ({"calls_per_hour": [1, 2], "agents": [8, 9, 10]}, "calls_per_hour has 2 values but agents has 3"),
    ],
)
def test_arguments_that_do_not_fit_together(changes, message):
    with pytest.raises(ValueError, match=message):
        evaluate_many(**GOOD[evaluate] | changes)


def test_callbacks_need_a_duration():
    with pytest.raises(ValueError, match="Give outbound_time_s"):
        Center(150, outbound_per_call=1)


@pytest.mark.parametrize(
    ("times", "message"),
    [((200, 240), "give the same value"), ((180, 105, 80), "not divided"), ([180] * 51, "over the limit of 50")],
)
def test_chat_times_that_make_no_sense(times, message):
    with pytest.raises(ValueError, match=message):
        Center(180, chat_times_s=times)


@pytest.mark.parametrize(
    ("center", "model", "message"),
    [
        (Center(180), "chat", "needs the center's chat_times_s"),
        (Center(180, chat_times_s=(180, 200)), "erlang_c", "cannot take chat_times_s"),
        (Center(180, chat_times_s=(180, 200)), "abandonment", "cannot take chat_times_s"),
        (Center(180, 60, redial_probability=0.5), "blending", "cannot take redial_probability"),
        (Center(180, 60, redial_probability=0.5), "blending_exact", "cannot take redial_probability"),
    ],
)
def test_a_model_refuses_what_it_cannot_take_into_account(center, model, message):
    with pytest.raises(ValueError, match=message):
        evaluate(center, 100, 8, model=model)
    with pytest.raises(ValueError, match=message):
        staff(center, 100, thesis.TARGETS, model=model)
    with pytest.raises(ValueError, match=message):
        max_calls(center, 8, thesis.TARGETS, model=model)


def test_targets_must_ask_for_something():
    with pytest.raises(ValueError, match="ask for nothing"):
        Targets(answer_within_s=20)
    with pytest.raises(ValueError, match="nobody hangs up"):
        staff(Center(180, 60), 100, Targets(max_abandoned=0.05), model="erlang_c")
    with pytest.raises(ValueError, match="even at 1,000 times"):
        max_calls(Center(180, 60), 5, Targets(max_occupancy=1), model="abandonment")


def test_blending_has_no_fractional_agents():
    with pytest.raises(ValueError, match="no value between whole numbers"):
        staff(**GOOD[staff] | {"fractional": True})


def test_numpy_numbers_are_accepted():
    as_numpy = evaluate(Center(np.float32(180)), np.int16(200), np.int64(14), model="erlang_c")
    assert as_numpy == evaluate(Center(180), 200, 14, model="erlang_c")
