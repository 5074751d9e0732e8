"""Reading interval reports."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from helpers import _checks as check
from helpers.planner.reading._layout import find_tables
from helpers.planner.reading._length import read_length_min
from helpers.planner.reading._log import is_log, starts_as_log
from helpers.planner.reading._names import squashed
from helpers.planner.reading._notes import Note, counted, moment, some
from helpers.planner.reading._numbers import read_counts, read_durations, read_handle_time
from helpers.planner.reading._regroup import add_up, finished, open_intervals, regroup
from helpers.planner.reading._sheets import FilePath, InputFileError, read_sheets
from helpers.planner.reading._source import Columns, Options, Source, per_value
from helpers.planner.reading._starts import Starts, read_starts
from helpers.planner.reading._tables import COUNTS, MEASURES, interval_min_of, minute_of_day


class LogFileError(InputFileError):
    """The file has a row per call."""

    def __init__(self, place: str) -> None:
        super().__init__(f"{place} has a row per call, not per interval. Use count_calls(read_calls(path)).")


def read_intervals(
    path: FilePath,
    *,
    interval_min: int | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    queue: str | Sequence[str] | None = None,
    date_order: str | None = None,
    year: int | None = None,
    timezone: str | None = None,
    duration_unit: str | Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    duplicates: str | None = None,
    missing: str = "unknown",
) -> pd.DataFrame:
    """Calls by interval, from a CSV, TSV or xlsx file with a row per interval or a grid of days by intervals.

    The index is the interval's start on the center's clock. `calls` is the number offered in the interval, not a
    rate. `handle_time_s`, `answered`, `abandoned`, `asa_s` and `agents` follow where the file has them. A missing
    interval has no row. `reading_notes` shows what was understood and left out. What can be read in two ways raises
    `InputFileError`, whose message names the argument that settles it. docs/input-files.md has the details.

    Args:
        path: The file.
        interval_min: Regroup to intervals of this many minutes. Default: the file's own.
        columns: Names of columns that are not recognised, such as {"calls": "Sales", "time": "Slot"}.
        sheet: The one sheet to read. Default: all, added up.
        queue: The queue or queues to keep. Default: all, added up.
        date_order: "dmy", "mdy" or "ymd", for dates such as 01/02/25.
        year: The year of the first row, for dates without one.
        timezone: The center's zone, such as "Europe/Amsterdam". Times marked as UTC or with an offset are
            converted to it. Default: all times are kept as written.
        duration_unit: "s", "min", "h", "ms" or "day" for durations that show no unit, or a dict by column name.
        decimal: "." or ",", for numbers such as 1,234.
        encoding: The encoding of a text file, such as "cp1250".
        duplicates: "sum", "first" or "last", for an interval that occurs twice in one queue.
        missing: "zero" if the file leaves out, or leaves blank, the open intervals that had no calls.

    >>> intervals = read_intervals("data/sample/simulated_intervals.csv", interval_min=60)
    >>> str(intervals.index[1]), list(intervals.columns[:2])
    ('2025-03-03 09:00:00', ['calls', 'handle_time_s'])
    """
    options = Options(columns, queue, date_order, year, timezone, duration_unit, decimal)
    interval_min = None if interval_min is None else interval_min_of(interval_min)
    check.choice("missing", missing, ("unknown", "zero"))
    if duplicates is not None:
        check.choice("duplicates", duplicates, ("sum", "first", "last"))
    sheets = read_sheets(path, sheet=sheet, encoding=encoding)
    if starts_as_log(sheets[0], options):
        raise LogFileError(sheets[0].place)
    notes: list[Note] = [("file", f"Saved as {sheets[0].saved_as}.")]
    rows, length = _all_rows(find_tables(sheets, options, notes), interval_min, missing, notes)
    table = _by_interval(_without_duplicates(rows, duplicates, timezone, notes), notes)
    expected = open_intervals(table.index, length)
    if (gaps := expected.difference(table.index)).size:
        what = f"{counted(gaps.size, 'interval')} missing within opening hours ({some(gaps, 3)})"
        if missing == "zero":
            table = table.reindex(expected)
            table.loc[gaps, table.columns.intersection(COUNTS)] = 0
        advice = "taken as unknown. If the export omits intervals without calls, give missing='zero'"
        notes.append(("missing", f"{what}, {'taken as zero' if missing == 'zero' else advice}."))
    if interval_min and (table := regroup(table, length, interval_min, notes)).empty:
        raise InputFileError(f"Every {interval_min}-minute interval has a part missing. Give missing='zero' if it is.")
    return finished(table, interval_min or length, notes)


def _all_rows(
    sources: Iterable[Source], interval_min: int | None, missing: str, notes: list[Note]
) -> tuple[pd.DataFrame, int]:
    """The rows of all sheets that count calls, and their common length. Other grids add their measure to them."""
    parts, extras, lengths = [], [], {}
    for source in sources:
        if is_log(source):
            raise LogFileError(source.sheet.place)
        starts = read_starts(source)
        starts = starts._replace(local=starts.local.round("5s"))  # spreadsheets save 08:00 as 07:59:59.997
        lengths[source.sheet.place] = length = read_length_min(source, starts, interval_min)
        rows = _rows(source, starts, length)
        source.note_columns()
        if "calls" not in rows:
            extras.append(rows)
            problem = (
                f"{source.sheet.place} has no column of calls. Its columns are {some(map(repr, source.names), 30)}."
            )
            continue
        if missing == "zero":
            rows["calls"] = rows["calls"].fillna(0)
        source.note_rows("left out", rows["calls"].isna().to_numpy(), "with no data for calls")
        parts.append(rows.dropna(subset="calls"))
    if not parts:
        raise InputFileError(f"{problem} Name one with columns={{'calls': ...}}, or a list of them to add up.")
    if len(set(lengths.values())) > 1:
        found = some(f"{place} has {length}" for place, length in lengths.items())
        raise InputFileError(f"The intervals differ in minutes: {found}. Give sheet= to read one at a time.")
    if (rows := pd.concat(parts, ignore_index=True)).empty:
        raise InputFileError(f"{next(iter(lengths))} has no data in its column of calls. Export it again.")
    if np.ptp(minute_of_day(pd.DatetimeIndex(rows["start"])) % length):
        raise InputFileError("The intervals do not line up between the sheets. Give sheet= to read one at a time.")
    for extra in extras:
        for name in extra.columns.intersection(MEASURES).difference(rows.columns):
            rows[name] = rows["start"].map(extra.groupby("start")[name].mean())
    return rows, length


def _rows(source: Source, starts: Starts, length_min: int) -> pd.DataFrame:
    """One sheet's measures, with each row's start, the queue that it belongs to, and its place in the file."""
    measures = {}
    for role in ("calls", "answered", "abandoned", "agents"):
        if found := source.use(role):
            counts = pd.DataFrame({j: read_counts(source, j) for j in found})
            measures[role] = counts.sum(axis=1, min_count=1).to_numpy()
    if "calls" not in measures and (found := source.use("calls_per_hour")):
        measures["calls"] = sum(read_counts(source, j) for j in found) * length_min / 60
        source.note("units", f"{source.names[found[0]]!r} is a rate. It is turned into calls per {length_min} minutes.")
    elif "calls" not in measures and "answered" in measures and not source.is_grid:
        measures["calls"] = measures["answered"] + np.nan_to_num(measures.get("abandoned", 0))
        basis = "answered + abandoned" if "abandoned" in measures else "answered calls alone, which understates them"
        source.note("columns", f"There is no column of offered calls. Calls are {basis}.")
    handle_time_s, main = read_handle_time(source, measures.get("answered", measures.get("calls")))
    if handle_time_s is not None:
        measures["handle_time_s"] = np.where(handle_time_s > 0, handle_time_s, np.nan)
    for j in source.use("wait")[:1]:
        per = measures.get("answered", measures.get("calls", np.ones(1)))
        total = squashed(source.names[j]).startswith(("tot", "sum"))
        measures["asa_s"] = read_durations(source, j, main=main, per=np.where(per > 0, per, np.nan) if total else 1.0)
    groups = source.roles.get("group", [])
    source.used |= {j: "queue" for j in groups if source.cells[j].nunique() > 1}
    queue = np.full(len(source.cells), "" if "queue" in source.roles else source.sheet.name, dtype=object)
    for j in groups:
        queue = queue + per_value(source.cells[j], lambda text: f" / {text}", object)
    start = starts.local
    if source.roles["time"][0] in source.roles.get("end", []) and np.isnan(starts.length_s).all():
        start -= pd.Timedelta(minutes=length_min)
        source.note("intervals", f"{source.names[source.roles['time'][0]]!r} is the end of each interval.")
    place = {"place": source.sheet.place, "row": source.cells.index}
    return pd.DataFrame({"start": start, "offset_s": starts.offset_s, "queue": queue, **place, **measures})


def _without_duplicates(rows: pd.DataFrame, how: str | None, timezone: str | None, notes: list[Note]) -> pd.DataFrame:
    """The rows, with an interval that a queue has twice settled as asked. The hour that clocks repeat may be twice."""
    key = rows[["start", "offset_s"]].assign(queue=rows["queue"].str.casefold(), turn=0)
    if timezone:
        repeated = pd.DatetimeIndex(rows["start"]).tz_localize(timezone, ambiguous="NaT", nonexistent="shift_forward")
        key["turn"] = key.groupby(list(key), dropna=False).cumcount().clip(upper=1) * repeated.isna()
    if not (again := key.duplicated()).any():
        return rows
    second = rows[again].iloc[0]
    first = rows[(rows["start"] == second["start"]) & (key["queue"] == key["queue"][second.name])].iloc[0]
    if how is None:
        raise InputFileError(
            f"{second['place']}, row {second['row']} is a duplicate of the interval {moment(second['start'])} "
            f"in row {first['row']}. Give duplicates='sum', 'first' or 'last'; columns={{'queue': ...}} if they are "
            "different queues; or timezone= if the clocks went back then."
        )
    done = "added up" if how == "sum" else f"left out for the {how} of each"
    notes.append(("intervals", f"{counted(again.sum(), 'duplicate row')} {done} (row {some(rows['row'][again])})."))
    return rows if how == "sum" else rows[~key.duplicated(keep=how)]


def _by_interval(rows: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """A row for each interval, over all queues."""
    if rows["queue"].nunique() > 2:
        is_half = (2 * rows["calls"] - rows.groupby("start")["calls"].transform("sum")).abs() < 1e-6
        total = is_half.groupby(rows["queue"]).transform("all")
        if (found := rows["queue"][total].unique()).size == 1 and rows["calls"][total].nunique() > 3:
            notes.append(("left out", f"The rows of {found[0].strip(' /')!r}, which are the sum of the others."))
            rows = rows[~total]
    queues = rows.groupby("start")["queue"].nunique()
    if queues.max() > 1:
        names = some((repr(name.strip(" /")) for name in rows["queue"].unique()), 10)
        notes.append(("queues", f"Added up: {names}. Give queue= or sheet= to choose."))
        if partial := (queues < queues.max()).sum():
            notes.append(("queues", f"In {counted(partial, 'interval')} some queues have no data; the others count."))
    if (twice := rows["start"][rows.duplicated(["start", "queue"])].drop_duplicates()).size:
        notes.append(("intervals", f"Rows at the same time on the clock are added up: {some(twice, 4)}."))
    return add_up(rows[rows.columns.intersection(MEASURES)], pd.DatetimeIndex(rows["start"]), agents="sum")
