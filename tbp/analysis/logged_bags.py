"""Look up what a day's bag log counted, for the flights and trips of a story."""

from functools import lru_cache

import pandas as pd

from tbp_core.day import Day


@lru_cache(maxsize=4)
def counted_bags(day: Day) -> pd.DataFrame:
    """Return the logged bags with their trip and arrival, and their times in minutes.

    `assumed` marks a bag whose arrival the log does not name. `missed` is 1, 0, or NaN if unknown.
    """
    bags, boxes = day.tables["logged_bags"], day.tables["containers"].set_index("container")
    return bags[["container", "departure", "area"]].assign(
        trip=bags["container"].map(boxes["trip"]),
        arrival=bags["container"].map(boxes["arrival"]),
        assumed=bags["inbound"] == "assumed",
        missed=bags["outcome"].map({"flew": 0.0, "missed": 1.0}).astype(float),
        at_area=bags["at_area"] / 60,
        at_makeup=bags["at_makeup"] / 60,
    )


def missed_by_arrival(bags: pd.DataFrame) -> pd.Series:
    """Count the missed bags among some of `counted_bags`, by the arrival that the log names."""
    return bags[~bags["assumed"]].groupby("arrival")["missed"].sum(min_count=1)
