"""What `plan` says: warnings, advice that works when it is followed, progress, and the summary."""

import ast
import asyncio
import dataclasses
import inspect
import io
import re
import warnings
from xml.etree import ElementTree

import nbformat
import openpyxl
import pandas as pd
import pytest

from helpers import Break, PlanWarning, Targets, plan
from helpers.report._run import execute

QUICK = {"handle_time_s": 180, "interval_min": 60, "effort": 0.05, "simulated_weeks": 10}
CALLBACKS = {"outbound_per_call": 0.5, "outbound_time_s": 100}
KNOWN_NAMES = {*inspect.signature(plan).parameters} | {
    field.name for kind in (Targets, Break) for field in dataclasses.fields(kind)
}


def monday(calls=40, **changes):
    day = pd.DataFrame({"calls": calls}, index=pd.date_range("2025-03-03 09:00", periods=8, freq="h"))
    return plan(day, **QUICK | {"opening_hours": {"Mon": "09:00-17:00"}} | changes)


def heard(function, *arguments, **options):
    """A call's result, and its warnings of any kind."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(*arguments, **options), caught


def names_in(message):
    return set(re.findall(r"(?<![\w'])([a-z]+(?:_[a-z]+)+|[a-z]+(?==))", message))


def test_a_doubtful_reading_is_loud_and_its_advice_ends_it(write, tmp_path):
    path = write(["Start,Calls", *(f"2025-03-03T{hour:02d}:00:00Z,40" for hour in range(9, 17))])
    week, caught = heard(plan, path, **QUICK)
    assert [(each.category, str(each.message), each.filename) for each in caught] == [
        (PlanWarning, text, __file__) for text in week.warnings
    ]
    (doubt,) = (text for text in week.warnings if "UTC" in text)
    first_sheet = openpyxl.load_workbook(week.save(tmp_path / "week.xlsx")[0]).worksheets[0]
    assert any(doubt in str(cell.value) for row in first_sheet for cell in row)
    assert doubt in repr(week) and "marked as UTC" in week._repr_html_()

    advice = ast.literal_eval(re.search(r"read_options=(\{.*?\})", doubt)[1])
    settled, _ = heard(plan, path, read_options=advice, **QUICK)
    assert doubt not in settled.warnings and settled.need.start.iloc[0] == "10:00"


def test_a_doubt_is_heard_even_if_the_plan_then_fails(write):
    path = write(["Start,Calls", *(f"2025-03-03T{hour:02d}:00:00Z,40" for hour in range(9, 17))])
    with pytest.warns(PlanWarning, match="UTC"), pytest.raises(ValueError, match="Give handle_time_s"):
        plan(path)


@pytest.mark.parametrize(
    ("given", "warning", "remedy"),
    [
        ({"calls": 2000, "day_cv": 0.02}, "max_occupancy, such as 0.88", {"targets": Targets(0.8, max_occupancy=0.88)}),
        ({"employees": 3}, "8 agent hours short .* Add employees", {"employees": 4}),
        ({"shift_lengths_h": [8], "breaks": [Break(60, 3, 3)]}, "Mon 12:00.* widen", {"breaks": [Break(60, 3, 4)]}),
        (CALLBACKS | {"callback_within_h": 0}, "longer callback_within_h", {"callback_within_h": 4}),
    ],
)
def test_a_weakness_is_named_and_its_remedy_ends_it(given, warning, remedy):
    week, _ = heard(monday, **given)
    (text,) = (text for text in week.warnings if re.search(warning, text))
    assert names_in(text) <= KNOWN_NAMES
    assert heard(monday, **given | remedy)[0].warnings == ()


@pytest.mark.parametrize(
    ("given", "message", "remedy"),
    [
        ({"chance": 90}, "For 90% give 0.9", {"chance": 0.9}),
        ({"chance": 1}, "from 0.05 to 0.99", {"chance": 0.99}),
        ({"handle_time_s": None}, "Give handle_time_s", {"handle_time_s": 200}),
        ({"shift_lengths_h": [12]}, "shorter shifts", {"shift_lengths_h": [8]}),
        ({"shift_lengths_h": [7.5]}, "shorter interval_min", {"interval_min": 30}),
        ({"breaks": [Break(60, 9, 10)]}, "earlier latest_h", {"breaks": [Break(60, 3, 4)]}),
        ({"named_shifts": {"Eve": "17:00-21:00"}}, "other opening_hours", {"opening_hours": {"Mon": "09:00-21:00"}}),
        ({"named_shifts": {"Day": "09:00-17:00"}, "shift_lengths_h": [8]}, "Leave out", {"shift_lengths_h": None}),
        ({"opening_hours": {"Mon": "01:00-06:00"}}, "Check opening_hours", {"opening_hours": {"Mon": "01:00-12:00"}}),
        ({"outbound_per_call": 1}, "Give outbound_time_s", {"outbound_time_s": 60}),
        ({"callback_hours": "mornings"}, "like '08:00-18:00'", {"callback_hours": "08:00-18:00"}),
        (CALLBACKS | {"callback_hours": "20:00-21:00"}, "widen callback_hours", {"callback_hours": "09:00-21:00"}),
        (CALLBACKS | {"max_distinct": 1, "shift_lengths_h": [4]}, "max_distinct=1", {"max_distinct": 2}),
        ({"targets": Targets(max_abandoned=0.05)}, "Give a patience_s", {"patience_s": 120}),
        ({"absent": {"Agent 01": "Mon"}}, "Give that roster as posted", {"absent": None}),
    ],
)
@pytest.mark.filterwarnings("ignore::helpers.PlanWarning")
def test_an_error_names_only_what_plan_takes_and_its_remedy_works(given, message, remedy):
    with pytest.raises(ValueError, match=re.escape(message)) as error:
        monday(**given)
    assert names_in(str(error.value)) <= KNOWN_NAMES
    assert monday(**given | remedy).summary.paid_hours > 0


def test_the_notes_name_only_what_plan_takes(sample):
    week, _ = heard(plan, sample / "simulated_intervals.csv", **QUICK)
    advised = {name for text in week.assumptions.value for name in re.findall(r"(\w+)=", text)}
    assert advised and advised <= KNOWN_NAMES


def test_the_summary_adds_up_and_keeps_text_as_text():
    week = dataclasses.replace(heard(monday, [40] * 4 + [100] * 4)[0], warnings=("<b>'$x$' & co",))
    summary, page = week.summary, ElementTree.fromstring(week._repr_html_())
    assert summary.days.to_dict("records")[0].items() >= {"day": "Mon 10 Mar", "people": 8, "paid_hours": 48}.items()
    assert summary.cover.need.tolist() == [4] * 4 + [8] * 4
    text = "".join(page.itertext())
    assert text.index("<b>'$x$' & co") < text.index("8: 0 full-time and 8 part-time")
    need_line = page.findall("svg/path")[1].get("d")
    heights = [float(height) for height in re.findall(r"V([\d.]+)", need_line)]
    assert heights[-1] - heights[4] == pytest.approx(2 * (heights[-1] - heights[0]))


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_progress_shows_in_a_terminal_and_is_wiped(monkeypatch, capsys):
    heard(monday)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    heard(monday, chance=0.9)
    *steps, last = [line for line in terminal.getvalue().split("\r") if line]
    assert steps[0].startswith("Reading the calls") and any("chance of 90%" in step for step in steps)
    assert last.isspace() and "\n" not in terminal.getvalue()


def test_progress_leaves_nothing_in_a_notebook(tmp_path):
    source = "from helpers.planner._progress import progress\nwith progress() as report:\n    report('Working')"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    asyncio.run(execute(notebook, "progress", tmp_path))
    assert [output.data for output in notebook.cells[0].outputs] == [{"text/plain": ""}]
