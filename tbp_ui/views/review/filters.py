"""Let the visitor narrow a day's review to some of its bags."""

from dataclasses import replace
from typing import Any

import streamlit as st

from tbp.analysis import DayReview, Filters
from tbp_core.day import day_time
from tbp_ui.components.markup import show_text
from tbp_ui.view import View


def choose_filters(view: View, review: DayReview) -> None:
    """Offer filters by time, airline, area and terminal."""
    parts, timeline = review.all_connections, review.timeline
    times = range(timeline.start // 30 * 30, int(timeline.last_arrival) + 31, 30)

    def choose(field: str, label: str, values: Any, nothing: Any = "") -> None:
        current, key = getattr(view.filters, field), f"filter-{field}-{view.revision}"
        options = sorted({*values, current} - {nothing})
        chosen = st.selectbox(
            label, options, None if current == nothing else options.index(current),
            str if nothing == "" else day_time, key=key, placeholder="Any",
        )  # fmt: skip
        view.filters = replace(view.filters, **{field: nothing if chosen is None else chosen})

    with st.popover("Filter"), st.container(width=260):
        choose("start", "On-block from", times, None)
        choose("end", "On-block until", times, None)
        choose("airline", "Onward airline", parts["airline"].unique())
        choose("area", "Area", timeline.hub.area_names)
        choose("terminal", "Terminal", parts["terminal"].unique())


def show_filters(view: View) -> None:
    """Say which bags the filters leave, if any is set, and offer to clear them."""
    filters = view.filters
    parts = [
        filters.start is not None and f"on-block from {day_time(filters.start)}",
        filters.end is not None and f"on-block before {day_time(filters.end)}",
        filters.airline and f"going on with {filters.airline}",
        filters.area and f"sent to {filters.area}",
        filters.terminal and f"from stands that begin with {filters.terminal}",
    ]

    def clear() -> None:
        view.filters = Filters()
        view.revision += 1

    if filters:
        show_text(f"Only bags {', '.join(str(part) for part in parts if part)}.", "notice")
        st.button("Clear the filters", type="tertiary", on_click=clear)
