"""The round that the instructor has set, as a trainee meets it."""

from collections.abc import Sequence

import streamlit as st

from tbp_ui.access import Visitor
from tbp_ui.components.markup import show
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, Saved
from tbp_ui.training.callbacks import guarded
from tbp_ui.training.catalogue import begin_attempt
from tbp_ui.training.modes import mode_of, span_of
from tbp_ui.view import View


def show_round(view: View, visitor: Visitor, mine: Sequence[Saved], round_: Round) -> None:
    @guarded
    def start() -> None:
        # Checked again here, as a second tab may have begun the exam in the meantime.
        taken = [a for a in records.attempts("owner", visitor.token) if a.round == round_.id]
        if records.current_round() == round_:
            again = taken and (round_.exam or not taken[0].finished)
            view.attempt = taken[0].id if again else begin_attempt(visitor.token, round_, round_.id)

    st.subheader("Set by your instructor", anchor=False)
    taken = [attempt for attempt in mine if attempt.round == round_.id]
    with st.container(border=True, key="round"):
        show(
            "exercise",
            exercise=round_.exercise,
            about=f"{span_of(round_.exercise)} · {mode_of(round_)}",
        )
        label = "Begin" if not taken else "Continue" if not taken[0].finished else "Try again"
        st.button(
            "See your debrief" if label == "Try again" and round_.exam else label,
            type="primary",
            on_click=start,
        )
