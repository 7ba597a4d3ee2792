"""Word a comparison: why one choice was worse, what speaks against the other, and the advice."""

from tbp.training.comparison import ABOUT_QUEUES, LEAST_PERCENT, Cause, Comparison, Pair
from tbp.training.feedback import FULL, AreaOption
from tbp_core.day import clock, listed

_WAITING, _BUSY = "bag-minutes of queueing", "bags above the desired level"
_SAVED: dict[Cause, str] = {
    "tight": "the bags at risk",
    "trust": "the risk from a late flight",
    "late": "the late bags",
    "driving": "the longer drive",
    "belt": "the time on the belts",
    "jam": "the queue",
    "make-way": "the queue",
    "spill": "the queue",
    "later": "the queue for later flights",
    "headroom": "the risk of a queue",
    "busy": "the crowding",
    "busy-later": "the crowding",
}
_ADVICE: dict[Cause, str] = {
    "tight": "Send tight bags where fewer are at risk.",
    "trust": "Leave time to spare: a flight often comes after its estimate.",
    "late": "Send tight bags the quickest way, even if the risk figures are alike.",
    "belt": "Count the time on the belts as well as the drive.",
    "make-way": "Move a flight that is still open, to make room for another.",
    "spill": "Look at how long a queue lasts, as well as at its peak.",
    "later": "Leave room for the flights that are just behind.",
    "headroom": "Leave headroom: an estimate is not a promise.",
    "busy": "Keep an area under its desired level when that costs little.",
    "busy-later": "Leave room for the flights that are just behind.",
    "close": "Weigh the drive, the risk and the bars together.",
}
LEFT_OUT: dict[Cause, str] = {
    "tight": "The lesson does not weigh every bag at risk.",
    "trust": "The lesson does not allow for every late flight.",
    "late": "The lesson leaves out bags that are late but may still fly.",
    "driving": "The lesson does not weigh a longer drive against what it gains.",
    "belt": "The lesson leaves out the time on the belts.",
    "jam": "The lesson does not count the full cost of this queue.",
    "make-way": "The lesson leaves out that another flight could have made room.",
    "spill": "The lesson goes by the peak, and leaves out how long a queue lasts.",
    "later": "The lesson takes one flight at a time, and leaves out those just behind.",
    "headroom": "The lesson goes by the charts, which move when flights come early or late.",
    "busy": "The lesson leaves out the cost of work above the desired level.",
    "busy-later": "The lesson takes one flight at a time, and leaves out those just behind.",
    "close": "The lesson leaves out small differences, which can add up.",
}
"""These stand in for the advice where a choice followed the lesson."""


def advice_on(one: Comparison) -> str:
    """Say what to do differently, in words that hold of both choices' charts."""
    worse, better = one.worse.peak, one.better.peak
    if one.cause == "driving":
        if better.percent <= FULL:
            return "Use the nearer area while it has room."
        if better.percent <= worse.percent:
            return "Use the nearer area when the farther one is no emptier."
        if one.movable and one.peak_without_movable <= FULL:
            return _ADVICE["make-way"]
        return "A queue can cost less than a longer drive."
    if one.cause == "jam":
        if splits_it(one):
            return f"Split a flight for which {worse.area} has no room."
        if better.percent <= FULL:
            return f"Keep a flight out of {worse.area}'s queue while there is room elsewhere."
        return "Where both choices mean a queue, take the lower peak."
    if one.cause == "headroom" and better.percent >= worse.percent:
        return "Allow for flights that come early or late: their bags move to other bars."
    return _ADVICE[one.cause]


def splits_it(one: Comparison) -> bool:
    """Tell whether the better choice splits a flight that the worse one keeps whole."""
    return len(one.worse.charts) == 1 < len(one.better.charts)


def explain(one: Comparison) -> str:
    """Give the cause with its figures, and answer each figure that seems to speak against it."""
    return " ".join(filter(None, (_reason(one), _why_fuller(one), _why_farther_or_riskier(one))))


def _reason(one: Comparison) -> str:
    worse, better, (here, there) = one.worse, one.better, _places(one)
    peak = worse.peak

    def against(pair: Pair, unit: str, digits: int = 0) -> str:
        return f"{pair.worse:,.{digits}f} {unit} {here}, against {pair.better:,.{digits}f} {there}"

    shown = Pair(worse.shown_at_risk, better.shown_at_risk)
    match one.cause:
        case "tight":
            return f"The desk showed {against(shown, 'bags at risk', 1)}."
        case "trust":
            risk = Pair(worse.at_risk, better.at_risk)
            return f"Allowing for lateness, there were {against(risk, 'bags at risk', 1)}."
        case "late":
            return f"There were {against(one.late_bags, 'bags late for close-out', 1)}."
        case "driving":
            drives = Pair(worse.drive_minutes, better.drive_minutes)
            return f"The drive was {against(drives, 'minutes', 1)}."
        case "belt":
            return f"A bag's time on the belts was {against(one.belt_minutes, 'minutes', 1)}."
        case "jam" | "make-way":
            full = f"{peak.area} was heading for {peak.percent}% at {clock(peak.minute)}"
            if better.peak.percent > peak.percent:
                return f"{full}."
            full += f", against {better.peak.percent}% {there}"
            return f"{full}." if one.cause == "jam" else f"{full}, and {_after_moving(one)}."
        case "spill":
            return f"It added {against(one.waiting, _WAITING)}."
        case "later" | "busy-later":
            added = against(one.waiting_later, _WAITING)
            return (
                f"{listed(one.followers)} needed that room too. Counting "
                f"{'it' if len(one.followers) == 1 else 'them'}, this flight added "
                f"{added if one.cause == 'later' else against(one.busy_bags, _BUSY)}."
            )
        case "headroom":
            behind = f"{listed(one.followers)} to follow, and for " if one.followers else ""
            return (
                f"Allowing for {behind}flights that come early or late, it was expected to add "
                f"{against(one.waiting_expected, _WAITING)}."
            )
        case "busy":
            return f"It was expected to put {against(one.busy_bags, _BUSY)}."
        case "close":
            return f"No one figure shows it, but all its costs together were higher {here}."


def _why_fuller(one: Comparison) -> str:
    worse, better = one.worse.peak.percent, one.better.peak.percent
    if better <= worse:
        return ""
    fuller = f"{_subject(one.better)} was the fuller, {better}% against {worse}%"
    if better <= FULL:
        return f"{fuller}, but it had room."
    if one.movable and _is_relief(without := one.peak_without_movable, better):
        moved = f"{fuller}, but {_after_moving(one)}"
        return f"{moved}." if without <= max(FULL, worse) else f"{moved}, and {_outweighed(one)}."
    return f"{fuller}, but {_outweighed(one)}."


def _is_relief(without: int, peak: int) -> bool:
    return without <= max(FULL, peak - LEAST_PERCENT)


def _outweighed(one: Comparison) -> str:
    """Say why a queue under the better choice is bearable."""
    if one.cause == "spill":
        return "fewer bags would wait there, or not for as long"
    if one.cause in ("later", "busy-later"):
        return "the charts did not yet have the flights behind"
    if one.cause in (*ABOUT_QUEUES, "busy"):
        return "the charts have only the flights decided so far, each on its estimate"
    return f"its queue costs less than {_saved(one)}"


def _why_farther_or_riskier(one: Comparison) -> str:
    worse, better, faults = one.worse, one.better, []
    if better.drive_minutes > worse.drive_minutes:
        drives = f"{better.drive_minutes:.1f} minutes against {worse.drive_minutes:.1f}"
        faults.append(f"a longer drive, {drives}")
    if better.shown_at_risk > worse.shown_at_risk:
        faults.append(
            f"more bags at risk, {better.shown_at_risk:.1f} against {worse.shown_at_risk:.1f}"
        )
    elif better.at_risk > worse.at_risk and (better.hides_risk or worse.hides_risk):
        risks = f"{better.at_risk:.1f} against {worse.at_risk:.1f}"
        faults.append(f"more bags at risk allowing for lateness, {risks}")
    if not faults:
        return ""
    return (
        f"{_subject(better)} had {', and '.join(faults)}, but that costs less than {_saved(one)}."
    )


def _saved(one: Comparison) -> str:
    saved = listed([_SAVED[cause] for cause in one.causes])
    return f"{saved} {_places(one)[0]}" if saved else "all that it saves"


def _after_moving(one: Comparison) -> str:
    return f"{one.peak_without_movable}% without {listed(one.movable)}, which could still move"


def _places(one: Comparison) -> tuple[str, str]:
    """Say where the flight is under the worse and under the better choice."""
    worse, better = (len(option.charts) > 1 for option in (one.worse, one.better))
    split = "with the better split" if worse else "with the split"
    return (
        "with this split" if worse else f"at {one.worse.areas}",
        split if better else f"at {one.better.areas}",
    )


def _subject(better: AreaOption) -> str:
    return "That split" if len(better.charts) > 1 else better.areas
