"""Show what a search has found."""

import pandas as pd
import streamlit as st

from tbp.analysis import (
    MISS_CAUSES,
    MISSES,
    DayReview,
    SearchHit,
    missed_by_arrival,
    search_day,
    written,
)
from tbp_core.day import counted
from tbp_core.replay import Record
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View
from tbp_ui.views.review.counted import logged_bags, show_both
from tbp_ui.views.review.flight_story import show_arrival, show_departure
from tbp_ui.views.review.flights import show_flights
from tbp_ui.views.review.one_day import finished_review

HINT = "You can find a flight, a container, a trip, a stand or an airline."


def show_search_results(view: View, day: OpenDay) -> None:
    """Show the way back, and the one match's story or a choice of several."""
    same, alike = search_day(day.day, view.find)
    matches = same or alike
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("← Back to the review", on_click=view.close_search)
        if view.search_history:
            st.button("Back one step", type="tertiary", on_click=view.look_back)
        if len(matches) == 1:
            show_text(f"{matches[0].kind.capitalize()} {matches[0].name}", "title")
    if not matches:
        show_text(f"Nothing on this day is called “{view.find}”. {HINT}", "lead")
    elif len(matches) > 1:
        show_text(f"{len(matches):,} things go by “{view.find}”. Which do you mean?", "lead")
        columns = Column("Name", kind="link"), Column("Is")
        rows = [Row(str(one), (one.name, one.kind)) for one in matches]
        show_table("matches", columns, rows, on_pick=view.look_up)
    elif finished := finished_review(view, day):
        _show_subject(view, day, finished[0].record, finished[1], matches[0])


def _show_subject(
    view: View, day: OpenDay, record: Record, review: DayReview, subject: SearchHit
) -> None:
    hub, (kind, name) = review.outcome.hub, subject
    if kind == "arrival":
        show_arrival(view, day, record, review, hub.arrival_names.tolist().index(name))
    elif kind == "departure":
        show_departure(view, day, review, hub.departure_names.tolist().index(name))
    elif kind == "stand":
        _show_group(view, day, review, "stand", "The flights that parked there", stand=name)
    elif kind == "airline":
        _show_group(view, day, review, "for-airline", "Bags for its departures", airline=name)
        _show_group(
            view, day, review, "from-airline", "Bags from its arrivals", arrival_airline=name
        )
    else:
        trip, links = _links_of(day, review, subject)
        show_text(
            f"The figures are of this {kind}'s bags, and the timeline is its flight's.", "quiet"
        )
        show_arrival(view, day, record, review, int(hub.trips.arrival[trip]), links, **{kind: name})


def _show_group(
    view: View, day: OpenDay, review: DayReview, key: str, title: str, **where: str
) -> None:
    flights = review.flights([*MISSES[1:], "bags", "points"], **where)
    bags, missed = flights["bags"].sum(), flights["missed"].sum()
    onward = "airline" in where
    if (logged := logged_bags(day)) is not None:
        ((column, name),) = where.items()
        own = review.connections[review.connections[column] == name]
        ours = (
            logged["departure"].isin(own["onward"])
            if onward
            else logged["arrival"].isin(own["flight"])
        )
        logged = logged[ours]
        if logged["missed"].notna().any():
            flights.insert(4, "counted", flights["flight"].map(missed_by_arrival(logged)))
    show_text(title, "strong")
    expected = f"Of {counted(bags, 'bag')}, {written(missed, decimals=1)} are expected to miss."
    show_both(view, expected, logged, "arrival" if onward else "departure")
    show_flights(view, key, flights)


def _links_of(day: OpenDay, review: DayReview, subject: SearchHit) -> tuple[int, pd.DataFrame]:
    """Return a container's trip, and its part of each connection, as it shares the trip's fate."""
    hub, tables = review.outcome.hub, day.day.tables
    boxes = tables["containers"][tables["containers"][subject.kind] == subject.name]
    trip, misses = hub.trip_numbers[boxes["trip"].iloc[0]], review.outcome.misses
    links = misses[misses["trip"] == trip].sort_values("buffer")
    inside = tables["bags"][tables["bags"]["container"].isin(boxes["container"])]
    own, onward = inside.groupby("departure")["bags"].sum(), hub.departure_names[links["departure"]]
    share = own.reindex(onward, fill_value=0).to_numpy() / links["bags"]
    links = links.assign(**{name: links[name] * share for name in ("bags", "missed", *MISS_CAUSES)})
    return trip, links[links["bags"] > 0]
