"""Show the debrief of a finished attempt, on the page and as a report."""

from collections.abc import Callable

import streamlit as st

from tbp.training import PASS_MARK, SKILLS, CostlyDecision, Feedback, FlightGrade
from tbp_core.day import clock, counted
from tbp_ui.components.markup import show
from tbp_ui.components.table import show_table
from tbp_ui.palette import BAND_COLOURS
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.views.training.earlier_debrief import NAMES, offer_report, show_earlier_debrief
from tbp_ui.views.training.open_attempt import OpenAttempt

ReviewedDecision = FlightGrade | CostlyDecision
"""Either kind can be replayed, as it has a `flight`, a `minute` and a `why`."""

CEILING = 200
"""Bars above this percent are cut off, and the chart's heading gives their height."""
COLUMNS = (
    Column("Time", kind="link"),
    Column("Flight"),
    Column("Bags", "d"),
    Column("Went to", kind="prose"),
    Column("Verdict", kind="mark"),
    Column("Better then", kind="prose"),
    Column("Marks lost", ".1f", "With any for direct runs, these add up to 100 less the mark."),
    Column("Why", kind="prose"),
)


def show_debrief(opened: OpenAttempt, replay: Callable[[ReviewedDecision], None]) -> None:
    """Show a finished attempt's debrief, and call `replay` with a decision that is selected."""
    saved, feedback = opened.saved, opened.debrief
    if not isinstance(feedback, Feedback):
        show_earlier_debrief(opened, feedback, replay)
        return
    verdict, explanation = _verdict(saved)
    parts = {
        "exercise": saved.exercise,
        "feedback": feedback,
        "passed": saved.passed or saved.exercise.guided,
        "verdict": verdict,
        "explanation": explanation,
        "delays": "the day's own, dealt out anew" if saved.variant else "the day's own",
        "names": NAMES,
        "skills": SKILLS,
        "pass_mark": PASS_MARK,
        "band_colours": list(BAND_COLOURS.values()),
        "ceiling": max(CEILING, *(1.1 * chart.levels[-1] for chart in feedback.loads["trainee"])),
        "clock": clock,
        "counted": counted,
    }
    show("feedback", **parts)
    rows = [_row(at, grade) for at, grade in enumerate(feedback.rulings)]
    st.subheader("Every decision", anchor=False)
    show_table(
        "decisions",
        COLUMNS,
        rows,
        note="Select one to replay the moment.",
        empty="No flight waited for a decision.",
        height=700,
        on_pick=lambda at: replay(feedback.rulings[at]),
    )
    offer_report(opened, "feedback", **parts, tables=[("Every decision", COLUMNS, rows)])


def _verdict(saved: SavedAttempt) -> tuple[str, str]:
    scale = (
        f"Out of 100, with a pass at {PASS_MARK}. It judges each decision by what could be known."
    )
    if saved.exercise.guided:
        return "Done", "This was a tour of the desk, so its mark does not count."
    if saved.doubt:
        return "No verdict", f"This stretch cannot tell skill from luck: {saved.doubt}."
    if (saved.mark or 0) < PASS_MARK:
        return "Not passed yet", scale
    if saved.repeated:
        return "Practice only", "You had played these very flights before. Try again for a pass."
    if not saved.passed:
        return "Practice only", "You had help or went back in time. Do it unaided for a pass."
    return "Passed", scale


def _row(at: int, grade: FlightGrade) -> Row:
    went = grade.chosen if grade.decided else f"{grade.chosen} (left undecided)"
    cells = clock(grade.minute), grade.flight, grade.bags, went
    verdict, tone = ("Costly", "critical") if grade.better else ("Sound", "")
    return Row(at, (*cells, verdict, grade.better, grade.marks, grade.why), tone)
