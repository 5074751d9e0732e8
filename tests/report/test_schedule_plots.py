"""What the pictures of a schedule draw."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest

from helpers import Break, make_shifts, schedule
from helpers.report import plot_cover, plot_days, plot_shifts

WEEK = make_shifts([8], interval_min=240, days=7, opening_hours={"Tue": "08:00-16:00", "Sat": "20:00-04:00"})


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_cover_has_a_panel_for_each_open_day_and_marks_the_shortage():
    found = schedule(3 * WEEK.open, WEEK, max_agents=2, partial=True)
    panels = plot_cover(found).axes
    assert [axes.get_title(plt.rcParams["axes.titlelocation"]) for axes in panels] == ["Tue", "Sat", "Sun"]
    cover, short, need = (patch.get_data() for patch in panels[0].patches)
    assert (cover.values[2], (short.values - short.baseline).sum(), need.values[2]) == (2, 2, 3)


def test_a_bar_stops_for_a_break_and_comes_back_after_midnight():
    shifts = make_shifts([8], interval_min=60, opening_hours="20:00-04:00", breaks=[Break(60, 2, 2)])
    found = schedule(np.isin(range(24), [21]).astype(int), shifts)
    bars = plot_shifts(found).axes[0].collections[0].get_paths()
    assert [bar.get_extents().intervalx.tolist() for bar in bars] == [[0, 4], [20, 22], [23, 24]]


def test_names_and_titles_stay_text():
    name = r"$\broken{$"
    figure = plot_shifts(schedule([0, 1, 0], make_shifts([8], interval_min=480), employees={name: []}), name)
    figure.savefig(io.BytesIO())
    assert [text.get_text() for text in figure.axes[0].get_yticklabels()] == [name]


def test_the_heat_map_leaves_closed_intervals_blank():
    shown = plot_days([1, 2, 3, 4], WEEK, "Agents").axes[0].images[0].get_array()
    assert shown.filled(0).tolist() == [[0, 0, 1, 2, 0, 0], [0, 0, 0, 0, 0, 3], [4, 0, 0, 0, 0, 0]]
    with pytest.raises(ValueError, match="3 numbers for 4 open intervals"):
        plot_days([1, 2, 3], WEEK, "Agents")
