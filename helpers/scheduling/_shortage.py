"""How bad a shortage is. Many intervals that lack one agent are better than one that lacks nearly all."""

import itertools

import numpy as np

from helpers._checks import Ints
from helpers.scheduling._program import ShiftProgram
from helpers.scheduling._solver import Linear, total

_GROWTH = 1.25  # from one corner of the curve to the next, once that is more than one agent


def add_shortage(program: ShiftProgram, need: Ints) -> Linear:
    """Σ (s + s²/need) over the intervals that are s agents short, as long as something pushes this down.

    The curve is made of straight pieces, each dearer than the one before. It is exact up to s = 8, and at most 1%
    too high beyond.
    """
    terms = []
    for t in np.flatnonzero(need).tolist():
        needed = int(need[t])
        pieces = []
        for low, high in itertools.pairwise(_corners(needed)):
            pieces.append(program.model.real(0, high - low))
            terms.append((1 + (low + high) / needed) * pieces[-1])
        program.model.require(program.cover[t] + total(pieces) >= needed)
    return total(terms)


def _corners(need: int) -> list[int]:
    corners = [0]
    while corners[-1] < need:
        further = max(corners[-1] + 1, int(_GROWTH * corners[-1]))
        corners.append(min(further, need))
    return corners
