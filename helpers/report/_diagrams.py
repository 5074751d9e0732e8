"""Flow diagrams of birth-death chains."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

from helpers.report._style import COLORS

_RADIUS = 0.27


def plot_chain(states: Sequence[str], up: Sequence[str], down: Sequence[str], *, all_busy_from: int) -> Figure:
    """A row of states with the rate of each step up above it and of each step down below it.

    Texts are formulas in matplotlib's mathtext, and the state "..." stands for those left out.
    States from position `all_busy_from` on are shaded.

    >>> len(plot_chain(["0", "1", "..."], ["a", "a"], ["b", "b"], all_busy_from=1).axes)
    1
    """
    if not len(up) == len(down) == len(states) - 1:
        raise ValueError(f"There are {len(states)} states, {len(up)} rates up and {len(down)} down. Give one per step.")
    figure, axes = plt.subplots(figsize=(8.5, 1.9))
    for place, state in enumerate(states):
        if state != "...":
            fill = COLORS["cover"] if place >= all_busy_from else "white"
            axes.add_patch(Circle((place, 0), _RADIUS, facecolor=fill, edgecolor="black"))
        axes.text(place, 0, r"$\cdots$" if state == "..." else f"${state}$", ha="center", va="center", fontsize=9.5)
    for place, rates in enumerate(zip(up, down, strict=True)):
        for side, rate in zip((1, -1), rates, strict=True):
            start, end = ((place + 0.5 + way * side * 0.32, side * 0.22) for way in (-1, 1))
            arrow = FancyArrowPatch(
                start, end, connectionstyle="arc3,rad=-0.4", arrowstyle="-|>", mutation_scale=11, color="black"
            )
            axes.add_patch(arrow)
            axes.text(place + 0.5, side * 0.5, f"${rate}$" if rate else "", ha="center", va="center")
    axes.set(xlim=(-0.35, len(states) - 0.75), ylim=(-0.68, 0.68), aspect="equal")
    axes.set_axis_off()
    return figure
