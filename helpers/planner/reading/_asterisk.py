"""Asterisk's queue_log: a line for each event, epoch|callid|queue|member|event|parameters."""

import re

import numpy as np
import pandas as pd

from helpers.planner.reading._notes import Note, counted
from helpers.planner.reading._numbers import number
from helpers.planner.reading._sheets import InputFileError, Sheet
from helpers.planner.reading._source import Options, Source, per_value
from helpers.planner.reading._starts import read_starts

_NAMES = ["time", "call", "queue", "member", "event", *(f"parameter {n}" for n in range(1, 5))]
_TIME, _CALL, _QUEUE, _MEMBER, _EVENT = range(5)
# For the events that settle a call: its outcome, and the positions of its wait and of its talk time.
_EVENTS = {
    "CONNECT": ("answered", 5, None),
    "COMPLETEAGENT": ("answered", 5, 6),
    "COMPLETECALLER": ("answered", 5, 6),
    "TRANSFER": ("answered", 7, 8),
    "BLINDTRANSFER": ("answered", 7, 8),
    "ATTENDEDTRANSFER": ("answered", 7, 8),
    "ABANDON": ("abandoned", 7, None),
    "EXITWITHTIMEOUT": ("other", 7, None),
    "EXITEMPTY": ("other", 7, None),
    "EXITWITHKEY": ("other", 8, None),
}


def is_queue_log(sheet: Sheet) -> bool:
    """Whether most rows start with a time and have an event in the fifth place."""
    rows = [row for row in sheet.top if any(row)]
    events = [row[4].upper() for row in rows if len(row) > 4 and re.match(r"\d{9}|\d{4}-", row[0])]
    return bool({"ENTERQUEUE", "QUEUESTART", "CONFIGRELOAD", "ADDMEMBER", "PAUSE", "RINGNOANSWER"} & set(events))


def read_queue_log(sheet: Sheet, options: Options, notes: list[Note]) -> pd.DataFrame:
    """A row for each time that a call entered a queue."""
    cells = sheet.table(-1, range(len(_NAMES)))
    source = Source(sheet, _NAMES, {"time": [_TIME], "date": [_TIME], "queue": [_QUEUE]}, cells, options, notes)
    source.note("layout", "An Asterisk queue_log. Handle time is talk time: the log has no wrap-up.")
    source.leave_out(~source.matches(_EVENT, "|".join(["ENTERQUEUE", *_EVENTS])), "of other events")
    source.keep_inbound_calls()
    if source.cells.empty:
        raise InputFileError(f"{sheet.place} has no calls{' in that queue. Check queue=' if options.queue else ''}.")
    cells = source.cells
    events = pd.DataFrame(
        {"arrival": read_starts(source).local, "wait_s": np.nan, "handle_time_s": np.nan, "outcome": None}
        | {"queue": cells[_QUEUE].array, "agent": cells[_MEMBER].array, "call": cells[_CALL].array.codes}
    )
    parameters = {j: per_value(cells[j], number) for j in range(5, len(_NAMES))}
    for event, (outcome, wait, talk) in _EVENTS.items():
        rows = source.matches(_EVENT, event)
        events.loc[rows, "outcome"] = outcome
        for name, j in (("wait_s", wait), ("handle_time_s", talk)):
            if j is not None:
                values = parameters[j][rows]
                events.loc[rows, name] = np.where((values >= 0) & (values < 1e9), values, np.nan)
    # A call can pass through a queue twice. Its events belong to its latest entry.
    entered = events["outcome"].isna()
    visit = events.index.to_series().where(entered).groupby([events["call"], events["queue"].cat.codes]).ffill()
    source.note_rows("left out", visit.isna().to_numpy(), "of calls that entered before the log starts")
    endings = events.loc[~entered, ["wait_s", "handle_time_s", "outcome", "agent"]].groupby(visit[~entered]).last()
    calls = events.loc[entered, ["arrival", "queue"]].join(endings.set_axis(endings.index.astype(int)))
    if unfinished := calls["outcome"].isna().sum():
        source.note("outcomes", f"{counted(unfinished, 'call')} without an ending in the log count as 'other'.")
    return calls.fillna({"outcome": "other"})
