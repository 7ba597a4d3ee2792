"""Made-up files in the shapes of real ones that headings alone do not settle.

Each has a flight every half hour, and the answers are read off the files.
"""

import pytest

from tbp import InputError, import_day
from tbp.data.importers.import_files import open_import_files
from tbp.data.importers.profile import Profile
from tests.days import DATA
from tests.importers.asking import asked, clock, tried
from tests.importers.reading import fates, flights, warned

XQQ = {"airport": "XQQ"}


def case(name, **choices):
    inputs = open_import_files([DATA / "cases" / name])
    return tried(inputs, Profile(**choices), "2026-05-12")


def every_half_hour(code, number, start, late=None, count=6):
    return {
        f"{code}{number + n}": clock(due) + ("" if late is None else f" {clock(due + late)}")
        for n, due in enumerate(range(start, start + 30 * count, 30))
    }


def due(day, table):
    return {flight: times[:5] for flight, times in flights(day, table).items()}


@pytest.mark.parametrize(
    ("name", "choices", "lates", "doubts"),
    [
        ("airport-with-two-codes", XQQ, None, {}),
        ("airport-with-two-codes", {"airport": "LXQQ"}, None, {}),
        ("both-ends-in-one-list", XQQ, None, {"both-ends": "yes"}),
        ("both-ends-in-one-list", {}, None, {"both-ends": "yes"}),
        ("codeshares-airport-unread", {}, (7, 7), {"twins": "merge"}),
        ("empty-column-wins", {}, None, {"departure-scheduled": "sched"}),
        ("legs-named-departures", XQQ, (4, 7), {}),
        ("operating-number-ignored", XQQ, (4, 7), {"flight": "operatingflightno"}),
        ("placeholder-1970", {}, None, {"arrival-scheduled": "sarrlocal"}),
        ("runway-time-in-status", {}, (-3, 16), {}),
    ],
)
def test_six_flights_each_way(name, choices, lates, doubts):
    day, report = case(name, **choices)
    read, (came, left) = flights if lates else due, lates or (None, None)
    assert read(day, "arrivals") == every_half_hour("ZQ", 100, 360, came)
    assert read(day, "departures") == every_half_hour("ZQ", 200, 450, left)
    assert asked(report) == doubts
    assert ("'LANDED 0557' is a runway time" in warned(day)) == (name == "runway-time-in-status")
    assert ("pasted twice" in warned(day)) == (name == "operating-number-ignored")
    if name == "both-ends-in-one-list":
        assert day.tables["arrivals"]["origin"][0] == day.tables["departures"]["destination"][0]
        assert day.tables["arrivals"]["origin"][0] == "XAA"


def test_headings_behind_a_prefix():
    day, _ = case("apdf-headings", timezone="Europe/Paris")
    assert flights(day) == every_half_hour("ZQA", 100, 480, 4)
    assert flights(day, "departures") == every_half_hour("ZQA", 200, 570, 7)
    assert day.tables["arrivals"]["stand"].tolist()[:2] == ["201", "202"]


def test_a_partners_row_names_the_operator():
    day, _ = case("codeshare-under-partner")
    assert flights(day) == every_half_hour("ZQ", 1400, 360, 5, count=5)
    assert flights(day, "departures") == every_half_hour("ZQ", 2400, 450, 5, count=5)


def test_trains_and_buses_are_counted_as_left_out():
    day, _ = case("trains-as-flights")
    assert list(flights(day)) == ["ZQ100", "ZQ102", "ZQ104"]
    assert list(flights(day, "departures")) == ["ZQ201", "ZQ203", "ZQ205"]
    left_out = "left out: not an aircraft, but a train, bus or lorry"
    assert fates(day, "arrivals.csv") == {"used": 3, left_out: 3}


@pytest.mark.parametrize(
    ("name", "answers", "count", "first"),
    [
        ("both-ends-in-one-list", {"both-ends": "no"}, 12, "ZQ100"),
        ("codeshares-airport-unread", {"twins": "keep"}, 12, "ZQ100"),
        ("codeshare-under-partner", {"operator": "naming"}, 5, "QY4400"),
        ("operating-number-ignored", {"flight": "none"}, 6, "ZQ@0600"),
        ("operating-number-ignored", {"flight": "none", "flights-twice": "each"}, 18, "ZQ@0600"),
        ("trains-as-flights", {"equipment": "keep"}, 6, "ZQ100"),
    ],
)
def test_the_other_answer_gives_the_other_reading(name, answers, count, first):
    day, report = case(name, answers=answers, **XQQ)
    assert (len(flights(day)), next(iter(flights(day)))) == (count, first)
    assert {doubt.key for doubt in report.doubts if doubt.answered} == set(answers)


def test_arrivals_alone_are_refused_with_what_to_add():
    with pytest.raises(InputError, match=r"each transfer bag is due.*departures\.csv .* and STD"):
        import_day(DATA / "cases" / "arrivals-only")


def test_a_hint_offers_the_columns_whose_cells_fit():
    refusal, _ = case("hint-hides-the-time")
    assert refusal.problems[0].cause.endswith(
        "is it one of 'record.travellerTime' (like '2026-05-12 06:00') or 'record.chocks' "
        "(like '2026-05-12 06:05')? Say so on the Data page, or in a profile (--profile)"
    )
