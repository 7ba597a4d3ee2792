"""A lazy trainee and a hurried instructor, in a real Chromium against a server on loopback."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from tbp.training import FIRST_EXAM_VARIANT, shipped_exercises
from tbp_ui.storage import records, roster
from tbp_ui.storage.saved_files import save_exercise
from tbp_ui.views.training.open_attempt import OpenAttempt
from tbp_ui.views.training.setting_up import begin_attempt, set_up
from tests.browser import press
from tests.training.saved import EXERCISE, first_exercise
from tests.ui.test_class import SHARE, join, rows
from tests.ui.test_training import finish, message

LAPTOP = {"width": 1366, "height": 768}
QUIET = replace(EXERCISE, title="A quiet minute", start=411, end=414)


def sees(page, words):
    expect(page.get_by_text(words).first).to_be_in_viewport()


def click_twice(page, name):
    page.get_by_role("button", name=name, exact=True).dblclick(delay=40)


def test_the_traps_of_a_class(visit, start_server, home):
    save_exercise(QUIET)
    server = start_server(home, *SHARE)
    released = f"/instructor?code={records.access_codes()['instructor']}"
    instructor = visit(released, url=server.url, **LAPTOP)
    trainee = visit("&tab=class", url=server.links()["trainee"], **LAPTOP)
    join(trainee, "Ann")
    expect(trainee.get_by_role("tab")).to_have_count(0)

    the_released_address_opens_the_class(instructor)
    a_warning_stands_before_and_while_an_exercise_is_set(instructor)
    rigging_and_pausing_cost_the_pass_and_say_so_first(trainee)
    the_round_is_offered_at_the_desk_and_after_the_guide(trainee)
    a_double_click_announces_once_and_can_be_withdrawn(instructor, trainee)
    a_second_name_has_no_rank_until_it_is_cleared(instructor, trainee)
    nobody_ranks_after_the_round(instructor, trainee)


def open_stored(trainee, setup, name="Ann", *, finished=False):
    number = begin_attempt(next(one.token for one in roster.trainees() if one.name == name), setup)
    if finished:
        OpenAttempt(number).finish()
    trainee.goto(re.sub(r"\?.*code=", f"?attempt={number}&code=", trainee.url))
    return number


def the_released_address_opens_the_class(instructor):
    expect(instructor).to_have_url(re.compile(r"/training\?.*tab=class.*code="))
    expect(instructor.get_by_role("tab")).to_have_text(["Course", "Class", "Exercises"])
    expect(instructor.get_by_role("link", name="Instructor")).to_have_count(0)


def a_warning_stands_before_and_while_an_exercise_is_set(instructor):
    instructor.get_by_role("combobox", name="Exercise").fill(QUIET.title)
    instructor.get_by_role("option", name=QUIET.title).click()
    expect(instructor.get_by_text(QUIET.brief)).to_be_visible()
    press(instructor, "Set for the class")
    sees(instructor, "cannot tell skill from luck")
    assert records.rounds() == []
    press(instructor, "Set it anyway")
    sees(instructor, "Set now")
    sees(instructor, "cannot tell skill from luck")
    press(instructor, "End this round")
    sees(instructor, "Set for the class")


def rigging_and_pausing_cost_the_pass_and_say_so_first(trainee):
    timed = replace(first_exercise(speed=1), exercise=replace(EXERCISE, speed=1))
    number = open_stored(trainee, replace(timed, variant=FIRST_EXAM_VARIANT))
    sees(trainee, "Counts for a sign-off")
    expect(message(trainee)).to_contain_text("The clock starts when you go on")
    press(trainee, "One minute on")
    press(trainee, "Pause")
    expect(message(trainee)).to_contain_text("could no longer count as a pass")
    press(trainee, "Disrupt")
    sees(trainee, "this attempt cannot count as a pass")
    assert not records.load_attempt(number).why_practice
    click_twice(trainee, "Announce it, and give up the pass")
    sees(trainee, "No pass: own disruption")
    press(trainee, "Pause")
    sees(trainee, "No pass: own disruption, paused")
    assert len(records.injected(attempt=number)) == 1


def the_round_is_offered_at_the_desk_and_after_the_guide(trainee):
    # This stretch is long enough for its marks to rank.
    records.start_round(replace(first_exercise(), exercise=replace(EXERCISE, start=410, end=455)))
    press(trainee, "A round is set")
    sees(trainee, "does not count towards a sign-off")
    open_stored(trainee, set_up(shipped_exercises()[0], exam=False, speed=0), finished=True)
    sees(trainee, "The guide is done")
    begin, onward = (
        trainee.get_by_role("button", name=name) for name in ("Begin", "Next exercise")
    )
    assert begin.bounding_box()["y"] < onward.bounding_box()["y"]
    expect(trainee.locator(".st-key-attempt-bar")).not_to_contain_text(re.compile("[Ss]ign"))
    begin.click()
    sees(trainee, "No sign-off in a practice round")


def a_double_click_announces_once_and_can_be_withdrawn(instructor, trainee):
    expect(rows(instructor, "desks")).to_have_count(1)
    click_twice(instructor, "Announce it")
    sees(instructor, "Announced to the class")
    sees(instructor, "Announced at 06:50")
    sees(trainee, "News at 06:50")
    assert len(records.injected(round_id=2)) == 1
    press(instructor, "Withdraw")
    press(instructor, "Withdraw it")
    sees(trainee, "no longer holds")
    expect(trainee.get_by_text("News at 06:50")).to_have_count(0)
    assert records.injected(round_id=2) == ()


def a_second_name_has_no_rank_until_it_is_cleared(instructor, trainee):
    finish(trainee)
    press(trainee, "Your course")
    press(trainee, "Join as someone else")
    press(trainee, "I have my code: leave")
    join(trainee, "Bo")
    sees(trainee, "played in this browser under another name")
    press(trainee, "Begin")
    sees(trainee, "No pass: repeat under another name")
    finish(trainee)
    records.update_attempt(records.attempts("name", "Bo")[0].id, skill_mark=100)
    ranking = rows(instructor, "ranking-1")
    expect(ranking).to_have_text([re.compile("^1Ann"), re.compile(r"^\D?Bo100practice")])
    expect(instructor.get_by_text("only an exam’s ranking is proof")).to_be_visible()
    ranking.last.click()
    press(instructor, "Clear the repeat flag")
    press(instructor, "Clear it")
    press(instructor, "Back to the class")
    expect(ranking.first).to_have_text(re.compile("^1Bo100passedrepeat cleared0 of 2 passes"))


def nobody_ranks_after_the_round(instructor, trainee):
    open_stored(trainee, first_exercise(), "Bo")
    records.start_round(replace(first_exercise(), exercise=replace(EXERCISE, title="Another")))
    press(trainee, "A round is set")
    press(trainee, "Begin")
    sees(trainee, "No sign-off in a practice round")
    expect(trainee.get_by_role("dialog")).to_have_count(0)
    expect(rows(instructor, "desks")).to_have_count(1)
    press(instructor, "End this round")
    sees(instructor, "without a pass or a rank: Bo")
    press(instructor, "End it now")
    sees(trainee, "The round has ended")
    finish(trainee)
    expect(rows(instructor, "late")).to_have_text(re.compile("^Bo.*practiceafter the round"))
    expect(rows(instructor, "ranking-1")).to_have_count(0)
