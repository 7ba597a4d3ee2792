"""Show progress to a visitor who comes while the server gets ready."""

import streamlit as st

from tbp_ui.serving.ready import get_ready

COMPILING = "This happens on the first start only, and takes up to half a minute"


def wait_until_ready() -> None:
    """Wait for the solver. Numba compiles under one lock, so until then a page could only hang."""
    ready, place, hidden = get_ready(), st.empty(), st.empty()
    if not ready.done.is_set():
        place.progress(0.0, ready.doing)
        ready.imported.wait()
        with hidden.container(key="preload"):
            _preload_widgets()
    while not ready.done.wait(0.5):
        seconds = ready.task.seconds
        note = f"{ready.doing} {COMPILING} ({seconds:.0f} s)." if ready.compiling else ready.doing
        place.progress(seconds / (seconds + (7 if ready.compiling else 2)), note)
    place.empty()
    hidden.empty()


def _preload_widgets() -> None:
    """The browser fetches a widget's code when it first meets one, which it can do meanwhile."""
    unseen = ".st-key-preload, [data-testid=stStatusWidget] { display: none; }"
    st.html(f"<style>{unseen}</style><span></span>")
    st.components.v2.component("tbp_preload", js="export default () => {}", isolate_styles=False)()
    st.selectbox("-", ["-"])
    st.text_input("-")
    st.button("-")
    st.segmented_control("-", ["-"])
    st.tabs(["-"])
