"""Measure the rides on the belts, of the bags that did not wait in a store on their way."""

import numpy as np
import pandas as pd

from tbp.data.learning.scans import fed_in, scans_of, seconds_of
from tbp_core.day import Day
from tbp_core.model import Floats

NEAREST_SHARE, LEAST_NEAREST = 0.1, 10
"""No store takes the bags that are nearest to their departure, so they show what a ride can be."""
STORED_SHARE = 0.3
"""A store begins at the lead from which more than this share of the bags is slow."""


def measure_belts(day: Day) -> pd.DataFrame:
    """Return the area, makeup, seconds and assumed_seconds of each bag that went straight through.

    `assumed_seconds` is the day's own belt time, and NaN where the day has no such route.
    """
    bags, flights = fed_in(scans_of(day)), day.tables["departures"].set_index("flight")
    bags = bags[(bags["at_makeup"] >= bags["at_area"]) & bags["departure"].isin(flights.index)]
    onward = flights.loc[bags["departure"]]
    # A store may go by the schedule or by the latest estimate, so the later of the two counts.
    leaves = np.fmax(seconds_of(day, onward["scheduled"]), seconds_of(day, onward["off_block"]))
    seconds = np.array(bags["at_makeup"] - bags["at_area"], float)
    lead = leaves - bags["at_area"].to_numpy()
    rides = pd.DataFrame(
        {"area": bags["area"].to_numpy(), "makeup": onward["makeup"].to_numpy(), "seconds": seconds}
    )
    own = day.tables["belt_times"].set_index(["area", "makeup"])["seconds"]
    rides["assumed_seconds"] = own.reindex(pd.MultiIndex.from_frame(rides.iloc[:, :2])).to_numpy()
    return rides[lead < _store_begins(lead, seconds)].reset_index(drop=True)


def _store_begins(lead: Floats, seconds: Floats) -> float:
    """Return the seconds before departure up to which no bag waits in a store."""
    if not len(lead):
        return np.inf
    order = np.argsort(lead, kind="stable")
    lead, seconds = lead[order], seconds[order]
    # A bag that comes after its flight has left may be held too, for the next one.
    in_time = seconds[lead > 0] if (lead > 0).any() else seconds
    nearest = in_time[: max(LEAST_NEAREST, int(NEAREST_SHARE * len(in_time)))]
    longest = 1.2 * float(np.quantile(nearest, 0.9))
    gain = np.where(lead > 0, STORED_SHARE - (seconds > longest), 0.0).cumsum()
    last = len(gain) - 1 - int(np.argmax(gain[::-1]))
    if last == len(gain) - 1:
        return np.inf
    # A wait shorter than the longest ride does not show, so the store may begin that much sooner.
    return max(float(lead[last + 1]) - longest, float(np.quantile(lead[: last + 1], 0.5)) + 1)
