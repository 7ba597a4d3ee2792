"""Show the debrief of a finished attempt, on the page and as a report, and replay its decisions."""

from typing import Any

import streamlit as st

from tbp.training import (
    PASS_MARK,
    SKILLS,
    Attempt,
    CostlyDecision,
    EarlierDebrief,
    Feedback,
    FlightGrade,
)
from tbp_core.day import clock, counted
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.palette import BAND_COLOURS, POLICY_COLOURS
from tbp_ui.reports.html import render
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.desk_charts import CEILING
from tbp_ui.views.training.labels import ANSWER, HELP_LEVELS, mode_of
from tbp_ui.views.training.open_attempt import OpenAttempt
from tbp_ui.views.training.station import show_station

NAMES = {
    "trainee": "You",
    "nearest": "Nearest-area habit",
    "semi": "The optimiser",
    "dispatchers": "The real dispatchers",
    "hindsight": "With hindsight",
}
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
COST_COLUMNS = (
    Column("Plan"),
    Column("Points", ",.0f"),
    Column("Missed bags", "z.1f", "Expected, with queueing."),
    Column("Overload, min", ".0f"),
    Column("Driving, min", ".0f"),
)
REVIEW_COLUMNS = (
    Column("Time", kind="link"),
    Column("Flight"),
    Column("Known then", kind="prose"),
    Column("You chose", kind="prose"),
    Column("Better, with hindsight", kind="prose"),
    Column(
        "Points lost", ",.0f", "Had this flight alone gone there. These overlap, and do not add up."
    ),
    Column("Verdict", kind="mark"),
    Column("Why", kind="prose"),
)
_MOMENT = "moment"
"""Under this key the session holds an attempt's id, its replayed decision, and the attempt then."""


def show_debrief(opened: OpenAttempt) -> None:
    """Show a finished attempt's debrief, or the desk as it stood at the decision selected in it."""
    if review := replayed_decision(opened.saved):
        then: Attempt = st.session_state[_MOMENT][2]
        show_text(f"{review.flight}: {review.why}", "notice")
        show_station(opened, then, ANSWER, then.hub.arrival_names.tolist().index(review.flight))
    elif isinstance(opened.debrief, Feedback):
        _show_feedback(opened, opened.debrief)
    elif opened.debrief:
        _show_earlier_debrief(opened, opened.debrief)
    else:  # it is on the earlier scale, and could not be rebuilt
        show("debrief_figures", saved=opened.saved)


def replayed_decision(saved: SavedAttempt) -> FlightGrade | CostlyDecision | None:
    """Return the attempt's decision that is being replayed, if there is one."""
    moment = st.session_state.get(_MOMENT)
    return moment[1] if moment and moment[0] == saved.id else None


def end_replay() -> None:
    """Go back from a replayed decision to its debrief."""
    st.session_state[_MOMENT] = None


@catch_errors
def _replay(opened: OpenAttempt, review: FlightGrade | CostlyDecision) -> None:
    st.session_state[_MOMENT] = opened.saved.id, review, opened.at(review.minute)


def _show_feedback(opened: OpenAttempt, feedback: Feedback) -> None:
    saved = opened.saved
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
    }
    show("feedback", **parts)
    rows = [_grade_row(at, grade) for at, grade in enumerate(feedback.rulings)]
    st.subheader("Every decision", anchor=False)
    show_table(
        "decisions",
        COLUMNS,
        rows,
        note="Select one to replay the moment.",
        empty="No flight waited for a decision.",
        height=700,
        on_pick=lambda at: _replay(opened, feedback.rulings[at]),
    )
    _offer_report(opened, "feedback", **parts, tables=[("Every decision", COLUMNS, rows)])


def _verdict(saved: SavedAttempt) -> tuple[str, str]:
    scale = (
        f"Out of 100, with a pass at {PASS_MARK}. It judges each decision by what could be known."
    )
    if saved.exercise.guided:
        return "Done", "This was a tour of the desk, so its mark does not count."
    if saved.doubt:
        return "No verdict", f"This stretch cannot tell skill from luck: {saved.doubt}."
    if (saved.mark or 0) < PASS_MARK:
        return "Not passed yet", f"{scale} {saved.why_practice}".strip()
    if saved.why_practice:
        return "Practice only", saved.why_practice
    return "Passed", scale


def _grade_row(at: int, grade: FlightGrade) -> Row:
    went = grade.chosen if grade.decided else f"{grade.chosen} (left undecided)"
    cells = clock(grade.minute), grade.flight, grade.bags, went
    verdict, tone = ("Costly", "critical") if grade.better else ("Sound", "")
    if grade.by_lesson:
        verdict, tone = "Beyond the lesson", "warm"
    return Row(at, (*cells, verdict, grade.better, grade.marks, grade.why), tone)


def _show_earlier_debrief(opened: OpenAttempt, debrief: EarlierDebrief) -> None:
    exercise = opened.saved.exercise
    parts = {"exercise": exercise, "debrief": debrief, "names": NAMES, "colours": POLICY_COLOURS}
    costs = [Row(key, (NAMES[key], *vars(cost).values())) for key, cost in debrief.costs.items()]
    heading = "The costliest decisions"
    reviews = [_costly_row(at, review) for at, review in enumerate(debrief.reviews)]
    left, right = st.columns([3, 2], gap="large")
    with left:
        show("debrief", **parts)
    with right:
        show_table("debrief-costs", COST_COLUMNS, costs)
        tables = ("Costs", COST_COLUMNS, costs), (heading, REVIEW_COLUMNS, reviews)
        _offer_report(opened, "debrief", **parts, tables=tables)
    st.subheader(heading, anchor=False)
    show_table(
        "costliest-decisions",
        REVIEW_COLUMNS,
        reviews,
        note="Select one to replay the moment.",
        empty="No single flight could have done noticeably better.",
        height=700,
        on_pick=lambda at: _replay(opened, debrief.reviews[at]),
    )


def _costly_row(at: int, review: CostlyDecision) -> Row:
    cells = clock(review.minute), review.flight, review.known, review.chosen, review.better
    verdict, tone = ("Poor decision", "critical") if review.poor else ("No warning then", "warm")
    return Row(at, (*cells, review.lost_points, verdict, review.why), tone)


def _offer_report(opened: OpenAttempt, template: str, **values: Any) -> None:
    """Offer a debrief's template as an HTML file, headed by who played it and how."""
    saved = opened.saved
    about = (
        saved.name,
        saved.started_at[:16],
        mode_of(saved),
        f"most help: {HELP_LEVELS[saved.help].lower()}",
        counted(saved.rewinds, "rewind"),
        opened.day.day.origin,
    )
    values |= {"about": " · ".join(filter(None, about)), "body": template}
    download_button(
        "Download the debrief", lambda: render("debrief_report", **values), "debrief.html"
    )
