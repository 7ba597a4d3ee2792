"""Serve the dashboard, for `streamlit run app.py` and for `tbp app`."""

import streamlit as st

from tbp_ui.serving.start import MIDDLEWARE, SCRIPT, lifespan
from tbp_ui.streamlit_patches import in_script_run, stop_look_ups

# A plain script would run only with the first visit, too late to stop Streamlit's look-ups.
app = st.App(SCRIPT, lifespan=lifespan, middleware=MIDDLEWARE)

if in_script_run():  # run as a plain script after all, as AppTest does
    from tbp_ui.navigation import navigate

    stop_look_ups()
    navigate()
