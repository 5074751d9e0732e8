"""Each argument of the functions that schedule, roster, plan and draw, given each kind of bad value."""

import inspect
import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from helpers import (
    Break,
    Group,
    check_roster,
    make_shifts,
    named_shifts,
    plan,
    read_employees,
    roster,
    schedule,
    schedule_from_table,
)
from helpers.report import plot_cover, plot_days, plot_shifts

WEEK, NEED = make_shifts([8], interval_min=480, days=7), [0, 1, 0] * 7
TABLE = pd.DataFrame({"employee": ["Agent 01"], "day": 0, "weekday": "Mon", "start": "08:00", "hours": 8, "agents": 1})
CALLS = pd.DataFrame({"calls": 4}, index=pd.date_range("2025-03-03 09:00", periods=8, freq="h"))
FOUND = schedule_from_table(TABLE, NEED, WEEK)
GOOD = {
    Break: {"length_min": 30, "earliest_h": 1, "latest_h": 2},
    Group: {},
    make_shifts: {"lengths_h": [8]},
    named_shifts: {"times": {"Early": "07:00-15:00"}},
    schedule: {"required": NEED, "shifts": WEEK},
    schedule_from_table: {"table": TABLE, "required": NEED, "shifts": WEEK},
    read_employees: {"source": 3},
    roster: {"required": NEED, "shifts": WEEK},
    check_roster: {"table": TABLE, "shifts": WEEK, "employees": 1},
    plan: {"path": CALLS, "own_forecast": True, "handle_time_s": 180, "opening_hours": {"Mon": "09:00-17:00"}},
    plot_cover: {"schedule": FOUND},
    plot_shifts: {"schedule": FOUND},
    plot_days: {"values": NEED, "shifts": WEEK, "unit": "Agents"},
}
HUGE = [1e30, 10**400, range(10**12)]
BAD = [math.nan, math.inf, -2, "80", 1j, np.array([]), [[1, 2], [3, 4]], [1, None], *HUGE]
MAY_BE_EMPTY = {"holidays"}
TEXT = {"title", "unit"}
ENDLESS = {"patience_s", "time_limit_s"}
CHECKED_IN_USE = {(Group, "shifts")}


@pytest.mark.parametrize("function", GOOD)
def test_the_good_values_are_accepted(function):
    assert function(**GOOD[function]) is not None


def is_bad(name, value):
    if isinstance(value, str):
        return name not in TEXT
    if isinstance(value, np.ndarray):
        return name not in MAY_BE_EMPTY
    return not (value is math.inf and name in ENDLESS)


@pytest.mark.parametrize(
    ("function", "name"),
    [(f, name) for f in GOOD for name in inspect.signature(f).parameters if (f, name) not in CHECKED_IN_USE],
)
def test_a_bad_value_is_refused_in_little_memory(function, name):
    for value in BAD:
        if not is_bad(name, value):
            continue
        if any(value is huge for huge in HUGE):  # tracing is slow
            tracemalloc.start()
        try:
            with pytest.raises(ValueError, match=r"\. [A-Z]\w+ ") as caught:  # a cause, and then a remedy
                function(**GOOD[function] | {name: value})
            assert tracemalloc.get_traced_memory()[1] < 30e6
        finally:
            tracemalloc.stop()
        assert len(str(caught.value)) < 400


@pytest.mark.parametrize("value", BAD, ids=range(len(BAD)))
def test_a_bad_choice_of_shifts_is_refused(value):
    with pytest.raises(ValueError, match=r"Give|Pass"):
        schedule(NEED, WEEK, groups=[Group([0, 99] if isinstance(value, np.ndarray) else value, at_most=1)])


@pytest.mark.parametrize("name", ["shrinkage", "extra_volume", "day_cv", "join_probability"])
def test_a_percentage_is_told_from_a_fraction(name):
    with pytest.raises(ValueError, match=r"For 80% give 0\.8"):
        plan(**GOOD[plan] | {name: 80})
