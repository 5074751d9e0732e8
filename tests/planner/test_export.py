"""The workbook and the CSV files."""

import datetime as dt
import zipfile
from dataclasses import replace
from functools import partial

import openpyxl
import pandas as pd
import pytest

from helpers import check_roster, plan, read_employees
from helpers.planner._export import save_tables
from helpers.planner.workbook import _day_sheet

NAMES = ["=1+1", "+31 6", "@home", "Zoë <b>$x$", "-2"]
WARNINGS = ("=A1 is a doubt.", "A long doubt. " * 30)
read_excel = partial(pd.read_excel, engine="openpyxl")


@pytest.fixture(scope="module")
def week():
    calls = pd.DataFrame({"calls": 40}, index=pd.date_range("2025-03-03 09:00", periods=8, freq="h"))
    people = pd.DataFrame({"name": NAMES, "min_hours": 4})
    hours = {"Mon": "09:00-17:00"}
    return plan(
        calls, handle_time_s=180, opening_hours=hours, breaks=[], simulated_weeks=5, employees=people, effort=0.1
    )


@pytest.fixture(scope="module")
def saved(week, tmp_path_factory):
    summary = replace(week.summary, warnings=WARNINGS)
    return save_tables(week.tables, tmp_path_factory.mktemp("saved") / "week.xlsx", summary)[0]


@pytest.fixture(scope="module")
def book(saved):
    return openpyxl.load_workbook(saved)


@pytest.fixture
def nights(week, tmp_path):
    """The workbook of a roster made by hand, in a week from Wednesday, with a shift and a break past midnight."""
    rows = [
        (dt.date(2025, 3, 10), "A", "Mon", "08:00", "12:00", 4.0, "", 4.0, ""),
        (dt.date(2025, 3, 5), "A", "Wed", "22:00", "06:00", 8.0, "23:45-00:15, 03:05-03:10", 7.5, "=Night"),
        (dt.date(2025, 3, 5), "B", "Wed", "09:30", "13:30", 4.0, "11:00-11:15", 4.0, ""),
    ]
    columns = ["date", "employee", "weekday", "start", "end", "hours", "breaks", "paid_hours", "shift_name"]
    grid = pd.DataFrame("", range(3), ["employee", "Wed", "Thu", "Fri", "Sat", "Sun", "Mon", "Tue"])
    tables = {"roster": pd.DataFrame(rows, columns=columns), "week": grid.assign(employee=["A", "B", "C"])}
    return lambda: openpyxl.load_workbook(save_tables(tables, tmp_path / "nights.xlsx", week.summary)[0])


def rows_of(sheet, first=1):
    return [[value for value in row if value is not None] for row in sheet.iter_rows(min_row=first, values_only=True)]


def test_the_workbook_opens_on_a_summary_of_one_page(week, book):
    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["summary", "wall", "by day", *week.tables]
    assert book.active.title == "summary" and book.active.page_setup.fitToHeight == 1
    rows = rows_of(book.active)
    assert all(list(fact) in rows for fact in week.summary.facts) and all([doubt] in rows for doubt in WARNINGS)
    (monday,) = (row for row in rows if row[:1] == [week.summary.days.day[0]])
    assert monday[1:5] == pytest.approx([320, 5, week.roster.table.hours.sum(), week.days.chance.iloc[0]], abs=0.005)
    short, long = (book.active.row_dimensions[rows.index([doubt]) + 1].height for doubt in WARNINGS)
    assert long > 4 * short


def test_the_chart_draws_the_cover_and_the_need(week, book, saved):
    data = read_excel(saved, "chart data")
    assert data.iloc[:, 2:].to_numpy().tolist() == week.need[["cover", "need"]].to_numpy().tolist()
    chart = zipfile.ZipFile(saved).read("xl/charts/chart1.xml").decode()
    area, line = chart.split("<lineChart>")
    assert f"'chart data'!$C$2:$C${len(data) + 1}" in area and f"'chart data'!$D$2:$D${len(data) + 1}" in line


def test_the_wall_shows_everybody_on_the_days_that_are_worked(nights):
    assert rows_of(nights()["wall"], first=2) == [
        ["Name", "Wed 5 Mar", "Mon 10 Mar", "Paid hours"],
        ["A", "=Night\n22:00-06:00", "08:00-12:00", 11.5],
        ["B", "09:30-13:30", "off", 4],
        ["C", "off", "off", 0],
    ]


def test_the_day_sheet_draws_shifts_and_breaks_past_midnight(nights):
    sheet = nights()["by day"]
    assert rows_of(sheet, first=4) == [
        ["Wed 5 Mar", "B", "09:30-13:30", "11:00-11:15"],
        ["Wed 5 Mar", "A", "22:00-06:00 =Night", "23:45-00:15, 03:05-03:10"],
        ["Mon 10 Mar", "A", "08:00-12:00"],
    ]
    assert [page_break.id for page_break in sheet.row_breaks.brk] == [5]
    assert rows_of(sheet)[2][4:] == [f"{hour % 24:02d}" for hour in range(8, 30)]

    def hours_drawn(style):
        return [8 + place / 4 for place, cell in enumerate(sheet[5][4:]) if cell.style.startswith(style)]

    assert hours_drawn("on break") == [23.75, 24, 27]
    assert sorted(hours_drawn("on ")) == [22 + quarter / 4 for quarter in range(32)]


def test_very_many_shifts_are_listed_without_bars(nights, monkeypatch):
    monkeypatch.setattr(_day_sheet, "_MOST_BARS", 2)
    assert nights()["by day"].dimensions == "A1:D6"


def test_a_roster_without_shifts_is_saved(week, tmp_path):
    tables = week.tables | {"roster": week.tables["roster"].iloc[:0]}
    (path,) = save_tables(tables, tmp_path / "week.xlsx", week.summary)
    assert rows_of(openpyxl.load_workbook(path)["wall"], first=3) == [[name, 0] for name in NAMES]


def test_headings_read_well_and_programs_still_find_the_names(week, book, saved):
    for name, table in read_excel(saved, list(week.tables)).items():
        assert table.columns.tolist() == week.tables[name].columns.tolist()
        assert not any("_" in cell.number_format for cell in book[name][1])
    assert {cell.value: cell.number_format for cell in book["need"][1]}["cover"] == ';;;"Agents scheduled"'


def test_a_long_table_is_saved_whole_and_prints_its_start_and_says_so(tmp_path):
    tables = {"long": pd.DataFrame({"n": range(500)}), "short": pd.DataFrame({"n": range(100)})}
    long, short = openpyxl.load_workbook(save_tables(tables, tmp_path / "tables.xlsx")[0])
    assert long.max_row == 501 and long.print_area == "'long'!$A$1:$A$31"
    assert "30 of 500 rows" in long.oddHeader.center.text
    assert not short.print_area and short.page_setup.fitToHeight == 1


def test_names_stay_text_in_the_workbook(week, book, saved):
    assert {cell.data_type for sheet in book for row in sheet for cell in row}.isdisjoint("fe")
    table = read_excel(saved, "roster", dtype={"employee": str})
    assert sorted(table.employee) == sorted(NAMES)
    assert read_excel(saved, "need").cover.tolist() == week.need.cover.tolist()
    assert check_roster(table, week.roster.schedule.shifts, read_employees(pd.DataFrame({"name": NAMES}))).empty


def test_names_stay_text_in_csv(week, tmp_path):
    assert len(week.save(tmp_path / "week.csv")) == len(week.tables)
    names = pd.read_csv(tmp_path / "week_people.csv").employee.tolist()
    assert names == ["'=1+1", "'+31 6", "'@home", "Zoë <b>$x$", "'-2"]


def test_a_failed_save_leaves_the_earlier_files(week, tmp_path, monkeypatch):
    earlier = [tmp_path / f"week_{name}.csv" for name in week.tables]
    for path in earlier:
        path.write_text("earlier")
    written, to_csv = [], pd.DataFrame.to_csv

    def fill_the_disk(table, path, **options):
        written.append(to_csv(table, path, **options))
        if len(written) == 4:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_csv", fill_the_disk)
    with pytest.raises(ValueError, match="No space left"):
        week.save(tmp_path / "week.csv")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(earlier, "earlier")
    with pytest.raises(ValueError, match=r"End it in \.xlsx or \.csv"):
        week.save(tmp_path / "week.pdf")
