"""Gather all that a class has done for its workbook."""

from tbp.training import SKILLS
from tbp_ui.reports.class_results import ResultRow, results_workbook
from tbp_ui.storage import progress, records, roster
from tbp_ui.storage.records import SavedAttempt, Setup
from tbp_ui.views.instructor.leaderboard import absent_from
from tbp_ui.views.instructor.standings import Conditions, groups_of, remarks_on, result_of
from tbp_ui.views.training.labels import label_of, mode_of


def class_workbook() -> bytes:
    """Return an Excel file with every trainee's attempts, ranks and absences."""
    attempts, in_rounds = records.class_attempts()[::-1], list[ResultRow]()
    rows = {attempt.id: _row(attempt) for attempt in attempts}
    for round_ in records.rounds()[::-1]:
        its = [attempt for attempt in attempts if attempt.round == round_.id]
        for group in groups_of(its):
            in_rounds += [rows[attempt.id] | {"Rank": rank} for rank, attempt in group.ranked()]
        in_rounds += [rows[attempt.id] for attempt in its if not attempt.finished]
        absent = {"Round": round_.id, "Result": "did not sit" if round_.ended else "not begun"}
        absent |= _about(round_)
        in_rounds += [absent | {"Trainee": name} for name in absent_from(round_, its)]
    names = [trainee.name for trainee in roster.trainees()]
    by_name = sorted(rows.values(), key=lambda row: row["Trainee"].casefold())
    return results_workbook(names, in_rounds, by_name)


def _about(setup: Setup) -> ResultRow:
    return {"Exercise": label_of(setup.exercise), "Mode": mode_of(setup), "Variant": setup.variant}


def _row(saved: SavedAttempt) -> ResultRow:
    feedback, score = progress.feedback_of(saved.id), saved.earlier_score
    marked = saved.mark is not None and not (saved.doubt or saved.exercise.guided)
    return _about(saved) | {
        "Trainee": saved.name,
        "Round": saved.round,
        "Result": result_of(saved) if saved.finished else f"unfinished, {result_of(saved)}",
        "Started": saved.started_at[:16],
        "Mark": saved.mark,
        **{name: feedback.skills.get(skill) for skill, name in SKILLS.items() if feedback},
        "Remarks": remarks_on(saved),
        "Doubt": saved.doubt,
        "Score, earlier scale": None if score is None else round(score),
        "Points": None if saved.points is None else round(saved.points),
        "Conditions": Conditions.of(saved).description,
        "counts": marked and saved.unaided and not saved.repeated,
        "passed": marked and saved.passed,
    }
