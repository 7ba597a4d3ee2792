"""The Training page puts a dispatcher in training at the desk, and runs a class."""

from functools import partial

import streamlit as st

from tbp_ui.access import Visitor, current_visitor
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.navigation import run_page
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.view import View
from tbp_ui.views.training.attempt_view import NEWS_EVERY_SECONDS, show_attempt
from tbp_ui.views.training.instructor.tabs import PARTS, show_training_tabs
from tbp_ui.views.training.joining import admitted_trainee, show_who
from tbp_ui.views.training.lobby import show_lobby
from tbp_ui.views.training.starting import show_round


def training(view: View) -> None:
    """Show a trainee their own part, and anyone else the instructor's parts too."""
    visitor = current_visitor()
    if visitor.role == "trainee":
        _show_to_trainee(view, visitor)
        return
    mine = _attempts_open_to(visitor, None)
    view.attempt = _attempt_to_show(view, view.attempt, visitor, mine)
    # An exam of one's own closes the other parts, but must not keep an instructor from the class.
    shut = visitor.role == "owner" and _unfinished_exam(visitor, mine)
    if (view.tab in PARTS or visitor.projecting is not None) and not shut:
        view.attempt = None
    if view.attempt is None:
        show_training_tabs(view, visitor, lambda: show_lobby(view, visitor, mine, None))
    else:
        show_attempt(view, view.attempt)


def _show_to_trainee(view: View, visitor: Visitor) -> None:
    """Admit the trainee, and show their open attempt, their exam or the lobby."""
    refresh_soon(NEWS_EVERY_SECONDS)
    round_ = records.current_round()
    exam = round_ if round_ and round_.exam else None
    trainee = admitted_trainee(visitor, exam=exam is not None)
    if trainee is None:
        view.attempt = None
        return
    mine = _attempts_open_to(visitor, exam)
    wanted = mine[0].id if exam and mine else view.attempt
    view.attempt = _attempt_to_show(view, wanted, visitor, mine)
    if view.attempt is not None:
        offer = None
        if round_ and _is_waiting(round_, mine, view.attempt):
            offer = partial(show_round, view, visitor, mine, round_)
        show_attempt(view, view.attempt, offer)
        return
    show_who(visitor, trainee, exam=exam is not None)
    if exam:
        show_round(view, visitor, mine, exam)
    else:
        show_lobby(view, visitor, mine, round_)


def _is_waiting(round_: Round, mine: list[SavedAttempt], shown: int) -> bool:
    """Tell whether the trainee has yet to finish a round, and is somewhere else."""
    return not any(a.finished or a.id == shown for a in mine if a.round == round_.id)


def _attempts_open_to(visitor: Visitor, exam: Round | None) -> list[SavedAttempt]:
    """List a visitor's attempts. An owner has all made outside a class, in whichever browser.

    During a class's exam there is only that attempt, as the others' debriefs would be a crib.
    """
    if visitor.role == "owner":
        return records.attempts("name", None)
    mine = records.attempts("owner", visitor.token)
    return [attempt for attempt in mine if attempt.round == exam.id] if exam else mine


def _unfinished_exam(visitor: Visitor, mine: list[SavedAttempt]) -> SavedAttempt | None:
    return next((a for a in mine if a.owner == visitor.token and a.exam and not a.finished), None)


def _attempt_to_show(
    view: View, wanted: int | None, visitor: Visitor, mine: list[SavedAttempt]
) -> int | None:
    """Pick an unfinished exam, else the one wanted, else on arriving a closed tab's attempt."""
    arriving = "visited-training" not in st.session_state and not view.in_lobby
    st.session_state["visited-training"], view.in_lobby = True, False
    own = [attempt for attempt in mine if attempt.owner == visitor.token]
    if exam := _unfinished_exam(visitor, mine):
        return exam.id
    if wanted in [attempt.id for attempt in mine]:
        return wanted
    unfinished = own[0].id if own and not own[0].finished else None
    view.in_lobby = unfinished is not None and not arriving
    return unfinished if arriving else None


run_page(training)
