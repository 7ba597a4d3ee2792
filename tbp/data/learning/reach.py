"""Measure the time from on-block to an area, by the flights that found no queue there."""

import numpy as np
import pandas as pd

from tbp.data.learning.scans import fed_in, is_to_the_minute, scans_of, seconds_of
from tbp_core.day import Day

IDLE_SECONDS, IDLE_GAPS = 30, 8
"""An area was idle if no bag went in for so many seconds, and for so many of its usual gaps."""


def measure_reach(day: Day) -> pd.DataFrame:
    """Return a row for each flight whose first bag went into an idle area.

    It has the arrival, stand, area, minutes from on-block, assumed_minutes and the flight's bags.
    `assumed_minutes` is the day's own unloading of the first trip to that area, and its drive.
    """
    bags, flights = fed_in(scans_of(day)), day.tables["arrivals"].set_index("flight")
    gap = bags.groupby("area")["at_area"].diff()
    least = np.maximum(IDLE_SECONDS, IDLE_GAPS * gap.groupby(bags["area"]).transform("median"))
    if is_to_the_minute(bags["at_area"]):
        least = pd.Series(120, bags.index)  # only an empty minute shows a pause
    bags = bags.assign(idle=~(gap < least)).query("inbound == 'logged'").dropna(subset="arrival")
    first = bags.sort_values("at_area", kind="stable").drop_duplicates("arrival").query("idle")
    came = flights.loc[first["arrival"]]

    ready = bags["trip"].map(day.tables["containers"].groupby("trip")["unload_minutes"].max())
    unload = ready.groupby([bags["arrival"], bags["area"]]).min()
    drive = day.tables["drive_times"].set_index(["stand", "area"])["seconds"] / 60
    arrival, stand, area = first["arrival"].array, came["stand"].array, first["area"].array
    found = pd.DataFrame({"arrival": arrival, "stand": stand, "area": area}, dtype=object)
    found["minutes"] = (first["at_area"].to_numpy() - seconds_of(day, came["on_block"])) / 60
    found["assumed_minutes"] = sum(
        np.array(times.reindex(pd.MultiIndex.from_arrays([place, area])), float)
        for times, place in ((unload, arrival), (drive, stand))
    )
    found["bags"] = found["arrival"].map(bags["arrival"].value_counts()).astype(int)
    return found[found["minutes"] > 0].reset_index(drop=True)
