"""The Review and Plan pages: a review in a browser, and the forms without one."""

import re

import openpyxl
from playwright.sync_api import expect

from tbp import Settings, replay_day
from tbp_ui.storage.logs import kept_logs
from tests.browser import choose, download, press, wait_for_minute


def test_a_filtered_review_exports_and_leads_to_a_minute_and_a_story(visit, tmp_path):
    page = visit("/review?day=small&every=10&redraws=6&research=true")
    expect(page.locator(".st-key-heat .main-svg").first).to_be_visible()
    page.get_by_text("With hindsight, which flights").click()
    expect(page.locator(".st-key-against-hindsight tbody tr").first).to_contain_text(" of 6")
    book = openpyxl.load_workbook(
        download(page, page.get_by_role("button", name="all as Excel"), tmp_path)
    )
    assert {"Score", "Overload episodes", "By wave", "Against hindsight"} <= set(book.sheetnames)
    row = page.locator(".st-key-overload-episodes tbody tr").first
    minute, area = (row.get_by_role("cell").nth(at).inner_text() for at in (0, 1))
    press(page, "Filter")
    choose(page, "Area", area)
    expect(page).to_have_url(re.compile(f"area={area}"))
    page.reload()
    expect(page.get_by_text(f"Only bags sent to {area}.")).to_be_visible()
    row.click()
    press(page, f"Open {minute} in the control room")
    wait_for_minute(page, minute)


def test_a_log_is_found_scored_and_played_in_compare(open_page, small):
    plan = replay_day(small, "nearest", Settings(every=5)).assignments
    page = open_page("/review?day=small&every=5&redraws=6&dispatchers=true")
    page.upload("A log of real decisions", {"real.csv": plan.to_csv(index=False).encode()})
    page.shows("real.csv covers 100% of the day's bags.")
    page.wait(lambda: re.search("choices .* those of DET.*% higher", page.text))
    assert "log-" in page.press("Open it in Compare").query
    page.shows("What to expect")
    flight = small.tables["arrivals"]["flight"].iloc[20]
    page.fill("text_input", "Find a flight", flight.lower()).shows(f"Arrival {flight}")


def test_a_log_with_unknown_headings_and_codes_is_asked_about(open_page, small):
    first, second = small.tables["containers"]["arrival"].unique()[:2]
    page = open_page("/review?day=small&every=10&redraws=4&dispatchers=true")
    text = f"Lot,Hala\n{first},hala A\n{second},hala B\n"
    page.upload("A log of real decisions", {"hale.csv": text.encode()})
    page.view.dispatchers_open = False
    page.run().view.dispatchers_open = True
    assert page.run().widget("selectbox", "Flight").options == [f"Lot ({first})", "Hala (hala A)"]
    assert page.widget("selectbox", "Meaning of value 1").value == "A-HALL"
    assert not kept_logs("small")
    page.choose("Meaning of value 2", "A-HALL").press("Use this log").shows("hale.csv covers")
    (policy,) = kept_logs("small").values()
    assert {decision.area for decision in policy.log.decisions} == {"A-HALL"}


def test_a_what_if_is_replayed_saved_and_reopened_and_a_study_runs(open_page):
    page = open_page("/plan?day=small&every=10&redraws=4")
    page.choose("Change", "Scale the bags")
    assert page.widget("number_input", "Percent of the present bags")
    assert "Missed bags" in page.press("Add the change").rows("what-if")[0]
    assert (
        "delays=true" in page.fill("button_group", "What to try it on", "On days like this").query
    )
    page.fill("text_input", "Name", "Busier").press("Save")
    assert not page.press("Remove").view.changes
    assert page.press("Reopen").run().buttons("Remove")
    assert not page.press("Delete for good").buttons("Reopen")
    page.choose("Change", "Add people").fill("number_input", "More people", 2.0)
    page.press("Add the change").shows("A-HALL has 2 more people from")
    assert page.view.changes[-1].value == 2 * 4
    page.view.tab = "staffing"
    assert "1 (tie)" in page.run().press("Rank the hours").rows("staffed-hours")[0]
    page.view.tab = "studies"
    page.run().press("Run the study (8 runs)").shows("Against DET; 95% interval over 4 redraws")
