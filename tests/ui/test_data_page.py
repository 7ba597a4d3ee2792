"""In a real Chromium, against a real server."""

import re

from playwright.sync_api import expect

from tbp_core import load_day
from tests.browser import area_charts, choose, download, press
from tests.day.test_forms import with_times
from tests.importers.test_us_and_lists import FLIGHTS, LAYOUTS


def give(page, files):
    files = [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
    page.locator("input[type=file]").set_input_files(files)


def test_map_a_column_settle_the_dates_keep_download_and_delete(visit, tmp_path):
    files = with_times(lambda t: f"{t:%d/%m/%Y %H:%M}")
    files["bags.csv"] = (
        files["bags.csv"].replace("departure", "Weiterflug").replace("C1,XA1,12", "C1,XA1,3")
    )
    page = visit("/data?day=small")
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
    template = download(page, page.get_by_role("button", name="template workbook"), tmp_path)
    assert load_day(template).bags == 3000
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
    page = visit("/data")
    page.get_by_role("tab", name="Start from a schedule").click()
    page.get_by_label("Airport code").fill("HUB")
    page.get_by_label("Date", exact=True).fill("2026-01-02")
    page.keyboard.press("Enter")
    give(page, {"month.csv": LAYOUTS[1] + FLIGHTS})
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
