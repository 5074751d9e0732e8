"""The notebooks as a reader uses them: rebuilt, changed, and run from somewhere else."""

import ast
import asyncio
import copy
import os
import re
from pathlib import Path

import pandas as pd
import pytest

from helpers.report._command import main
from helpers.report._run import execute, read

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
TWEAKS = {
    "00": {"handle_time_s": 180, "busy_rate": 120},
    "01": {"calls_per_hour": 130, "patience_s": 60, "outbound_time_s": 200},
    "02": {"join_probability": 0.9, "service_level": 0.8, "outbound_time_s": 200, "highest_rate": 70},
    "03": {"handle_time_s": 240, "busy_rate": 150, "max_abandoned": 0.05},
    "04": {"handle_time_s": 200, "shift_lengths_h": [6, 8], "max_distinct": 5},
    "05": {"join_probability": 0.9},
    "06": {
        "outbound_time_s": 120,
        "max_abandoned": 0.03,
        "simulated_days": 400,
        "stress_days": 200,
        "large_rates": [100, 500],
        "example_rates": [40],
    },
    "07": {
        "outbound_time_s": 120,
        "max_abandoned": 0.03,
        "max_distinct": 4,
        "callback_hours": "09:00-20:00",
        "callback_within_h": 20,
        "prompt_callback_h": 1,
        "distinct_caps": [4],
        "callback_delays_h": [1],
        "service_levels": [0.8],
        "spare_capacities": [],
        "simulated_days": 1000,
    },
    "08": {
        "calls_file": "sample/simulated_intervals.csv",
        "staff_file": 12,
        "max_abandoned": 0.05,
        "outbound_per_call": 0.2,
        "outbound_time_s": 120,
        "shrinkage": 0.1,
        "max_distinct": 8,
        "chance": None,
        "effort": 0.05,
        "rotation_weeks": 2,
        "opening_hours": "09:00-13:00",
    },
    "09": {
        "calls_per_hour": 60,
        "service_level": None,
        "max_asa_s": 10,
        "redial_probability": 0.8,
        "chat_times_s": [300, 400],
        "emails_per_hour": 8,
    },
    "10": {"weeks": 26, "shrinkage": 0.35, "staff_fte": 30, "training_weeks": 4, "backtest_weeks": 4},
}
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def shown(notebook, kind):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def parameters(notebook):
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    return cell


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_notebook_has_its_change_of_parameters():
    assert [path.name[:2] for path in NOTEBOOKS] == list(TWEAKS)


@each_notebook
def test_it_is_saved_as_run_once_from_the_top(path):
    notebook = read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert {output.output_type for cell in code for output in cell.outputs} <= {"display_data", "execute_result"}
    assert code[0] is parameters(notebook)
    for statement in ast.parse(code[0].source).body:
        ast.literal_eval(statement.value)
    for cell in code:
        if any(tag.startswith("nbval") for tag in cell.metadata.get("tags", [])):
            assert "sliders(" in cell.source


@each_notebook
def test_cells_are_short_and_those_that_draw_are_folded(path):
    for cell in [cell for cell in read(path).cells if cell.cell_type == "code"]:
        folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert len(cell.source.splitlines()) <= 25, cell.source
        assert folded or not re.search(r"\bplt\.|\baxes\.|\bsay\(", cell.source), cell.source


@each_notebook
def test_its_results_follow_a_change_of_parameters(path, tmp_path, monkeypatch):
    monkeypatch.setenv("CALLCENTER_OUTPUT_DIR", str(tmp_path))
    saved, printed = read(path), contents(ROOT / "data" / "thesis")
    changed = copy.deepcopy(saved)
    for name, value in TWEAKS[path.name[:2]].items():
        assert re.search(rf"\b{name}\b", parameters(saved).source)
        parameters(changed).source += f"\n{name} = {value!r}"
    asyncio.run(execute(changed, path.name, tmp_path))
    for kind in ("text/markdown", "text/html", "image/png"):
        assert shown(changed, kind) != shown(saved, kind), kind
    assert not re.search(r"\bnan\b", " ".join(shown(changed, "text/plain")), re.IGNORECASE)
    assert contents(ROOT / "data" / "thesis") == printed
    assert not (tmp_path / "data" / "thesis").exists()


@pytest.mark.parametrize("name", ["inbound_log.csv", "ranges_15min.csv"])
def test_notebook_8_needs_only_the_path_of_a_real_file(name, calls_dir, tmp_path, monkeypatch):
    monkeypatch.setenv("CALLCENTER_OUTPUT_DIR", str(tmp_path))
    notebook = read(NOTEBOOKS[8])
    parameters(notebook).source += f"\ncalls_file, effort = {str((calls_dir / name).resolve())!r}, 0.05"
    asyncio.run(execute(notebook, name, tmp_path))
    assert pd.read_excel(tmp_path / "plans" / "next_week.xlsx", "need", engine="openpyxl").short.sum() == 0


def test_fresh_results_equal_the_committed_ones(tmp_path, monkeypatch):
    """`make test` has just run every notebook under nbval, and says where their results went."""
    fresh = Path(os.environ.get("CALLCENTER_FRESH_DIR") or tmp_path / "fresh")
    if not fresh.exists():
        monkeypatch.setenv("CALLCENTER_OUTPUT_DIR", str(fresh))
        assert main([str(tmp_path / "my report")]) == 0
    for folder in ("figures", "data/results"):
        assert contents(fresh / folder).keys() == contents(ROOT / folder).keys()
    for path in (ROOT / "data" / "results").iterdir():
        tables = pd.read_csv(fresh / "data" / "results" / path.name), pd.read_csv(path)
        pd.testing.assert_frame_equal(*tables, rtol=1e-6, obj=path.name)
