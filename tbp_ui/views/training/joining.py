"""Let a trainee join a class by name, take a seat by a personal code, or return by their own."""

import math
import threading
import time
from dataclasses import dataclass, field

import streamlit as st

from tbp_core.day import counted
from tbp_ui.access import Visitor
from tbp_ui.components.markup import show_text
from tbp_ui.storage import roster
from tbp_ui.storage.database import NotAllowed
from tbp_ui.storage.roster import Trainee
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.names import LONGEST_NAME, tidy_name

FORM_WIDTH = 420
FREE_GUESSES = 3
FIRST_WAIT_SECONDS = 5
REMEMBERED_SECONDS = 600
MOST_A_MINUTE = 30
NAME_TAKEN = (
    "That name is taken, or is on the roster. If it is yours, enter your code instead. Your "
    "instructor can look it up."
)
MOVED = (
    "Your seat was freed, or you went on in another browser. Enter your code where you go on. "
    "Your instructor can look it up."
)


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
    way_in = "Enter your personal code, or wait for your instructor to admit you."
    if trainee.name not in roster.admissible(roster.trainees()):
        way_in = "That name is on the roster, so it needs its personal code."
    show_text(
        f"You are {trainee.name}, and not admitted yet. {way_in} Practice opens again after the "
        "exam.",
        "lead",
    )
    _ask_for_code(visitor, trainee)
    return None


def _show_joining(visitor: Visitor, *, exam: bool) -> None:
    @catch_errors
    def join() -> None:
        name = tidy_name(st.session_state["name"])[:LONGEST_NAME]
        if not (name and roster.enrol(visitor.token, name)):
            st.session_state["not-joined"] = NAME_TAKEN if name else "Enter a name."

    st.subheader("Join the class", anchor=False)
    if "was-in-class" in st.session_state:
        show_text(MOVED, "notice")
    elif exam:
        show_text("An exam is under way. You need your code, or to be admitted by name.", "notice")
    with st.container(horizontal=True):
        with st.form("join", width=FORM_WIDTH):
            show_text("New here, and without a code?", "strong")
            st.text_input(
                "Your name, as the instructor will see it", key="name", max_chars=LONGEST_NAME
            )
            st.form_submit_button("Join", type="primary", on_click=join)
            if problem := st.session_state.get("not-joined"):
                st.error(problem)
        _ask_for_code(visitor, None)


def show_who(visitor: Visitor, trainee: Trainee, *, exam: bool) -> None:
    """Show the trainee's name and way back, with buttons to enter a code or to leave."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if exam:
            show_text(f"You are {trainee.name}.")
            return
        show_text(
            f"You are {trainee.name}. Write down your return code, {trainee.printed_return_code}. "
            "It brings you back in another browser or at a new link."
        )
        if trainee.state != "seated":
            label = "Enter your code for exams" if trainee.code else "Enter your code"
            with st.popover(label, type="tertiary"):
                _ask_for_code(visitor, trainee)
        _offer_to_leave(visitor, trainee)


def _offer_to_leave(visitor: Visitor, trainee: Trainee) -> None:
    @catch_errors
    def leave() -> None:
        roster.leave(visitor.token)
        st.session_state.pop("was-in-class", None)
        st.session_state.pop("not-seated", None)

    with st.popover("Join as someone else", type="tertiary"), st.container(width=FORM_WIDTH):
        show_text(f"This browser will no longer be {trainee.name}’s. The attempts are kept.")
        way_back = f"your return code, {trainee.printed_return_code}"
        if trainee.code:
            way_back = f"your personal code, or {way_back}"
        show_text(f"To get back, enter {way_back}. Typing the name again is not enough.", "strong")
        if trainee.state == "seated" and not trainee.code:
            show_text("Your instructor must then admit you to exams again.")
        st.button("I have my code: leave", type="primary", on_click=leave)


def _ask_for_code(visitor: Visitor, trainee: Trainee | None) -> None:
    @catch_errors
    def enter() -> None:
        typed, bring = st.session_state["own-code"], st.session_state.get("bring-attempts", False)
        st.session_state["not-seated"] = _try_code(visitor, typed, bring_attempts=bring)

    with st.form("seat", width=FORM_WIDTH):
        if trainee is None:
            show_text("Given a code, or been here before?", "strong")
        label = "Your personal code, or your return code"
        st.text_input(label, key="own-code", max_chars=20, autocomplete="off")
        if trainee and trainee.code is None:
            st.checkbox("The practice done in this browser is mine", True, key="bring-attempts")
        st.form_submit_button("Take my seat", on_click=enter)
        if problem := st.session_state.get("not-seated"):
            st.error(problem)


def _try_code(visitor: Visitor, typed: str, *, bring_attempts: bool) -> str:
    """Try a code of either kind, and return why it failed, or nothing if it worked."""
    if not typed.strip():
        return "Enter your code."
    with _guesses.lock:
        if wait := _guesses.wait(visitor.token, time.monotonic()):
            return f"Too many wrong codes. Try again in {counted(math.ceil(wait), 'second')}."
        try:
            if roster.enter_code(visitor.token, typed, bring_attempts=bring_attempts):
                return ""
        except NotAllowed as refusal:
            return f"{refusal}."
        _guesses.wrong.append((time.monotonic(), visitor.token))
    return "There is no such code. Check it, or ask your instructor to look it up."
