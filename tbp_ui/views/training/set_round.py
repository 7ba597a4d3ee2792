"""The round that the instructor has set, as a trainee meets it."""

from collections.abc import Sequence

import streamlit as st

from tbp_ui.access import Visitor
from tbp_ui.components.markup import show, show_text
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, Saved
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import guarded
from tbp_ui.views.training.catalogue import begin_attempt
from tbp_ui.views.training.modes import mode_of, span_of


def show_round(view: View, visitor: Visitor, mine: Sequence[Saved], round_: Round) -> None:
    @guarded
    def start() -> None:
        # Read again here, as a second tab may have begun in the meantime.
        taken = [a for a in records.attempts("owner", visitor.token) if a.round == round_.id]
        resume = taken and not taken[0].finished
        view.attempt = taken[0].id if resume else begin_attempt(visitor.token, round_, round_.id)

    st.subheader("Set by your instructor", anchor=False)
    taken = [attempt for attempt in mine if attempt.round == round_.id]
    with st.container(border=True, key="round"):
        show(
            "exercise",
            exercise=round_.exercise,
            about=f"{span_of(round_.exercise)} · {mode_of(round_)}",
        )
        label = "Begin" if not taken else "Continue" if not taken[0].finished else "Try again"
        if round_.exam:
            show_text("You have one attempt. Your mark comes when the exam closes.", "quiet")
        elif label == "Try again":
            show_text("You know these flights now, so another try counts as a repeat.", "quiet")
        st.button(label, type="primary", on_click=start)


def show_handed_in() -> None:
    st.subheader("Your exam is handed in", anchor=False)
    show_text("Your mark and your debrief appear here when the instructor closes the exam.", "lead")
