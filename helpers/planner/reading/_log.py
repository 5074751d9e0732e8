"""Reading call logs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.reading._asterisk import is_queue_log, read_queue_log
from helpers.planner.reading._layout import DURATIONS, find_table, find_tables
from helpers.planner.reading._names import squashed
from helpers.planner.reading._notes import Note, counted, noted, some
from helpers.planner.reading._numbers import read_durations, read_handle_time
from helpers.planner.reading._sheets import TOP_ROWS, FilePath, InputFileError, NoTableError, Sheet, read_sheets
from helpers.planner.reading._source import Columns, Options, Source, is_blank, mapping, per_value
from helpers.planner.reading._stamps import is_epoch, kind_of, parse_time, split_stamp
from helpers.planner.reading._starts import read_moments, read_starts
from helpers.planner.reading._tables import OUTCOMES

_CHOICES = (*OUTCOMES, "ignore")
_WORDS = {
    "answered": "(?:agent|call)?(?:answer(?:ed)?|handled|served|completed?|connect(?:ed)?)"
    "(?:by)?(?:agent|caller|call)?|agent|resolved|success(?:ful)?|transferred|ok",
    "abandoned": "(?:short|caller|customer|call)?(?:aban(?:don(?:ed)?|d)?|hang|hangup|hungup|missed|lost|reneged"
    "|dropped)(?:inqueue|call)?|noanswer|unanswered|notanswered|cancell?ed",
    "balked": "balk(?:ed)?|busy|blocked",
    "other": "other|redirect(?:ed)?|overflow(?:ed)?|voicemail|time[d]?out|forwarded|callback|failed|rejected",
    "ignore": "phantom|test|outbound|internal",
}
_YES, _NO = r"y|yes|true|t|1(?:\.0)?|x|answered|abandoned", r"n|no|false|f|0(?:\.0)?|-?"


def read_calls(
    path: FilePath,
    *,
    columns: Columns | None = None,
    outcomes: Mapping[str, str] | None = None,
    sheet: str | None = None,
    queue: str | Sequence[str] | None = None,
    date_order: str | None = None,
    year: int | None = None,
    timezone: str | None = None,
    duration_unit: str | Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """A call log, from a CSV, TSV or xlsx file with a row per call, or from Asterisk's queue_log.

    The result has a row for each inbound call, in order of `arrival` on the center's clock. `wait_s` lasts until the
    answer or the hang-up. `handle_time_s` is talk + hold + wrap-up, and NaN unless the call was answered. `outcome`
    is "answered", "abandoned", "balked" (the log says that the caller never queued) or "other" (sent elsewhere, or
    not known). `queue` and `agent` follow where the file has them. `reading_notes` shows what was understood and
    left out. What can be read in two ways raises `InputFileError`.

    `outcomes` explains words that are not recognised, such as {"OK": "answered", "Spam": "ignore"}. The other
    arguments are those of `read_intervals`.

    >>> log = read_calls("data/sample/simulated_calls.csv")
    >>> list(log.columns), log.outcome[0]
    (['arrival', 'wait_s', 'handle_time_s', 'outcome'], 'answered')
    """
    options = Options(columns, queue, date_order, year, timezone, duration_unit, decimal)
    given = {} if outcomes is None else mapping("outcomes", outcomes)
    words = {squashed(word): check.choice(f"outcomes[{word!r}]", given[word], _CHOICES) for word in given}
    sheets = read_sheets(path, sheet=sheet, encoding=encoding)
    notes: list[Note] = [("file", f"Saved as {sheets[0].saved_as}.")]
    if is_queue_log(sheets[0]):
        log = read_queue_log(sheets[0], options, notes)
    else:
        log = pd.concat([_calls(source, words) for source in find_tables(sheets, options, notes)])
    if log.empty:
        raise InputFileError(f"{sheets[0].place} has no calls. Export it again.")
    labels = [name for name in ("queue", "agent") if name in log]
    log = log[["arrival", "wait_s", "handle_time_s", "outcome", *labels]]
    log = log.sort_values("arrival", kind="stable", ignore_index=True)
    log["outcome"] = log["outcome"].astype(pd.CategoricalDtype(OUTCOMES))
    for name in {"handle_time_s", "agent"} & set(log):
        log[name] = log[name].where(log["outcome"] == "answered")
    for name in labels:
        log[name] = log[name].astype("category").cat.remove_unused_categories()
    if "queue" in log and len(queues := log["queue"].cat.categories) > 1:
        notes.append(("queues", f"Taken together: {some(map(repr, queues), 10)}. Give queue= to choose."))
    if (copies := log[log["handle_time_s"] > 0].duplicated().sum()) > 0.01 * len(log):
        notes.append(("duplicates", f"{counted(copies, 'call')} equal another, and are kept. Do two exports overlap?"))
    tally = ", ".join(f"{n:,} {outcome}" for outcome, n in log["outcome"].value_counts(sort=False).items() if n)
    period = f"from {log['arrival'].iloc[0]:%Y-%m-%d %H:%M} to {log['arrival'].iloc[-1]:%Y-%m-%d %H:%M}"
    return noted(log, [*notes, ("result", f"{counted(len(log), 'call')} {period}: {tally}.")])


def is_log(source: Source) -> bool:
    """Whether a table has a row per call: it counts no calls, and tells outcomes or has its times at odd moments."""
    if source.is_grid:
        return False
    top = replace(source, cells=source.cells.iloc[:TOP_ROWS])
    texts = top.cells[source.roles["time"][0]].tolist()
    seconds = np.array([float(t) if is_epoch(t) else parse_time(split_stamp(t)[1])[0] for t in texts])
    odd_moments = bool(np.mean((seconds % 300 > 0) & (seconds % 360 > 0)) > 0.2)
    counts = [j for role in ("calls", "calls_per_hour", "answered") for j in source.roles.get(role, [])]
    flags_only = all(top.matches(j, f"{_YES}|{_NO}").all() for j in counts)
    if {"calls", "calls_per_hour"} & set(source.roles):
        return odd_moments and (flags_only or "outcome" in source.roles)
    return flags_only and (odd_moments or bool({"outcome", "answered", "agent"} & set(source.roles)))


def starts_as_log(sheet: Sheet, options: Options) -> bool:
    """Whether a sheet's first rows show it to be a log, so that the rest need not be loaded to find out."""
    if is_queue_log(sheet):
        return True
    try:
        source = find_table(replace(sheet, rows=lambda: islice(sheet.rows(), TOP_ROWS)), options, [])
    except NoTableError:
        return False
    return len(source.cells) > 0 and is_log(source)


def _calls(source: Source, words: Mapping[str, str]) -> pd.DataFrame:
    """The calls in one sheet."""
    averages = any(re.match("aht|asa|av", squashed(name)) for name in source.names)
    counts = {"calls", "calls_per_hour", "answered"} & set(source.roles)
    if not is_log(source) and (source.is_grid or averages or counts):
        raise InputFileError(f"{source.sheet.place} has a row per interval, not per call. Use read_intervals(path).")
    outcome = _stated_outcomes(source, words)
    if source.cells.empty:
        raise InputFileError(f"{source.sheet.place} has only calls that are ignored. Check outcomes=.")
    arrival = read_starts(source).local
    if len(arrival) > 3 and (arrival == arrival.normalize()).all():
        raise InputFileError(f"{source.sheet.place} has no times of day. Name them with columns={{'time': ...}}.")
    answered_s, ended_s = (_seconds_after(source, role, arrival) for role in ("answered_at", "end"))
    handle_s, main = read_handle_time(source)
    if handle_s is None:
        handle_s = np.where(ended_s >= answered_s, ended_s - answered_s, np.nan)
    wait_s = _waits(source, main)
    if wait_s is None:
        wait_s = np.where(np.isnan(answered_s) & ("answered_at" in source.used.values()), ended_s, answered_s)
    if outcome is None:
        served = (handle_s > 0) | (answered_s >= 0)
        outcome = np.where(served, 0, 1 if served.any() else OUTCOMES.index("other"))
        basis = (
            "calls with a handle time count as answered, the others as abandoned" if served.any() else "all are 'other'"
        )
        source.note("outcomes", f"There is no column of outcomes, so {basis}.")
    columns = {"arrival": arrival, "wait_s": wait_s, "handle_time_s": handle_s}
    columns["outcome"] = pd.Categorical.from_codes(outcome, OUTCOMES)
    for role in ("queue", "agent"):
        for j in source.roles.get(role, [])[:1]:
            source.used[j], columns[role] = role, source.cells[j].array
    source.note_columns()
    return pd.DataFrame(columns)


def _stated_outcomes(source: Source, words: Mapping[str, str]) -> Any:
    """Each call's place in OUTCOMES, from a column of words or of yes and no. Calls to ignore are dropped."""

    def meaning(text: str) -> int:
        word = squashed(text)
        known = words.get(word) or next((name for name in _WORDS if re.fullmatch(_WORDS[name], word)), None)
        return _CHOICES.index(known) if known else _CHOICES.index("other") if is_blank(text) else -1

    for j in source.use("outcome")[:1]:
        codes = per_value(source.cells[j], meaning, np.int8)
        unknown = some(map(repr, source.cells[j][codes < 0].unique()), 10)
        problem = (
            f"is not a known outcome. Give outcomes={{word: meaning}} for {unknown}, with meanings from {_CHOICES}."
        )
        source.refuse(j, codes < 0, problem)
        meanings = (f"{text!r} as {_CHOICES[meaning(text)]}" for text in sorted(source.cells[j].unique()))
        source.note("outcomes", f"Read {some(meanings, 20)}.")
        ignored = codes == _CHOICES.index("ignore")
        source.leave_out(ignored, f"marked {some(source.cells[j][ignored].unique())}, which is no caller's call")
        return codes[~ignored]
    flags = {}
    for role in ("answered", "abandoned"):
        for j in source.use(role)[:1]:
            source.refuse(j, ~source.matches(j, f"{_YES}|{_NO}"), "is neither yes nor no. Correct the cell.")
            flags[role] = source.matches(j, _YES)
    if not flags:
        return None
    answered = flags["answered"] if "answered" in flags else ~flags["abandoned"]
    return np.where(answered, 0, np.where(flags.get("abandoned", True), 1, OUTCOMES.index("other")))


def _waits(source: Source, main: int | None) -> Any:
    """Seconds until the answer or the hang-up, if the log has them. Ringing adds to the time in the queue."""
    columns = source.use("wait")
    if columns and squashed(source.names[columns[0]]).startswith("q") and "wait" not in (source.options.columns or {}):
        columns = columns + source.use("ring_time")
    if not columns:
        return None
    first, *others = (read_durations(source, j, main=main) for j in columns)
    wait_s = first + sum(np.nan_to_num(part) for part in others)
    for j in source.use("abandon_time"):
        wait_s = np.fmax(wait_s, read_durations(source, j, main=main))
    return wait_s


def _seconds_after(source: Source, role: str, arrival: pd.DatetimeIndex) -> check.Floats:
    """Seconds from the arrival to the moment in a column, where the log lacks the wait or the handle time."""
    seconds = np.full(len(arrival), np.nan)
    if "answered_at" not in source.roles or ("wait" in source.roles and (DURATIONS - {"wait"}) & set(source.roles)):
        return seconds
    for j in source.roles.get(role, [])[-1:]:
        everything, known = source.cells, ~per_value(source.cells[j], is_blank, bool)
        if known.any() and (kind := kind_of(everything[j][known].iloc[0])) in ("stamp", "clock"):
            source.used[j], source.cells = role, everything[known]
            after = (read_moments(source, j, dated=kind == "stamp").local - arrival[known]).total_seconds().to_numpy()
            source.cells = everything
            after = after if kind == "stamp" else after % 86_400
            seconds[known] = np.where((after >= 0) & (after < 6 * 3600), after, np.nan)
    return seconds
