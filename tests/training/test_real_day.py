"""A bad hour becomes an exercise, whose debrief has what the day's real dispatchers did."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tbp.data import DecisionLog, write_safely, zipped
from tbp.data.dispatchers.habit import Habit
from tbp.data.logs.decision_log import Decision
from tbp.training.bad_hours import exercise_on_trouble
from tbp.training.exercise import Exercise, read_exercise
from tbp.training.variants import variant_of
from tbp_core.replay import Timeline
from tbp_ui.storage import progress, records
from tbp_ui.storage.days import forget_day, keep_day, keep_variant
from tbp_ui.storage.logs import keep_log
from tbp_ui.storage.records import Setup
from tbp_ui.storage.saved_files import own_exercises
from tbp_ui.views.training.open_attempt import OpenAttempt
from tbp_ui.views.training.setting_up import begin_attempt
from tests.browser import press, wait_until_drawn
from tests.dispatchers.days import AREAS, logged_day, plain_day, with_habit
from tests.training.saved import OWNER, closure

FLIGHTS, QUICK = 24, "every=10&redraws=2"


def counted_day():
    """All went to MID, where they queued. Of Fn's bags n % 4 missed, and one of no known flight."""
    day = logged_day(lambda _: "MID", FLIGHTS, 2)
    rows = [
        (f"CF{n}a", f"D{n}", inbound, "MID", 3e4, 3.1e4, outcome)
        for n in range(FLIGHTS)
        for inbound, outcome, count in (
            ("logged", "missed", n % 4), ("assumed", "missed", 1), ("logged", "flew", 14 - n % 4)
        )
        for _ in range(count)
    ]  # fmt: skip
    bags = pd.DataFrame(rows, columns=day.tables["logged_bags"].columns)
    return replace(day, name="Counted", tables={**day.tables, "logged_bags": bags})


def begun(day, variant=0):
    exercise = Exercise(title="T", brief="", lesson="", day=keep_day(day), start=490, end=510)
    played = keep_variant(variant_of(day, exercise, variant))
    setup = Setup(exercise=exercise, day=played, exam=False, speed=0, variant=variant)
    return OpenAttempt(begin_attempt(OWNER, setup))


def finished(opened):
    opened.finish()
    return opened.debrief


def numbers_between(day, start, end):
    came = (day.tables["arrivals"].set_index("flight")["on_block"] - day.date).dt.seconds / 60
    return {int(flight[1:]) for flight in came.index[(came > start) & (came <= end)]}


def test_the_debrief_has_the_logs_areas_and_counts_from_the_logged_start():
    opened = begun(day := counted_day())
    earlier, during = numbers_between(day, 0, 490), numbers_between(day, 490, 510)
    assert progress.start_of(opened.saved.id) == {f"F{n}{t}": "MID" for n in earlier for t in "ab"}
    told = finished(opened)
    rows = {one.flight: (one.logged, one.counted_missed) for one in told.real_day.flights}
    assert rows == {f"F{n}": ("MID", n % 4) for n in during}
    assert told.real_day.counted_missed == sum(n % 4 for n in during)
    seconds = sum(2 * (200, 210, 200)[n % 3] for n in during)
    assert told.costs["dispatchers"].drive_minutes == pytest.approx(seconds / 60)
    assert told.queue_minutes["dispatchers"] > told.queue_minutes["semi"]


def test_who_chooses_as_they_did_has_their_figures():
    opened = begun(counted_day())
    trips = opened.attempt.priced.situation.trips.tolist()
    opened.perform({"kind": "assign", "id": "all", "trips": trips, "area": AREAS.index("MID")})
    told = finished(opened)
    assert told.costs["trainee"] == told.costs["dispatchers"]
    assert all(one.chosen_missed == one.logged_missed for one in told.real_day.flights)


def test_an_uploaded_log_has_no_counts_no_name_and_nothing_for_the_flights_that_it_lacks():
    day = plain_day(FLIGHTS, 2)
    made = tuple(Decision(f"F8{trip}", None, "MID") for trip in "ab")
    log = DecisionLog(
        name="Ann.csv", day=day.digest, decisions=made, covered_bags=30, followed_bags=0
    )
    keep_log(day.digest, log)
    real = finished(begun(day)).real_day
    assert {one.flight: one.logged for one in real.flights if one.logged} == {"F8": "MID"}
    assert (real.counted_missed, "Ann" in repr(real), len(real.flights) > 5) == (None, False, True)


def test_a_habit_is_not_a_log():
    told = finished(begun(with_habit(plain_day(FLIGHTS, 2), Habit({("A", "MID"): 1.0}))))
    assert (told.real_day, "dispatchers" in told.costs) == (None, False)


@pytest.mark.parametrize("why", ["other delays", "disruptions"])
def test_the_real_choices_are_not_held_against_another_day(why):
    opened = begun(counted_day(), variant=int(why == "other delays"))
    if why == "disruptions":
        records.inject(replace(closure(490), area="NORTH"), attempt=opened.saved.id)
    told = finished(opened)
    assert (told.real_day.flights, "dispatchers" in told.costs) == ([], False)
    assert why in told.real_day.why_not


@pytest.mark.parametrize(
    ("came", "shares", "minute", "span"),
    [
        ([500.5], [1], None, (481, 501)),
        ([480, 490, 505, 520], [1, 5, 5, 2], None, (475, 505)),
        ([480, 490, 505, 520], [1, 1, 5, 9], None, (500, 520)),
        ([2, 1445], [1, 0], None, (-18, 2)),
        ([2, 1445], [0, 1], None, (1425, 1445)),
        ([], [], 485, (463, 483)),
        ([], [], 900, None),
    ],
)
def test_the_exercise_holds_the_flights_with_most_of_the_trouble(came, shares, minute, span):
    timeline = Timeline.of(plain_day(2, 0))  # they come at 07:56 and 08:03
    found = exercise_on_trouble("d", timeline, np.array(came), np.array(shares), minute)
    assert (found and (found.start, found.end)) == span
    assert found is None or read_exercise(found.as_toml(), "file") == found


def press_practise(page, key):
    page.wait(lambda: any(button.key == f"practise-{key}" for button in page.app.button))
    page.app.button(f"practise-{key}").click()
    return page.run()


def test_a_second_press_resumes_and_a_deleted_day_saves_nothing(open_page):
    day_id = keep_day(counted_day())
    page = press_practise(open_page(f"/review?day={day_id}&{QUICK}"), "load")
    first = page.view.attempt
    assert press_practise(page.go_to("review"), "load").view.attempt == first is not None
    forget_day(day_id)
    press_practise(page.go_to("review"), "missed").shows("Nothing was changed.")
    assert (len(own_exercises()[0]), len(records.attempts("name", None))) == (1, 1)


def test_an_hour_of_the_dispatchers_becomes_an_exercise(open_page):
    page = open_page(f"/review?day={keep_day(counted_day())}&{QUICK}&dispatchers=true")
    page.rows("patterns")
    press_practise(page.choose("The difference by", "hour"), "dispatchers")
    saved = records.load_attempt(page.view.attempt)
    assert (saved.variant, 480 < saved.exercise.end <= 540) == (0, True)


def test_one_press_leads_from_the_review_to_the_desk_and_on_to_the_real_choices(visit, server):
    day = counted_day()
    write_safely(server.log.parent / "days" / f"{day.digest}.zip", zipped(day))
    page = visit(f"/review?day={day.digest}&{QUICK}", width=1366, height=768)
    page.locator(".st-key-practise-load button:visible").click()
    expect(page.locator(".tbp-station")).to_be_visible()
    wait_until_drawn(page)
    press(page, "Finish")
    press(page, "Finish now")
    real = page.locator(".real-day")
    expect(real).to_contain_text("They chose, by the bag log")
    (file,) = (
        path
        for path in (server.log.parent / "exercises").glob("*")
        if day.digest in path.read_text()
    )
    exercise = read_exercise(file.read_bytes(), file.name)
    file.unlink()  # other tests share this server
    missed = sum(n % 4 for n in numbers_between(day, exercise.start, exercise.end))
    expect(real).to_contain_text(f"on the day, {missed} bags of these flights missed")
