"""A dispatcher in training takes the desk."""

import streamlit as st

from tbp_ui.access import current_visitor
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import run_page
from tbp_ui.storage import records
from tbp_ui.training.admission import attempt_to_show, attempts_open_to
from tbp_ui.training.attempt_view import NEWS_EVERY_SECONDS, show_attempt
from tbp_ui.training.joining import show_joining
from tbp_ui.training.lobby import show_lobby
from tbp_ui.training.open_attempt import open_attempt
from tbp_ui.view import View


def training(view: View) -> None:
    visitor = current_visitor()
    in_class = visitor.role == "trainee"
    name = records.trainee_name(visitor.token) if in_class else None
    if in_class and name is None:
        show_joining(visitor)
        return
    if in_class:
        refresh_soon(NEWS_EVERY_SECONDS)
    round_ = records.current_round() if in_class else None
    mine = attempts_open_to(visitor, round_)
    returning = "visited-training" not in st.session_state
    st.session_state["visited-training"] = True
    view.attempt = attempt_to_show(view.attempt, visitor, mine, resume=returning)
    if view.attempt is not None:
        show_attempt(view, open_attempt(view.attempt))
        return
    if in_class:
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(f"You are {name}.")
            if not (round_ and round_.exam):
                st.button("Join as someone else", type="tertiary", on_click=visitor.become_new)
    show_lobby(view, visitor, mine, round_)


run_page(training)
