"""Files as tables of calls, intervals and staff.

A file of calls passes through these stages, and `_history` shows them from the top:

1. `formats` and `_sheets` turn any file into rows of text.
2. `_layout` finds the table in them: its `_header` or `_grid`, the `_roles` of its columns, and `_when` a row starts.
   What headings mean is data in `sources`. The result is a `Source`, on which every later stage leaves its notes.
3. `_contents` decides what a row stands for, and `_inbound` keeps the rows of inbound calls.
4. `_intervals`, `_log` or `_totals` reads the `_starts`, and the `_measures` or `_call_times`, and tests them against
   what the headings said. `_numbers`, `_dates`, `_stamps` and `_durations` read single cells.

`staff` reads the staff table, and shares only the first stage and the words.
"""

from helpers.planner.reading._dates import UNDATED, weekday_in
from helpers.planner.reading._history import read_history
from helpers.planner.reading._intervals import read_intervals
from helpers.planner.reading._log import read_calls
from helpers.planner.reading._notes import counted, notes_of, reading_notes, some, warnings_of
from helpers.planner.reading._read_options import texts
from helpers.planner.reading._regroup import count_calls, finished, regroup, weights
from helpers.planner.reading._saved import read_saved_table
from helpers.planner.reading._sheets import FilePath, InputFileError
from helpers.planner.reading._tables import checked_intervals, checked_log, interval_min_of, minutes_since_midnight
from helpers.planner.reading._totals import read_totals
from helpers.planner.reading.staff import (
    DEFAULTS,
    MAX_EMPLOYEES,
    Employees,
    allows_length,
    describe_week,
    leave_periods,
    read_employees,
    weekly_minutes,
)

__all__ = [
    "DEFAULTS",
    "MAX_EMPLOYEES",
    "UNDATED",
    "Employees",
    "FilePath",
    "InputFileError",
    "allows_length",
    "checked_intervals",
    "checked_log",
    "count_calls",
    "counted",
    "describe_week",
    "finished",
    "interval_min_of",
    "leave_periods",
    "minutes_since_midnight",
    "notes_of",
    "read_calls",
    "read_employees",
    "read_history",
    "read_intervals",
    "read_saved_table",
    "read_totals",
    "reading_notes",
    "regroup",
    "some",
    "texts",
    "warnings_of",
    "weekday_in",
    "weekly_minutes",
    "weights",
]
