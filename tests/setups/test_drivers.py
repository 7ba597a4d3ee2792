"""A set-up's drivers and spreads go through its file, its sheets, its form and its days."""

from dataclasses import replace

import pytest

from tbp import InputError, Settings, load_day
from tbp.data import (
    ASSUMED,
    LEARNT,
    Figure,
    ImportReport,
    Profile,
    TableChoice,
    create_airport,
    default_settings,
    load_setup,
    read_kept_day,
    read_profile,
    rebuild_days,
    save_setup,
    setup_as_toml,
    setup_in_words,
    setup_of_day,
    with_setup,
    with_tables,
    with_varying_times,
    write_day,
)
from tbp.data.setups.setup_file import read_setup
from tbp_ui.storage.days import keep_day
from tbp_ui.views.data.setup_cells import take_rows
from tbp_ui.views.data.setup_draft import Draft
from tests.setups.hubs import FLIGHTS, ROSTER, SHEETS, day_of, setup_of, uploads

SHIFTS = "05:00-13:00=12,13:00-05:00=8"
SHEET = "From,To,Drivers\n05:00,13:00,12\n13:00,05:00,8\n"
OLD_FILE = """format = 1
areas = ["North", "South"]
[learnt]
reach_spread_minutes = 1.8
[{basis}]
passenger_minutes = 10
"""


def drivers_in(text, name="tugs.csv", report=None):
    return setup_of({name: text}, setup_of(), report).drivers


def from_toml(text):
    return read_setup(text.encode(), "hub.toml")


@pytest.mark.parametrize(
    ("name", "text", "shifts"),
    [
        ("tugs.csv", SHEET, SHIFTS),
        ("tugs.csv", "Shift;Fahrer\n13:00-05:00;8\n05:00-13:00;12\nTotal;20\n", SHIFTS),
        ("tugs.csv", "Shift,Start,End,Tug drivers\nEarly,5am,1pm,12\nLate,1pm,5am,8\n", SHIFTS),
        ("drivers.csv", "From,To,Number\n05:00,13:00,12\n13:00,05:00,8\n", SHIFTS),
        ("drivers.csv", "05:00,13:00,12\n13:00,05:00,8\n", SHIFTS),
        ("tugs.csv", "Shift,05:00-13:00,13:00-05:00\nDrivers,12,8\n", SHIFTS),
        ("tugs.csv", "Driver,From,To\nAl,06:00,14:00\nBo,06:00,14:00\n", "06:00-14:00=2"),
        ("tugs.csv", "Hour,Drivers\n06:00,3\n07:00,2\n", "06:00-07:00=3,07:00-08:00=2"),
        ("notes.csv", "Close-out,12 min\nDrivers,9\n", "00:00-24:00=9"),
    ],
)  # fmt: skip
def test_a_sheet_gives_the_shifts(name, text, shifts):
    assert drivers_in(text, name) == shifts


def test_a_roster_that_mentions_drivers_stays_a_roster():
    both = ROSTER.replace("People", "People,Drivers").replace(",3", ",3,9").replace(",2", ",2,9")
    for name, text in (("roster.csv", both), ("Staff and drivers.csv", ROSTER)):
        setup = setup_of({name: text})
        assert (setup.drivers, setup.roster) == ("", setup_of().roster)


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (SHEET.replace(",8", ",7.5"), 3, "'7.5' is no whole number of drivers"),
        (SHEET.replace(",8", ",-8"), 3, "'-8' is no whole number of drivers"),
        (SHEET.replace(",8", ","), 3, "'Drivers' is empty"),
        (SHEET + "late,06:00,2\n", 4, "'late' is no time"),
        (SHEET.replace(",8", ",0").replace(",12", ",0"), None, "no shift has a driver"),
        ("From,To,Drivers\n", 1, "give it the columns 'from', 'to' and 'drivers'"),
        ("Day,From,To,Drivers\nMon,05:00,13:00,2\nSat,05:00,13:00,1\n", 3, "the same every day"),
    ],
)
def test_a_bad_sheet_is_refused_with_its_row(text, row, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        drivers_in(text)
    assert [(one.file, one.row) for one in refusal.value.problems] == [("tugs.csv", row)]


def test_a_copied_row_and_a_single_day_are_warned_of():
    text, report = "Day,From,To,Drivers\n" + "Mon,05:00,13:00,2\n" * 2, ImportReport()
    assert drivers_in(text, report=report) == "05:00-13:00=4"
    assert [one.cause[:17] for one in report.warnings] == ["repeats row 2, an", "its shifts of 'Mo"]


def test_a_sheet_gives_the_spreads_beside_the_unloading():
    figures = "Unloading,6 min\nSpread of unloading times,0.3\nDrive time variation,15%\n"
    assert setup_of({"notes.csv": figures}, setup_of()).figures == {
        "first_container_minutes": Figure(6),
        "unload_spread": Figure(0.3),
        "drive_spread": Figure(0.15),
    }
    with pytest.raises(InputError, match="row 2: '2 min' is no spread from 0 to 1"):
        setup_of({"notes.csv": figures.replace("0.3", "2 min")}, setup_of())


def test_the_file_has_a_new_format_only_where_it_uses_one():
    plain = setup_of()
    text = setup_as_toml(plain)
    assert "format = 1" in text and "\n# unload_spread = 0.2\n" in text
    assert "reach_spread" not in text and from_toml(text) == plain
    for changes in ({"drivers": SHIFTS}, {"figures": {"drive_spread": Figure(0.3, LEARNT)}}):
        text = setup_as_toml(setup := replace(plain, **changes))
        assert "format = 2" in text and from_toml(text) == setup
    with pytest.raises(InputError, match="up to format 2, not '3'; upgrade tbp"):
        from_toml(text.replace("format = 2", "format = 3"))
    assert from_toml('areas = ["A"]\ndrivers = 7').drivers == "00:00-24:00=7"
    with pytest.raises(InputError, match=r"hub\.toml: drivers: .* not 'early 7'"):
        from_toml('areas = ["A"]\ndrivers = ["early 7"]')
    text = (profile := Profile(tables=(TableChoice(name="a", shape="drivers"),))).as_toml()
    assert "format = 3" in text and read_profile(text.encode(), "p.toml") == profile


def test_an_old_assumed_connection_gives_way_and_a_given_one_stays():
    old = from_toml(OLD_FILE.format(basis="assumed"))
    assert old.figure("passenger_minutes") == (25, ASSUMED)
    assert old.figures == {"reach_spread_minutes": (1.8, LEARNT)}  # its days' marks rest on these
    assert from_toml(setup_as_toml(old)) == old and "1.8" not in " ".join(setup_in_words(old))
    assert default_settings(day_of(setup=old)) == Settings()
    given = from_toml(OLD_FILE.format(basis="given"))
    assert default_settings(day_of(setup=given)) == Settings(passenger_minutes=10)


def test_the_switch_says_why_an_airport_without_spreads_cannot_vary(open_page):
    exact = {"unload_spread": Figure(0), "drive_spread": Figure(0)}
    day_id = keep_day(day_of(setup=setup_of(figures=exact)))

    def switch(more=""):
        page = open_page(f"/plan?day={day_id}&every=30{more}")
        return page.widget("toggle", "Let times vary")

    assert switch().disabled and "both spreads as 0" in switch().help
    assert not switch("&drive_spread=0.3&times=exact").disabled


def test_a_day_has_the_drivers_by_default_and_the_spreads_when_asked(tmp_path):
    setup = setup_of(SHEETS | {"tugs.csv": SHEET}, figures={"drive_spread": Figure(0.4)})
    write_day(day := day_of(setup=setup), tmp_path)
    assert "format,2" in (tmp_path / "about.csv").read_text()
    again = load_day(tmp_path)
    assert (again.digest, default_settings(again)) == (day.digest, Settings(drivers=SHIFTS))
    varying = Settings(unload_spread=0.2, drive_spread=0.4)
    assert with_varying_times(again, Settings()) == varying
    assert setup_of_day(again, "Hub").drivers == SHIFTS
    assert default_settings(day_of(FLIGHTS | SHEETS | {"tugs.csv": SHEET})).drivers == SHIFTS

    figures = tmp_path / "setup_figures.csv"
    figures.write_text(figures.read_text().replace("=12", "=some"))
    with pytest.raises(InputError, match=r"setup_figures\.csv, row \d+.*must look like"):
        load_day(tmp_path)
    write_day(plain := with_setup(again, setup_of()), tmp_path)
    assert plain.digest == day_of(setup=setup_of()).digest
    assert "format,1" in (tmp_path / "about.csv").read_text()


def test_drivers_for_one_day_outlast_a_rebuild_until_they_are_lifted():
    setup = setup_of(drivers="00:00-24:00=30")
    own = with_tables(day_of(setup=setup), uploads({"tugs.csv": SHEET}))
    assert default_settings(with_setup(own, setup)).drivers == SHIFTS
    lifted = with_tables(own, uploads({"notes.csv": "Drivers,unlimited\n"}))
    assert default_settings(lifted).drivers is None
    assert default_settings(with_setup(lifted, setup)).drivers == "00:00-24:00=30"
    assert default_settings(day_of(FLIGHTS | {"tugs.csv": SHEET})).drivers == SHIFTS


def test_drivers_among_a_whole_days_tables_are_not_passed_over_in_silence(tmp_path):
    write_day(day_of(setup=setup_of()), tmp_path)
    (tmp_path / "Drivers.csv").write_text(SHEET)
    assert any("import it as a file of its own" in str(one) for one in load_day(tmp_path).warnings)


def test_hours_with_flights_and_no_driver_are_warned_of():
    def said(day):
        return [one.cause for one in day.warnings if one.file == "the drivers"]

    # The containers are off from 08:10 to 08:13, at 08:25, and from 08:57 on.
    setup = setup_of(drivers="05:00-08:20=2,08:30-22:00=3")
    (cause,) = said(day := day_of(setup=setup))
    assert cause.startswith("nobody is on duty from 08:20 to 08:30, so the bags of 1 flight wait")
    assert said(with_setup(day, replace(setup, drivers="08:00-10:00=1"))) == []
    assert setup_in_words(setup)[4] == (
        "2 to 3 drivers are on duty, with 47.2 driver-hours a day. Nobody drives from 08:20 to "
        "08:30 and from 22:00 to 05:00, so bags wait for the next shift."
    )


def test_an_airports_days_are_rebuilt_with_new_drivers():
    airport = create_airport(setup_of(), [day_of(setup=setup_of())])
    changed = save_setup(airport.key, replace(airport.setup, drivers=SHIFTS))
    assert changed.stale_dates == airport.dates
    rebuilt = rebuild_days(airport.key)
    assert default_settings(read_kept_day(rebuilt, rebuilt.dates[0])).drivers == SHIFTS


def test_the_command_sets_them(tbp, tmp_path):
    out = tmp_path / "hub.toml"
    sets = "--set", f"drivers={SHIFTS}", "--set", "unload_spread=0.3"
    _, said, _ = tbp("setup", "--areas", "A,B", *sets, "--out", out)
    assert "8 to 12 drivers" in said and "spread of drive times 0.25 (assumed)" in said
    assert (load_setup(out).drivers, load_setup(out).figure("unload_spread")) == (
        SHIFTS,
        Figure(0.3),
    )
    tbp("setup", out, "--set", "drivers=unlimited", "--out", out)
    assert load_setup(out).drivers == ""


def test_the_form_reads_shifts_and_spreads_and_marks_mistakes():
    draft = Draft.of(setup := setup_of(drivers=SHIFTS))
    assert draft.read()[0] == setup and not draft.is_changed
    take_rows(draft.drivers, {"a": {"drivers": "9"}})
    draft.figures["drive_spread"].take({"value": "30%"})
    figures = {"drive_spread": Figure(0.3)}
    assert draft.read()[0] == replace(setup, drivers="00:00-24:00=9", figures=figures)
    take_rows(draft.drivers, {"a": {}, "b": {"hours": "22-6", "drivers": "few"}})
    draft.figures["drive_spread"].take({"value": "30"})
    setup, faults = draft.read()
    assert setup is None
    assert faults.cells == {("a", "hours"), ("b", "drivers"), ("drive_spread", "value")}
