"""Leave out of the MILP what cannot matter. Its optimum stays the same."""

from dataclasses import replace

import numpy as np

from tbp_core.model.arrays import NONE, Floats, Ints
from tbp_core.model.window import Window

MOST_PASSES = 8


def most_work(window: Window) -> Floats:
    """Return the [scenario, area, step] work if every trip went to all its offered areas."""
    load = window.load(np.full(len(window.cost), NONE))
    for trip, area in np.argwhere(np.isfinite(window.cost)).tolist():
        window.add_trip(load, trip, area)
    return window.work(load)


def without_dominated(window: Window, start: Ints) -> Window:
    """Drop an area that costs a flight more, even empty, than another plan does at its fullest.

    Each one dropped lowers the most work, which may show others up. The start's areas stay.
    """
    rows, flight = np.arange(len(start)), np.cumsum(~window.pairing.follows) - 1
    for _ in range(MOST_PASSES):
        at_worst = window.cost + _most_crowding(window)
        enough = np.bincount(flight, at_worst[rows, window.pairing.cheapest(at_worst)])
        cheapest = window.cost.min(axis=1)
        room = (enough - np.bincount(flight, cheapest))[flight] + cheapest
        dominated = np.isfinite(window.cost) & (window.cost > room[:, None] + 1e-6)
        dominated[rows, start] = False
        if not dominated.any():
            break
        window = replace(window, cost=np.where(dominated, np.inf, window.cost))
    return window


def _most_crowding(window: Window) -> Floats:
    """Price each [trip, area] at the dearest that a bag can be, with the queue that it prolongs."""
    work, capacity = most_work(window).max(axis=0), window.capacity
    passed = (work[..., None] > window.levels[:, None] * capacity[..., None]).sum(axis=-1)
    price = np.append(0.0, window.band_weights)[passed] * (capacity > 0)
    for step in range(len(window.steps) - 2, -1, -1):
        price[:, step] += price[:, step + 1] * (work[:, step] > capacity[:, step])
    crowding = np.zeros(window.cost.shape)
    for trip, area in np.argwhere(np.isfinite(window.cost)).tolist():
        bags = window.loads.of(choice := trip * len(capacity) + area).mean(axis=1)
        crowding[trip, area] = bags @ price[area, window.loads.first[choice] :][: len(bags)]
    return crowding
