"""Show a round's debrief for the projector: one decision a screen, with no link, code or name."""

from statistics import median

import streamlit as st

from tbp.training import common_mistakes
from tbp_core.day import clock, counted
from tbp_ui.access import Visitor
from tbp_ui.components.controls import choose_segment
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import progress, records
from tbp_ui.storage.records import Round
from tbp_ui.views.training.instructor.ranking import RankingGroup, groups_of
from tbp_ui.views.training.labels import details_of

MOST_DECISIONS = 5
FEWEST_FOR_FIGURES = 3
"""With fewer trainees, the class's figures would give away each one's mark."""


def show_class_debrief(visitor: Visitor) -> None:
    """Show the commonest mistakes of the round that the visitor is projecting."""
    round_ = next(round_ for round_ in records.rounds() if round_.id == visitor.projecting)
    with st.container(key="projector"):
        with st.container(horizontal=True, vertical_alignment="center", key="projector-bar"):
            about = f"Class debrief · {details_of(round_.exercise)}"
            show("exercise", title=round_.exercise.title, about=about)
            names = st.toggle("Show names")
            st.button("Leave the projector view", on_click=visitor.project, args=(None,))
        if group := _choose_group(round_):
            _show_decisions(group, names=names)
    if not round_.ended:
        refresh_soon(3.0)


def _choose_group(round_: Round) -> RankingGroup | None:
    if round_.exam and not round_.ended:
        show_text("The class debrief opens when the exam closes.", "lead")
        return None
    finished = groups_of(records.attempts("round", round_.id))
    groups = [group for group in finished if group.has_marks]
    if not groups:
        earlier = "These attempts are on the earlier scale, which has no ruling on each decision."
        show_text(earlier if finished else "Nobody has finished yet.", "lead")
        return None
    if len(groups) == 1:
        return groups[0]
    at = st.selectbox(
        "The class met different conditions. Show those who:",
        range(len(groups)),
        format_func=lambda at: groups[at].conditions.description,
    )
    return groups[at]


def _show_decisions(group: RankingGroup, *, names: bool) -> None:
    firsts = group.first_attempts()
    told = {str(a.name): found for a in firsts if (found := progress.feedback_of(a.id))}
    mistakes = common_mistakes({name: found.rulings for name, found in told.items()})
    mistakes = mistakes[:MOST_DECISIONS]
    summary = f"{counted(len(told), 'trainee')}, first attempts."
    if group.doubt:
        summary += f" {group.doubt}"
    elif len(told) >= FEWEST_FOR_FIGURES:
        middle = median(found.mark for found in told.values())
        summary += f" Median mark {middle:.0f}, and {sum(a.passed for a in firsts)} passed."
    if not mistakes:
        show_text(f"{summary} Every decision was sound.", "lead")
        return
    with st.container(horizontal=True, vertical_alignment="center", key="projector-steps"):
        show_text(summary, "lead")
        numbers, key = range(len(mistakes)), f"decision-of-{len(mistakes)}"
        at = choose_segment("Decision", numbers, 0, key, format_func=lambda n: f"Decision {n + 1}")
    show("class_debrief", mistake=mistakes[at], names=names, clock=clock)
