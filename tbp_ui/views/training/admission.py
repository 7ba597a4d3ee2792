"""Decide which attempts a visitor may see."""

from collections.abc import Sequence

from tbp_ui.access import Visitor
from tbp_ui.storage import records
from tbp_ui.storage.records import Round, SavedAttempt


def attempts_open_to(visitor: Visitor, round_: Round | None) -> list[SavedAttempt]:
    """List a visitor's attempts. An owner has all made outside a class, in whichever browser.

    During a class's exam there is only that attempt, as the others' debriefs would be a crib.
    """
    if visitor.role == "owner":
        return records.attempts("name", None)
    mine = records.attempts("owner", visitor.token)
    return [a for a in mine if a.round == round_.id] if round_ and round_.exam else mine


def attempt_to_show(
    wanted: int | None, visitor: Visitor, mine: Sequence[SavedAttempt], *, resume: bool
) -> int | None:
    """Pick an unfinished exam, else the one wanted, else with `resume` a closed tab's attempt."""
    own = [attempt for attempt in mine if attempt.owner == visitor.token]
    if exam := next((a for a in own if a.exam and not a.finished), None):
        return exam.id
    if wanted in [attempt.id for attempt in mine]:
        return wanted
    return own[0].id if resume and own and not own[0].finished else None
