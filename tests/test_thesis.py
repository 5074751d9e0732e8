"""The thesis's printed tables, recomputed."""

from dataclasses import replace

import pytest

from helpers import evaluate, evaluate_many, staff
from helpers.thesis import CENTER, STATED_JOIN_PROBABILITY, TARGETS, day_rates, printed

STATED = replace(CENTER, join_probability=STATED_JOIN_PROBABILITY)


@pytest.mark.parametrize(("center", "matches"), [(CENTER, 100), (STATED, 49)])
def test_appendix_b(center, matches):
    table = printed("appendix_b")
    found = staff(center, table.calls_per_hour, TARGETS, model="blending")
    assert (found[table.columns] == table).all(axis=1).sum() == matches


def test_appendix_c():
    table = printed("appendix_c")
    assert len(table) == 197
    equal = replace(CENTER, handle_time_s=3600 * 7 / 216, outbound_time_s=3600 * 7 / 216)
    for cell in table.itertuples():
        center = CENTER if cell.case == "base" else equal
        found = evaluate(
            center, cell.calls_per_hour, cell.agents, model="blending", threshold=cell.threshold, answer_within_s=25
        )
        value = {
            "abandoned_percent": 100 * found.abandoned,
            "asa_s": found.asa_s,
            "effective_rate_per_hour": 3600 / found.mean_call_s,
            "waiting_over_25s_percent": 100 * (1 - found.service_level),
        }[cell.measure]
        assert value == pytest.approx(cell.printed, abs=0.005), cell


@pytest.mark.parametrize(
    ("name", "rows", "change"),
    [
        ("table_1", 6, lambda eta: {"patience_s": 3600 / eta}),
        ("table_2", 20, lambda gamma: {"join_probability": gamma}),
    ],
)
def test_tables_1_and_2(name, rows, change):
    table = printed(name)
    assert len(table) == rows
    for value, *expected in table.itertuples(index=False):
        found = staff(replace(CENTER, **change(value)), [50, 80], TARGETS, model="blending")
        assert found[["agents", "threshold"]].to_numpy().ravel().tolist() == expected


@pytest.mark.parametrize(
    ("time", "rate", "expected"),
    [
        ("handle_time_s", 50, [4, 8]),
        ("handle_time_s", 80, [6, 12]),
        ("outbound_time_s", 50, [5, 10]),
        ("outbound_time_s", 80, [7, 14]),
    ],
)
def test_the_text_on_figures_6_to_9(time, rate, expected):
    centers = [replace(CENTER, **{time: seconds}) for seconds in (60, 300)]
    assert [staff(center, rate, TARGETS, model="blending").agents[0] for center in centers] == expected


def test_the_text_on_figure_5():
    assert [staff(CENTER, 100, TARGETS, model=model).agents[0] for model in ("blending", "immediate")] == [9, 12]


@pytest.mark.parametrize(
    ("center", "model", "hours"),
    [
        (CENTER, "blending", 122.5),
        (CENTER, "immediate", 161),
        (STATED, "blending", 133),
        (STATED, "immediate", 165),
        (CENTER, "blending_exact", 131.5),
    ],
)
def test_hours_that_the_day_needs(center, model, hours):
    assert staff(center, day_rates(), TARGETS, model=model).agents.sum() / 2 == hours


def test_rows_of_appendix_b_that_miss_in_the_exact_chain():
    b = printed("appendix_b")
    exact = evaluate_many(
        CENTER, b.calls_per_hour, b.agents, model="blending_exact", threshold=b.threshold, answer_within_s=25
    )
    misses = (exact.abandoned > 0.015) | (exact.service_level < 0.95) | (exact.asa_s > 10)
    assert (misses | (exact.inbound_share > 4 / 9)).sum() == 38
