"""In a real Chromium, against real servers on loopback."""

import re
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tbp import InputError
from tbp.training.exercise import read_exercise, shipped_exercises
from tbp_ui.storage import records
from tests.browser import LOOPBACK, Server, area_charts, choose, download, press
from tests.ui.desks import SMALL, on_the_day_itself

RUSH = f"""
title = "Rush"
brief = "{"Every area is busy. " * 9}"
lesson = "{"Take the nearest area that has room. " * 7}"
day = "d1"
start = "07:50"
end = "08:02"
[[disruptions]]
kind = "area-closed"
announced = "07:50"
start = "08:05"
end = "08:30"
area = "A-HALL"
"""
TABLET = {"width": 1024, "height": 768, "has_touch": True}


@pytest.fixture
def shared_records(server, monkeypatch):
    """The test uses those of the shared server, which saves starting one."""
    monkeypatch.setenv("TBP_HOME", str(server.log.parent))


def start(page, title):
    line = page.locator("[class*=st-key-exercise-]", has=page.get_by_text(title, exact=True))
    line.get_by_role("button").click()
    expect(page.get_by_role("timer")).to_be_visible()


def settled(page):
    expect(page.locator(".tbp-station[data-saved=false]")).to_have_count(0)


def chosen(page):
    return page.locator(".tbp-station [aria-pressed=true]")


def message(page):
    return page.locator(".tbp-station .message")


def saved(home, query):
    with closing(sqlite3.connect(home / records.FILE)) as database:
        return database.execute(query).fetchall()


def finish(page):
    press(page, "Finish")
    press(page, "Finish now")
    expect(page.get_by_text("Mark").first).to_be_visible()
    expect(page.locator(".tbp-station")).to_have_count(0)


def test_an_exercise_is_played_to_its_debrief_across_a_killed_server(visit, home, own_port):
    number, made = on_the_day_itself(SMALL), []
    server = Server(home, "small", port=own_port)

    def decide_those_waiting(page):
        for name in [
            line.get_attribute("aria-label") for line in page.locator(".line.waiting").all()
        ]:
            page.get_by_role("button", name=f"{name} to C-HALL").click()
            made.append(name)
            settled(page)

    with server:
        page = visit(f"/training?attempt={number}", url=server.url)
        expect(message(page)).to_contain_text("XH146 is undecided, so it goes to its nearest area")
        expect(page.get_by_text(SMALL.brief)).to_be_visible()
        page.keyboard.press("3")
        expect(message(page)).to_contain_text("Preview: XH146 to C-HALL")
        expect(area_charts(page).locator("figure").nth(2).locator(".picked").first).to_be_visible()
        expect(chosen(page)).to_have_count(0)
        decide_those_waiting(page)
        press(page, "Next decision")
        settled(page)
        expect(page.get_by_text(SMALL.brief)).to_have_count(0)
        expect(page.get_by_text(SMALL.lesson)).to_be_visible()
        decide_those_waiting(page)
        time, choices = page.get_by_role("timer").inner_text(), chosen(page).count()
        server.kill()
    with server:
        context = page.context
        page.close()
        page = context.new_page()
        page.goto(f"{server.url}/training?attempt={number}")
        expect(page.get_by_role("timer")).to_have_text(time)
        expect(chosen(page)).to_have_count(choices)
        while page.locator(".tbp-station").count():
            decide_those_waiting(page)
            page.keyboard.press("Space")
            settled(page)
        expect(page.get_by_text("Mark").first).to_be_visible()
        assert [
            trips.split("-")[0][2:] for (trips,) in saved(home, "SELECT trips FROM decisions")
        ] == made

        report = download(page, page.get_by_role("button", name="Download the debrief"), home)
        assert "Every decision" in report.read_text("utf-8")
        page.locator(".st-key-decisions tbody tr").first.click()
        expect(page.get_by_role("button", name="Retry from here")).to_be_visible()
        press(page, "Back to the debrief")

        press(page, "Try again")
        expect(page.get_by_role("timer")).to_have_text("08:00")
        again, first = records.attempts("name", None)
        assert (again.variant > 0, again.day != first.day) == (True, True)
        press(page, "Your course")
        expect(page.locator(".st-key-my-attempts tbody tr")).to_have_text(
            [re.compile("Unfinished"), re.compile("Not passed|Cannot tell")]
        )
    assert "Traceback" not in server.log.read_text()


def test_keys_help_and_rewind_and_then_an_exam_without_them(visit, shared_records):
    number = on_the_day_itself(SMALL)
    page = visit(f"/training?attempt={number}")
    expect(page.get_by_role("timer")).to_have_text("08:00")
    for key in ("3", "Enter", "1", "Enter"):
        page.keyboard.press(key)
    expect(chosen(page)).to_have_count(2)
    page.keyboard.press("Backspace")
    expect(chosen(page)).to_have_count(1)
    expect(chosen(page)).to_have_accessible_name(re.compile("^XH146 to C-HALL: "))

    press(page, "One minute on")
    expect(page.get_by_role("timer")).to_have_text("08:01")
    page.keyboard.press("ArrowLeft")
    expect(message(page)).to_contain_text("could no longer count as a pass")
    press(page, "Stay")
    press(page, "Help")
    expect(page.get_by_text("it cannot count as a pass")).to_be_visible()
    assert not records.load_attempt(number).why_practice
    page.keyboard.press("Escape")
    press(page, "Rewind")
    press(page, "Rewind anyway")
    expect(page.get_by_role("timer")).to_have_text("08:00")
    expect(page.get_by_text("No pass: rewind")).to_be_visible()
    page.get_by_role("radio", name="Answer").click()
    expect(page.get_by_text("The optimiser would use")).to_be_visible()

    press(page, "Disrupt")
    choose(page, "Area", "C-HALL")
    press(page, "Announce it now")
    expect(page.get_by_text("C-HALL is closed from 08:10 to 08:30")).to_be_visible()
    expect(page.get_by_text("choose again")).to_be_visible()
    page.locator(".option.barred").first.click()
    expect(page.get_by_text("Refused: C-HALL is not open")).to_be_visible()

    press(page, "Your course")
    page.get_by_role("radio", name="Clock at 4×").click()
    page.get_by_text("Exam: no help").click()
    expect(page.get_by_role("switch")).to_be_checked()
    page.wait_for_timeout(300)
    exercise = shipped_exercises()[1]
    start(page, exercise.title)
    expect(page.get_by_role("timer")).to_have_text(re.compile(r"\d:\d\d:[1-5]"))
    expect(page.locator(".tbp-task")).to_have_text(exercise.brief)
    expect(page.get_by_text(exercise.lesson)).to_have_count(0)
    expect(page.get_by_role("radio")).to_have_count(0)
    expect(
        page.get_by_role("button", name=re.compile("Help|Rewind|Pause|Follow|Disrupt"))
    ).to_have_count(0)
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text("Your exam is under way")).to_be_visible()
    page.get_by_role("link", name="Training").click()
    finish(page)


def test_the_guide_leads_by_touch_and_outlasts_a_refresh_and_disorder(visit):
    page = visit("/training", **TABLET)
    coach, pointed = page.locator(".coach"), page.locator(".tbp-station [data-coached]")

    def tap_until_step(number, taps=1):
        for _ in range(taps):
            pointed.first.tap()
        expect(coach).to_contain_text(f"Step {number} of")
        settled(page)

    start(page, shipped_exercises()[0].title)
    for number in (2, 3, 4, 5):
        tap_until_step(number)
    expect(area_charts(page).locator("[data-coached] [data-tone=penalty]")).to_be_visible()
    expect(chosen(page)).to_have_count(1)
    tap_until_step(6, taps=2)
    expect(chosen(page)).to_have_count(2)
    page.reload()
    expect(coach).to_contain_text("Step 6 of")
    tap_until_step(7)
    expect(chosen(page)).to_have_count(1)
    tap_until_step(8)
    expect(page.locator(".line.part")).to_have_count(2)
    page.keyboard.press("Space")  # with the trips still undecided
    tap_until_step(9, taps=0)
    tap_until_step(10)
    while page.locator(".tbp-station").count():
        page.keyboard.press("Space")
        settled(page)
    expect(page.get_by_text("The guide is done")).to_be_visible()

    press(page, "Try again")
    expect(coach).to_contain_text("Step 1 of")
    press(page, "Skip step")
    expect(coach).to_contain_text("Step 2 of")
    press(page, "Skip the guide")
    expect(page.locator(".st-key-exercise-0 .state")).to_have_text("Done")
    expect(page.locator(".tbp-next h4")).to_have_text(shipped_exercises()[1].title)


def test_a_rush_is_decided_without_scrolling_on_a_laptop_and_a_tablet(visit, shared_records):
    numbers = [on_the_day_itself(read_exercise(RUSH, "rush.toml")) for _ in range(2)]
    for number, size in zip(numbers, ({"width": 1366, "height": 768}, TABLET), strict=True):
        page, touch = visit(f"/training?attempt={number}", **size), "has_touch" in size
        expect(area_charts(page)).to_have_attribute("data-painted", "07:50")
        expect(page.locator(".tbp-task p, .tbp-alerts span")).to_have_count(3)
        parts = page.locator(
            ".tbp-charts figure, .tbp-task p, .tbp-alerts span, "
            ".tbp-station :is(.top, .foot) button:visible"
        )
        assert parts.count() >= 6 + 2 + 1 + 5
        for part in parts.all():
            expect(part).to_be_in_viewport(ratio=0.99)
        buttons = page.locator(".tbp-station :is(.top, .foot) button:visible, .option").all()
        boxes = [button.bounding_box() for button in buttons[:12] + buttons[-2:]]
        assert not touch or min(min(box["width"], box["height"]) for box in boxes) >= 44

        waiting = page.locator(".line.waiting")
        many = waiting.count()
        assert many >= 8
        for done in range(many):
            expect(waiting).to_have_count(many - done)
            expect(waiting.first).to_be_in_viewport(ratio=0.95)
            box = waiting.first.locator(".option.default").bounding_box()
            spot = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            if touch:
                page.touchscreen.tap(*spot)
                expect(message(page)).to_contain_text("Tap again to confirm")
                assert len(records.decisions(number)) == done
            (page.touchscreen.tap if touch else page.mouse.click)(*spot)
        expect(waiting).to_have_count(0)
        page.keyboard.press("Space")
        expect(page.get_by_role("timer")).not_to_have_text("07:50")
        for line in page.locator(".line.waiting, .line.changed").all()[:7]:
            expect(line).to_be_in_viewport(ratio=0.95)
        assert page.get_by_test_id("stMain").evaluate("m => m.scrollHeight <= m.clientHeight")
        page.close()


def test_an_instructors_own_stretch_can_be_played(visit):
    page = visit("/instructor?day=small&t=07:40")
    page.get_by_text("Or make one by hand").click()
    verdicts = page.get_by_text(re.compile(r"flights? from \d\d:\d\d to"))
    expect(verdicts).to_contain_text("07:40 to 08:10")
    page.get_by_label("Minutes", exact=True).fill("10")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Scripted trainees are trying it")).to_be_visible()
    assert page.get_by_text("07:40 to 08:10").count() == 0  # the last stretch's verdict
    expect(verdicts).to_contain_text("07:40 to 07:50. This stretch cannot tell skill from luck")
    page.get_by_role("button", name="Add it").dblclick(delay=40)
    expect(page.get_by_text("Done: A-HALL is closed")).to_be_visible()
    press(page, "Remove")
    expect(page.get_by_text("A-HALL is closed from 07:53")).to_have_count(0)
    page.get_by_label("Title").fill("<b>Quiet</b> *one*")
    page.keyboard.press("Enter")
    press(page, "Save it anyway")
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_visible()
    page.get_by_role("tab", name="Course").click()
    start(page, "<b>Quiet</b> *one*")
    expect(page.get_by_text("<b>Quiet</b> *one*")).to_be_visible()
    finish(page)


def test_only_share_takes_another_address(tbp):
    code, _, err = tbp("app", "--address", LOOPBACK)
    assert (code, "--share" in err) == (2, True)


def test_codes_outlive_a_restart_until_they_are_renewed():
    first = records.access_codes()
    assert records.access_codes() == first
    assert not set(records.access_codes(renew=True).values()) & set(first.values())


def test_records_of_a_newer_format_are_left_alone(home):
    records.access_codes()
    saved(home, "PRAGMA user_version = 99")
    with pytest.raises(InputError, match="upgrade tbp"):
        records.rounds()
