"""Put graded choices in a dispatcher's words: mistakes, a good call, and what was bad luck."""

from collections.abc import Iterator, Sequence

import numpy as np

from tbp.analysis import describe_disruption
from tbp.training.assessment import COSTLY_POINTS
from tbp.training.attempt import Attempt
from tbp.training.choice_review import ChoiceReview
from tbp.training.feedback import Finding
from tbp.training.stretch import MOVED_MINUTES, ROUGH_SEARCH
from tbp_core.day import clock, counted, listed

MOST_MISTAKES = 2
SAME_JAM_MINUTES = 20
MOST_SURPRISES = 2


def group_mistakes(reviews: Sequence[ChoiceReview]) -> list[list[ChoiceReview]]:
    """Group the unsound choices by jam or by habit, the costliest group first."""
    groups: list[list[ChoiceReview]] = []
    for review in (review for review in reviews if not review.sound):
        if group := next((group for group in groups if _same_mistake(group[-1], review)), None):
            group.append(review)
        else:
            groups.append([review])
    return sorted(groups, key=lambda group: -sum(review.marks for review in group))


def describe_mistake(group: Sequence[ChoiceReview]) -> Finding:
    """Turn one group of unsound choices into advice, and the story behind it."""
    worst, names = max(group, key=lambda one: one.loss), [review.flight for review in group]
    if worst.cause == "queues":
        advice, story = _about_a_jam(group, worst)
    elif worst.cause == "tight":
        advice = "Send tight bags to the area where the fewest are at risk."
        more = sum(review.chosen.at_risk - review.best.at_risk for review in group)
        story = f"Your areas for {listed(names)} put {more:.1f} more bags at risk than need be."
    elif worst.cause == "trust":
        advice = "Leave time to spare: a flight often comes after its estimate."
        shown = sum(review.chosen.shown_at_risk for review in group)
        story = (
            f"On the estimates, {listed(names)} just made it, with {shown:.1f} bags at risk. "
            f"Allowing for lateness, that was {sum(review.chosen.at_risk for review in group):.1f}."
        )
    else:
        advice = "Use the nearer area while it has room."
        more = sum(review.extra(review.deadline.prices.drive_seconds) for review in group) / 60
        story = f"The trips of {listed(names)} drove {counted(more, 'minute')} more than need be."
    lost = sum(review.loss for review in group)
    sentences = [story, f"The better choice for {worst.flight} was {worst.best.areas}."]
    if left := [review.flight for review in group if not review.decided]:
        sentences.append(f"You left {listed(left)} undecided, which means the nearest area.")
    if worst.stale and 2 * sum(review.loss for review in group if review.stale) > lost:
        advice = "After news, look again at the flights that you have already decided."
        stale = listed([review.flight for review in group if review.stale])
        sentences.append(f"You had decided {stale} before the news, and could still have changed.")
    elif 2 * sum(review.loss for review in group if not review.decided) > lost:
        advice = f"Decide every flight before it comes. {advice}"
    return Finding(
        advice=advice,
        story=" ".join(sentences),
        marks=round(sum(review.marks for review in group), 1),
        flights=names,
        flight=worst.flight,
        minute=worst.deadline.minute,
        chosen=worst.chosen,
        other=worst.best,
    )


def find_good_call(reviews: Sequence[ChoiceReview]) -> Finding | None:
    """Describe the sound choice that saved most against the nearest area that it did not use."""
    tried = [
        (avoided.loss - review.loss, review, avoided)
        for review in reviews
        if review.sound and review.decided and (avoided := _nearest_other(review))
    ]
    saved, review, other = max(tried, key=lambda one: one[0], default=(0.0, None, None))
    if review is None or other is None or saved < COSTLY_POINTS:
        return None
    place, (percent, _, minute) = other.chosen.areas, other.peak
    reasons = {
        "tight": f"{other.chosen.at_risk:.1f} of its bags would have been at risk at {place}, "
        f"and you kept that to {review.chosen.at_risk:.1f}.",
        "trust": f"{place} looked fine on the estimate, but left no time for a late flight.",
        "queues": f"{place} would have been heading for {percent:.0f}% at {clock(minute)}."
        if percent > 100
        else f"That left {place} the room that it needed.",
        "driving": f"It had room, and the drive to {place} is longer.",
    }
    return Finding(
        advice=f"You sent {review.flight} to {review.chosen.areas}.",
        story=reasons[other.cause],
        marks=0.0,
        flights=[review.flight],
        flight=review.flight,
        minute=review.deadline.minute,
        chosen=review.chosen,
        other=other.chosen,
    )


def _about_a_jam(group: Sequence[ChoiceReview], worst: ChoiceReview) -> tuple[str, str]:
    percent, area, minute = max(review.peak for review in group)
    names = listed([review.flight for review in group])
    if percent > 100:
        advice = f"Send flights elsewhere once {area}'s bars pass 100%."
        if len(worst.best.charts) > 1 and len(worst.chosen.charts) == 1:
            advice = f"When {area} has no room for a whole flight, split it or send it elsewhere."
        fed = f"fed one jam at {area}" if len(group) > 1 else f"went into a queue at {area}"
        return advice, f"{names} {fed}: its chart showed {percent:.0f}% at {clock(minute)}."
    if worst.risks_a_queue:
        return f"Leave headroom at {area}: an estimate is not a promise.", f"{names}: {worst.why}"
    return f"Look at the flights to come before you fill {area}.", f"{names}: {worst.why}"


def _same_mistake(earlier: ChoiceReview, later: ChoiceReview) -> bool:
    if earlier.cause != later.cause:
        return False
    (_, area, minute), (_, other_area, other_minute) = earlier.peak, later.peak
    one_jam = area == other_area and abs(minute - other_minute) <= SAME_JAM_MINUTES
    return later.cause != "queues" or one_jam


def _nearest_other(choice: ChoiceReview) -> ChoiceReview | None:
    rows = choice.rows
    drives = choice.deadline.prices.drive_seconds[rows[0]].copy()
    drives[np.isinf(choice.window.cost[rows]).any(axis=0)] = np.inf
    drives[choice.plan[rows]] = np.inf
    if np.isinf(drives).all():
        return None
    return choice.with_areas(np.full(len(rows), drives.argmin()), ROUGH_SEARCH)


def explain_bad_luck(attempt: Attempt, reviews: Sequence[ChoiceReview]) -> list[str]:
    """Describe what cost bags or queueing but could not be seen, and so cost no marks."""
    # Where the trainee built a jam, no flight in it is put down to luck.
    jammed = {c.peak[1] for c in reviews if not c.sound and c.cause == "queues"}
    blameless = [c for c in reviews if c.sound and not jammed & {x.area for x in c.chosen.charts}]
    lines = [*_later_news(attempt, blameless), *_wrong_estimates(attempt, blameless)]
    hub, graded = attempt.hub, {review.arrival for review in reviews}
    if unasked := sorted(set(hub.trips.arrival[attempt.stretch.trips].tolist()) - graded):
        names = listed(hub.arrival_names[unasked].tolist())
        verb = "is" if len(unasked) == 1 else "are"
        early = f"{names} came before the desk could ask you for a decision, and {verb} not marked."
        lines.insert(0, early)
    return lines


def _later_news(attempt: Attempt, reviews: Sequence[ChoiceReview]) -> Iterator[str]:
    for event in attempt.stretch.disruptions:
        caught = [
            review.flight
            for review in reviews
            if review.deadline.minute < event.announced
            for row, area in zip(review.rows, review.plan[review.rows], strict=True)
            if event.area == attempt.hub.area_names[area]
            and review.deadline.prices.finish[row, area] > event.start
        ]
        if caught:
            yield (
                f"{listed(list(dict.fromkeys(caught)))} had already locked when this news came at "
                f"{clock(event.announced)}: {describe_disruption(event)}."
            )


def _wrong_estimates(attempt: Attempt, reviews: Sequence[ChoiceReview]) -> Iterator[str]:
    stretch, found = attempt.stretch, []
    for review in reviews:
        arrival = review.arrival
        off = stretch.timeline.final.on_block[arrival] - review.deadline.known.estimate[arrival]
        if abs(off) >= MOVED_MINUTES:
            found.append((stretch.best_alone(attempt.record.area, arrival)[0], review.flight, off))
    for lost, flight, off in sorted(found, reverse=True)[:MOST_SURPRISES]:
        if lost >= 5 * COSTLY_POINTS:
            yield (
                f"{flight} came {counted(abs(off), 'minute')} {'after' if off > 0 else 'before'} "
                "its last estimate. Your choice was sound, but with hindsight another was better."
            )
