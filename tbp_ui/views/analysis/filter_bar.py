"""Show the filters of the whole review."""

from dataclasses import replace
from typing import Any

import streamlit as st

from tbp.analysis import DayReview, Filters
from tbp_core.day import day_time
from tbp_ui.view import View


def choose_filters(view: View, review: DayReview) -> None:
    """Let the visitor narrow the review by time, airline, area and terminal."""
    parts, timeline = review.all_connections, review.timeline
    times = range(timeline.start // 30 * 30, int(timeline.last_arrival) + 31, 30)

    def choose(field: str, label: str, values: Any, width: int, nothing: Any = "") -> None:
        current, key = getattr(view.filters, field), f"filter-{field}-{view.revision}"
        options = sorted({*values, current} - {nothing})
        chosen = st.selectbox(
            label, options, None if current == nothing else options.index(current),
            str if nothing == "" else day_time, key=key, placeholder=label, width=width,
            label_visibility="collapsed",
        )  # fmt: skip
        view.filters = replace(view.filters, **{field: nothing if chosen is None else chosen})

    def clear() -> None:
        view.filters = Filters()
        view.revision += 1

    choose("start", "On-block from", times, 165, None)
    choose("end", "On-block until", times, 165, None)
    choose("airline", "Onward airline", parts["airline"].unique(), 170)
    choose("area", "Area", timeline.hub.area_names, 150)
    choose("terminal", "Terminal", parts["terminal"].unique(), 135)
    if view.filters:
        st.button("Clear the filters", type="tertiary", on_click=clear)


def filters_in_words(filters: Filters) -> str:
    """Say which bags the filters leave, or nothing if none is set."""
    parts = [
        filters.start is not None and f"on-block from {day_time(filters.start)}",
        filters.end is not None and f"on-block before {day_time(filters.end)}",
        filters.airline and f"going on with {filters.airline}",
        filters.area and f"sent to {filters.area}",
        filters.terminal and f"from stands that begin with {filters.terminal}",
    ]
    return f"Only bags {', '.join(str(part) for part in parts if part)}." if filters else ""
