"""Rule (11): a one-container trip shares its area with the trip before or after it."""

from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import Flags, Floats, Ints
from tbp_core.model.compiling import compiled


class Pairing(NamedTuple):
    """For trips in unloading order, a flight's side by side."""

    follows: Flags
    """The trip before it is of the same flight."""
    tied: Flags
    """The rule binds this trip."""

    @classmethod
    def of(cls, arrival: Ints, single: Flags, offered: Flags) -> "Pairing":
        follows = np.zeros(len(arrival), bool)
        follows[1:] = arrival[1:] == arrival[:-1]
        shares = follows.copy()
        shares[1:] &= (offered[1:] & offered[:-1]).any(axis=1)
        tied = single & (shares | np.roll(shares, -1))
        # Two rules can each be possible and still contradict each other; the later one yields.
        cost = np.where(offered, 0.0, np.inf)
        while (stuck := _cheapest(cost, follows, tied)[1]) >= 0:
            tied[np.flatnonzero(tied[: stuck + 1])[-1]] = False
        return cls(follows, tied)

    def neighbours(self, trip: int) -> list[int]:
        pairs = ((trip - 1, trip), (trip + 1, trip + 1))
        return [other for other, at in pairs if at < len(self.follows) and self.follows[at]]

    def breaches(self, areas: Ints) -> Flags:
        with_previous = self.follows & (areas == np.roll(areas, 1))
        return self.tied & ~with_previous & ~np.roll(with_previous, -1)

    def cheapest(self, cost: Floats) -> Ints:
        """The areas with the least total [trip, area] cost that obey the rule."""
        return _cheapest(cost, self.follows, self.tied)[0]


@compiled
def _cheapest(cost: Floats, follows: Flags, tied: Flags) -> tuple[Ints, int]:
    """Dynamic programming along the trips. Also the first trip that cannot be placed, or -1.

    A trip's state is its area, and whether it still needs the next trip to join it.
    """
    trips, areas = cost.shape
    best = np.full((trips, 2 * areas), np.inf)
    came_from = np.zeros((trips, 2 * areas), np.int64)
    plan = np.zeros(trips, np.int64)
    content, content_cost = 0, 0.0
    for trip in range(trips):
        for area in range(areas):
            state = area + (areas if tied[trip] else 0)
            best[trip, state], came_from[trip, state] = content_cost + cost[trip, area], content
            for before in range(area, 2 * areas if follows[trip] else 0, areas):
                if best[trip - 1, before] + cost[trip, area] < best[trip, area]:
                    best[trip, area] = best[trip - 1, before] + cost[trip, area]
                    came_from[trip, area] = before
        content, least = 0, np.inf
        for state in range(2 * areas):
            least = min(least, best[trip, state])
            if state < areas and best[trip, state] < best[trip, content]:
                content = state
        content_cost = best[trip, content]
        ends_flight = trip + 1 == trips or not follows[trip + 1]
        if (content_cost if ends_flight else least) == np.inf:
            return plan, trip
    for trip in range(trips - 1, -1, -1):
        plan[trip] = content % areas
        content = came_from[trip, content]
    return plan, -1
