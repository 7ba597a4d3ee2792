"""A stochastic policy plans for several on-block times at once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.compiling import inlined
from tbp_core.model.hub import Hub

_PLANNED = np.zeros((0, 1))


class Scenarios(NamedTuple):
    """Scenarios are drawn on-block times for the arrivals that are treated as uncertain."""

    row: Ints
    """It is each arrival's row of `on_block`, or NONE to take its estimate."""
    on_block: Floats
    unload_factor: Floats = _PLANNED
    """It is [trip of the day, scenario] and counts for those arrivals; empty if times are exact."""
    drive_factor: Floats = _PLANNED

    @classmethod
    def none(cls, hub: Hub) -> "Scenarios":
        return _none(len(hub.arrival_names))

    @classmethod
    def of(cls, hub: Hub, arrivals: Ints, on_block: Floats) -> "Scenarios":
        row = np.full(len(hub.arrival_names), -1)
        row[arrivals] = np.arange(len(arrivals))
        return cls(row, on_block)


@inlined
def added_minutes(scenarios: Scenarios, trip: int, lane: int, unload: float, drive: float) -> float:
    """Return how much longer than planned a trip's unloading and drive take in one scenario."""
    if len(scenarios.unload_factor) == 0 or drive == np.inf:
        return 0.0
    longer = unload * (scenarios.unload_factor[trip, lane] - 1)
    return longer + drive * (scenarios.drive_factor[trip, lane] - 1)


@lru_cache(maxsize=8)
def kept_ranks(seed: int | tuple[int, int], rows: int, count: int) -> Floats:
    """Give each row one draw in each of `count` equal slices, in an order that it keeps."""
    slices = np.tile((np.arange(count) + 0.5) / count, (rows, 1))
    return np.random.default_rng(seed).permuted(slices, axis=1)


def log_normal_factor(normal: Floats, spread: float) -> Floats:
    """Turn standard normal draws into factors of mean 1, whose logarithms have this spread."""
    return np.exp(spread * normal - spread**2 / 2)


@lru_cache(maxsize=8)
def _none(arrivals: int) -> Scenarios:
    return Scenarios(np.full(arrivals, -1), np.zeros((0, 1)))
