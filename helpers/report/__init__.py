"""What the notebooks use to show and save their results. Nothing else in `helpers` imports it."""

from helpers.report._diagrams import plot_chain
from helpers.report._display import save_table, say, show_figure, show_table, sliders
from helpers.report._places import data_path, output_path
from helpers.report._schedule_plots import plot_cover, plot_days, plot_shifts
from helpers.report._style import COLORS, label, look, plain, use_style

__all__ = [
    "COLORS",
    "data_path",
    "label",
    "look",
    "output_path",
    "plain",
    "plot_chain",
    "plot_cover",
    "plot_days",
    "plot_shifts",
    "save_table",
    "say",
    "show_figure",
    "show_table",
    "sliders",
    "use_style",
]
