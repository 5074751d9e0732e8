"""pyworkforce's scheduler, in a file that does not import `helpers`."""

import numpy as np
from harness import measure


def cover(need, covers, hours):
    """The agents on each shift of each day, and the cost of finding them."""
    from pyworkforce.scheduling import MinRequiredResources

    names, most = [str(k) for k in range(len(covers))], 3 * int(need.max())
    shifts, costs = dict(zip(names, covers.tolist(), strict=True)), dict(zip(names, hours, strict=True))

    def solve():
        return MinRequiredResources(*need.shape, shifts, need.tolist(), most, most, costs, 60.0).solve()

    found, cost = measure(solve, repeats=1, memory=False)
    return np.reshape([row["resources"] for row in found["resources_shifts"]], (len(need), -1)), cost
