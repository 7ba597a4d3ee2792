"""Show where one more staffed hour would help most."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from tbp import data
from tbp.analysis import Outcome, mean_interval
from tbp.experiments import Arrays, Change, Effect, figure_of, ranking, staffed_hours
from tbp_core.day import clock, listed
from tbp_ui.background.open_days import OpenDay, watch_replay
from tbp_ui.components.controls import bind_choice
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.differences import RANKED_FIGURES, WITH_INTERVAL, added_cell
from tbp_ui.panels.redraws import await_answers, draws
from tbp_ui.reports.caveats import habit_caveat, times_in_words
from tbp_ui.reports.savings import MISSED
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage.home import cache
from tbp_ui.view import View

COLUMNS = (
    Column("Place", help="One more than the number of hours that are clearly better."),
    Column("Hour"),
    *(Column(name, help=WITH_INTERVAL) for name in RANKED_FIGURES.values()),
    Column("Verdict", help="It is on the figure by which the hours are ranked."),
    Column("Ties with", kind="prose"),
)


def show_staffed_hours(view: View, day: OpenDay) -> None:
    """Offer to rank the most crowded hours by what more staff saves in them, over redraws."""
    st.subheader("Where would one more staffed hour help most?", anchor=False)
    replay = watch_replay(day, view.policy, view.claim_settings)
    if not replay.finished:
        st.progress(replay.progress, "Replaying the day to find its crowded hours")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        person = data.figure_of(day.day, data.PERSON_RATE)
        about = f"More people for that hour, {data.rate_in_words(person)}"
        people = st.number_input(about, 1, 250, width=440, **bind_choice("more_people"))
        hours = staffed_hours(Outcome.of(replay.record), people * person.value)
        drawn = draws(view, day, view.policy, delays=view.delays)
        questions = [Effect(draw, (hour,)) for hour in hours for draw in drawn]
        if not questions:
            show_text("No area is ever crowded on this day, so there is nothing to rank.", "quiet")
            return
        last = questions[-1].key
        if st.session_state.get("ranking") != last and cache().get(last) is None:
            start = partial(st.session_state.update, ranking=last)
            st.button("Rank the hours", type="primary", on_click=start)
            return
    doing = "Replaying the most crowded hours"
    if answers := await_answers(questions, "hours", doing):
        _show_ranking(hours, answers, by_bags=bool(view.claim_settings.drivers))
        habit = habit_caveat(day.day, view.policy, hours, delays=view.delays)
        show_text(f"{times_in_words(day.day, view.claim_settings)} {habit}".strip(), "quiet")


def _show_ranking(hours: Sequence[Change], answers: Sequence[Arrays], *, by_bags: bool) -> None:
    added = {
        one: figure_of(answers, one, "added").reshape(len(hours), -1) for one in RANKED_FIGURES
    }
    judged = MISSED if by_bags else "objective"
    places, rows = ranking(added[judged]), []
    for at, place, tied_with in places:
        shared = sum(one.place == place for one in places) > 1
        hour = f"{hours[at].area}, {clock(hours[at].start)} to {clock(hours[at].end)}"
        found = {figure: mean_interval(added[figure][at]) for figure in RANKED_FIGURES}
        ties = listed([f"{hours[o].area} at {clock(hours[o].start)}" for o in tied_with], 3)
        if 1 < len(tied_with) == len(hours) - 1:
            ties = "All the others"
        cells = *(added_cell(*one) for one in found.items()), found[judged].verdict, ties
        rows.append(Row(at, (f"{place} (tie)" if shared else str(place), hour, *cells)))
    note = (
        f"What each adds, ranked by {RANKED_FIGURES[judged].lower()}. Hours tie when the "
        "difference between them, redraw by redraw, is not clear."
    )
    show_table("staffed-hours", COLUMNS, rows, note=note, height=480)
