"""Work out, in compiled code, the bags that pairs would miss by belt, and the drives of runs."""

import numpy as np

from tbp.data import ROAD_FACTOR
from tbp_core.model import (
    Connections,
    Facts,
    Flags,
    Floats,
    Ints,
    Trips,
    belt_factor,
    compiled,
    inlined,
    last_bag_in,
)

FIRST_BUFFER, BUFFER_STEP = -60.0, 0.25
BUFFERS = np.arange(FIRST_BUFFER, 90, BUFFER_STEP)
LEAST_DRIVE_MINUTES = 0.5


@inlined
def chance_at(chances: Floats, buffer: float) -> float:
    """Interpolate the chance of a miss from `chances`, which has one for each of BUFFERS."""
    at = min(max((buffer - FIRST_BUFFER) / BUFFER_STEP, 0.0), len(chances) - 1.001)
    below = int(at)
    return float(chances[below] + (at - below) * (chances[below + 1] - chances[below]))


@inlined
def _drive(one: Floats, other: Floats, flat: float, kmh: float) -> float:
    metres = ROAD_FACTOR * np.sqrt((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2)
    minutes = flat if np.isnan(metres) else max(LEAST_DRIVE_MINUTES, 0.06 * metres / kmh)
    return float(np.ceil(60 * minutes - 1e-6) / 60)


@compiled
def drives_between(ones: Floats, others: Floats, flat: float, kmh: float, each: bool) -> Floats:
    """Return [one, other] minutes, rounded up to the second; with `each`, [1, one] to its own."""
    minutes = np.empty((1 if each else len(ones), len(others)))
    for row in range(len(minutes)):
        for at in range(len(others)):
            minutes[row, at] = _drive(ones[at if each else row], others[at], flat, kmh)
    return minutes


@compiled
def missed_by_belt(
    all_trips: Trips, links: Connections, belt_seconds: Floats, closeout: Floats, facts: Facts,
    trips: Ints, areas: Ints, reach: Floats, queues: Flags,
    wanted: Flags, pair_of: Ints, later: Floats, chances: Floats, safe: float,
) -> tuple[Ints, Floats]:  # fmt: skip
    """Return the pairs at risk of the `wanted` arrivals, and their [pair, scenario] missed bags.

    The trips are in the order in which they reach their areas, and those with `queues` hold up
    the next. `later` is [arrival, scenario] minutes after the estimate.
    """
    free, shift = np.full(len(belt_seconds), -np.inf), np.int64(0)
    room = 0
    for trip in trips:
        room += all_trips.first_connection[trip + 1] - all_trips.first_connection[trip]
    pairs, missed, count = np.empty(room, np.int64), np.empty((room, later.shape[1])), 0
    for at in range(len(trips)):
        trip, area = trips[at], areas[at]
        arrival, turn = all_trips.arrival[trip], max(reach[at], free[area])
        finish = last_bag_in(facts.staffing, area, turn, all_trips.bags[trip], shift)
        if queues[at]:
            free[area] = finish
        if not wanted[arrival]:
            continue
        factor = belt_factor(facts.slow_belts, area, finish) / 60
        for link in range(all_trips.first_connection[trip], all_trips.first_connection[trip + 1]):
            departure = links.departure[link]
            there = finish + belt_seconds[area, facts.makeup[departure]] * factor
            buffer = facts.off_block[departure] - closeout[departure] - there
            if not buffer < safe:
                continue
            row = 0
            while row < count and pairs[row] != pair_of[link]:
                row += 1
            for scenario in range(later.shape[1]):
                bags = links.bags[link] * chance_at(chances, buffer - later[arrival, scenario])
                missed[row, scenario] = bags + (missed[row, scenario] if row < count else 0.0)
            pairs[row], count = pair_of[link], max(count, row + 1)
    return pairs[:count], missed[:count]
