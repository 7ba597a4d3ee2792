"""Turn a write that fails, as in a read-only or full data folder, into a notice on the page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from tbp.data import OnProgress, home
from tbp_core.day import InputError
from tbp_ui.components.markup import show_text

_FAILED = "failed-save"


@dataclass
class SaveOutcome:
    """This outcome is true once its block has run to the end. If not, `failure` says why."""

    done: bool = False
    failure: str = ""

    def __bool__(self) -> bool:
        return self.done


@contextmanager
def saving(*, in_callback: bool = False) -> Iterator[SaveOutcome]:
    """Run a block that writes, and show a notice in place of an OSError or an InputError.

    Use it as `with saving() as saved: ...`, and go on `if saved:`. A widget's callback may draw
    nothing, so with `in_callback` the notice stands at the top of the page.
    """
    outcome = SaveOutcome()
    try:
        yield outcome
        outcome.done = True
    except OSError as error:
        outcome.failure = f"Nothing was changed. {folder_notice(error)}"
    except InputError as error:
        outcome.failure = f"Nothing was changed. {error}"
    if outcome.failure and in_callback:
        st.session_state[_FAILED] = outcome.failure
    elif outcome.failure:
        show_text(outcome.failure, "notice")


def saving_callback(write: Callable[[], object]) -> Callable[[], None]:
    """Return a widget's callback that calls `write` under `saving`."""

    def callback() -> None:
        with saving(in_callback=True):
            write()

    return callback


@contextmanager
def progress_bar(doing: str) -> Iterator[OnProgress]:
    """Show how far a long save has got, as in "Reading day 2 of 5", until it ends."""
    box = st.empty()
    try:
        yield lambda done, total: box.progress(done / total, f"{doing} {done + 1} of {total}")
    finally:
        box.empty()


def show_failed_save() -> None:
    """Show the notice that a callback has left, once."""
    box = st.empty()  # always there, so that the page under it keeps its place
    if failure := st.session_state.pop(_FAILED, ""):
        with box:
            show_text(failure, "notice")


def is_about_the_folder(error: OSError) -> bool:
    """Tell whether an error is the data folder's, or that of a folder above it."""
    path = Path(str(error.filename))
    return path.is_relative_to(home()) or path in home().parents


def folder_notice(error: OSError) -> str:
    """Say what is wrong with the data folder, and what to do about it."""
    return (
        f"tbp cannot write to its data folder, {home()}: {error.strerror or error}. Make it "
        "writable or free some space, or start tbp with TBP_HOME set to another folder."
    )
