"""Equipment is told apart however a flight list writes it."""

import pytest

from tbp.data.synthetic.aircraft import aircraft_kind, is_wide, seats_of
from tbp.data.synthetic.flights import NARROW, WIDE

# One type's names, the range of its seats in airlines' cabins, and whether it has two aisles.
TYPES = [
    ("320|32N|32A|A20N|A320|Airbus A320neo|a320-214|AIRBUS INDUSTRIE A320", 150, 186, False),
    ("321|32Q|A21N|Airbus A321-271NX", 180, 240, False),
    ("738|73H|7M8|B38M|Boeing 737 MAX 8|737-800|Boeing 737-8AF|B737-8FZ", 160, 197, False),
    ("73G|73W|B737|Boeing 737-700", 120, 149, False),
    ("223|BCS3|Airbus A220-300", 125, 150, False),
    ("E90|E190|E290|Embraer 190|Embraer ERJ-190", 94, 114, False),
    ("CR9|CRJ9|Bombardier CRJ-900|Canadair Regional Jet 900", 76, 90, False),
    ("DH4|DH8D|De Havilland Canada Dash 8-400|Dash 8 Q400|DHC-8-402", 70, 82, False),
    ("AT7|AT76|ATR 72|ATR72-600", 66, 78, False),
    ("SF3|SF34|Saab 340B", 30, 36, False),
    ("333|A333|A339|Airbus A330-300", 250, 330, True),
    ("77W|B77W|Boeing 777-300ER", 290, 430, True),
    ("788|B788|Boeing 787-8 Dreamliner", 210, 270, True),
    ("388|A388|Airbus A380-800", 450, 615, True),
]


@pytest.mark.parametrize(("names", "least", "most", "wide"), TYPES)
def test_a_type_has_one_size_under_all_its_names(names, least, most, wide):
    found = {
        name: (aircraft_kind(name), seats_of(name), is_wide(name)) for name in names.split("|")
    }
    assert len(set(found.values())) == 1, found
    kind, seats, is_wide_body = found.popitem()[1]
    assert (kind, is_wide_body) == ("passenger", wide) and least <= seats <= most


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("freighter", "74F|74Y|77X|76F|33X|ABY|M1F|ATF|B777F|Boeing 747-8F|Boeing 777-F1B|MD-11F"),
        ("freighter", "737-800(BCF)|A321-211P2F|767-300ERF|Boeing 747-4R7F|Airbus A330 Freighter"),
        ("surface", "TRN|TRS|BUS|RFS|LCH|ICE|Train|Surface Equipment-Bus|Road Feeder Service"),
        ("", "|-|TBA|nan|D-AIBF|F|1435|07:35|2026-03-02"),
    ],
)
def test_what_carries_no_passengers_by_air_has_no_seats(kind, names):
    for name in names.split("|"):
        assert (aircraft_kind(name), seats_of(name)) == (kind, None), name


def test_the_generators_own_types_keep_their_size():
    for name, seats in (NARROW | WIDE).items():
        assert (seats_of(name), is_wide(name)) == (seats, name in WIDE)
