"""Turn a replay's events into plain data, from which a browser draws the apron at any moment."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from tbp.analysis.airlines import Leg, flights_of
from tbp.analysis.direct_runs.fleet import Run
from tbp.analysis.outcome import Outcome
from tbp.data import GATE, AirportMap, ApronLayout, Points, distances
from tbp_core.day import Day
from tbp_core.model import TINY, Flags, Floats, Hub
from tbp_core.replay import Record

NEVER = 1e6
"""It stands for an infinite time, which JSON lacks."""
OTHER_AIRLINES_FLIGHT = "another airline's flight"
STAY_MINUTES = 25
"""A day does not say when an aircraft leaves. It is drawn for this long after its last trip."""


@lru_cache(maxsize=8)
def layout_of(day: Day, hub: Hub) -> ApronLayout:
    """Return the map and places that a day is drawn on."""
    kept = AirportMap.of(day.tables["map_shapes"])
    return ApronLayout.of(kept, hub.stand_places, hub.area_places, hub.drive_seconds)


def map_data(airport: AirportMap) -> dict[str, Any]:
    """Return a map's shapes and credit as the browser draws them."""
    shapes = [[s.kind, s.name, _flat(s.points)] for s in airport.shapes if s.kind != GATE]
    return {"shapes": shapes, "credit": airport.credit}


@dataclass(frozen=True, eq=False)
class Scene:
    """A scene is what the apron's picture shows: the trips locked by `until`, and direct runs."""

    day: Day
    record: Record
    until: float
    """Areas serve trips in turn, so those that lock later change none of the scene."""
    runs: Sequence[Run] = ()
    airline: str | None = None
    """Only its own arrivals are shown, and of the others nothing but the areas' totals."""

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.of(self.record, self.until)

    @property
    def hub(self) -> Hub:
        return self.record.timeline.hub

    @property
    def layout(self) -> ApronLayout:
        return layout_of(self.day, self.hub)

    def data(self) -> dict[str, Any]:
        layout, hub = self.layout, self.hub
        stands = zip(hub.stand_names, layout.stands.round().tolist(), layout.headings, strict=True)
        routes: dict[tuple[float, ...], list[int]] = {}

        def route(start: Points, end: Points) -> int:
            if (key := (*start, *end)) not in routes:
                routes[key] = [len(routes), *_flat(layout.route(start, end))]
            return routes[key][0]

        trips = [
            trip | {"route": route(layout.areas[trip["area"]], layout.stands[trip["stand"]])}
            for trip in self._trips()
        ]
        runs = [
            run | {"approach": route(start, stand), "route": route(stand, end)}
            for run, (start, stand, end) in self._runs()
        ]
        return map_data(layout.airport) | {
            "stands": [[name, *place, round(float(angle), 2)] for name, place, angle in stands],
            "areas": [self._area(area) for area in range(len(hub.area_names))],
            "firstStep": self.outcome.steps.start,
            "stepMinutes": self.record.settings.step_minutes,
            "flights": self._flights(),
            "trips": trips,
            "runs": runs,
            "routes": [points[1:] for points in routes.values()],
            "partial": self.airline is not None,
        }

    def _shown(self, leg: Leg) -> Flags:
        return flights_of(self.day, self.hub, self.airline, leg)

    @cached_property
    def _departures(self) -> np.ndarray:
        return np.where(self._shown("departure"), self.hub.departure_names, OTHER_AIRLINES_FLIGHT)

    def _flights(self) -> dict[int, dict[str, Any]]:
        hub, facts, trips = self.hub, self.outcome.facts, self.outcome.trips
        last = np.nan_to_num(facts.on_block)
        np.maximum.at(last, hub.trips.arrival[trips], facts.unloaded(hub)[trips])
        came = np.flatnonzero((facts.on_block <= self.until) & self._shown("arrival"))
        origins = self.day.tables["arrivals"].set_index("flight")["origin"].to_dict()
        found: dict[int, dict[str, Any]] = {}
        next_in: dict[str, float] = {}
        for arrival in came[np.argsort(-facts.on_block[came], kind="stable")].tolist():
            name, stand = hub.arrival_names[arrival], int(facts.stand[arrival])
            on_block, unloaded = float(facts.on_block[arrival]), last[arrival]
            leaves = min(unloaded + STAY_MINUTES, next_in.get(hub.stand_names[stand], np.inf) - 3)
            next_in[hub.stand_names[stand]] = on_block
            found[arrival] = {
                "name": name,
                "origin": origins.get(name, ""),
                "stand": stand,
                "scheduled": _time(self.record.timeline.scheduled[arrival]),
                "onBlock": _time(on_block),
                "leaves": _time(max(leaves, unloaded + 1)),
            }
        return found

    def _trips(self) -> list[dict[str, Any]]:
        outcome, hub, facts = self.outcome, self.hub, self.outcome.facts
        links, buffer = outcome.buffers
        tight: dict[int, list[list[Any]]] = {}
        for at in np.argsort(buffer, kind="stable"):
            if buffer[at] >= self.record.settings.missed_curve.hot_minutes:
                break
            trip, departure, bags = (column[links[at]] for column in hub.connections)
            spare = round(max(float(buffer[at]), -NEVER), 1)
            tight.setdefault(int(trip), []).append([self._departures[departure], int(bags), spare])
        shown, unloaded, leaves = self._shown("arrival"), facts.unloaded(hub), facts.leaves(hub)
        return [
            {
                "id": trip,
                "name": hub.trip_names[trip],
                "flight": arrival,
                "stand": int(facts.stand[arrival]),
                "area": int(outcome.areas[at]),
                "bags": int(hub.trips.bags[trip]),
                "containers": 1 if hub.trips.single[trip] else 2,
                "leaves": _time(leaves[trip]),
                "reach": _time(outcome.prices.reach[at]),
                "finish": _time(outcome.finish[at]),
                "tight": tight.get(trip, []),
            }
            | ({"unloaded": _time(unloaded[trip])} if leaves[trip] > unloaded[trip] + TINY else {})
            for at, trip in enumerate(outcome.trips.tolist())
            if shown[arrival := int(hub.trips.arrival[trip])]
        ]

    def _area(self, area: int) -> dict[str, Any]:
        """Describe an area. Its queue is the bags that it owes, less its running intake."""
        outcome, own = self.outcome, np.flatnonzero(self.outcome.areas == area)
        own = own[np.argsort(outcome.prices.reach[own], kind="stable")]
        reach, bags = outcome.prices.reach[own], self.hub.trips.bags[outcome.trips[own]]
        moment, total = outcome.facts.staffing.moment[area], outcome.facts.staffing.total[area]
        idle = np.maximum.accumulate(np.interp(reach, moment, total) - bags.cumsum() + bags)
        owed = idle + bags.cumsum()
        if self.airline is not None and len(own):  # by the minute, so that no trip shows
            minutes = np.unique(np.ceil(reach))
            reach, owed = minutes, owed[np.searchsorted(reach, minutes, "right") - 1]
        return {
            "name": self.hub.area_names[area],
            "place": _flat(self.layout.areas[area]),
            "levels": self.hub.levels[area].tolist(),
            "reach": list(map(_time, reach)),
            "owed": _rounded(owed),
            "moment": list(map(_time, moment)),
            "total": _rounded(total),
            "work": _rounded(outcome.work[area]),
            "capacity": _rounded(outcome.capacity[area]),
        }

    def _runs(self) -> list[tuple[dict[str, Any], tuple[Points, Points, Points]]]:
        """Describe each run, with where its vehicle comes from, loads and delivers."""
        if not self.runs:
            return []
        outcome, layout, found = self.outcome, self.layout, []
        pairs, shown, last = outcome.pairs, self._shown("arrival"), dict[int, Points]()
        for run, saved in zip(self.runs, outcome.saved_by(self.runs).tolist(), strict=True):
            arrival, departure = int(pairs.arrival[run.pair]), int(pairs.departure[run.pair])
            stand, end = layout.stands[outcome.facts.stand[arrival]], self._stand_of(departure)
            about = {
                "vehicle": run.vehicle + 1,
                "flight": arrival,
                "departure": self._departures[departure],
                "bags": round(pairs.bags[run.pair]),
                "saved": round(saved, 1),
                "setOff": _time(run.set_off),
                "leaves": _time(run.left_at),
                "delivered": _time(run.delivered_at),
                "placed": not np.isnan(self.hub.departure_places[departure, 0]),
            }
            if shown[arrival]:
                found.append((about, (last.get(run.vehicle, stand), stand, end)))
            last[run.vehicle] = end
        return found

    def _stand_of(self, departure: int) -> Points:
        """Return a departure's stand, or else one near the area with its shortest belt."""
        if not np.isnan(place := self.hub.departure_places[departure]).any():
            return place
        area = self.hub.belt_seconds[:, self.outcome.facts.makeup[departure]].argmin()
        near = distances(self.layout.areas[[area]], self.layout.stands)[0].argsort()[:20]
        return self.layout.stands[near[departure % len(near)]]


def _time(minutes: float) -> float:
    return round(min(float(minutes), NEVER), 4)


def _rounded(values: Floats) -> list[float]:
    return [int(value) if value % 1 == 0 else value for value in values.round(2).tolist()]


def _flat(points: Points) -> list[int]:
    return points.round().astype(int).ravel().tolist()
