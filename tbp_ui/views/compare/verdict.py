"""Show what happened on this day and, apart from that, what to expect."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import streamlit as st

from tbp.analysis import NOISE, mean_interval
from tbp.data import Dispatchers, RealDecisions
from tbp.experiments import Arrays, DayFigures, Effect, WhatIf, extra_cost_percent, figure_of
from tbp_core.day import counted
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
from tbp_ui.reports.plots import places, with_interval
from tbp_ui.reports.savings import MISSED, bags_on_the_day, bags_to_expect, cost_to_expect
from tbp_ui.reports.staffing import change_in_words
from tbp_ui.storage.saved_files import saved_what_if
from tbp_ui.view import View


def compared_settings(view: View) -> Settings:
    """Return both sides' settings. Two planners meet on the paper's exact times, unless asked."""
    return view.switched_settings(claim=_claims_a_saving(view))


def _claims_a_saving(view: View) -> bool:
    return bool(view.what_if) or any(isinstance(one, RealDecisions) for one in view.pair)


def watch_verdict(view: View, day: OpenDay, what_if: WhatIf | None) -> Batch:
    """Keep the redraws running that measure the what-if, or else the two policies by turns."""
    if what_if:
        drawn = draws(view, day, view.policy, delays=view.delays)
        return watch_redraws([Effect(draw, what_if.changes) for draw in drawn])
    drawn = paired_draws(view, day, view.pair, compared_settings(view), delays=view.delays)
    return watch_redraws(list(map(DayFigures, drawn)))


def show_what_changed(view: View, day: OpenDay, what_if: WhatIf) -> None:
    """Say what the what-if changes, and offer to leave it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        words = "; ".join(change_in_words(day.day, change) for change in what_if.changes)
        show_text(f"What if: {words}. {what_if_caveat(what_if.changes)}", "notice")
        st.button("Compare two policies instead", on_click=lambda: setattr(view, "what_if", ""))


def show_verdict(view: View, day: OpenDay, replays: Sequence[LiveReplay], batch: Batch) -> None:
    """Show the day's result beside a dot for each redraw, and the verdict once all are in."""
    done = _finished_pairs(view, batch.answers)
    first, second = [a for a, _ in done], [b for _, b in done]
    scores = [replay.score for replay in replays if replay.score]
    names = [replay.policy.label for replay in replays]
    settings = compared_settings(view)
    about = redraws_in_words(day.day, settings, view.redraws, delays=view.delays)
    policies = [replay.policy for replay in replays]
    in_bags = bool(view.what_if) or any(isinstance(one, Dispatchers) for one in policies)
    in_bags |= bool(settings.drivers)  # late tugs smooth the peaks, and so can lower the points
    happened = "Replaying the whole day."
    if len(scores) == 2:
        happened = _happened_in_bags(view, scores) if in_bags else _happened(names, scores)
    expected, detail = f"Redrawing the day: {len(done)} of {view.redraws} done.", ""
    if len(done) == view.redraws:
        expected, detail = (
            _expected_in_bags(view, first, second) if in_bags else _expected(names, first, second)
        )
    if in_bags:
        more = figure_of(second, MISSED) - figure_of(first, MISSED)
        real = np.diff([getattr(score, MISSED) for score in scores]).tolist()
    else:
        more = extra_cost_percent(first, second)
        real = [100 * (last.objective / max(scores[0].objective, 1) - 1) for last in scores[1:]]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="verdict"):
        show(
            "verdict",
            happened=happened,
            heading="The day replayed" if in_bags else "What happened",
            ends=_ends_in_bags(view) if in_bags else [f"{name} cheaper" for name in names],
            luck=LUCKS[view.delays or day.is_coming].lower(),
            expected=expected,
            detail=detail or "The verdict comes when all are in.",
            about=about,
            progress=len(done) / view.redraws,
            **_dots(view, replays, more, real, " bags" if in_bags else "%"),
        )
        with st.popover("Redraws", key="redraw-choice"), st.container(width=460):
            choose_redraws(view, kinds=not day.is_coming)
            show_text(f"{about} A dot is one redraw, and the ring is the day as it was.", "quiet")
    caveats = evidence_of(day.id), _habit_caveat(view, day), redraw_caveats(day.day, settings)
    choose_times(view, day, claim=_claims_a_saving(view), more=" ".join(filter(None, caveats)))
    if batch.error:
        show_failure(batch, "verdict")


def _finished_pairs(view: View, answers: Sequence[Arrays | None]) -> list[tuple[Arrays, Arrays]]:
    """Return both sides' figures, for each redraw that is in."""
    if view.what_if:
        return [(one, {"figures": one["figures"] + one["added"]}) for one in answers if one]
    return [(a, b) for a, b in zip(answers[::2], answers[1::2], strict=True) if a and b]


def _habit_caveat(view: View, day: OpenDay) -> str:
    if what_if := view.what_if and saved_what_if(view.what_if):
        return habit_caveat(day.day, view.policy, what_if.changes, delays=view.delays)
    return "".join(habit_caveat(day.day, policy, delays=view.delays) for policy in view.pair)


def _sides(view: View, *, delays: bool) -> tuple[int, str, str]:
    """Return which side is judged, with words for it and its baseline: the dispatchers, if any."""
    if view.what_if:
        return 1, "with the change", "without it"
    judged = int(not isinstance(view.pair[1], Dispatchers))
    words = [f"with {policy_in_words(policy, delays=delays)}" for policy in view.pair]
    return judged, words[judged], words[1 - judged]


def _ends_in_bags(view: View) -> list[str]:
    judged, way, usual = _sides(view, delays=view.delays)
    return [f"Fewer {words}" for words in ((usual, way) if judged else (way, usual))]


def _happened_in_bags(view: View, scores: Sequence[Score]) -> str:
    judged, way, usual = _sides(view, delays=False)
    return bags_on_the_day(scores[1 - judged], scores[judged], way, usual)


def _expected_in_bags(
    view: View, first: Sequence[Arrays], second: Sequence[Arrays]
) -> tuple[str, str]:
    judged, way, _ = _sides(view, delays=view.delays)
    before, after = (first, second) if judged else (second, first)
    bags = mean_interval(figure_of(after, MISSED) - figure_of(before, MISSED))
    cost = mean_interval(extra_cost_percent(before, after))
    return bags_to_expect(bags, way), cost_to_expect(cost)


def _happened(names: Sequence[str], scores: Sequence[Score]) -> str:
    more = scores[1].objective - scores[0].objective
    if abs(more) < 0.5:
        return f"Over the whole day, {names[0]} and {names[1]} cost the same."
    outcome, way = ("wins", "less") if more < 0 else ("loses", "more")
    share = abs(more) / max(scores[0].objective, 1e-9)
    return (
        f"{names[1]} {outcome} on this day: it cost {share:.{1 if share >= 5e-4 else 2}%} {way} "
        f"than {names[0]} ({counted(abs(more), 'point')})."
    )


def _expected(
    names: Sequence[str], first: Sequence[Arrays], second: Sequence[Arrays]
) -> tuple[str, str]:
    more = extra_cost_percent(first, second)
    cost, bags = map(mean_interval, (more, figure_of(second, MISSED) - figure_of(first, MISSED)))
    if cost.is_zero:
        return f"{names[0]} and {names[1]} cost the same in all {len(more)} redraws.", " "
    cheaper = int(cost.mean < 0)
    wins, half = int(((-more if cheaper else more) > NOISE).sum()), (cost.high - cost.low) / 2
    digits = 1 if min(half, abs(abs(cost.mean) - half)) >= 0.1 else 2
    by = f"{abs(cost.mean):,.{digits}f}% ± {half:,.{digits}f}"
    if cost.mean > 10:
        by += f" of {names[0]}'s cost"
    sentence = f"{names[cheaper]} is cheaper in {wins} of {len(more)} redraws, by {by}."
    missed = f"Missed bags under {names[1]}: {bags.verdict}, {with_interval(bags)}."
    return sentence if cost.sign else f"Too close to call. {sentence}", missed


def _dots(
    view: View, replays: Sequence[LiveReplay], more: Floats, real: list[float], unit: str
) -> dict[str, Any]:
    interval = mean_interval(more) if len(more) == view.redraws else None
    reach = max(np.abs([*more, *real, *(interval or ())]).tolist(), default=0)
    among = [-reach, reach]
    colours = [GREY, *(policy_colour(replay.policy) for replay in replays)]
    return {
        "dots": [
            (place, f"{value:+.1f}{unit}", colours[int(value > NOISE) - int(value < -NOISE)])
            for place, value in zip(places(more.tolist(), among), more.tolist(), strict=True)
        ],
        "real": places(real, among),
        "interval": interval and places(interval, among),
    }
