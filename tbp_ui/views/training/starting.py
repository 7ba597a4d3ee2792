"""The button that begins an attempt of one's own."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from tbp import InputError
from tbp.training.exercise import Exercise
from tbp_ui.access import current_visitor
from tbp_ui.components.markup import show_text
from tbp_ui.storage.records import Saved
from tbp_ui.view import View
from tbp_ui.views.training.catalogue import begin_attempt, set_up

Kind = Literal["primary", "secondary"]


def start_button(
    view: View,
    label: str,
    exercise: Exercise,
    mine: Sequence[Saved],
    mode: tuple[bool, int],
    *,
    key: str,
    kind: Kind = "secondary",
) -> None:
    """`mode` is whether it is an exam, and the speed. The guide is always self-paced practice."""
    if not st.button(label, key=key, type=kind):
        return
    exam, speed = (False, 0) if exercise.guided else mode
    try:
        with st.spinner("Setting up the exercise"):
            setup = set_up(exercise, exam=exam, speed=speed, played=mine)
            view.attempt = begin_attempt(current_visitor().token, setup)
    except InputError as error:
        show_text(f"It could not be started. {error}", "notice")
    else:
        st.rerun()
