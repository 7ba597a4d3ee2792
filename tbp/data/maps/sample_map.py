"""Draw the made-up airport that samples, generated days and bare imports stand at."""

import numpy as np

from tbp.data.maps.shapes import STAND, AirportMap, Points, Shape
from tbp.data.synthetic.airport import APRON_ROWS, APRONS, AREAS, PIER_SIDE, PIERS

CREDIT = "A made-up airport"
PIER_END = -440
NORTH_ROAD, SOUTH_ROAD = 0, -560


def is_sample_layout(areas: Points, stands: Points) -> bool:
    """Tell whether a day's places are those of the generator."""
    beside_pier = np.isin(stands[:, 0], [x + s * PIER_SIDE for _, x, _ in PIERS for s in (-1, 1)])
    known = {(x, y) for _, x, y, _ in AREAS}
    on_apron = np.isin(stands[:, 1], APRON_ROWS)
    return set(map(tuple, areas.tolist())) <= known and bool((beside_pier | on_apron).all())


def sample_airport_map(stands: Points) -> AirportMap:
    """Draw the made-up airport's map, with a lead-in line for each of the stands."""
    piers = np.array([x for _, x, _ in PIERS])
    shapes = [
        Shape("apron", _box(-1560, -680, 1260, 110)),
        *(Shape("apron", _box(x - 470, -920, x + 440, -670)) for _, x, _ in APRONS),
        Shape("runway", _line(-1750, -1130, 1600, -1130), "09/27"),
        _taxiway(-1750, -1130, -1700, -1010, 1550, -1010, 1600, -1130),
        _taxiway(-1500, -500, 1200, -500),
        *(_taxiway(x, -1130, x + 150, -1010) for x in (-900, 0, 700)),
        *(_taxiway(x, -90, x, -500) for x in (-1250, *(piers[:-1] + 250))),
        *(_taxiway(x, -500, x, -1010) for x in (-1500, -250, 1100)),
        *(_taxiway(x - 500, -795, x + 650 + 100 * (x < 0), -795) for _, x, _ in APRONS),
        Shape("terminal", _box(-1120, 20, 1150, 150), "Terminal"),
        *(Shape("terminal", _box(x - 22, PIER_END, x + 22, 25), name) for name, x, _ in PIERS),
        *(Shape("hangar", _box(x, -960, x + 130, -830)) for x in (1160, 1320)),
        *(Shape("road", road) for road in _roads(piers)),
    ]
    for place in stands:
        nose = np.array([0.0, 20 if place[1] == APRON_ROWS[0] else -20])
        if place[1] not in APRON_ROWS:
            nose = np.array([20 * np.sign(piers[np.abs(piers - place[0]).argmin()] - place[0]), 0])
        shapes.append(Shape(STAND, np.array([place - nose, place + nose])))
    return AirportMap(shapes, CREDIT)


def _roads(piers: Points) -> list[Points]:
    """Lay roads that meet on multiples of ten metres, so that a route can turn there."""
    roads = [_line(-1480, y, 1120, y) for y in (NORTH_ROAD, SOUTH_ROAD)]
    roads += [_line(x + s, NORTH_ROAD, x + s, SOUTH_ROAD) for x in piers for s in (-120, 120)]
    roads.append(_line(-1480, NORTH_ROAD, -1480, SOUTH_ROAD))
    for _, x, _ in APRONS:
        west, east = x - 440, x + 410
        roads += [_line(side, SOUTH_ROAD, side, -900) for side in (west, east)]
        roads += [_line(west, y, east, y) for y in (-690, -900)]
    return roads


def _line(*numbers: float) -> Points:
    return np.array(numbers, float).reshape(-1, 2)


def _taxiway(*numbers: float) -> Shape:
    return Shape("taxiway", _line(*numbers))


def _box(west: float, south: float, east: float, north: float) -> Points:
    return _line(west, south, east, south, east, north, west, north, west, south)
