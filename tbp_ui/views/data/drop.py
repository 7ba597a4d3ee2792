"""Hold the files that a visitor has dropped, and their choices, until the result is kept."""

import itertools
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import streamlit as st

from tbp.data import Profile, TableChoice, TablePreview, Upload
from tbp_ui.access import current_visitor
from tbp_ui.components.markup import show_text
from tbp_ui.panels.day_bar import uploaded_files

HELD_SECONDS, MOST_HELD = 4 * 3600, 8
_turns = itertools.count()


@dataclass
class HeldFiles:
    """These are uploads by name. A widget would lose them with its tab or its session."""

    by_name: dict[str, Upload] = field(default_factory=dict)
    version: int = field(default_factory=_turns.__next__)
    """No other set of files has the same."""

    @property
    def uploads(self) -> list[Upload]:
        return list(self.by_name.values())

    def add(self, uploads: Sequence[Upload]) -> None:
        """Take files in. A mended file replaces the one of its name."""
        self.by_name |= {upload.name: upload for upload in uploads}
        self.version = next(_turns)

    def remove(self, name: str) -> None:
        self.by_name.pop(name, None)
        self.version = next(_turns)


@dataclass
class Drop:
    """A drop is one visitor's files with all that they have said about them."""

    files: HeldFiles = field(default_factory=HeldFiles)
    estimates: HeldFiles = field(default_factory=HeldFiles)
    said_of_estimates: dict[str, Any] = field(default_factory=dict)
    profile: Profile = field(default_factory=Profile)
    changed: bool = False
    """The profile has choices of the visitor's own. Until then it follows the saved ones."""
    use_saved: bool = True
    update_saved: bool = False
    said: dict[str, Any] = field(default_factory=dict)
    """It has the other widgets' values by their keys."""
    first: date | None = None
    last: date | None = None
    used_at: float = 0

    def choose(self, profile: Profile) -> None:
        self.profile, self.changed = profile, True

    def change(self, **values: Any) -> None:
        self.choose(replace(self.profile, **values))

    def change_table(
        self, table: TablePreview, shape: str, columns: dict[str, str] | None = None
    ) -> None:
        """Note a table's shape. With `columns` its other roles stay, and else they are guessed."""
        old = self.profile.choice_for(table.sheet.name, table.headings)
        kept = {} if columns is None else {**old.columns, **columns}
        name, headings = table.sheet.name, tuple(table.headings)
        new = TableChoice(name=name, shape=shape, headings=headings, columns=kept)
        others = [c for c in self.profile.tables if (c.name, c.headings) != (name, headings)]
        self.change(tables=(new, *others))

    def clear(self) -> None:
        """Let go of the files and the choices. The logs of estimates are another tab's."""
        self.files.by_name.clear()  # an uploader on the page may still hand files to this one
        self.files.add([])
        new = Drop(self.files, estimates=self.estimates, said_of_estimates=self.said_of_estimates)
        vars(self).update(vars(new), used_at=self.used_at)


_drops: dict[str, Drop] = {}
"""They go by the visitor's cookie and so outlast a session. They are never written to disk."""
_lock = threading.Lock()


def current_drop() -> Drop:
    """Return this visitor's drop, and let go of those that nobody has looked at for long."""
    token, now = current_visitor().token, time.monotonic()
    with _lock:
        drop = _drops[token] = _drops.pop(token, Drop())
        drop.used_at = now
        for at, (other, its) in enumerate(reversed(list(_drops.items()))):
            if at >= MOST_HELD or now - its.used_at > HELD_SECONDS:
                del _drops[other]
    return drop


def take_files(label: str, types: Sequence[str], held: HeldFiles, key: str) -> None:
    """Show an uploader that hands its files on at once, and list those that are held."""
    widget = f"{key}-{held.version}"
    st.file_uploader(
        label, types, True, key=widget, on_change=lambda: held.add(uploaded_files(widget))
    )
    with st.container(key=f"{key}-held", gap="xxsmall"):
        for at, name in enumerate(held.by_name):
            with st.container(horizontal=True, vertical_alignment="center"):
                show_text(name)
                st.button(
                    "Remove", f"{widget}-{at}", type="tertiary", on_click=held.remove, args=(name,)
                )
