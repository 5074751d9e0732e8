"""Showing sentences, tables, figures and sliders in a notebook, and saving the tables and figures."""

import html
import io
import re
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Image, display
from matplotlib.figure import Figure

from helpers import _checks as check
from helpers._files import replacing
from helpers.report._places import output_path
from helpers.report._style import label, number_format

WIDGET = "application/vnd.jupyter.widget-view+json"
_DPI = 150


def _save(folder: str, name: str, suffix: str, content: bytes) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w-]*", name):
        raise ValueError(f"name is {check.shown(name)}, which is not a plain file name. Use letters, digits, _ and -.")
    with replacing(output_path(f"{folder}/{name}{suffix}")) as draft:
        draft.write_bytes(content)


def say(markdown: str) -> None:
    """Show a sentence that was built from computed values. Pass anyone else's text through `plain` first.

    >>> say(f"**{3 + 4}** agents")
    {'text/markdown': '**7** agents', 'text/plain': '**7** agents'}
    """
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def _cell(value: Any, pattern: str | None) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or pd.isna(value) is True:
        return ""
    if isinstance(value, str):
        return value
    if pattern is None and isinstance(value, float | np.floating):
        pattern = "{:,.0f}" if abs(float(value)) >= 1e4 else "{:,.4g}"
    return (pattern or "{}").format(value)


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    index = check.instance("table", table, pd.DataFrame).index
    return table.reset_index() if any(index.names) or not pd.api.types.is_integer_dtype(index) else table


def save_table(table: pd.DataFrame, name: str) -> None:
    """Write `table` to data/results/`name`.csv, with its index if that has a name or holds text."""
    text = _flat(table).to_csv(index=False, float_format="%.8g", lineterminator="\n")
    _save("data/results", name, ".csv", text.encode())


def show_table(
    table: pd.DataFrame,
    name: str | None = None,
    *,
    formats: Mapping[Any, str] | str | None = None,
    bold: pd.DataFrame | None = None,
) -> None:
    """Show every row of `table` under headings with units. The index is shown if it has a name or holds text.

    Args:
        name: Also write the table to data/results/`name`.csv.
        formats: A format such as "{:.1%}" for all numbers, or one for each of some columns.
        bold: True for the cells to stress, in the shape of `table`.

    >>> show_table(pd.DataFrame({"abandoned": [0.015]}))  # doctest: +ELLIPSIS
    {'text/html': '<table ...<th>Abandoned</th>...<td>1.50%</td>...}
    """
    flat = _flat(table)
    if name is not None:
        save_table(table, name)
    keys = flat.shape[1] - table.shape[1]
    patterns = dict.fromkeys(table.columns, formats) if isinstance(formats, str) else dict(formats or {})
    heads = ["" if column == "index" else label(column) for column in flat.columns]
    columns = [
        [_cell(value, patterns.get(key, number_format(key))) for value in values] for key, values in flat.items()
    ]
    stress = np.zeros(flat.shape, dtype=bool)
    if bold is not None:
        stress[:, keys:] = bold.reindex_like(table).eq(True).to_numpy()
    sides = [' style="text-align:left"' if pd.api.types.is_string_dtype(kind) else "" for kind in flat.dtypes]

    def row(tag: str, texts: Any, stressed: Any) -> str:
        shown = (f"<b>{html.escape(t)}</b>" if s else html.escape(t) for t, s in zip(texts, stressed, strict=True))
        return "<tr>" + "".join(f"<{tag}{side}>{t}</{tag}>" for side, t in zip(sides, shown, strict=True)) + "</tr>\n"

    rows = list(zip(*columns, strict=True))
    body = "".join(row("td", texts, stressed) for texts, stressed in zip(rows, stress, strict=True))
    page = f'<table class="mathjax_ignore">\n<thead>{row("th", heads, [False] * len(heads))}</thead>\n{body}</table>'
    display({"text/html": page, "text/plain": pd.DataFrame(rows, columns=heads).to_string(index=False)}, raw=True)


def show_figure(figure: Figure, name: str | None, alt: str) -> None:
    """Show `figure`, described by `alt` for those who cannot see it, and write it to figures/`name`.png if named.

    >>> show_figure(Figure(), None, "An empty figure")
    <IPython.core.display.Image object>
    """
    picture = io.BytesIO()
    check.instance("figure", figure, Figure).savefig(picture, format="png", dpi=_DPI, metadata={"Software": None})
    plt.close(figure)
    if name is not None:
        _save("figures", name, ".png", picture.getvalue())
    display(Image(picture.getvalue(), width=round(figure.get_figwidth() * 96), alt=alt))


def sliders(function: Callable[..., object], **ranges: Any) -> None:
    """Call `function` again whenever a slider moves.

    Each keyword is one of its arguments, with (lowest, highest, step) or a list of choices. A slider starts at
    the argument's default.
    """
    import ipywidgets  # slow to load, and only this needs it

    panel = ipywidgets.interactive(function, **ranges)
    for control in panel.children[:-1]:
        control.description = label(control.description)
        control.style.description_width = "14em"
        control.layout.width = "38em"
        control.continuous_update = False
    view = {"version_major": 2, "version_minor": 0, "model_id": panel.model_id}
    display({WIDGET: view, "text/plain": "Run this cell in JupyterLab to get its sliders."}, raw=True)
