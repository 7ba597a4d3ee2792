"""The dashboard: `streamlit run app.py`, or `tbp app`."""

import streamlit as st

from tbp_ui.serving.start import SCRIPT, lifespan

# A plain script would run only with the first visit, too late to stop Streamlit's look-ups.
app = st.App(SCRIPT, lifespan=lifespan)
