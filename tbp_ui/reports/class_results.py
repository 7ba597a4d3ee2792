"""A class's results as a workbook, by trainee and skill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

import pandas as pd

from tbp.data.files.workbook import as_workbook
from tbp.training.feedback import PASS_MARK, SKILLS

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
_HEADINGS = {
    "trainee": "Trainee",
    "round": "Round",
    "exercise": "Exercise",
    "rank": "Rank",
    "mark": "Mark",
    "result": "Result",
    **SKILLS,
    "remarks": "Remarks",
    "doubt": "Doubt",
    "earlier_score": "Score, earlier scale",
    "points": "Points",
    "conditions": "Conditions",
    "mode": "Mode",
    "variant": "Variant",
    "started": "Started",
}


@dataclass(frozen=True, kw_only=True)
class Result:
    """An attempt, or a seat that was left empty."""

    trainee: str
    round: int | None
    exercise: str
    mode: str
    variant: int
    result: str
    started: str = ""
    rank: int | None = None
    mark: int | None = None
    skills: Mapping[str, int | None] = field(default_factory=dict)
    remarks: str = ""
    doubt: str = ""
    earlier_score: float | None = None
    points: float | None = None
    conditions: str = ""
    counts: bool = False
    """Towards the trainee's means."""
    passed: bool = False


def results_workbook(
    names: Sequence[str], in_rounds: Sequence[Result], attempts: Sequence[Result]
) -> bytes:
    means = ["Mean mark", *SKILLS.values()]
    by_trainee = [(name, *_summary([a for a in attempts if a.trainee == name])) for name in names]
    headings = ["Trainee", "Attempts", "Passed", "Attempts in the means", *means]
    return as_workbook(
        {
            "Trainees": pd.DataFrame(by_trainee, columns=headings),
            "Rounds": _sheet(in_rounds),
            "Attempts": _sheet(attempts).drop(columns="Rank"),
            "Notes": pd.DataFrame(list(NOTES.items()), columns=["About", "Note"]),
        }
    )


def _summary(attempts: Sequence[Result]) -> list[Any]:
    counted = [attempt for attempt in attempts if attempt.counts]
    figures = [[a.mark for a in counted], *([a.skills.get(s) for a in counted] for s in SKILLS)]
    known = [[value for value in values if value is not None] for values in figures]
    means = [round(fmean(values), 1) if values else None for values in known]
    return [len(attempts), sum(attempt.passed for attempt in attempts), len(counted), *means]


def _sheet(results: Sequence[Result]) -> pd.DataFrame:
    rows = [vars(result) | dict(result.skills) for result in results]
    cells = [[row.get(key) for key in _HEADINGS] for row in rows]
    return pd.DataFrame(cells, columns=list(_HEADINGS.values()))
