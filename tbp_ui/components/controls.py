"""Show Streamlit's own controls in the ways that several pages use them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypeVar

import streamlit as st

from tbp_ui.components.markup import show_text
from tbp_ui.panels.saving import saving_callback
from tbp_ui.streamlit_patches import sent_by_browser
from tbp_ui.view import current_view

Item = TypeVar("Item")


def show_tabs(key: str, tabs: Mapping[str, Callable[[], None]], on_change: Any = None) -> None:
    """Show tabs by their labels, and run only the open one's function.

    Unless `on_change` keeps track of it, the open one is the view's field `KEY_tab`.
    """
    if on_change is None:
        view, name = current_view(), f"{key}_tab"
        on_change = bind(key, _shown(name, None, tabs), partial(setattr, view, name))["on_change"]
    shown = st.tabs(list(tabs), key=key, on_change=on_change)
    for tab, show in zip(shown, tabs.values(), strict=True):
        if tab.open:
            with tab:
                show()


def choose_segment(label: str, options: Sequence[Any], default: Any, key: str, **more: Any) -> Any:
    """Show a row of buttons, of which one is always chosen, and return its option."""
    look: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return st.segmented_control(label, options, default=default, key=key, **look, **more)


def choose_option(label: str, names: Mapping[Item, str], current: Item, **more: Any) -> Item:
    """Show a box of the options' names, whose label is only for screen readers."""
    at, name_of = list(names).index(current), names.__getitem__
    return st.selectbox(label, list(names), at, name_of, label_visibility="collapsed", **more)


def bind(key: str, value: Any, changed: Callable[[Any], None]) -> dict[str, Any]:
    """Return the arguments for a widget that shows `value`, whatever last set it."""
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: changed(st.session_state[key])}


def bind_choice(
    name: str, usual: Any = None, *, among: Collection[Any] | None = None
) -> dict[str, Any]:
    """Return the arguments for a widget that shows and sets the view's field of this name.

    The widget shows `usual` while the field is None or not `among` the widget's options, and
    without a `usual` the first of those. Give the widget no default of its own.
    """
    return _bind_value(name, _shown(name, usual, among), partial(setattr, current_view(), name))


def _shown(name: str, usual: Any, among: Collection[Any] | None) -> Any:
    value = getattr(current_view(), name)
    if usual is None and among:
        usual = next(iter(among))
    return usual if value is None or (among is not None and value not in among) else value


def _bind_value(name: str, value: Any, changed: Callable[[Any], None]) -> dict[str, Any]:
    # Setting the browser's own value again would undo a press made since, as while the clock plays.
    key = f"choice-{name}"
    if not sent_by_browser(key) or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: changed(st.session_state[key])}


def bind_choices(name: str, among: Collection[str], usual: Sequence[str] = ()) -> dict[str, Any]:
    """Do as `bind_choice` does, for a box in which several names are chosen."""
    view = current_view()
    chosen = usual if getattr(view, name) is None else getattr(view, name)
    shown = [one for one in dict.fromkeys(chosen) if one in among]
    return _bind_value(name, shown, lambda own: setattr(view, name, tuple(own)))


def folding_section(label: str, name: str) -> Any:
    """Return an expander that is `open` while the view has `name` among its `unfolded`."""
    view = current_view()

    def fold(is_open: bool) -> None:
        others = tuple(one for one in view.unfolded if one != name)
        view.unfolded = (*others, name) if is_open else others

    return st.expander(label, **bind(f"section-{name}", name in view.unfolded, fold))


def remembered(said: dict[str, Any], key: str, usual: Any) -> dict[str, Any]:
    """Return the arguments for a widget whose value stays in `said` while it is not drawn."""
    return bind(key, said.get(key, usual), lambda value: said.update({key: value}))


def ask_to_delete(
    key: str,
    delete: Callable[[], None],
    *,
    label: str = "Delete",
    warning: str = "",
    obstacle: str | None = None,
    look: Literal["secondary", "tertiary"] = "tertiary",
) -> None:
    """Show a Delete button that asks twice. With an `obstacle`, it is disabled and says why."""
    with st.popover(label, type=look, disabled=bool(obstacle), help=obstacle, key=f"ask-{key}"):
        if warning:
            show_text(warning)
        st.button("Delete for good", key=f"delete-{key}", on_click=saving_callback(delete))


def show_removable(entries: list[Item], wording: Callable[[Item], str], key: str) -> None:
    """Show each entry with a button that takes it out of `entries`."""
    # In a box of their own, or all below them would shift and show twice until the rerun ends.
    box = st.container()
    for at, entry in enumerate(entries):
        with box.container(horizontal=True, vertical_alignment="center"):
            show_text(wording(entry))
            st.button(
                "Remove", key=f"{key}-{at}", type="tertiary", on_click=entries.remove, args=(entry,)
            )
