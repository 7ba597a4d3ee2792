"""Lay out all that a class has done as a workbook, by trainee, round and attempt."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from tbp.data import as_workbook
from tbp.training import PASS_MARK, SKILLS
from tbp_ui.storage import progress, records, roster
from tbp_ui.storage.records import SavedAttempt, Setup
from tbp_ui.views.training.instructor.leaderboard import absent_from
from tbp_ui.views.training.instructor.ranking import Conditions, groups_of, remarks_on, result_of
from tbp_ui.views.training.labels import label_of, mode_of

NOTES = {
    "Trainees": "Means are over unaided first attempts whose marks are not in doubt, without "
    "the guided exercise. Trainees may have played different exercises, so compare them on "
    "the Rounds sheet.",
    "Rounds": "Each trainee's best attempt in each round. A rank holds only among the rows with "
    "the same round and conditions, where unaided first attempts come first.",
    "Attempts": "Every attempt, in a round or not.",
    "Mark": f"From 0 to 100. An unaided first attempt passes at {PASS_MARK}, if not in doubt.",
    "Skills": "From 0 to 100. A cell is empty if the exercise did not test that skill.",
    "Doubt": "Why the stretch cannot tell skill from luck.",
    "Cut short": "The exam closed before the trainee had finished. It was marked as it stood.",
    "Earlier scale": "0 was the nearest-area habit and 100 the optimiser. It cannot be compared "
    "with a mark.",
}
_HEADINGS = [
    *("Trainee", "Round", "Exercise", "Rank", "Mark", "Result", *SKILLS.values(), "Remarks"),
    *("Doubt", "Score, earlier scale", "Points", "Conditions", "Mode", "Variant", "Started"),
]

ResultRow = dict[str, Any]
"""It holds an attempt, or a seat that was left empty, by heading. A missing one is an empty cell.

An attempt's row also says whether it `passed`, and whether it `counts` towards the means.
"""


def class_workbook() -> bytes:
    """Return an Excel file with sheets of each trainee's means, the rounds, attempts and notes."""
    attempts = records.class_attempts()[::-1]
    rows = {attempt.id: _row(attempt) for attempt in attempts}
    in_rounds: list[ResultRow] = []
    for round_ in records.rounds()[::-1]:
        its = [attempt for attempt in attempts if attempt.round == round_.id]
        for group in groups_of(its):
            in_rounds += [rows[attempt.id] | {"Rank": rank} for rank, attempt in group.ranked()]
        in_rounds += [rows[attempt.id] for attempt in its if not attempt.finished]
        absent = {"Round": round_.id, "Result": "did not sit" if round_.ended else "not begun"}
        absent |= _about(round_)
        in_rounds += [absent | {"Trainee": name} for name in absent_from(round_, its)]
    by_name = sorted(rows.values(), key=lambda row: row["Trainee"].casefold())
    summaries = [_summary(trainee.name, by_name) for trainee in roster.trainees()]
    headings = ["Trainee", "Attempts", "Passed", "Attempts in the means", "Mean mark"]
    sheets = {
        "Trainees": pd.DataFrame(summaries, columns=[*headings, *SKILLS.values()]),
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
        "counts": marked and saved.unaided and not saved.repeated,
        "passed": marked and saved.passed,
    }


def _summary(name: str, rows: Sequence[ResultRow]) -> list[Any]:
    attempts = [row for row in rows if row["Trainee"] == name]
    counted = [attempt for attempt in attempts if attempt["counts"]]
    figures = [[a.get(heading) for a in counted] for heading in ("Mark", *SKILLS.values())]
    known = [[value for value in values if value is not None] for values in figures]
    means = [round(fmean(values), 1) if values else None for values in known]
    return [name, len(attempts), sum(a["passed"] for a in attempts), len(counted), *means]
