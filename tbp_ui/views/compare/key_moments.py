"""Show the moments that mattered."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from tbp.analysis.moments import STRETCH_MINUTES, moments_that_mattered
from tbp_core.day.clock import clock
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

COLUMNS = (
    Column("Time", kind="link"),
    Column("Cheaper"),
    Column("By points", ",.0f", f"Over the {STRETCH_MINUTES} minutes around it."),
    Column("What happened", kind="prose"),
)

_moments = lru_cache(maxsize=8)(moments_that_mattered)


def show_moments(view: View, replays: Sequence[LiveReplay]) -> None:
    """List the half-hours in which the two policies' costs differed most."""
    st.subheader("Moments that mattered", anchor=False)
    if not all(replay.finished for replay in replays):
        show_text("They appear once both policies have replayed the whole day.", "quiet")
        return
    moments = _moments(*(replay.record for replay in replays))
    show_table(
        "moments",
        COLUMNS,
        [Row(at, (clock(m.minute), m.winner, m.points, m.story)) for at, m in enumerate(moments)],
        note="Where the two parted most over the whole day. Select one to set the clock to it.",
        empty="The two cost the same all day.",
        height=600,
        on_pick=lambda at: view.jump_to(moments[at].minute),
    )
