"""Group bags by arrival and departure, which is what one run takes, and time those runs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tbp.analysis.direct_runs.kernels import drives_between
from tbp_core.model import TINY, Facts, Flags, Floats, Hub, Ints, Settings, missed_chance

NOWHERE = np.full(2, np.nan)


@dataclass(frozen=True, eq=False)
class FlightPairs:
    """These are the pairs of flights that have bags, in order of arrival, then of departure."""

    hub: Hub
    settings: Settings
    arrival: Ints
    departure: Ints
    bags: Floats
    wait: Floats
    """The bags are unloaded and picked so many minutes after on-block."""
    of_connection: Ints

    def between(self, arrival: int, departure: int) -> int:
        """Return the number of the pair of two flights, which must have bags."""
        first, last = np.searchsorted(self.arrival, [arrival, arrival + 1])
        return int(first + np.flatnonzero(self.departure[first:last] == departure)[0])

    def names(self, pair: int) -> tuple[str, str]:
        hub = self.hub
        return hub.arrival_names[self.arrival[pair]], hub.departure_names[self.departure[pair]]

    def ready(self, facts: Facts, pairs: Ints) -> Floats:
        """Return when the bags are picked, rounded up so that no time as written is too early."""
        return np.ceil(60 * (facts.on_block[self.arrival[pairs]] + self.wait[pairs]) - 1e-6) / 60

    def origins(self, facts: Facts, pairs: Ints) -> Floats:
        return self.hub.stand_places[facts.stand[self.arrival[pairs]]]

    def destinations(self, pairs: Ints) -> Floats:
        return self.hub.departure_places[self.departure[pairs]]

    def drive(self, facts: Facts, pairs: Ints) -> Floats:
        return self._drives(self.origins(facts, pairs), self.destinations(pairs), each=True)[0]

    def minutes_between(self, ones: Floats, others: Floats) -> Floats:
        """Return the [one, other] drives, for rows of places."""
        return self._drives(ones, others, each=False)

    def _drives(self, ones: Floats, others: Floats, *, each: bool) -> Floats:
        flat, kmh = float(self.settings.run_minutes), float(self.settings.run_kmh)
        return drives_between(ones, others, flat, kmh, each)

    def due(self, facts: Facts, pairs: Ints) -> Floats:
        """Return the time of delivery at which a run's buffer is zero."""
        return facts.off_block[self.departure[pairs]] - self.settings.run_closeout_minutes

    def missed(self, facts: Facts, pairs: Ints, delivered: Floats) -> Floats:
        buffer = self.due(facts, pairs) - delivered
        return self.bags[pairs] * missed_chance(buffer, self.settings.missed_curve)

    def least_missed(self, facts: Facts, pairs: Ints) -> Floats:
        """Return the bags that still miss if a vehicle is waiting when they are ready."""
        return self.missed(facts, pairs, self.ready(facts, pairs) + self.drive(facts, pairs))

    def connection_minutes(self, facts: Facts, pairs: Ints) -> Floats:
        return facts.off_block[self.departure[pairs]] - facts.on_block[self.arrival[pairs]]

    def passenger_flies(self, facts: Facts, pairs: Ints) -> Flags:
        return self.connection_minutes(facts, pairs) >= self.settings.passenger_minutes - TINY


@lru_cache(maxsize=8)
def pairs_of(hub: Hub, settings: Settings) -> FlightPairs:
    """Group a day's connections into pairs of flights."""
    links, departures = hub.connections, max(1, len(hub.departure_names))
    keys = hub.trips.arrival[links.trip] * departures + links.departure
    codes, pair = np.unique(keys, return_inverse=True)
    unload = np.zeros(len(codes))
    np.maximum.at(unload, pair, hub.connection_unload)
    bags = np.bincount(pair, links.bags, len(codes)).astype(float)
    wait = unload + settings.picking_minutes
    return FlightPairs(hub, settings, codes // departures, codes % departures, bags, wait, pair)
