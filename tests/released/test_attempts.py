"""The released rounds and attempts open, with the figures that their trainees saw."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import pytest

from tbp_core import InputError
from tbp_core.day.clock_times import clock
from tbp_ui.storage import database, progress, records, roster
from tbp_ui.views.training.instructor.ranking import groups_of
from tbp_ui.views.training.open_attempt import OpenAttempt
from tests.released.migrating import as_format_2, contents, execute, kill_migration, rows_lost
from tests.released.stored import pinned
from tests.training.solvers import changed_solver

pytestmark = pytest.mark.usefixtures("released_home")

# Round, score and points, as the README beside the data has them.
FINISHED = {
    1: (None, 66, 13_341),
    2: (None, 96, 7_839),
    3: (None, 98, 16_468),
    4: (None, 27, 20_669),
    5: (None, -60, 6_675),
    6: (None, 97, 10_330),
    8: (2, 87, 8_902),
    9: (2, 138, 10_416),
    10: (3, 85, 9_777),
    11: (3, 92, 8_631),
    12: (4, 0, 25_650),
}


def flat(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    size = {f"{path}/length": len(value)} if isinstance(value, list) else {}
    return size | {k: v for key, part in parts for k, v in flat(part, f"{path}/{key}").items()}


@pytest.mark.parametrize("number", FINISHED)
def test_a_finished_attempt_gets_its_released_debrief_and_keeps_it(number):
    opened = OpenAttempt(number)
    saved, seen = opened.saved, flat(pinned("debriefs")[str(number)])
    assert (saved.round, round(saved.earlier_score), round(saved.points)) == FINISHED[number]
    assert (saved.mark, saved.on_earlier_scale, saved.passed) == (None, True, False)
    found = flat(asdict(opened.debrief))
    assert {key: found[key] for key in seen} == pytest.approx(seen, abs=1e-6)
    with changed_solver():
        later = OpenAttempt(number)
        assert (later.saved, later.debrief) == (saved, opened.debrief)
        assert later.attempt.record.area.tolist() == opened.attempt.record.area.tolist()


def test_a_debrief_that_cannot_be_rebuilt_is_neither_shown_nor_stored(home):
    saved = records.attempts("id", 1)[0]
    before = contents(home)
    with changed_solver():
        opened = OpenAttempt(1)
        opened.catch_up()
        opened.finish()
        assert (opened.debrief, opened.saved) == (None, saved)
    assert contents(home) == before
    assert OpenAttempt(1).debrief.mark == pytest.approx(saved.earlier_score)


@pytest.mark.parametrize("other", [{"points": 13_341.0}, {"mark": 66.0}, {"mark": None}])
def test_either_stored_figure_can_refute_a_rebuilt_debrief(other):
    records.update_attempt(1, **other)
    assert OpenAttempt(1).debrief is None


@pytest.mark.parametrize(("number", "time"), [(7, "07:51"), (13, "08:00")])
def test_an_unfinished_attempt_resumes_and_keeps_its_start_from_then_on(number, time):
    attempt = OpenAttempt(number).attempt
    ((_, trips, _, area),) = records.decisions(number)
    hub = attempt.record.timeline.hub
    assert clock(attempt.minute) == time
    assert {hub.area_names[attempt.trainee.wishes[hub.trip_numbers[t]]] for t in trips} == {area}
    with changed_solver():
        later = OpenAttempt(number)
        assert later.attempt.stretch.locked.tolist() == attempt.stretch.locked.tolist()
        later.finish()
    told = progress.feedback_of(number)
    assert (later.saved.points, later.saved.mark) == (told.costs["trainee"].points, told.mark)
    assert (later.saved.on_earlier_scale, later.saved.earlier_score) == (False, None)


def test_the_rounds_open_with_their_trainees_and_news():
    rounds = records.rounds()
    assert [(r.id, r.exam, bool(r.ended)) for r in rounds] == [
        (4, False, False),
        (3, True, True),
        (2, False, True),
        (1, False, True),
    ]
    assert records.current_round() == rounds[0]
    taken = [[attempt.id for attempt in records.attempts("round", r.id)] for r in rounds]
    assert taken == [[13, 12], [11, 10], [9, 8], []]
    assert {trainee.name for trainee in roster.trainees()} == {"Desk **Ä** :red[x]", "=SUM(1,2) B"}
    assert [event.area for event in records.injected(round_id=2)] == ["B-HALL"]


def test_only_attempts_on_one_scale_that_met_the_same_news_are_ranked_together():
    OpenAttempt(13).finish()
    ranks = [
        [[(rank, saved.id) for rank, saved in group.ranked()] for group in groups]
        for groups in (groups_of(records.attempts("round", number)) for number in (2, 3, 4))
    ]
    assert ranks == [
        [[(1, 8)], [(1, 9)]],
        [[(1, 11), (2, 10)]],
        [[(None, 13)], [(None, 12)]],
    ]


@pytest.mark.parametrize("version", [1, 2])
def test_the_migration_keeps_every_row_though_many_start_it_at_once(home, version):
    if version == 2:
        as_format_2(home)
    was, before = contents(home)
    with ThreadPoolExecutor(8) as pool:
        codes = list(pool.map(lambda _: records.access_codes(), range(8)))
    assert codes == [dict(before["codes"])] * 8
    assert (was, contents(home)[0]) == (version, database.FORMAT_VERSION)
    assert rows_lost(before, contents(home)[1]) == []
    attempts = [*records.attempts("name", None), *records.class_attempts()]
    assert sorted(saved.id for saved in attempts) == list(range(1, 14))
    assert sorted(saved.id for saved in attempts if saved.repeated) == [2, 4, 12, 13]
    assert (progress.debrief_of(1) is None) == (version == 1)
    assert OpenAttempt(1).debrief.mark == pytest.approx(66.2277, abs=1e-4)


def test_an_exam_that_was_open_at_the_upgrade_keeps_its_seats(home):
    execute(
        home,
        "UPDATE rounds SET ended = (id != 3); "
        "UPDATE attempts SET points = NULL, mark = NULL, minute = 485 WHERE id = 11",
    )
    exam = records.current_round()
    for saved in records.attempts("round", 3):
        assert records.start_attempt(saved.owner, exam, 3) == saved.id
        assert saved.sealed
    assert len({trainee.code for trainee in roster.trainees()} - {None}) == 2


@pytest.mark.slow
def test_a_process_killed_just_before_the_commit_leaves_format_1(home):
    before = contents(home)
    kill_migration(home, at="COMMIT")
    assert contents(home) == before
    assert len(records.rounds()) == 4
    assert rows_lost(before[1], contents(home)[1]) == []


def test_a_migration_that_fails_halfway_leaves_format_1(home, monkeypatch):
    before = contents(home)
    with monkeypatch.context() as patch:
        first, second, *_ = database.MIGRATIONS
        patch.setattr(database, "MIGRATIONS", (first, f"{second}; DELETE FROM codes; NONSENSE"))
        with pytest.raises(InputError, match="cannot be used"):
            records.rounds()
    assert contents(home) == before
    assert len(records.rounds()) == 4
