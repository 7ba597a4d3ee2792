"""Show a finished replay's figures, each with the flights behind it."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import pandas as pd
import streamlit as st

from tbp.analysis import MISS_CAUSES, MISSES, DayReview, Filters, Outcome
from tbp.experiments import Regrets, hindsight_plan
from tbp_core.day import clock, day_time
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.charts.heat import heat_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.controls import choose_segment
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import on_press, show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.redraws import await_answers, draws
from tbp_ui.reports.caveats import redraws_in_words
from tbp_ui.reports.review import (
    AGAINST_HINDSIGHT,
    GROUPS,
    MARKS_EXPLAINED,
    NOTES,
    TOTALS,
    review_tables,
    with_marks,
    workbook,
)
from tbp_ui.reports.tables import frame_rows
from tbp_ui.storage.home import cache
from tbp_ui.view import View
from tbp_ui.views.review.flights import link_to, show_flights

_BEHIND = "behind"
"""It keys the figure whose flights are shown: its kind, and what tells it from the others."""


def finished_review(view: View, day: OpenDay) -> tuple[LiveReplay, DayReview] | None:
    """Return the replay with its review, or show progress until the day is replayed."""
    replay = watch_replay(day, view.policy, view.settings)
    if not replay.finished:
        st.progress(replay.progress, "Replaying the day")
        return None
    return replay, _review_of(day, replay)


def show_review(view: View, day: OpenDay) -> None:
    """Show the totals, the load over the day and the chosen table, within the filters."""
    if not (finished := finished_review(view, day)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        _choose_filters(view, finished[1])
        review = _within(finished[1], view.filters)
        make = partial(_workbook, view, day, review)
        download_button("Download all as Excel", make, "review.xlsx", key="review-workbook")
        show_text(_filters_in_words(view.filters), "quiet")
    behind = st.session_state.get(_BEHIND, ("total", "missed"))

    def look_behind(*figure: Any) -> None:
        st.session_state[_BEHIND] = figure

    show("totals", totals=TOTALS, values=review.totals, behind=behind)
    on_press("totals", partial(look_behind, "total"))
    note = f"{'these bags ' if view.filters else ''}in percent of capacity; blank is closed"
    show_charts(
        "heat", [Chart("heat", heat_figure(review), "Load over the day", note)],
        height=f"{50 + 24 * len(review.percent)}px", zoom_key=day.id,
        on_pick=lambda cell: look_behind("step", *map(int, cell.split())),
    )  # fmt: skip
    parts = list(NOTES)
    part = choose_segment("Table", parts, parts[0], "review-table", persist_state="session")
    table = review_tables(review)[part]
    if part == AGAINST_HINDSIGHT:
        _show_regrets(view, day, table)
        return
    left, right = st.columns([6, 5], gap="medium")
    names = list(zip(table["minute"].tolist(), table.iloc[:, 1].tolist(), strict=True))
    with left:
        _show_table(
            part, table, "Select a row for the flights behind it.",
            selected=next((at for at, own in enumerate(names) if behind == (part, *own)), None),
            on_pick=lambda at: look_behind(part, *names[at]) if at < len(names) else None,
        )  # fmt: skip
    with right:
        _show_behind(view, review, *behind)


def _choose_filters(view: View, review: DayReview) -> None:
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


def _filters_in_words(filters: Filters) -> str:
    """Say which bags the filters leave, or nothing if none is set."""
    parts = [
        filters.start is not None and f"on-block from {day_time(filters.start)}",
        filters.end is not None and f"on-block before {day_time(filters.end)}",
        filters.airline and f"going on with {filters.airline}",
        filters.area and f"sent to {filters.area}",
        filters.terminal and f"from stands that begin with {filters.terminal}",
    ]
    return f"Only bags {', '.join(str(part) for part in parts if part)}." if filters else ""


def _show_table(part: str, table: pd.DataFrame, hint: str, **more: Any) -> None:
    shown = table.assign(minute=table["minute"].map(clock)).rename(columns={"minute": "time"})
    key = part.lower().replace(" ", "-")
    rows = frame_rows(shown.drop(columns="flights", errors="ignore"))
    show_table(key, *rows, note=f"{NOTES[part]} {hint}", empty="None.", height=370, **more)


def _show_behind(view: View, review: DayReview, kind: str, *which: Any) -> None:
    areas, minute = review.outcome.hub.area_names.tolist(), None
    steps = review.outcome.steps
    first, last = (review.outcome.minute_of(at) for at in (0, len(steps) - 1))
    if kind == "step" and which[0] < len(areas) and first <= which[1] <= last:
        area, minute = which
        title, flights = f"{areas[area]} at {clock(minute)}", review.flights_in_step(area, minute)
    elif kind == "Overload episodes" and which[1] in areas and first <= which[0] <= last:
        minute, title = which[0], f"the overload of {which[1]} from {clock(which[0])}"
        flights = review.flights_in_episode(areas.index(which[1]), minute)
    elif kind == "Missed by cause":
        cause = next(cause for cause, words in MISS_CAUSES.items() if words == which[1])
        title, flights = f"“{which[1]}”", review.flights([cause])
    elif kind == "Evenness":
        minute, title = which
        flights = review.flights(["bags", "overload_minutes"], infeed_area=title)
    elif kind in GROUPS:
        minute, title = which
        flights = review.flights([*MISSES[1:], "bags"], **{GROUPS[kind]: title})
    else:
        amount = which[0] if kind == "total" and which[0] in TOTALS else "missed"
        title = f"the figure “{TOTALS[amount].label}”"
        flights = review.flights(MISSES[1:] if amount == "missed" else [amount])
    with st.container(horizontal=True, vertical_alignment="center"):
        show_text(f"The flights behind {title}", "strong")
        if minute is not None and st.button(
            f"Open {clock(minute)} in the control room", type="tertiary"
        ):
            view.jump_to(int(minute))
            go_to_page("control_room")
    show_flights(view, "flights-behind", flights)


def _show_regrets(view: View, day: OpenDay, regrets: pd.DataFrame) -> None:
    if view.policy.reacts:
        questions = list(map(Regrets, draws(view, day, view.policy, delays=False)))
        if answers := await_answers(questions, "review", "Checking which of these were luck"):
            about = redraws_in_words(day.day, view.settings, view.redraws, delays=False)
            show_text(f"{about.replace(' Intervals are 95%.', '')} {MARKS_EXPLAINED}", "quiet")
            regrets = with_marks(regrets, day.timeline.hub, answers)
    flights = [link_to("arrival", name) for name in regrets["flight"]]
    _show_table(
        AGAINST_HINDSIGHT, regrets, "Select one for its story.",
        on_pick=lambda at: view.look_up(flights[at]) if at < len(flights) else None,
    )  # fmt: skip


def _workbook(view: View, day: OpenDay, review: DayReview) -> bytes:
    """Make the review's workbook, with the marks for luck if the page has worked them out."""
    kept = [cache().get(Regrets(d).key) for d in draws(view, day, view.policy, delays=False)]
    return workbook(review, view.policy.label, [a for a in kept if a] if all(kept) else [])


_within = lru_cache(maxsize=8)(DayReview.within)


@lru_cache(maxsize=4)
def _review_of(day: OpenDay, replay: LiveReplay) -> DayReview:
    best = hindsight_plan(day.day.digest, day.timeline, replay.record.settings, cache())
    return DayReview(day.day, day.timeline, Outcome.of(replay.record), best)
