"""Show a round's results, ranked within each group that met the same conditions."""

from collections.abc import Mapping, Sequence

import streamlit as st

from tbp.training import PASS_MARK
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage import records, roster
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.views.training.instructor.ranking import (
    RankingGroup,
    groups_of,
    left_behind,
    remarks_on,
    result_of,
)
from tbp_ui.views.training.instructor.sign_offs import courses_of
from tbp_ui.views.training.instructor.watching import watch_attempt
from tbp_ui.views.training.labels import state_of

_WHO = Column("Rank", "d", "An attempt that is practice has none."), Column("Trainee", kind="link")
_HOW = Column("Result"), Column("Remarks", kind="prose")
COLUMNS = (*_WHO, Column("Mark", "d", f"From 0 to 100, with a pass at {PASS_MARK}."), *_HOW)
SIGN_OFF = Column("Sign-off", help="In this exercise, over all the trainee's attempts.")
EARLIER_COLUMNS = (
    *_WHO,
    Column("Score", "z.0f", "0 is the nearest-area habit and 100 is the optimiser."),
    Column("Points", ",.0f"),
    *_HOW,
)
DESK_COLUMNS = (
    Column("Trainee", kind="link"),
    Column("Now"),
    Column("Done", ".0%"),
    Column("Decisions", "d"),
    Column("Remarks", kind="prose"),
)
NO_PROOF = (
    "A practice round gives no sign-off, and only an exam’s ranking is proof: everyone has the "
    "same flights here, so answers can be copied from a neighbour or from another browser."
)


def show_leaderboard(round_: Round, attempts: Sequence[SavedAttempt]) -> None:
    """Show who is still at the desk, the ranking of those who have finished, and the absent."""
    groups, standings = groups_of(attempts), {}
    if groups and not round_.exercise.guided:
        courses = courses_of(records.class_attempts())
        standings = {name: course.standing(round_.exercise) for name, course in courses.items()}
    with st.container(key="leaderboard"):
        _show_desks(round_, [a for a in attempts if not (a.finished or a.late)])
        if len(groups) > 1:
            show_text(
                f"These {len(groups)} groups did not meet the same conditions, so each is ranked "
                "by itself.",
                "notice",
            )
        for at, group in enumerate(groups):
            _show_group(f"ranking-{at + 1}", group, standings, apart=len(groups) > 1)
        if standings and not round_.exam:
            show_text(NO_PROOF, "quiet")
        _show_late(left_behind(attempts))
        if absent := absent_from(round_, attempts):
            show_text(f"{'Did not sit' if round_.ended else 'Not begun'}: {', '.join(absent)}.")
        elif not attempts:
            show_text("Nobody took part." if round_.ended else "Nobody is here yet.", "quiet")


def absent_from(round_: Round, attempts: Sequence[SavedAttempt]) -> list[str]:
    """List the trainees who were expected in a round and have no attempt in it."""
    if round_.exam:
        expected = roster.seated_in(round_.id)
    else:
        expected = [] if round_.ended else [trainee.name for trainee in roster.trainees()]
    return sorted(set(expected) - {attempt.name for attempt in attempts}, key=str.casefold)


def _show_desks(round_: Round, unfinished: Sequence[SavedAttempt]) -> None:
    start, end, rows = round_.exercise.start, round_.exercise.end, []
    for saved in sorted(unfinished, key=lambda saved: (saved.name or "").casefold()):
        progress = state_of(saved), (saved.minute - start) / (end - start), saved.decisions
        rows.append(Row(saved.id, (saved.name, *progress, remarks_on(saved))))
    if rows:
        show_text("At the desk", "caption")
        note = "Select a trainee to watch their desk."
        show_table("desks", DESK_COLUMNS, rows, note=note, height=600, on_pick=watch_attempt)


def _show_late(late: Sequence[SavedAttempt]) -> None:
    if late:
        show_text("Not finished when the round ended, and not ranked", "caption")
        rows = [Row(a.id, (a.name, a.mark, result_of(a), remarks_on(a))) for a in late]
        show_table("late", COLUMNS[1:], rows, height=600, on_pick=watch_attempt)


def _show_group(
    key: str, group: RankingGroup, standings: Mapping[str, str], *, apart: bool
) -> None:
    plain = not (apart or group.conditions.earlier_scale or group.conditions.injected)
    show_text("Finished" if plain else group.conditions.description, "caption")
    if group.doubt:
        show_text(f"{group.doubt} They neither pass nor rank.", "notice")
    columns, rows = list(COLUMNS if group.has_marks else EARLIER_COLUMNS), []
    with_standings = bool(standings) and not group.conditions.earlier_scale
    for rank, saved in group.ranked():
        figures = (saved.mark,) if group.has_marks else (saved.earlier_score, saved.points)
        standing = [standings.get(str(saved.name))] * with_standings
        cells = rank, saved.name, *figures, result_of(saved), remarks_on(saved), *standing
        rows.append(Row(saved.id, cells))
    note = "Select a trainee for their debrief."
    if any(saved.is_repeat for _, saved in group.ranked()):
        note = "Select a trainee for their debrief, or to clear a repeat flag."
    columns += [SIGN_OFF] * with_standings
    show_table(key, columns, rows, note=note, height=600, on_pick=watch_attempt)
