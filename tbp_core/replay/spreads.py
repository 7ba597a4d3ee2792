"""Draw how long unloading and drives really take, as factors on their planned times."""

import hashlib
from functools import lru_cache

import numpy as np
from scipy import special

from tbp_core.model.arrays import Floats
from tbp_core.model.hub import Hub
from tbp_core.model.scenarios import log_normal_factor
from tbp_core.model.settings import Settings


def drawn_factors(hub: Hub, settings: Settings) -> tuple[Floats, Floats]:
    """Return each trip's factor on its unloading, which its flight shares, and on its drive."""
    flights, trips = _draws(hub, settings.seed)
    return (
        log_normal_factor(flights, settings.unload_spread)[hub.trips.arrival],
        log_normal_factor(trips, settings.drive_spread),
    )


@lru_cache(maxsize=4)
def _draws(hub: Hub, seed: int) -> tuple[Floats, Floats]:
    """Draw from the names, so that adding or dropping a flight changes no other's luck."""
    flights = [_rank(f"{seed} unloading {name}") for name in hub.arrival_names]
    trips = [_rank(f"{seed} drive {name}") for name in hub.trip_names]
    return special.ndtri(np.array(flights)), special.ndtri(np.array(trips))


def _rank(text: str) -> float:
    digest = hashlib.blake2b(text.encode(errors="replace"), digest_size=6).digest()
    return (int.from_bytes(digest) + 0.5) / 2**48
