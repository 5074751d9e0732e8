"""Executing one notebook, and saving it so that a second run leaves the same bytes."""

import asyncio
import os
import re
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

from helpers._files import replacing
from helpers.report._display import WIDGET

_KERNEL_ARGUMENTS = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=ERROR"]


class ReportError(ValueError):
    """The report cannot be built, for the reason given."""


def read(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ReportError(
            f"{path.name} is not a notebook ({error}). Repair it, or delete it to get a new one."
        ) from None


async def execute(notebook: NotebookNode, name: str, folder: Path) -> None:
    """Run every cell in this same Python, with `folder` as the working directory, and keep the outputs."""
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=kernel, record_timing=False, coalesce_streams=True)
    client.reset_execution_trackers()
    client.comm_open_handlers["jupyter.widget"] = lambda _: None  # nbclient can hang while it imitates a browser
    try:
        # Notebooks run side by side and their matrices are small, so more threads would only get in the way.
        environment = {
            "OPENBLAS_NUM_THREADS": "1",
            **os.environ,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }
        await kernel.start_kernel(cwd=str(folder), env=environment, extra_arguments=_KERNEL_ARGUMENTS)
        await client.async_start_new_kernel_client()
        for place, cell in enumerate(notebook.cells):
            try:
                await client.async_execute_cell(cell, place, execution_count=client.code_cells_executed + 1)
            except (CellExecutionError, DeadKernelError) as error:
                if (task := asyncio.current_task()) and task.cancelling():  # nbclient reports this as a dead kernel
                    raise asyncio.CancelledError from None
                reason = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
                raise ReportError(f"{name} failed in cell {place + 1} and is left as it was.\n{reason}") from None
    finally:
        if client.kc is not None:
            client.kc.stop_channels()
        if kernel.has_kernel:
            await asyncio.shield(kernel.shutdown_kernel(now=True))
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        # Sliders die with their kernel, so only the note that stands in for them is kept.
        if notes := [output for output in cell.get("outputs", []) if output.get("data", {}).pop(WIDGET, None)]:
            cell.outputs = notes


async def run(path: Path) -> None:
    """Execute the notebook at `path` in place. Its source is never changed."""
    before, notebook = path.read_bytes(), read(path)
    await execute(notebook, path.name, path.parent)
    if path.read_bytes() != before:
        raise ReportError(f"{path.name} was edited while it ran, so it is left as you saved it. Run the report again.")
    with replacing(path) as draft:
        draft.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
