"""The figure in docs/limits.md on planning each team by itself. No part of `helpers` knows about skills."""

import heapq
from collections import deque

import numpy as np

from helpers import Center, Targets, staff

LANGUAGES, CALLS_PER_HOUR, HANDLE_TIME_S = 11, 30, 300
TARGETS = Targets(0.8, 20)


def service_levels(skills, calls=100_000):
    """Of each language. A call goes to the longest idle agent who speaks it; a freed agent takes the oldest call."""
    rng = np.random.default_rng(0)
    arrivals = rng.exponential(3600 / CALLS_PER_HOUR / LANGUAGES, calls).cumsum().tolist()
    languages, lengths = rng.integers(LANGUAGES, size=calls), rng.exponential(HANDLE_TIME_S, calls).tolist()
    idle, ends, queues = list(range(len(skills))), [], [deque() for _ in range(LANGUAGES)]
    in_time = np.zeros(calls, bool)

    def answer(call, agent, now):
        in_time[call] = now - arrivals[call] <= TARGETS.answer_within_s
        heapq.heappush(ends, (now + lengths[call], agent))

    for call, language in enumerate(languages.tolist()):
        while ends and ends[0][0] < arrivals[call]:
            now, agent = heapq.heappop(ends)
            if waiting := [queues[spoken] for spoken in skills[agent] if queues[spoken]]:
                answer(min(waiting, key=lambda queue: queue[0]).popleft(), agent, now)
            else:
                idle.append(agent)
        agent = next((agent for agent in idle if language in skills[agent]), None)
        if agent is None:
            queues[language].append(call)
        else:
            idle.remove(agent)
            answer(call, agent, arrivals[call])
    return np.bincount(languages, in_time) / np.bincount(languages)


def two_languages_each(agents):
    """Different pairs, spread as evenly over the languages as the number of agents allows."""
    return [(2 * k % LANGUAGES, (2 * k + [2, 3, 4, 1][k // LANGUAGES]) % LANGUAGES) for k in range(agents)]


def test_two_languages_each_save_most_of_what_one_team_would():
    apart, together = staff(Center(HANDLE_TIME_S), [30, 330], TARGETS, model="erlang_c").itertuples()
    assert (LANGUAGES * apart.agents, together.agents) == (55, 33)
    own_language = service_levels([(k % LANGUAGES,) for k in range(55)])
    assert abs(own_language.mean() - apart.service_level) < 0.01
    with_38 = service_levels(two_languages_each(38))
    assert with_38.min() < 0.8 < with_38.mean()  # one language has six speakers, and the others seven
    assert service_levels(two_languages_each(39)).min() > 0.8
