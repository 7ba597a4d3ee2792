"""Draft an exercise's title, brief and lesson from the facts of its stretch."""

import numpy as np

from tbp.analysis import describe_disruption
from tbp.training.exercise import Exercise
from tbp.training.scripted_trainees import lesson_of
from tbp.training.stretch import Disruptions
from tbp_core.day import clock, counted
from tbp_core.replay import Timeline

TITLES = {
    "room": "Finding room",
    "tight": "Tight connections",
    "waves": "A busy wave",
    "news": "News from the halls",
    "staffing": "Splitting flights",
    "drivers": "Short of drivers",
    "ahead": "A whole wave",
}
HINTS = {
    "room": "Preview an area before you confirm it, and read the peak above its chart.",
    "tight": "Some bags have little time, and the nearest area is not always the quickest.",
    "waves": "Judge an area by the bars that the flight is in, not by the present one.",
    "news": "You can change a choice until its flight is on-block.",
    "staffing": "One large flight can fill an area, but its trips need not all go to one.",
    "drivers": "The figures on the desk allow for the waits that are expected.",
    "ahead": "The charts show only the flights that you have placed.",
}


def draft_exercise(
    day_id: str,
    timeline: Timeline,
    start: int,
    end: int,
    topic: str = "",
    disruptions: Disruptions = (),
) -> Exercise:
    """Return an exercise on these minutes of a day, in words for an instructor to edit."""
    hub = timeline.hub
    comes = timeline.final.on_block[hub.trips.arrival[timeline.trips]]
    trips = timeline.trips[(comes > start) & (comes <= end)]
    flights, bags = len(np.unique(hub.trips.arrival[trips])), hub.trips.bags[trips].sum()
    brief = [
        f"In the {counted(end - start, 'minute')} from {clock(start)}, about "
        f"{counted(flights, 'flight')} will bring {counted(max(10, round(bags, -1)), 'bag')}.",
        *(f"{describe_disruption(one)}." for one in disruptions if one.announced <= start),
        HINTS.get(topic, ""),
    ]
    return Exercise(
        title=f"{TITLES.get(topic, 'The flights')} from {clock(start)}",
        brief=" ".join(filter(None, brief)),
        lesson=lesson_of(topic).text,
        day=day_id, start=start, end=end, teaches=topic, disruptions=disruptions,
    )  # fmt: skip
