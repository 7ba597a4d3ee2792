"""Ways of real sources that are easy to misread. The rows are made up."""

import pytest

from tbp import InputError
from tbp.data.importers.profile import read_profile
from tests.importers.reading import arrivals_of, flights, imported, transfers, warned

DAY = "2026-03-09"
T = f"{DAY} "
CAME = {"ZQ101": "08:00 08:04"}
LEFT = {"ZQ202": "10:00 10:03"}

ARRIVALS = {
    "the operator under codeshared": "flight.iata,flight.codeshared.flight_iata,sta,ata\n"
    "YX71,zq101,08:00,08:04\nZQ101,,08:00,08:04",
    "the operator under cs": "flight_iata,cs_flight_iata,sta,ata\n"
    "YX71,ZQ101,08:00,08:04\nZQ101,,08:00,08:04",
    "partners that name each other": "flight_iata,cs_flight_iata,sta,ata,from\n"
    "YX7101,ZQ101,08:00,08:04,AAA\nZQ101,YX7101,08:00,08:04,AAA",
    "a call sign beside the number": "callSign,number,sta,ata\nZQA2K,ZQ101,08:00,08:04",
    "a revised time beside the runway's": "number,movement.scheduledTime,movement.revisedTime,"
    "movement.runwayTime,status\nZQ101,08:00,08:04,07:58,Arrived",
    "the time of a status code": "flight_id,schedule_time,status_code,status_time\n"
    "ZQ101,08:00,A,08:04",
    "only the time of wheels on": "ident,scheduled_in,actual_in,actual_on\nZQ101,08:00,,08:04",
    "words after a status's time": "flight,sta,status\nZQ101,08:00,Landed 08:04 - bags on belt",
    "a dotted time in a status": "Flug,Plan,Status\nZQ101,08.00,gelandet 08.04",
    "concourses A and D": "flight,sta,ata,Xyz\nZQ101,08:00,08:04,A\nZQ101,08:00,08:04,D",
    "a number with decimals": "airline,flight,sta,ata\nzq.,1.01E+02,08:00,08:04",
    "French": "Vol,Date,Heure d'arrivée prévue,Heure d'arrivée réelle\n"
    "ZQ101,lundi 9 mars 2026,08h00,08h04\nZQ102,mardi 10 mars 2026,08h00,08h04",
    "Spanish": "Vuelo,Fecha,Hora,Hora real\n"
    "ZQ101,9 de marzo de 2026,08:00,08:04\nZQ102,10 de marzo de 2026,08:00,08:04",
    "German": "Flug,Plan,Aktuell\nMontag 9. März 2026\nZQ101,08:00,08:04\n"
    "Dienstag 10. März 2026\nZQ102,08:00,08:04",
}


@pytest.mark.parametrize("form", ARRIVALS)
def test_one_arrival_in_many_forms(form):
    assert flights(arrivals_of(ARRIVALS[form], DAY)) == CAME


BOTH = {
    "one heading for both sides": "Flight,Arr/Dep,STA/STD,On/Off Block\n"
    "ZQ101,Arr,08:00,08:04\nZQ202,Dep,10:00,10:03",
    "an airport's database": "ADID,FLNO,STOA,ONBL,STOD,OFBL\n"
    "A,ZQ101,08:00,08:04,,\nD,ZQ202,,,10:00,10:03",
    "a flight type of S": "Flight,ICAO Flight Type,ADEP,ADES,STD,ATD,STA,ATA\n"
    "ZQ101,S,AAA,HUB,06:00,06:00,08:00,08:04\nZQ202,S,HUB,BBB,10:00,10:03,12:00,12:00",
    "airports in small letters": "flight,dep.iataCode,arr.iataCode,STD,ATD,STA,ATA\n"
    "ZQ101,aaa,hub,06:00,06:00,08:00,08:04\nZQ202,hub,bbb,10:00,10:03,12:00,12:00",
}


@pytest.mark.parametrize("form", BOTH)
def test_both_sides_in_many_forms(form):
    day = imported({"f.csv": BOTH[form]}, DAY)
    assert (flights(day), flights(day, "departures")) == (CAME, LEFT)


@pytest.mark.parametrize(
    "status", ["Departed 06:10", "In air", "Estimated arr 09:10", "Expected to arrive 09:10"]
)
def test_an_arrival_that_is_on_its_way_has_not_come(status):
    day = arrivals_of(f"flight,sta,status\nZQ101,08:00,Landed 08:04\nZQ2,09:00,{status}", DAY)
    assert flights(day) == CAME | {"ZQ2": "09:00 never"}
    assert "saved before the day was over" in warned(day)


def test_the_time_of_the_last_bag_is_not_the_arrivals():
    day = arrivals_of("flight,sta,eta,status\nZQ101,08:00,08:04,Bags delivered 08:40", DAY)
    assert flights(day) == CAME


def test_a_cancellation_among_strange_words_or_in_a_remark_is_not_lost():
    rows = "ZQ1,08:00,Qqq\nZQ2,09:00,Qqq\nZQ3,10:00,Cancelado\n"
    assert flights(arrivals_of(f"flight,sta,Xyz\n{rows}", DAY))["ZQ3"] == "10:00 never"
    day = arrivals_of("flight,sta,status,Xyz\nZQ1,08:00,Landed,CAN\nZQ2,09:00,,Annulé\n", DAY)
    assert [(w.row, w.column) for w in day.warnings if "operates" in w.cause] == [(3, "Xyz")]


def test_a_diverted_arrival_with_a_time_is_named():
    day = arrivals_of("flight,sta,ata,status\nZQ1,08:00,08:30,Diverted to AAA", DAY)
    assert "'ZQ1' was diverted, yet has an actual time" in warned(day)


@pytest.mark.parametrize("heading", ["gate_destination", "locationAndStatus.gate"])
def test_the_stand_is_the_one_at_this_end(heading):
    day = arrivals_of(f"flight,sta,gate_origin,{heading}\nZQ1,08:00,B1,12.0", DAY)
    assert day.tables["arrivals"]["stand"].tolist() == ["12"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Scheduled (local),Xyz", "{0}:00,"), ("time,time_utc", "{0}:00,{1}:00")],
)
def test_times_that_say_they_are_local_are_not_moved(headings, cells):
    rows = f"A,ZQ1,{cells.format(8, 7)}\nD,ZQ2,{cells.format(10, 9)}"
    day = imported({"f.csv": f"direction,flight,{headings}\n{rows}"}, DAY, timezone="UTC+1")
    assert flights(day)["ZQ1"][:5] == "08:00"


def test_local_times_that_are_marked_as_utc():
    rows = (
        f"{way},{T}{at}+00:00,Asia/Tokyo" for way, at in (("A,ZQ1", "08:00"), ("D,ZQ2", "9:00"))
    )
    files = {"f.csv": "\n".join(["direction,flight,scheduled,timezone", *rows])}
    assert "say --times local" in warned(imported(files, timezone="Asia/Tokyo"))
    assert flights(imported(files, timezone="Asia/Tokyo", times="local"))["ZQ1"][:5] == "08:00"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("flight,Qa,Qb,STD,STA\nZQ1,AAA,HUB,06:00,08:00", "recognised as the origin"),
        ("way,flight,scheduled\nWednesday September 09\nA,ZQ1,08:00\nD,ZQ2,09:00", "has no year"),
    ],
    ids=["legs are not turns", "days are not run together"],
)
def test_what_cannot_be_told_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        imported({"f.csv": text}, DAY)


def test_a_list_without_rows_is_the_one_named():
    with pytest.raises(InputError, match=r"^arrivals\.csv: has no arrivals"):
        arrivals_of("flight,sta\n", DAY)


def test_transfers_with_their_own_spelling_of_dates_and_numbers():
    files = {
        "arrivals.csv": "flight,sta\nZQ1,2026-03-19 08:00",
        "departures.csv": "flight,std\nZQ2,2026-03-19 10:00",
        "bags to move.csv": "date,inbound flight,outbound flight,bags\n3/19/2026,ZQ1,ZQ2,1.2E+02",
    }
    assert transfers(imported(files)) == {("ZQ1", "ZQ2"): 120}


@pytest.mark.parametrize(
    ("cells", "column"), [("2026-03-19,ZQ1,ZQ2,update", "bags"), ("soon,ZQ1,ZQ2,3", None)]
)
def test_a_bad_cell_of_transfers_is_blamed_on_its_own_column(cells, column):
    good = "".join(f"2026-03-19,ZQ1,ZQ2,{bags}\n" for bags in range(1, 9))
    files = {
        "arrivals.csv": "flight,sta\nZQ1,2026-03-19 08:00",
        "departures.csv": "flight,std\nZQ2,2026-03-19 10:00",
        "bags to move.csv": f"date,inbound flight,outbound flight,bags\n{good}{cells}",
    }
    with pytest.raises(InputError) as refused:
        imported(files)
    assert [(one.row, one.column) for one in refused.value.problems] == [(10, column)]


def test_a_profile_may_have_its_accents_apart():
    profile = read_profile('[columns]\nactual = "Re\u0301el"'.encode(), "p.toml")
    assert profile.tables[0].columns == {"actual": "Réel"}
