"""The class that 0.2 stored opens at its links, with the marks and debriefs that its trainees saw.

test_attempts.py has the attempts of 0.1, which are on an earlier scale.
"""

import json
import sqlite3
from contextlib import closing
from dataclasses import asdict, replace

import pytest

from tbp_ui.storage import progress, records
from tbp_ui.storage.record_types import SCALE
from tbp_ui.views.training.history import attempts_table, course_of
from tbp_ui.views.training.instructor.ranking import groups_of
from tbp_ui.views.training.open_attempt import OpenAttempt
from tests.released.migrating import contents, rows_lost
from tests.released.surface import lost
from tests.released.test_attempts import flat
from tests.released.visiting import data_of, text_of, visit

pytestmark = pytest.mark.usefixtures("fresh_server")

# The round, the mark and the result, as the README beside the data has them.
FINISHED = {
    1: (None, 3, "Done"),
    3: (1, 86, "Passed"),
    4: (1, 2, "Not passed yet"),
    5: (1, 86, "Practice only"),
    6: (1, 100, "Practice only"),
    7: (1, 100, "Passed"),
    8: (2, 40, "Not passed yet"),
    9: (2, 84, "Passed"),
    10: (2, 35, "Not passed yet"),
    11: (2, 88, "Passed"),
    12: (3, 26, "No verdict"),
    13: (None, 93, "Practice only"),  # its trainee slowed three areas
    14: (4, 41, "Not passed yet"),
    15: (4, 3, "Not passed yet"),
}


@pytest.fixture
def release():
    return "0.2"


@pytest.fixture(autouse=True)
def rows(released_home, monkeypatch):
    """Share the released home, and give its tables as they are before tbp has opened them."""
    monkeypatch.setenv("TBP_SHARED_AT", "http://127.0.0.1:8501")
    with closing(sqlite3.connect(released_home / "training.sqlite")) as database:
        tables = {
            "codes": "role, code",
            "trainees": "name, code",
            "attempts": "id, owner",
            "feedback": "attempt, json",
        }
        return {t: dict(database.execute(f"SELECT {pair} FROM {t}")) for t, pair in tables.items()}


def open_as_its_trainee(rows, number):
    owner, code = rows["attempts"][number], rows["codes"]["trainee"]
    return visit("training", owner, code=code, attempt=str(number))


def test_every_attempt_keeps_its_round_mark_and_flags(home):
    before = contents(home)[1]
    attempts = {saved.id: saved for saved in records.class_attempts()}
    marks = {number: (saved.round, saved.mark) for number, saved in attempts.items()}
    unfinished = {2: (None, None), 16: (None, None)}
    assert marks == {number: row[:2] for number, row in FINISHED.items()} | unfinished

    def those(flag):
        return sorted(number for number, saved in attempts.items() if getattr(saved, flag))

    assert those("finished") == list(FINISHED)
    assert (those("exam"), those("speed")) == ([8, 9, 10, 11], [16])
    assert (those("repeated"), those("help")) == ([2, 5], [6])
    assert (those("cut_short_at"), those("doubt")) == ([10, 11], [12])
    assert rows_lost(before, contents(home)[1]) == []


def test_a_released_pass_stays_one_but_gives_no_sign_off_and_meets_no_new_mark():
    attempts = {saved.id: saved for saved in records.class_attempts()}
    assert [number for number, saved in attempts.items() if saved.passed] == [11, 9, 7, 3]
    assert attempts[13].practice_causes.keys() == {"own disruption"}
    assert not any(saved.is_for_sign_off for saved in attempts.values())

    old = attempts[3]
    number = records.start_attempt(old.owner, replace(old, day="another variant"))
    records.update_attempt(number, points=1.0, skill_mark=50)
    columns, (latest, *earlier) = attempts_table(records.attempts("owner", old.owner), {})
    assert latest.cells[[column.name for column in columns].index("Change")] is None
    assert earlier[-1].cells[-1] == "Passed (earlier scale)"
    course = course_of(records.attempts("owner", old.owner))
    assert (course.best(old.exercise), course.passes(old.exercise)) == (50, 0)
    assert course.passed_on_earlier_scale(old.exercise)

    records.update_attempt(number, round=1, day=old.day)
    new, released = groups_of(records.attempts("round", 1))
    assert [saved.id for saved in new.attempts] == [number]
    assert [(rank, saved.id) for rank, saved in released.ranked()][:3] == [(1, 7), (2, 3), (3, 4)]


def test_an_unfinished_attempt_finishes_on_the_new_scale():
    OpenAttempt(2).finish()
    assert [records.load_attempt(number).scale for number in (1, 2)] == [1, SCALE]


def test_the_rounds_open_with_their_variants_and_news():
    assert [(r.id, r.exam, r.day, r.variant) for r in records.rounds()] == [
        (4, False, "97ba5f107e85fab7", 1),
        (3, False, "64e38fc7f25d9465", 0),
        (2, True, "9f5c703934d6f425", 446227445),
        (1, False, "08ff8990ba5ebbeb", 1),
    ]
    assert records.current_round() is None
    assert [len(records.injected(round_id=number)) for number in (1, 2, 3, 4)] == [2, 0, 0, 0]


def test_every_stored_debrief_is_read_whole(rows):
    stored = {number: json.loads(text) for number, text in rows["feedback"].items()}
    assert list(stored) == list(FINISHED)
    read = {number: asdict(progress.feedback_of(number)) for number in stored}
    assert lost(flat(stored), flat(read)) == []


@pytest.mark.slow
def test_a_trainees_link_opens_the_debrief_that_they_saw(rows):
    for number, (_, mark, result) in FINISHED.items():
        app, stored = open_as_its_trainee(rows, number), json.loads(rows["feedback"][number])
        said = [f"Mark {mark} {result}", *(mistake["story"] for mistake in stored["mistakes"])]
        shown = text_of(app)
        assert [words for words in said if words not in shown] == [], number
        assert ("Cut short" in shown) == (number in (10, 11))
        flights = json.dumps(data_of(app, "table"))
        assert all(ruling["flight"] in flights for ruling in stored["rulings"])


@pytest.mark.slow
@pytest.mark.parametrize(("number", "time", "speed"), [(2, "11:30", 0), (16, "08:18", 4)])
def test_an_unfinished_attempt_resumes(rows, number, time, speed):
    (desk,) = data_of(open_as_its_trainee(rows, number), "station")
    assert (desk["attempt"], desk["clock"], desk["speed"]) == (number, time, speed)


@pytest.mark.slow
def test_the_instructors_link_opens_the_class_with_its_trainees_and_their_codes(rows):
    app = visit("instructor", code=rows["codes"]["instructor"])
    assert f"/training?code={rows['codes']['trainee']}" in " ".join(c.value for c in app.code)
    app.session_state["view"].tab = "trainees"
    table, _ = data_of(app.run(), "table")
    shown = json.dumps(table, ensure_ascii=False)
    assert len(rows["trainees"]) == len(table["rows"]) == 8
    for name, code in rows["trainees"].items():
        assert (name in shown, f"{code[:3]}-{code[3:]}" in shown) == (True, True)
