"""Rosters are read in the forms in which people keep them."""

from datetime import date, time, timedelta
from io import BytesIO

import openpyxl
import pytest

from tbp.data import ImportReport, Upload
from tbp.data.files.sheets import sheets_in
from tbp.data.files.sources import files_in
from tbp.data.rosters.reading import looks_like_roster, read_roster
from tbp_core.day import InputError
from tests.days import ROOT

AREAS = ("Keller", "T2 Ost")
HUB = ROOT / "tests/data/small-hub"
DAILY = {"Keller": ["05:00-13:00 3", "13:00-21:00 2"], "T2 Ost": ["05:00-21:00 1"]}
WEEK = {
    "friday": {"Keller": ["05:00-13:00 2"], "T2 Ost": ["21:00-05:00 1"]},
    "saturday": {"Keller": ["05:00-13:00 1"]},
}
DATED = {"2026-03-13": WEEK["friday"], "2026-03-14": WEEK["saturday"]}


def sheet(text, name="Sheet1.csv"):
    data = text if isinstance(text, bytes) else text.replace("|", "\n").encode()
    return sheets_in(files_in([Upload(name, data)])[0])[0]


def read(text, name="Sheet1.csv", areas=AREAS, answers=(), **options):
    report = ImportReport()
    found = read_roster(
        sheet(text, name), report, rate=4, answers=dict(answers), areas=areas, **options
    )
    assert report.account().balanced
    return found, report


@pytest.mark.parametrize("areas", [AREAS, ()])
@pytest.mark.parametrize(
    "text",
    [
        "Hall,From,To,People|Keller,05:00,13:00,3|Keller,13:00,21:00,2|T2 Ost,05:00,21:00,1",
        "Keller,05:00,13:00,3|Keller,13:00,21:00,2|T2 Ost,05:00,21:00,1",
        "Dienstplan;KW 11||Bereich;Schicht;Stunden;Mitarbeiter|Keller;Früh 05-13 Uhr;8;3"
        "|;Spät 13-21 Uhr;8;2|T2 Ost;5.00-21.00;16;1,0|Summe;;32;6",
        "Hala,Od,Do,Ile|Keller,0500,1300,3|Keller,1300,2100,2|T2 Ost,5:00 AM,9:00 PM,1",
        "Area,From,Staff|Keller,5,3|Keller,13,2|Keller,21,0|T2 Ost,5,1|T2 Ost,21,0",
        "area,start,end,bags/hour|Keller,05:00,13:00,720|Keller,13:00,21:00,480|T2 Ost,5,21,240",
        "Staff no,Name,Hall,Shift|17,Ann,Keller,05-21|18,Bo,Keller,05-21|19,Cy,Keller,05-13"
        "|20,Di,T2 Ost,05-21|21,Ed,Keller,off",
        "Hour,Keller,T2 Ost,Total|05:00,3,1,4|13:00,2,1,3|Total,5,2,7|Ask Ann about Sundays please",
        ",Keller,T2 Ost|5,3,1|9,3,1|13,2,1|17,2,1|,10,4",
        "From,To,Keller (people),T2 Ost (people),Note|05:00,13:00,3,1,busy|13:00,21:00,2,1,",
        "Week 11,draft|Hall,Early 05:00-13:00,Late 13:00-21:00|Keller,3,2|T2 Ost,1,1",
        "Hour,Keller,T2 Ost|hh:mm,(people),(people)|05:00,3,1|13:00,2,1",
        "Hour,Keller,T2 Ost,All halls|05:00,3,1,4|13:00,2,1,3",
        "Hall,5,9,13,17|Keller,3,3,2,2|T2 Ost,1,1,1,1",
    ],
)
def test_every_form_of_one_roster_reads_alike(text, areas):
    assert read(text, areas=areas)[0].as_dict() == {"every day": DAILY}
    assert looks_like_roster(sheet(text, "roster.csv"), areas)


@pytest.mark.parametrize(
    ("friday", "saturday", "expected"),
    [
        ("Fri", "Sat", WEEK),
        ("Freitag", "Sa.", WEEK),
        ("vendredi", "samedi", WEEK),
        ("2026-03-13", "2026-03-14", DATED),
        ("Fr 13.03.", "Sa 14.03.", DATED),
        ("3/13/2026", "3/14/2026", DATED),
    ],
)
@pytest.mark.parametrize(
    "text",
    [
        "Day,Hall,From,To,People|{0},Keller,05:00,13:00,2|,T2 Ost,21:00,05:00,1|{1},Keller,5,13,1",
        "Hall,Shift,{0},{1}|Keller,05:00-13:00,2,1|T2 Ost,21:00-05:00,1,-",
        "Name,Hall,{0},{1}|Ann,Keller,05-13,05-13|Bo,Keller,05-13,OFF|Cy,T2 Ost,21-05,",
        "Name,{0},{1}|Ann,Keller 05-13,Keller 05-13|Bo,Keller 05-13,|Cy,T2 Ost 21-05,",
        "{0}|Shift,Keller,T2 Ost|05-13,2,|21-05,,1||{1}|Shift,Keller,T2 Ost|05-13,1,0",
        "{0},Keller,T2 Ost|05-13,2,|21-05,,1|{1},Keller,T2 Ost|05-13,1,0",
        ",{0},,{1},|Shift,Keller,T2 Ost,Keller,T2 Ost|05-13,2,,1,|21-05,,1,,",
        "Keller|Shift,{0},{1}|05-13,2,1|T2 Ost|Shift,{0},{1}|21-05,1,",
    ],
)
def test_days_are_read_wherever_they_stand(text, friday, saturday, expected):
    text = text.format(friday, saturday)
    assert read(text, year_of=date(2026, 1, 5))[0].as_dict() == expected
    assert looks_like_roster(sheet(text, "roster.csv"), AREAS)


def test_a_workbook_with_times_merged_cells_and_a_sheet_named_for_its_days():
    book = openpyxl.Workbook()
    book.active.title = "Sat-Sun"
    for row in (
        ["Baggage halls"],
        ["Hall", "From", "To", "People"],
        ["Keller", time(6), 0.5, 2],
        [None, time(12), timedelta(days=1), 3],
    ):
        book.active.append(row)
    book.active.merge_cells("A3:A4")
    book.save(data := BytesIO())
    day = {"Keller": ["06:00-12:00 2", "12:00-24:00 3"]}
    assert read(data.getvalue(), "a.xlsx")[0].as_dict() == {"saturday": day, "sunday": day}


def test_hours_past_midnight_belong_to_the_evening_before():
    found, _ = read("Sunday,Keller|22:00,2|23:00,2|00:00,1|01:00,1")
    assert found.as_dict() == {"sunday": {"Keller": ["22:00-24:00 2", "24:00-26:00 1"]}}


def test_a_weekday_keeps_the_daily_shifts_that_it_does_not_replace():
    found, _ = read(
        "Days,Area,Shift,People|daily,Keller,05-13,3|daily,T2 Ost,05-13,1|Sun,Keller,06-12,2"
    )
    assert found.as_dict()["sunday"] == {"Keller": ["06:00-12:00 2"], "T2 Ost": ["05:00-13:00 1"]}


@pytest.mark.parametrize(
    ("text", "name", "answers", "people", "asked"),
    [
        ("Hour,Keller|05:00,3|06:00,5", "a.csv", {}, 8, True),
        ("Hour,Keller|05:00,3|06:00,5", "a.csv", {"staff": "rate"}, 2, True),
        ("Hour,Keller|05:00,18|06:00,22", "a.csv", {}, 10, True),
        ("Hour,Keller|05:00,18|06:00,22", "Roster_people.csv", {}, 40, False),
        ("Staff per hour|Hour,Keller|05:00,18|06:00,22", "a.csv", {}, 40, False),
        ("Bags a minute|Hour,Keller|05:00,3|06:00,5", "people.csv", {}, 2, False),
        ("Bags per hour|Hour,Keller|05:00,240|06:00,480", "a.csv", {}, 3, False),
        ("People (4 bags a minute each)|Hour,Keller|05:00,18|06:00,22", "a.csv", {}, 40, False),
    ],
)
def test_numbers_are_asked_about_unless_something_says_what_they_are(
    text, name, answers, people, asked
):
    found, report = read(text, name, answers=answers)
    assert (found.person_hours(), bool(report.doubts)) == (people, asked)


def test_people_and_a_rate_that_disagree_are_asked_about():
    head = "area,start,end,bags_per_minute,people,basis|Keller,05:00,06:00,10,2.5,proposed|"
    found, report = read(head + "Keller,06:00,07:00,8,2,proposed")
    assert (found.person_hours(), found.basis, report.warnings) == (4.5, "assumed", [])
    found, report = read(edited := head + "Keller,06:00,07:00,8,5,proposed")
    assert found.person_hours() == 7.5
    assert "row 3 has 5 people" in report.doubts[0].question
    assert read(edited, answers={"staff": "rate"})[0].person_hours() == 4.5


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("Kellr,13:00,21:00,2", "row 4: 'Kellr' is no area of this airport"),
        ("Keller,noon,21:00,2", "row 4: 'noon' is no time"),
        ("Keller,13:00,,2", "row 4: the end '' is no time"),
        ("Keller,13:00,21:00,two", "row 4, column People: 'two' is not a number"),
        ("Keller,13:00,21:00,-2", "-2 is below"),
        ("Keller,13:00,21:00,", "row 4: 'People' is empty"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(rows, said):
    with pytest.raises(InputError, match=said):
        read(f"Hall,From,To,People|Keller,05:00,13:00,3|T2 Ost,05:00,13:00,3|{rows}")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Hall,Early,Late|Keller,3,2|T2 Ost,1,1", "it has no times"),
        ("Hour,Keller,Hour,Keller|05:00,3,05:00,2|06:00,3,06:00,1", "two columns are headed"),
        ("Area,Shift,Staff planned,Staff actual|Keller,05-13,3,2", "'Staff planned' or"),
    ],
)
def test_a_layout_that_leaves_its_shifts_open_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_a_grid_pasted_twice_is_refused_and_a_repeated_shift_warned_of():
    with pytest.raises(InputError, match="same time and day as row 2"):
        read("Hour,Keller|05:00,3|06:00,3|Hour,Keller|05:00,3|06:00,3")
    _, report = read("Hall,Shift,People|Keller,05-13,3|Keller,05-13,3")
    assert "repeats row 2" in str(report.warnings[0])


@pytest.mark.parametrize("areas", [AREAS, ()])
@pytest.mark.parametrize(
    "text",
    [
        "Stand,Keller,T2 Ost|1,3,4|2,4,5|3,5,6",
        ",Keller,T2 Ost|1-12,3,4|13-20,4,5",
        "Hall,10,11,12|Keller,3,4,5|T2 Ost,4,5,6",
        "Pier,Keller,T2 Ost|A,03:30,04:00|B,04:00,05:10",
        "Stand,Area,Time|101,Keller,03:30|102,Keller,04:00",
        "Flight,Hall,From,To,Bags|LH1,Keller,05:00,05:20,3|LH2,Keller,06:00,06:20,4",
        "Lot,Hala,Od,Do,Ile" + "".join(f"|LO{n}0,Keller,0{n}:00,0{n}:20,3" for n in range(1, 9)),
        "Time,Infeed,Bags|2026-03-09 05:01:12,Keller,1|2026-03-09 05:01:40,Keller,1",
        "Hour,Arrivals,Departures|05:00,3,4|06:00,5,6",
    ],
)
def test_other_tables_are_no_rosters(text, areas):
    assert not looks_like_roster(sheet(text), areas)


def test_of_the_small_hubs_sheets_only_its_roster_is_one():
    halls = ["Nordhalle", "Keller", "T2 Ost"]
    sheets = [one for file in files_in([HUB]) for one in sheets_in(file)]
    for areas in ((), halls):
        assert [one.name for one in sheets if looks_like_roster(one, areas)] == ["Roster"]
    (own,) = (one for one in sheets if one.name == "Roster")
    found = read_roster(own, report := ImportReport(), rate=4, answers={}, areas=halls)
    assert (found.person_hours(), report.warnings) == (3 * (10 * 5 + 9 * 3), [])
