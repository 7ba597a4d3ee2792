"""Show what the model expects of one day: its totals, its missed bags and its load."""

from functools import lru_cache, partial

import streamlit as st

from tbp.analysis import EPISODES, DayReview, Outcome
from tbp.data import kept_with_log
from tbp.experiments import Agreement, check_kept_day, hindsight_plan
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.charts.heat import heat_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.download import download_button
from tbp_ui.components.markup import on_press, show, show_text
from tbp_ui.reports.caveats import habit_caveat
from tbp_ui.reports.review import TOTALS, expected_under, workbook
from tbp_ui.storage.home import cache
from tbp_ui.view import View
from tbp_ui.views.review.breakdowns import LOAD, MISSED, show_breakdown
from tbp_ui.views.review.dispatchers import comparison_so_far
from tbp_ui.views.review.filters import choose_filters, show_filters
from tbp_ui.views.review.hindsight import marks_so_far, show_hindsight

_ALL_MISSED = "total", "missed"


def finished_review(view: View, day: OpenDay) -> tuple[LiveReplay, DayReview] | None:
    """Return the replay with its review, or show progress until the day is replayed."""
    replay = watch_replay(day, view.policy, view.settings)
    if not replay.finished:
        st.progress(replay.progress, "Replaying the day")
        return None
    return replay, _review_of(day, replay)


def show_day(view: View, day: OpenDay) -> None:
    """Show the replay's figures within the filters, each with the flights behind it."""
    if not (finished := finished_review(view, day)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        show_text(expected_under([view.policy.label]), "title")
        choose_filters(view, finished[1])
        review = _within(finished[1], view.filters)
        make = partial(_workbook, view, day, review)
        download_button("Download all as Excel", make, "review.xlsx", key="review-workbook")
    with st.container(horizontal=True, vertical_alignment="center"):
        show_filters(view)
        if caveat := habit_caveat(day.day, view.policy, delays=False):
            show_text(caveat, "quiet")
    totals = {name: one for name, one in TOTALS.items() if view.research or name != "points"}
    show("totals", totals=totals, values=review.totals, behind=MISSED.chosen or _ALL_MISSED)
    on_press("totals", partial(MISSED.choose, "total"))
    show_breakdown(view, day, review, MISSED, *_ALL_MISSED)
    _show_load(view, day, review)
    if view.research:
        show_hindsight(view, day, review)


def _show_load(view: View, day: OpenDay, review: DayReview) -> None:
    note = f"{'these bags ' if view.filters else ''}in percent of capacity; blank is closed"
    show_charts(
        "heat", [Chart("heat", heat_figure(review), "Expected load over the day", note)],
        height=f"{50 + 24 * len(review.percent)}px", zoom_key=day.id,
        on_pick=lambda cell: LOAD.choose("step", *map(int, cell.split())),
    )  # fmt: skip
    dearest = review.episodes[["minute", "area"]].head(1).to_numpy().tolist()
    show_breakdown(view, day, review, LOAD, *((EPISODES, *dearest[0]) if dearest else ()))


def _workbook(view: View, day: OpenDay, review: DayReview) -> bytes:
    """Make the review's workbook, with the check and what the page's redraws have found so far."""
    more = comparison_so_far(view, day)
    if kept_with_log(day.id):
        more |= Agreement([check_kept_day(day.id, cache())]).tables
    return workbook(review, view.policy.label, more, marks_so_far(view, day))


_within = lru_cache(maxsize=8)(DayReview.within)


@lru_cache(maxsize=4)
def _review_of(day: OpenDay, replay: LiveReplay) -> DayReview:
    best = hindsight_plan(day.day.digest, day.timeline, replay.record.settings, cache())
    return DayReview(day.day, day.timeline, Outcome.of(replay.record), best)
