"""Show the clock that every live page shares."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from tbp.analysis import scheduled_bags
from tbp_core.day import clock
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components import mount
from tbp_ui.view import View

WAVE_BARS = 120


def show_clock(view: View, day: OpenDay, replays: Sequence[LiveReplay]) -> int | None:
    """Show the clock, and return the minute to show, or None while no minute is ready."""
    timeline = day.timeline
    request = st.session_state.get("clock", {}).get("request") or {}
    if request.get("jumps") == view.jumps and request["id"] != st.session_state.get("answered"):
        view.minute, view.playing = int(request["minute"]), bool(request["playing"])
        view.speed = int(request["speed"])
    st.session_state["answered"] = request.get("id")

    unfinished = [replay for replay in replays if not replay.finished]
    start, end = timeline.start, max(replay.end for replay in replays)
    reached = min((replay.reached for replay in unfinished), default=end)
    wanted = max(start, day.peak_minute if view.minute is None else view.minute)
    # Until the replays finish the true end is unknown, and may lie a little later.
    view.minute = wanted if unfinished else min(wanted, end)
    shown = max(start, min(view.minute, reached))
    progress = f"Replayed {min(replay.progress for replay in replays):.0%}"
    status = "End of the day" if shown >= end else "Whole day replayed"
    waves = scheduled_bags(timeline, np.linspace(start, max(end, start + 1), WAVE_BARS + 1))
    data = {
        "minute": view.minute,
        "playing": view.playing,
        "speed": view.speed,
        "jumps": view.jumps,
        "answers": request.get("id"),
        "shown": shown,
        "date": f"{timeline.hub.times(shown):%a %d %b %Y}",
        "start": start,
        "end": end,
        "reached": reached,
        "finished": not unfinished,
        "alerts": replays[0].alert_minutes() if len(replays) == 1 else None,
        "progress": progress,
        "status": f"{progress}\nready until {clock(max(start, reached))}" if unfinished else status,
        "waves": (100 * waves / max(1.0, waves.max())).round().tolist(),
    }
    mount("clock", "clock", data, on_request_change=lambda: None)
    return shown if reached >= start else None
