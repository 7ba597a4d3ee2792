"""Show why the bags of an arrival or of a departure missed."""

import numpy as np
import pandas as pd
import streamlit as st

from tbp.analysis import (
    MISS_CAUSES,
    DayReview,
    FlightHistory,
    Outcome,
    cost_of_other_areas,
    journey_times,
    mean_interval,
    written,
)
from tbp.experiments import OtherAreas, follows_a_log
from tbp_core.day import clock, counted
from tbp_core.model import Floats
from tbp_core.replay import Record
from tbp_ui.background.open_days import OpenDay
from tbp_ui.charts.figures import escaped
from tbp_ui.charts.flight_timeline import PLAN_COLOUR, journeys_figure, stages_of, story_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.controls import folding_section
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.navigation import go_to_page
from tbp_ui.panels.redraws import draws, show_progress, watch_redraws
from tbp_ui.reports.flight_sentences import about_misses, about_other_areas, lateness, went_in
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View
from tbp_ui.views.review.counted import logged_bags, show_both
from tbp_ui.views.review.flights import COUNTED_MISSED, link_to

MOST_LANES = 16
_LINK_COLUMNS = (
    *map(Column, ("Trip", "Area", "Close-out")),
    Column("Bags", ".0f"),
    Column(
        "Buffer, min",
        "z.1f",
        "Expected time to spare at the make-up. Below zero the bags are late.",
    ),
    Column("Expected to miss", ".1f"),
    Column("Main cause"),
)
_COUNTED_COLUMNS = (
    COUNTED_MISSED,
    Column("Logged going in", help="The area, and the first and last scan there."),
    Column("Logged at make-up", help="The last of them to get there."),
)
_AREA_COLUMNS = (
    Column("All to"),
    Column("Its missed bags", "+z.1f"),
    Column("The day's", "+z.1f", "Missed bags, with those of the flights that queue behind it."),
    Column("Points", "+z,.0f"),
    Column("Points over redraws", help="With other estimates, and so other plans for the rest."),
)


def show_arrival(
    view: View,
    day: OpenDay,
    record: Record,
    review: DayReview,
    arrival: int,
    part: pd.DataFrame | None = None,
    **within: str,
) -> None:
    """Show an arrival's story. `part` has the connections of the trip or container `within`."""
    outcome, hub = review.outcome, review.outcome.hub
    story, name = FlightHistory(record, outcome, arrival), hub.arrival_names[arrival]
    if np.isnan(story.on_block) or story.connections.empty:
        why = "never came" if np.isnan(story.on_block) else "brought no transfer bags"
        show_text(f"The arrival {name} {why}.", "lead")
        return
    links, origin = story.connections if part is None else part, day.origins[arrival]
    stand = hub.stand_names[outcome.facts.stand[arrival]]
    scheduled = day.timeline.scheduled[arrival]
    show_text(
        f"{name}{f' from {origin}' if origin else ''} came to stand {stand} at "
        f"{clock(story.on_block)}, {lateness(story.on_block - scheduled)}.",
        "lead",
    )
    logged = logged_bags(day, arrival=name, **within)
    show_both(view, about_misses(outcome, links, "departure"), logged, "departure")
    planned = "Planned area", PLAN_COLOUR, "Where the plan had the trip before it locked."
    _show_legend(outcome.facts.driver_wait[story.trips], planned)
    note = "above, how far off its estimate was; below, each trip's tightest bags"
    chart = Chart("story", story_figure(story), "Its expected timeline", note)
    show_charts("story", [chart], height=f"{130 + 30 * len(story.trips)}px", zoom_key=name)
    # With the log's columns, the connections need the whole width.
    beside = logged is None
    left, right = st.columns([6, 5], gap="medium") if beside else (st.container(), st.container())
    with left:
        st.subheader("Its connections", anchor=False)
        _show_links(view, outcome, links, "departure", logged)
    with right:
        st.subheader("Would another area have helped?", anchor=False)
        _show_other_areas(view, day, story)
        if st.button("See its last decision in the control room", type="tertiary"):
            view.jump_to(int(np.ceil(story.on_block)) - 1)
            view.select(story.trips[0])
            go_to_page("control_room")
    with folding_section("Every event, in order", "events"):
        events = [Row(at, (clock(time), text)) for at, (time, text) in enumerate(story.events())]
        show_table("events", (Column("Time"), Column("Event", kind="prose")), events, height=420)


def show_departure(view: View, day: OpenDay, review: DayReview, departure: int) -> None:
    """Show the trips that feed a departure, the tightest first."""
    outcome, hub = review.outcome, review.outcome.hub
    links = outcome.misses[outcome.misses["departure"] == departure].sort_values("buffer")
    name, left = hub.departure_names[departure], outcome.facts.off_block[departure]
    logged = logged_bags(day, departure=name)
    if np.isinf(left):
        show_text(f"{name} was cancelled, so its bags count as neither late nor missed.", "lead")
    else:
        closeout = left - hub.closeout_minutes[departure]
        show_text(
            f"{name} left at {clock(left)}, "
            f"{lateness(left - day.timeline.off_block.at(-np.inf)[departure])}, and its bags were "
            f"due by {clock(closeout)}.",
            "lead",
        )
        show_both(view, about_misses(outcome, links, "arrival"), logged, "arrival")
        if len(tightest := links.head(MOST_LANES)):
            ways = journey_times(outcome, tightest)
            known = ways[np.isfinite(ways)]
            labels = [escaped(hub.trip_names[trip]) for trip in tightest["trip"]]
            span = max(known.min(), closeout - 120) - 3, known.max() + 5
            figure = journeys_figure(hub, labels, ways, span)
            _show_legend(outcome.facts.driver_wait[tightest["trip"].to_numpy()])
            note = f"the tightest {len(tightest)} of {counted(len(links), 'trip')}"
            chart = Chart("feeders", figure, "What is expected to feed it", note)
            show_charts("feeders", [chart], height=f"{40 + 22 * len(tightest)}px", zoom_key=name)
    _show_links(view, outcome, links, "arrival", logged)


def _show_legend(driver_waits: Floats, *more: tuple[str, str, str]) -> None:
    entries = [*more, *((name, colour, "") for name, colour in stages_of(driver_waits).items())]
    show("legend", title="◆ is close-out, when bags are due", entries=entries)


def _show_links(
    view: View, outcome: Outcome, links: pd.DataFrame, leg: str, logged: pd.DataFrame | None
) -> None:
    hub, rows = outcome.hub, []
    by_link = (
        {}
        if logged is None
        else dict(list(logged[~logged["assumed"]].groupby(["trip", "departure"])))
    )
    names = hub.departure_names if leg == "departure" else hub.arrival_names
    due = outcome.facts.off_block - hub.closeout_minutes
    for at, link in enumerate(links.to_dict("records")):
        trip, closes = link["trip"], due[link["departure"]]
        main = max(MISS_CAUSES, key=link.__getitem__)
        cause = MISS_CAUSES[main] if link["missed"] >= 0.005 else ""
        cells = (
            names[link[leg]], hub.trip_names[trip], hub.area_names[outcome.plan[trip]],
            clock(closes) if np.isfinite(closes) else "cancelled", link["bags"],
            link["buffer"] if np.isfinite(link["buffer"]) else None, link["missed"], cause,
        )  # fmt: skip
        own = by_link.get((hub.trip_names[trip], hub.departure_names[link["departure"]]))
        counts = () if logged is None else _counted_cells(own)
        rows.append(Row(f"{at} {link_to(leg, cells[0])}", (*cells, *counts)))
    show_table(
        "connections",
        (
            Column("To" if leg == "departure" else "From", kind="link"),
            *_LINK_COLUMNS,
            *(() if logged is None else _COUNTED_COLUMNS),
        ),
        rows,
        note="The tightest first. Select one for its story.",
        empty="No bags.",
        on_pick=lambda row: view.look_up(row.split(" ", 1)[1]),
    )


def _counted_cells(bags: pd.DataFrame | None) -> tuple[float | None, str, str]:
    if bags is None:
        return None, "", ""
    last = bags["at_makeup"].max()
    return bags["missed"].sum(min_count=1), went_in(bags), "" if np.isnan(last) else clock(last)


def _show_other_areas(view: View, day: OpenDay, story: FlightHistory) -> None:
    arrival, names = story.arrival, story.outcome.hub.area_names
    added = cost_of_other_areas(story.record.timeline, story.outcome, arrival)
    batch, answers = None, None
    if not follows_a_log(view.policy):
        drawn = draws(view, day, view.policy, view.settings, delays=False)
        batch = watch_redraws([OtherAreas(draw, arrival) for draw in drawn])
        answers = batch.all_answers()
    again = [
        mean_interval([answer["added"][area, 2] for answer in answers]) if answers else None
        for area in range(len(names))
    ]
    show_text(about_other_areas(names, added, again, by_bags=bool(view.settings.drivers)), "notice")
    redrawn = [written(interval, "point", sign=True) if interval else "" for interval in again]
    columns = _AREA_COLUMNS if batch else _AREA_COLUMNS[:-1]
    rows = [
        Row(area, (names[area], *added[area], redrawn[area])[: len(columns)])
        for area in np.argsort(added[:, 2]).tolist()
        if not np.isnan(added[area, 2])
    ]
    note = "What sending the whole flight there is expected to add, with the others as they were."
    show_table("other-areas", columns, rows, note=note)
    if batch:
        show_progress(batch, "other-areas", "Checking this against luck")
