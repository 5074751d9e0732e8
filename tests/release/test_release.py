"""Programs, notebooks and files from the release keep working."""

import asyncio
import json
import runpy
import shutil
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from helpers import Break, check_roster, make_shifts, read_employees
from helpers.report._command import main
from helpers.report._run import execute, read

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))
SNAPSHOT = runpy.run_path(HERE / "snapshot.py")
NOTEBOOKS = sorted((HERE / "report" / "notebooks").iterdir())
# A reader's edits. Every cell still runs, on less work.
EDITS = {
    "02": {"highest_rate": 30},
    "04": {"shift_lengths_h": [8]},
    "06": {"simulated_days": 200, "large_rates": [100, 300]},
    "07": {
        "shift_lengths_h": [8],
        "distinct_caps": [6],
        "callback_delays_h": [24],
        "service_levels": [0.95],
        "simulated_days": 200,
    },
}
# A better forecast is no break. Left out, these now take all the history that the method can use.
NEW_DEFAULTS = {
    ("helpers.forecast", "weeks"): "None",
    ("helpers.backtest", "weeks"): "None",
    ("helpers.plan", "history_weeks"): "None",
}


def positional(arguments):
    return [name for name, kind, _ in arguments if kind == "POSITIONAL_OR_KEYWORD"]


def test_every_name_takes_the_arguments_that_it_took():
    today = SNAPSHOT["names"]()
    for name, released in RELEASED["names"].items():
        assert name in today
        assert positional(today[name])[: len(positional(released))] == positional(released), name
        defaults = {argument: default for argument, _, default in today[name]}
        for argument, _, default in released:
            assert argument in defaults, (name, argument)
            expected = NEW_DEFAULTS.get((name, argument), default)
            assert default is None or defaults.pop(argument) == expected, (name, argument)
        required = {argument for argument, default in defaults.items() if default is None}
        assert required <= {argument for argument, _, _ in released}, name


def test_results_and_saved_tables_keep_their_columns(tmp_path):
    week = SNAPSHOT["small_plan"]()
    today = SNAPSHOT["columns"](week)
    for name, released in RELEASED["columns"].items():
        assert [column for column in today[name] if column in released] == released, name

    week.save(tmp_path / "week.xlsx")
    week.save(tmp_path / "week.csv")
    sheets = pd.read_excel(tmp_path / "week.xlsx", None, engine="openpyxl")
    for name, released in pd.read_excel(HERE / "plan" / "week.xlsx", None, engine="openpyxl").items():
        for table in (sheets[name], pd.read_csv(tmp_path / f"week_{name}.csv")):
            assert list(table)[: released.shape[1]] == list(released), name


def test_the_staff_table_reads_as_it_did():
    found = read_employees(HERE / "staff.csv")
    pd.testing.assert_frame_equal(
        found[RELEASED["columns"]["read_employees"]],
        pd.read_csv(HERE / "staff_as_read.csv", keep_default_na=False),
        check_dtype=False,
    )


@pytest.mark.parametrize("name", ["week.xlsx", "week_roster.csv"])
def test_a_saved_roster_can_be_checked_again(name):
    path = HERE / "plan" / name
    table = pd.read_excel(path, "roster", engine="openpyxl") if name.endswith("xlsx") else pd.read_csv(path)
    hours = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri"], "08:00-20:00") | {"Sat": "09:00-14:00"}
    breaks = [Break(15, 1.5, 2.5), Break(30, 3.5, 4.5), Break(15, 5.75, 6.75)]
    shifts = make_shifts([4, 5, 6, 8], interval_min=15, days=7, opening_hours=hours, breaks=breaks)
    assert check_roster(table, shifts, HERE / "staff.csv", week_start="2025-04-07").empty
    twice = pd.concat([table, table[:1]])
    assert set(check_roster(twice, shifts, HERE / "staff.csv", week_start="2025-04-07").employee) == {"Agent 01"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_an_edited_notebook_runs_in_its_old_report_folder(path, tmp_path, monkeypatch):
    monkeypatch.delenv("CALLCENTER_OUTPUT_DIR", raising=False)
    folder = shutil.copytree(HERE / "report", tmp_path / "report")
    own, notebook = folder / "notebooks" / path.name, read(path)
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    cell.source += "".join(f"\n{name} = {value!r}" for name, value in EDITS.get(path.name[:2], {}).items())
    nbformat.write(notebook, own)

    assert main([str(folder), "--only", path.name]) == 0
    assert [cell.source for cell in read(own).cells] == [cell.source for cell in notebook.cells]
    assert any(cell.get("outputs") for cell in read(own).cells)


@pytest.mark.parametrize("name", ["00_overview.ipynb", "05_conclusions_and_errata.ipynb"])
@pytest.mark.parametrize("old", ["notebook", "tables"])
def test_old_and_new_mix_in_one_report_folder(name, old, tmp_path, monkeypatch):
    """A reader who deletes a notebook gets today's, beside the old ones. These two read what the others saved."""
    monkeypatch.setenv("CALLCENTER_OUTPUT_DIR", str(tmp_path / "output"))
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "data" / "thesis").mkdir(parents=True)
    if old == "tables":
        shutil.copytree(HERE / "report" / "data" / "results", tmp_path / "data" / "results")
    notebook = read((HERE / "report" if old == "notebook" else HERE.parent.parent) / "notebooks" / name)
    asyncio.run(execute(notebook, name, tmp_path / "notebooks"))
    assert list((tmp_path / "output" / "figures").iterdir())
