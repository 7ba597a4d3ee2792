"""Day review: a finished replay, or what dispatchers really did."""

from dataclasses import replace
from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from tbp_core import InputError, Settings
from tbp_core.analysis.outcome import Outcome
from tbp_core.analysis.review import Review
from tbp_core.analysis.words import FIGURE_NAMES, POLICY_NAMES, TERM_NAMES, clock, counted
from tbp_core.day.sources import Upload
from tbp_core.day.workbook import as_workbook
from tbp_core.model.arrays import Ints
from tbp_core.model.named_settings import flatten
from tbp_core.replay.hindsight import search_hindsight
from tbp_core.replay.plans import read_plan
from tbp_ui.background.library import OpenDay, watch_run
from tbp_ui.background.run import Run
from tbp_ui.charts.heat import heat_figure
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.table import frame_rows, show_table
from tbp_ui.data.intake import once, show_refusal
from tbp_ui.desk import Desk
from tbp_ui.navigation import page_path
from tbp_ui.panels.headlines import show_headlines

OWN = "Your dispatchers"
NOTES = {
    "Overload episodes": "Unbroken stretches over capacity, with the flights behind them.",
    "Missed by cause": "Expected bags, with queueing.",
    "By airline": "The departure's airline.",
    "By wave": "Each arrival belongs to the nearest peak.",
    "By connection time": "From the real on-block to the real off-block.",
    "By flight pair": "Every pair with a bag at risk.",
    "Evenness": "An area is worked evenly if its share of the bags is its share of the capacity.",
    "Against hindsight": "Had this flight alone gone where a heuristic's hindsight plan sends it.",
}


def show_review(desk: Desk, day: OpenDay) -> None:
    run = watch_run(day, desk.policy, desk.settings)
    if not run.finished:
        st.progress(run.progress, "Replaying the day")
        return
    reviews = {POLICY_NAMES[run.policy]: _review_of(day, run)}
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Score real assignments"):
            about = "A table with the columns trip (or flight) and area"
            upload = st.file_uploader(about, ["csv", "tsv", "txt", "xlsx"], key=f"plan-{day.id}")
        own = _review_upload(desk, day, Upload(upload.name, upload.getvalue())) if upload else None
        if isinstance(own, Review):
            reviews = {OWN: own} | reviews
        name = next(iter(reviews))
        if len(reviews) > 1:
            name = st.segmented_control(
                "Review", list(reviews), default=name, required=True, label_visibility="collapsed"
            )
        st.download_button(
            "Download all as Excel",
            partial(workbook, reviews, name),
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
        show_table("own-against-policy", *frame_rows(_scores(reviews)), note=note, height=230)
    else:
        show_headlines({run.policy: review.outcome.score}, whole_day=True)

    def go(minute: int) -> None:
        desk.jump_to(int(minute))
        st.session_state["to-control-room"] = True

    if st.session_state.pop("to-control-room", False):
        st.switch_page(page_path("control_room"))
    chart = Chart(
        "heat", heat_figure(review), "Load over the day", "percent of capacity; blank is closed"
    )
    show_charts(
        "heat", [chart], height=f"{50 + 24 * len(review.percent)}px", view=day.id, on_pick=go
    )
    part = st.segmented_control(
        "Table", list(NOTES), default=next(iter(NOTES)), required=True, label_visibility="collapsed"
    )
    table = _tables(review)[part]
    shown = table.assign(minute=table["minute"].map(clock)).rename(columns={"minute": "time"})
    show_table(
        part.lower().replace(" ", "-"),
        *frame_rows(shown),
        note=f"{NOTES[part]} Select a row to open that minute in the control room.",
        empty="None.",
        on_pick=lambda at: go(table["minute"].tolist()[at]),
    )


def _review_upload(desk: Desk, day: OpenDay, file: Upload) -> Review | InputError:
    return once(
        "own-plan",
        (file, day.id, desk.settings),
        lambda: _review(day, read_plan(day.timeline, file), desk.settings),
    )


def workbook(reviews: dict[str, Review], name: str) -> bytes:
    review = reviews[name]
    outcome, hub = review.outcome, review.outcome.hub
    about = {
        "day": review.day.name,
        "origin": review.day.origin,
        "digest": review.day.digest,
        "plan": name,
    }
    about |= {key: str(value) for key, value in flatten(outcome.settings).items()}
    load = pd.DataFrame(review.percent.T[review.busy_steps], columns=hub.area_names)
    steps = range(review.busy_steps.start, review.busy_steps.stop)
    sheets = {
        "About": pd.DataFrame(list(about.items()), columns=["key", "value"]),
        "Score": _scores(reviews),
        "Load in percent": load.set_axis(
            hub.times(list(map(outcome.minute_of, steps)))
        ).reset_index(names="step_start", allow_duplicates=True),
        "Assignments": pd.DataFrame(
            {"trip": hub.trip_names[outcome.trips], "area": hub.area_names[outcome.areas]}
        ),
    }
    for title, table in _tables(review).items():
        sheets[title] = table.assign(minute=hub.times(table["minute"].tolist())).rename(
            columns={"minute": "time"}
        )
    return as_workbook(sheets)


@lru_cache(maxsize=4)
def _tables(review: Review) -> dict[str, pd.DataFrame]:
    causes = {"area": "choice_of_area"}
    missed = [
        review.missed_by(by).rename(columns=causes)
        for by in ("airline", "wave", "connection", "pair")
    ]
    return dict(
        zip(
            NOTES,
            (review.episodes, review.causes, *missed, review.evenness, review.regrets),
            strict=True,
        )
    )


def _scores(reviews: dict[str, Review]) -> pd.DataFrame:
    scores = {name: review.outcome.score for name, review in reviews.items()}
    columns = {
        name: [*(getattr(s, f) for f in FIGURE_NAMES), *s.terms.values()]
        for name, s in scores.items()
    }
    return pd.DataFrame(
        {"figure": [*FIGURE_NAMES.values(), *(f"{n}, points" for n in TERM_NAMES.values())]}
        | columns
    )


@lru_cache(maxsize=4)
def _review_of(day: OpenDay, run: Run) -> Review:
    return _review(day, run.record.area, run.record.settings)


def _review(day: OpenDay, plan: Ints, settings: Settings) -> Review:
    timeline = day.timeline
    outcome = Outcome(timeline.hub, timeline.final, plan, settings)
    return Review(day.day, timeline, outcome, search_hindsight(timeline, replace(settings, seed=0)))
