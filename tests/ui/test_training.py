"""In a real Chromium, against real servers on loopback."""

import re
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tbp_core import InputError
from tbp_ui.storage import records
from tests.browser import LOOPBACK, Server, area_charts, choose, download, press

SHARE = "--share", "--address", LOOPBACK


def start(page, number):
    page.locator(f".st-key-exercise-{number}").get_by_role("button", name="Start").click()
    expect(page.get_by_role("timer")).to_be_visible()


def settled(page):
    expect(page.locator(".tbp-station[data-saved=false]")).to_have_count(0)


def chosen(page):
    return page.locator(".tbp-station [aria-pressed=true]")


def saved(home, query):
    with closing(sqlite3.connect(home / records.FILE)) as database:
        return database.execute(query).fetchall()


def join(visit, link, name):
    page = visit(url=link, path="")
    page.get_by_label("Your name").fill(name)
    press(page, "Join")
    expect(page.get_by_text(f"You are {name}.")).to_be_visible()
    return page


def finish(page):
    press(page, "Finish")
    press(page, "Finish now")
    expect(page.get_by_text("The costliest decisions")).to_be_visible()


def test_an_exercise_is_played_to_its_debrief_across_a_killed_server(visit, tmp_path):
    server, made = Server(tmp_path), []

    def decide_those_waiting(page):
        for name in [
            line.get_attribute("aria-label") for line in page.locator(".line.waiting").all()
        ]:
            page.get_by_role("button", name=f"{name} to C-HALL").click()
            made.append(name)
            settled(page)

    with server:
        page = visit("/training", url=server.url)
        start(page, 1)
        page.keyboard.press("2")
        expect(page.get_by_role("status").last).to_contain_text(re.compile("Preview: .* to B-HALL"))
        expect(
            area_charts(page).locator("figure").nth(1).locator("[style*='224, 33, 138']").first
        ).to_be_visible()
        expect(chosen(page)).to_have_count(0)
        while len(made) < 2:
            decide_those_waiting(page)
            press(page, "Next decision")
            settled(page)
        decide_those_waiting(page)
        time, choices = page.get_by_role("timer").inner_text(), chosen(page).count()
        server.kill()
    with server:
        context = page.context
        page.close()
        page = context.new_page()
        page.goto(f"{server.url}/training")
        expect(page.get_by_role("timer")).to_have_text(time)
        expect(chosen(page)).to_have_count(choices)
        while page.locator(".tbp-station").count():
            decide_those_waiting(page)
            page.keyboard.press("Space")
            settled(page)
        expect(page.get_by_text(re.compile(r"Score -?\d+"))).to_be_visible()
        assert [
            trips.split("-")[0][2:] for (trips,) in saved(tmp_path, "SELECT trips FROM decisions")
        ] == made
        reviews = page.locator(".st-key-costliest-decisions tbody tr")
        expect(reviews.first).to_contain_text("Poor decision")
        expect(reviews.first.get_by_role("cell").nth(3)).to_have_text("C-HALL")
        report = download(page, page.get_by_role("button", name="Download the debrief"), tmp_path)
        assert "Poor decision" in report.read_text()

        minute = reviews.first.get_by_role("cell").first.inner_text()
        reviews.first.click()
        expect(page.get_by_role("timer")).to_have_text(minute)
        press(page, "Retry from here")
        expect(page.get_by_role("button", name="Next decision")).to_be_visible()
        press(page, "All exercises")
        expect(page.locator(".st-key-my-attempts tbody tr")).to_have_text(
            [re.compile(f"at {minute}"), re.compile("finished")]
        )
    assert "Traceback" not in server.log.read_text()


def test_keyboard_help_rewind_and_a_live_disruption(visit):
    page = visit("/training")
    start(page, 1)
    for key in ("3", "Enter"):
        page.keyboard.press(key)
    expect(chosen(page)).to_have_count(1)
    page.get_by_role("radio", name="Answer").click()
    expect(page.get_by_text("The optimiser would use")).to_be_visible()
    press(page, "One minute on")
    expect(page.get_by_role("timer")).to_have_text("08:01")
    press(page, "Rewind")
    expect(page.get_by_role("timer")).to_have_text("08:00")
    press(page, "Disrupt")
    choose(page, "Area", "C-HALL")
    press(page, "Announce it now")
    expect(page.get_by_text("C-HALL is closed from 08:10 to 08:30")).to_be_visible()
    expect(page.get_by_text("choose again")).to_be_visible()
    page.locator(".option.barred").first.click()
    expect(page.get_by_text("Refused: C-HALL is not open")).to_be_visible()


def test_an_exam_against_the_clock_hides_help_and_the_other_pages(visit):
    page = visit("/training")
    page.get_by_role("radio", name="Clock at 4×").click()
    page.get_by_text("Exam: no help").click()
    expect(page.get_by_role("switch")).to_be_checked()
    page.wait_for_timeout(300)
    start(page, 1)
    expect(page.get_by_role("timer")).to_have_text(re.compile("08:00:[1-5]"))
    expect(page.get_by_role("radio")).to_have_count(0)
    expect(
        page.get_by_role("button", name=re.compile("Rewind|Pause|Follow|Disrupt"))
    ).to_have_count(0)
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text("Your exam is under way")).to_be_visible()
    page.get_by_role("link", name="Training").click()
    finish(page)
    expect(page.get_by_text("Score 0")).to_be_visible()


def test_an_instructors_own_stretch_where_decisions_hardly_matter(visit):
    page = visit("/instructor?day=small&t=07:40")
    expect(page.get_by_text("trainees get plain costs")).to_be_visible()
    press(page, "Add it")
    expect(page.get_by_text("A-HALL is closed from 07:53")).to_be_visible()
    press(page, "Remove")
    expect(page.get_by_text("A-HALL is closed from 07:53")).to_have_count(0)
    page.get_by_label("Title").fill("<b>Quiet</b> *one*")
    page.keyboard.press("Enter")
    press(page, "Save the exercise")
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_visible()
    page.get_by_role("link", name="Training").click()
    start(page, 7)
    expect(page.get_by_text("<b>Quiet</b> *one*")).to_be_visible()
    finish(page)
    expect(page.get_by_text("There is no score out of 100")).to_be_visible()


def test_a_class_and_each_of_its_access_rules(visit, tmp_path):
    with Server(tmp_path, *SHARE) as server:
        links = server.links()
        code = links["trainee"].split("=")[1]
        assert code not in links["instructor"]

        stranger = visit(url=server.url)
        for path in ("/", "/compare?day=d1", "/training?code=", f"/instructor?code={code[:-1]}"):
            stranger.goto(server.url + path)
            expect(stranger.get_by_text("needs a link with its code")).to_be_visible()
            expect(stranger.locator("[class^=tbp-], input")).to_have_count(0)

        one, two = (join(visit, links["trainee"], name) for name in ("=one", "two"))
        start(two, 1)
        finish(two)
        instructor = visit(url=links["instructor"], path="")
        instructor.get_by_text("Exam: no help").click()
        press(instructor, "Set for the class")
        for page in (one, two):  # practice, and its debrief, would show how the day goes on
            expect(page.get_by_text("Set by your instructor")).to_be_visible()
            expect(page.get_by_role("button", name="Start")).to_have_count(0)
            expect(page.locator(".st-key-my-attempts tbody tr")).to_have_count(0)
        press(one, "Begin")
        one.locator(".option").nth(1).click()
        expect(chosen(one)).to_have_count(1)
        theirs = re.search(r"attempt=\d+", one.url)[0]

        for path in (f"/training?{theirs}&", "/instructor?", "/compare?day=small&", "/briefing?"):
            two.goto(f"{server.url}{path}code={code}")
            expect(two.get_by_role("button", name="Begin")).to_be_visible()
            expect(
                two.locator(".tbp-station, .tbp-clock, .tbp-brief, input[type=file]")
            ).to_have_count(0)
            expect(two.get_by_role("link", name=re.compile("Instructor|Compare"))).to_have_count(0)
        for path in (f"/app/static/{records.FILE}", f"/{records.FILE}", "/media/days", "/app.py"):
            body = two.request.get(server.url + path).body()
            assert b"SQLite" not in body
            assert b"import" not in body.split(b"<")[0]

        press(instructor, "Announce it")
        press(two, "Begin")
        for page in (one, two):
            expect(page.get_by_text("A-HALL is closed from 08:10")).to_be_visible()
        finish(one)
        board = instructor.locator(".st-key-leaderboard")
        expect(board.locator("tbody tr")).to_have_text(
            [re.compile("^1=one.*finished"), re.compile("^two.*at 08:00")]
        )
        assert (
            "\n1,'=one," in download(instructor, board.get_by_role("button"), tmp_path).read_text()
        )
    assert "Traceback" not in server.log.read_text()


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
