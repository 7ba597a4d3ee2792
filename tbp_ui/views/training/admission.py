"""Which attempts a visitor may see."""

from collections.abc import Sequence

from tbp_ui.access import Visitor
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, SavedAttempt


def attempts_open_to(visitor: Visitor, round_: Round | None) -> list[SavedAttempt]:
    """On one's own computer, all that were not made in a class, whichever browser made them.

    During a class's exam only that attempt, as the others' debriefs would be a crib.
    """
    if visitor.role == "owner":
        return records.attempts("name", None)
    mine = records.attempts("owner", visitor.token)
    return [a for a in mine if a.round == round_.id] if round_ and round_.exam else mine


def attempt_to_show(
    wanted: int | None, visitor: Visitor, mine: Sequence[SavedAttempt], *, resume: bool
) -> int | None:
    """An unfinished exam comes before all else. With `resume`, so does a closed tab's attempt."""
    own = [attempt for attempt in mine if attempt.owner == visitor.token]
    if exam := next((a for a in own if a.exam and not a.finished), None):
        return exam.id
    if wanted in [attempt.id for attempt in mine]:
        return wanted
    return own[0].id if resume and own and not own[0].finished else None
