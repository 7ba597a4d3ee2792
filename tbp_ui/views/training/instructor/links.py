"""Show the link at which trainees join."""

import streamlit as st

from tbp_ui.access import trainee_link


def show_trainee_link() -> None:
    """Show the link, in a row of controls."""
    st.markdown("Trainees join at")
    st.code(trainee_link(), None, width=640)
