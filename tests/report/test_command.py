"""`callcenter-report` on small notebooks of a reader's own."""

import os
import signal
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat import v4

from helpers.report._command import main

RESULTS = """
import matplotlib.pyplot as plt, pandas as pd
from helpers.report import say, show_figure, show_table, sliders
show_table(pd.DataFrame({"agents": [3]}), "mine")
show_figure(plt.subplots()[0], "mine", "Nothing")
sliders(lambda x=1: say(f"{x}"), x=(0, 2, 1))
"""


@pytest.fixture(autouse=True)
def results_stay_in_the_report(monkeypatch):
    monkeypatch.delenv("CALLCENTER_OUTPUT_DIR", raising=False)


def write(folder, name, *sources):
    path = folder / "notebooks" / name
    path.parent.mkdir(exist_ok=True)
    cells = [v4.new_markdown_cell("# Mine & <yours>\n\n$x^2$"), *map(v4.new_code_cell, sources)]
    nbformat.write(v4.new_notebook(cells=cells), path)
    return path


def tree(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_edits_are_kept_and_a_second_run_changes_nothing(tmp_path):
    edited = write(tmp_path, "01_models.ipynb", RESULTS)
    assert main([str(tmp_path), "--only", "01"]) == 0
    assert nbformat.read(edited, 4).cells[1].source == RESULTS
    assert (tmp_path / "data/results/mine.csv").read_text() == "agents\n3\n"
    assert (tmp_path / "data/thesis/table_1.csv").is_file()
    assert "Mine &amp; &lt;yours&gt;" in (tmp_path / "html/index.html").read_text()
    first = tree(tmp_path)
    assert main([str(tmp_path), "--only", "01"]) == 0
    assert tree(tmp_path) == first


@pytest.mark.parametrize(("source", "reason"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "died")])
def test_a_failing_notebook_fails_the_command_and_names_its_cell(tmp_path, capsys, source, reason):
    path = write(tmp_path, "11_mine.ipynb", "x = 1", source)
    before = path.read_bytes()
    assert main([str(tmp_path), "--only", "11"]) == 1
    message = capsys.readouterr().err
    assert "11_mine.ipynb failed in cell 3" in message
    assert reason in message
    assert path.read_bytes() == before


def test_an_edit_made_during_the_run_is_not_overwritten(tmp_path, capsys):
    path = write(tmp_path, "11_mine.ipynb", "with open('11_mine.ipynb', 'a') as file: file.write('   ')")
    assert main([str(tmp_path), "--only", "11"]) == 1
    assert "edited while it ran" in capsys.readouterr().err
    assert path.read_text().endswith("   ")


def test_what_is_not_a_notebook_or_a_folder_is_refused(tmp_path, capsys):
    write(tmp_path, "11_mine.ipynb").write_text("[broken")
    assert main([str(tmp_path), "--only", "11"]) == 1
    assert "11_mine.ipynb is not a notebook" in capsys.readouterr().err
    assert main([str(tmp_path), "--only", "77"]) == 1
    assert "starts with '77'" in capsys.readouterr().err
    assert main([str(tmp_path / "notebooks" / "11_mine.ipynb")]) == 1
    assert "11_mine.ipynb" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupt_leaves_earlier_results_whole(tmp_path):
    write(
        tmp_path,
        "11_mine.ipynb",
        RESULTS,
        "import os, time\nif 'WAIT' in os.environ: open('../waiting', 'w'); time.sleep(600)",
    )
    assert main([str(tmp_path), "--only", "11"]) == 0
    before = tree(tmp_path)
    start = "import signal, sys; signal.signal(2, signal.default_int_handler); from helpers.report._command import main"
    command = [sys.executable, "-c", f"{start}; sys.exit(main())", str(tmp_path), "--only", "11"]
    with subprocess.Popen(command, env=os.environ | {"WAIT": "1"}, stderr=subprocess.PIPE, text=True) as process:
        while not (tmp_path / "waiting").exists():
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate(timeout=300)[1]
    assert process.returncode == 130
    (tmp_path / "waiting").unlink()
    assert tree(tmp_path) == before


def test_a_console_that_cannot_print_the_folders_name_is_still_told_of_an_undrawn_formula(tmp_path):
    folder = tmp_path / "報告"
    folder.mkdir()
    write(folder, "11_計画.ipynb", "from helpers.report import say; say('$x^$')")
    start = "import sys; from helpers.report._command import main; sys.exit(main())"
    command = [sys.executable, "-c", start, str(folder), "--only", "11"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True)
    assert b"ready to read" in done.stdout
    assert b"the formula $x^$ cannot be drawn" in done.stderr


def test_the_summaries_run_after_the_notebooks_that_they_quote(tmp_path):
    write(tmp_path, "00_overview.ipynb", "open('../saved').close()")
    write(tmp_path, "07_cheaper_schedules.ipynb", "import time; time.sleep(1); open('../saved', 'w').close()")
    assert main([str(tmp_path), "--only", "00", "07"]) == 0
