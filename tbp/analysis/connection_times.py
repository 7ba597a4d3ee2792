"""Tell how long a connection needs, which terminals it joins, and whose minutes a miss lost."""

import numpy as np
import pandas as pd

from tbp.analysis.airlines import Leg
from tbp.analysis.cost_allocation import terminal_of
from tbp_core.day import Day
from tbp_core.model import TINY, Floats, Ints
from tbp_core.replay import Timeline

ON_TIME_MINUTES = 15
"""Airlines count a flight as on time if it is at most so late, so a timetable must allow for it."""
MISS_BLAME = {
    "sold_too_short": "The connection was sold too short",
    "late_inbound": "The inbound flight was late",
    "handling": "Handling",
}


def terminals_of(day: Day, leg: Leg) -> pd.Series:
    """Return each flight's terminal. Where the files name none, a pier or a make-up stands in."""
    flights, named = day.tables[f"{leg}s"].set_index("flight"), day.tables["setup_terminals"]
    found = pd.Series(np.nan, flights.index, object)
    for kind in ("stand",) if leg == "arrival" else ("makeup", "stand"):
        known = named[named["kind"] == kind].set_index("place")["terminal"]
        found = found.where(found.notna(), flights[kind].map(known))
    guessed = flights["stand"].map(terminal_of)
    if leg == "departure":
        guessed = guessed.where(flights["stand"] != "", flights["makeup"])
    return found.where(found.notna(), guessed)


def minutes_needed(timeline: Timeline, links: Ints) -> Floats:
    """Return the least time from on-block to off-block in which these connections' bags make it.

    It has the planned unloading and drive, and the quickest area at its best rate with no queue.
    """
    hub, final = timeline.hub, timeline.final
    trip, departure = hub.connections.trip[links], hub.connections.departure[links]
    drives = hub.drive_seconds[final.stand[hub.trips.arrival[trip]]]
    belts = hub.belt_seconds.T[final.makeup[departure]]
    feeding = hub.trips.bags[trip, None] / np.maximum(final.staffing.rate.max(axis=1), TINY)
    quickest = ((drives + belts) / 60 + feeding).min(axis=1, initial=np.inf)
    return np.asarray(hub.trips.unload_minutes[trip] + quickest + hub.closeout_minutes[departure])


def blame_for(
    needed: Floats, scheduled: Floats, delay: Floats, actual: Floats, taken: Floats
) -> Ints:
    """Return each connection's place in MISS_BLAME, for any of its bags that missed.

    It is whoever lost most minutes, where `taken` is what the handling really took. But a bag with
    time to spare was lost in handling, and one that never had enough was sold too short.
    """
    lost = needed + ON_TIME_MINUTES - scheduled, delay - ON_TIME_MINUTES, taken - needed
    most = np.argmax([lost[0], lost[1], np.maximum(lost[2], TINY)], axis=0)
    return np.select([actual >= needed + ON_TIME_MINUTES, scheduled < needed], [2, 0], most)
