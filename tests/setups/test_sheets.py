"""Rough knowledge in a user's own sheets, and the set-up's file."""

import math
from dataclasses import replace

import pytest

from tbp import InputError
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.setups.places import PlaceTimes
from tbp.data.setups.setup import Area
from tbp.data.setups.setup_file import load_setup, read_setup, setup_as_toml, write_setup
from tbp.data.tables.figures import Figure
from tests.setups.hubs import BELTS, DRIVES, MAP, ROSTER, setup_of

ENTRIES = ["A05", "A01-A09", "Pier A", "C, D", "Pier 2", "Terminal 1", "E3", "E5", "usual"]


@pytest.mark.parametrize(
    ("stand", "terminal", "entry"),
    [
        ("A5", "T1", "A05"),
        ("a-05b", "", "A01-A09"),
        ("A07", "T1", "A01-A09"),
        ("A10", "T1", "Pier A"),
        ("AB1", "", "usual"),
        ("D12", "", "C, D"),
        ("214", "", "Pier 2"),
        ("B4", "Terminal 1", "Terminal 1"),
        ("F4", "", "Terminal 1"),
        ("MU-T1-3", "", "Terminal 1"),
        ("1", "T2", "usual"),
    ],
)
def test_a_finer_entry_overrules_a_coarser(stand, terminal, entry):
    times = {(place, "N"): Figure(at) for at, place in enumerate(ENTRIES)}
    lookup = PlaceTimes(times, {"T1": ["F"]}, Figure(99))
    assert lookup.of(stand, ["N"], terminal)["N"].minutes == Figure(ENTRIES.index(entry))


def test_an_unmet_stand_gets_the_median_of_its_pier_as_an_assumption():
    times = {(s, "N"): Figure(m) for s, m in {"E1": 2, "E2": 3, "E3": 10, "F1": 50}.items()}
    found = PlaceTimes(times, {}, Figure(99, "assumed")).of("E9", ["N", "S"])
    assert [one.minutes for one in found.values()] == [(3, "assumed"), (99, "assumed")]


@pytest.mark.parametrize(
    "sheet",
    [
        DRIVES,
        "Tug times in minutes\n\nPier;North;South;Remark\nA;3;6;near\nB;7;2;\nR;12,0;10;bus\n",
        "No.,South,Pier,North\n,min,,min\n1,6,A,3\n2,2,B,7\n3,10\N{NO-BREAK SPACE}min,R,12\n",
        "Pier,Number of stands,North (min),South (min)\nA,9,3,6\nB,8,7,2\nR,20,12,10\n",
        ",Pier A,Pier B,Pier R\nNorth,3,7,12\nSouth,6,2,10\n",
        "Area,Pier A,Pier B,Pier R\nNorth,3:00,7:00,12:00\nSouth,6:00,2:00,10:00\n",
        "Pier,Hall,Seconds\nA,North,180\nA,South,360\nB,North,420\nB,South,120\n"
        "R,North,720\nR,South,600\n",
        "Pier,North,South\nA,180,360\nB,420,120\nPier,North,South\nR,720,600\nTotal,1320,1080\n",
    ],
)
def test_drive_times_read_alike_in_any_layout(sheet):
    expected = {"A": (3, 6), "B": (7, 2), "R": (12, 10)}
    assert setup_of({"drive minutes.csv" * (sheet is DRIVES) or "tug.csv": sheet}).drives == {
        (f"Pier {pier}", area): (minutes, "given")
        for pier, both in expected.items()
        for area, minutes in zip(("North", "South"), both, strict=True)
    }


@pytest.mark.parametrize(
    ("sheet", "stand", "minutes"),
    [
        ("From stand,To stand,North,South\n101,110,3,6\n111,120,6,4\n", "115", 4),
        ("From,To,Minutes\nA,North,3\nA,South,6\nB,North,6\nB,South,4\n", "B7", 4),
        (",A,B\nNorth,3,6\nSouth,7,4\n", "B7", 4),
        ("Pier,North,South\nusual,3 min,4 min\n", "B7", 4),
        ("Pier,North,South\nA-Pier,3,6\nC-Pier,5,4\n", "C3", 4),
        ("Stand,North,South\nA-C,3,4\n20+,5,8\n", "B3", 4),
        ("Stand,North,South\nA-C,3,4\n20+,5,8\n", "31", 8),
        ("Pier,Terminal hall,South\nA,3,4\n", "A1", 4),
    ],
)
def test_other_ways_to_say_it(sheet, stand, minutes):
    setup = setup_of({"drives.csv": sheet})
    assert setup.area_names[1:] == ["South"]
    found = PlaceTimes(setup.drives, {}, Figure(99)).of(stand, ["South"])
    assert found["South"].minutes.value == minutes


def test_notes_may_have_terminals_over_their_piers_and_figures_under_the_times():
    sheet = (
        "Terminal,Pier,North,South\nT1,A,3,6\n,B,6,3\nT2,C,9,4\n\n"
        'Close-out,20 min\nCost of a missed bag,"JPY 25,000"\n'
    )
    setup = setup_of({"drives.csv": sheet})
    assert setup.terminals == {"Terminal T1": ("Pier A", "Pier B"), "Terminal T2": ("Pier C",)}
    assert (len(setup.drives), setup.currency) == (6, "JPY")
    assert [figure.value for figure in setup.figures.values()] == [20, 25_000]


def test_people_who_are_away_are_asked_about():
    files = {"roster.csv": "Name,Hall,From,To,Note\nA,N,06:00,14:00,\nB,N,06:00,14:00,sick\n"}
    assert setup_of(files).roster.person_hours() == 8
    assert setup_of(files, answers={"absent": "yes"}).roster.person_hours() == 16


def test_one_sheet_may_hold_both_tables():
    both = setup_of({"notes.csv": f"Drive times\n{DRIVES}\nBelt times\n{BELTS}"})
    apart = setup_of()
    assert (both.drives, both.belts) == (apart.drives, apart.belts)


def test_times_that_do_not_say_what_they_are_of_are_asked_about():
    report, files = ImportReport(), {"notes.csv": BELTS}
    assert setup_of(files, report=report).belts["Terminal T1", "South"].value == 9
    assert not setup_of(files, answers={report.doubts[0].key: "drives"}).belts


def test_a_number_that_could_be_minutes_or_seconds_is_asked_about():
    report, files = ImportReport(), {"drives.csv": "Pier,North,South\nA,30,45\n"}
    assert setup_of(files, report=report).drives["Pier A", "North"].value == 30
    answers = {report.doubts[0].key: "seconds"}
    assert setup_of(files, answers=answers).drives["Pier A", "North"].value == 0.5


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            {"drives.csv": DRIVES.replace("7 min", "soon")},
            "drives.csv, row 3, column North: 'soon'",
        ),
        ({"drives.csv": "Distance in metres\nPier,N,S\nA,300,900\n"}, "seems to hold distances"),
        ({"drives.csv": "Pier,N (m),S (m)\nA,300,900\n"}, "seems to hold distances"),
        ({"drives.csv": "Pier,N,S,,Terminal,N,S\nA,3,6,,T1,5,9\n"}, "under the first"),
        ({"facts.csv": "Close-out,15\nClose-out abroad,30\n"}, "row 2: row 1 gives closeout"),
        ({"drives.csv": "Pier,North,South\nA,3-5,6-8\n"}, "one of times such as 4"),
        ({"where.csv": "Stand,Lat,Lon\nA1,50.1,8.5\n"}, "names no infeed area"),
        ({"drives.csv": DRIVES + "A,4 min,6 min\n"}, "row 5.*'Pier A' has another time in row 2"),
        ({"drives.csv": DRIVES, "belts.csv": BELTS.replace("South", "Suoth")}, "mean 'South'"),
    ],
)
def test_a_slip_is_named_with_its_place(files, message):
    with pytest.raises(InputError, match=message):
        setup_of(files)


def test_single_figures_come_from_a_sheet_and_keep_their_basis():
    sheet = (
        "Close-out,0.25,hours\nBags per person,270,per hour\nCost of a missed bag,€120\n"
        "Unloading (min),6,assumed\nTime zone,Europe/Berlin\nManager,ask the office\n"
    )
    setup = setup_of({"facts.csv": sheet, "halls.csv": "Name\nNorth\nSouth\n"})
    assert (setup.currency, setup.timezone) == ("EUR", "Europe/Berlin")
    assert setup.figures == {
        "closeout_minutes": (15, "given"),
        "bags_per_minute_per_person": (4.5, "given"),
        "missed_bag_cost": (120, "given"),
        "first_container_minutes": (6, "assumed"),
    }


def test_a_sheet_replaces_its_own_part_alone():
    before = setup_of()
    after = setup_of({"drives.csv": "Pier,North,South\nA,1,x\n"}, before)
    assert after.drives == {
        ("Pier A", "North"): (1, "given"),
        ("Pier A", "South"): (math.inf, "given"),
    }
    assert replace(after, drives=before.drives) == before


def whole_setup():
    setup = setup_of({"drives.csv": DRIVES, "roster.csv": ROSTER}, name='Süd "=1+1"')
    return replace(
        setup,
        areas=(Area("North", 60, x=1, y=2), Area("South")),
        drives={
            **setup.drives,
            ("A.1", "North"): Figure(math.inf),
            ("Z", "South"): Figure(2.5, "assumed"),
        },
        figures={"closeout_minutes": Figure(10), "missed_bag_cost": Figure(99.5, "learnt")},
        terminals={"T1": ("A", "B")},
        profiles={"aodb": Profile(statuses={"K9": "cancelled"})},
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_setup_keeps_every_figure_and_basis_however_it_is_saved(encoding, line_end):
    text = setup_as_toml(whole_setup()).replace("\n", line_end)
    assert read_setup(text.encode(encoding), "hub.toml") == whole_setup()


def test_a_setup_that_was_pasted_from_an_email_reads_the_same():
    text = setup_as_toml(whole_setup()).replace(" = ", "\N{NO-BREAK SPACE}= ")
    assert read_setup(text.encode(), "hub.toml") == whole_setup()


def test_its_map_lies_beside_it(tmp_path):
    setup = replace(whole_setup(), map=MAP)
    write_setup(setup, tmp_path / "hub.toml")
    assert load_setup(tmp_path / "hub.toml").map.table().equals(setup.map.table())
    assert (tmp_path / "hub.toml").stat().st_size < 2000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs the names of 1 to 200"),
        ('format = 3\nareas = ["N"]', "upgrade tbp"),
        ('areas = ["N", "n"]', "named twice"),
        ('areas = ["N"]\nclose_out_minutes = 3', "did you mean 'closeout_minutes'"),
        ('areas = ["N"]\ncloseout_minutes = "12"', "must be a number"),
        ('areas = ["N"]\ncloseout_minutes = nan', "must be a number"),
        ('areas = ["N"]\n[given]\ntimezone = "UTC"', "put it above"),
        ('areas = ["N"]\n[drive_minutes]\nA = {S = 3}', "'S' is no area"),
        ('areas = ["N"]\n[drive_minutes]\nA = -3', "cannot be -3 minutes"),
    ],
)
def test_a_faulty_setup_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=f"hub.toml: .*{message}"):
        read_setup(text.encode(), "hub.toml")
