"""Compiling with numba, which takes a while to load: import this only from a file that is itself imported late."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with these options. The machine code is kept on disk if there is a place to write it."""

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:  # numba found no folder for its cache, so every run compiles anew
            return njit(**options)(function)

    return decorate
