"""Run the replays and redraws behind a briefing. They are the ones that the other pages use."""

from collections.abc import Sequence
from functools import lru_cache, partial

import streamlit as st

from tbp.analysis import Leg
from tbp.experiments import DayFigures, RunsSaved
from tbp_core.policies import Policy
from tbp_ui.background.batches import Batch
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.components.download import download_button
from tbp_ui.panels.evidence import evidence_of
from tbp_ui.panels.redraws import draws, show_progress, watch_redraws
from tbp_ui.reports.briefing import Briefing, before_runs, compared_on, redrawn_among, settings_for
from tbp_ui.reports.direct_runs import USUAL_VEHICLES
from tbp_ui.reports.take_home import briefing_html
from tbp_ui.view import View


def prepare_briefing(view: View, day: OpenDay) -> Briefing | None:
    """Return the briefing, or show progress until the day has been replayed in every way."""
    replays, policies = _replays(view, day), _compared(day)
    settings = view.claim_settings
    drawn = [
        draw
        for way in redrawn_among(policies, settings)
        for draw in draws(view, day, policies[way], settings_for(way, settings), delays=False)
    ]
    batch = watch_redraws(list(map(DayFigures, drawn)))
    with st.container():
        if not all(replay.finished for replay in replays):
            progress = sum(replay.progress for replay in replays) / len(replays)
            st.progress(progress, f"Replaying the day in {len(replays)} ways")
            return None
        show_progress(batch, "briefing", "Checking the savings against luck")
    return _briefing(day, replays, batch if batch.all_answers() else None, evidence_of(day.id))


def offer_report(
    view: View, day: OpenDay, briefing: Briefing, choices: tuple[str | None, Leg, str, float]
) -> None:
    """Offer the report as a download, once its savings have been checked."""
    vehicles, savings, label = view.vehicles or USUAL_VEHICLES, None, "Download the report"
    if briefing.redrawn:
        drawn = draws(view, day, policy_before_runs(day), delays=False)
        savings = watch_redraws([RunsSaved(draw, vehicles) for draw in drawn]).all_answers()
    if not savings:
        about = "It is ready once the savings have been checked."
        st.button(label, key="report", type="primary", disabled=True, help=about)
        return
    records = {replay.policy.name: replay.record for replay in _replays(view, day)}
    make = partial(briefing_html, briefing, records, vehicles, savings, *choices)
    download_button(label, make, f"briefing-{day.day.date:%F}.html", key="report", look="primary")


def policy_before_runs(day: OpenDay) -> Policy:
    """Return the policy on top of which the briefing judges direct runs."""
    return _compared(day)[before_runs(_compared(day))]


@lru_cache(maxsize=4)
def _compared(day: OpenDay) -> dict[str, Policy]:
    return compared_on(day.day)


def _replays(view: View, day: OpenDay) -> tuple[LiveReplay, ...]:
    return tuple(
        watch_replay(day, policy, settings_for(way, view.claim_settings))
        for way, policy in _compared(day).items()
    )


@lru_cache(maxsize=4)
def _briefing(
    day: OpenDay, replays: Sequence[LiveReplay], batch: Batch | None, evidence: str
) -> Briefing:
    records = [replay.record for replay in replays]
    figures = (batch and batch.all_answers()) or []
    return Briefing.of(day.day, day.title, records, figures, evidence)
