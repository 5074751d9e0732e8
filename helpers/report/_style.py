"""One look for the whole book: a colour, line and marker for each concept, and a label for each column."""

import re
from typing import Any

import matplotlib as mpl
from cycler import cycler

from helpers import _checks as check

# concept: colour, line, marker, legend text. The lines and markers tell concepts apart in grey.
_CONCEPTS = {
    "erlang_c": ("#7f7f7f", ":", "v", "Erlang C"),
    "abandonment": ("#56b4e9", "-.", "P", "With abandonment"),
    "immediate": ("#e69f00", "--", "s", "Immediate callback"),
    "blending": ("#0072b2", "-", "o", "Blending"),
    "blending_exact": ("#009e73", (0, (4, 1, 1, 1)), "D", "Blending, exact chain"),
    "simulated": ("#8e3b76", "none", "x", "Simulated"),
    "printed": ("#555555", ":", "^", "As printed"),
    "threshold": ("#0072b2", ":", ".", "Threshold c*"),
    "calls": ("#444444", "-", ".", "Calls"),
    "history": ("#999999", "none", ".", "History"),
    "forecast": ("#332288", "-", "", "Forecast"),
    "outbound": ("#cc79a7", "--", "+", "Callbacks"),
    "need": ("#111111", "-", ".", "Agents needed"),
    "cover": ("#9ecae9", "-", ".", "Agents scheduled"),
    "short": ("#d55e00", "none", "v", "Short"),
    "target": ("#d55e00", "--", "", "Target"),
}
COLORS = {concept: row[0] for concept, row in _CONCEPTS.items()}

# column: label with unit, format
_COLUMNS = {
    "calls_per_hour": ("Calls per hour", "{:,.6g}"),
    "threshold": ("Threshold c*", "{:g}"),
    "binding": ("What binds", "{}"),
    "handle_time_s": ("Handle time (s)", "{:.0f}"),
    "patience_s": ("Patience (s)", "{:.0f}"),
    "join_probability": ("Join probability γ", "{:.2f}"),
    "wait_probability": ("Chance of waiting", "{:.1%}"),
    "abandoned": ("Abandoned", "{:.2%}"),
    "service_level": ("Service level", "{:.1%}"),
    "offered_service_level": ("Answered in time ÷ offered", "{:.1%}"),
    "asa_s": ("Speed of answer (s)", "{:.2f}"),
    "answered_wait_s": ("Wait of answered calls (s)", "{:.2f}"),
    "occupancy": ("Occupancy", "{:.1%}"),
    "mean_queue": ("Mean queue (callers)", "{:.3f}"),
    "outbound_per_hour": ("Outbound calls per hour", "{:,.1f}"),
    "outbound_time_s": ("Callback length (s)", "{:.0f}"),
    "mean_call_s": ("Mean call length (s)", "{:.1f}"),
    "inbound_share": ("Inbound share p", "{:.3f}"),
    "bound_hours": ("Bound (hours)", "{:,.1f}"),
    "required_hours": ("Need (hours)", "{:,.1f}"),
    "hours": ("Hours", "{:,.1f}"),
    "fte": ("FTE needed", "{:,.1f}"),
    "fte_low": ("FTE, low", "{:,.1f}"),
    "fte_high": ("FTE, high", "{:,.1f}"),
    "staff_fte": ("Trained staff (FTE)", "{:,.1f}"),
    "short_fte": ("Short (FTE)", "{:,.1f}"),
}
_UNITS = {"s": "s", "min": "min", "h": "h", "percent": "%"}


def use_style() -> None:
    """Give every figure from here on the book's look."""
    settings: Any = {
        "figure.figsize": (7.5, 3.6),
        "figure.dpi": 100,
        "figure.constrained_layout.use": True,
        "font.size": 10,
        "axes.titlesize": 10.5,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.prop_cycle": cycler(color=["#222222", "#666666", "#999999", "#444444"], linestyle=["-", "--", "-.", ":"]),
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "lines.linewidth": 1.8,
        "lines.markersize": 4.5,
    }
    mpl.rcParams.update(settings)


def look(concept: str, **changes: Any) -> dict[str, Any]:
    """Keywords for `Axes.plot` that draw and name a concept, one of the keys of `COLORS`, as the book always does.

    >>> look("immediate", marker="")
    {'color': '#e69f00', 'linestyle': '--', 'marker': '', 'label': 'Immediate callback'}
    """
    row = _CONCEPTS[check.choice("concept", concept, _CONCEPTS)]
    return dict(zip(("color", "linestyle", "marker", "label"), row, strict=True)) | changes


def label(column: object) -> str:
    """The heading of a column or an axis, with its unit.

    >>> label("asa_s"), label("callback_delay_min")
    ('Speed of answer (s)', 'Callback delay (min)')
    """
    name = str(column)
    if name in _COLUMNS:
        return _COLUMNS[name][0]
    if not re.fullmatch(r"[a-z][a-z0-9_]+", name):
        return name
    *words, last = name.split("_")
    return " ".join([*words, f"({_UNITS[last]})" if words and last in _UNITS else last]).capitalize()


def number_format(column: object) -> str | None:
    """The usual format of a column's numbers, if it has one."""
    return _COLUMNS.get(str(column), (None, None))[1]


def plain(text: object) -> str:
    r"""`text` as Markdown that shows exactly that text: no emphasis, link, tag or formula.

    >>> plain("<b>$5*")
    '&#60;b&#62;<span class="mathjax_ignore">&#36;</span>5&#42;'
    """
    escaped = re.sub(r"[\\`*_\[\]<>&#|~!$\r\n]", lambda found: f"&#{ord(found[0])};", str(text))
    return re.sub("&#(36|92);", r'<span class="mathjax_ignore">\g<0></span>', escaped)
