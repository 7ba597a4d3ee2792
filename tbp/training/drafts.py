"""Draft an exercise's title, brief and lesson from the facts of its stretch."""

import numpy as np

from tbp.training.exercise import Exercise
from tbp.training.scripted_trainees import LESSONS
from tbp_core.day import clock, counted
from tbp_core.replay import Timeline


def draft_exercise(
    day_id: str, timeline: Timeline, start: int, end: int, topic: str = ""
) -> Exercise:
    """Return an exercise on these minutes of a day, in words for an instructor to edit."""
    hub = timeline.hub
    comes = timeline.final.on_block[hub.trips.arrival[timeline.trips]]
    trips = timeline.trips[(comes > start) & (comes <= end)]
    flights, bags = len(np.unique(hub.trips.arrival[trips])), hub.trips.bags[trips].sum()
    return Exercise(
        title=f"The flights from {clock(start)}",
        brief=f"About {counted(flights, 'flight')} bring {counted(round(bags, -1), 'bag')}.",
        lesson=LESSONS[topic or "staffing"].text,
        day=day_id, start=start, end=end, teaches=topic,
    )  # fmt: skip
