"""The Data page. One way in is followed in a browser, and the other forms without one."""

import re

from playwright.sync_api import expect
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import DeletedFile

from tbp import import_day, load_day
from tests.browser import area_charts, choose, download, press
from tests.day.test_forms import with_times
from tests.days import SHARED, needs_reference_days
from tests.importers.test_profiles import STRANGE
from tests.importers.test_us_and_lists import FLIGHTS, LAYOUTS


def give(page, files):
    files = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
    page.locator("input[type=file]").set_input_files(files)


def test_map_a_column_settle_the_dates_keep_download_and_delete(visit, tmp_path):
    files = with_times(lambda t: f"{t:%d/%m/%Y %H:%M}")
    files["bags.csv"] = (
        files["bags.csv"].replace("departure", "Weiterflug").replace("C1,XA1,12", "C1,XA1,3")
    )
    page = visit("/data?day=small&every=10")
    give(page, files)
    expect(page.get_by_text("2 problems to mend")).to_be_visible()
    expect(page).to_have_url(re.compile("day=small"))
    choose(page, "Which heading in bags", "Weiterflug")
    expect(page.get_by_text("1 problem to mend")).to_be_visible()
    choose(page, "Dates like", "Day-first")
    expect(
        page.get_by_text("09 March 2026: 2 areas, 6 arrivals, 4 departures, 171 bags")
    ).to_be_visible()
    expect(page.locator(".st-key-day-preview .main-svg").first).to_be_visible()
    press(page, "Keep it and replay it")
    expect(area_charts(page).locator("strong")).to_have_text(["NORTH", "SOUTH"])
    expect(page).to_have_url(re.compile("day=[0-9a-f]{16}"))
    day_id = re.search("day=(\\w+)", page.url)[1]

    page.get_by_role("link", name="Data").click()
    example = download(page, page.get_by_role("button", name="Filled example"), tmp_path)
    assert load_day(example).bags == 3000
    page.get_by_role("tab", name="Kept days").click()
    kept = page.locator(f".st-key-kept-{day_id}")
    assert (
        load_day(download(page, kept.get_by_role("button", name="Excel"), tmp_path)).digest
        == day_id
    )
    kept.get_by_role("button", name="Delete").first.click()
    press(page, "Delete for good")
    expect(kept).to_have_count(0)


def test_an_upload_that_the_server_has_lost_counts_as_none(open_page, monkeypatch):
    page = open_page("/data?day=small&every=10")
    monkeypatch.setattr(MemoryUploadedFileManager, "get_files", lambda *_, **__: [])
    page.upload("A zip, one workbook", {"day.zip": b""})
    assert list(map(type, page.app.session_state["day-files"])) == [DeletedFile]
    assert "A day needs the tables" in page.text


def importing(open_page, files):
    page = open_page("/data?day=small&every=10").open_tab("data", "Start from a schedule")
    assert [uploader.key for uploader in page.app.file_uploader] == ["flight-files"]
    return page.upload("Flight lists", files)


def test_a_schedule_becomes_a_labelled_day_and_a_fit_is_applied(open_page):
    page = importing(open_page, {"month.csv": (LAYOUTS[1] + FLIGHTS).encode()})
    page.shows("Next, choose an airport")
    page.choose("Airport", "HUB").shows("Next, choose a date")
    page.choose("Date to import", "2026-01-02").press("Keep it and replay it")
    page.shows("Real: flights, gate times. Synthetic:")
    page.go_to("data").open_tab("data", "Learn the uncertainty")
    assert "One morning wave" in " ".join(page.widget("multiselect", "Or days that").options)
    page.fill("multiselect", "Or days that are here", ["small"]).shows("Too little data")
    assert len(page.sent("survey")["charts"]) == 6
    page.press("Apply to the open day").shows("That is HUB 2026-01-02, refitted")


def test_strange_headings_are_shown_once_and_known_the_next_day(open_page):
    export = STRANGE.replace("ZQ", "ZQ10")
    page = importing(open_page, {"export-0309.csv": export.encode()})
    assert "ZQ102" in " ".join(page.rows("first-rows-0"))
    assert "no column was recognised as the scheduled time" in page.rows("flights-problems")[0]
    for label, heading in (("Scheduled time", "Qc"), ("Actual time", "Qd"), ("Status", "Qe")):
        page.choose(label, heading, within="table-0").shows(f"'{heading}' is the {label.lower()}")
    page.choose("Meaning of status 2", "It was cancelled").shows("used as arrivals: cancelled")
    assert re.match("day=[0-9a-f]{16}", page.press("Keep it and replay it").query)

    page = importing(open_page, {"export-0310.csv": export.replace("03-09", "03-10").encode()})
    page.shows("10 March 2026: 6 areas, 2 arrivals, 1 departure")
    page.shows("used as arrivals: cancelled")


@needs_reference_days
def test_pudongs_workbook_goes_through_the_pickers_to_a_replay(open_page, tmp_path):
    workbook = SHARED / "data" / "pudong.xlsx"
    page = importing(open_page, {workbook.name: workbook.read_bytes()})
    page.shows("Next, choose a date")
    page.choose("Date to import", "2018-01-20").shows("249 arrivals, 249 departures, 2,310 bags")
    page.choose("Stand or gate", "问题一登机口", within="table-0")
    page.shows("'问题一登机口' is the stand or gate")
    profile = page.download("Download", tmp_path)
    page.press("Keep it and replay it")
    assert page.wait(lambda: page.sent("areas"))["minutes"]
    assert page.query.startswith(f"day={import_day(workbook, profile=profile).digest}")
