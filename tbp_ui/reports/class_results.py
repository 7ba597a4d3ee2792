"""Lay out a class's results as a workbook, by trainee and skill."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from tbp.data import as_workbook
from tbp.training import PASS_MARK, SKILLS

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


def results_workbook(
    names: Sequence[str], in_rounds: Sequence[ResultRow], attempts: Sequence[ResultRow]
) -> bytes:
    """Write sheets of each trainee's means, of the rounds, of all attempts, and of notes."""
    means = ["Mean mark", *SKILLS.values()]
    by_trainee = [_summary(name, [a for a in attempts if a["Trainee"] == name]) for name in names]
    headings = ["Trainee", "Attempts", "Passed", "Attempts in the means", *means]
    return as_workbook(
        {
            "Trainees": pd.DataFrame(by_trainee, columns=headings),
            "Rounds": pd.DataFrame(in_rounds, columns=_HEADINGS),
            "Attempts": pd.DataFrame(attempts, columns=_HEADINGS).drop(columns="Rank"),
            "Notes": pd.DataFrame(list(NOTES.items()), columns=["About", "Note"]),
        }
    )


def _summary(name: str, attempts: Sequence[ResultRow]) -> list[Any]:
    counted = [attempt for attempt in attempts if attempt["counts"]]
    figures = [[a.get(heading) for a in counted] for heading in ("Mark", *SKILLS.values())]
    known = [[value for value in values if value is not None] for values in figures]
    means = [round(fmean(values), 1) if values else None for values in known]
    return [name, len(attempts), sum(a["passed"] for a in attempts), len(counted), *means]
