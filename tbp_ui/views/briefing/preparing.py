"""Run the replays and redraws behind a briefing. They are the ones that the other pages use."""

from collections.abc import Sequence
from functools import lru_cache, partial

import streamlit as st

from tbp.analysis import Leg
from tbp.experiments import DayFigures, RunsSaved
from tbp_core.policies import BUILT_IN
from tbp_ui.background.batches import Batch
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.components.download import download_button
from tbp_ui.panels.redraws import draws, show_progress, watch_redraws
from tbp_ui.reports.briefing import BEST, REDRAWN, WAYS, Briefing, settings_for
from tbp_ui.reports.direct_runs import USUAL_VEHICLES
from tbp_ui.reports.take_home import briefing_html
from tbp_ui.view import View


def prepare_briefing(view: View, day: OpenDay) -> Briefing | None:
    """Return the briefing, or show progress until the day has been replayed in every way."""
    replays = _replays(view, day)
    drawn = [draw for way in REDRAWN for draw in draws(view, day, BUILT_IN[way], delays=False)]
    batch = watch_redraws(list(map(DayFigures, drawn)))
    with st.container():
        if not all(replay.finished for replay in replays):
            progress = sum(replay.progress for replay in replays) / len(replays)
            st.progress(progress, f"Replaying the day in {len(WAYS)} ways")
            return None
        show_progress(batch, "briefing", "Checking the savings against luck")
    return _briefing(day, replays, batch if batch.all_answers() else None)


def offer_report(
    view: View, day: OpenDay, briefing: Briefing, choices: tuple[str | None, Leg, str, float]
) -> None:
    """Offer the report as a download, once its savings have been checked."""
    vehicles, savings, label = view.vehicles or USUAL_VEHICLES, None, "Download the report"
    if briefing.redrawn:
        drawn = draws(view, day, BUILT_IN[BEST], delays=False)
        savings = watch_redraws([RunsSaved(draw, vehicles) for draw in drawn]).all_answers()
    if not savings:
        about = "It is ready once the savings have been checked."
        st.button(label, key="report", type="primary", disabled=True, help=about)
        return
    records = {replay.policy.name: replay.record for replay in _replays(view, day)}
    make = partial(briefing_html, briefing, records, vehicles, savings, *choices)
    download_button(label, make, f"briefing-{day.day.date:%F}.html", key="report", look="primary")


def _replays(view: View, day: OpenDay) -> tuple[LiveReplay, ...]:
    return tuple(watch_replay(day, BUILT_IN[way], settings_for(way, view.settings)) for way in WAYS)


@lru_cache(maxsize=4)
def _briefing(day: OpenDay, replays: Sequence[LiveReplay], batch: Batch | None) -> Briefing:
    records = [replay.record for replay in replays]
    return Briefing.of(day.day, day.title, records, (batch and batch.all_answers()) or [])
