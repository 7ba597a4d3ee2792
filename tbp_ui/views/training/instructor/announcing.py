"""Let the instructor announce a disruption to a round, and withdraw it."""

from collections.abc import Sequence

import streamlit as st

from tbp.analysis import describe_disruption
from tbp.training import stretch_of
from tbp_core.day import clock, counted, listed
from tbp_core.replay import Disruption, DisruptionError, Timeline
from tbp_ui.background.open_days import open_day
from tbp_ui.components.markup import show_text
from tbp_ui.storage import records
from tbp_ui.storage.database import NotAllowed
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.view import current_view
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.disruption_form import disruption_form


def show_announcing(round_: Round, attempts: Sequence[SavedAttempt]) -> None:
    """Show the form with which to disrupt everyone."""
    injected = records.injected(round_id=round_.id)
    furthest = max(
        (int(a.minute) for a in attempts if not a.finished), default=round_.exercise.start
    )
    show_text("Disrupt everyone", "caption")
    show_text(f"All meet it at {clock(furthest)}, where the furthest trainee is.", "quiet")
    agreed = True
    with st.container():
        if finished := {attempt.owner for attempt in attempts if attempt.finished}:
            show_text(
                f"This would split the class: {counted(len(finished), 'trainee')} finished without "
                "it, and cannot be ranked with those who meet it.",
                "notice",
            )
            agreed = st.checkbox("Split the class", key=f"split-{round_.id}-{len(injected)}")

    @catch_errors
    def announce(event: Disruption) -> None:
        if not agreed:
            raise NotAllowed("Some have finished. Tick “Split the class” to announce it anyway")
        records.inject(event, round_id=round_.id)
        current_view().notices.append(f"Announced to the class at {clock(event.announced)}.")

    timeline = _timeline(round_, injected)
    disruption_form("class", timeline, furthest, "Announce it", announce, existing=injected)


def show_announced(round_: Round, attempts: Sequence[SavedAttempt]) -> None:
    """List a round's disruptions, with a way to withdraw each that the instructor has added."""
    with st.container(key="announced"):
        for event in dict.fromkeys(records.injected(round_id=round_.id)):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                words = f"Announced at {clock(event.announced)}: {describe_disruption(event)}."
                show_text(words, "notice")
                _offer_to_withdraw(round_, event, attempts)
        for event in round_.exercise.disruptions:
            words = f"In the exercise, at {clock(event.announced)}: {describe_disruption(event)}."
            show_text(words, "quiet")


def _offer_to_withdraw(round_: Round, event: Disruption, attempts: Sequence[SavedAttempt]) -> None:
    @catch_errors
    def withdraw() -> None:
        try:
            _timeline(round_, tuple(e for e in records.injected(round_id=round_.id) if e != event))
        except DisruptionError:
            raise NotAllowed("A later disruption depends on it. Withdraw that first") from None
        kept = records.withdraw(event, round_.id)
        also = f" It stays in {counted(kept, 'attempt')} that had gone on with it." if kept else ""
        current_view().notices.append(f"Withdrawn.{also}")

    beyond = [saved for saved in attempts if saved.minute >= event.announced + 1]
    keep = sorted({str(a.name) for a in beyond if event in records.injected(attempt=a.id)})
    with st.popover("Withdraw", key=f"withdraw-{hash(event)}"), st.container(width=400):
        show_text(
            f"Those at {clock(event.announced)} are told that it is off, and those who are not "
            "there yet never hear of it."
        )
        if keep:
            show_text(
                f"It stays for those who have played on with it, who are then ranked apart: "
                f"{listed(keep, 12)}.",
                "notice",
            )
        st.button(
            "Withdraw it", key=f"withdraw-it-{hash(event)}", type="primary", on_click=withdraw
        )


def _timeline(round_: Round, injected: tuple[Disruption, ...]) -> Timeline:
    day = open_day(round_.day)
    return stretch_of(day.timeline, round_.exercise, injected, curve=day.missed_curve).timeline
