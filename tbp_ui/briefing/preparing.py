"""The replays and redraws behind a briefing. They are the ones that the other pages use."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import streamlit as st

from tbp_core.analysis.outcome import Outcome
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.verdicts.questions import DayFigures
from tbp_ui.background.library import OpenDay, watch_replay
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.redraws import Batch
from tbp_ui.panels.luck import draws, show_progress, watch_redraws
from tbp_ui.reports.briefing import BASELINE, REDRAWN, WAYS, Briefing
from tbp_ui.view import View


def prepare_briefing(view: View, day: OpenDay) -> Briefing | None:
    """None, with progress on the page, until the day itself has been replayed in every way."""
    at_on_block = replace(view.settings, lock="on-block")
    replays = tuple(
        watch_replay(day, BUILT_IN[way], at_on_block if way == BASELINE else view.settings)
        for way in WAYS
    )
    drawn = [draw for way in REDRAWN for draw in draws(view, day, BUILT_IN[way], delays=False)]
    batch = watch_redraws(day, list(map(DayFigures, drawn)))
    with st.container():
        if not all(replay.finished for replay in replays):
            progress = sum(replay.progress for replay in replays) / len(replays)
            st.progress(progress, f"Replaying the day in {len(WAYS)} ways")
            return None
        show_progress(batch, "briefing", "Checking the savings against luck")
    return _briefing(day, replays, batch if batch.all_answers() else None)


@lru_cache(maxsize=4)
def _briefing(day: OpenDay, replays: Sequence[LiveReplay], batch: Batch | None) -> Briefing:
    outcomes = {replay.policy.name: Outcome.of(replay.record) for replay in replays}
    answers = (batch and batch.all_answers()) or []
    each = len(answers) // len(REDRAWN)
    redrawn = {way: answers[at * each :][:each] for at, way in enumerate(REDRAWN) if each}
    return Briefing(day.day, day.title, outcomes, redrawn)
