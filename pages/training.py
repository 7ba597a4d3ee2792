"""The Training page puts a dispatcher in training at the desk."""

import streamlit as st

from tbp_core.day import clock
from tbp_ui.access import current_visitor
from tbp_ui.background.scales import prepare_scale
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.navigation import run_page
from tbp_ui.storage import records, roster
from tbp_ui.view import View
from tbp_ui.views.training.admission import attempt_to_show, attempts_open_to
from tbp_ui.views.training.attempt_view import NEWS_EVERY_SECONDS, show_attempt
from tbp_ui.views.training.joining import note_presence, show_joining, show_not_admitted, show_who
from tbp_ui.views.training.lobby import show_lobby
from tbp_ui.views.training.open_attempt import HandedIn, open_attempt
from tbp_ui.views.training.set_round import show_handed_in, show_round


def training(view: View) -> None:
    """Admit the visitor, and show their open attempt, their exam or the lobby."""
    visitor = current_visitor()
    trainee = round_ = None
    if visitor.role == "trainee":
        refresh_soon(NEWS_EVERY_SECONDS)
        trainee, round_ = roster.trainee_at(visitor.token), records.current_round()
        if trainee is None:
            view.attempt = None
            show_joining(visitor, exam=bool(round_ and round_.exam))
            return
        note_presence()
        if round_ and round_.exam and trainee.state != "seated":
            view.attempt = None
            show_not_admitted(visitor, trainee)
            return
    mine = attempts_open_to(visitor, round_)
    exam = round_ if round_ and round_.exam else None
    returning = "visited-training" not in st.session_state
    st.session_state["visited-training"] = True
    wanted = mine[0].id if exam and mine else view.attempt
    view.attempt = attempt_to_show(wanted, visitor, mine, resume=returning)
    if view.attempt is not None:
        _show_open(view, view.attempt)
        return
    if trainee:
        show_who(visitor, trainee, exam=exam is not None)
    if exam:
        show_round(view, visitor, mine, exam)
    else:
        show_lobby(view, visitor, mine, round_)


def _show_open(view: View, attempt: int) -> None:
    opened = open_attempt(attempt)
    if (minute := records.load_attempt(attempt).cut_short_at) is not None:
        show_text(
            f"Cut short: the exam closed while you were at {clock(minute)}. The flights that were "
            "left went where they were planned, and count towards the mark.",
            "notice",
        )
    try:
        show_attempt(view, opened)
    except HandedIn:
        show_handed_in()
    with opened.lock:
        if not opened.saved.finished:
            prepare_scale(opened.attempt.stretch)


run_page(training)
