"""Stopping every trainee's desk at once."""

import streamlit as st

from tbp_ui.access import sharing
from tbp_ui.storage import records
from tbp_ui.views.training.callbacks import guarded


def show_pause_button() -> None:
    if sharing():
        paused = records.class_is_paused()
        st.button(
            "Resume everyone" if paused else "Pause everyone",
            type="primary" if paused else "secondary",
            on_click=guarded(records.pause_class),
            args=(not paused,),
        )
