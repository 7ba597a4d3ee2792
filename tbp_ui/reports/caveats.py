"""Say what a verdict rests on, in the same words wherever one is given."""

from collections.abc import Iterable
from functools import lru_cache

from tbp.experiments import FEW_ESTIMATES, Change, has_too_few_estimates
from tbp_core.day import Day
from tbp_core.model import Settings

LUCKS = {False: "On this day", True: "On days like this"}
"""These label a verdict by whether the delays are redrawn too."""

_ESTIMATED = "Drives to a new place are estimated from the day's other drives, as an assumption."
_CAVEATS = {
    "weight": "Other weights make other points, so compare the bags and minutes.",
    "new-area": _ESTIMATED,
    "move-area": _ESTIMATED,
    "cancel": "A cancelled flight's bags are not counted as missed, so a saving is no real gain.",
    "stands": "Whether the stand is free is not checked.",
}

_too_few = lru_cache(maxsize=8)(has_too_few_estimates)


def redraws_in_words(day: Day, settings: Settings, count: int, *, delays: bool) -> str:
    """Say what a redraw is, how many there were, and what to beware of."""
    dealt = "delays and arrival estimates" if delays else "errors in the arrival estimates"
    return (
        f"Each of the {count} redraws is this day with its {dealt} dealt out afresh among the "
        f"flights. Intervals are 95%. {redraw_caveats(day, settings)}"
    ).strip()


def redraw_caveats(day: Day, settings: Settings) -> str:
    """Say what the redraws of this day have to assume, if anything."""
    told = [f"This day {FEW_ESTIMATES}."] if _too_few(day) else []
    if settings.engine != "fast":
        told.append("Redraws use the fast engine, a heuristic.")
    return " ".join(told)


def what_if_caveat(changes: Iterable[Change]) -> str:
    """Say what a reader must know about changes of these kinds, if anything."""
    return " ".join(dict.fromkeys(_CAVEATS[c.kind] for c in changes if c.kind in _CAVEATS))
