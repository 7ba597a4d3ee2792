"""Group bags by arrival and departure, which is what one run takes, and time those runs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tbp.analysis.direct_runs.kernels import drives_between
from tbp_core.model import TINY, Facts, Flags, Floats, Hub, Ints, Knowledge, Settings, missed_chance

NOWHERE = np.full(2, np.nan)


def chance_by_run(buffer: Floats, settings: Settings) -> Floats:
    """Return the chance of a miss: the curve's, but certain for a delivery from off-block on."""
    has_left = buffer <= TINY - settings.run_closeout_minutes
    return np.where(has_left, 1.0, missed_chance(buffer, settings.missed_curve))


@dataclass(frozen=True, eq=False)
class FlightPairs:
    """These are the pairs of flights that have bags, in order of arrival, then of departure."""

    hub: Hub
    settings: Settings
    arrival: Ints
    departure: Ints
    bags: Floats
    unload: Floats
    """The last container with any of the bags is planned to be out so long after on-block."""
    trip: Ints
    """It is that container's trip."""
    of_connection: Ints

    def between(self, arrival: int, departure: int) -> int:
        """Return the number of the pair of two flights, which must have bags."""
        first, last = np.searchsorted(self.arrival, [arrival, arrival + 1])
        return int(first + np.flatnonzero(self.departure[first:last] == departure)[0])

    def names(self, pair: int) -> tuple[str, str]:
        hub = self.hub
        return hub.arrival_names[self.arrival[pair]], hub.departure_names[self.departure[pair]]

    def ready(self, facts: Facts, pairs: Ints) -> Floats:
        """Return when the bags are unloaded and picked."""
        return self._picked(self._unloaded(facts, pairs))

    def ready_as_known(self, known: Knowledge, final: Facts, pairs: Ints) -> Floats:
        """Return `ready` by an unloading that has passed, or else the planned one or now.

        The known facts alone will not do, as a container may be out before the rest of its trip.
        """
        real = self._unloaded(final, pairs)
        planned = known.facts.on_block[self.arrival[pairs]] + self.unload[pairs]
        return self._picked(np.where(real <= known.now, real, np.maximum(planned, known.now)))

    def _unloaded(self, facts: Facts, pairs: Ints) -> Floats:
        minutes = self.unload[pairs] * facts.unload_factor[self.trip[pairs]]
        return facts.on_block[self.arrival[pairs]] + minutes

    def _picked(self, unloaded: Floats) -> Floats:
        """Add the picking, and round up so that no time as written is too early."""
        return np.ceil(60 * (unloaded + self.settings.picking_minutes) - 1e-6) / 60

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

    def too_late(self, facts: Facts, pairs: Ints) -> Floats:
        """Return the time from which a run that leaves with the bags finds the aircraft gone."""
        return facts.off_block[self.departure[pairs]] - self.drive(facts, pairs) - TINY

    def missed(self, facts: Facts, pairs: Ints, delivered: Floats) -> Floats:
        return self.bags[pairs] * chance_by_run(self.due(facts, pairs) - delivered, self.settings)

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
    trip, is_last = np.zeros(len(codes), np.int64), hub.connection_unload >= unload[pair]
    trip[pair[is_last]] = links.trip[is_last]
    bags = np.bincount(pair, links.bags, len(codes)).astype(float)
    arrival, departure = np.divmod(codes, departures)
    return FlightPairs(hub, settings, arrival, departure, bags, unload, trip, pair)
