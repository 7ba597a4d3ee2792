"""What a run can take: all the bags of one arrival for one departure, and when and how far."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tbp.analysis.direct_runs.prospects import drives_between
from tbp_core.model.arrays import TINY, Flags, Floats, Ints
from tbp_core.model.hub import Facts, Hub
from tbp_core.model.pricing import missed_chance
from tbp_core.model.settings import Settings

NOWHERE = np.full(2, np.nan)


@dataclass(frozen=True, eq=False)
class Pairs:
    """In order of arrival, then of departure."""

    hub: Hub
    settings: Settings
    arrival: Ints
    departure: Ints
    bags: Floats
    wait: Floats
    """Minutes from on-block until the bags are unloaded and picked."""
    of_connection: Ints

    def between(self, arrival: int, departure: int) -> int:
        """There must be bags for it."""
        first, last = np.searchsorted(self.arrival, [arrival, arrival + 1])
        return int(first + np.flatnonzero(self.departure[first:last] == departure)[0])

    def names(self, pair: int) -> tuple[str, str]:
        hub = self.hub
        return hub.arrival_names[self.arrival[pair]], hub.departure_names[self.departure[pair]]

    def ready(self, facts: Facts, pairs: Ints) -> Floats:
        return to_the_second(facts.on_block[self.arrival[pairs]] + self.wait[pairs])

    def origins(self, facts: Facts, pairs: Ints) -> Floats:
        return self.hub.stand_places[facts.stand[self.arrival[pairs]]]

    def destinations(self, pairs: Ints) -> Floats:
        return self.hub.departure_places[self.departure[pairs]]

    def drive(self, facts: Facts, pairs: Ints) -> Floats:
        return self._drives(self.origins(facts, pairs), self.destinations(pairs), each=True)[0]

    def minutes_between(self, ones: Floats, others: Floats) -> Floats:
        """[one, other], for rows of places."""
        return self._drives(ones, others, each=False)

    def _drives(self, ones: Floats, others: Floats, *, each: bool) -> Floats:
        flat, kmh = float(self.settings.run_minutes), float(self.settings.run_kmh)
        return drives_between(ones, others, flat, kmh, each)

    def due(self, facts: Facts, pairs: Ints) -> Floats:
        """When a run's buffer is zero."""
        return facts.off_block[self.departure[pairs]] - self.settings.run_closeout_minutes

    def missed(self, facts: Facts, pairs: Ints, delivered: Floats) -> Floats:
        buffer = self.due(facts, pairs) - delivered
        return self.bags[pairs] * missed_chance(buffer, self.settings.missed_curve)

    def least_missed(self, facts: Facts, pairs: Ints) -> Floats:
        """With a vehicle waiting when the bags are ready."""
        return self.missed(facts, pairs, self.ready(facts, pairs) + self.drive(facts, pairs))

    def connection_minutes(self, facts: Facts, pairs: Ints) -> Floats:
        return facts.off_block[self.departure[pairs]] - facts.on_block[self.arrival[pairs]]

    def passenger_flies(self, facts: Facts, pairs: Ints) -> Flags:
        return self.connection_minutes(facts, pairs) >= self.settings.passenger_minutes - TINY


def to_the_second(minutes: Floats) -> Floats:
    """Upwards, so that a time as written is never too early."""
    return np.ceil(60 * minutes - 1e-6) / 60


@lru_cache(maxsize=8)
def pairs_of(hub: Hub, settings: Settings) -> Pairs:
    links, departures = hub.connections, max(1, len(hub.departure_names))
    codes, pair = np.unique(
        hub.trips.arrival[links.trip] * departures + links.departure, return_inverse=True
    )
    unload = np.zeros(len(codes))
    np.maximum.at(unload, pair, hub.connection_unload)
    bags = np.bincount(pair, links.bags, len(codes)).astype(float)
    wait = unload + settings.picking_minutes
    return Pairs(hub, settings, codes // departures, codes % departures, bags, wait, pair)
