import math

import pytest

from helpers import InputFileError, read_calls, read_intervals

BAD = [math.nan, math.inf, -1, "nonsense", [], 1e30]
FILE_OPTIONS = ["columns", "queue", "date_order", "year", "timezone", "duration_unit", "decimal", "encoding", "sheet"]
FILE_OPTIONS += ["keep"]


@pytest.mark.parametrize("bad", BAD)
def test_options_of_the_readers(write, bad):
    for reader, text, own in [
        (read_intervals, "Time,Calls\n8:00,1\n9:00,2", ["interval_min", "duplicates", "missing"]),
        (read_calls, "Time,Outcome\n8:00:12,answered", ["outcomes"]),
    ]:
        for name in FILE_OPTIONS + own:
            with pytest.raises(ValueError, match=name):
                reader(write(text), **{name: bad})
        with pytest.raises(InputFileError, match="path"):
            reader(bad)
