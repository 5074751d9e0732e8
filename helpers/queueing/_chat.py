"""Chat: an agent has up to k chats open, and each takes longer the more there are.

With i open, a chat takes Tᵢ on average, so its agent finishes i/Tᵢ a second. If the n chats in hand are always spread
evenly over the c agents, then n alone is the state, and the chain is that of the thesis with other rates downward.
A queue forms at n = ck, and is served at the rate ck/Tₖ.
"""

import numpy as np
from scipy.special import xlogy

from helpers._checks import MAX_VALUES, Floats
from helpers.center import Center
from helpers.queueing import _birth_death
from helpers.queueing._performance import Cases, SteadyState


def finishing(center: Center, agents: int, handle_s: float) -> Floats:
    """Chats finished a second with n = 1 to ck in hand. `handle_s` takes the place of T₁, and scales every Tᵢ."""
    if agents * len(center.chat_times_s) > MAX_VALUES:
        raise ValueError(
            f"{agents:,} agents can have more than {MAX_VALUES:,} chats open, which is the limit. Give fewer agents or "
            "chat_times_s, and check the units of the rate and the targets."
        )
    times_s = np.array(center.chat_times_s) * handle_s / center.handle_time_s
    by_one_agent = np.append(0, np.arange(1, times_s.size + 1) / times_s)
    chats_each = np.arange(1, agents * times_s.size + 1) / max(agents, 1)
    return agents * np.interp(chats_each, np.arange(by_one_agent.size), by_one_agent)


def solve(center: Center, cases: Cases) -> SteadyState:
    """The chain, for each case in turn. An agent is at work while they have any chat open."""
    most_open = len(center.chat_times_s)
    slowest_s = cases.handle_s * center.chat_times_s[-1] / center.handle_time_s
    log_queue, queue = _birth_death.queue(center, cases, cases.agents * most_open / slowest_s)
    free, busy, at_work, in_hand = np.zeros((4, cases.rate.size))
    for row, agents in enumerate(cases.agents.tolist()):
        log_rates = np.log(finishing(center, agents, cases.handle_s[row]))
        n = np.arange(log_rates.size + 1)
        logs = xlogy(n, cases.rate[row]) - np.append(0, log_rates.cumsum())
        logs[-1] += log_queue[row]  # the last state stands for the whole queue
        chance = _normalised(logs)
        free[row], busy[row] = chance[:-1].sum(), chance[-1]
        at_work[row], in_hand[row] = chance @ np.minimum(n, agents), chance @ n
    return SteadyState(free, busy, np.zeros_like(free), queue, at_work=at_work, in_hand=in_hand)


def _normalised(logs: Floats) -> Floats:
    """Chances from the logarithms of their weights. An infinite weight, that of an endless queue, takes all."""
    weights = np.where(logs == logs.max(), 1.0, np.exp(logs - logs.max()))
    return weights / weights.sum()
