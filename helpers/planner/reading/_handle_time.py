"""The handle time: from one column or from talk, hold and wrap-up, and in a report from means or from totals."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from helpers._checks import Floats
from helpers.planner.reading._durations import (
    LONGEST_HANDLE_S,
    SECONDS,
    SHORTEST_HANDLE_S,
    parse_duration,
    read_durations,
    stated_unit,
    typical,
    written_durations,
)
from helpers.planner.reading._names import roles_of, unknown_names
from helpers.planner.reading._notes import some
from helpers.planner.reading._numbers import number
from helpers.planner.reading._source import MATTERS, Source, per_value
from helpers.planner.reading._words import hints_at

_OVERWORKED = 1.5  # calls that end in an interval may have begun before it, but not by this much
_FEWEST_ROWS = 20  # to show that two columns move together
_FEW_ROWS = 0.002  # a share that typing errors explain
_KEYS = {"handle_time", "total_handle_time"}  # with which a user names the columns


class HandleTime(NamedTuple):
    """Seconds per call for each row, the column that gave most of them, and whether that one held totals."""

    seconds: Floats
    main: int
    is_total: bool = False


class AgentWork(NamedTuple):
    """For each row of a report: the calls that the agents handled and put on hold, and the agents' seconds."""

    handled: Floats
    held: Floats | None
    staffed_s: Floats | None


def handle_time_of_calls(source: Source) -> HandleTime | None:
    """The handle time of each call in a log, if it has one."""
    if not (columns := _parts(source)):
        return None
    parts = [read_durations(source, j, main=columns[0]) for j in columns]
    return HandleTime(_added(source, columns, parts), columns[0])


def handle_time_of_intervals(source: Source, work: AgentWork) -> HandleTime | None:
    """The mean handle time in each row of a report, if it has one."""
    handled = np.where(work.handled > 0, work.handled, np.nan)
    for role in ("hold_time", "wrap_time"):
        if any(_counts_calls(source, j, handled) for j in source.layout.having(role)):
            source.note("columns", f"{source.names[source.roles.pop(role)[0]]!r} counts calls, so it is no duration.")
    if not (columns := _parts(source)):
        return None
    main, forms = columns[0], source.layout.forms
    is_total = _holds_totals(source, columns, handled, work.staffed_s)
    parts: list[Floats] = []
    for j in columns:
        like_main = forms[j] in ("", forms[main])
        part_is_total = is_total if like_main else forms[j] == "total"
        if j != main and not forms[j] and not is_total and _form_shown(source, j, handled) == "total":
            source.note("columns", f"{source.names[j]!r} grows in step with the calls, so it is read as a total.")
            part_is_total = True
        seconds = read_durations(source, j, main=main, per=handled if part_is_total else 1.0)
        if forms[j] == "mean of held" and work.held is not None:
            source.note("columns", f"{source.names[j]!r} is a mean over the held calls, and is spread over all.")
            seconds = seconds * work.held / handled
        elif forms[j] == "mean of held" and np.nansum(seconds) > MATTERS * np.nansum(parts):
            source.warn(
                f"{source.names[j]!r} is a mean over the held calls only, whose number the file lacks. It is counted "
                "for every call, so the handle time is too high. Export the mean handle time too."
            )
        parts.append(seconds)
    seconds = _added(source, columns, parts)
    if (share := _busy_share(seconds * handled, work.staffed_s)) > _OVERWORKED:
        source.warn(
            f"With the handle time from {source.names[main]!r}, the calls take {share:.1f} times the time of the "
            "agents in the file. One of the two columns is not what it seems."
        )
    return HandleTime(seconds, main, is_total)


def _counts_calls(source: Source, column: int, handled: Floats) -> bool:
    """Whether a column such as "Hold" has whole numbers that rise and fall with the calls, and never exceed them."""
    if source.layout.forms[column] or stated_unit(source, column) or "talk_time" not in source.roles:
        return False
    rows = pd.DataFrame({"value": per_value(source.cells[column], number), "calls": handled}).dropna()
    if len(rows) < _FEWEST_ROWS or rows.nunique().min() == 1 or (rows["value"] > rows["calls"]).any():
        return False
    return bool((rows["value"] % 1 == 0).all() and rows["value"].corr(rows["calls"]) > 0.5)


def _parts(source: Source) -> list[int]:
    """The columns that add up to the handle time, the main one first."""
    if columns := source.use("handle_time"):
        _doubt_wrap_up_within(source, columns[0])
        return columns
    if "handle_time" in source.options.named:
        return []
    if "talk_time" not in source.roles:
        if names := _unknown_durations(source, "duration") or _written_as_durations(source):
            source.warn(
                f"No handle time is read, though {some(map(repr, names))} may hold it. "
                "If so, name it with columns={'handle_time': ...}."
            )
        return []
    columns = [j for part in ("talk_time", "hold_time", "wrap_time") for j in source.use(part)]
    names = [source.names[j] for j in columns]
    source.note("columns", f"Handle time is {' + '.join(map(repr, names))}.")
    if source.layout.vendor is None and not {"hold_time", "wrap_time"} <= set(source.roles):
        for name in _unknown_durations(source, "part"):
            source.warn(
                f"{name!r} is not understood, and is no part of the handle time. If it should be, give "
                f"columns={{'handle_time': {[*names, name]!r}}}."
            )
    return columns


def _doubt_wrap_up_within(source: Source, column: int) -> None:
    """A handle time is taken to include the wrap-up, which it cannot where that is longer."""
    if source.layout.vendor or "wrap_time" not in source.roles or source.options.named.keys() & _KEYS:
        return
    pair = [column, source.roles["wrap_time"][0]]
    are_alike = len({(source.layout.forms[j] == "total", stated_unit(source, j)) for j in pair}) == 1
    handle, wrap = (per_value(source.cells[j], lambda text: parse_duration(text)[0]) for j in pair)
    if are_alike and np.mean((wrap > handle) & (handle > 0)) > _FEW_ROWS:
        names = [source.names[j] for j in pair]
        source.warn(
            f"{names[0]!r} is read as the whole handle time, but {names[1]!r} is at times longer. If that comes on "
            f"top, give columns={{'handle_time': {names!r}}}."
        )


def _unknown_durations(source: Source, hint: str) -> list[str]:
    """The headings with this hint that are not understood, and have figures below them."""
    names = unknown_names(source.names, hint)
    unknown = [j for j in source.unused() if source.names[j] in names]
    return [source.names[j] for j in unknown if source.first_cells(j).str.match(r"\d").any()]


def _written_as_durations(source: Source) -> list[str]:
    """The columns that hold durations such as 00:04:01, under no heading or one that says nothing known."""
    names = {j: source.names[j] for j in source.unused()}
    unknown = [j for j, name in names.items() if not roles_of(name) and not hints_at(name, "waiting")]
    return [names[j] for j in unknown if source.first_cells(j).str.fullmatch(r"0?0:\d\d:\d\d").mean() > 0.5]


def _added(source: Source, columns: list[int], parts: list[Floats]) -> Floats:
    """The sum of the parts, where the main one is known."""
    seconds = parts[0] + np.nansum(parts[1:], axis=0)
    size = typical(seconds)
    if size < SHORTEST_HANDLE_S / 2 or size > LONGEST_HANDLE_S:
        name = source.names[columns[0]]
        source.warn(f"By {name!r}, a typical call takes {size:,.0f} s. Check that column and its unit.")
    return seconds


def _holds_totals(source: Source, columns: list[int], handled: Floats, staffed_s: Floats | None) -> bool:
    """Whether the main column holds totals. The user's word comes first, then the numbers, then the heading."""
    main = columns[0]
    name, form = source.names[main], source.layout.forms[main]
    if source.options.named.keys() & _KEYS:
        return form == "total"
    values, bare = written_durations(source, main)
    seconds = np.where(bare, values * SECONDS[stated_unit(source, main) or "s"], values)
    names = [source.names[j] for j in columns] if len(columns) > 1 else name
    as_means, as_totals = f"columns={{'handle_time': {names!r}}}", f"columns={{'total_handle_time': {names!r}}}"

    if shown := _form_shown(source, main, handled):
        why = "grows in step with the calls" if shown == "total" else "does not grow with the calls"
        if shown != form and form:
            other = as_means if shown == "total" else as_totals
            source.warn(f"{name!r} {why}, so it is read as a {shown} despite its name. If it is none, give {other}.")
        elif shown != form and shown == "total":
            source.note("columns", f"{name!r} {why}, so it is read as a total.")
        return shown == "total"
    if form or not typical(seconds / handled) >= SHORTEST_HANDLE_S:
        return form == "total"
    if _busy_share(seconds * handled, staffed_s) > _OVERWORKED >= _busy_share(seconds, staffed_s):
        source.note("columns", f"{name!r} is read as a total, since the agents had no time for it as a mean.")
        return True
    looks_slipped = not bare.any() and (seconds[seconds > 0] % 60 == 0).all()  # 03:05:00 is asked about elsewhere
    if typical(seconds) > LONGEST_HANDLE_S and not looks_slipped:
        problem = f"may be a total or a mean. Give {as_totals} or {as_means}."
        source.refuse(main, seconds > 0, problem)
    if typical(handled) > 1 and not source.slipped:
        source.warn(f"{name!r} is read as a mean per call, but may be a total. Give {as_totals} or {as_means}.")
    return False


def _form_shown(source: Source, column: int, handled: Floats) -> str:
    """Whether a column is a "total", in proportion to the calls, or a "mean", which is level. Empty if in doubt.

    On logarithmic scales a total has slope 1 against the calls, and a mean has slope 0. Each queue is compared with
    itself only, since a busy queue may well have long calls.
    """
    values = written_durations(source, column).values
    known = (values > 0) & (handled > 0)
    if known.sum() < 4:
        return ""
    logs = pd.DataFrame({"calls": np.log(handled[known]), "value": np.log(values[known])})
    queues = [source.cells[j].cat.codes.to_numpy()[known] for j in source.layout.having("group")]
    by_queue = logs.groupby(queues or np.zeros(len(logs)))
    x, y = (logs - by_queue.transform("mean")).to_numpy().T
    freedom = len(x) - by_queue.ngroups - 1
    if freedom < 2 or x.std() < 0.1:
        return ""
    slope = x @ y / (x @ x)
    error = np.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))
    if 0.75 < slope < 1.5 and slope - 3 * error > 0.5:
        return "total"
    return "mean" if slope < 0.25 and slope + 3 * error < 0.5 else ""


def _busy_share(work_s: Floats, staffed_s: Floats | None) -> float:
    """The typical share of the agents' time that the work takes. NaN if the agents are not known."""
    return np.nan if staffed_s is None else typical(work_s / np.where(staffed_s > 0, staffed_s, np.nan))
