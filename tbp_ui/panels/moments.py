"""Moments that mattered."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from tbp_core.analysis.moments import STRETCH_MINUTES, moments_that_mattered
from tbp_core.analysis.words import POLICY_NAMES, clock
from tbp_ui.background.run import Run
from tbp_ui.components.table import Column, Row, show_table
from tbp_ui.desk import Desk
from tbp_ui.markup import show_text

COLUMNS = (
    Column("Time", kind="link"),
    Column("Cheaper"),
    Column("By points", ",.0f", f"Over the {STRETCH_MINUTES} minutes around it."),
    Column("What happened", kind="prose"),
)

_moments = lru_cache(maxsize=8)(moments_that_mattered)


def show_moments(desk: Desk, runs: Sequence[Run]) -> None:
    st.subheader("Moments that mattered", anchor=False)
    if not all(run.finished for run in runs):
        show_text("They appear once both policies have replayed the whole day.", "quiet")
        return
    moments = _moments(*(run.record for run in runs))
    show_table(
        "moments",
        COLUMNS,
        [
            Row(at, (clock(m.minute), POLICY_NAMES[m.winner], m.points, m.story))
            for at, m in enumerate(moments)
        ],
        note="Where the two parted most over the whole day. Select one to set the clock to it.",
        empty="The two cost the same all day.",
        height=600,
        on_pick=lambda at: desk.jump_to(moments[at].minute),
    )
