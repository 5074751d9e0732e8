"""`callcenter-report DIR`: lay out the notebooks and data in DIR, and build the report there."""

import argparse
import asyncio
import io
import os
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from helpers._files import SHIPPED, replacing
from helpers.report._html import write_pages
from helpers.report._run import ReportError, run

_SHIPPED_FILES = ("notebooks/*.ipynb", "data/thesis/*.*", "data/sample/*.*", "data/results/*.*", "docs/*.md")
_SUMMARIES = ("00_", "05_")  # these quote the other notebooks' results, so they run last


def _lay_out(folder: Path) -> None:
    """Copy in what is missing. What is there stays as it is."""
    for pattern in _SHIPPED_FILES:
        for source in sorted(SHIPPED.glob(pattern)):
            target = folder / source.relative_to(SHIPPED)
            if not target.exists():
                with replacing(target) as draft:
                    draft.write_bytes(source.read_bytes())


def _chosen(folder: Path, prefixes: Sequence[str] | None) -> list[Path]:
    notebooks = sorted((folder / "notebooks").glob("[0-9][0-9]_*.ipynb"))
    for prefix in prefixes or ():
        if not any(path.name.startswith(prefix) for path in notebooks):
            names = ", ".join(path.stem for path in notebooks)
            raise ReportError(f"No notebook's name starts with {prefix!r}. Choose from {names}.")
    return [path for path in notebooks if path.name.startswith(tuple(prefixes or [""]))]


async def _run_all(notebooks: list[Path]) -> None:
    slots, finished = asyncio.Semaphore(min(os.cpu_count() or 1, 4)), []

    async def one(path: Path) -> None:
        async with slots:
            print(f"        running {path.name}", flush=True)
            start = time.monotonic()
            await run(path)
            finished.append(path)
            print(
                f"[{len(finished)}/{len(notebooks)}]   done    {path.name} ({time.monotonic() - start:.0f} s)",
                flush=True,
            )

    for last in (False, True):
        # The later notebooks are the slower ones, so they start first.
        stage = [one(path) for path in reversed(notebooks) if path.name.startswith(_SUMMARIES) == last]
        await asyncio.gather(*stage)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack the letters of a folder's or a notebook's name
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="callcenter-report",
        description="Lay out the notebooks and data in DIR and build the report there. Your edits are kept.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="the report's folder; made if it does not exist")
    parser.add_argument("--only", nargs="+", metavar="NN", help="run only these notebooks, such as: --only 03 04")
    options = parser.parse_args(arguments)
    folder = options.folder.resolve()
    try:
        _lay_out(folder)
        asyncio.run(_run_all(_chosen(folder, options.only)))
        for fault in write_pages(_chosen(folder, None), folder / "html"):
            print(f"callcenter-report: {fault}", file=sys.stderr)
        print(f"The report is ready to read: {folder / 'html' / 'index.html'}")
    except (ReportError, OSError) as error:
        print(f"callcenter-report: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("callcenter-report: interrupted. Every file is either as it was or complete.", file=sys.stderr)
        return 130
    return 0
