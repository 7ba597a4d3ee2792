"""Show what happened on this day and, apart from that, what to expect."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import streamlit as st

from tbp.analysis import NOISE, mean_interval, percent_change, written
from tbp.data import Dispatchers, RealDecisions
from tbp.experiments import Arrays, Change, DayFigures, Effect, figure_of
from tbp_core.model import Floats, Settings
from tbp_core.replay import Score
from tbp_ui.background.batches import Batch
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show, show_text
from tbp_ui.palette import GREY, policy_colour
from tbp_ui.panels.evidence import evidence_of
from tbp_ui.panels.redraws import (
    choose_redraws,
    choose_times,
    draws,
    paired_draws,
    show_failure,
    watch_redraws,
)
from tbp_ui.reports.caveats import (
    LUCKS,
    habit_caveat,
    policy_in_words,
    redraw_caveats,
    redraws_in_words,
    what_if_caveat,
)
from tbp_ui.reports.plots import places
from tbp_ui.reports.savings import MISSED, bags_on_the_day, bags_to_expect, cost_to_expect
from tbp_ui.reports.staffing import change_in_words
from tbp_ui.view import View


def compared_settings(view: View) -> Settings:
    """Return both sides' settings. Two planners meet on the paper's exact times, unless asked."""
    return view.switched_settings(claim=_claims_a_saving(view))


def _claims_a_saving(view: View) -> bool:
    return bool(view.what_if) or any(isinstance(one, RealDecisions) for one in view.pair)


def watch_verdict(view: View, day: OpenDay, changes: tuple[Change, ...]) -> Batch:
    """Keep the redraws running that measure the changes, or else the two policies by turns."""
    if changes:
        drawn = draws(view, day, view.policy, delays=view.delays)
        return watch_redraws([Effect(draw, changes) for draw in drawn])
    drawn = paired_draws(view, day, view.pair, compared_settings(view), delays=view.delays)
    return watch_redraws(list(map(DayFigures, drawn)))


def show_what_changed(view: View, day: OpenDay, changes: Sequence[Change]) -> None:
    """Say what the what-if changes, and offer to leave it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        words = "; ".join(change_in_words(day.day, change) for change in changes)
        show_text(f"What if: {words}. {what_if_caveat(changes)}", "notice")
        st.button("Compare two policies instead", on_click=lambda: setattr(view, "what_if", ""))


def show_verdict(
    view: View, day: OpenDay, replays: Sequence[LiveReplay], batch: Batch, changes: Sequence[Change]
) -> None:
    """Show a dot for each redraw and the verdict once all are in, beside the day's own result."""
    done = _finished_pairs(view, batch.answers)
    first, second = [a for a, _ in done], [b for _, b in done]
    scores, settings = [replay.score for replay in replays if replay.score], compared_settings(view)
    about = redraws_in_words(day.day, settings, view.redraws, delays=view.delays)
    happened = _happened(view, scores) if len(scores) == 2 else "Replaying the whole day."
    expected = f"Redrawing the day: {len(done)} of {view.redraws} done."
    detail = "The verdict comes when all are in."
    if len(done) == view.redraws:
        expected, detail = _expected(view, first, second)
    more = figure_of(second, MISSED) - figure_of(first, MISSED)
    real = np.diff([getattr(score, MISSED) for score in scores]).tolist()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="verdict"):
        show(
            "verdict",
            happened=happened,
            ends=_ends(view),
            luck=f"{LUCKS[view.delays or day.is_coming].lower()}, over {view.redraws} redraws",
            expected=expected,
            detail=detail,
            about=about,
            progress=len(done) / view.redraws,
            **_dots(view, replays, more, real),
        )
        with st.popover("Redraws", key="redraw-choice"), st.container(width=460):
            reacts = bool(changes) or all(policy.reacts for policy in view.pair)
            choose_redraws(view, kinds=reacts and not day.is_coming)
            show_text(f"{about} A dot is one redraw, and the ring is the day as it was.", "quiet")
    habits = (
        habit_caveat(day.day, policy, changes, delays=view.delays)
        for policy in ([view.policy] if changes else view.pair)
    )
    caveats = evidence_of(day.id), *habits, redraw_caveats(day.day, settings)
    choose_times(view, day, claim=_claims_a_saving(view), more=" ".join(filter(None, caveats)))
    if batch.error:
        show_failure(batch, "verdict")


def _finished_pairs(view: View, answers: Sequence[Arrays | None]) -> list[tuple[Arrays, Arrays]]:
    """Return both sides' figures, for each redraw that is in."""
    if view.what_if:
        return [(one, {"figures": one["figures"] + one["added"]}) for one in answers if one]
    return [(a, b) for a, b in zip(answers[::2], answers[1::2], strict=True) if a and b]


def _sides(view: View, *, delays: bool) -> tuple[int, str, str]:
    """Return which side is judged, with words for it and its baseline: the dispatchers, if any."""
    if view.what_if:
        return 1, "with the change", "without it"
    judged = int(not isinstance(view.pair[1], Dispatchers))
    words = [f"with {policy_in_words(policy, delays=delays)}" for policy in view.pair]
    return judged, words[judged], words[1 - judged]


def _ends(view: View) -> list[str]:
    judged, way, usual = _sides(view, delays=view.delays)
    return [f"Fewer {words}" for words in ((usual, way) if judged else (way, usual))]


def _happened(view: View, scores: Sequence[Score]) -> str:
    judged, way, usual = _sides(view, delays=False)
    return bags_on_the_day(scores[1 - judged], scores[judged], way, usual)


def _expected(view: View, first: Sequence[Arrays], second: Sequence[Arrays]) -> tuple[str, str]:
    judged, way, _ = _sides(view, delays=view.delays)
    sides = (first, second) if judged else (second, first)
    before, after = (figure_of(side, MISSED) for side in sides)
    cost = percent_change(*(figure_of(side, "objective") for side in sides))
    detail = f"{cost_to_expect(cost)} Points also count queues and driving."
    return bags_to_expect(mean_interval(after - before), way), detail


def _dots(
    view: View, replays: Sequence[LiveReplay], more: Floats, real: list[float]
) -> dict[str, Any]:
    interval = mean_interval(more) if len(more) == view.redraws else None
    reach = max(np.abs([*more, *real, *(interval or ())]).tolist(), default=0)
    among = [-reach, reach]
    colours = [GREY, *(policy_colour(replay.policy) for replay in replays)]
    return {
        "dots": [
            (
                place,
                written(value, "bag", sign=True, decimals=1),
                colours[int(value > NOISE) - int(value < -NOISE)],
            )
            for place, value in zip(places(more.tolist(), among), more.tolist(), strict=True)
        ],
        "real": places(real, among),
        "interval": interval and places(interval, among),
    }
