"""Offer to rebuild the days that an airport's set-up has left behind."""

import streamlit as st

from tbp_core.day import counted, listed
from tbp_ui.components.markup import show_text
from tbp_ui.panels.saving import progress_bar, saving
from tbp_ui.storage.airports import Airport, rebuild_days
from tbp_ui.view import View

KEEPS = (
    "Rebuilding keeps the flights and bags. Old links, exercises and attempts still open "
    "the days as they were."
)


def offer_rebuild(view: View, airport: Airport) -> None:
    """Say which of an airport's days are stale, if any, with a button that rebuilds them."""
    stale, done = airport.stale_dates, f"rebuilt-{airport.key}"
    if rebuilt := st.session_state.pop(done, 0):
        show_text(f"Rebuilt {counted(rebuilt, 'day')} with this set-up.")
    if not stale:
        return
    days, dates = counted(len(stale), "day"), listed([on.isoformat() for on in stale])
    were = "was" if len(stale) == 1 else "were"
    show_text(f"{days} {were} not built with this set-up: {dates}. {KEEPS}", "notice")
    if not st.button(f"Rebuild {days}", key=f"rebuild-{airport.key}", type="primary"):
        return
    with saving() as saved, progress_bar("Rebuilding day") as report:
        after = rebuild_days(airport.key, report)
    if saved:
        if (on := airport.dates_by_id.get(view.day_id)) in after.day_ids.keys() & stale:
            view.switch_day(after.day_ids[on])
        st.session_state[done] = len(stale)
        st.rerun()
