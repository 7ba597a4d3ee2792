"""Let the instructor edit what an exercise tells its trainees."""

from dataclasses import replace
from typing import Any

import streamlit as st

from tbp.training import Exercise

LONGEST_TITLE, LONGEST_TEXT = 80, 800


def edit_words(exercise: Exercise, key: str, *, with_title: bool = True) -> Exercise:
    """Show the title, brief and lesson in boxes, and return the exercise as they now have it."""

    def box(name: str, longest: int) -> dict[str, Any]:
        text = getattr(exercise, name)
        return {
            "label": name.capitalize(), "value": text, "key": f"{key}-{name}",
            "max_chars": max(longest, len(text)), "persist_state": "session",
        }  # fmt: skip

    with st.container(horizontal=True):
        title = st.text_input(**box("title", LONGEST_TITLE), width=250) if with_title else ""
        brief = st.text_area(**box("brief", LONGEST_TEXT), height="content")
        lesson = st.text_area(**box("lesson", LONGEST_TEXT), height="content")
    title, brief, lesson = (" ".join((text or "").split()) for text in (title, brief, lesson))
    return replace(exercise, title=title or exercise.title, brief=brief, lesson=lesson)
