"""Days that are built from a set-up, built again, or given single tables."""

from dataclasses import replace

import pytest

from tbp import InputError, import_day, load_day, write_day
from tbp.data.setups.applying import setup_of_day, with_setup
from tbp.data.setups.replacing import with_tables
from tbp.data.setups.setup import Area, Setup
from tbp.data.setups.setup_file import load_setup
from tbp.data.tables.figures import Figure
from tbp.data.tables.provenance import assumptions_of
from tests.days import TINY
from tests.importers.reading import transfers, warned
from tests.setups.hubs import (
    DRIVES,
    FLIGHTS,
    MAP,
    ROSTER,
    SHEETS,
    day_of,
    minutes,
    rates,
    setup_of,
    unloading,
    uploads,
)

KNOWN = {
    "closeout_minutes": Figure(12),
    "bags_per_minute_per_person": Figure(4.5),
    "first_container_minutes": Figure(4),
    "first_wide_container_minutes": Figure(9),
    "next_container_minutes": Figure(2),
}


@pytest.fixture(scope="module")
def day():
    return day_of(setup=setup_of())


def changed(before, after):
    return {n for n in before.tables if not before.tables[n].equals(after.tables[n])} - {"about"}


def test_a_day_has_the_setups_figures():
    day = day_of(setup=setup_of(figures=KNOWN))
    assert minutes(day) == {
        "A01": {"North": 3, "South": 6},
        "A07": {"North": 3, "South": 6},
        "B2": {"North": 7, "South": 2},
        "R14": {"North": 12, "South": 10},
    }
    assert minutes(day, "belt_times")["MU-T2-1"] == {"North": 11, "South": 4}
    assert rates(day) == {"North": 13.5, "South": 9}
    assert (unloading(day, "ZQ1"), unloading(day, "ZQ5")) == ([4, 6, 8], [9, 11])
    assert set(day.tables["departures"]["closeout_minutes"]) == {12}
    assert (day.name, assumptions_of(day), warned(day)) == ("Hub 2026-03-09", [], "")


def test_the_sheets_alone_give_the_same_day_as_their_setup(day):
    assert changed(day, day_of(FLIGHTS | SHEETS)) <= {"setup_figures"}


def test_only_the_areas_names_are_needed_and_all_else_is_called_assumed():
    day = day_of(setup=Setup(name="Bare", areas=(Area("North"), Area("South"))))
    assert assumptions_of(day) == [
        "unloading times", "close-out 10 min", "4 bags a minute a person", "drive times",
        "belt times",
    ]  # fmt: skip
    assert "staffing" in day.synthetic
    assert not (day.tables["staffing"]["bags_per_minute"] % 4).any()


def test_an_import_with_no_setup_names_its_assumptions_too():
    assert day_of().origin.endswith("Assumed: unloading times, close-out 10 min")


def test_a_stand_with_no_entry_is_warned_of_and_called_assumed():
    day = day_of(FLIGHTS | {"drives.csv": DRIVES.replace("R,", "Q,")})
    assert "1 stand (R14), so an assumed 7 minutes" in warned(day)
    assert "drive times of 1 stand" in assumptions_of(day)


def test_a_terminal_in_the_flight_list_finds_the_times_also_in_a_rebuild():
    lists = {
        "departures.csv": "flight,std,terminal\nZQ2,2026-03-09 11:00,2\nZQ4,2026-03-09 12:00,1\n"
    }
    day = with_setup(day_of(FLIGHTS | lists, setup_of()), setup_of())
    belts = minutes(day, "belt_times")
    assert [belts[m]["North"] for m in day.tables["departures"]["makeup"]] == [11, 5]


def test_a_made_up_stand_does_not_pass_for_one_on_a_real_pier():
    lists = {"arrivals.csv": FLIGHTS["arrivals.csv"].replace("stand", "remark")}
    day = day_of(FLIGHTS | lists, setup_of())
    assert set(minutes(day)) == {"Pier A", "Pier B", "Pier R"}
    assert "stands" in day.synthetic


def test_a_setups_zone_moves_only_times_that_are_marked():
    setup = setup_of(timezone="Europe/Berlin")
    in_utc = {name: text.replace(",sta,ata", ",sta utc,ata utc") for name, text in FLIGHTS.items()}
    first = (day_of(files, setup).tables["arrivals"]["scheduled"][0] for files in (FLIGHTS, in_utc))
    assert [time.hour for time in first] == [8, 9]


def test_a_rebuilt_day_is_the_day_that_an_import_would_give(day, tmp_path):
    other = setup_of({"drives.csv": DRIVES.replace("3 min", "4 min")}, setup_of(), figures=KNOWN)
    write_day(day, tmp_path)
    rebuilt = with_setup(load_day(tmp_path), other)
    fresh = day_of(setup=other)
    assert changed(rebuilt, fresh) == set()
    assert rebuilt.digest == fresh.digest != day.digest
    assert with_setup(rebuilt, setup_of()).digest == day.digest
    assert rebuilt.account.balanced


def test_a_rebuild_keeps_what_the_days_own_files_gave():
    lists = {
        "departures.csv": "flight,std,makeup,closeout_minutes\n"
        "ZQ2,2026-03-09 11:00,T1,20\nZQ4,2026-03-09 12:00,T2,\n"
    }
    day = day_of(FLIGHTS | lists | {"roster.csv": ROSTER.replace(",3", ",7")}, setup_of())
    rebuilt = with_setup(day, setup_of(figures=KNOWN))
    assert rebuilt.tables["departures"]["closeout_minutes"].tolist() == [20, 12]
    assert rates(rebuilt) == {"North": 7 * 4.5, "South": 9}


def test_a_day_under_the_setup_that_it_gave_keeps_its_tables():
    tiny = load_day(TINY)
    again = with_setup(tiny, setup_of_day(tiny, "Tiny"))
    assert minutes(again, "belt_times") == minutes(tiny, "belt_times")  # in another order
    assert changed(tiny, again) <= {"setup_figures", "belt_times"}


def test_on_the_setups_map_only_drives_with_no_entry_are_estimated():
    day = day_of(setup=setup_of({"drives.csv": "Pier,North,South\nA,3,6\n"}, map=MAP))
    assert minutes(day)["A01"] == {"North": 3, "South": 6}
    assert day.tables["estimated_drives"]["stand"].tolist() == ["B2", "R14"]
    assert "estimated from distance" in day.synthetic
    assert with_setup(day, setup_of()).tables["map_shapes"].empty


@pytest.mark.parametrize(
    ("file", "text", "tables"),
    [
        ("drives.csv", DRIVES.replace("3 min", "4 min"), {"drive_times"}),
        ("roster.csv", ROSTER.replace(",3", ",7"), {"staffing", "setup_figures"}),
        ("areas.csv", "area,desired_percent\nNorth,50\nSouth,60\n", {"areas"}),
        ("facts.csv", "Close-out,20 min\n", {"departures", "setup_figures"}),
        ("updates.csv", "time,flight,field,value\n2026-03-09 07:00,ZQ1,stand,A07\n", {"updates"}),
        ("bookings.csv", "in flight,out flight,bags\nZQ1,ZQ4,9\n", {"bags", "containers"}),
    ],
)
def test_a_single_table_replaces_just_its_part(day, file, text, tables):
    after = with_tables(day, uploads({file: text}))
    assert changed(day, after) == tables
    assert after.account.balanced and after.account.of("read", file)
    assert "4 bags a minute a person" in assumptions_of(after)
    assert "bags" not in tables or transfers(after) == {("ZQ1", "ZQ4"): 9}


def test_real_halls_take_the_place_of_invented_ones_but_not_of_real_ones(day):
    assert minutes(with_tables(day_of(), uploads(SHEETS))) == minutes(day)
    with pytest.raises(InputError, match="'West' is no area of this airport"):
        with_tables(day, uploads({"drives.csv": DRIVES.replace("South", "West")}))


def test_a_days_own_tables_may_go_by_pier():
    areas = (
        "area,desired_percent,queue1_percent,queue2_percent\nNorth,70,120,140\nSouth,70,120,140\n"
    )
    own = {"areas.csv": areas, "drive_times.csv": DRIVES, "belt_times.csv": SHEETS["belts.csv"]}
    assert minutes(day_of(FLIGHTS | own))["R14"] == {"North": 12, "South": 10}


@pytest.mark.parametrize("with_a_setup", [False, True])
@pytest.mark.parametrize("name", ["day", "day.xlsx"])
def test_what_was_made_up_never_comes_back_as_real(tmp_path, name, with_a_setup):
    bare = Setup(name="Bare", areas=(Area("North"), Area("South"))) if with_a_setup else None
    write_day(
        day_of({n: FLIGHTS[n] for n in ("arrivals.csv", "departures.csv")}, bare), tmp_path / name
    )
    again = import_day(tmp_path / name)
    real = again.origin.split(". ")[0]
    assert not any(part in real for part in ("layout", "drive", "staffing", "bags", "containers"))
    assert "containers" not in [entry.text for entry in again.account.of("real")]
    assert "reading_account" not in warned(again)
    assert {"unloading times", "close-out 10 min"} <= set(assumptions_of(again))


def test_a_made_up_table_is_known_alone_too(tmp_path):
    write_day(day_of(), tmp_path / "day")
    for name, text in FLIGHTS.items():
        (tmp_path / name).write_text(text)
    given = [tmp_path / "day" / f"{name}.csv" for name in ("drive_times", "staffing")]
    day = import_day([*map(tmp_path.joinpath, FLIGHTS), *given])
    assert not any(part in day.origin.split(". ")[0] for part in ("areas", "drive", "staffing"))
    text = given[0].read_text()
    assert "drive times" in assumptions_of(day_of(FLIGHTS | {"drive_times.csv": text}))


def test_the_commands_make_a_setup_use_it_and_change_one_table(tbp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (FLIGHTS | SHEETS | {"more.csv": ROSTER.replace(",3", ",7")}).items():
        (tmp_path / name).write_text(text)
    code, out, _ = tbp("setup", *SHEETS, "--set", "closeout_minutes=12", "--out", "Hub.toml")
    assert code == 0 and "The drive from Pier A to North takes 3 min" in out
    expected = replace(setup_of(), figures={"closeout_minutes": Figure(12)})
    assert load_setup("Hub.toml") == expected
    assert "add --force" in tbp("setup", "--areas", "X", "--out", "Hub.toml")[2]
    assert tbp("import", *FLIGHTS, "--setup", "Hub.toml", "--out", "day")[0] == 0
    assert load_day("day").digest == day_of(setup=expected).digest
    assert tbp("import", "day", "more.csv", "--out", "other")[0] == 0
    assert rates(load_day("other")) == {"North": 28, "South": 8}


def test_a_proposal_for_invented_halls_goes_back_into_the_same_import():
    before = day_of()
    shifts = before.tables["staffing"].assign(bags_per_minute=20, people=5, basis="proposed")
    after = day_of(FLIGHTS | {"staffing.csv": shifts.to_csv(index=False)})
    assert changed(before, after) == {"staffing", "setup_figures"}
    assert set(rates(after).values()) == {20}
    assert "staffing as proposed" in assumptions_of(after) and "layout" in after.synthetic


def test_a_day_whose_times_were_confirmed_is_another_day():
    setup = setup_of({"roster.csv": ROSTER})
    confirmed = replace(setup, figures={"usual_drive_minutes": Figure(7)})
    before, after = day_of(setup=setup), day_of(setup=confirmed)
    assert minutes(before) == minutes(after) and before.digest != after.digest
    assert set(assumptions_of(before)) - set(assumptions_of(after)) == {"drive times"}
