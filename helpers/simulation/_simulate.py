"""`simulate`: the arguments are checked, the replications run, and their counts summed up."""

from typing import Any

from numpy.typing import ArrayLike

from helpers import _checks as check
from helpers.center import Center, require_plain_calls
from helpers.simulation._distribution import Distribution, make_recipes
from helpers.simulation._estimates import Simulation, summarise
from helpers.simulation._experiment import Experiment, check_policy, warn_of_overload
from helpers.simulation._pattern import ByInterval, make_pattern, make_timing
from helpers.simulation._replicate import replicate
from helpers.simulation._sampling import check_size, choose_length, make_replications


def simulate(
    center: Center,
    calls_per_hour: ArrayLike,
    agents: ArrayLike,
    *,
    policy: str,
    threshold: ArrayLike | None = None,
    answer_within_s: float = 20,
    seed: int = 0,
    interval_min: float = 30,
    cyclic: bool = True,
    handle_time_s: ArrayLike | None = None,
    handle_times: Distribution | None = None,
    outbound_times: Distribution | None = None,
    patience: Distribution | None = None,
    volume_cv: float = 0.0,
    callback_within_h: float = 24,
    replications: int = 20,
    duration_h: float | None = None,
    warm_up_h: float | None = None,
    confidence: float = 0.95,
    log: bool = False,
    threads: int | None = None,
    callback_hours: Any = None,
    first_weekday: str | int = "Mon",
    emails_per_hour: ArrayLike | None = None,
    volume_factors: ArrayLike | None = None,
) -> Simulation:
    """Simulate a center call by call: Poisson arrivals, served in order of arrival.

    Single numbers give the steady state. If `calls_per_hour`, `agents`, `threshold`, `handle_time_s` or
    `emails_per_hour` is a list, it has a value for each interval of a day or week, from midnight, and queue and
    backlog carry over between the intervals. A center with redials or chats is refused.

    When the number of agents falls, those who leave are picked at random. They finish the call in hand in their
    own time and take no other. Where one shift ends as another starts, only the net change counts: a newcomer waits
    for the leaver's desk, which errs on the cautious side. When the number falls to 0, the last agents first answer
    the callers who are already waiting. Later callers wait until the center opens, and that wait is infinite if it
    never does.

    Args:
        policy: "inbound": no outbound calls. "immediate": after each call its agent makes a Poisson number of
            callbacks, with mean `outbound_per_call`. "blending": an outbound call, from an endless supply, starts
            whenever at most `threshold` agents are busy. "backlog": the same, but the supply is the callbacks that
            served calls have caused, oldest first.
        threshold: c*. With −1 nobody dials out.
        seed: The same seed gives the same result on any number of `threads` (default: all cores), and the same
            arrivals and handle times under any staffing.
        interval_min: The length of an interval.
        cyclic: True repeats the intervals, after a warm-up. False runs through them once, starting empty.
        handle_time_s: The mean handle time of calls that arrive in each interval, in place of the center's.
        handle_times, outbound_times, patience: The shapes of these durations. The default is exponential.
        volume_cv: The coefficient of variation of a gamma-distributed factor on each day's volume, which stands
            for forecast error. In steady state a replication has one factor.
        callback_within_h: The acceptable delay of a callback.
        replications: Independent runs. Their spread gives the intervals at the level `confidence`.
        duration_h: Measured time in each replication, rounded up to whole cycles. Default: about 50,000 calls.
        warm_up_h: Time before that. Default: a tenth of it, and at least 50 calls' time in steady state, a day
            otherwise, and twice `callback_within_h` with a backlog.
        log: Whether to return the first replication's calls.
        callback_hours: When callbacks may begin: "08:00-21:00", or such a span for each weekday, as in
            {"Mon": "08:00-21:00"}. An interval counts if all of it lies in these hours.
        first_weekday: The weekday of the first interval.
        emails_per_hour: With "backlog", work that arrives by itself. An e-mail takes `outbound_time_s` and is handled
            and counted as a callback is, except that `callback_hours` does not hold it back.
        volume_factors: A row for each replication, with a factor on `calls_per_hour` for each interval. They stand
            for forecast errors of any kind, and hold in every cycle.

    >>> found = simulate(Center(120, patience_s=120), 300, 10, policy="inbound")
    >>> found.overall.loc["wait_probability"].round(3).to_dict()
    {'estimate': 0.542, 'low': 0.538, 'high': 0.546}
    """
    center = require_plain_calls(center, "simulate")
    given = ByInterval(calls_per_hour, agents, threshold, handle_time_s, emails_per_hour)
    pattern = make_pattern(center, given, make_timing(interval_min, cyclic, first_weekday), callback_hours)
    experiment = Experiment(
        center=center,
        policy=check_policy(center, policy, pattern, has_threshold=threshold is not None),
        pattern=pattern,
        recipes=make_recipes(handle_times, outbound_times, patience, volume_cv),
        answer_within_s=check.number("answer_within_s", answer_within_s, 0, check.LONGEST_S),
        callback_within_s=3600 * check.number("callback_within_h", callback_within_h, 0, 10_000),
    )
    length = choose_length(experiment, duration_h, warm_up_h)
    runs = make_replications(replications, seed, threads, volume_factors, len(pattern))
    confidence = check.number("confidence", check.fraction("confidence", confidence), 0.5, 1 - 1e-9)
    check_size(experiment, length, runs, check.instance("log", log, bool))
    warn_of_overload(experiment)
    return summarise(replicate(experiment, length, runs, log), pattern, confidence)
