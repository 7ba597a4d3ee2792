"""Where a day's stands and areas are drawn, on its own map or on the best that it allows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from tbp.data.maps.drawn import drawn_airport, is_drawn
from tbp.data.maps.matching import place_of
from tbp.data.maps.shapes import STAND, AirportMap, Points, Shape, distances, dotted, simplified

ROAD_GRAIN = 10
STAND_GAP = 60
PLAIN = "The day's own places, without a map"
SCHEMATIC = "A diagram, not a map: the day gives no places"


@dataclass(frozen=True, eq=False)
class Ground:
    airport: AirportMap
    stands: Points
    areas: Points

    @classmethod
    def of(cls, kept: AirportMap, stands: Points, areas: Points, drives: Points) -> "Ground":
        """NaN is a place that the day does not give, and `drives` is [stand, area] seconds."""
        placed = ~np.isnan(stands).any(axis=1)
        if not placed.any() or np.isnan(areas).all():
            return _diagram(drives)
        stands, areas = stands.copy(), areas.copy()
        for area in np.flatnonzero(np.isnan(areas).any(axis=1)):
            areas[area] = stands[placed][drives[placed, area].argmin()] + (0, STAND_GAP)
        if kept.shapes:
            airport = kept
        elif is_drawn(areas[:2], stands[placed]):  # a what-if may have moved or added the others
            airport = drawn_airport(stands[placed])
        else:
            airport = AirportMap(_bare(stands[placed], areas), PLAIN)
        if not placed.all():
            corner = stands[placed].min(axis=0) - (0, 3 * STAND_GAP)
            stands[~placed] = corner + STAND_GAP * _rows(int((~placed).sum()), 16)
            pen = Shape("pen", _around(stands[~placed], 45), "Not on the map")
            airport = AirportMap([*airport.shapes, pen], airport.credit)
        return cls(airport, stands, areas)

    @cached_property
    def headings(self) -> Points:
        """[stand]: where a nose points, in radians from east. North where the map does not say."""
        lines = [shape for shape in self.airport.all(STAND) if len(shape.points) > 1]
        if not lines:
            return np.full(len(self.stands), np.pi / 2)
        apart = distances(self.stands, np.array([place_of(line) for line in lines]))
        east, north = np.array([line.points[-1] - line.points[0] for line in lines]).T
        angles = np.arctan2(north, east)[apart.argmin(axis=1)]
        return np.where(apart.min(axis=1) < 30, angles, np.pi / 2)

    def route(self, start: Points, end: Points) -> Points:
        """Along the service roads, or straight where the map has none."""
        corners, before = self._roads
        if len(corners) == 0:
            return np.array([start, end])
        first, at = distances(np.array([start, end]), corners).argmin(axis=1)
        if first not in before:
            before[first] = self._ways_from(first)
        way = [at]
        while (at := before[first][at]) >= 0:
            way.append(at)
        return simplified(np.vstack([start, corners[way[::-1]], end]), 1.0)

    @cached_property
    def _roads(self) -> tuple[Points, dict[int, list[int]]]:
        return np.array(list(self._neighbours), float) * ROAD_GRAIN, {}

    @cached_property
    def _neighbours(self) -> dict[tuple[int, int], set[tuple[int, int]]]:
        found: dict[tuple[int, int], set[tuple[int, int]]] = {}
        for road in self.airport.all("road"):
            cells = (dotted(road.points, ROAD_GRAIN) / ROAD_GRAIN).round().astype(int).tolist()
            for one, other in pairwise((x, y) for x, y in cells):
                found.setdefault(one, set()).add(other)
                found.setdefault(other, set()).add(one)
        return found

    @cached_property
    def _links(self) -> list[list[int]]:
        number = {cell: at for at, cell in enumerate(self._neighbours)}
        return [sorted(number[cell] for cell in cells) for cells in self._neighbours.values()]

    def _ways_from(self, first: int) -> list[int]:
        """For each piece of road, the one before it on the shortest way; all are equally long."""
        before, reached = [-2] * len(self._links), [first]
        before[first] = -1
        for at in reached:
            for other in self._links[at]:
                if before[other] == -2:
                    before[other] = at
                    reached.append(other)
        return before


def _diagram(drives: Points) -> Ground:
    """The areas in a row, and each stand under its nearest."""
    count, nearest = drives.shape[1], drives.argmin(axis=1)
    across = int(np.clip(np.sqrt(len(drives) / count), 2, 8))
    areas = np.column_stack([STAND_GAP * (across + 2.0) * np.arange(count), np.zeros(count)])
    stands = np.zeros((len(drives), 2))
    for area, place in enumerate(areas):
        own = np.flatnonzero(nearest == area)
        stands[own] = place + STAND_GAP * (_rows(len(own), across) - ((across - 1) / 2, 3))
    return Ground(AirportMap(_bare(stands, areas), SCHEMATIC), stands, areas)


def _bare(stands: Points, areas: Points) -> list[Shape]:
    lines = [Shape(STAND, place + np.array([[0, -20], [0, 20]])) for place in stands]
    return [Shape("apron", _around(np.vstack([stands, areas]))), *lines]


def _rows(count: int, across: int) -> Points:
    return np.column_stack([np.arange(count) % across, -1.2 * (np.arange(count) // across)])


def _around(points: Points, margin: float = 90) -> Points:
    (west, south), (east, north) = points.min(axis=0) - margin, points.max(axis=0) + margin
    return np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
