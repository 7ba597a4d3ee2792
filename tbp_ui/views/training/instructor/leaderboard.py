"""Show a round's results, ranked within each group that met the same conditions."""

from collections.abc import Sequence

import streamlit as st

from tbp.training import PASS_MARK
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage import roster
from tbp_ui.storage.records import Round, SavedAttempt
from tbp_ui.views.training.instructor.ranking import RankingGroup, groups_of, remarks_on, result_of
from tbp_ui.views.training.instructor.watching import watch_attempt
from tbp_ui.views.training.labels import state_of

_WHO = Column("Rank", "d", "Unaided first attempts come first."), Column("Trainee", kind="link")
_HOW = Column("Result"), Column("Remarks", kind="prose")
COLUMNS = (*_WHO, Column("Mark", "d", f"From 0 to 100, with a pass at {PASS_MARK}."), *_HOW)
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


def show_leaderboard(round_: Round, attempts: Sequence[SavedAttempt]) -> None:
    """Show who is still at the desk, the ranking of those who have finished, and the absent."""
    groups = groups_of(attempts)
    with st.container(key="leaderboard"):
        _show_desks(round_, [attempt for attempt in attempts if not attempt.finished])
        if len(groups) > 1:
            show_text(
                f"These {len(groups)} groups did not meet the same conditions, so each is ranked "
                "by itself.",
                "notice",
            )
        for at, group in enumerate(groups):
            _show_group(f"ranking-{at + 1}", group, apart=len(groups) > 1)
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


def _show_group(key: str, group: RankingGroup, *, apart: bool) -> None:
    earlier, rows = group.conditions.earlier_scale, []
    plain = not (apart or earlier or group.conditions.injected)
    show_text("Finished" if plain else group.conditions.description, "caption")
    if group.doubt:
        show_text(f"{group.doubt} They neither pass nor rank.", "notice")
    for rank, saved in group.ranked():
        figures = (saved.earlier_score, saved.points) if earlier else (saved.mark,)
        cells = rank, saved.name, *figures, result_of(saved), remarks_on(saved)
        rows.append(Row(saved.id, cells))
    columns, note = EARLIER_COLUMNS if earlier else COLUMNS, "Select a trainee for their debrief."
    show_table(key, columns, rows, note=note, height=600, on_pick=watch_attempt)
