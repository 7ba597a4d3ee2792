"""Show a day's misses or its load as a table, beside the flights behind the chosen figure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from tbp.analysis import (
    BY_CAUSE,
    EPISODES,
    EVENNESS,
    MISS_CAUSES,
    MISS_GROUPS,
    MISSES,
    DayReview,
    breakdowns,
)
from tbp_core.day import clock
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind_choice
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.reports.review import TOTALS
from tbp_ui.reports.tables import frame_rows
from tbp_ui.view import View, current_view
from tbp_ui.views.review.flights import EXPECTED_COLUMNS, show_flights
from tbp_ui.views.review.practice import exercise_behind, offer_practice

HEIGHT = 260
_NOTES = {
    "By airline": "The departure's airline.",
    "By wave": "Each arrival belongs to the nearest peak.",
    "By connection time": "From the real on-block to the real off-block.",
    "By flight pair": "Every pair with a bag at risk.",
    EPISODES: "Stretches over capacity.",
    EVENNESS: "An area is worked evenly if its share of the bags is its share of the capacity.",
}


@dataclass(frozen=True)
class Breakdown:
    """A breakdown is a section of the page, and remembers the figure that is chosen in it."""

    key: str
    tables: dict[str, str]
    """It has the label of each table, by its title."""

    @property
    def chosen(self) -> tuple[Any, ...]:
        """Return the figure's kind and what tells it from the others, or nothing."""
        match getattr(current_view(), f"{self.key}_figure"):
            case "total", name:
                return "total", name
            case "step", area, minute if area.isdecimal() and _minute_in(minute) is not None:
                return "step", int(area), _minute_in(minute)
            case title, minute, name if title in self.tables:
                return title, _minute_in(minute), name
        return ()

    def choose(self, *figure: Any) -> None:
        setattr(current_view(), f"{self.key}_figure", tuple(map(str, figure)))


def _minute_in(text: str) -> int | None:
    return int(float(text)) if re.fullmatch(r"-?[0-9]{1,6}(\.0)?", text) else None


MISSED = Breakdown(
    "missed",
    {BY_CAUSE: "Missed bags by cause"}
    | {title: f"Missed bags {title.lower()}" for title in MISS_GROUPS},
)
LOAD = Breakdown("load", {EPISODES: "Overloads, the worst first", EVENNESS: "Load by area"})


def show_breakdown(
    view: View, day: OpenDay, review: DayReview, part: Breakdown, *usual: Any
) -> None:
    """Show the table, and the flights behind the chosen figure or else behind the `usual` one."""
    hidden = [] if view.research else [EVENNESS, "points"]
    left, right = st.columns([4, 7], gap="medium")
    with left:
        title = _choose_table(part, [title for title in part.tables if title not in hidden])
        _show_rows(part, title, breakdowns(review)[title].drop(columns=hidden, errors="ignore"))
    with right:
        found = _flights_behind(review, *part.chosen or usual) or _flights_behind(review, *usual)
        if not found:
            return
        figure, minute, flights = found
        with st.container(
            horizontal=True, vertical_alignment="center", key=f"behind-{part.key}-title"
        ):
            show_text(f"The flights behind {figure}", "strong")
            if minute is not None and st.button(
                f"Open {clock(minute)} in the control room", f"open-{part.key}", type="tertiary"
            ):
                view.jump_to(int(minute))
                go_to_page("control_room")
            offer_practice(view, exercise_behind(day, flights, minute), part.key)
        shown = flights.drop(columns=hidden, errors="ignore")
        shown = shown.sort_values(shown.columns[4], ascending=False, kind="stable")
        show_flights(view, f"flights-behind-{part.key}", shown, HEIGHT)


def _choose_table(part: Breakdown, titles: Sequence[str]) -> str:
    """Offer the tables by their labels. A single one needs only a heading."""
    if len(titles) == 1:
        with st.container(vertical_alignment="center", key=f"behind-{part.key}-table"):
            show_text(part.tables[titles[0]], "strong")
        return titles[0]
    return st.selectbox(
        f"Table of the {part.key} figures", titles, format_func=part.tables.__getitem__,
        label_visibility="collapsed", width=300, **bind_choice(f"{part.key}_table", among=titles),
    )  # fmt: skip


def _show_rows(part: Breakdown, title: str, table: pd.DataFrame) -> None:
    names = list(zip(table["minute"].tolist(), table.iloc[:, 1].tolist(), strict=True))
    # The flights beside the table have its causes and its flights' names.
    if title in MISS_GROUPS:
        table = table[[MISS_GROUPS[title], "bags", "missed", "per_thousand"]]
    elif title == EPISODES:
        table = table.assign(minute=table["minute"].map(clock)).rename(columns={"minute": "time"})
    elif title == EVENNESS:
        table = table.rename(columns={"overload_minutes": "minutes_over"})
    columns, rows = frame_rows(table.drop(columns=["minute", "flights"], errors="ignore"))
    if title not in (BY_CAUSE, *MISS_GROUPS):  # minutes and percents
        columns = [replace(one, number_format=one.number_format and "z,.0f") for one in columns]
    columns = [EXPECTED_COLUMNS.get(column.name, column) for column in columns]
    show_table(
        title.lower().replace(" ", "-"), [replace(columns[0], kind="link"), *columns[1:]], rows,
        note=f"{_NOTES.get(title, '')} Select a row for its flights.".strip(),
        empty="None.", height=HEIGHT,
        selected=next((at for at, own in enumerate(names) if part.chosen == (title, *own)), None),
        on_pick=lambda at: part.choose(title, *names[at]) if at < len(names) else None,
    )  # fmt: skip


def _flights_behind(
    review: DayReview, kind: str = "", *which: Any
) -> tuple[str, int | None, pd.DataFrame] | None:
    """Return a figure's name, minute and flights, or None if this review has no such figure."""
    if kind == "total" and which[0] in TOTALS:
        amounts = MISSES[1:] if which[0] == "missed" else [which[0]]
        return f"“{TOTALS[which[0]].label}”", None, review.flights(amounts)
    if kind == "step":
        area, minute = which
        outcome = review.outcome
        first, last = (outcome.minute_of(at) for at in (0, len(outcome.steps) - 1))
        if area >= len(outcome.hub.area_names) or not first <= minute <= last:
            return None
        figure = f"{outcome.hub.area_names[area]} at {clock(minute)}"
        return figure, minute, review.flights_in_step(area, minute)
    table = breakdowns(review).get(kind)
    if table is None or not (rows := table[table.iloc[:, 1] == which[1]]).size:
        return None
    minute, name = which
    if kind == EPISODES:
        if minute not in rows["minute"].tolist():
            return None
        area = review.outcome.hub.area_names.tolist().index(name)
        figure = f"the overload of {name} from {clock(minute)}"
        return figure, minute, review.flights_in_episode(area, minute)
    if kind == BY_CAUSE:
        cause = next(cause for cause, words in MISS_CAUSES.items() if words == name)
        return f"“{name}”", None, review.flights([cause])
    minute = rows["minute"].iloc[0]  # the day or the policy may have changed since it was chosen
    if kind == EVENNESS:
        return name, minute, review.flights(["bags", "overload_minutes"], infeed_area=name)
    return name, minute, review.flights([*MISSES[1:], "bags"], **{MISS_GROUPS[kind]: name})
