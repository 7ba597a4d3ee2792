"""Take out of a day the connections that a longer minimum connecting time would not sell."""

from dataclasses import replace

import numpy as np

from tbp.analysis import airline_of, terminals_of
from tbp.experiments.changes.change import LONG_BEFORE, Change
from tbp_core.day import Day
from tbp_core.model import TINY, Connections, Flags, Hub, SettingsError
from tbp_core.replay import Timeline


def without_short_connections(timeline: Timeline, change: Change, day: Day | None) -> Timeline:
    """Drop the bags that are scheduled with less than the change's minutes, after any retiming."""
    hub = timeline.hub
    arrival, departure = hub.trips.arrival[hub.connections.trip], hub.connections.departure
    comes, leaves = timeline.on_block.at(LONG_BEFORE), timeline.off_block.at(LONG_BEFORE)
    unsold = leaves[departure] - comes[arrival] < change.value - TINY
    if change.name or change.terminals:
        if day is None:
            raise SettingsError("a connecting time for an airline or terminals needs its day")
        inbound, onward = _flights_concerned(day, hub, change)
        unsold &= inbound[arrival] & onward[departure]
    links = Connections(*(column[~unsold] for column in hub.connections))
    trips = hub.trips._replace(
        bags=np.bincount(links.trip, links.bags, len(hub.trip_names)).astype(float),
        first_connection=np.searchsorted(links.trip, np.arange(len(hub.trip_names) + 1)),
    )
    unload = hub.connection_unload[~unsold]
    hub = replace(hub, trips=trips, connections=links, connection_unload=unload)
    return replace(timeline, hub=hub)


def _flights_concerned(day: Day, hub: Hub, change: Change) -> tuple[Flags, Flags]:
    inbound, onward = (np.ones(len(n), bool) for n in (hub.arrival_names, hub.departure_names))
    if change.name:
        onward &= (airline_of(day, "departure") == change.name).to_numpy()
        if not onward.any():
            raise SettingsError(f"no departure of the day is {change.name}'s")
    if change.terminals:
        arrives_at = terminals_of(day, "arrival").loc[list(hub.arrival_names)]
        inbound &= (arrives_at == change.terminals[0]).to_numpy()
        onward &= (terminals_of(day, "departure") == change.terminals[1]).to_numpy()
        if not (inbound.any() and onward.any()):
            raise SettingsError(f"no flights of the day join {' and '.join(change.terminals)}")
    return inbound, onward
