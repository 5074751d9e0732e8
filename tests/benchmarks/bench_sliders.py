"""How long each notebook's sliders take to answer: every slider is moved to its two ends and its middle."""

import asyncio
import os
import tempfile
from pathlib import Path

from harness import Cost, Result
from nbformat.v4 import new_code_cell

from helpers.report._run import execute, read

MOVE_THEM = """
import time, ipywidgets
from ipywidgets.widgets.widget import _instances
seconds = []
for panel in [one for one in list(_instances.values()) if isinstance(one, ipywidgets.interactive)]:
    for control in panel.children[:-1]:
        first = control.value
        values = getattr(control, "options", None) or [control.min, (control.min + control.max) / 2, control.max]
        for value in [*values, first]:
            start = time.process_time()
            control.value = value
            seconds.append(time.process_time() - start)
print(len(seconds), max(seconds))
"""


def rows():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CALLCENTER_OUTPUT_DIR"] = folder
        for path in sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb")):
            notebook = read(path)
            if any(cell.cell_type == "code" and "sliders(" in cell.source for cell in notebook.cells):
                notebook.cells.append(new_code_cell(MOVE_THEM))
                asyncio.run(execute(notebook, path.name, Path(folder)))
                moves, slowest = notebook.cells[-1].outputs[-1].text.split()
                verdict = "within" if float(slowest) <= 0.2 else "OVER"
                yield Result(
                    f"Sliders of {path.stem}", f"slowest of {moves} moves; {verdict} 0.2 s", Cost(float(slowest))
                )
