"""Turn a day into arrays: what is fixed beforehand (Hub) and what depends on events (Facts).

Times are minutes from the day's midnight. Everything else is an index into a list of names.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tbp_core.day.day import Day
from tbp_core.day.validation import check_tables
from tbp_core.model.arrays import NONE, Flags, Floats, Ints, Texts
from tbp_core.model.staffing import Staffing
from tbp_core.model.uncertainty import Uncertainty


class Trips(NamedTuple):
    """Trips are in order of arrival, then of unloading, so that neighbours lie side by side."""

    arrival: Ints
    unload_minutes: Floats
    bags: Floats
    single: Flags
    first_connection: Ints
    """A trip's connections run from its entry here to the next trip's."""


class Connections(NamedTuple):
    """A connection is the bags of one trip for one departure."""

    trip: Ints
    departure: Ints
    bags: Floats


class Facts(NamedTuple):
    """Facts are the flights and staffing as known at some moment, or as they turned out."""

    on_block: Floats
    """It is NaN for a cancelled arrival."""
    stand: Ints
    off_block: Floats
    """It is infinite for a cancelled departure, whose bags are never late."""
    makeup: Ints
    staffing: Staffing
    slow_belts: Floats
    """Each row is an area, start, end, and the factor on belt times of trips that end between."""
    unload_factor: Floats
    """It is how many times as long as planned each trip's unloading takes."""
    drive_factor: Floats
    driver_wait: Floats
    """It is each trip's minutes at the stand, from when it is unloaded until it leaves."""
    driver: Ints
    """It is each trip's driver, or NONE while drivers are unlimited."""

    def unloaded(self, hub: "Hub") -> Floats:
        """Return when each trip of the day is ready to leave its stand."""
        return self.on_block[hub.trips.arrival] + hub.trips.unload_minutes * self.unload_factor

    def leaves(self, hub: "Hub") -> Floats:
        """Return when each trip of the day leaves its stand."""
        return self.unloaded(hub) + self.driver_wait


@dataclass(frozen=True, eq=False)
class Knowledge:
    """This is everything known at one moment. In `facts`, an overdue estimate counts as now."""

    now: float
    facts: Facts
    arrived: Flags
    estimate: Floats
    """It is each arrival's on-block as last announced, even if overdue; NaN once cancelled."""
    news_at: Floats
    """It is when that was announced; minus infinity for the schedule."""


@dataclass(frozen=True, eq=False)
class Hub:
    """A hub is a day's layout and bags. It hides how the day went, so policies may read it all."""

    date: pd.Timestamp
    area_names: Texts
    stand_names: Texts
    makeup_names: Texts
    arrival_names: Texts
    departure_names: Texts
    trip_names: Texts
    levels: Floats
    """It is [area, 4]: desired, technical, queue1 and queue2, as shares of technical capacity."""
    drive_seconds: Floats
    """It is [stand, area], and infinite where there is no road."""
    belt_seconds: Floats
    """It is [area, make-up], and infinite where there is no route."""
    closeout_minutes: Floats
    trips: Trips
    connections: Connections
    uncertainty: Uncertainty
    stand_places: Floats
    area_places: Floats
    departure_places: Floats
    """Places are rows of metres east and north, and NaN where the day does not give them."""
    connection_unload: Floats
    """It is each connection's longest unloading among the containers with its bags, in minutes."""

    @classmethod
    def of(cls, day: Day) -> "Hub":
        check_tables(tables := day.tables)
        areas, drives, belts = tables["areas"], tables["drive_times"], tables["belt_times"]
        area_names, stand_names = _names(areas["area"]), _names(drives["stand"])
        makeup_names = _names(belts["makeup"])
        arrival_names = _names(tables["arrivals"].sort_values(["scheduled", "flight"])["flight"])
        departure_names = _names(tables["departures"]["flight"])

        drive = np.full((len(stand_names), len(area_names)), np.inf)
        at = index_of(drives["stand"], stand_names), index_of(drives["area"], area_names)
        drive[at] = drives["seconds"]
        belt = np.full((len(area_names), len(makeup_names)), np.inf)
        at = index_of(belts["area"], area_names), index_of(belts["makeup"], makeup_names)
        belt[at] = belts["seconds"]
        percent = areas.assign(technical=100.0)[
            ["desired_percent", "technical", "queue1_percent", "queue2_percent"]
        ]
        trip_names, trips, connections, unload = _trips(day, arrival_names, departure_names)
        return cls(
            date=day.date,
            area_names=area_names,
            stand_names=stand_names,
            makeup_names=makeup_names,
            arrival_names=arrival_names,
            departure_names=departure_names,
            trip_names=trip_names,
            levels=np.array(percent, float, order="C") / 100,
            drive_seconds=drive,
            belt_seconds=belt,
            closeout_minutes=np.array(tables["departures"]["closeout_minutes"], float),
            trips=trips,
            connections=connections,
            uncertainty=Uncertainty.of(tables["uncertainty"]),
            stand_places=places_of(day, stand_names),
            area_places=np.array(areas[["x", "y"]], float),
            departure_places=places_of(day, tables["departures"]["stand"]),
            connection_unload=unload,
        )

    @cached_property
    def fully_connected(self) -> bool:
        return bool(np.isfinite(self.drive_seconds).all() and np.isfinite(self.belt_seconds).all())

    @cached_property
    def trip_numbers(self) -> dict[str, int]:
        return {name: trip for trip, name in enumerate(self.trip_names)}

    def trips_of(self, arrival: int) -> Ints:
        return np.arange(*np.searchsorted(self.trips.arrival, [arrival, arrival + 1]))

    def minutes(self, times: Any) -> Floats:
        seconds = np.asarray(times, "datetime64[s]") - np.datetime64(self.date, "s")
        return seconds / np.timedelta64(60, "s")

    def times(self, minutes: Any) -> Any:
        return self.date + pd.to_timedelta(np.round(np.multiply(minutes, 60)), unit="s")


def index_of(values: Any, names: Texts) -> Ints:
    """Return where each value stands among the names, or NONE."""
    places = {name: at for at, name in enumerate(names)}
    return np.array([places.get(one, NONE) for one in np.asarray(values, object)], np.int64)


def places_of(day: Day, stands: Any) -> Floats:
    """Return each stand's metres east and north, or NaN where the day does not place it."""
    table = day.tables["stands"]
    places = np.column_stack([np.array(table[axis], float) for axis in "xy"])
    nowhere = [[np.nan, np.nan]]  # NONE picks this last row
    return np.vstack([places, nowhere])[index_of(stands, table["stand"].to_numpy())]


def _names(column: pd.Series) -> Texts:
    return np.array(column.unique(), dtype=object)


def _trips(
    day: Day, arrivals: Texts, departures: Texts
) -> tuple[Texts, Trips, Connections, Floats]:
    containers, bags = day.tables["containers"], day.tables["bags"]
    unload = np.array(containers["unload_minutes"], float)
    names = _names(containers["trip"])
    trip = index_of(containers["trip"], names)
    arrival = np.empty(len(names), np.int64)
    arrival[trip] = index_of(containers["arrival"], arrivals)
    trip_unload = _largest(unload, trip, len(names))
    order = np.lexsort((trip_unload, arrival))
    trip = np.argsort(order)[trip]

    counts = np.array(bags["bags"], float)
    filled = counts > 0
    container = index_of(bags["container"], _names(containers["container"]))[filled]
    departure = index_of(bags["departure"], departures)[filled]
    pairs, link = np.unique(trip[container] * len(departures) + departure, return_inverse=True)
    connections = Connections(
        *np.divmod(pairs, len(departures)), np.bincount(link, counts[filled]).astype(float)
    )
    trips = Trips(
        arrival=arrival[order],
        unload_minutes=trip_unload[order],
        bags=np.bincount(connections.trip, connections.bags, len(names)).astype(float),
        single=np.bincount(trip) == 1,
        first_connection=np.searchsorted(connections.trip, np.arange(len(names) + 1)),
    )
    return names[order], trips, connections, _largest(unload[container], link, len(pairs))


def _largest(values: Floats, group: Ints, groups: int) -> Floats:
    largest = np.full(groups, -np.inf)
    np.maximum.at(largest, group, values)
    return largest
