"""Show what every verdict on a page shares: the choice of redraws, and their progress."""

from collections.abc import Sequence
from contextlib import nullcontext

import streamlit as st

from tbp.experiments import Arrays, Job, Question, ReplaySpec, redraw_specs
from tbp_core.model import Settings
from tbp_core.policies import Policy
from tbp_ui.background.batches import Batch, watch_batch
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import choose_option, choose_segment
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.reports.caveats import LUCKS, times_in_words
from tbp_ui.storage.home import cache
from tbp_ui.view import View

COUNTS = (10, 20, 50, 100)
ABOUT_TIMES = (
    "On a real apron, unloading and drives rarely take just their planned time, which changes what "
    "a plan saves. The paper takes them as exact."
)
NO_SPREADS = "This airport's set-up gives both spreads as 0. Change them there, or in Settings."


def choose_redraws(view: View, *, kinds: bool) -> None:
    """Let the visitor choose the number of redraws for every page, and with `kinds` which."""
    with st.container(horizontal=True, vertical_alignment="center"):
        luck, count = (f"{name}-{view.revision}" for name in ("luck", "redraws"))

        def take() -> None:
            view.delays = st.session_state.get(luck, LUCKS[view.delays]) == LUCKS[True]
            view.redraws = st.session_state.get(count, view.redraws)

        if kinds:
            lucks = list(LUCKS.values())
            choose_segment("Which luck", lucks, LUCKS[view.delays], luck, on_change=take)
        counts = {number: f"{number} redraws" for number in sorted({*COUNTS, view.redraws})}
        choose_option("Redraws", counts, view.redraws, key=count, on_change=take, width=150)


def choose_times(
    view: View, day: OpenDay, key: str = "", *, claim: bool = True, more: str | None = ""
) -> None:
    """Show the switch for times that vary. Unless `more` is None, say by how much, then that."""
    settings = view.switched_settings(claim=claim)
    # Its value is in the key, so that it follows the other switches and the Settings form.
    key = f"times-{key}-{claim}-{settings.times_vary}-{view.revision}"

    def switch() -> None:
        # Streamlit also calls this, with no new value, as it clears the switch away.
        if st.session_state.get(key, settings.times_vary) != settings.times_vary:
            view.switch_times(vary=not settings.times_vary, claim=claim)

    row = (
        nullcontext()
        if more is None
        else st.container(horizontal=True, vertical_alignment="center", wrap=False)
    )
    with row:
        stuck = not (view.varying_day_settings.times_vary or view.settings.times_vary)
        about = NO_SPREADS if stuck else ABOUT_TIMES
        st.toggle("Let times vary", settings.times_vary, key, about, switch, disabled=stuck)
        if more is not None:
            show_text(f"{times_in_words(day.day, settings)} {more}".strip(), "quiet")


def draws(
    view: View, day: OpenDay, policy: Policy, settings: Settings | None = None, *, delays: bool
) -> Sequence[ReplaySpec]:
    """Return as many redraws as the view asks for, by default with the settings of a claim."""
    settings = settings or view.claim_settings
    return redraw_specs(day.day, policy, settings, view.redraws, delays=delays)


def paired_draws(
    view: View, day: OpenDay, pair: Sequence[Policy], settings: Settings, *, delays: bool
) -> list[ReplaySpec]:
    """Return the redraws of two policies, alternating, so that pairs are finished together."""
    each = (draws(view, day, policy, settings, delays=delays) for policy in pair)
    return [draw for both in zip(*each, strict=True) for draw in both]


def watch_redraws(questions: Sequence[Job]) -> Batch:
    """Keep the redraws running and the page refreshing, for as long as the page asks for them."""
    batch = watch_batch(questions)
    if not (batch.error or batch.all_answers()):
        # A refresh takes a core from the redraws for a moment, so in mid-run they are spaced out.
        refresh_soon(2.5 if 2 <= batch.done < len(batch.answers) - 3 else 0.8)
    return batch


def await_answers(questions: Sequence[Question], key: str, words: str) -> list[Arrays] | None:
    """Return the answers to all the questions, or show their progress until they are in."""
    batch = watch_redraws(questions)
    show_progress(batch, key, words)
    return batch.all_answers()


def kept_answers(questions: Sequence[Question]) -> list[Arrays]:
    """Return the answers if the cache has them all, and otherwise none. It starts no work."""
    kept = [cache().get(question.key) for question in questions]
    return [answer for answer in kept if answer] if all(kept) else []


def show_progress(batch: Batch, key: str, words: str) -> None:
    """Show the redraws' progress or failure, and nothing once all answers are in."""
    if batch.error:
        show_failure(batch, key)
    elif not batch.all_answers():
        share = batch.done / len(batch.answers)
        st.progress(share, f"{words}: {share:.0%}. The verdict comes when all redraws are in.")


def show_failure(batch: Batch, key: str) -> None:
    """Say why the redraws stopped, and offer to try again."""
    with st.container(horizontal=True, vertical_alignment="center"):
        show_text(f"The redraws stopped: {batch.error}.", "notice")
        st.button("Try again", key=f"again-{key}", on_click=batch.try_again)
