"""Show the form that adds a change to a what-if."""

import math
from dataclasses import asdict
from itertools import count
from typing import Any, NamedTuple

import streamlit as st

from tbp.analysis import PERCENT, TERM_NAMES, most_busy, written
from tbp.data import PERSON_RATE, figure_of, rate_in_words
from tbp.experiments import CAN_SURPRISE, LEGS, LEVELS, Change, ChangeKind, apply_changes
from tbp_core.day import as_given, day_time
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


LEVEL_NAMES = {
    "desired": "Desired load",
    "queue1": "Top of the short queue",
    "queue2": "Top of the long queue",
}
NEXT_BAND = {"buffer": "queue1", "queue1": "queue2", "queue2": "penalty"}
"""A band's weight may not pass that of the next."""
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
    "Change a level": Form("level", "areas which", "Percent of capacity"),
    "Change a weight": Form("weight", "which", "Points"),
}


def add_change(day: OpenDay, settings: Settings, changes: list[Change]) -> None:
    """Ask for a change, and append it to `changes` if it fits the day."""
    st.subheader("What if", anchor=False)
    title = st.selectbox("Change", list(FORMS), label_visibility="collapsed")
    form, times = FORMS[title], _quarter_hours(day.timeline)
    areas = [*day.timeline.hub.area_names, *(c.name for c in changes if c.kind == "new-area")]
    at = min(times.index(day.peak_minute // 15 * 15), len(times) - 5)
    fields = _places(form, day.timeline, areas, times[at])
    if "span" in form.asks and not st.toggle("All day"):
        left, right = st.columns(2)
        fields["start"] = left.selectbox("From", times, at, day_time)
        fields["end"] = right.selectbox("To", times, at + 4, day_time)
    if form.label:
        first, hint = _first_value(form, day.timeline, settings, fields)
        key = f"{title} {first}"
        value = st.number_input(form.label, value=float(first), format="%g", step=1.0, key=key)
        if hint:
            show_text(hint, "quiet")
        person, in_people = figure_of(day.day, PERSON_RATE), "people" in form.asks
        fields["value"] = round(value * (person.value if in_people else form.unit), 9)
        if in_people:
            show_text(f"They work {rate_in_words(person)}.", "quiet")
    about = "Otherwise everyone knows of it from the start of the day."
    if form.kind in CAN_SURPRISE and st.toggle("It comes as a surprise", help=about):
        start = times.index(fields.get("start", times[at]))
        fields["announced"] = st.selectbox("Nobody knows until", times, start, day_time)
    if st.button("Add the change", type="primary"):
        try:
            if "people" in form.asks and not fields["value"] > 0:
                raise ValueError("the number of people must be above 0")
            change = Change(kind=form.kind, **fields)
            _require_in_time(day.timeline, change)
            apply_changes(day.timeline, settings, [*changes, change], day.day)
            changes.append(change)
        except ValueError as error:
            show_text(f"Not possible: {error}.", "notice")


def _first_value(
    form: Form, timeline: Timeline, settings: Settings, fields: dict[str, Any]
) -> tuple[float, str]:
    """Return a value to start from that fits the day, and any words on the present one."""
    if form.kind == "drivers":
        busy = most_busy(timeline)
        return too_few(busy), f"{peak_in_words(busy)} {BY_MISSED_BAGS}"
    if form.kind == "weight":
        weights = asdict(settings.weights)
        now, most = weights[fields["name"]], weights.get(NEXT_BAND.get(fields["name"], ""), 1e6)
        return min(2 * now or 1, most), f"It is {as_given(now, 'point')} now."
    if form.kind == "level":
        names, at = timeline.hub.area_names, LEVELS[fields["name"]]
        levels = (
            100 * timeline.hub.levels[(names == fields["area"]) | (fields["area"] not in names)]
        )
        now, above = levels[:, at].max(), levels[:, at + 1 :].min(initial=math.inf)
        return round(min(now + 10, above), 6), f"It is {written(now, PERCENT)} now."
    return form.first, ""


def _places(form: Form, timeline: Timeline, areas: list[str], minute: int) -> dict[str, Any]:
    hub, asks, fields = timeline.hub, form.asks.split(), dict[str, Any]()
    if "new" in asks:
        free = next(name for n in count(1) if (name := f"NEW-{n}".removesuffix("-1")) not in areas)
        fields["name"] = st.text_input("Its name", free, max_chars=30).strip()
    if "areas" in asks:
        fields["area"] = st.selectbox("Area", ["", *areas], 1, lambda name: name or "Every area")
    if "area" in asks or "like" in asks:
        label = "With the belts, levels and hours of" if "like" in asks else "Area"
        fields["area"] = st.selectbox(label, areas)
    if "which" in asks:
        which = LEVEL_NAMES if form.kind == "level" else TERM_NAMES
        fields["name"] = st.selectbox("Which", list(which), format_func=which.__getitem__)
    if "leg" in asks:
        fields["name"] = st.selectbox("Arrival or departure", LEGS, format_func=str.capitalize)
    if "flights" in asks:
        times = _flight_times(timeline, fields.get("name", ""))
        next_one = sorted((f for f in times if minute < times[f] < math.inf), key=times.__getitem__)
        chosen = st.multiselect("Flights", sorted(times), next_one[:1], select_all=False)
        fields["flights"] = tuple(chosen)
    if "stand" in asks:
        label = "To stand" if "flights" in asks else "Beside stand"
        fields["stand"] = st.selectbox(label, sorted(hub.stand_names))
    return fields


def _quarter_hours(timeline: Timeline) -> list[int]:
    return list(range(timeline.start // 15 * 15, int(timeline.last_arrival) + 180, 15))


def _flight_times(timeline: Timeline, leg: str) -> dict[str, float]:
    """Return when each departure leaves, or for any other `leg` when each arrival comes."""
    hub, final = timeline.hub, timeline.final
    if leg == "departure":
        return dict(zip(hub.departure_names.tolist(), final.off_block.tolist(), strict=True))
    return dict(zip(hub.arrival_names.tolist(), final.on_block.tolist(), strict=True))


def _require_in_time(timeline: Timeline, change: Change) -> None:
    times = _flight_times(timeline, change.name)
    for flight in change.flights:
        if not change.announced < times[flight] < math.inf:
            raise ValueError(f"{flight} is cancelled, or is gone before anyone knows of the change")
