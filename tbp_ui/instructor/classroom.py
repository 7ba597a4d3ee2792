"""The instructor's view of a class: set an exercise, watch, disrupt, and rank."""

import os
from collections.abc import Sequence
from typing import Any

import streamlit as st

from tbp_core import InputError
from tbp_core.analysis.disruption_text import describe
from tbp_core.day.clock import clock
from tbp_core.training.stretch import stretch_of
from tbp_ui.access import sharing
from tbp_ui.background.library import open_day
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show, show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, Saved
from tbp_ui.training.callbacks import guarded
from tbp_ui.training.catalogue import all_exercises, set_up
from tbp_ui.training.disruption_form import disruption_form
from tbp_ui.training.modes import choose_mode, mode_of, state_of
from tbp_ui.training.open_attempt import HELP_GRADES

COLUMNS = (
    Column("Rank", "d"),
    Column("Trainee"),
    Column("Score", "z.0f", "Their best: 0 is the nearest-area habit and 100 is the optimiser."),
    Column("Points", ",.0f"),
    Column("Most help"),
    Column("Rewinds", "d"),
    Column("Attempts", "d"),
    Column("Now"),
    Column("Done", ".0%"),
    Column("Decisions", "d"),
)


def show_classroom() -> None:
    if sharing():
        refresh_soon(2.0)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("Trainees join at")
            link = f"{os.environ[SHARE_VARIABLE]}/training?code={records.access_codes()['trainee']}"
            st.code(link, None, width=640)
        _set_exercise()
    else:
        st.markdown("To run a class, start tbp with `tbp app --share`. It prints the links to use.")
    rounds = {round_.id: round_ for round_ in records.rounds()}
    if not rounds:
        show_text(
            f"Joined: {', '.join(records.trainee_names().values()) or 'nobody yet'}.", "quiet"
        )
        return
    left, right = st.columns([5, 2], gap="large")
    with left:
        st.subheader("Leaderboard", anchor=False)
        chosen = st.selectbox(
            "Round",
            list(rounds),
            format_func=lambda at: f"{rounds[at].started_at[:16]} {rounds[at].exercise.title}",
            key=f"round-{len(rounds)}",
            label_visibility="collapsed",
        )
        attempts = records.attempts("round", chosen)
        rows = _leaderboard(rounds[chosen], attempts)
        show_table("leaderboard", COLUMNS, rows, empty="Nobody has joined yet.", height=600)
    if sharing() and not rounds[chosen].ended:
        with right:
            _disrupt(rounds[chosen], attempts)


def _set_exercise() -> None:
    if current := records.current_round():
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            show("exercise", exercise=current.exercise, about=f"Set now · {mode_of(current)}")
            st.button("End this round", on_click=guarded(records.end_round))
        return
    exercises = all_exercises()
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        at = st.selectbox(
            "Exercise",
            range(len(exercises)),
            format_func=lambda at: f"{at + 1}. {exercises[at].title}",
            label_visibility="collapsed",
            width=280,
        )
        exam, speed = choose_mode("class")
        if st.button("Set for the class", type="primary"):
            try:
                records.start_round(set_up(exercises[at], exam=exam, speed=speed))
                refresh_soon(0.01)
            except InputError as error:
                st.session_state["not-set"] = at, str(error)
    if (problem := st.session_state.get("not-set")) and problem[0] == at:
        show_text(problem[1], "notice")


def _leaderboard(round_: Round, attempts: Sequence[Saved]) -> list[Row]:
    start, end = round_.exercise.start, round_.exercise.end
    entries: list[tuple[tuple[int, float, float], tuple[Any, ...]]] = []
    for token, name in records.trainee_names().items():
        theirs = [attempt for attempt in attempts if attempt.owner == token]
        if not theirs:
            if not round_.ended:
                entries.append(((2, 0.0, 0.0), (name, *[None] * 4, 0, "not begun", None, None)))
            continue
        latest, best = theirs[0], min(theirs, key=_standing)
        result = best.mark, best.points, HELP_GRADES[best.help], best.rewinds, len(theirs)
        progress = state_of(latest), (latest.minute - start) / (end - start), latest.decisions
        entries.append((_standing(best), (name, *result, *progress)))
    entries.sort(key=lambda entry: entry[0])
    standings = [standing for standing, _ in entries]
    return [
        Row(cells[0], (None if standing[0] else standings.index(standing) + 1, *cells))
        for standing, cells in entries
    ]


def _standing(attempt: Saved) -> tuple[int, float, float]:
    return int(not attempt.finished), -(attempt.mark or 0.0), attempt.points or 0.0


def _disrupt(round_: Round, attempts: Sequence[Saved]) -> None:
    st.subheader("Disrupt everyone", anchor=False)
    exercise, injected = round_.exercise, records.injected(round_id=round_.id)
    furthest = max((int(a.minute) for a in attempts if not a.finished), default=exercise.start)
    show_text(
        f"It is announced at {clock(furthest)}, where the furthest trainee is, so that all meet it "
        "at the same minute. Attempts that are finished stay as they are.",
        "quiet",
    )
    timeline = stretch_of(open_day(round_.day).timeline, exercise, injected).timeline
    announce = guarded(lambda event: records.inject(event, round_id=round_.id))
    disruption_form("class", timeline, furthest, "Announce it", announce)
    for event in (*exercise.disruptions, *injected):
        show_text(f"{clock(event.announced)}: {describe(event)}.", "quiet")
