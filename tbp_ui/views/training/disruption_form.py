"""Ask for one disruption in a form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from tbp.analysis import describe_disruption, most_busy
from tbp_core.day import clock
from tbp_core.model import MOST_DRIVERS
from tbp_core.replay import Disruption, DisruptionError, Kind, Timeline, apply_disruptions
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.reports.drivers import peak_in_words, too_few

KIND_NAMES: dict[Kind, str] = {
    "area-closed": "An area closes",
    "area-slow": "An area slows down",
    "belt-slow": "An area's belts slow down",
    "flights-shifted": "Flights come early or late",
    "stand-changed": "A flight changes stand",
    "drivers-short": "Drivers are short",
}
TWIN_MINUTES = 15
"""The same disruption so soon after another that it overlaps is taken for a second press."""


def disruption_form(
    key: str,
    timeline: Timeline,
    announced: int,
    button: str,
    use: Callable[[Disruption], None],
    *,
    existing: Sequence[Disruption],
) -> None:
    """Show the form, and pass the disruption to `use` once it is confirmed and fits the day.

    While the form describes one of those `existing`, it says so and takes no second press.
    """
    hub, fields = timeline.hub, dict[str, Any]()
    kind = st.selectbox(
        "What happens", list(KIND_NAMES), format_func=KIND_NAMES.__getitem__, key=f"{key}-kind"
    )
    expected = timeline.known_at(announced).facts.on_block
    coming = np.flatnonzero(expected > announced)
    flights = {
        hub.arrival_names[at]: clock(expected[at]) for at in coming[np.argsort(expected[coming])]
    }

    def due(flight: str) -> str:
        return f"{flight}, due {flights[flight]}"

    if kind == "stand-changed":
        flight = st.selectbox("Flight", list(flights), format_func=due, key=f"{key}-flight")
        fields = {"flights": (flight,) if flight else ()}
        fields["stand"] = st.selectbox("New stand", hub.stand_names.tolist(), key=f"{key}-stand")
    elif kind == "flights-shifted":
        chosen = st.multiselect(
            "Flights",
            list(flights),
            format_func=due,
            placeholder="All that are due meanwhile",
            key=f"{key}-flights",
        )
        fields = {"flights": tuple(chosen)}
        fields["minutes"] = st.number_input(
            "Minutes late (negative for early)", -600, 600, -10, key=f"{key}-minutes"
        )
    elif kind == "drivers-short":
        busy = most_busy(timeline, announced, announced + 30)
        fields["drivers"] = st.number_input(
            "Drivers left on duty", 0, MOST_DRIVERS, too_few(busy), key=f"{key}-drivers"
        )
        show_text(peak_in_words(busy, "The next half hour"), "quiet")
    else:
        fields["area"] = st.selectbox("Area", hub.area_names.tolist(), key=f"{key}-area")
        if kind == "area-slow":
            percent = st.slider("Share of its rate", 10, 90, 50, 5, "%d%%", key=f"{key}-rate")
            fields["factor"] = percent / 100
        elif kind == "belt-slow":
            fields["factor"] = st.slider("Times as long", 1.25, 5.0, 2.0, 0.25, key=f"{key}-belts")
    notice, length = 0, 1440
    if not fields.get("flights"):
        left, right = st.columns(2)
        notice = left.number_input(
            f"Starts, minutes after {clock(announced)}", 0, 1440, 10, key=f"{key}-notice"
        )
        length = right.number_input("Lasts, minutes", 1, 1440, 20, key=f"{key}-length")
    start = announced + notice
    try:
        event = Disruption(
            kind=kind, announced=announced, start=start, end=start + length, **fields
        )
        twin = next((other for other in existing if _is_twin(event, other)), None)
        pressed = st.button(button, key=f"{key}-confirm", type="primary", disabled=bool(twin))
        if twin:
            show_text(f"Done: {describe_disruption(twin)}.", "quiet")
        elif pressed:
            apply_disruptions(timeline, [event])
            use(event)
            refresh_soon(0.01)
    except DisruptionError as error:
        show_text(f"Not possible: {error}.", "notice")


def _is_twin(event: Disruption, other: Disruption) -> bool:
    """Tell whether both come from the same entries, though the clock may have moved in between."""
    later = event.announced - other.announced
    moved = replace(
        other, announced=event.announced, start=other.start + later, end=other.end + later
    )
    return moved == event and 0 <= later < min(TWIN_MINUTES, other.end - other.start + 1)
