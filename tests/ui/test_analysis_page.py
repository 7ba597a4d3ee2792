"""In a real Chromium, against a real server."""

import re

import openpyxl
from playwright.sync_api import expect

from tbp import Settings, replay_day
from tests.browser import choose, download, press, wait_for_minute


def test_a_filtered_review_exports_and_leads_to_a_minute_and_a_story(visit, tmp_path):
    page = visit("/analysis?day=small&every=5&redraws=6")
    expect(page.locator(".st-key-heat .main-svg").first).to_be_visible()
    page.get_by_text("Against hindsight").click()
    expect(page.locator(".st-key-against-hindsight tbody tr").first).to_contain_text(" of 6")
    page.get_by_text("Overload episodes").click()
    book = openpyxl.load_workbook(
        download(page, page.get_by_role("button", name="all as Excel"), tmp_path)
    )
    assert {"Score", "Overload episodes", "By wave", "Against hindsight"} <= set(book.sheetnames)
    row = page.locator(".st-key-overload-episodes tbody tr").first
    minute, area = (row.get_by_role("cell").nth(at).inner_text() for at in (0, 1))
    choose(page, "Area", area)
    expect(page).to_have_url(re.compile(f"area={area}"))
    page.reload()
    expect(page.get_by_text(f"Only bags sent to {area}.")).to_be_visible()
    row.click()
    press(page, f"Open {minute} in the control room")
    wait_for_minute(page, minute)


def test_a_log_is_found_scored_and_played_in_compare(visit, small, tmp_path):
    plan = replay_day(small, "nearest", Settings(every=5)).assignments
    plan.to_csv(tmp_path / "real.csv", index=False)
    page = visit("/analysis?day=small&every=5&redraws=6&tab=dispatchers")
    page.get_by_label("A log of real decisions").locator("input").set_input_files(
        tmp_path / "real.csv"
    )
    expect(page.get_by_text("real.csv covers 100% of the day's bags.")).to_be_visible()
    expect(page.get_by_text(re.compile("your dispatchers cost .* more than DET"))).to_be_visible()
    press(page, "Open it in Compare")
    expect(page).to_have_url(re.compile("compare.*log-"))
    flight = small.tables["arrivals"]["flight"].iloc[20]
    page.get_by_role("textbox", name="Find").fill(flight.lower())
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"Arrival {flight}", exact=True)).to_be_visible()


def test_a_what_if_is_replayed_saved_and_reopened_and_a_study_runs(visit):
    page = visit("/analysis?day=small&every=10&redraws=4")
    page.get_by_role("tab", name="What-if").click()
    choose(page, "Change", "Scale the bags")
    expect(page.get_by_label("Percent of the present bags")).to_be_visible()
    press(page, "Add the change")
    expect(page.locator(".st-key-what-if tbody tr").first).to_contain_text("Cost, points")
    page.get_by_text("On days like this").click()
    expect(page).to_have_url(re.compile("delays=true"))
    page.get_by_label("Name", exact=True).fill("Busier")
    page.keyboard.press("Enter")
    press(page, "Save")
    press(page, "Remove")
    expect(page.get_by_text("110% of the bags")).to_have_count(0)
    press(page, "Reopen")
    expect(page.get_by_text("110% of the bags")).to_be_visible()
    press(page, "Delete")
    press(page, "Delete for good")
    expect(page.get_by_role("button", name="Reopen")).to_have_count(0)
    page.get_by_role("tab", name="Staffing").click()
    press(page, "Rank the hours")
    expect(page.locator(".st-key-staffed-hours tbody tr").first).to_contain_text("1 (tie)")
    page.get_by_role("tab", name="Studies").click()
    press(page, "Run the study (8 runs)")
    expect(page.get_by_text("Against DET; 95% interval over 4 redraws").first).to_be_visible()
