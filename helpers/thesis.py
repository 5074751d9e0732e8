"""The call center of T.M.M. Meyfroyt, *Capacity planning in a call center* (TU Eindhoven, 2011), and its tables.

The thesis states γ = 0.9, but its tables were computed with γ = 0.98, so `CENTER` has the latter.
Appendix A is an input. The other printed tables are here for comparison only.
"""

import pandas as pd

from helpers import _checks as check
from helpers._files import SHIPPED
from helpers.center import Center, Targets

__all__ = ["CENTER", "STATED_JOIN_PROBABILITY", "TABLES", "TARGETS", "day_rates", "printed"]

CENTER = Center(handle_time_s=150, patience_s=180, join_probability=0.98, outbound_time_s=90, outbound_per_call=1.25)
TARGETS = Targets(service_level=0.95, answer_within_s=25, max_abandoned=0.015, max_asa_s=10)
STATED_JOIN_PROBABILITY = 0.9
TABLES = ("table_1", "table_2", "table_3", "table_4", "appendix_a", "appendix_b", "appendix_c")


def printed(name: str) -> pd.DataFrame:
    """One of `TABLES`, as the thesis prints it.

    >>> len(printed("appendix_b"))
    100
    """
    return pd.read_csv(SHIPPED / "data" / "thesis" / f"{check.choice('name', name, TABLES)}.csv")


def day_rates() -> pd.Series:
    """Calls per hour in each half hour of the thesis's day (Appendix A), by the time at which it starts.

    >>> float(day_rates()["11:30"])
    74.0
    """
    return printed("appendix_a").set_index("start")["calls_per_hour"].astype(float)
