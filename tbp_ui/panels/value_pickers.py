"""Ask what each of a column's coded values means."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from tbp_core.day import counted
from tbp_ui.components.controls import bind
from tbp_ui.components.markup import show_text

MOST_VALUES = 24


def pick_values(
    key: str,
    title: str,
    counts: Mapping[str, int],
    chosen: Mapping[str, str],
    options: Mapping[str, str],
    on_pick: Callable[[str, str | None], None],
    placeholder: str,
    noun: str = "row",
) -> None:
    """Show a picker for each value of `counts` and `chosen`, or nothing if there is none.

    `counts` says on how many rows, or other `noun`s, each value stands. `chosen` has the values'
    present meanings, and `options` each meaning's label. `on_pick` is called with a value and its
    new meaning, which is None if the picker was cleared. Of many values, the commonest that have
    no meaning yet are asked first.
    """
    open_values = sorted(set(counts) - set(chosen), key=lambda value: (-counts[value], value))
    asked = sorted({*chosen, *open_values[:MOST_VALUES]})
    if not asked:
        return
    with st.container(border=True, key=key):
        show_text(title, "lead")
        for at, value in enumerate(asked, 1):
            name, picker = st.columns(2, vertical_alignment="center")
            with name:
                count = counts.get(value)
                show_text(f"“{value}” on {counted(count, noun)}" if count else f"“{value}”")
            meaning = chosen.get(value)
            # The label has a number, as the value would be rendered as Markdown.
            picker.selectbox(
                f"Meaning of value {at}",
                list(options),
                None,
                format_func=options.__getitem__,
                placeholder=placeholder,
                label_visibility="collapsed",
                **bind(
                    f"{key}-{at}", meaning if meaning in options else None, partial(on_pick, value)
                ),
            )
        if rarer := open_values[MOST_VALUES:]:
            more = counted(len(rarer), "rarer value")
            show_text(f"And {more}, which will show as these are answered.", "quiet")
