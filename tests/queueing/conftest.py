"""A plain simulation of what `simulate` refuses: agents with several chats open, and callers who try again."""

import random
from types import SimpleNamespace

import pytest


def _simulate_agents(center, calls_per_hour, agents, *, redial_after_s=3600, events=300_000):
    """Jump from event to event. A chat goes to the agent who has the fewest, and stays with them."""
    draw = random.Random(0).random
    times_s = center.chat_times_s or (center.handle_time_s,)
    most = len(times_s)
    having = [agents] + [0] * most  # agents with 0, 1, ... open
    waiting = will_redial = attempts = waited = lost = 0
    now = 0.0
    for _ in range(events):
        rates = [having[i] * i / times_s[i - 1] for i in range(1, most + 1)]
        rates += [waiting / center.patience_s, will_redial / redial_after_s, calls_per_hour / 3600]
        now += 1 / sum(rates)
        event, point = 0, draw() * sum(rates)
        while (point := point - rates[event]) > 0:
            event += 1
        hangs_up = event == most
        if hangs_up or (event < most and waiting):
            waiting -= 1
        elif event < most:
            having[event + 1] -= 1
            having[event] += 1
        else:
            attempts += 1
            will_redial -= event == most + 1
            fewest = next(i for i, count in enumerate(having) if count)
            if fewest < most:
                having[fewest] -= 1
                having[fewest + 1] += 1
            else:
                hangs_up = draw() >= center.join_probability
                waited += 1
                waiting += not hangs_up
        lost += hangs_up
        will_redial += hangs_up and draw() < center.redial_probability
    return SimpleNamespace(
        attempts_per_hour=3600 * attempts / now, abandoned=lost / attempts, wait_probability=waited / attempts
    )


@pytest.fixture
def simulate_agents():
    return _simulate_agents
