"""Simulated histories whose true means are known."""

import numpy as np
import pandas as pd
import pytest

HOURS = range(8, 18)
WEEKDAYS = (1.3, 1, 1, 1, 0.9, 0.4, 0)


def mean_calls(index, scale=100.0, weekdays=WEEKDAYS):
    """Calls in each hour. The center is closed at night."""
    by_hour = (1 + np.sin(index.hour.to_numpy() / 2) / 2) * index.hour.isin(HOURS)
    return scale * np.array(weekdays)[index.day_of_week] * by_hour


def simulated_history(
    weeks=8, scale=100.0, seed=None, day_cv=0.0, *, growth=0.0, shift=None, weekdays=WEEKDAYS, first="2025-01-06"
):
    """Hourly calls of the open hours, from a Monday. Without a seed there is no chance. `shift` is (date, factor)."""
    index = pd.date_range(first, periods=weeks * 168, freq="h")
    means = mean_calls(index, scale, weekdays) * (1 + growth) ** (np.arange(index.size) // 24 / 7)
    if shift:
        means = means * np.where(index >= shift[0], shift[1], 1)
    calls = means
    if seed is not None:
        rng = np.random.default_rng(seed)
        calls = rng.poisson(means * np.exp(rng.normal(-(day_cv**2) / 2, day_cv, weeks * 7)).repeat(24))
    return pd.DataFrame({"calls": calls}, index, dtype=float)[means > 0]


@pytest.fixture(scope="session")
def history():
    return simulated_history


@pytest.fixture(scope="session")
def true_mean():
    return mean_calls


@pytest.fixture(scope="session")
def assert_true_week():
    def check(week, factor=1, rtol=0.01):
        means = mean_calls(week.table.index)
        assert week.table.open.tolist() == (means > 0).tolist()
        assert np.allclose(week.table.calls, factor * means, rtol=rtol)

    return check
