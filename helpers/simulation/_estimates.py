"""From counts to measures with confidence intervals."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from helpers._checks import Floats
from helpers.simulation._pattern import Pattern

_COUNTS = (
    "calls",
    "waited",
    "virtual_in_time",
    "virtual_wait_s",
    "queue_s",
    "answered",
    "answered_in_time",
    "answered_wait_s",
    "outbound",
    "work_s",
    "busy_s",
    "callbacks",
    "callbacks_made",
    "callbacks_in_time",
    "callback_delay_s",
    "backlog_s",
    "seconds",  # that passed
    "agent_s",  # on duty
)
# The records that the event loop fills: one for each interval, and one for each logged call.
TALLY = np.dtype([(name, np.float64) for name in _COUNTS])
LOG = np.dtype([("arrival_s", np.float64), ("wait_s", np.float64), ("handle_time_s", np.float64)])

_SHARES_OF_CALLS = (
    "wait_probability",
    "abandoned",
    "service_level",
    "offered_service_level",
    "inbound_share",
    "callbacks_in_time",
)
_SHARES = (*_SHARES_OF_CALLS, "occupancy")
_A_MONDAY = np.datetime64("2024-01-01", "us")


class Tallies(NamedTuple):
    """What the replications counted. The last axis runs over the fields of TALLY."""

    by_interval: Floats  # replication × interval of the pattern
    by_day: Floats  # replication × cycle × day
    log: np.ndarray | None


class _Ratio(NamedTuple):
    """A measure as one total divided by another."""

    top: Floats
    bottom: Floats
    if_none: Floats | float = 0  # its value where the bottom is 0

    def value(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.bottom > 0, self.top / self.bottom, self.if_none)


@dataclass(frozen=True, eq=False)
class Simulation:
    """What simulated days were like.

    The measures are those of `Performance`, `calls_per_hour` as it came out, and four about callbacks:
    `callbacks_per_hour` that arose, the mean `backlog` of callbacks not yet begun, the mean `callback_delay_h` of
    those that were made, and `callbacks_in_time`, the share of all begun within `callback_within_h`.
    A call counts in the interval in which it arrived, and a callback's delay in the one in which it arose.
    E-mails count as callbacks.

    Attributes:
        overall: A row for each measure: `estimate`, and the `low` and `high` ends of its confidence interval.
        intervals: A row for each interval: `agents`, `threshold`, and each measure with its `_low` and `_high`.
        days: A row for each simulated day: `replication`, `cycle`, `day` of the cycle (all from 0), the number of
            `calls`, and the measures on that day. In steady state there is a row for each replication.
        calls: The call log of the first replication in the form of `read_calls`, if one was asked for.
    """

    overall: pd.DataFrame
    intervals: pd.DataFrame
    days: pd.DataFrame
    calls: pd.DataFrame | None

    def __repr__(self) -> str:
        return f"Simulation of {self.days.calls.sum():,} calls\n{self.overall.to_string(float_format='%.4g')}"

    def _repr_html_(self) -> str:
        return self.overall.to_html(float_format="%.4g")


def summarise(tallies: Tallies, pattern: Pattern, confidence: float) -> Simulation:
    overall = _estimates(tallies.by_interval.sum(axis=1), confidence)
    intervals = {"agents": pattern.intervals.agents, "threshold": pattern.intervals.threshold}
    for name, (value, low, high) in _estimates(tallies.by_interval, confidence).items():
        intervals |= {name: value, f"{name}_low": low, f"{name}_high": high}
    measures = pd.Index(list(overall), name="measure")
    return Simulation(
        overall=pd.DataFrame(np.array(list(overall.values())), measures, ["estimate", "low", "high"]),
        intervals=pd.DataFrame(intervals).rename_axis("interval"),
        days=_days(tallies.by_day),
        calls=None if tallies.log is None else _call_log(tallies.log, pattern.timing.first_weekday),
    )


def _ratios(tally: Floats) -> dict[str, _Ratio]:
    n = dict(zip(_COUNTS, np.moveaxis(tally, -1, 0), strict=True))
    hours, lost, served = n["seconds"] / 3600, n["calls"] - n["answered"], n["answered"] + n["outbound"]
    never_made = np.where(n["callbacks"] > 0, math.inf, 0)
    return {
        "calls_per_hour": _Ratio(n["calls"], hours),
        "wait_probability": _Ratio(n["waited"], n["calls"]),
        "abandoned": _Ratio(lost, n["calls"]),
        "service_level": _Ratio(n["virtual_in_time"], n["calls"], if_none=1),
        "offered_service_level": _Ratio(n["answered_in_time"], n["calls"], if_none=1),
        "asa_s": _Ratio(n["virtual_wait_s"], n["calls"]),
        "answered_wait_s": _Ratio(n["answered_wait_s"], n["answered"]),
        "occupancy": _Ratio(n["busy_s"], n["agent_s"]),
        "mean_queue": _Ratio(n["queue_s"], n["seconds"]),
        "abandoned_per_hour": _Ratio(lost, hours),
        "served_per_hour": _Ratio(served, hours),
        "outbound_per_hour": _Ratio(n["outbound"], hours),
        "inbound_share": _Ratio(n["answered"], served, if_none=1),
        "mean_call_s": _Ratio(n["work_s"], served),
        "callbacks_per_hour": _Ratio(n["callbacks"], hours),
        "backlog": _Ratio(n["backlog_s"], n["seconds"]),
        "callback_delay_h": _Ratio(n["callback_delay_s"] / 3600, n["callbacks_made"], if_none=never_made),
        "callbacks_in_time": _Ratio(n["callbacks_in_time"], n["callbacks"], if_none=1),
    }


def _estimates(tally: Floats, confidence: float) -> dict[str, tuple[Floats, Floats, Floats]]:
    """Estimate, low and high of each measure, from counts whose first axis runs over the replications."""
    pooled, found = _ratios(tally.sum(axis=0)), {}
    for name, ratio in _ratios(tally).items():
        value = pooled[name].value()
        half = _half_width(ratio, value, confidence, is_share_of_calls=name in _SHARES_OF_CALLS)
        low = np.subtract(value, half, out=np.zeros_like(value), where=half < value)
        most = 1 if name in _SHARES else math.inf
        found[name] = (np.minimum(value, most), np.minimum(low, most), np.minimum(value + half, most))
    return found


def _half_width(ratio: _Ratio, value: Floats, confidence: float, *, is_share_of_calls: bool) -> Floats:
    """Half the confidence interval of a ratio of totals, r = Σx / Σy.

    Its standard error is that of the mean of x − r·y, divided by the mean of y, and Student's t gives the interval.
    A share of n calls is never surer than −ln(1 − confidence) / n, the chance of an event that was not seen at all.
    One replication says nothing about the error.
    """
    count, total = len(ratio.top), ratio.bottom.sum(axis=0)
    if count == 1:
        return np.full_like(value, math.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        squares = ((ratio.top - value * ratio.bottom) ** 2).sum(axis=0)
        error = np.sqrt(squares * count / (count - 1)) / total
        unseen = np.where(total > 0, -math.log(1 - confidence) / total, 0)
    half = stdtrit(count - 1, (1 + confidence) / 2) * np.where(np.isfinite(error), error, 0)
    return np.maximum(half, unseen) if is_share_of_calls else half


def _days(by_day: Floats) -> pd.DataFrame:
    replication, cycle, day = np.indices(by_day.shape[:-1]).reshape(3, -1)
    ratios = _ratios(by_day.reshape(-1, len(_COUNTS)))
    calls = ratios["calls_per_hour"].top.astype(np.int64)
    measures = {name: ratio.value() for name, ratio in ratios.items()}
    return pd.DataFrame({"replication": replication, "cycle": cycle, "day": day, "calls": calls} | measures)


def _call_log(log: np.ndarray, first_weekday: int) -> pd.DataFrame:
    """The logged calls as a table that begins in the first week of January 2024."""
    start = _A_MONDAY + np.timedelta64(first_weekday, "D")
    return pd.DataFrame(
        {
            "arrival": start + (log["arrival_s"] * 1e6).astype("timedelta64[us]"),
            "wait_s": log["wait_s"],
            "handle_time_s": log["handle_time_s"],
            "outcome": np.where(np.isnan(log["handle_time_s"]), "abandoned", "answered"),
        }
    )
