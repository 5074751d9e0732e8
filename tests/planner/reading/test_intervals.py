"""One small report, written in many ways, must always give the same table."""

import datetime as dt

import pandas as pd
import pytest

from helpers import InputFileError, read_intervals, reading_notes

DAYS = [dt.date(2025, 1, 13), dt.date(2025, 1, 14)]
TIMES = [dt.time(11, 30), dt.time(12), dt.time(12, 30), dt.time(13)]
STARTS = [dt.datetime.combine(day, time) for day in DAYS for time in TIMES]
CALLS = [950, 1204, 1010, 870, 0, 1100, 990, 640]
HANDLE_S = [180, 210, 195, 240, 150, 225, 165, 270]
ROWS = list(zip(STARTS, CALLS, HANDLE_S, strict=True))
HALF = dt.timedelta(minutes=30)


def lines(header, row):
    return [header, *(row(*values) for values in ROWS)]


PLAIN = lines("Start,Calls,AHT", lambda t, n, s: f"{t},{n},{s}")


def assert_same(table, *, handle=True, times=1):
    assert table.index.tolist() == STARTS
    assert table.calls.tolist() == [n * times for n in CALLS]
    if handle:
        assert table.handle_time_s.tolist() == pytest.approx(HANDLE_S, abs=0.01)


def notes(table):
    return " ".join(reading_notes(table).note)


def serial(moment):
    return (moment - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)


WHEN = {
    "iso": ("DateTime", lambda t: f"{t:%Y-%m-%dT%H:%M:%S}"),
    "marked utc": ("Timestamp", lambda t: f"{t:%Y-%m-%dT%H:%M:%S}.000Z"),
    "offset": ("Timestamp", lambda t: f"{t:%Y-%m-%dT%H:%M}-05:00"),
    "zone name": ("Timestamp", lambda t: f"{t:%Y-%m-%d %H:%M} EST"),
    "day first": ("Interval", lambda t: f"{t:%d/%m/%Y %H:%M}"),
    "month first": ("Interval", lambda t: f"{t.month}/{t.day}/{t:%y %I:%M %p}"),
    "dots": ("Datum;Zeit".replace(";", ","), lambda t: f"{t:%d.%m.%Y,%H.%M}"),
    "month name": ("Date,Time", lambda t: f"{t:%d-%b-%y,%I:%M%p}".lower()),
    "long date": ("When", lambda t: f'"{t:%A, %B %d, %Y %I:%M:%S %p}"'),
    "ctime": ("When", lambda t: t.ctime()),
    "time first": ("When", lambda t: f"{t:%H:%M %d/%m/%Y}"),
    "compact": ("Date,Interval", lambda t: f"{t:%Y%m%d,%H%M}"),
    "compact in one": ("Interval", lambda t: f"{t:%Y%m%d%H%M}"),
    "range": ("Date,Interval", lambda t: f"{t:%Y-%m-%d,%H:%M}-{t + HALF:%H:%M}"),
    "range to :59": ("Date,Interval", lambda t: f"{t:%Y-%m-%d,%H:%M} – {t + HALF * 0.99:%H:%M}"),
    "range with one PM": ("Date,Interval", lambda t: f"{t:%Y-%m-%d,%I:%M} - {t + HALF:%I:%M %p}"),
    "range after date": ("Interval", lambda t: f"{t:%Y-%m-%d %H:%M}-{t + HALF:%H:%M}"),
    "range of stamps": ("Interval", lambda t: f"{t:%Y-%m-%d %H:%M} - {t + HALF:%Y-%m-%d %H:%M}"),
    "start and end": ("Interval End,Interval Start", lambda t: f"{t + HALF},{t}"),
    "end only": ("Date,Interval Ending", lambda t: f"{t + HALF:%Y-%m-%d,%H:%M}"),
    "date at midnight": ("Date,Time", lambda t: f"{t:%Y-%m-%d 00:00:00,%H:%M}"),
    "time on day zero": ("Date,Time", lambda t: f"{t:%Y-%m-%d,1899-12-30 %H:%M:%S}"),
    "five columns": ("Year,Month,Day,Hour,Minute", lambda t: f"{t.year},{t.month},{t.day},{t.hour},{t.minute}"),
    "decimal hours": ("Date,Hour", lambda t: f"{t:%Y-%m-%d},{t.hour + t.minute / 60}"),
    "serial": ("DateTime", lambda t: f"{serial(t):.5f}"),
    "serial and fraction": ("Date,Time", lambda t: f"{int(serial(t))},{serial(t) % 1:.6f}"),
    "epoch": ("Timestamp", lambda t: f"{t.replace(tzinfo=dt.UTC).timestamp():.0f}"),
    "date once a day": ("Date,Time", lambda t: f"{t.date() if t.time() == TIMES[0] else ''},{t:%H:%M}"),
    "weekday first": ("Day,Date,Time", lambda t: f"{t:%a,%Y-%m-%d,%H:%M}"),
    "unknown names": ("A,B", lambda t: f"{t:%Y-%m-%d,%H:%M}"),
}


@pytest.mark.parametrize("form", WHEN)
def test_dates_and_times(write, form):
    header, when = WHEN[form]
    assert_same(read_intervals(write(lines(f"{header},Calls,AHT", lambda t, n, s: f"{when(t)},{n},{s}"))))


DURATIONS = {
    "mm:ss": ("AHT", lambda s: f"{s // 60:02}:{s % 60:02}"),
    "h:mm:ss": ("Avg Handle Time", lambda s: f"0:{s // 60:02}:{s % 60:02}"),
    "stated clock": ("AHT (hh:mm:ss)", lambda s: f"00:{s // 60:02}:{s % 60:02}.000"),
    "minutes": ("Average Handle Time (min)", lambda s: s / 60),
    "glued unit": ("AHTMINUTES", lambda s: s / 60),
    "milliseconds": ("handle_time_ms", lambda s: s * 1000),
    "excel": ("AHT", lambda s: s / 86400),
    "excel under a clock name": ("AHT (mm:ss)", lambda s: s / 86400),
    "spelled": ("AHT", lambda s: f"{s // 60}m {s % 60}s"),
    "unit in cell": ("AHT", lambda s: f"{s / 60} min"),
    "iso": ("AHT", lambda s: f"PT{s // 60}M{s % 60}S"),
    "pandas": ("AHT", lambda s: pd.Timedelta(seconds=s)),
    "parts": ("Avg Talk Time,Avg Hold Time,Avg ACW", lambda s: f"{s - 25},10,15"),
}


@pytest.mark.parametrize("form", DURATIONS)
def test_durations(write, form):
    header, duration = DURATIONS[form]
    assert_same(read_intervals(write(lines(f"Start,Calls,{header}", lambda t, n, s: f"{t},{n},{duration(s)}"))))


SAVED = {
    "semicolons": lines("Start;Calls;AHT", lambda t, n, s: f"{t};{n:,};{s},00".replace(",", ".", n > 999)),
    "thousands": lines("Start,Calls,AHT", lambda t, n, s: f'{t},"{n:,}",{s}'),
    "thin spaces": lines("Start\tCalls\tAHT", lambda t, n, s: f"{t}\t{n:,}\t{s}".replace(",", "\u202f")),
    "pipes": [line.replace(",", "|") for line in PLAIN],
    "spaces": lines("date time calls aht", lambda t, n, s: f"{t}   {n} {s}"),
    "case and spaces": [" START , calls_OFFERED , a.h.t. ", *(line.replace(",", " , ") for line in PLAIN[1:])],
    "titles": ["Call report, by time", "Period,2025-01-13,2025-01-14", "Queue:,Sales", "", *PLAIN],
    "sep line": ["sep=;", *(line.replace(",", ";") for line in PLAIN)],
    "totals": [*PLAIN[:5], "2025-01-13 Total,4034,206", ",,", *PLAIN[5:], "Grand Total,6764,210", ",6764,"],
    "footer": [*PLAIN, "", "Printed on 2025-01-15 by the planner"],
    "repeated header": [*PLAIN[:5], PLAIN[0], *PLAIN[5:]],
    "units row": ["Start,Calls,AHT", ",#,min", *(f"{t},{n},{s / 60}" for t, n, s in ROWS)],
    "newest first": [PLAIN[0], *PLAIN[:0:-1]],
    "old line ends": "\r".join(PLAIN),
    "a rate": lines("Start,Calls per hour,AHT", lambda t, n, s: f"{t},{2 * n},{s}"),
    "no offered": lines("Start,Answered,Abandoned,AHT", lambda t, n, s: f"{t},{n - n // 10},{n // 10},{s}"),
}


@pytest.mark.parametrize("form", SAVED)
def test_ways_to_save(write, form):
    assert_same(read_intervals(write(SAVED[form])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(write, encoding):
    path = write(lines("Start,Queue,Calls,AHT", lambda t, n, s: f"{t},Réclamé,{n},{s}"), encoding)
    assert_same(read_intervals(path, queue="RÉCLAMÉ"))


def test_a_code_page_can_be_named(write):
    path = write(lines("Start,Queue,Calls,AHT", lambda t, n, s: f"{t},Łódź,{n},{s}"), "cp1250")
    assert_same(read_intervals(path, queue="Łódź", encoding="cp1250"))
    assert "a guess" in notes(read_intervals(path))


def test_no_header(write):
    assert_same(read_intervals(write([f"{t},{n}" for t, n, _ in ROWS])), handle=False)


def grid(values=CALLS):
    return [["Date", *TIMES, "Total"], *([day, *values[4 * i : 4 * i + 4], 9] for i, day in enumerate(DAYS))]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize(
    "rows", [grid(), turned(grid()), [["Calls offered"], [], *grid(), ["Total", 1, 2, 3, 4, 5], ["End"]]]
)
def test_grids(write, workbook, rows):
    assert_same(read_intervals(write([",".join(map(str, row)) for row in rows])), handle=False)
    assert_same(read_intervals(workbook(Calls=rows)), handle=False)


def test_grid_under_two_header_rows(workbook):
    assert_same(read_intervals(workbook(Week=[["", "Mon", "Tue"], *turned(grid())])), handle=False)


def test_a_grid_of_handle_times_is_not_added_to_the_calls(workbook):
    assert_same(read_intervals(workbook(Calls=grid(), AHT=grid([dt.timedelta(seconds=s) for s in HANDLE_S]))))


def test_undated_days(write, workbook):
    profile = read_intervals(write("Time,Calls\n8:00 AM,5\n9:00 AM,7\n"))
    assert profile.calls.to_dict() == {pd.Timestamp("1900-01-01 08:00"): 5, pd.Timestamp("1900-01-01 09:00"): 7}
    week = read_intervals(write("Time,Mon,Sat\n08:00,5,1\n09:00,7,2\n"))
    assert week.index.day_name().tolist() == ["Monday"] * 2 + ["Saturday"] * 2
    sheets = {day: [["Time", "Calls"], ["08:00", a], ["09:00", b]] for day, a, b in [("Mon", 5, 7), ("Sat", 1, 2)]}
    pd.testing.assert_frame_equal(read_intervals(workbook(**sheets)), week)


def test_workbook_with_a_sheet_for_each_queue(workbook):
    rows = [["Date", "Time", "Calls", "AHT"], *([t.date(), t.time(), n, dt.timedelta(seconds=s)] for t, n, s in ROWS)]
    path = workbook(About=[["Weekly report"]], Sales=rows, Support=rows, Total=rows)
    assert_same(read_intervals(path), times=2)
    assert_same(read_intervals(path, sheet="sales"))
    assert_same(read_intervals(path, queue="Support"))
    assert "'Total'" in notes(read_intervals(path))


def test_minutes_that_excel_took_for_hours(workbook):
    path = workbook(A=[["Start", "Calls", "AHT"], *([t, n, dt.time(s // 60, s % 60)] for t, n, s in ROWS)])
    with pytest.raises(InputFileError, match=r"row 2, column 'AHT'.*duration_unit="):
        read_intervals(path)
    assert_same(read_intervals(path, duration_unit="min"))


GENESYS = """Interval Start UTC Date,Queue,Media Type,Skill Set,Language,Offered,Interactions Handled,Total Handle Time
2025-07-01T13:00:00.000Z,Sales,voice,New,English,12,10,2000
2025-07-01T13:00:00.000Z,Sales,voice,New,Spanish,6,5,2500
2025-07-01T13:00:00.000Z,Sales,chat,New,English,50,50,90000
2025-07-01T13:15:00.000Z,Sales,voice,New,English,3,0,0
2025-07-01T13:15:00.000Z,Care,voice,New,English,4,4,1000
"""


def test_genesys(write):
    table = read_intervals(write(GENESYS), timezone="America/New_York")
    assert table.index.strftime("%H:%M").tolist() == ["09:00", "09:15"]
    assert table.calls.tolist() == [18, 7]
    assert table.handle_time_s.tolist() == [300, 250]
    assert "other media" in notes(table)
    assert read_intervals(write(GENESYS), queue="sales").calls.tolist() == [18, 3]
    assert "timezone=" in notes(read_intervals(write(GENESYS)))


def test_amazon_connect(write):
    path = write(
        "QueueName,QueueId,ChannelType,TimeStamp,IntervalDuration,IncomingContactVolume,AverageHandleTime,"
        "ContactsHandled\nA,q1,VOICE,2025-07-01T08:00:00Z,15mins,10,200,9\nA,q1,VOICE,2025-07-01T09:00:00Z,15mins,2,-,-\n"
        "A,q1,VOICE,2025-07-01T10:00:00Z,15mins,-,-,-\n"
    )
    table = read_intervals(path)
    assert (table.calls.tolist(), table.attrs["interval_min"]) == ([10, 2], 15)
    assert table.handle_time_s.fillna(-1).tolist() == [200, -1]


@pytest.mark.parametrize("day, hours", [("2025-03-30", 23), ("2025-10-26", 25)])
@pytest.mark.parametrize("form", ["utc", "offset", "bare"])
def test_daylight_saving_days_keep_every_call(write, day, hours, form):
    local = pd.date_range(day, periods=hours, freq="h", tz="Europe/Amsterdam")
    written = {"utc": local.tz_convert("UTC"), "offset": local, "bare": local.tz_localize(None)}[form]
    path = write(["Start,Calls", *(f"{t.isoformat()},10" for t in written)])
    table = read_intervals(path, timezone="Europe/Amsterdam")
    assert table.calls.to_dict() == (10 * local.tz_localize(None).value_counts()).to_dict()


AMBIGUOUS = [
    ("Date,Time,Calls\n01/02/2025,08:00,5\n01/02/2025,09:00,6", "row 2, column 'Date'", {"date_order": "dmy"}),
    ("Date,Time,Calls\n250201,08:00,5\n250201,09:00,6", "row 2, column 'Date'", {"date_order": "ymd"}),
    ("Date,Time,Calls\n1 Feb,08:00,5\n1 Feb,09:00,6", "row 2, column 'Date'", {"year": 2025}),
    ("Start,Calls,AHT\n2025-02-01 08:00,5,4.5\n2025-02-01 09:00,6,5", "column 'AHT'", {"duration_unit": "min"}),
    ("Start,Calls,AHT\n2025-02-01 08:00,5,0:04\n2025-02-01 09:00,6,0:05", "column 'AHT'", {"duration_unit": "h"}),
    ("Start;Calls\n2025-02-01 08:00;5,000\n2025-02-01 09:00;6,000", "row 2, column 'Calls'", {"decimal": ","}),
    ("Start,Calls\n2025-02-01 08:00,2\n2025-02-01 08:00,3\n2025-02-01 09:00,6", "row 3", {"duplicates": "sum"}),
    ("Start,Calls\n2025-02-01 08:00,2\n2025-02-01 08:00,5\n2025-02-01 09:00,6", "row 3", {"duplicates": "last"}),
    ("Start,A,B\n2025-02-01 08:00,2,3\n2025-02-01 09:00,6,0", "'A', 'B'", {"columns": {"calls": ["A", "B"]}}),
    ("Start,Calls,Volume\n2025-02-01 08:00,5,3\n2025-02-01 09:00,6,0", "'Volume'", {"columns": {"calls": "calls"}}),
]


@pytest.mark.parametrize("text, place, option", AMBIGUOUS)
def test_what_is_ambiguous_names_its_place_and_the_argument_that_settles_it(write, text, place, option):
    with pytest.raises(InputFileError, match=f"{place}.*{next(iter(option))}="):
        read_intervals(write(text))
    table = read_intervals(write(text), **option)
    assert table.calls.to_dict() == {pd.Timestamp("2025-02-01 08:00"): 5, pd.Timestamp("2025-02-01 09:00"): 6}
    if "duration_unit" in option:
        assert table.handle_time_s.iloc[1] == 300


def test_weekdays_settle_the_order_of_day_and_month(write):
    for weekday, date in [("Sat", "2025-02-01"), ("Thu", "2025-01-02")]:
        path = write(["Day,Date,Time,Calls", *(f"{weekday},1/2/25,{hour}:00,5" for hour in (8, 9))])
        assert read_intervals(path).index[0] == pd.Timestamp(f"{date} 08:00")


def test_a_year_runs_on_over_new_year(write):
    table = read_intervals(write("Start,Calls\n31 Dec 23:00,1\n1 Jan 00:00,2\n1 Jan 01:00,3\n"), year=2024)
    assert table.index.year.tolist() == [2024, 2025, 2025]


@pytest.mark.parametrize(
    "row, message",
    [
        ("2025-01-14 13:30,about 7,200", "row 10, column 'Calls': 'about 7'"),
        ("2025-01-14 13:30,-7,200", "row 10, column 'Calls'"),
        ("2025-01-14 13:30,inf,200", "row 10, column 'Calls'"),
        ("2025-01-14 13:30,7,long", "row 10, column 'AHT'"),
        ("2025-01-14 13:30,1,204,200", "row 10 has 4 cells"),
        ("2025-01-14 13:47,7,200", "row 10.*not in step"),
        ("2025-01-14 25:00,7,200", "row 10.*not a time"),
        ("2025-02-30 13:30,7,200", "row 10.*not a date"),
        ('"2025-01-14 13:30,7,200', "quotation mark"),
    ],
)
def test_a_bad_row_is_named(write, row, message):
    with pytest.raises(InputFileError, match=message):
        read_intervals(write([*PLAIN, row]))


def test_a_change_of_interval_length_is_refused(write):
    starts = [*pd.date_range("2025-01-13 08:00", periods=16, freq="15min")]
    starts += [*pd.date_range("2025-01-14 08:00", periods=8, freq="30min")]
    with pytest.raises(InputFileError, match=r"row 18.*longer intervals"):
        read_intervals(write(["Start,Calls", *(f"{t},5" for t in starts)]))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Metric,08:00,08:30\n2025-01-13,Offered,3,4\n2025-01-13,AHT,200,210\n2025-01-13,Service level,80,81",
        "Time,Metric,Value\n08:00,Offered,3\n08:00,AHT,200\n08:30,Offered,4\n08:30,AHT,200",
        "Time,ACD Calls,Aban Calls,SAT\n8:00,2,1,5\n8:30,4,0,5",
        "Time,Forecast Volume,Actual Volume\n07:59:59.997,9,3\n08:30:00.003,9,4",
        "Time,Channel,Calls\n8:00,Voice.,3\n8:00,Chat,9\n8:30,VOICE,4",
        "Calls,Half-hour\n3,0800-0830\n4,0830-0900",
        "08:00,08:30\n3,4",
    ],
)
def test_only_offered_calls_are_counted(write, text):
    calls = read_intervals(write(text)).calls
    assert dict(zip(calls.index.strftime("%H:%M"), calls, strict=True)) == {"08:00": 3, "08:30": 4}


def test_an_unnamed_sum_of_queues_is_not_counted_again(write):
    def parts(t, n, s):
        return f"{t},A,{n // 3},{s}\n{t},B,{n - n // 3},{s}\n{t},,{n},{s}"

    assert_same(read_intervals(write(lines("Start,Queue,Calls,AHT", parts))))


def test_an_end_column_gives_the_length(write):
    assert read_intervals(write("From,To,Calls\n8:00,8:15,3\n9:00,9:15,3")).attrs["interval_min"] == 15


def test_a_twelve_hour_clock_needs_am_and_pm(write):
    with pytest.raises(InputFileError, match=r"row 4.*AM or PM"):
        read_intervals(write("Time,Calls\n11:00,3\n12:00,4\n1:00,5"))


def test_dates_that_a_spreadsheet_half_converted(workbook):
    rows = [[day, time, 5] for day in (dt.date(2025, 12, 1), "13/01/2025") for time in TIMES]
    with pytest.raises(InputFileError, match="swapped day and month"):
        read_intervals(workbook(A=[["Date", "Time", "Calls"], *rows]))


def test_a_wait_in_an_unclear_unit(write):
    path = write("Time,Calls,AHT,ASA\n8:00,5,3:05,0.5\n9:00,5,3:05,1.2")
    with pytest.raises(InputFileError, match=r"column 'ASA'.*duration_unit="):
        read_intervals(path)
    assert read_intervals(path, duration_unit={"ASA": "min"}).asa_s.tolist() == [30, 72]


def test_a_row_number_is_not_taken_for_calls(write):
    with pytest.raises(InputFileError, match="no column of calls"):
        read_intervals(write(["rownames,Start", *(f"{i},{t}" for i, t in enumerate(STARTS))]))


@pytest.mark.parametrize(
    "text", ["Date,Calls\n2025-01-13,5\n2025-01-14,6", "Date,Calls\n2025-01-13 00:00,5\n2025-01-14 00:00,6"]
)
def test_daily_totals(write, text):
    with pytest.raises(InputFileError, match="within-day profile"):
        read_intervals(write(text), interval_min=30)


@pytest.mark.parametrize("gap", [[], ["2025-01-13 12:30:00,-,-"]])
def test_a_missing_interval_is_not_a_zero(write, gap):
    path = write([*PLAIN[:3], *gap, *PLAIN[4:]])
    assert read_intervals(path).index.tolist() == STARTS[:2] + STARTS[3:]
    assert read_intervals(path, missing="zero").calls.tolist() == [*CALLS[:2], 0, *CALLS[3:]]
    hourly = read_intervals(path, interval_min=60)
    assert STARTS[1] not in hourly.index
    assert "a part missing (1,204 calls)" in notes(hourly)


def test_regrouping_keeps_calls_and_work(write):
    work = sum(n * s for _, n, s in ROWS)
    for minutes in (5, 10, 15, 20, 30, 60):
        table = read_intervals(write(PLAIN), interval_min=minutes)
        assert table.calls.sum() == pytest.approx(sum(CALLS))
        assert (table.calls * table.handle_time_s).sum() == pytest.approx(work)
        assert not (table.index.minute % minutes).any()
    assert table.calls.tolist() == [950, 2214, 870, 0, 2090, 640]
