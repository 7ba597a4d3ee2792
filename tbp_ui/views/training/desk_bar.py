"""Show the buttons above the desk: help, a disruption of one's own, and finishing."""

import streamlit as st

from tbp_ui.storage import records
from tbp_ui.view import View
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.disruption_form import disruption_form
from tbp_ui.views.training.labels import HELP_LEVELS
from tbp_ui.views.training.open_attempt import OpenAttempt
from tbp_ui.views.training.station import is_coached

HELP_WARNING = (
    "With help this attempt still gets a mark and a debrief, but **it cannot count as a pass**. "
    "You can have a warning when a choice looks costly, the reason too, or the optimiser's answer."
)


def show_desk_buttons(view: View, opened: OpenAttempt) -> int:
    """Show the buttons that the attempt's mode allows, and return the level of help."""
    saved, held = opened.saved, opened.class_paused

    @catch_errors
    def finish(*, leave: bool = False) -> None:
        with opened.lock:
            opened.finish()
        if leave:
            view.attempt = None

    if is_coached(saved):
        st.button("Skip the guide", on_click=lambda: finish(leave=True), disabled=held)
        return 0
    level = 0 if saved.exam else _choose_help(opened, held=held)
    if not saved.exam and saved.round is None:
        count = len(opened.attempt.stretch.disruptions)
        with st.popover("Disrupt", key=f"disrupt-{count}", on_change="rerun", disabled=held) as box:
            if box.open:
                attempt = opened.attempt
                disruption_form(
                    "own", attempt.stretch.timeline, attempt.minute, "Announce it now",
                    catch_errors(lambda event: records.inject(event, attempt=saved.id)),
                )  # fmt: skip
    with st.popover("Finish", disabled=held):
        st.write("The flights that you have not decided go to their nearest areas.")
        st.button("Finish now", type="primary", on_click=finish, disabled=held)
    return level


def _choose_help(opened: OpenAttempt, *, held: bool) -> int:
    saved, asked = opened.saved, f"asked-help-{opened.saved.id}"
    if saved.unaided and asked not in st.session_state:
        with st.popover("Help", disabled=held):
            st.markdown(HELP_WARNING, width=380)
            with st.container(horizontal=True):
                for level, name in list(enumerate(HELP_LEVELS))[1:]:
                    st.button(name, on_click=st.session_state.update, args=({asked: level},))
        return 0
    chosen: int = st.segmented_control(
        "Help",
        range(len(HELP_LEVELS)),
        default=st.session_state.get(asked, min(saved.help, 1)),
        required=True,
        format_func=HELP_LEVELS.__getitem__,
        key=f"help-{saved.id}",
        label_visibility="collapsed",
        disabled=held,
    )
    opened.use_help(chosen)
    return chosen
