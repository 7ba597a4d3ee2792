"""Give days that belong to no airport to one. They keep their ids."""

from collections.abc import Iterator
from itertools import chain

import streamlit as st

from tbp.data import DatesTaken, OnProgress, setup_of_day
from tbp_core.day import Day, listed
from tbp_ui.components.markup import show_text
from tbp_ui.panels.saving import progress_bar, saving
from tbp_ui.storage.airports import airports, create_airport, keep_days
from tbp_ui.storage.days import open_kept_day, told_apart
from tbp_ui.view import NO_AIRPORT, View

_ASKED = "give-asked"


def offer_to_give(view: View, loose: dict[str, str], picked: str) -> None:
    """Offer to give some of these days to an airport, or to start one from the first of them."""
    names = told_apart(loose)
    places = told_apart({key: one.name for key, one in airports().items()})
    places[NO_AIRPORT] = "A new airport"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ids = st.multiselect(
            "Give these days", list(names), [picked], names.__getitem__, key=f"give-{picked}"
        )
        at = 0 if len(places) == 1 else None
        key = st.selectbox("To", list(places), at, places.__getitem__, key="give-to", width=220)
        name = ""
        if key == NO_AIRPORT:
            about = "Its set-up is taken from the first of these days."
            name = st.text_input("Called", key="give-name", help=about, width=220).strip()
        ready = ids and key and (name or key != NO_AIRPORT)
        give, overwrite = st.button("Give them", disabled=not ready), False
    if key is None:
        return
    asked, dates = st.session_state.get(_ASKED, (None, ()))
    if asked == (key, ids):
        taken = listed([str(on) for on in dates], 8)
        show_text(
            f"{places[key]} has a day for {taken} already. Old links will still open it.", "notice"
        )
        overwrite = st.button("Replace", type="primary")
    if not (give or overwrite):
        return
    with saving() as saved, progress_bar("Reading day") as report:
        try:
            view.airport_key = _give(_opened(ids, report), key, name, overwrite)
            view.first = view.last = None
            st.session_state.pop(_ASKED, None)
        except DatesTaken as error:
            st.session_state[_ASKED] = (key, ids), error.dates
    if saved:
        st.rerun()


def _opened(ids: list[str], report: OnProgress) -> Iterator[Day]:
    for done, day_id in enumerate(ids):
        report(done, len(ids))
        yield open_kept_day(day_id)


def _give(days: Iterator[Day], key: str, name: str, overwrite: bool) -> str:
    if key != NO_AIRPORT:
        return keep_days(key, days, stale=True, overwrite=overwrite).key
    first = next(days)
    return create_airport(setup_of_day(first, name), chain([first], days), stale=True).key
