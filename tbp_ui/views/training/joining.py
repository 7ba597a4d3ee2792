"""Let a trainee join a class: by name for practice, and by a personal code for a seat in exams."""

import math
import threading
import time
from dataclasses import dataclass, field

import streamlit as st

from tbp_core.day import counted
from tbp_ui.access import Visitor
from tbp_ui.components.markup import show_text
from tbp_ui.storage import records, roster
from tbp_ui.storage.database import NotAllowed
from tbp_ui.storage.roster import Trainee
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.names import LONGEST_NAME, tidy_name

FORM_WIDTH = 420
FREE_GUESSES = 3
FIRST_WAIT_SECONDS = 5
REMEMBERED_SECONDS = 600
MOST_A_MINUTE = 30


@dataclass
class GuessLimiter:
    """This limiter slows wrong codes, for each browser and, as browsers are free, for the class.

    Hold `lock` from asking for the wait until a wrong guess is noted.
    """

    wrong: list[tuple[float, str]] = field(default_factory=list)
    """Each wrong guess has its time and its browser."""
    lock: threading.Lock = field(default_factory=threading.Lock)

    def wait(self, browser: str, now: float) -> float:
        """Return the seconds until this browser may try a code."""
        self.wrong = [guess for guess in self.wrong if now - guess[0] < REMEMBERED_SECONDS]
        own, until = [at for at, whose in self.wrong if whose == browser], now
        if len(own) >= FREE_GUESSES:
            until = own[-1] + FIRST_WAIT_SECONDS * 2 ** (len(own) - FREE_GUESSES)
        if len(self.wrong) >= MOST_A_MINUTE:
            until = max(until, self.wrong[-MOST_A_MINUTE][0] + 60)
        return max(0.0, until - now)


_guesses = GuessLimiter()


def admitted_trainee(visitor: Visitor, *, exam: bool) -> Trainee | None:
    """Return the visitor as a trainee who may play now, or else ask for their name or code."""
    trainee = roster.trainee_at(visitor.token)
    if trainee is None:
        _show_joining(visitor, exam=exam)
        return None
    st.session_state["was-in-class"] = True  # so that they can be told if their seat is moved
    st.session_state.pop("not-joined", None)
    if not exam or trainee.state == "seated":
        return trainee
    st.subheader("An exam is under way", anchor=False)
    show_text(
        f"You are {trainee.name}, and not admitted yet. Enter your personal code, or wait for your "
        "instructor to admit you. Practice opens again after the exam.",
        "lead",
    )
    _ask_for_code(visitor, trainee, "Your personal code")
    return None


def _show_joining(visitor: Visitor, *, exam: bool) -> None:
    @catch_errors
    def join() -> None:
        name = tidy_name(st.session_state["name"])[:LONGEST_NAME]
        if not (name and roster.enrol(visitor.token, name)):
            taken = "That name is taken. If it is yours, ask your instructor for your code."
            st.session_state["not-joined"] = taken if name else "Enter a name."

    st.subheader("Join the class", anchor=False)
    if "was-in-class" in st.session_state:
        show_text("Your instructor has moved your seat. Enter your code where you go on.", "notice")
    elif exam:
        show_text("An exam is under way. You need your code, or to be admitted by name.", "notice")
    with st.container(horizontal=True):
        with st.form("join", width=FORM_WIDTH):
            st.text_input(
                "Your name, as the instructor will see it", key="name", max_chars=LONGEST_NAME
            )
            st.form_submit_button("Join", type="primary", on_click=join)
            if problem := st.session_state.get("not-joined"):
                st.error(problem)
        _ask_for_code(visitor, None, "Or your personal code, if you were given one")


def show_who(visitor: Visitor, trainee: Trainee, *, exam: bool) -> None:
    """Show the trainee's name, with buttons to enter a code or to join as someone else."""

    @catch_errors
    def leave() -> None:
        if (round_ := records.current_round()) and round_.exam:
            raise NotAllowed("Nobody changes their name while an exam is under way")
        if here := roster.trainee_at(visitor.token):
            roster.free_seat(here.name)
        st.session_state.pop("was-in-class", None)
        visitor.become_new()

    with st.container(horizontal=True, vertical_alignment="center"):
        show_text(f"You are {trainee.name}.")
        if trainee.state != "seated" and any(other.code for other in roster.trainees()):
            with st.popover("Enter your code", type="tertiary"):
                _ask_for_code(visitor, trainee, "Your personal code")
        if not exam:
            st.button("Join as someone else", type="tertiary", on_click=leave)


def _ask_for_code(visitor: Visitor, trainee: Trainee | None, label: str) -> None:
    @catch_errors
    def enter() -> None:
        typed, bring = st.session_state["own-code"], st.session_state.get("bring-attempts", False)
        st.session_state["not-seated"] = _take_seat(visitor, typed, bring_attempts=bring)

    with st.form("seat", width=FORM_WIDTH):
        st.text_input(label, key="own-code", max_chars=20, autocomplete="off")
        if trainee and trainee.code is None:
            st.checkbox("The practice done in this browser is mine", True, key="bring-attempts")
        st.form_submit_button("Take my seat", on_click=enter)
        if problem := st.session_state.get("not-seated"):
            st.error(problem)


def _take_seat(visitor: Visitor, typed: str, *, bring_attempts: bool) -> str:
    """Try a personal code, and return why it failed, or nothing if it worked."""
    if not typed.strip():
        return "Enter your code."
    with _guesses.lock:
        if wait := _guesses.wait(visitor.token, time.monotonic()):
            return f"Too many wrong codes. Try again in {counted(math.ceil(wait), 'second')}."
        try:
            token = roster.take_seat(visitor.token, typed, bring_attempts=bring_attempts)
        except NotAllowed as refusal:
            return f"{refusal}."
        if token is None:
            _guesses.wrong.append((time.monotonic(), visitor.token))
            return "There is no such code. Check it against your slip."
    visitor.token = token
    return ""
