"""The judged decisions in a dispatcher's words: what to do differently, and what went well."""

from collections.abc import Sequence

import numpy as np

from tbp.training.advice import COSTLY_POINTS
from tbp.training.case import Case
from tbp.training.feedback import Finding
from tbp.training.judge import Call
from tbp.training.stretch import ROUGH
from tbp_core.day.clock import clock
from tbp_core.day.wording import counted, listed

MOST_MISTAKES = 2
SAME_JAM_MINUTES = 20


def mistakes(cases: Sequence[Case]) -> list[list[Case]]:
    """The unsound cases, with those of one jam or one habit together; the costliest first."""
    groups: list[list[Case]] = []
    for case in (case for case in cases if not case.sound):
        if group := next((group for group in groups if _same_mistake(group[-1], case)), None):
            group.append(case)
        else:
            groups.append([case])
    return sorted(groups, key=lambda group: -sum(case.marks for case in group))


def as_finding(group: Sequence[Case]) -> Finding:
    worst, names = max(group, key=lambda case: case.call.loss), [case.flight for case in group]
    if worst.cause == "queues":
        advice, story = _about_a_jam(group, worst)
    elif worst.cause == "tight":
        advice = "Send tight bags to the area where the fewest are at risk."
        more = sum(case.chosen.at_risk - case.best.at_risk for case in group)
        story = f"Your areas for {listed(names)} put {more:.1f} more bags at risk than need be."
    elif worst.cause == "trust":
        advice = "Leave time to spare: a flight often comes after its estimate."
        shown = sum(case.chosen.shown_at_risk for case in group)
        story = (
            f"On the estimates, {listed(names)} just made it, with {shown:.1f} bags at risk. "
            f"Allowing for lateness, that was {sum(case.chosen.at_risk for case in group):.1f}."
        )
    else:
        advice = "Use the nearer area while it has room."
        more = sum(case.call.more(case.call.moment.prices.drive_seconds) for case in group) / 60
        story = f"The trips of {listed(names)} drove {counted(more, 'minute')} more than need be."
    lost = sum(case.call.loss for case in group)
    sentences = [story, f"The better choice for {worst.flight} was {worst.best.areas}."]
    if left := [case.flight for case in group if not case.decided]:
        sentences.append(f"You left {listed(left)} undecided, which means the nearest area.")
    if worst.stale and 2 * sum(case.call.loss for case in group if case.stale) > lost:
        advice = "After news, look again at the flights that you have already decided."
        stale = listed([case.flight for case in group if case.stale])
        sentences.append(f"You had decided {stale} before the news, and could still have changed.")
    elif 2 * sum(case.call.loss for case in group if not case.decided) > lost:
        advice = f"Decide every flight before it comes. {advice}"
    return Finding(
        advice=advice,
        story=" ".join(sentences),
        marks=round(sum(case.marks for case in group), 1),
        flights=names,
        flight=worst.flight,
        minute=worst.call.moment.minute,
        chosen=worst.chosen,
        other=worst.best,
    )


def good_call(cases: Sequence[Case]) -> Finding | None:
    """The sound decision that saved most against the nearest area that it did not use."""
    tried = [
        (avoided.loss - case.call.loss, case, avoided)
        for case in cases
        if case.sound and case.decided and (avoided := _nearest_other(case.call))
    ]
    saved, case, avoided = max(tried, key=lambda one: one[0], default=(0.0, None, None))
    if case is None or avoided is None or saved < COSTLY_POINTS:
        return None
    other = Case(case.attempt, avoided, 0.0)
    place, (percent, _, minute) = other.chosen.areas, other.peak
    reasons = {
        "tight": f"{other.chosen.at_risk:.1f} of its bags would have been at risk at {place}, "
        f"and you kept that to {case.chosen.at_risk:.1f}.",
        "trust": f"{place} looked fine on the estimate, but left no time for a late flight.",
        "queues": f"{place} would have been heading for {percent:.0f}% at {clock(minute)}."
        if percent > 100
        else f"That left {place} the room that it needed.",
        "driving": f"It had room, and the drive to {place} is longer.",
    }
    return Finding(
        advice=f"You sent {case.flight} to {case.chosen.areas}.",
        story=reasons[other.cause],
        marks=0.0,
        flights=[case.flight],
        flight=case.flight,
        minute=case.call.moment.minute,
        chosen=case.chosen,
        other=other.chosen,
    )


def _about_a_jam(group: Sequence[Case], worst: Case) -> tuple[str, str]:
    percent, area, minute = max(case.peak for case in group)
    names = listed([case.flight for case in group])
    if percent > 100:
        advice = f"Send flights elsewhere once {area}'s bars pass 100%."
        if len(worst.best.charts) > 1 and len(worst.chosen.charts) == 1:
            advice = f"When {area} has no room for a whole flight, split it or send it elsewhere."
        fed = f"fed one jam at {area}" if len(group) > 1 else f"went into a queue at {area}"
        return advice, f"{names} {fed}: its chart showed {percent:.0f}% at {clock(minute)}."
    if worst.call.risks_a_queue:
        return f"Leave headroom at {area}: an estimate is not a promise.", f"{names}: {worst.why}"
    return f"Look at the flights to come before you fill {area}.", f"{names}: {worst.why}"


def _same_mistake(earlier: Case, later: Case) -> bool:
    if earlier.cause != later.cause:
        return False
    (_, area, minute), (_, other_area, other_minute) = earlier.peak, later.peak
    one_jam = area == other_area and abs(minute - other_minute) <= SAME_JAM_MINUTES
    return later.cause != "queues" or one_jam


def _nearest_other(call: Call) -> Call | None:
    rows = call.rows
    drives = call.moment.prices.drive_seconds[rows[0]].copy()
    drives[np.isinf(call.window.cost[rows]).any(axis=0)] = np.inf
    drives[call.theirs[rows]] = np.inf
    if np.isinf(drives).all():
        return None
    return call.instead(np.full(len(rows), drives.argmin()), ROUGH)
