"""Say what a verdict rests on, in the same words wherever one is given."""

from collections.abc import Iterable
from functools import lru_cache

from tbp.analysis import PERCENT, written
from tbp.data import Dispatchers, dispatchers_of, figure_of
from tbp.experiments import FEW_ESTIMATES, Change, ComingDay, has_too_few_estimates
from tbp_core.day import Day, counted, listed
from tbp_core.model import Settings
from tbp_core.policies import Policy

LUCKS = {False: "On this day", True: "On days like this"}
"""These label a verdict by whether the delays are redrawn too."""

SPREADS = {"unload_spread": "unloading", "drive_spread": "drives"}
EXACT_TIMES = "Times are exact: unloading and drives take just as long as planned."
BY_MISSED_BAGS = (
    "Judge drivers by missed bags. Late trips smooth the peaks, so a shortage can lower the points."
)
WITHOUT_DRIVERS = (
    "The bound leaves drivers out, as if one were always free. A shortage can lower the points, so "
    "a replay may come in under it, and its gap to the bound would mean nothing."
)

NOT_CHECKED_IN_RETIMING = (
    "Slots, aircraft rotations, crews and connections at other airports are not checked."
)

_ESTIMATED = "Drives to a new place are estimated from the day's other drives, as an assumption."
_CAVEATS = {
    "weight": "Other weights make other points, so compare the bags and minutes.",
    "new-area": _ESTIMATED,
    "move-area": _ESTIMATED,
    "cancel": "A cancelled flight's bags are not counted as missed, so a saving is no real gain.",
    "stands": "Whether the stand is free is not checked.",
    "drivers": BY_MISSED_BAGS,
    "mct": "The unsold bags are taken not to come here at all, and nobody takes their seats. "
    "That also shortens the queues for the others.",
    "retime": f"{NOT_CHECKED_IN_RETIMING} On days that flights were picked from, it saves more "
    "than it will on others.",
}
_GAPS_IN_LOG = {
    **dict.fromkeys(("shifts", "extra-staff"), "wherever an area's opening hours change"),
    **dict.fromkeys(("flights", "retime"), "wherever a moved flight finds other areas open"),
    "new-area": "on which flights use the new area",
    "stands": "for a flight at another stand",
}

_too_few = lru_cache(maxsize=8)(has_too_few_estimates)


def redraws_in_words(day: Day, settings: Settings, count: int, *, delays: bool) -> str:
    """Say what a redraw is, how many there were, and what to beware of."""
    dealt = "delays and arrival estimates" if delays else "errors in the arrival estimates"
    times = ", and with other times for unloading and drives" if settings.times_vary else ""
    how = f"its {dealt} dealt out afresh among the flights"
    if isinstance(day, ComingDay):
        how = "the delays of one past day" if day.past else "other delays"
    return (
        f"Each of the {count} redraws is this day with {how}{times}. Intervals are 95%. "
        f"{redraw_caveats(day, settings)}"
    ).strip()


def period_in_words(days: int, redraws: int) -> str:
    """Say how a what-if over a period was run."""
    if days == 1:
        return f"The period has one day, so the 95% intervals are over its {redraws} redraws."
    each = f"Each of the {counted(days, 'day')} is replayed on {counted(redraws, 'redraw')}."
    return f"{each} Figures are a day's, and the 95% intervals are over the days."


def redraw_caveats(day: Day, settings: Settings) -> str:
    """Say what the redraws of this day have to assume, if anything."""
    told = [f"This day {FEW_ESTIMATES}."] if _too_few(day) else []
    if isinstance(day, ComingDay):
        past = f"The delays are those of {counted(len(day.past), 'past day')}, and no others."
        told = [past if day.past else "With no past days, the delays are assumed."]
    if settings.engine != "fast":
        told.append("Redraws use the fast engine, a heuristic.")
    return " ".join(told)


def times_in_words(day: Day, settings: Settings) -> str:
    """Say by how much unloading and drives vary, and who says so; or that they do not."""
    if not settings.times_vary:
        return EXACT_TIMES
    told = {}
    for name, what in SPREADS.items():
        if spread := getattr(settings, name):
            own = figure_of(day, name)
            basis = own.basis if own.value == spread else "your setting"
            told[f"{what} by about {written(100 * spread, PERCENT)}"] = basis
    if len(bases := set(told.values())) == 1:
        return f"Times vary: {' and '.join(told)} ({bases.pop()})."
    return f"Times vary: {' and '.join(f'{part} ({basis})' for part, basis in told.items())}."


def times_in_a_command(day: Day, settings: Settings) -> str:
    """Say the same under a command's figures, and how to let exact times vary."""
    if settings.times_vary:
        return times_in_words(day, settings)
    flags = (f"--set {n}={figure_of(day, n).value:g}" for n in SPREADS)
    return f"{EXACT_TIMES} To let them vary, add {' '.join(flags)}."


def what_if_caveat(changes: Iterable[Change]) -> str:
    """Say what a reader must know about changes of these kinds, if anything."""
    return " ".join(dict.fromkeys(_CAVEATS[c.kind] for c in changes if c.kind in _CAVEATS))


def policy_in_words(policy: Policy, *, delays: bool = False) -> str:
    """Name a policy in mid-sentence, where the label "As it happened" would not read."""
    if not isinstance(policy, Dispatchers):
        return policy.label
    return "your dispatchers' habit" if delays or not policy.logged else "your dispatchers' choices"


def habit_caveat(day: Day, policy: Policy, changes: Iterable[Change] = (), *, delays: bool) -> str:
    """Say where the dispatchers' habit stands in for the bag log, if it does under this policy."""
    if not isinstance(policy, Dispatchers) or (own := dispatchers_of(day)) is None:
        return ""
    habit = "the dispatchers' learnt habit" if own.is_learnt else "the habit seen on this day alone"
    if own.logged is None:
        return f"This day has no bag log, so {habit} chooses the areas."
    if delays:
        return f"The bag log cannot speak for other delays, so {habit} chooses the areas."
    cases = list(dict.fromkeys(filter(None, map(_gap_in_log, changes))))
    if own.logged.unanswered:
        cases.append(f"for {counted(own.logged.unanswered, 'trip')} with no logged area")
    return f"{habit.capitalize()} stands in for the bag log {listed(cases)}." if cases else ""


def _gap_in_log(change: Change) -> str:
    """Say where a change leaves the bag log without an answer, if it does."""
    if change.kind == "staffing":
        return "" if change.value else "where an area is closed"
    if change.kind == "retime" and change.name != "arrival":
        return ""
    return _GAPS_IN_LOG.get(change.kind, "")
