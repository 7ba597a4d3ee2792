"""Learn the minutes for each further container, from when the bags of larger flights went in."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tbp.data.learning.drives import NEXT
from tbp.data.learning.reach import measure_reach
from tbp.data.learning.replayed import Replayed
from tbp.data.learning.scans import fed_in, scans_of, trip_turns
from tbp.data.tables.figures import figure_of

STEPS = np.arange(0, 8.01, 0.25)
LEAST_LARGE_FLIGHTS = 15
NOTICEABLE_MINUTES = 0.1


def container_minutes(days: Sequence[Replayed]) -> tuple[float, int] | None:
    """Return the minutes at which flights of several trips go in as the log has it, and the bags.

    Flights of one trip are the yardstick. Return None if the log does not tell, as where the next
    trip is always there before the last one is in.
    """
    flights = pd.concat(map(_lateness, days), ignore_index=True)
    large, small = flights[flights["large"]], flights[~flights["large"]]
    if len(large) < LEAST_LARGE_FLIGHTS:
        return None
    steps = list(range(len(STEPS)))
    yardstick = small[steps].median() if len(small) >= LEAST_LARGE_FLIGHTS else 0.0
    late = np.minimum.accumulate(np.array(large[steps].median() - yardstick, float))
    if not late[0] > NOTICEABLE_MINUTES or not late[-1] < 0:
        return None
    return float(np.interp(0, -late, STEPS)), int(large["bags"].sum())


def _lateness(replayed: Replayed) -> pd.DataFrame:
    """Return by how much each flight's bags went in later than replayed, for each of STEPS.

    Only flights that found no queue count. Their first trip stays where it was measured.
    """
    day, hub, staffing = replayed.day, replayed.timeline.hub, replayed.timeline.final.staffing
    trips = trip_turns(day).reindex(hub.trip_names[replayed.trips])
    turns, arrival = trips["turn"].to_numpy(), trips["arrival"].to_numpy()
    further = turns - trips.groupby("arrival")["turn"].min().mean()
    bags, middles = hub.trips.bags[replayed.trips], np.empty((len(turns), len(STEPS)))
    for at, step in enumerate(STEPS - figure_of(day, NEXT).value):
        finish = replayed.finish(step * further)
        for area, (moment, total) in enumerate(zip(staffing.moment, staffing.total, strict=True)):
            own = replayed.areas == area
            half_in = np.interp(finish[own], moment, total) - bags[own] / 2
            middles[own, at] = np.interp(half_in, total, moment)
    carried = pd.Series(bags).groupby(arrival).sum()
    means = pd.DataFrame(middles * bags[:, None]).groupby(arrival).sum().div(carried, axis=0)
    scans = fed_in(scans_of(day)).query("inbound == 'logged'")
    late = means.rsub(scans.groupby("arrival")["at_area"].mean() / 60, axis=0)
    late = late[late.index.isin(measure_reach(day)["arrival"])].dropna()
    several = trips.groupby("arrival").size() > 1
    return late.assign(large=several.reindex(late.index), bags=carried.reindex(late.index))
