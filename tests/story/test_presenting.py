"""The story as it is presented, and the live pages behind its steps."""

import re

import pytest
from playwright.sync_api import expect

from tbp_ui.reports.story.steps import step_of
from tbp_ui.storage.days import keep_day
from tbp_ui.view import View
from tbp_ui.views.briefing.live_page import come_back, open_live_page
from tests.browser import choose, download, press, sentence_of, step_through_story
from tests.story.stories import DAYS, story_of

QUICK = "day=small&every=10&redraws=2"
GUESTS = "Tamarisk Air"


def test_a_presenter_with_a_clicker_never_loses_the_guests(visit, tmp_path):
    page = visit(f"/briefing?{QUICK}", width=1366, height=768)
    press(page, "Present")
    expect(sentence_of(page, "journey")).to_be_visible()
    box = page.get_by_role("combobox", name="Airline")
    choose(page, "Airline", GUESTS)
    expect(page).to_have_url(re.compile("guest=Tamarisk"))
    expect(box).not_to_be_focused()
    for key in ("Backspace", "l", "F", "ArrowRight", "Space", "Escape", "Escape"):
        box.press(key)
    expect(page).to_have_url(re.compile("/briefing.*step=journey&guest=Tamarisk"))
    box.blur()

    def look(step):
        expect(page.locator(".slide .basis")).to_be_in_viewport(ratio=1)
        if step not in ("journey", "lever"):
            return
        expect(page.locator(".tbp-aprons [data-minute]")).to_be_in_viewport(ratio=1)
        told = sentence_of(page, step).inner_text()
        page.keyboard.press("L")  # with Caps Lock
        expect(page).to_have_title("Control room")
        if step == "journey":
            for place in (".st-key-arrivals tr[aria-selected=true]", ".tbp-aprons aside"):
                expect(page.locator(place)).to_contain_text(told.split()[0])
        else:
            expect(page).to_have_url(re.compile("vehicles=4"))
            page.reload()
        expect(page.locator(".tbp-aprons [data-minute]")).to_be_visible()
        page.keyboard.press("l")
        expect(sentence_of(page, step)).to_have_text(told)
        expect(page).not_to_have_url(re.compile("vehicles|spread|back="))

    assert step_through_story(page, look)["airline"].startswith(f"{GUESTS} has")
    expect(page).not_to_have_url(re.compile("step="))
    page.reload()
    button = page.get_by_role("button", name="Download its report")
    report = download(page, button, tmp_path)
    assert re.fullmatch(r"briefing-Tamarisk-Air-[\d-]+\.html", report.name)
    assert not re.search(r"src=|href=|url\(", report.read_text("utf-8"))

    saved = visit(url=report.as_uri(), path="", offline=True)
    expect(saved.get_by_role("heading", name=f"briefing for {GUESTS}")).to_be_visible()
    saved.get_by_role("slider").fill("450")
    expect(saved.locator(".tbp-loads")).to_have_attribute("data-painted", "07:30")
    press(saved, "Play")
    expect(saved.locator(".tbp-loads")).not_to_have_attribute("data-painted", "07:30")
    expect(saved.locator(".still")).to_have_count(0)

    phone = visit(url=report.as_uri(), path="", java_script_enabled=False)
    phone.set_viewport_size({"width": 390, "height": 844})
    pictures = phone.locator(".whole section .pictures, .still svg").all()
    assert len(pictures) == phone.locator(".whole section").count() + 2
    for picture in (*pictures, phone.locator(".still .columns").first):
        size = picture.bounding_box()
        assert size["height"] > 40 and size["x"] + size["width"] <= 390
    expect(phone.get_by_role("slider")).to_be_hidden()


@pytest.mark.slow
def test_released_steps_and_another_day_keep_the_airline(open_page, tmp_path):
    day = f"day={keep_day(DAYS['jammed']())}&every=30&redraws=2&guest=Nobody"
    steps = {"": "journey", 2: "wave", 3: "planners", 5: "planners", 6: "airline", 7: "lever"}
    for old, new in steps.items():
        page = open_page(f"/tour?{day}&step={old}")
        assert (page.view.step, page.view.airline) == (new, "Nobody")
    page.shows("In a direct run")
    page.view.step = ""
    report = page.run().download("Download its report", tmp_path)
    assert (report.name, "F1" in report.read_text("utf-8").partition("<script")[0]) == (
        "briefing-Nobody-2026-03-09.html",
        False,
    )
    assert "Nobody (no bags on this day)" in page.widget("selectbox", "Airline").options


@pytest.mark.slow
@pytest.mark.xdist_group("small story")
@pytest.mark.parametrize(
    ("name", "lever", "page", "parts"),
    [
        ("wave", "", "control_room", {"policy": "careful", "lock": "on-block"}),
        ("causes", "", "review", {"policy": "careful", "unload_spread": "0.2"}),
        ("lever", "planning", "control_room", {"policy": "semi-plus", "lock": None}),
        ("lever", "runs", "control_room", {"vehicles": "4", "show": "apron"}),
        ("lever", "timetable", "plan", {"tab": "what-if", "vehicles": None, "for": GUESTS}),
        ("airline", "", "review", {"airline": GUESTS}),
        ("planners", "", "compare", {"a": "det", "b": "semi", "lock": None, "what_if": None}),
    ],
)
def test_a_live_page_shows_its_step_and_leaves_nothing_behind(
    monkeypatch, name, lever, page, parts
):
    opened, story = [], story_of("small")
    monkeypatch.setattr("tbp_ui.views.briefing.live_page.go_to_page", opened.append)
    given = {"day": "small", "guest": GUESTS, "step": name, "lever": lever, "what_if": "abc"}
    view = View.at_address(given | {"a": "nearest", "b": "det", "t": "05:00", "vehicles": "2"})
    before = view.address()
    open_live_page(view, story.trials, story, step_of(story, name, lever))
    assert (opened, {key: view.address().get(key) for key in parts}) == ([page], parts)
    assert view.changes == list(story.chosen.timetable if lever == "timetable" else ())
    come_back(view := View.at_address(view.address()))  # after a reload
    assert view.address() == before
