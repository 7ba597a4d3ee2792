"""Joining a class."""

import streamlit as st

from tbp_ui.access import Visitor
from tbp_ui.storage import records
from tbp_ui.training.callbacks import guarded

LONGEST_NAME = 40


def show_joining(visitor: Visitor) -> None:
    @guarded
    def join() -> None:
        name = " ".join(st.session_state["name"].split())[:LONGEST_NAME]
        if not (name and records.enrol(visitor.token, name)):
            st.session_state["not-joined"] = "That name is taken." if name else "Enter a name."

    st.subheader("Join the class", anchor=False)
    with st.form("join", width=420):
        st.text_input(
            "Your name, as the instructor will see it", key="name", max_chars=LONGEST_NAME
        )
        st.form_submit_button("Join", type="primary", on_click=join)
    if problem := st.session_state.pop("not-joined", ""):
        st.error(problem)
