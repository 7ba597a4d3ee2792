"""Show who of the drivers is free and what waits, and let the visitor limit them."""

import streamlit as st

from tbp.analysis import LONG_WAIT_MINUTES, DriverBoard, Snapshot, most_busy
from tbp_core.day import counted
from tbp_core.model import SettingsError, with_changes
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show, show_text
from tbp_ui.reports.drivers import HOW_TO_TYPE, drivers_in_words, peak_in_words
from tbp_ui.view import View

MOST_DRAWN, MOST_LISTED = 120, 3


def show_drivers(snapshot: Snapshot) -> None:
    """Show a mark for each driver and the flights that wait, if drivers are limited just now."""
    if (board := DriverBoard.of(snapshot)) is None:
        return
    hub, stands = snapshot.hub, snapshot.facts.stand

    def mark(driver: int) -> tuple[str, str]:
        state = "towing" if driver in board.towing else "fetching"
        if (trip := (board.fetching | board.towing).get(driver)) is None:
            return "free", f"Driver {driver + 1} is free"
        arrival, area = hub.trips.arrival[trip], hub.area_names[snapshot.area[trip]]
        doing = {
            "towing": f"takes {hub.arrival_names[arrival]}'s bags to {area}",
            "fetching": f"is on the way to stand {hub.stand_names[stands[arrival]]}",
        }
        return state, f"Driver {driver + 1} {doing[state]}"

    flights = [
        {
            "name": hub.arrival_names[flight.arrival],
            "about": f"{int(flight.minutes)} min, {counted(flight.bags, 'bag')}, "
            f"stand {hub.stand_names[stands[flight.arrival]]}",
            "tone": "critical" if flight.minutes >= LONG_WAIT_MINUTES else "warm",
        }
        for flight in board.waiting
    ]
    count, trips = board.on_duty or 0, sum(flight.trips for flight in board.waiting)
    show(
        "drivers", on_duty="" if board.on_duty is None else counted(count, "driver"),
        free=len(board.free), trips=counted(trips, "trip"),
        marks=list(map(mark, range(count))) if count <= MOST_DRAWN else [],
        flights=flights[:MOST_LISTED], others=flights[MOST_LISTED:],
    )  # fmt: skip


def limit_drivers(view: View, day: OpenDay) -> None:
    """Show a button that says how many drivers there are, and opens a form to change that."""
    drivers, key = view.settings.drivers, f"drivers-{view.revision}"

    def apply() -> None:
        typed = st.session_state[f"{key}-typed"].strip() or "unlimited"
        order = "tightest" if st.session_state[f"{key}-order"] else "ready"
        changes = {"drivers": typed, "driver_order": order}
        try:
            view.use_settings(with_changes(view.settings, changes))
        except SettingsError as error:
            st.session_state[f"{key}-error"] = f"Not applied: {error}."

    label = "Drivers by shift" if isinstance(drivers, str) else drivers_in_words(drivers)
    with st.popover(label.capitalize(), type="tertiary", key=key, on_change="rerun") as box:
        if box.open:
            with st.form(f"{key}-form", border=False, width=380):
                st.text_input(
                    "Drivers on duty", str(drivers or ""), key=f"{key}-typed",
                    placeholder="Unlimited",
                )  # fmt: skip
                show_text(f"{HOW_TO_TYPE} {peak_in_words(most_busy(day.timeline))}", "quiet")
                tightest = view.settings.driver_order == "tightest"
                st.checkbox("Serve the tightest trip first", tightest, f"{key}-order")
                if error := st.session_state.get(f"{key}-error"):
                    show_text(error, "notice")
                st.form_submit_button("Replay with them", type="primary", on_click=apply)
