"""Day review: a finished replay, or what dispatchers really did."""

from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from tbp_core import InputError, Settings
from tbp_core.analysis.outcome import Outcome
from tbp_core.analysis.review import DayReview
from tbp_core.day.clock import clock
from tbp_core.day.wording import counted
from tbp_core.files.sources import Upload
from tbp_core.model.arrays import Ints
from tbp_core.replay.plans import read_plan
from tbp_core.verdicts.questions import Regrets, hindsight_plan
from tbp_ui.background.library import OpenDay, watch_replay
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.charts.heat import heat_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.data.intake import once, show_refusal
from tbp_ui.navigation import page_path
from tbp_ui.panels.headlines import show_headlines
from tbp_ui.panels.luck import draws, show_progress, watch_redraws
from tbp_ui.reports.luck import redraws_in_words
from tbp_ui.reports.review import (
    AGAINST_HINDSIGHT,
    MARKS_EXPLAINED,
    NOTES,
    review_scores,
    review_tables,
    with_marks,
    workbook,
)
from tbp_ui.reports.tables import frame_rows
from tbp_ui.storage.home import cache
from tbp_ui.view import View

OWN = "Your dispatchers"


def show_review(view: View, day: OpenDay) -> None:
    replay = watch_replay(day, view.policy, view.settings)
    if not replay.finished:
        st.progress(replay.progress, "Replaying the day")
        return
    reviews = {replay.policy.label: _review_of(day, replay)}
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Score real assignments"):
            about = "A table with the columns trip (or flight) and area"
            upload = st.file_uploader(about, ["csv", "tsv", "txt", "xlsx"], key=f"plan-{day.id}")
        own = _review_upload(view, day, Upload(upload.name, upload.getvalue())) if upload else None
        if isinstance(own, DayReview):
            reviews = {OWN: own} | reviews
        name = next(iter(reviews))
        if len(reviews) > 1:
            name = st.segmented_control(
                "Review", list(reviews), default=name, required=True, label_visibility="collapsed"
            )
        st.download_button(
            "Download all as Excel",
            partial(_workbook, view, day, reviews, name),
            "review.xlsx",
            on_click="ignore",
        )
    if isinstance(own, InputError):
        show_refusal("plan", own)
    review = reviews[name]
    if len(reviews) > 1:
        breaches = reviews[OWN].outcome.score.pairing_breaches
        note = (
            f"{counted(len(breaches), 'trip')} of yours break pairing. {', '.join(breaches[:20])}"
        )
        show_table("own-against-policy", *frame_rows(review_scores(reviews)), note=note, height=230)
    else:
        show_headlines({replay.policy: review.outcome.score}, whole_day=True)

    def go(minute: int) -> None:
        view.jump_to(int(minute))
        st.session_state["to-control-room"] = True

    if st.session_state.pop("to-control-room", False):
        st.switch_page(page_path("control_room"))
    chart = Chart(
        "heat", heat_figure(review), "Load over the day", "percent of capacity; blank is closed"
    )
    show_charts(
        "heat", [chart], height=f"{50 + 24 * len(review.percent)}px", zoom_key=day.id, on_pick=go
    )
    part = st.segmented_control(
        "Table", list(NOTES), default=next(iter(NOTES)), required=True, label_visibility="collapsed"
    )
    table = review_tables(review)[part]
    if part == AGAINST_HINDSIGHT and name != OWN:
        table = _marked(view, day, table)
    shown = table.assign(minute=table["minute"].map(clock)).rename(columns={"minute": "time"})
    show_table(
        part.lower().replace(" ", "-"),
        *frame_rows(shown),
        note=f"{NOTES[part]} Select a row to open that minute in the control room.",
        empty="None.",
        on_pick=lambda at: go(table["minute"].tolist()[at]),
    )


def _workbook(view: View, day: OpenDay, reviews: dict[str, DayReview], name: str) -> bytes:
    """With the marks for luck, if the page has worked them out."""
    kept = [cache().get(Regrets(d).key) for d in draws(view, day, view.policy, delays=False)]
    return workbook(reviews, name, [a for a in kept if a] if all(kept) and name != OWN else [])


def _marked(view: View, day: OpenDay, regrets: pd.DataFrame) -> pd.DataFrame:
    batch = watch_redraws(day, list(map(Regrets, draws(view, day, view.policy, delays=False))))
    show_progress(batch, "review", "Checking which of these were luck")
    if not (answers := batch.all_answers()):
        return regrets
    about = redraws_in_words(day.day, view.settings, view.redraws, delays=False)
    show_text(f"{about.replace(' Intervals are 95%.', '')} {MARKS_EXPLAINED}", "quiet")
    return with_marks(regrets, day.timeline.hub, answers)


def _review_upload(view: View, day: OpenDay, file: Upload) -> DayReview | InputError:
    return once(
        "own-plan",
        (file, day.id, view.settings),
        lambda: _review(day, read_plan(day.timeline, file, day.day), view.settings),
    )


@lru_cache(maxsize=4)
def _review_of(day: OpenDay, replay: LiveReplay) -> DayReview:
    return _review(day, replay.record.area, replay.record.settings)


def _review(day: OpenDay, plan: Ints, settings: Settings) -> DayReview:
    timeline = day.timeline
    outcome = Outcome(timeline.hub, timeline.final, plan, settings)
    return DayReview(
        day.day, timeline, outcome, hindsight_plan(day.day.digest, timeline, settings, cache())
    )
