"""The judged decisions in a dispatcher's words: what to do differently, and what went well."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tbp_core.day.clock import clock
from tbp_core.day.wording import counted, listed
from tbp_core.model.arrays import Ints
from tbp_core.training.advice import COSTLY_POINTS
from tbp_core.training.attempt import Attempt
from tbp_core.training.calls import ROUGH, Call
from tbp_core.training.feedback import Finding, Option, Ruling
from tbp_core.training.pictures import option_of

MOST_MISTAKES = 2
SAME_JAM_MINUTES = 20
LEAST_MARKS = 1.0
"""A loss of less is not worth a trainee's attention, and is called sound."""


@dataclass(frozen=True, eq=False)
class Case:
    """A call, with what the trainee saw and what it cost them."""

    attempt: Attempt
    call: Call
    marks: float
    had_news: bool

    @property
    def flight(self) -> str:
        return str(self.attempt.record.timeline.hub.arrival_names[self.call.arrival])

    @property
    def trips(self) -> Ints:
        return self.call.window.trips[self.call.rows]

    @cached_property
    def decided(self) -> bool:
        return self.attempt.was_decided(self.trips, self.call.moment.minute)

    @property
    def sound(self) -> bool:
        """A small share of a jam is still a share of it, however little is left of the mark."""
        loss = self.call.loss
        return loss < COSTLY_POINTS or (self.marks < LEAST_MARKS and loss < 10 * COSTLY_POINTS)

    @property
    def cause(self) -> str:
        parts = self.call.parts._asdict()
        return max(parts, key=parts.__getitem__)

    @cached_property
    def chosen(self) -> Option:
        return option_of(self.attempt, self.call, self.call.theirs[self.call.rows])

    @cached_property
    def best(self) -> Option:
        return option_of(self.attempt, self.call, self.call.best[self.call.rows])

    @cached_property
    def peak(self) -> tuple[float, str, int]:
        return _peak(self.chosen)

    @property
    def why(self) -> str:
        chosen, best = self.chosen, self.best
        if self.sound:
            return "Nothing known then was clearly better."
        if self.cause == "tight":
            return (
                f"{chosen.at_risk:.1f} of its bags were at risk there, against {best.at_risk:.1f} "
                "with the better choice."
            )
        if self.cause == "driving":
            return (
                f"The drive was {chosen.drive_minutes:.1f} minutes a trip, against "
                f"{best.drive_minutes:.1f}, and it gained nothing worth that."
            )
        percent, area, minute = self.peak
        if percent > 100:
            return f"With it, {area} was heading for {percent:.0f}% at {clock(minute)}."
        if self.call.risks_a_queue:
            return (
                f"On the estimates {area} reached only {percent:.0f}%, but had a flight come a few "
                "minutes off its estimate, there would have been a queue."
            )
        return f"It took the room at {area} that flights just behind it needed more."

    def ruling(self) -> Ruling:
        return Ruling(
            flight=self.flight,
            minute=self.call.moment.minute,
            bags=int(self.call.window.bags[self.call.rows].sum()),
            chosen=self.chosen.areas,
            decided=self.decided,
            better="" if self.sound else self.best.areas,
            marks=round(self.marks, 1),
            why=self.why,
        )


def mistakes(cases: Sequence[Case]) -> list[list[Case]]:
    """The unsound cases, with those of one jam or one habit together; the costliest first."""
    groups: list[list[Case]] = []
    for case in cases:
        if not case.sound:
            group = next((group for group in groups if _same_mistake(group[-1], case)), None)
            groups.append([case]) if group is None else group.append(case)
    return sorted(groups, key=lambda group: -sum(case.marks for case in group))


def as_finding(group: Sequence[Case]) -> Finding:
    worst, names = max(group, key=lambda case: case.call.loss), [case.flight for case in group]
    if worst.cause == "queues":
        advice, story = _about_a_jam(group, worst)
    elif worst.cause == "tight":
        advice = "Send tight bags to the area where the fewest are at risk."
        more = sum(case.chosen.at_risk - case.best.at_risk for case in group)
        story = f"Your areas for {listed(names)} put {more:.1f} more bags at risk than need be."
    else:
        advice = "Use the nearer area while it has room."
        more = sum(case.call.more(case.call.moment.prices.drive_seconds) for case in group) / 60
        story = f"The trips of {listed(names)} drove {counted(more, 'minute')} more than need be."
    sentences = [story, f"The better choice for {worst.flight} was {worst.best.areas}."]
    if left := [case.flight for case in group if not case.decided]:
        sentences.append(f"You left {listed(left)} undecided, which means the nearest area.")
    elif changed := [case.flight for case in group if case.had_news]:
        sentences.append(f"There was news before {listed(changed)} came: look again after news.")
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
    other = Case(case.attempt, avoided, 0.0, had_news=False)
    place, (percent, _, minute) = other.chosen.areas, other.peak
    reasons = {
        "tight": f"{other.chosen.at_risk:.1f} of its bags would have been at risk at {place}, "
        f"and you kept that to {case.chosen.at_risk:.1f}.",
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
    names, it = listed([case.flight for case in group]), "it" if len(group) == 1 else "them"
    if percent > 100:
        advice = f"Send flights elsewhere once {area}'s bars pass 100%."
        if len(worst.best.charts) > 1 and len(worst.chosen.charts) == 1:
            advice = f"When {area} has no room for a whole flight, split it or send it elsewhere."
        return advice, (
            f"{names} fed one jam at {area}: with {it}, its chart showed {percent:.0f}% at "
            f"{clock(minute)}."
        )
    if worst.call.risks_a_queue:
        return f"Leave headroom at {area}: an estimate is not a promise.", f"{names}: {worst.why}"
    return f"Look at the flights to come before you fill {area}.", f"{names}: {worst.why}"


def _same_mistake(earlier: Case, later: Case) -> bool:
    if earlier.cause != later.cause:
        return False
    (_, area, minute), (_, other_area, other_minute) = earlier.peak, later.peak
    one_jam = area == other_area and abs(minute - other_minute) <= SAME_JAM_MINUTES
    return later.cause != "queues" or one_jam


def _peak(option: Option) -> tuple[float, str, int]:
    """The highest bar that the flight is in: its percent, area and minute."""
    bars = [
        (others + own, chart.area, chart.first_minute + at * chart.step_minutes)
        for chart in option.charts
        for at, (others, own) in enumerate(zip(chart.others, chart.own, strict=True))
        if own > 0
    ]
    return max(bars, default=(0.0, option.charts[0].area, option.charts[0].first_minute))


def _nearest_other(call: Call) -> Call | None:
    rows = call.rows
    drives = call.moment.prices.drive_seconds[rows[0]].copy()
    drives[np.isinf(call.window.cost[rows]).any(axis=0)] = np.inf
    drives[call.theirs[rows]] = np.inf
    if np.isinf(drives).all():
        return None
    return call.instead(np.full(len(rows), drives.argmin()), ROUGH)
