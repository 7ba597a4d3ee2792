"""Keep the choices that a user has made about the uploaded flight lists, as one profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from tbp.data import Layout, Profile, TableChoice

_PROFILE, _CHANGED = "import-profile", "import-changed"


def current() -> Profile:
    """Return the profile of this session's choices."""
    profile: Profile = st.session_state.setdefault(_PROFILE, Profile())
    return profile


def start_from(profile: Profile) -> None:
    """Replace the choices with a profile's, which then count as unchanged."""
    st.session_state[_PROFILE], st.session_state[_CHANGED] = profile, False


def has_changed() -> bool:
    """Tell whether the user has changed a choice since `start_from`."""
    return bool(st.session_state.get(_CHANGED))


def change(**values: Any) -> None:
    """Set some of the profile's fields."""
    st.session_state[_PROFILE], st.session_state[_CHANGED] = replace(current(), **values), True


def change_table(layout: Layout, *, shape: str = "", columns: dict[str, str] | None = None) -> None:
    """Note a table's shape, or the headings of some of its roles."""
    table, profile = layout.table, current()
    old = profile.choice_for(table.sheet.name, table.headings)
    # Another shape has other roles, so its columns are guessed afresh.
    kept = {} if shape else {**old.columns, **(columns or {})}
    new = TableChoice(
        name=table.sheet.name,
        shape=shape or layout.shape,
        headings=tuple(table.headings),
        columns=kept,
    )
    others = [c for c in profile.tables if (c.name, c.headings) != (new.name, new.headings)]
    change(tables=(new, *others))


def with_guesses(layouts: Sequence[Layout]) -> Profile:
    """Return the profile with the guesses written out, so that new cells cannot change them."""
    profile, tables = current(), []
    for layout in layouts:
        table = layout.table
        said = profile.choice_for(table.sheet.name, table.headings)
        if said.shape or layout.shape not in ("", "unused"):
            columns = {role: "" for role, heading in said.columns.items() if not heading}
            columns |= {role: table.headings[at] for role, at in layout.columns.items()}
            named = replace(said, name=table.sheet.name, headings=tuple(table.headings))
            tables.append(replace(named, shape=layout.shape, columns=columns))
    return replace(profile, tables=tuple(tables))


def bind(key: str, value: Any, changed: Callable[[Any], None]) -> dict[str, Any]:
    """Return the arguments for a widget that shows `value`, whatever last set it."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: changed(st.session_state[key])}
