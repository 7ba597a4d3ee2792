"""Show the tab that answers "Should the connecting time go up, and what should we retime?"."""

from collections.abc import Sequence
from functools import lru_cache, partial

import streamlit as st

from tbp.experiments import (
    MOST_FLIGHTS,
    MOST_MINUTES,
    USUAL_FLIGHTS,
    Change,
    ConnectingTimes,
    PeriodConnections,
    RetimingSearch,
)
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind, bind_choice, bind_choices, choose_segment
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.period import choose_airline, choose_period, sources_of, watch_connections
from tbp_ui.panels.retiming import watch_retiming
from tbp_ui.reports.connections import (
    mct_in_words,
    passengers_in_words,
    retiming_in_words,
    retiming_method,
    retiming_table,
    times_tables,
)
from tbp_ui.view import View
from tbp_ui.views.plan.what_if import refuse_log_policy

CHART = "Chart"
ABOUT_MCT = "The minimum connecting time (MCT) is the shortest connection that may be sold."

_times = lru_cache(maxsize=8)(ConnectingTimes)


def show_connections(view: View, day: OpenDay) -> None:
    """Show over a period what a minimum connecting time would do, and the flights to retime."""
    if refuse_log_policy(view):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        airline_box = st.container(width="content")
        names = choose_period(view)
    if not names:
        show_text("Choose at least one day.", "notice")
    if not (period := watch_connections(view, sources_of(names)) if names else None):
        return
    for note in period.notes:
        show_text(note, "notice")
    if not period.days:
        return
    if view.period_airline not in period.airlines:
        view.period_airline = ""
    with airline_box:
        airline = choose_airline(view, period.airlines, "All airlines")
    left, right = st.columns(2, gap="large")
    with left:
        _show_connecting_time(view, period, airline)
    with right:
        _show_retiming(view, period, airline)


def _show_connecting_time(view: View, period: PeriodConnections, airline: str | None) -> None:
    pairs = {":".join(pair): pair for pair in _times(period, None, airline).terminal_pairs}
    view.terminals = view.terminals if view.terminals in pairs else ""
    times = _times(period, view.mct, airline, pairs.get(view.terminals))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Minimum connecting time, minutes", 0.0, float(MOST_MINUTES), "min", 5.0, "%g",
            help=ABOUT_MCT, width=250, **bind("mct", times.mct, partial(setattr, view, "mct")),
        )  # fmt: skip
        st.selectbox(
            "Between terminals", ["", *pairs], 0, lambda key: " to ".join(pairs.get(key, ["All"])),
            width=170, **bind("terminals", view.terminals, partial(setattr, view, "terminals")),
        )  # fmt: skip
        _offer_what_if(view, [times.change], "mct")
    show_text(mct_in_words(times), "lead strong")
    show_text(f"{passengers_in_words(times)} {period.basis}", "quiet")
    tables = times_tables(times)
    titles = [CHART, *tables]
    title = choose_segment("Show", titles, None, **bind_choice("connections_table", among=titles))
    if title == CHART:
        show("by_connection_time", bands=times.by_time.to_dict("records"), mct=times.mct)
    else:
        show_table(f"connections-{title.lower().replace(' ', '-')}", *tables[title])


def _show_retiming(view: View, period: PeriodConnections, airline: str | None) -> None:
    flights = sorted(period.flights.index.unique("flight"))
    view.pinned = tuple(name for name in view.pinned if name in flights)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        most = st.number_input(
            "Flights to retime", 1, MOST_FLIGHTS, width=130,
            **bind_choice("retimed", USUAL_FLIGHTS),
        )  # fmt: skip
        st.multiselect(
            "Pinned flights, which stay", flights, select_all=False, placeholder="None",
            **bind_choices("pinned", flights),
        )  # fmt: skip
        button_box = st.container(width="content")
    if not (retiming := watch_retiming(RetimingSearch(period, most, airline, view.pinned))):
        return
    with button_box:
        _offer_what_if(view, retiming.changes, "retiming")
    show_text(retiming_in_words(retiming), "lead strong")
    show_text(f"{retiming_method(retiming)} {period.evidence}", "quiet")
    if len(names := retiming.flights["flight"]):
        show_table(
            "flights-to-retime", *retiming_table(retiming), height=380,
            note="Select a flight that cannot move, to pin it.",
            on_pick=lambda at: setattr(view, "pinned", (*view.pinned, names[at])),
        )  # fmt: skip


def _offer_what_if(view: View, changes: Sequence[Change], key: str) -> None:
    def open_it() -> None:
        kinds = {change.kind for change in changes}
        view.changes = [*(one for one in view.changes if one.kind not in kinds), *changes]
        view.tab, view.over_period = "what-if", True

    about = "It joins any other changes on the What-if tab, and is replayed over this period."
    st.button("Open as a what-if", f"open-{key}", about, open_it, disabled=not changes)
