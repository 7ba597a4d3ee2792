"""A class in a real Chromium, against real servers on loopback."""

import re

import pandas as pd
from playwright.sync_api import expect

from tbp_ui.storage import records, roster
from tests.browser import LOOPBACK, choose, download, press
from tests.released.migrating import contents, kill_migration, rows_lost
from tests.released.stored import copy_of
from tests.training.saved import EXERCISE, first_exercise

SHARE = "small", "--share", "--address", LOOPBACK


def join(page, name):
    page.get_by_label("Your name").fill(name)
    press(page, "Join")
    expect(page.get_by_text(f"You are {name}")).to_be_visible()


def enter_code(page, code):
    page.get_by_label("personal code").fill(code)
    press(page, "Take my seat")


def chosen(page):
    return page.locator(".tbp-station [aria-pressed=true]")


def rows(page, key):
    return page.locator(f".st-key-{key} tbody tr")


def open_tab(page, name):
    press(page, "Back to the rounds" if name == "Class" else name)


def sees_nothing_of_the_exam(page):
    expect(page.get_by_role("button", name="Take my seat")).to_be_visible()
    expect(page.locator(".tbp-station, .tbp-exercise, .tbp-clock, .tbp-table")).to_have_count(0)
    expect(page.get_by_text(EXERCISE.title)).to_have_count(0)
    expect(page.get_by_role("link", name=re.compile("Instructor|Compare"))).to_have_count(0)


def test_an_exam_from_its_roster_to_its_class_debrief(visit, start_server, home, tmp_path):
    exam = first_exercise(exam=True)
    server = start_server(home, *SHARE)
    links = server.links()
    code = links["trainee"].split("=")[1]
    assert code not in links["instructor"]

    second = visit(url=server.url)
    for path in ("/compare?day=d1", f"/instructor?code={code[:-1]}"):
        second.goto(server.url + path)
        expect(second.get_by_text("needs a link with its code")).to_be_visible()
        expect(second.locator("[class^=tbp-], input")).to_have_count(0)
    for path in (f"/app/static/{records.FILE}", f"/{records.FILE}", "/media/days", "/app.py"):
        body = second.request.get(server.url + path).body()
        assert b"SQLite" not in body
        assert b"import" not in body.split(b"<")[0]

    instructor = visit(url=links["instructor"], path="")
    open_tab(instructor, "Trainees")
    instructor.get_by_label("Names, one a line").fill("=one")
    press(instructor, "Add to the roster")
    slips = instructor.get_by_role("button", name="Download the codes")
    own_code = re.search("<code>(.*)</code>", download(instructor, slips, tmp_path).read_text())[1]
    open_tab(instructor, "Class")
    late = visit(url=links["trainee"], path="")
    join(late, "latecomer")
    records.start_round(exam)
    expect(late.get_by_text("not admitted yet")).to_be_visible()
    sees_nothing_of_the_exam(late)
    press(instructor, "Admit 1 trainee")
    press(late, "Begin")
    expect(late.get_by_role("timer")).to_be_visible()

    first = visit(url=links["trainee"], path="")
    enter_code(first, own_code)
    press(first, "Begin")
    first.locator(".option").nth(1).click()
    expect(chosen(first)).to_have_count(1)
    theirs = re.search(r"attempt=\d+", first.url)[0]
    for path in ("/instructor?", "/compare?day=small&", f"/training?{theirs}&"):
        second.goto(f"{server.url}{path}code={code}")
        sees_nothing_of_the_exam(second)
    enter_code(second, own_code)
    expect(second.get_by_text("in use in another browser")).to_be_visible()
    sees_nothing_of_the_exam(second)

    rows(instructor, "desks").filter(has_text="=one").click()
    expect(chosen(instructor)).to_have_count(1)
    press(instructor, "Back to the class")
    open_tab(instructor, "Trainees")
    rows(instructor, "trainees").filter(has_text="=one").click()
    press(instructor, "Move to another computer")
    sees_nothing_of_the_exam(first)
    enter_code(second, own_code)
    expect(chosen(second)).to_have_count(1)
    second.reload()
    press(second, "Finish")
    press(second, "Finish now")
    expect(second.get_by_text("Your exam is handed in")).to_be_visible()
    assert [saved.name for saved in records.class_attempts()] == ["=one", "latecomer"]

    open_tab(instructor, "Class")
    expect(instructor.get_by_role("button", name="Class debrief").first).to_be_disabled()
    instructor.get_by_role("button", name="Close the exam").click()
    press(instructor, "Close it now")
    expect(late.get_by_text("Cut short: the exam closed")).to_be_visible()
    expect(second.get_by_text(EXERCISE.title)).to_be_visible()
    expect(rows(instructor, "ranking-1")).to_have_count(2)
    expect(rows(instructor, "ranking-1").filter(has_text="latecomer")).to_contain_text("cut short")
    results = instructor.get_by_role("button", name="Download all results")
    sheet = pd.read_excel(download(instructor, results, tmp_path), "Rounds")
    marks = {saved.name: saved.mark for saved in records.class_attempts()}
    assert dict(zip(sheet["Trainee"], sheet["Mark"], strict=True)) == marks

    press(instructor, "Class debrief")
    expect(instructor).not_to_have_url(re.compile("code="))
    instructor.reload()
    expect(instructor.get_by_text("How the class split")).to_be_visible()
    expect(instructor.get_by_role("link", name="Training")).to_have_count(0)
    for secret in ("latecomer", code, own_code):
        expect(instructor.get_by_text(secret)).to_have_count(0)
    instructor.get_by_text("Show names").click()
    expect(instructor.get_by_text("latecomer")).to_be_visible()


def test_the_released_home_opens_whole_after_a_killed_migration(
    visit, start_server, open_page, home
):
    before = contents(copy_of("home", home))
    kill_migration(home, at="CREATE TABLE seats")
    assert contents(home) == before
    server = start_server(home, *SHARE)
    assert rows_lost(before[1], contents(home)[1]) == []

    page = visit(url=server.links()["instructor"], path="")
    choose(page, "Round", "Round 2")
    expect(page.get_by_text("did not meet the same conditions")).to_be_visible()
    expect(rows(page, "leaderboard")).to_have_text(
        [re.compile("^1Desk.*878,902earlier scale"), re.compile("^1=SUM.*13810,416earlier scale")]
    )
    rows(page, "leaderboard").last.click()
    expect(page.get_by_text("Score 138")).to_be_visible()
    press(page, "Back to the class")
    open_tab(page, "Trainees")
    for name, count in (("=SUM", 2), ("Desk", 4)):
        rows(page, "trainees").filter(has_text=name).click()
        expect(rows(page, "attempts")).to_have_count(count)

    token = next(one.token for one in roster.trainees() if one.name.startswith("Desk"))
    page.context.add_cookies([{"name": "tbp_visitor", "value": token, "url": server.url}])
    page.goto("about:blank")
    page.goto(server.links()["trainee"])
    expect(page.get_by_role("timer")).to_have_text("08:00")
    expect(chosen(page)).to_have_count(1)
    page.goto("about:blank")
    server.kill()

    page = open_page("/training?attempt=7")
    assert page.sent("station")["clock"] == "07:51"
    assert len(page.press("Your course").rows("my-attempts")) == 7
