"""The clock that every live page shares."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from tbp_core.analysis.traffic import scheduled_bags
from tbp_core.analysis.words import clock
from tbp_ui.background.library import OpenDay
from tbp_ui.background.run import Run
from tbp_ui.components import mount
from tbp_ui.desk import Desk

WAVE_BARS = 120


def show_clock(desk: Desk, day: OpenDay, runs: Sequence[Run]) -> int | None:
    """The minute to show, or None while no minute is ready."""
    timeline = day.timeline
    request = st.session_state.get("clock", {}).get("request") or {}
    if request.get("jumps") == desk.jumps and request["id"] != st.session_state.get("answered"):
        desk.minute, desk.playing = int(request["minute"]), bool(request["playing"])
        desk.speed = int(request["speed"])
    st.session_state["answered"] = request.get("id")

    unfinished = [run for run in runs if not run.finished]
    start, end = timeline.start, max(run.end for run in runs)
    reached = min((run.reached for run in unfinished), default=end)
    wanted = max(start, day.landing if desk.minute is None else desk.minute)
    # Until the replays finish the true end is unknown, and may lie a little later.
    desk.minute = wanted if unfinished else min(wanted, end)
    shown = max(start, min(desk.minute, reached))
    progress = f"Replayed {min(run.progress for run in runs):.0%}"
    status = "End of the day" if shown >= end else "Whole day replayed"
    waves = scheduled_bags(timeline, np.linspace(start, max(end, start + 1), WAVE_BARS + 1))
    data = {
        "minute": desk.minute,
        "playing": desk.playing,
        "speed": desk.speed,
        "jumps": desk.jumps,
        "answers": request.get("id"),
        "shown": shown,
        "date": f"{timeline.hub.times(shown):%a %d %b %Y}",
        "start": start,
        "end": end,
        "reached": reached,
        "finished": not unfinished,
        "alerts": runs[0].alert_minutes() if len(runs) == 1 else None,
        "progress": progress,
        "status": f"{progress}\nready until {clock(max(start, reached))}" if unfinished else status,
        "waves": (100 * waves / max(1.0, waves.max())).round().tolist(),
    }
    mount("clock", "clock", data, on_request_change=lambda: None)
    return shown if reached >= start else None
