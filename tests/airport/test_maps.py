import gzip
import json

import numpy as np
import pytest

from tbp import InputError, Settings, generate_day, load_day, replay_day, write_day
from tbp.analysis.scene import layout_of
from tbp.data.maps.apron_layout import ApronLayout
from tbp.data.maps.matching import match_stands
from tbp.data.maps.osm import read_map
from tbp.data.maps.placement import MapPlacement
from tbp.data.maps.shapes import AirportMap
from tbp_core.model.hub import Hub
from tests.airport.maps import FEATURES, HALL, METRES, geojson, overpass, read, written
from tests.days import DATA, SHARED, TINY, needs_reference_days, tiny, tiny_files

FLIGHTS = """flight,direction,scheduled,actual,stand
ZQ101,arrival,2026-03-09 08:00,2026-03-09 08:02,v106
ZQ102,arrival,2026-03-09 08:10,2026-03-09 08:11,Stand 01
ZQ103,arrival,2026-03-09 08:20,2026-03-09 08:25,X99
ZQ201,departure,2026-03-09 09:30,2026-03-09 09:31,B60
"""


def places(airport, *names):
    """In metres from stand 1's aircraft, which is at (0, 200)."""
    found = match_stands(airport, ["1", *names]).places
    return [(found[name] - found["1"] + (0, 200)).round(-1).tolist() for name in names]


def test_untidy_names_are_found_and_each_aircraft_stands_at_the_inner_end():
    airport = read(overpass())
    assert places(airport, "02", "v106", "A28", "Gate D08A", "B60") == [
        *([300, 200], [600, -200], [500, 200], [700, 200], [150, 200])
    ]
    found = match_stands(airport, ["B60", "A2", "V10", "A26", ""])
    assert (found.not_found, found.by_gate, found.doubtful) == (["A2", "V10"], ["B60"], [])


def test_a_name_in_two_places_is_doubted_and_goes_to_the_one_by_its_gate():
    more = [({"aeroway": "parking_position", "ref": "B14"}, [(x, 200)]) for x in (1900, 180)]
    airport = read(overpass(FEATURES + more))
    assert places(airport, "B14") == [[180, 200]]
    assert match_stands(airport, ["B14"]).doubtful == ["B14"]


def test_gates_stay_in_their_row_though_far_stands_have_two_of_their_names(tbp, tmp_path):
    case = DATA / "cases" / "gate-named-like-far-stand"
    files = case / "arrivals.csv", case / "departures.csv", "--airport-map", case / "map.json"
    _, _, err = tbp("import", *files, "--out", tmp_path / "day")
    stands = load_day(tmp_path / "day").tables["stands"].set_index("stand")
    row = stands.loc[[f"M{number}" for number in range(21, 27)], ["x", "y"]].to_numpy(float)
    # A thousandth of a degree of longitude is 76 m at 47 degrees north.
    assert np.linalg.norm(np.diff(row, axis=0), axis=1) == pytest.approx([76] * 5, abs=1)
    assert "check them: M21, M22" in err


def row_of(kind, numbers, x):
    return [({"aeroway": kind, "ref": f"M{n}"}, [(x + 60 * n, 900)]) for n in numbers]


def test_stands_stay_stands_though_far_gates_have_their_names():
    more = row_of("parking_position", range(1, 7), 3000) + row_of("gate", (1, 2), 0)
    airport = read(overpass(FEATURES + more))
    assert places(airport, "M1", "M3") == [[3060, 900], [3180, 900]]
    assert match_stands(airport, ["M1", "M3"]).doubtful == ["M1"]


def test_a_stand_far_from_its_neighbours_by_name_is_doubted_but_two_rows_are_not():
    def strays(here, there):
        more = row_of("parking_position", here, 0) + row_of("parking_position", there, 3000)
        return match_stands(read(overpass(FEATURES + more)), [f"M{n}" for n in range(1, 11)]).strays

    assert strays([1, 2, 3, 5, 6], [4]) == {"M4": ("M5", pytest.approx(2940, abs=2))}
    assert list(strays(range(3, 11), [1, 2])) == ["M1", "M2"]
    assert strays(range(1, 6), range(6, 11)) == {}


def with_features_that_are_nowhere():
    shapes = [{"type": kind, "coordinates": none}
              for kind in ("Point", "LineString", "Polygon", "MultiPolygon")
              for none in ([], None, [[]])]  # fmt: skip
    shapes += [None, {}, {"type": "Point"}, {"type": "Point", "coordinates": [None, None]}]
    gate, data = {"properties": {"aeroway": "gate", "ref": "X1"}}, geojson()
    data["features"] += [gate, *(gate | {"geometry": shape} for shape in shapes)]
    return data


def with_nodes_apart():
    data = overpass()
    for way in [element for element in data["elements"] if "geometry" in element]:
        nodes = [
            {"type": "node", "id": 100 * way["id"] + 100 + at} | node
            for at, node in enumerate(way.pop("geometry"))
        ]
        way["nodes"] = [node["id"] for node in nodes]
        data["elements"] += nodes
    return data


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (geojson(), "export.geojson"),
        (with_nodes_apart(), "map.json"),
        (gzip.compress(json.dumps(overpass()).encode()), "map.json.gz"),
        (with_features_that_are_nowhere(), "export.geojson"),
    ],
    ids=["geojson", "nodes", "gzip", "nowhere"],
)
def test_every_form_gives_the_same_map(data, name):
    assert read(data, name).table().equals(read(overpass()).table())


def test_a_terminal_in_pieces_becomes_one_outline():
    pieces = [HALL[:3], HALL[3:], HALL[2:4][::-1]]
    ways = overpass([({}, piece) for piece in pieces])["elements"]
    members = [{"type": "way", "ref": 0, "role": "outer", "geometry": w["geometry"]} for w in ways]
    data = overpass(FEATURES[3:])
    data["elements"].append(
        {"type": "relation", "members": members, "tags": {"aeroway": "terminal"}}
    )
    (terminal,) = read(data).of_kind("terminal")
    assert (len(terminal.points), np.ptp(terminal.points, axis=0).tolist()) == (5, [800, 60])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"<osm></osm>", "Overpass JSON"),
        (b'{"elements": [\n{"type"', "row 2"),
        ({"flights": []}, "no list of elements or features"),
        (overpass(FEATURES[:3]), "has no stand"),
        (overpass() | {"remark": "runtime error: Query timed out"}, "incomplete"),
        (overpass([*FEATURES, (FEATURES[0][0], [(9e4, 0)])]), "more than one airport"),
        (
            overpass([(FEATURES[3][0], [(0, 2e7)])]),
            "element 1 has coordinates that are missing or not",
        ),
        (
            {"features": [{"properties": FEATURES[0][0], "geometry": 3}]},
            "feature 1 has no readable",
        ),
        ({"version": 0.6, "elements": []}, "is empty.* ICAO code"),
        ({"type": "FeatureCollection", "features": []}, "is empty"),
        ({"elements": [], "remark": "runtime error: Query timed out"}, "empty.* ran out of time"),
    ],
    ids=range(11),
)
def test_a_bad_map_is_refused_with_its_name_and_cause(data, words):
    with pytest.raises(InputError, match=f"map.json.*{words}"):
        read(data)


def test_an_import_lists_the_stands_not_found_and_labels_its_estimates(tbp, tmp_path):
    (tmp_path / "flights.csv").write_text(FLIGHTS)
    where = f"WEST={100 / METRES},{200 / METRES}"
    code, out, err = tbp(
        "import", tmp_path / "flights.csv", "--airport-map", written(tmp_path), "--area", where,
        "--out", tmp_path / "day",
    )  # fmt: skip
    assert (code, "1 stand not found: X99" in err, "OpenStreetMap" in out) == (0, True, True)
    day = load_day(tmp_path / "day")
    drives = day.tables["drive_times"].set_index(["stand", "area"])
    # From (600, -200) to (200, 100) is 500 m, so 700 m of road, which take 126 s at 20 km/h.
    assert drives.loc["v106", "WEST"].tolist() == [218 + 126]
    assert set(day.tables["estimated_drives"]["stand"]) == {"v106", "Stand 01", "X99"}
    assert "drive times estimated from distance" in day.origin
    assert set(day.tables["stands"]["stand"]) == {"v106", "Stand 01", "B60"}
    assert "X99" in "".join(entry.text for entry in day.account.of("warning"))


def test_own_drives_are_kept_and_only_the_lacking_ones_estimated(tbp, tmp_path):
    (tmp_path / "flights.csv").write_text(FLIGHTS.replace("Stand 01", "01"))
    (own := tmp_path / "own").mkdir()
    for name in ("areas.csv", "drive_times.csv", "belt_times.csv"):
        (own / name).write_text(tiny_files()[name])
    command = (
        "import",
        tmp_path / "flights.csv",
        "--tables",
        own,
        "--out",
        tmp_path / "day",
        "--force",
    )
    assert tbp(*command)[0] == 2
    for kept in ({"01": 420, "02": 420}, {}):
        assert tbp(*command, "--airport-map", written(tmp_path))[0] == 0
        tables = load_day(tmp_path / "day").tables
        drives = tables["drive_times"]
        real = drives[~drives["stand"].isin(tables["estimated_drives"]["stand"])]
        assert real.groupby("stand")["seconds"].sum().to_dict() == kept
        assert {"v106", "X99"} <= set(drives["stand"]) - set(real["stand"])
        (own / "drive_times.csv").unlink(missing_ok=True)


def test_a_whole_day_keeps_its_score_and_its_map_survives_csv_and_excel(tbp, tmp_path):
    assert (
        tbp("import", TINY, "--airport-map", written(tmp_path), "--out", tmp_path / "day")[0] == 0
    )
    day = load_day(tmp_path / "day")
    assert replay_day(day).score == replay_day(tiny()).score
    write_day(day, tmp_path / "day.xlsx")
    assert load_day(tmp_path / "day.xlsx").digest == day.digest != tiny().digest
    kept = AirportMap.of(day.tables["map_shapes"])
    assert "OpenStreetMap" in kept.credit
    placed = MapPlacement(day, kept).on_map({"NORTH": np.array([0, 50]), "SOUTH": np.array([9, 0])})
    assert (day.synthetic, placed.synthetic, placed.warnings) == (
        "places of areas",
        "",
        tiny().warnings,
    )


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--area", "NORHT=0,0"], "did you mean 'NORTH'"),
        (["--area", "NORTH=8.5,50"], "km from the nearest stand"),
        (["--area", "NORTH=nan,0"], "from the nearest stand"),
        (["--area", "NORTH"], "NAME=LATITUDE,LONGITUDE"),
        (["--airport-map", "nowhere.json"], "nowhere.json: there is no such file"),
    ],
)
def test_a_mistaken_command_writes_nothing(tbp, tmp_path, more, words):
    code, _, err = tbp(
        "import", TINY, "--airport-map", written(tmp_path), *more, "--out", tmp_path / "day"
    )
    assert (code, words in err, (tmp_path / "day").exists()) == (2, True, False)


def test_another_airports_map_is_refused():
    with pytest.raises(InputError, match="none of the day's stands"):
        MapPlacement(tiny(), read(overpass(FEATURES[5:]))).on_map()


def test_a_generated_day_fits_on_a_map_with_too_few_stands(small):
    day = MapPlacement(small, read(overpass())).on_map()
    assert (day.bags, day.synthetic) == (small.bags, "everything")
    assert len(day.tables["stands"]) == len(small.tables["stands"])


@needs_reference_days
@pytest.mark.parametrize(
    ("code", "runways", "gate"),
    # Zurich's displaced thresholds are mapped apart from their runways.
    [("EDDF", [2800, 4000, 4000, 4000], "Z54"), ("LSZH", [2500, 3300 - 150, 3700 - 450], "E19")],
)
def test_a_real_airport_has_its_published_runways_and_a_generated_day_replays(code, runways, gate):
    airport = read_map(SHARED / "data" / "maps" / f"{code}.overpass.json")
    lengths = sorted(
        np.hypot(*np.ptp(runway.points, axis=0)) for runway in airport.of_kind("runway")
    )
    assert lengths[-len(runways) :] == pytest.approx(runways, rel=0.02)
    (place,) = match_stands(airport, [gate]).places.values()
    assert np.linalg.norm(airport.points_along("terminal") - place, axis=1).min() < 70
    day = MapPlacement(generate_day(bags=4000, seed=3), airport).on_map()
    assert not match_stands(airport, day.tables["arrivals"]["stand"]).not_found
    assert replay_day(day, "det", Settings(every=10)).score.bags == day.bags == 4000


def test_a_sample_stands_at_the_drawn_airport_and_its_tugs_keep_to_the_roads(small):
    layout = layout_of(small, Hub.of(small))
    assert layout.airport.of_kind("runway")
    roads = layout.airport.points_along("road", 2)
    for stand in layout.stands[::9]:
        corners = layout.route(layout.areas[0], stand)[1:-1]
        assert all(np.linalg.norm(roads - corner, axis=1).min() < 2 for corner in corners)
        assert (np.diff(corners, axis=0) == 0).any(axis=1).all()


def test_a_day_without_places_gets_a_diagram_that_says_so():
    nowhere = np.full((2, 2), np.nan)
    layout = ApronLayout.of(AirportMap([]), nowhere, nowhere, np.array([[300.0, 90], [60, 200]]))
    assert "not a map" in layout.airport.credit
    assert np.abs(layout.stands[:, None, 0] - layout.areas[:, 0]).argmin(axis=1).tolist() == [1, 0]
