"""Read an airport from OpenStreetMap data, as Overpass JSON or as GeoJSON."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tbp.data.files.json_text import parse_json
from tbp.data.files.sources import Source, files_in, label_of
from tbp.data.maps.shapes import GATE, STAND, AirportMap, Points, Shape, in_metres, simplified
from tbp.data.tables.cells import clean_text
from tbp_core.day import InputError, Problem

CREDIT = "© OpenStreetMap contributors, ODbL"
OVERPASS_QUERY = """[out:json][timeout:90];
area[aeroway=aerodrome][icao="EDDF"];
nwr(area)[aeroway];
out geom;"""
WIDEST_KM = 25
TOLERANCE_METRES = 1.5
AIRCRAFT_METRES = 40.0
KINDS = {
    **{kind: kind for kind in ("runway", "taxiway", "apron", "terminal", "hangar", GATE)},
    "taxilane": "taxiway",
    "parking_position": STAND,
}
_FORMATS = "Overpass JSON (from [out:json]) or GeoJSON"
_Feature = tuple[dict[str, Any], list[list[tuple[Any, Any]]]]
"""A feature is its tags, and its lines of latitude and longitude."""


def read_map(source: Source) -> AirportMap:
    """Read a map from an Overpass or GeoJSON file, or raise InputError."""
    label = label_of([source])
    if isinstance(source, Path) and not source.is_file():
        raise _refusal(label, "there is no such file")
    try:
        files = [file for file in files_in([source]) if file.kind == "json"]
    except InputError as error:
        raise _refusal(label, f"{error.problems[0].cause}; a map must be {_FORMATS}") from None
    if len(files) != 1:
        raise _refusal(label, f"is not one file of {_FORMATS}")
    if files[0].read().lstrip()[:1] == b"<":
        raise _refusal(label, f"is XML or a web page, but a map must be {_FORMATS}")
    found = list(_lines_in(parse_json(files[0]), label))
    if not any(kind in (STAND, GATE) for kind, _, _ in found):
        cause = "has no stand (aeroway=parking_position) or gate (aeroway=gate) with coordinates"
        raise _refusal(label, f"{cause}; an Overpass query must end in `out geom;`")
    latitude, longitude = np.median([line[0] for _, line, _ in found], axis=0).round(4).tolist()
    shapes = [Shape(k, in_metres(line, (latitude, longitude)), name) for k, line, name in found]
    if (km := np.ptp(np.vstack([s.points for s in shapes]), axis=0).max() / 1000) > WIDEST_KM:
        raise _refusal(label, f"spans {km:,.0f} km, so it holds more than one airport")
    shapes = _with_stands_facing_in(AirportMap(shapes))
    shapes = [s._replace(points=simplified(s.points, TOLERANCE_METRES).round()) for s in shapes]
    return AirportMap(shapes, CREDIT, Path(label).name, (latitude, longitude))


def _refusal(label: str, cause: str) -> InputError:
    return InputError([Problem(label, cause)])


def _lines_in(data: Any, label: str) -> Iterator[tuple[str, Points, str]]:
    data = data if isinstance(data, dict) else {"features": data}
    noun = next((n for n in ("element", "feature") if isinstance(data.get(f"{n}s"), list)), None)
    if noun is None:
        raise _refusal(label, f"has no list of elements or features, so it is not {_FORMATS}")
    items, remark = data[f"{noun}s"], str(data.get("remark", ""))[:200]
    timed_out = re.search("timed? ?out", remark, re.IGNORECASE)
    if timed_out or "error" in remark:
        cause = f"is {'incomplete' if items else 'empty'}, as Overpass"
        if timed_out:
            raise _refusal(label, f"{cause} ran out of time ({remark}); raise the query's timeout")
        raise _refusal(label, f"{cause} said: {remark}")
    if not items:
        cause = f"is empty: it has no {noun}s, so the query found nothing"
        raise _refusal(label, f"{cause}; check the airport's ICAO code in it")
    known = {(str(i.get("type")), str(i.get("id"))): i for i in items if isinstance(i, dict)}
    for number, item in enumerate(items, 1):
        try:
            tags, lines = _element(item, known) if noun == "element" else _geojson(item)
            if (kind := KINDS.get(str(tags.get("aeroway")))) is None:
                continue
            names = ("name", "ref") if kind == "terminal" else ("ref", "name", "local_ref")
            name = clean_text(str(next(filter(None, map(tags.get, names)), "")))[:80]
            found = [np.array(line, float).reshape(-1, 2) for line in lines if line]
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            raise _refusal(label, f"{noun} {number:,} has no readable geometry") from None
        for line in found:
            if not (np.abs(line) <= (90, 180)).all():
                cause = "has coordinates that are missing or not degrees; save the map in WGS 84"
                raise _refusal(label, f"{noun} {number:,} {cause}")
            yield kind, line, name if kind in (STAND, GATE, "terminal", "runway") else ""


def _element(item: dict[str, Any], known: dict[tuple[str, str], Any]) -> _Feature:
    """Read an element from `out geom`, from `out center`, or from nodes that are listed apart."""

    def line(one: dict[str, Any]) -> list[tuple[Any, Any]]:
        nodes = one.get("geometry") or [known.get(("node", str(n))) for n in one.get("nodes", ())]
        nodes = [node for node in nodes if node] or [one.get("center", one)]
        return [(node["lat"], node["lon"]) for node in nodes if "lat" in node]

    outer = [
        line(member if "geometry" in member else known.get(("way", str(member["ref"])), {}))
        for member in item.get("members", ())
        if member["type"] == "way" and member.get("role") != "inner"
    ]
    return item.get("tags") or {}, _joined(outer) or [line(item)]


def _joined(ways: list[list[Any]]) -> list[list[Any]]:
    """Join a multipolygon's outline, whose pieces may come in any order and either way round."""
    ways, rings = [way for way in ways if way], []
    while ways:
        ring = ways.pop()
        while ring[0] != ring[-1] and (on := [w for w in ways if ring[-1] in (w[0], w[-1])]):
            ways.remove(on[0])
            ring = ring + (on[0] if on[0][0] == ring[-1] else on[0][::-1])[1:]
        rings.append(ring)
    return rings


def _geojson(item: dict[str, Any]) -> _Feature:
    tags = item.get("properties") or {}
    tags = tags["tags"] if isinstance(tags.get("tags"), dict) else tags
    lines = [
        [p for p in line if any(n not in (None, []) for n in p)]
        for line in _parts(item.get("geometry"))
    ]
    return tags, [[(p[1], p[0]) for p in line] for line in lines]


def _parts(geometry: dict[str, Any] | None) -> list[Any]:
    """Return a geometry's lines, without a polygon's holes. One with no coordinates has none."""
    if not geometry:
        return []
    if geometry["type"] == "GeometryCollection":
        return [line for part in geometry.get("geometries") or () for line in _parts(part)]
    kind, places = geometry["type"].removeprefix("Multi"), geometry.get("coordinates")
    parts = filter(None, (places or ()) if kind != geometry["type"] else [places])
    return [{"Point": [part], "LineString": part, "Polygon": part[0]}[kind] for part in parts]


def _with_stands_facing_in(airport: AirportMap) -> list[Shape]:
    """Turn each lead-in line, drawn either way round, so that its nose is away from the taxiway."""
    from scipy.spatial import KDTree  # slow to import

    nowhere = np.full((1, 2), 1e9)
    taxiways, terminals = (
        KDTree(np.vstack([airport.points_along(kind), nowhere])) for kind in ("taxiway", "terminal")
    )

    def facing_in(points: Points) -> tuple[float, Points]:
        ends = points[[0, -1]]
        if len(points) == 1 or (ends[0] == ends[1]).all():
            return 0.0, points.mean(axis=0, keepdims=True)
        clear, beside = (np.minimum(tree.query(ends)[0], 120) for tree in (taxiways, terminals))
        inner = clear if abs(clear[0] - clear[1]) > 8 else -beside
        line = points[::-1] if inner[0] > inner[1] + 8 else points
        back = np.linalg.norm(line - line[-1], axis=1)
        way = line[-1] - line[np.flatnonzero(back >= min(20, back.max()))[-1]]
        tail = line[-1] - AIRCRAFT_METRES * way / np.linalg.norm(way)
        return float(clear.max()), np.array([tail, line[-1]])

    # A line in several pieces repeats its name, and the piece that reaches farthest in goes first.
    stands = [(*facing_in(stand.points), stand.name) for stand in airport.of_kind(STAND)]
    stands.sort(key=lambda stand: -stand[0])
    others = [shape for shape in airport.shapes if shape.kind != STAND]
    return others + [Shape(STAND, points, name) for _, points, name in stands]
