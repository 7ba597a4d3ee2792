"""Offer to keep days, asking before one replaces another, and then open what was kept."""

from collections.abc import Callable, Sequence
from datetime import date

import streamlit as st

from tbp.data import kept_as_coming
from tbp_core.day import counted, listed
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.storage.airports import Airport
from tbp_ui.views.data.destination import Dropped


def ask_to_keep(
    airport: Airport | None,
    dates: Sequence[date],
    beside: Callable[[], None] = lambda: None,
    *,
    coming: bool = False,
) -> list[date]:
    """Show the buttons, and return the dates to keep once one is pressed."""
    taken = [on for on in dates if airport and on in airport.day_ids]
    new, several = [on for on in dates if on not in taken], len(dates) > 1
    label = f"Keep and review {len(dates)} days" if several else "Keep it and replay it"
    if coming:
        label = f"Keep {len(dates)} days and forecast" if several else "Keep it and forecast it"
    if airport and taken:
        them = "them" if len(taken) > 1 else "it"
        has = f"{airport.name} has {listed([on.isoformat() for on in taken])} already."
        if coming and not all(kept_as_coming(airport.day_ids[on]) for on in taken):
            has += " What is kept has actual times, and these files are only a schedule."
        show_text(f"{has} Replace {them}? Old links will still open what is replaced.", "notice")
        label = f"Replace {them}" + (f", and keep {counted(len(new), 'new day')}" if new else "")
    with st.container(horizontal=True, vertical_alignment="center"):
        # The key has the question in it, so that a press on one button never answers another.
        every = st.button(label, type="primary", key=f"drop-keep-{len(taken)}")
        some = taken and new and st.button(f"Keep only {counted(len(new), 'new day')}")
        beside()
    return list(dates) if every else new if some else []


def open_kept(dropped: Dropped, airport: Airport | None, ids: Sequence[str]) -> None:
    """Let go of the files, and go to a day's replay or forecast, or to the review of several."""
    view = dropped.view
    dropped.drop.clear()
    st.session_state.pop("drop-opened", None)
    view.switch_day(ids[0])
    if all(map(kept_as_coming, ids)):
        view.tab = ""
        go_to_page("plan")
    if len(ids) == 1:
        go_to_page("control_room")
    if airport:
        view.show_period(airport.key, *(airport.dates_by_id[ids[at]] for at in (0, -1)))
    else:
        view.period, view.airport_key = True, ""
    go_to_page("review")
