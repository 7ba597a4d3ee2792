"""The living apron, for one replay or two."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import streamlit as st

from tbp.analysis.direct_runs.live import LiveRuns
from tbp.analysis.direct_runs.runs import Stakes
from tbp.analysis.scene import Scene
from tbp_ui.background.library import OpenDay
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.charts.apron import LOOK, apron_side
from tbp_ui.components import mount
from tbp_ui.drawing import APRON
from tbp_ui.navigation import page_path
from tbp_ui.view import View
from tbp_ui.views.tour.moments import Stretch

live_runs = lru_cache(maxsize=8)(LiveRuns)


def show_aprons(
    view: View,
    day: OpenDay,
    replays: Sequence[LiveReplay],
    height: str,
    *,
    vehicles: int = 0,
    loop: Stretch | None = None,
    follow: tuple[str, int] | None = None,
) -> None:
    """On the page's clock, unless there is a `loop`. What it is to `follow` starts out chosen."""
    picks = len(replays) == 1 and loop is None
    data = LOOK | {
        "sides": [_side(day, replay, replay.reached, vehicles) for replay in replays],
        "day": day.id,
        "height": height,
        "loop": loop and loop._asdict(),
        "follow": follow,
        "picks": picks,
    }

    def picked() -> None:
        trip = st.session_state.get("apron", {}).get("pick")
        if trip in range(len(day.timeline.hub.trip_names)):
            view.select(trip)

    said = mount("apron", "apron", data, APRON, on_pick_change=picked, on_open_change=lambda: None)
    if name := said.get("open"):
        view.look_up(str(name))
        st.switch_page(page_path("analysis"))


@lru_cache(maxsize=6)
def _side(day: OpenDay, replay: LiveReplay, until: int, vehicles: int) -> dict[str, Any]:
    record = replay.record
    runs = live_runs(record, vehicles).at(until, Stakes.of(record)).runs
    return apron_side(Scene(day.day, record, until, runs))
