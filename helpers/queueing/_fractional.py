"""A number of agents that is not whole.

Erlang's formulas depend on c through the weight of the states with a free agent, relative to that of n = c. At load a
that is a sum of c terms, and also

    S(c) = c eᵃ a⁻ᶜ Γ(c, a),

which has a value for any c. The queue needs only the rate cμ. For c = f + m, with m whole, the chain keeps its m usual
steps from f upward, and S(f) stands for all that lies below f.
"""

import numpy as np
from scipy.special import gammaincc, gammaln, xlogy

from helpers._checks import Floats
from helpers.queueing._series import log_sum, log_term


def log_weights(load: Floats, agents: Floats) -> tuple[Floats, Floats]:
    """The logarithms of the weight of all states with a free agent, and of that of n = c, where n = f weighs 1."""
    whole, part = np.divmod(agents, 1)
    log_below = load - xlogy(part, load) + gammaln(part + 1) + np.log(gammaincc(part, load))
    return np.logaddexp(log_sum(load, part, whole), log_below), log_term(whole, load, part)
