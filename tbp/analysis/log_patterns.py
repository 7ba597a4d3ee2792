"""Find where a log's decisions cost most against an optimiser's: by stand, hour and area."""

from collections import Counter

import numpy as np
import pandas as pd

from tbp.analysis.intervals import mean_interval
from tbp.analysis.labels import hour_in_words
from tbp_core.model import NONE, Floats, Ints
from tbp_core.replay import Timeline

GROUPINGS = ("stand", "hour", "area")
NOT_LOGGED = "Not in the log"


def costly_patterns(
    timeline: Timeline, logged: Ints, group: str, points: Floats, missed: Floats, better: Ints
) -> pd.DataFrame:
    """Split the log's extra cost into rows that add up to it, the dearest first.

    `logged` has each trip's area or NONE. The others are [redraw, trip]: the extra points and
    missed bags under the log, and the optimiser's area.
    """
    hub, trips = timeline.hub, timeline.trips
    arrival = hub.trips.arrival[trips]
    hours = timeline.final.on_block[arrival] // 60
    names = {
        "stand": hub.stand_names[timeline.final.stand[arrival]],
        "hour": np.array(list(map(hour_in_words, hours)), object),
        "area": hub.area_names[logged[trips]],
    }[group]
    names = np.where(logged[trips] == NONE, NOT_LOGGED, names)
    rows = []
    for name in dict.fromkeys(names):
        own = trips[names == name]
        extra = mean_interval(points[:, own].sum(axis=1))
        habit = "" if name == NOT_LOGGED else _usual_difference(timeline, own, logged, better)
        bags = missed[:, own].sum(axis=1).mean()
        rows.append((name, len(own), *extra, extra.verdict, bags, habit))
    columns = [group, "trips", "points", "low", "high", "verdict", "missed", "habit"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("points", ascending=False, kind="stable", ignore_index=True)


def _usual_difference(timeline: Timeline, trips: Ints, logged: Ints, better: Ints) -> str:
    """Name the commonest way in which the log differs from the optimiser."""
    names = timeline.hub.area_names
    usual = [int(np.bincount(better[:, trip]).argmax()) for trip in trips]
    moves = Counter((a, b) for a, b in zip(logged[trips].tolist(), usual, strict=True) if a != b)
    if not moves:
        return "The same areas as the optimiser"
    (theirs, its), count = moves.most_common(1)[0]
    return f"{count} to {names[theirs]} instead of {names[its]}"
