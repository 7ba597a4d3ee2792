"""A stochastic policy plans for several on-block times at once."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tbp_core.model.arrays import Floats, Ints
from tbp_core.model.hub import Hub


class Scenarios(NamedTuple):
    """Scenarios are drawn on-block times for the arrivals that are treated as uncertain."""

    row: Ints
    """It is each arrival's row of `on_block`, or NONE to take its estimate."""
    on_block: Floats

    @classmethod
    def none(cls, hub: Hub) -> "Scenarios":
        return _none(len(hub.arrival_names))

    @classmethod
    def of(cls, hub: Hub, arrivals: Ints, on_block: Floats) -> "Scenarios":
        row = np.full(len(hub.arrival_names), -1)
        row[arrivals] = np.arange(len(arrivals))
        return cls(row, on_block)


def log_normal_factor(normal: Floats, spread: float) -> Floats:
    """Turn standard normal draws into factors of mean 1, whose logarithms have this spread."""
    return np.exp(spread * normal - spread**2 / 2)


@lru_cache(maxsize=8)
def _none(arrivals: int) -> Scenarios:
    return Scenarios(np.full(arrivals, -1), np.zeros((0, 1)))
