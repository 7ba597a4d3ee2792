"""In a real Chromium, against a real server."""

import re

from playwright.sync_api import expect

from tbp import import_day, load_day
from tests.browser import area_charts, choose, download, press
from tests.day.test_forms import with_times
from tests.days import SHARED, needs_reference_days
from tests.importers.test_profiles import STRANGE
from tests.importers.test_us_and_lists import FLIGHTS, LAYOUTS


def give(page, files):
    files = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
    page.locator("input[type=file]").set_input_files(files)


def importing(visit):
    page = visit("/data?day=small&every=10")
    page.get_by_role("tab", name="Start from a schedule").click()
    expect(page.locator(".st-key-flight-files")).to_be_visible()
    expect(page.locator(".st-key-day-files")).to_have_count(0)
    return page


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


def test_a_schedule_becomes_a_labelled_day_and_a_fit_is_applied(visit):
    page = importing(visit)
    give(page, {"month.csv": LAYOUTS[1] + FLIGHTS})
    expect(page.get_by_text("Next, choose an airport")).to_be_visible()
    choose(page, "Airport", "HUB")
    expect(page.get_by_text("Next, choose a date")).to_be_visible()
    choose(page, "Date to import", "2026-01-02")
    press(page, "Keep it and replay it")
    expect(page.locator(".badge")).to_contain_text("Real: flights, gate times. Synthetic:")
    page.get_by_role("link", name="Data").click()
    page.get_by_role("tab", name="Learn the uncertainty").click()
    choose(page, "Or days that are here", "One morning wave")
    page.keyboard.press("Escape")
    expect(page.get_by_text("Too little data")).to_be_visible()
    expect(page.locator(".st-key-survey figure")).to_have_count(6)
    press(page, "Apply to the open day")
    expect(page.get_by_text("That is HUB 2026-01-02, refitted")).to_be_visible()


def pick(scope, label, option):
    box = scope.get_by_role("combobox", name=re.compile(label))
    box.click()
    box.fill(option)  # a long list draws only the options in view
    scope.page.get_by_role("option", name=re.compile(f"^{option}")).click()


def test_strange_headings_are_shown_once_and_known_the_next_day(visit):
    page = importing(visit)
    give(page, {"export-0309.csv": STRANGE.replace("ZQ", "ZQ10")})
    table = page.locator(".st-key-table-0")
    expect(table.get_by_role("cell", name="ZQ102")).to_be_visible()
    expect(page.get_by_text("no column was recognised as the scheduled time")).to_be_visible()
    account = page.locator(".tbp-account")
    for label, heading in (("Scheduled time", "Qc"), ("Actual time", "Qd"), ("Status", "Qe")):
        pick(table, label, heading)
        expect(account).to_contain_text(f"'{heading}' is the {label.lower()}")
    pick(page.locator(".st-key-statuses"), "status 2", "It was cancelled")
    expect(account).to_contain_text("used as arrivals: cancelled")
    press(page, "Keep it and replay it")
    expect(page).to_have_url(re.compile("day=[0-9a-f]{16}"))

    page = importing(visit)
    give(page, {"export-0310.csv": STRANGE.replace("ZQ", "ZQ10").replace("03-09", "03-10")})
    expect(page.get_by_text("10 March 2026: 6 areas, 2 arrivals, 1 departure")).to_be_visible()
    expect(page.locator(".tbp-account")).to_contain_text("used as arrivals: cancelled")


@needs_reference_days
def test_pudongs_workbook_goes_through_the_pickers_to_a_replay(visit, tmp_path):
    workbook = SHARED / "data" / "pudong.xlsx"
    page = importing(visit)
    page.locator("input[type=file]").set_input_files(workbook)
    expect(page.get_by_text("Next, choose a date")).to_be_visible()
    choose(page, "Date to import", "2018-01-20")
    expect(page.get_by_text("249 arrivals, 249 departures, 2,310 bags")).to_be_visible()
    pick(page.locator(".st-key-table-0"), "Stand or gate", "问题一登机口")
    expect(page.locator(".tbp-account")).to_contain_text("'问题一登机口' is the stand or gate")
    page.get_by_role("button", name="Save as a profile").click()
    profile = download(page, page.get_by_role("button", name="Download", exact=True), tmp_path)
    page.keyboard.press("Escape")
    press(page, "Keep it and replay it")
    expect(area_charts(page).locator(".main-svg").first).to_be_visible()
    expect(page).to_have_url(re.compile(f"day={import_day(workbook, profile=profile).digest}"))
