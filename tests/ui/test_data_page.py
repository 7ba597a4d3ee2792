"""The one place to drop files. An airport's first week goes through a browser, the rest not."""

import re
import tomllib
from datetime import date

import pytest
from playwright.sync_api import expect
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from tbp import import_day, load_day, open_airport
from tbp.data import create_airport, kept_airports, zipped
from tbp.data.setups.setup_file import setup_as_toml
from tbp_ui.storage.airport_files import export_airport
from tbp_ui.storage.days import open_kept_day
from tests.browser import area_charts, press
from tests.day.test_forms import with_times
from tests.days import SHARED, needs_reference_days
from tests.importers.test_profiles import STRANGE
from tests.importers.test_us_and_lists import FLIGHTS as US_FLIGHTS
from tests.importers.test_us_and_lists import LAYOUTS
from tests.setups.hubs import (
    DRIVES,
    FLIGHTS,
    ROSTER,
    SHEETS,
    SMALL_HUB,
    day_of,
    minutes,
    rates,
    setup_of,
)

KEEP, KEEP_COMING = "Keep it and replay it", "Keep it and forecast it"
MONDAY = date(2026, 3, 9)


def drop(page, files):
    return page.upload(
        "Drop", {n: t.encode() if isinstance(t, str) else t for n, t in files.items()}
    )


@pytest.fixture
def dropping(open_page):
    return lambda files, day="small": drop(open_page(f"/data?day={day}&every=10"), files)


@pytest.fixture
def hub():
    return create_airport(setup_of(), [day_of(setup=setup_of())])


def test_a_hubs_own_files_become_its_week_and_a_further_day_is_one_click(visit, start_server, home):
    def give(*names):
        expect(page.get_by_role("button", name="Blank template")).to_be_visible()
        page.locator("input[type=file]").set_input_files([SMALL_HUB / name for name in names])

    home.mkdir()
    page = visit("/data?every=10", start_server(home, "small").url)
    give(
        "AODB_export_wk11.csv", "BHS_baglog_wk11.csv.gz", "Layout_notes.xlsx", "Roster_people.xlsx"
    )
    expect(page.get_by_text("3 infeed areas: Nordhalle, Keller and T2 Ost")).to_be_visible()
    page.get_by_label("Its name").fill("Small hub")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Small hub, 09 March 2026: 3 areas")).to_be_visible()
    page.reload()  # a new session, as after a long break in the connection
    press(page, "Keep and review 5 days")
    expect(page.get_by_text("5 days of Small hub")).to_be_visible()

    page.get_by_role("link", name="Data").click()
    give("AODB_schedule_14MAR.csv", "bookings_14MAR.csv")
    press(page, KEEP_COMING)
    expect(page.get_by_text(re.compile(r"Expect \d+ to \d+ of 11,017 transfer"))).to_be_visible()
    page.get_by_role("link", name="Control room").click()
    expect(page.get_by_text("one possibility, with the delays of 2026-03-13")).to_be_visible()
    expect(area_charts(page).locator("strong")).to_have_text(["Nordhalle", "Keller", "T2 Ost"])
    expect(page.locator(".badge")).to_contain_text("Assumed: unloading times, close-out 10 min")
    airport = open_airport("Small hub")
    assert [on.day for on in airport.dates] == [9, 10, 11, 12, 13, 14]
    monday = airport.day(MONDAY)
    assert minutes(monday)["C03"] == {"Nordhalle": 11, "Keller": 8, "T2 Ost": 3}
    assert minutes(monday, "belt_times")["MU-T2-1"] == {"Nordhalle": 13, "Keller": 11, "T2 Ost": 6}
    assert set(monday.tables["staffing"]["bags_per_minute"]) == {3 * 4, 5 * 4}


def test_a_whole_day_keeps_its_choices_over_a_change_of_tab_and_a_mended_file(dropping, tmp_path):
    files = with_times(lambda t: f"{t:%d/%m/%Y %H:%M}")
    files["bags.csv"] = files["bags.csv"].replace("departure", "Weiterflug")
    page = dropping(files)
    page.shows("2 problems to mend")
    page.choose("Which heading in bags", "Weiterflug").choose("Dates like", "Day-first")
    page.open_tab("data", "Kept days").open_tab("data", "Add files")
    page.shows("09 March 2026: 2 areas, 6 arrivals, 4 departures, 180 bags")
    drop(page, {"bags.csv": files["bags.csv"].replace("C1,XA1,12", "C1,XA1,3")})
    assert open_kept_day(page.press(KEEP).view.day_id).bags == 171
    assert load_day(page.go_to("data").download("Filled example", tmp_path)).bags == 3000


def test_an_upload_that_the_server_has_lost_counts_as_none(dropping, monkeypatch):
    page = dropping(FLIGHTS)
    monkeypatch.setattr(MemoryUploadedFileManager, "get_files", lambda *_, **__: [])
    assert "lost.csv" not in drop(page, {"lost.csv": ""}).text
    assert page.buttons(KEEP)


def test_a_schedule_becomes_a_labelled_day_and_a_fit_is_applied(dropping):
    page = dropping({"month.csv": LAYOUTS[1] + US_FLIGHTS})
    page.shows("Next, choose an airport")
    page.choose("Airport code", "HUB").choose("From", "2026-01-02").choose("Until", "2026-01-02")
    page.shows("tbp invents six")
    page.press(KEEP).shows("Assumed: unloading times, close-out 10 min. Synthetic: stands")
    assert not kept_airports()
    page.go_to("data").open_tab("data", "Airport")
    assert "One morning wave" in " ".join(page.widget("multiselect", "Or days that").options)
    page.fill("multiselect", "Or days that are here", ["small"]).shows("Too little data")
    assert len(page.sent("survey")["charts"]) == 6
    page.press("Apply to the open day").shows("That is HUB 2026-01-02, refitted")


@pytest.mark.parametrize("areas", ["", "North, South"])
def test_strange_headings_are_shown_once_and_a_profile_changes_only_if_asked(dropping, home, areas):
    def saved():
        return "".join(path.read_text() for path in sorted(home.glob("*/*.toml")))

    export = STRANGE.replace("ZQ", "ZQ10")
    page = dropping({"export-0309.csv": export}).fill("text_input", "Its infeed areas", areas)
    assert "ZQ102" in " ".join(page.rows("first-rows-0"))
    assert "no column was recognised as the scheduled time" in page.rows("drop-problems")[0]
    for label, heading in (("Scheduled time", "Qc"), ("Actual time", "Qd"), ("Status", "Qe")):
        page.choose(label, heading, within="table-0").shows(f"'{heading}' is the {label.lower()}")
    page.choose("Meaning of value 2", "It was cancelled", within="codes-0-status")
    assert re.match("day=[0-9a-f]{16}", page.press(KEEP).query)

    for day, update in (("03-10", False), ("03-11", True)):
        page = dropping({f"export-{day}.csv": export.replace("03-09", day)}, "small&research=true")
        page.shows(f"{2 if areas else 6} areas, 2 arrivals, 1 departure")
        page.shows("used as arrivals: cancelled")
        page.fill("number_input", "Seed", 77).fill("checkbox", "Update it", update).press(KEEP)
        assert ("seed = 77" in saved(), saved().count('"Qc"\n')) == (update, 1)


def test_coded_directions_and_a_doubt_are_settled_on_the_page(dropping):
    rows = "1,ZQ1,2026-03-09 08:00\n2,ZQ2,2026-03-09 11:00\n2,ZQ4,2026-03-09 12:00\n"
    grid = "Hour,North,South\n08:00,3,5\n09:00,3,5\n"
    page = dropping({"list.csv": f"direction,flight,scheduled\n{rows}", "sheet.csv": grid})
    page.choose("Meaning of value 1", "arriv", within="codes-0-direction")
    page.shows("2 areas, 1 arrival, 2 departures")
    page.shows("An open area has 3 to 5 people")
    page.fill("radio", "Answer to question 1", "rate").press(KEEP_COMING)
    assert rates(open_kept_day(page.view.day_id)) == {"North": 3, "South": 5}


def test_a_date_that_is_kept_already_is_replaced_only_if_asked(dropping, hub):
    two_days = {
        name: text + text.partition("\n")[2].replace("03-09", "03-10")
        for name, text in FLIGHTS.items()
    }
    files = two_days | {"transfers.csv": FLIGHTS["transfers.csv"].replace("70", "71")}
    page = dropping(files).choose("They belong to", "Hub")
    page.shows("Hub has 2026-03-09 already. Replace it?")
    page.press("Keep only 1 new day")
    assert [day.bags for day in open_airport("Hub").days()] == [125, 126]
    dropping(files).press("Replace them")
    assert [day.bags for day in open_airport("Hub").days()] == [126, 126]


def test_one_sheet_changes_the_setup_or_only_the_open_day(dropping, hub):
    page = dropping({"roster.csv": ROSTER.replace(",3", ",7")}, hub.day_ids[MONDAY])
    page.choose("They belong to", "Only the open day").press("Replace it")
    assert kept_airports()[hub.key].setup == hub.setup
    page = dropping({"drives.csv": DRIVES.replace("3 min", "4 min")}, page.view.day_id)
    page.shows("These files replace its drive times")
    page.press("Save the set-up").press("Rebuild 1 day")
    day = open_airport("Hub").day(MONDAY)
    assert (minutes(day)["A01"]["North"], rates(day)["North"]) == (4, 28)


def test_a_sheet_goes_to_the_airport_with_its_areas_also_after_a_file_was_removed(dropping, hub):
    page = dropping({"drives.csv": DRIVES.replace("North", "West")})
    assert page.widget("selectbox", "They belong").value != hub.key
    drop(page.press("Remove"), {"roster.csv": ROSTER})
    assert page.widget("selectbox", "They belong").value == hub.key


def test_the_user_corrects_what_a_sheet_is_taken_for(dropping):
    page = dropping({"drives.csv": DRIVES})
    page.choose("What this table is", "Belt times").press("Save the set-up")
    (airport,) = kept_airports().values()
    assert (len(airport.setup.drives), len(airport.setup.belts)) == (0, 6)


def test_a_setup_a_day_with_a_roster_and_an_export_are_each_known(dropping, monkeypatch, tmp_path):
    page = dropping(FLIGHTS | {"hub.toml": setup_as_toml(setup_of())}).press(KEEP)
    assert page.view.day_id == day_of(setup=setup_of()).digest
    export = export_airport(next(iter(kept_airports())))
    monkeypatch.setenv("TBP_HOME", str(tmp_path / "colleague"))
    assert dropping({"any.zip": export}).press("Import the airport").view.day_id == page.view.day_id
    files = {
        "day.zip": zipped(open_airport("Hub").day(MONDAY)),
        "r.csv": ROSTER.replace(",3", ",9"),
    }
    assert rates(open_kept_day(dropping(files).press(KEEP).view.day_id))["North"] == 36


def test_a_data_folder_that_cannot_be_written_gives_a_notice_and_loses_nothing(dropping, home):
    page = dropping(FLIGHTS | SHEETS)
    home.mkdir(exist_ok=True)
    (home / "airports").write_text("")  # no mode would stop the root user
    page.press(KEEP).shows("tbp cannot write to its data folder")
    (home / "airports").unlink()
    assert open_kept_day(page.press(KEEP).view.day_id).bags == 125


def test_the_command_line_shows_flights_in_words_and_leads_on_from_a_refusal(tbp, tmp_path):
    (file := tmp_path / "export.csv").write_text(STRANGE.replace("ZQ", "ZQ10"))
    (tmp_path / "day-profile.toml").write_text("# somebody's own")
    code, _, errors = tbp("import", file, "--out", tmp_path / "day")
    draft = tmp_path / "day-profile-2.toml"
    assert (code, str(draft) in errors, bool(tomllib.loads(draft.read_text()))) == (2, True, True)
    draft.write_text(draft.read_text().replace('# scheduled = "Qc"', 'scheduled = "Qc"'))
    code, out, _ = tbp("import", file, "--profile", draft, "--out", tmp_path / "day")
    assert code == 0
    assert re.search(r"ZQ10\d arrives .*\n +export.csv, row \d: .*ZQ10", out)


@needs_reference_days
def test_pudongs_workbook_goes_through_the_pickers_to_a_forecast(dropping, tmp_path):
    workbook = SHARED / "data" / "pudong.xlsx"
    page = dropping({workbook.name: workbook.read_bytes()})
    page.choose("From", "2018-01-20").choose("Until", "2018-01-20")
    page.shows("249 arrivals, 249 departures, 2,310 bags")
    page.choose("Stand or gate", "问题一登机口", within="table-0")
    page.shows("'问题一登机口' is the stand or gate")
    profile = page.download("Download", tmp_path)
    page.press(KEEP_COMING).shows("There are no past days, so the delays are assumed")
    assert page.query.startswith(f"day={import_day(workbook, profile=profile).digest}")
