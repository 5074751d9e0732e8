"""The manager's summary as a notebook shows it. Every text is escaped, since warnings quote a user's files."""

from collections.abc import Iterable
from html import escape

import pandas as pd

from helpers.planner._summary import Summary

_DAY_COLUMNS = {  # heading and format
    "day": ("Day", "{}"),
    "calls": ("Calls", "{:,.0f}"),
    "people": ("People", "{:,}"),
    "paid_hours": ("Paid hours", "{:,g}"),
    "chance": ("Chance", "{:.0%}"),
    "service_level": ("Service level", "{:.0%}"),
    "occupancy": ("Occupancy", "{:.0%}"),
}
_LEFT = ' style="text-align:left"'
_COVER_COLOR, _NEED_COLOR = "#9ecae9", "#111111"  # as in the book's figures
_WIDTH, _HEIGHT, _MARGIN, _GAP = 720, 170, 24, 8  # of the chart, in pixels


def summary_html(summary: Summary) -> str:
    """Warnings first, then the facts, the days, and a chart of cover against need."""
    warnings = [
        f'<p style="border-left:4px solid #d55e00;padding-left:0.6em"><b>Warning.</b> {escape(warning)}</p>'
        for warning in summary.warnings
    ]
    facts = [
        f"<tr><td{_LEFT}><b>{escape(label)}</b></td><td{_LEFT}>{escape(text)}</td></tr>"
        for label, text in summary.facts
    ]
    parts = [
        f"<p><b>{escape(summary.title)}</b></p>",
        *warnings,
        "<table>",
        *facts,
        "</table>",
        _day_table(summary.days),
        _chart(summary.cover),
    ]
    return '<div class="mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def _day_table(days: pd.DataFrame) -> str:
    def row(tag: str, texts: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>\n"

    head = row("th", (heading for heading, _ in _DAY_COLUMNS.values()))
    body = [
        row("td", (pattern.format(day[name]) for name, (_, pattern) in _DAY_COLUMNS.items()))
        for day in days.to_dict("records")
    ]
    return f"<table>\n<thead>{head}</thead>\n{''.join(body)}</table>"


def _chart(cover: pd.DataFrame) -> str:
    """The open intervals side by side, with a gap between two days."""
    days = cover.groupby("day", sort=False)
    peak = int(cover[["need", "cover"]].to_numpy().max())
    step = (_WIDTH - _GAP * (len(days) + 1)) / len(cover)
    floor, scale = _HEIGHT - _MARGIN, (_HEIGHT - 2 * _MARGIN) / peak

    def stairs(left: float, agents: pd.Series) -> str:
        treads = (f"V{floor - count * scale:.1f}H{left + step * place:.1f}" for place, count in enumerate(agents, 1))
        return f"M{left:.1f} {floor}{''.join(treads)}V{floor}"

    title = f"Agents at work (blue) and needed (line) through the opening hours, from 0 to {peak:,}"
    parts = [f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>', f'<text x="{_GAP}" y="14">{title}</text>']
    left = float(_GAP)
    for name, day in days:
        parts.append(f'<path d="{stairs(left, day.cover)}" fill="{_COVER_COLOR}"/>')
        parts.append(f'<path d="{stairs(left, day.need)}" fill="none" stroke="{_NEED_COLOR}"/>')
        middle = left + step * len(day) / 2
        parts.append(f'<text x="{middle:.1f}" y="{_HEIGHT - 8}" text-anchor="middle">{escape(name)}</text>')
        left += step * len(day) + _GAP
    frame = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" style="max-width:{_WIDTH}px;font:12px sans-serif" role="img"'
    return f'<svg {frame} aria-label="{title}">{"".join(parts)}</svg>'
