"""Show the form that adds a change to a what-if."""

from typing import Any, NamedTuple

import streamlit as st

from tbp.analysis import TERM_NAMES, most_busy
from tbp.data import PERSON_RATE, figure_of, rate_in_words
from tbp.experiments import CAN_SURPRISE, LEGS, LEVELS, Change, ChangeKind, apply_changes
from tbp_core.day import day_time
from tbp_core.model import Settings
from tbp_core.replay import Timeline
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show_text
from tbp_ui.reports.caveats import BY_MISSED_BAGS
from tbp_ui.reports.drivers import peak_in_words, too_few


class Form(NamedTuple):
    """A form says what to ask for one kind of change, and with which default."""

    kind: ChangeKind
    asks: str = ""
    """These words name the fields that it has."""
    label: str = ""
    first: float = 0
    unit: float = 1
    """It turns the value in the form into the change's own unit, unless it `asks` for people."""


FORMS = {
    "Change staffing": Form("staffing", "areas span", "Percent of the present people", 120, 0.01),
    "Add people": Form("extra-staff", "areas span people", "More people", 1),
    "Short of drivers": Form("drivers", "span", "Drivers on duty"),
    "Close an area": Form("staffing", "areas span"),
    "Add an area": Form("new-area", "new stand like people", "People", 5),
    "Move an area": Form("move-area", "area stand"),
    "Longer drives (roadworks)": Form("drives", "areas span", "Minutes more", 3),
    "Slow the belts": Form("belts", "areas span", "Times as long", 1.5),
    "Faster unloading": Form("unloading", "", "Percent of the present time", 80, 0.01),
    "Another close-out": Form("closeout", "", "Minutes before off-block", 7),
    "Move flights to a stand": Form("stands", "flights stand"),
    "Retime a flight": Form("retime", "leg flights", "Minutes later (negative for earlier)", 10),
    "Minimum connecting time": Form("mct", "", "Sell no connection under, minutes", 50),
    "Cancel a flight": Form("cancel", "leg flights"),
    "Shift flights": Form("flights", "span", "Minutes later (negative for earlier)", 10),
    "Better estimates": Form("estimates", "", "Errors, in percent of the present ones", 50, 0.01),
    "Decide at on-block": Form("at-on-block"),
    "Scale the bags": Form("bags", "", "Percent of the present bags", 110, 0.01),
    "Change a level": Form("level", "areas which", "Percent of capacity", 80),
    "Change a weight": Form("weight", "which", "Points", 100),
}


def add_change(day: OpenDay, settings: Settings, changes: list[Change]) -> None:
    """Ask for a change, and append it to `changes` if it fits the day."""
    st.subheader("What if", anchor=False)
    title = st.selectbox("Change", list(FORMS), label_visibility="collapsed")
    form, times = FORMS[title], _quarter_hours(day.timeline)
    areas = [*day.timeline.hub.area_names, *(c.name for c in changes if c.kind == "new-area")]
    fields = _places(form, day.timeline, areas)
    at = min(times.index(day.peak_minute // 15 * 15), len(times) - 5)
    if "span" in form.asks and not st.toggle("All day"):
        left, right = st.columns(2)
        fields["start"] = left.selectbox("From", times, at, day_time)
        fields["end"] = right.selectbox("To", times, at + 4, day_time)
    if form.label:
        busy = most_busy(day.timeline) if form.kind == "drivers" else None
        usual = form.first if busy is None else too_few(busy)
        value = st.number_input(form.label, value=float(usual), format="%g", step=1.0, key=title)
        if busy is not None:
            show_text(f"{peak_in_words(busy)} {BY_MISSED_BAGS}", "quiet")
        person, in_people = figure_of(day.day, PERSON_RATE), "people" in form.asks
        fields["value"] = round(value * (person.value if in_people else form.unit), 9)
        if in_people:
            show_text(f"They work {rate_in_words(person)}.", "quiet")
    about = "Otherwise everyone knows of it from the start of the day."
    if form.kind in CAN_SURPRISE and st.toggle("It comes as a surprise", help=about):
        first = times.index(fields.get("start", times[at]))
        fields["announced"] = st.selectbox("Nobody knows until", times, first, day_time)
    if st.button("Add the change"):
        try:
            if "people" in form.asks and not fields["value"] > 0:
                raise ValueError("the number of people must be above 0")
            change = Change(kind=form.kind, **fields)
            _require_in_time(day.timeline, change)
            apply_changes(day.timeline, settings, [*changes, change], day.day)
            changes.append(change)
        except ValueError as error:
            show_text(f"Not possible: {error}.", "notice")


def _places(form: Form, timeline: Timeline, areas: list[str]) -> dict[str, Any]:
    hub, asks, fields = timeline.hub, form.asks.split(), dict[str, Any]()
    if "new" in asks:
        fields["name"] = st.text_input("Its name", "NEW", max_chars=30).strip()
    if "areas" in asks:
        fields["area"] = st.selectbox("Area", ["", *areas], 1, lambda name: name or "Every area")
    if "area" in asks or "like" in asks:
        label = "With the belts, levels and hours of" if "like" in asks else "Area"
        fields["area"] = st.selectbox(label, areas)
    if "which" in asks:
        fields["name"] = st.selectbox("Which", list(LEVELS if form.kind == "level" else TERM_NAMES))
    if "leg" in asks:
        fields["name"] = st.selectbox("Arrival or departure", LEGS, format_func=str.capitalize)
    if "flights" in asks:
        names = hub.departure_names if fields.get("name") == "departure" else hub.arrival_names
        fields["flights"] = tuple(st.multiselect("Flights", sorted(names), select_all=False))
    if "stand" in asks:
        label = "To stand" if "flights" in asks else "Beside stand"
        fields["stand"] = st.selectbox(label, sorted(hub.stand_names))
    return fields


def _quarter_hours(timeline: Timeline) -> list[int]:
    return list(range(timeline.start // 15 * 15, int(timeline.last_arrival) + 180, 15))


def _require_in_time(timeline: Timeline, change: Change) -> None:
    hub, final = timeline.hub, timeline.final
    names, times = hub.arrival_names.tolist(), final.on_block
    if change.name == "departure":
        names, times = hub.departure_names.tolist(), final.off_block
    for flight in change.flights:
        if not change.announced < times[names.index(flight)] < float("inf"):
            raise ValueError(f"{flight} is cancelled, or is gone before anyone knows of the change")
