"""Lay out all that a class has done as a workbook, by trainee, round and attempt."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from tbp.data import as_workbook
from tbp.training import PASS_MARK, SKILLS
from tbp_ui.storage import progress, records
from tbp_ui.storage.records import SavedAttempt, Setup
from tbp_ui.views.training.instructor.leaderboard import absent_from
from tbp_ui.views.training.instructor.ranking import Conditions, groups_of, remarks_on, result_of
from tbp_ui.views.training.instructor.sign_offs import sign_off_table
from tbp_ui.views.training.labels import SIGN_OFF_RULE, label_of, mode_of

NOTES = {
    "Trainees": "Means are over the attempts on today's scale that are neither practice nor in "
    "doubt, without the guided exercise. Trainees may have played different exercises, so compare "
    "them on the Rounds sheet.",
    "Sign-offs": f"{SIGN_OFF_RULE} Exams count, and practice rounds do not. An attempt that is "
    "unfinished or practice takes its place as not passed. An empty cell has not been tried.",
    "Rounds": "Each trainee's best attempt in each round. A rank holds only among the rows with "
    "the same round and conditions. Only an exam's is proof, as answers can be copied in any "
    "other round.",
    "Attempts": "Every attempt, in a round or not.",
    "Mark": f"From 0 to 100. An attempt passes at {PASS_MARK}, unless it is practice or in doubt.",
    "Why practice": "Why the attempt neither passes nor ranks, whatever its mark.",
    "Skills": "From 0 to 100. A cell is empty if the exercise did not test that skill.",
    "Doubt": "Why the stretch cannot tell skill from luck.",
    "Cut short": "The exam closed before the trainee had finished. It was marked as it stood.",
    "Earlier scale": "A mark on an earlier scale stays as it was, gives no sign-off, and cannot be "
    "compared with today's. Nor can a score, of which 0 was the nearest-area habit and 100 the "
    "optimiser.",
}
_HEADINGS = [
    *("Trainee", "Round", "Exercise", "Rank", "Mark", "Result", *SKILLS.values(), "Remarks"),
    *("Doubt", "Score, earlier scale", "Points", "Conditions", "Mode", "Variant", "Started"),
    *("For a sign-off", "Why practice"),
]

ResultRow = dict[str, Any]
"""It holds an attempt, or a seat that was left empty, by heading. A missing one is an empty cell.

An attempt's row also says whether it `passed`, and whether it `counts` towards the means.
"""


def class_workbook() -> bytes:
    """Return an Excel file with sheets of means, sign-offs, rounds, attempts and notes."""
    attempts = records.class_attempts()[::-1]
    rows = {attempt.id: _row(attempt) for attempt in attempts}
    in_rounds: list[ResultRow] = []
    for round_ in records.rounds()[::-1]:
        its = [attempt for attempt in attempts if attempt.round == round_.id]
        for group in groups_of(its):
            in_rounds += [rows[attempt.id] | {"Rank": rank} for rank, attempt in group.ranked()]
        in_rounds += [rows[attempt.id] for attempt in its if attempt.late or not attempt.finished]
        absent = {"Round": round_.id, "Result": "did not sit" if round_.ended else "not begun"}
        absent |= _about(round_)
        in_rounds += [absent | {"Trainee": name} for name in absent_from(round_, its)]
    by_name = sorted(rows.values(), key=lambda row: row["Trainee"].casefold())
    titles, standings = sign_off_table(attempts[::-1])
    summaries = [[*_summary(name, by_name), total] for name, total, *_ in standings]
    headings = ["Trainee", "Attempts", "Passed", "Attempts in the means", "Mean mark"]
    sheets = {
        "Trainees": pd.DataFrame(summaries, columns=[*headings, *SKILLS.values(), "Signed off"]),
        "Sign-offs": pd.DataFrame(standings, columns=["Trainee", "Signed off", *titles]),
        "Rounds": pd.DataFrame(in_rounds, columns=_HEADINGS),
        "Attempts": pd.DataFrame(by_name, columns=_HEADINGS).drop(columns="Rank"),
        "Notes": pd.DataFrame(list(NOTES.items()), columns=["About", "Note"]),
    }
    return as_workbook(sheets)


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
        "For a sign-off": "yes" if saved.is_for_sign_off else "no",
        "Why practice": saved.why_practice,
        "counts": marked and not (saved.why_practice or saved.has_earlier_mark),
        "passed": marked and saved.passed,
    }


def _summary(name: str, rows: Sequence[ResultRow]) -> list[Any]:
    attempts = [row for row in rows if row["Trainee"] == name]
    counted = [attempt for attempt in attempts if attempt["counts"]]
    figures = [[a.get(heading) for a in counted] for heading in ("Mark", *SKILLS.values())]
    known = [[value for value in values if value is not None] for values in figures]
    means = [round(fmean(values), 1) if values else None for values in known]
    return [name, len(attempts), sum(a["passed"] for a in attempts), len(counted), *means]
