"""Decide where a day's stands and areas are drawn, on its own map or the best that it allows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from tbp.data.maps.matching import place_of
from tbp.data.maps.sample_map import is_sample_layout, sample_airport_map
from tbp.data.maps.shapes import STAND, AirportMap, Points, Shape, distances, resampled, simplified

ROAD_GRAIN = 10
STAND_GAP = 60
PLAIN = "The day's own places, without a map"
SCHEMATIC = "A diagram, not a map: the day gives no places"


@dataclass(frozen=True, eq=False)
class ApronLayout:
    """A layout has a map to draw, and a place on it for every stand and area."""

    airport: AirportMap
    stands: Points
    areas: Points

    @classmethod
    def of(cls, kept: AirportMap, stands: Points, areas: Points, drives: Points) -> "ApronLayout":
        """Complete the places, of which unknown ones are NaN. `drives` is [stand, area] seconds."""
        placed = ~np.isnan(stands).any(axis=1)
        if not placed.any() or np.isnan(areas).all():
            return _diagram(drives)
        stands, areas = stands.copy(), areas.copy()
        for area in np.flatnonzero(np.isnan(areas).any(axis=1)):
            areas[area] = stands[placed][drives[placed, area].argmin()] + (0, STAND_GAP)
        if kept.shapes:
            airport = kept
        elif is_sample_layout(areas[:2], stands[placed]):  # a what-if may have moved the others
            airport = sample_airport_map(stands[placed])
        else:
            airport = AirportMap(_plain_shapes(stands[placed], areas), PLAIN)
        if not placed.all():
            corner = stands[placed].min(axis=0) - (0, 3 * STAND_GAP)
            stands[~placed] = corner + STAND_GAP * _rows(int((~placed).sum()), 16)
            pen = Shape("pen", _box_around(stands[~placed], 45), "Not on the map")
            airport = AirportMap([*airport.shapes, pen], airport.credit)
        return cls(airport, stands, areas)

    @cached_property
    def headings(self) -> Points:
        """Return where each stand's nose points, in radians from east, or north if unknown."""
        lines = [shape for shape in self.airport.of_kind(STAND) if len(shape.points) > 1]
        if not lines:
            return np.full(len(self.stands), np.pi / 2)
        apart = distances(self.stands, np.array([place_of(line) for line in lines]))
        east, north = np.array([line.points[-1] - line.points[0] for line in lines]).T
        angles = np.arctan2(north, east)[apart.argmin(axis=1)]
        return np.where(apart.min(axis=1) < 30, angles, np.pi / 2)

    def route(self, start: Points, end: Points) -> Points:
        """Return a way along the service roads, or a straight one where the map has none."""
        from scipy.sparse.csgraph import breadth_first_order  # slow to import

        corners, graph = self._roads
        if len(corners) == 0:
            return np.array([start, end])
        first, at = distances(np.array([start, end]), corners).argmin(axis=1)
        before, way = breadth_first_order(graph, first)[1], [at]
        while (at := before[at]) >= 0:
            way.append(at)
        return simplified(np.vstack([start, corners[way[::-1]], end]), 1.0)

    @cached_property
    def _roads(self) -> tuple[Points, Any]:
        """Cut the roads into equally long pieces, and return their ends and which are joined."""
        from scipy.sparse import csr_array

        number: dict[tuple[int, int], int] = {}
        joined = []
        for road in self.airport.of_kind("road"):
            cells = (resampled(road.points, ROAD_GRAIN) / ROAD_GRAIN).round().astype(int).tolist()
            for piece in pairwise((x, y) for x, y in cells):
                one, other = (number.setdefault(cell, len(number)) for cell in piece)
                joined += [(one, other), (other, one)]
        ends = tuple(np.array(joined, int).reshape(-1, 2).T)
        graph = csr_array((np.ones(len(joined)), ends), shape=(len(number), len(number)))
        return np.array(list(number), float) * ROAD_GRAIN, graph


def _diagram(drives: Points) -> ApronLayout:
    """Put the areas in a row, and each stand under its nearest."""
    count, nearest = drives.shape[1], drives.argmin(axis=1)
    across = int(np.clip(np.sqrt(len(drives) / count), 2, 8))
    areas = np.column_stack([STAND_GAP * (across + 2.0) * np.arange(count), np.zeros(count)])
    stands = np.zeros((len(drives), 2))
    for area, place in enumerate(areas):
        own = np.flatnonzero(nearest == area)
        stands[own] = place + STAND_GAP * (_rows(len(own), across) - ((across - 1) / 2, 3))
    return ApronLayout(AirportMap(_plain_shapes(stands, areas), SCHEMATIC), stands, areas)


def _plain_shapes(stands: Points, areas: Points) -> list[Shape]:
    lines = [Shape(STAND, place + np.array([[0, -20], [0, 20]])) for place in stands]
    return [Shape("apron", _box_around(np.vstack([stands, areas]))), *lines]


def _rows(count: int, across: int) -> Points:
    return np.column_stack([np.arange(count) % across, -1.2 * (np.arange(count) // across)])


def _box_around(points: Points, margin: float = 90) -> Points:
    (west, south), (east, north) = points.min(axis=0) - margin, points.max(axis=0) + margin
    return np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
