"""The pairing rule has a one-container trip share its area with the trip before or after it."""

from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import Flags, Floats, Ints
from tbp_core.model.compiling import compiled


class Pairing(NamedTuple):
    """These flags say which trips must pair up. Trips are by flight, in unloading order."""

    follows: Flags
    """The trip before it is of the same flight."""
    tied: Flags
    """The rule binds this trip."""

    @classmethod
    def of(cls, arrival: Ints, single: Flags, offered: Flags) -> "Pairing":
        return cls(*_binding(arrival, single, offered))

    def neighbours(self, trip: int) -> list[int]:
        pairs = ((trip - 1, trip), (trip + 1, trip + 1))
        return [other for other, at in pairs if at < len(self.follows) and self.follows[at]]

    def breaches(self, areas: Ints) -> Flags:
        with_previous = self.follows & (areas == np.roll(areas, 1))
        return self.tied & ~with_previous & ~np.roll(with_previous, -1)

    def cheapest(self, cost: Floats, wishes: Ints | None = None) -> Ints:
        """Return the areas with the least total [trip, area] cost that obey the rule.

        As many `wishes` (an area or NONE a trip) as the rule allows are granted first.
        """
        return _cheapest(cost if wishes is None else _favouring(cost, wishes), *self)[0]


@compiled
def _favouring(cost: Floats, wishes: Ints) -> Floats:
    favoured, total = cost.copy(), 1.0
    for points in cost.flat:
        total += points if points < np.inf else 0.0
    # A power of two, so that whole costs stay exact and their ties fall the same way.
    bonus = 2.0 ** np.ceil(np.log2(total))
    for trip, area in enumerate(wishes):
        if area >= 0:
            favoured[trip, area] -= bonus
    return favoured


@compiled
def _binding(arrival: Ints, single: Flags, offered: Flags) -> tuple[Flags, Flags]:
    follows, tied = np.zeros(len(arrival), np.bool_), np.zeros(len(arrival), np.bool_)
    cost, everywhere = np.zeros(offered.shape), True
    for trip in range(len(arrival)):
        follows[trip] = trip > 0 and arrival[trip] == arrival[trip - 1]
        for area in range(offered.shape[1]):
            if not offered[trip, area]:
                cost[trip, area], everywhere = np.inf, False
            elif follows[trip] and offered[trip - 1, area]:
                tied[trip - 1], tied[trip] = single[trip - 1], single[trip]
    # Two rules can each be possible and still contradict each other; the later one yields.
    while not everywhere:
        stuck = _cheapest(cost, follows, tied)[1]
        if stuck < 0:
            break
        while not tied[stuck]:
            stuck -= 1
        tied[stuck] = False
    return follows, tied


@compiled
def _cheapest(cost: Floats, follows: Flags, tied: Flags) -> tuple[Ints, int]:
    """Find that plan by dynamic programming, with the first trip that cannot be placed, or -1.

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
