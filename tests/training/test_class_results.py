"""Rosters, rankings, the class debrief and the workbook."""

import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from tbp import InputError
from tbp.data.files.sources import Upload
from tbp.data.files.workbook import as_workbook
from tbp.training.class_mistakes import common_mistakes
from tbp.training.feedback import SKILLS, FlightGrade
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import records, roster
from tbp_ui.storage.saved_files import own_exercises
from tbp_ui.views.training.instructor.ranking import groups_of, result_of
from tbp_ui.views.training.instructor.results_export import class_workbook
from tbp_ui.views.training.labels import label_of
from tbp_ui.views.training.names import pasted_names, uploaded_names
from tbp_ui.views.training.open_attempt import OpenAttempt
from tests.browser import LOOPBACK
from tests.released.stored import copy_of
from tests.training.saved import EXERCISE, app_for, button, closure, first_exercise, said

NAMES = ["Zoë Ash", "Bo Lind"]


@pytest.mark.parametrize(
    ("file", "data"),
    [
        ("a.txt", "Zoë  Ash\r\n\r\nBo Lind\r\n".encode("utf-16")),
        ("a.csv", "Course 4\nNo;Trainee\n1;Zoë Ash\n2;Bo Lind\n".encode("cp1252")),
        ("a.csv", "Surname,First name\nAsh,Zoe\u0308\nLind,Bo\n".encode("utf-8-sig")),
        ("a.xlsx", as_workbook({"Sheet": pd.DataFrame({"Shift": [1, 2], "Name": NAMES})})),
        ("a.json", '[{"name": "Zoë Ash"}, {"name": "Bo Lind"}]'.encode()),
    ],
    ids=["list", "title", "halves", "workbook", "json"],
)
def test_a_roster_is_read_as_people_save_it(file, data):
    assert uploaded_names(Upload(file, data)) == NAMES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Ann\nBo\nANN", "row 3: 'ANN' is also in row 1"),
        ("Ann, Bo, Cy", "row 1: .* several names"),
        ("Ann\t4\nBo\t5", "several columns"),
        ("Name\n" + "x" * 41, "row 2: .* longer than 40"),
        (" \n", "not 0"),
    ],
)
def test_a_roster_that_is_unclear_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        pasted_names(text)


def finished(name, mark, **columns):
    roster.enrol(name, name)
    round_ = records.current_round()
    number = records.start_attempt(name, round_, round_.id)
    records.update_attempt(number, points=1.0, skill_mark=mark, **columns)
    return number


def test_help_rewinds_and_repeats_stand_below_the_rest_with_no_rank():
    records.start_round(first_exercise())
    finished("low", 20)
    finished("low", 100)
    finished("helped", 99, help=1)
    finished("rewound", 98, rewinds=1)
    roster.enrol("practised", "practised")
    begun = records.start_attempt("practised", records.current_round(), 1)
    records.start_attempt("practised", first_exercise())  # the same variant, outside the round
    records.update_attempt(begun, points=1.0, skill_mark=97)
    finished("one", 70)
    finished("equal", 70)
    (group,) = groups_of(records.attempts("round", 1))
    assert [(rank, a.name, a.mark, result_of(a)) for rank, a in group.ranked()] == [
        (1, "one", 70, "passed"),
        (1, "equal", 70, "passed"),
        (3, "low", 20, "not passed"),
        (None, "helped", 99, "practice"),
        (None, "rewound", 98, "practice"),
        (None, "practised", 97, "practice"),
    ]


def test_any_other_condition_makes_another_group_and_a_mark_in_doubt_has_no_rank():
    records.start_round(first_exercise())
    changes = [{}, {}, {"speed": 2}, {"day": "other"}, {"exam": 1}, {}, {}]
    numbers = [finished(str(at), 90, doubt="few", **its) for at, its in enumerate(changes)]
    records.inject(news := closure(EXERCISE.start + 1), attempt=numbers[-1])
    records.inject(replace(news, announced=EXERCISE.start), attempt=numbers[-2])
    groups = groups_of(records.attempts("round", 1))
    assert [len(group.attempts) for group in groups] == [2, 1, 1, 1, 1, 1]
    assert [(rank, result_of(a)) for rank, a in groups[0].ranked()] == [(None, "in doubt")] * 2


def test_a_disruption_that_splits_the_class_needs_a_second_thought(monkeypatch):
    monkeypatch.setenv(SHARE_VARIABLE, f"http://{LOOPBACK}")
    records.start_round(first_exercise())
    app = app_for("instructor", "instructor")
    assert "split the class" not in said(app)
    finished("early", 80)
    assert "would split the class: 1 trainee" in said(button(app, "Announce it").click().run())
    assert records.injected(round_id=1) == ()
    app.checkbox[0].check()
    button(app, "Announce it").click().run()
    assert len(records.injected(round_id=1)) == 1


def test_the_commonest_mistake_comes_first_with_how_the_class_split():
    def grade(flight, chosen, better="", marks=0.0):
        rest = {"minute": 0, "bags": 9, "decided": True, "why": ""}
        return FlightGrade(flight=flight, chosen=chosen, better=better, marks=marks, **rest)

    first, second = common_mistakes(
        {
            "a": [grade("X", "A", "B", 40), grade("Y", "A", "C", 2), grade("Z", "A")],
            "b": [grade("X", "B"), grade("Y", "A", "C", 6), grade("Z", "B")],
            "c": [grade("X", "B"), grade("Y", "A"), grade("Z", "A")],
            "d": [grade("X", "B"), grade("Y", "D", "B", 10), grade("Z", "A")],
        }
    )
    assert (first.example, first.marks) == (grade("Y", "A", "C", 6), 6)
    assert first.better == [("C", 2), ("B", 1)]
    assert [(c.areas, c.wrong, c.sound) for c in first.groups] == [
        ("A", ["a", "b"], ["c"]),
        ("D", ["d"], []),
    ]
    assert second.example.flight == "X"


def test_the_workbook_keeps_names_as_text_and_the_scales_apart(home):
    copy_of("home", home)
    records.start_round(replace(first_exercise(), exercise=replace(EXERCISE, start=410, end=455)))
    roster.admit(names := ["=SUM(1,2) B", "Desk **Ä** :red[x]"])
    token = next(one.token for one in roster.trainees() if one.name == names[0])
    opened = OpenAttempt(records.start_attempt(token, records.current_round(), 5))
    opened.finish()
    records.start_round(first_exercise(exam=True))
    records.end_round()

    data = class_workbook()
    cells = [
        cell for sheet in openpyxl.load_workbook(io.BytesIO(data)) for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == names[0]} == {"s"}
    sheets = pd.read_excel(io.BytesIO(data), None)
    summary = sheets["Trainees"].set_index("Trainee").loc[names[0]]
    assert (summary["Attempts"], summary["Attempts in the means"]) == (3, 1)
    figures = summary[["Mean mark", *SKILLS.values()]].dropna().to_dict()
    skills = {SKILLS[key]: mark for key, mark in opened.debrief.skills.items() if mark is not None}
    assert figures == {"Mean mark": opened.saved.mark} | skills
    rounds = sheets["Rounds"].groupby("Round")
    second = rounds.get_group(2)
    assert second[["Rank", "Score, earlier scale"]].to_numpy().tolist() == [[1, 87], [1, 138]]
    assert second["Mark"].isna().all()
    assert rounds.get_group(6)["Result"].tolist() == ["did not sit"] * 2


def test_two_exercises_with_one_title_are_told_apart_as_their_files_are(home):
    copy_of("home", home)
    for path, exercise in own_exercises()[0].items():
        assert path.stem[-6:] in label_of(exercise)
    assert label_of(EXERCISE) != label_of(replace(EXERCISE, seed=1))


def test_an_instructor_replays_a_decision_and_finds_the_way_back():
    roster.enrol("a", "Ann")
    opened = OpenAttempt(records.start_attempt("a", first_exercise()))
    opened.finish()
    review = opened.debrief.rulings[0]
    app = app_for("owner", "training", tab="class", watch="1")
    for way_back, heading in (("debrief", "Every decision"), ("class", "Joined: Ann")):
        app.session_state["moment"] = 1, review, opened.at(review.minute)
        assert f"{review.flight}: " in said(app.run())
        assert "Every decision" not in said(app)
        assert heading in said(button(app, f"Back to the {way_back}").click().run())
        assert app.session_state["moment"] is None
