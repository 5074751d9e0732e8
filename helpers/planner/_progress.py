"""One line that says what a long computation is doing, and that is gone when it ends."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a step: in a notebook, in a terminal, and otherwise nowhere."""
    show = _notebook_line() or _terminal_line
    began = time.monotonic()
    try:
        yield lambda step: show(f"{step} ... ({time.monotonic() - began:.0f} s)")
    finally:
        show("")


def _notebook_line() -> Callable[[str], None] | None:
    """An output that begins empty and ends empty, so that a saved notebook is the same after every run."""
    if "ipykernel" not in sys.modules:
        return None
    from IPython import get_ipython  # slow to load outside a notebook
    from IPython.display import display

    if not hasattr(get_ipython(), "kernel"):
        return None
    output = display({"text/plain": ""}, raw=True, display_id=True)
    return lambda text: output.update({"text/plain": text}, raw=True)


def _terminal_line(text: str) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"\r{text:79}\r", end="", file=sys.stderr, flush=True)
