"""A made-up airport on the equator, where a thousandth of a degree is 111.2 m either way."""

import json

from tbp.data.files.sources import Upload
from tbp.data.maps.osm import read_map

METRES = 111_194.9
HALL = [(-100, 260), (700, 260), (700, 320), (-100, 320), (-100, 260)]
FEATURES = [
    ({"aeroway": "runway", "ref": "09/27"}, [(-500, -600), (2000, -600)]),
    ({"aeroway": "taxiway"}, [(-200, 0), (900, 0)]),
    ({"aeroway": "terminal", "name": "Hall"}, HALL),
    ({"aeroway": "parking_position", "ref": "1"}, [(0, 0), (0, 120), (0, 220)]),
    ({"aeroway": "parking_position", "ref": "2"}, [(300, 220), (300, 0)]),  # drawn nose first
    ({"aeroway": "parking_position", "ref": "V 106"}, [(600, -200)]),
    ({"aeroway": "parking_position", "ref": "A26 A28"}, [(500, 0), (500, 220)]),
    ({"aeroway": "parking_position", "name": "D8a"}, [(700, 0), (700, 220)]),
    ({"aeroway": "parking_position"}, [(150, 0), (150, 220)]),
    ({"aeroway": "gate", "ref": "B14;B60"}, [(150, 265)]),
    ({"aeroway": "windsock"}, [(0, -500)]),
]


def overpass(features=FEATURES):
    elements = []
    for number, (tags, points) in enumerate(features):
        nodes = [{"lat": y / METRES, "lon": x / METRES} for x, y in points]
        shape = (
            {"type": "node", **nodes[0]} if len(nodes) == 1 else {"type": "way", "geometry": nodes}
        )
        elements.append({"id": number, "tags": tags} | shape)
    return {"elements": elements}


def geojson():
    def geometry(points):
        line = [[x / METRES, y / METRES] for x, y in points]
        if len(line) == 1:
            return {"type": "Point", "coordinates": line[0]}
        closed = line[0] == line[-1]
        return {
            "type": "MultiPolygon" if closed else "LineString",
            "coordinates": [[line]] if closed else line,
        }

    features = [{"type": "Feature", "properties": t, "geometry": geometry(p)} for t, p in FEATURES]
    return {"type": "FeatureCollection", "features": features}


def read(data, name="map.json"):
    return read_map(Upload(name, data if isinstance(data, bytes) else json.dumps(data).encode()))


def written(folder, data=None):
    (folder / "map.json").write_text(json.dumps(data or overpass()))
    return folder / "map.json"
