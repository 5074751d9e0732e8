"""From counts to measures with confidence intervals."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from helpers._checks import Floats

Counts = dict[str, Floats]

# What the event loop counts in each interval, and then the time that passed and that agents were on duty.
TALLY = np.dtype(
    [
        (name, np.float64)
        for name in """calls waited virtual_in_time virtual_wait_s queue_s answered answered_in_time answered_wait_s
        outbound work_s busy_s callbacks callbacks_made callbacks_in_time callback_delay_s backlog_s
        seconds agent_s""".split()  # noqa: SIM905
    ]
)
SHARES = (
    *("wait_probability", "abandoned", "service_level", "offered_service_level"),
    *("occupancy", "inbound_share", "callbacks_in_time"),
)


@dataclass(frozen=True, eq=False)
class Simulation:
    """What simulated days were like.

    The measures are those of `Performance`, `calls_per_hour` as it came out, and four about callbacks:
    `callbacks_per_hour` that arose, the mean `backlog` of callbacks not yet begun, the mean `callback_delay_h` of
    those that were made, and `callbacks_in_time`, the share of all begun within `callback_within_h`.
    A call counts in the interval in which it arrived, and a callback's delay in the one in which it arose.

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


def _ratios(n: Counts) -> dict[str, tuple[Floats, Floats, Floats | float]]:
    """Each measure as a numerator, a denominator, and its value where the denominator is 0."""
    hours, lost, served = n["seconds"] / 3600, n["calls"] - n["answered"], n["answered"] + n["outbound"]
    never_made = np.where(n["callbacks"] > 0, math.inf, 0)
    return {
        "calls_per_hour": (n["calls"], hours, 0),
        "wait_probability": (n["waited"], n["calls"], 0),
        "abandoned": (lost, n["calls"], 0),
        "service_level": (n["virtual_in_time"], n["calls"], 1),
        "offered_service_level": (n["answered_in_time"], n["calls"], 1),
        "asa_s": (n["virtual_wait_s"], n["calls"], 0),
        "answered_wait_s": (n["answered_wait_s"], n["answered"], 0),
        "occupancy": (n["busy_s"], n["agent_s"], 0),
        "mean_queue": (n["queue_s"], n["seconds"], 0),
        "abandoned_per_hour": (lost, hours, 0),
        "served_per_hour": (served, hours, 0),
        "outbound_per_hour": (n["outbound"], hours, 0),
        "inbound_share": (n["answered"], served, 1),
        "mean_call_s": (n["work_s"], served, 0),
        "callbacks_per_hour": (n["callbacks"], hours, 0),
        "backlog": (n["backlog_s"], n["seconds"], 0),
        "callback_delay_h": (n["callback_delay_s"] / 3600, n["callbacks_made"], never_made),
        "callbacks_in_time": (n["callbacks_in_time"], n["callbacks"], 1),
    }


def _columns(tally: Floats) -> Counts:
    return dict(zip(TALLY.names or (), np.moveaxis(tally, -1, 0), strict=True))


def measures(tally: Floats) -> dict[str, Floats]:
    """The measures of each row of counts."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            name: np.where(bottom > 0, top / bottom, empty)
            for name, (top, bottom, empty) in _ratios(_columns(tally)).items()
        }


def estimates(tally: Floats, confidence: float) -> dict[str, tuple[Floats, Floats, Floats]]:
    """Estimate, low and high of each measure, from counts whose first axis runs over the replications.

    A measure is a ratio of totals, r = Σx / Σy. Its standard error is that of the mean of x − r·y, divided by the
    mean of y, and Student's t gives the interval. A share of n calls is never surer than −ln(1 − confidence) / n,
    the chance of an event that was not seen at all. One replication says nothing about the error.
    """
    count, pooled, found = len(tally), measures(tally.sum(axis=0)), {}
    for name, (top, bottom, _) in _ratios(_columns(tally)).items():
        value = pooled[name]
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.sqrt(((top - value * bottom) ** 2).sum(axis=0) * count / (count - 1)) / bottom.sum(axis=0)
            half = stdtrit(count - 1, (1 + confidence) / 2) * np.where(np.isfinite(error), error, 0)
            if name in SHARES and name != "occupancy":
                half = np.maximum(half, np.nan_to_num(-math.log(1 - confidence) / bottom.sum(axis=0), posinf=0))
        half, most = np.where(count > 1, half, math.inf), 1 if name in SHARES else math.inf
        low = np.where(half >= value, 0, value - np.minimum(half, np.finfo(float).max))
        found[name] = (np.minimum(value, most), np.minimum(low, most), np.minimum(value + half, most))
    return found


def call_log(log: Floats) -> pd.DataFrame:
    """The event loop's rows (arrival, wait, handle time) as a table that begins on Monday 1 January 2024."""
    arrival, wait, handle = log.T
    return pd.DataFrame(
        {
            "arrival": np.datetime64("2024-01-01", "us") + (arrival * 1e6).astype("timedelta64[us]"),
            "wait_s": wait,
            "handle_time_s": handle,
            "outcome": np.where(np.isnan(handle), "abandoned", "answered"),
        }
    )
