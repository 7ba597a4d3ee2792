"""Put graded choices in a dispatcher's words: mistakes, a good call, and what was bad luck."""

from collections.abc import Iterator, Sequence

import numpy as np

from tbp.analysis import describe_disruption
from tbp.training.assessment import COSTLY_POINTS
from tbp.training.attempt import Attempt
from tbp.training.choice_review import ChoiceReview
from tbp.training.comparison import ABOUT_QUEUES, Comparison
from tbp.training.feedback import Finding
from tbp.training.reasons import LEFT_OUT, advice_on, explain, splits_it
from tbp.training.stretch import MOVED_MINUTES, ROUGH_SEARCH
from tbp_core.day import clock, counted, listed

MOST_MISTAKES = 2
SAME_JAM_MINUTES = 20
MOST_SURPRISES = 2


def find_mistakes(reviews: Sequence[ChoiceReview]) -> list[Finding]:
    """Describe the costliest jams and habits. One that broke the lesson always comes first."""
    groups: list[list[ChoiceReview]] = []
    for review in (review for review in reviews if not review.sound):
        if group := next((group for group in groups if _same_mistake(group[-1], review)), None):
            group.append(review)
        else:
            groups.append([review])
    groups.sort(key=lambda group: -sum(review.marks for review in group))
    first = next((group for group in groups if not group[0].by_lesson), None)
    groups.sort(key=lambda group: group is not first)
    return list(map(_describe_mistake, groups[:MOST_MISTAKES]))


def find_good_call(reviews: Sequence[ChoiceReview]) -> Finding | None:
    """Describe the sound choice that saved most against the nearest area that it did not use."""
    tried = [
        (avoided.loss - review.loss, review, avoided)
        for review in reviews
        if review.sound and review.decided and (avoided := _nearest_other(review))
    ]
    for saved, review, avoided in sorted(tried, key=lambda one: -one[0]):
        comparison = Comparison(review.attempt, review, avoided.plan, review.plan)
        if saved >= COSTLY_POINTS and comparison.cause != "close":
            return Finding(
                advice=f"You sent {review.flight} to {comparison.better.areas}.",
                story=explain(comparison),
                marks=0.0,
                flights=[review.flight],
                flight=review.flight,
                minute=review.deadline.minute,
                chosen=comparison.better,
                other=comparison.worse,
                about_lateness=comparison.cause == "trust",
            )
    return None


def _describe_mistake(group: Sequence[ChoiceReview]) -> Finding:
    """Tell of a group by its costliest flight, so that every figure is one of the card's charts."""
    worst, names = max(group, key=lambda one: one.loss), [review.flight for review in group]
    comparison, lost = worst.comparison, sum(review.loss for review in group)
    advice = _left_out(worst) if worst.by_lesson else advice_on(comparison)
    better = comparison.better.areas
    opening = f"The better choice for {worst.flight} was {better}."
    if worst.by_lesson:
        opening = f"Your choice for {worst.flight} {worst.lesson_note} Better still was {better}."
    sentences = [opening, explain(comparison)]
    if others := [name for name in names if name != worst.flight]:
        same = f"{listed(others)} fed the same jam."
        sentences.append(
            same if comparison.cause == "jam" else f"{listed(others)} lost marks in the same way."
        )
    if left := [review.flight for review in group if not review.decided]:
        sentences.append(f"You left {listed(left)} undecided, which means the nearest area.")
    if stale := [review.flight for review in group if review.stale]:
        sentences.append(
            f"You had decided {listed(stale)} before the news, and could still have changed."
        )
    if worst.spoilt_by_news and 2 * sum(one.loss for one in group if one.spoilt_by_news) > lost:
        advice = "After news, look again at the flights that you have already decided."
        if worst.by_lesson:
            advice = "The lesson leaves out that news can spoil a choice already made."
    elif 2 * sum(review.loss for review in group if not review.decided) > lost:
        advice = f"Decide every flight before it comes. {advice}"
    return Finding(
        advice=advice,
        story=" ".join(sentences),
        marks=round(sum(review.marks for review in group), 1),
        flights=names,
        flight=worst.flight,
        minute=worst.deadline.minute,
        chosen=comparison.worse,
        other=comparison.better,
        by_lesson=worst.by_lesson,
        about_lateness=comparison.cause == "trust",
    )


def _left_out(review: ChoiceReview) -> str:
    comparison = review.comparison
    if comparison.cause == "jam" and review.filled_since:
        return "The lesson goes by the charts of the moment, and this area filled up afterwards."
    if comparison.cause == "jam" and splits_it(comparison):
        return "The lesson does not find the split that shortens this queue."
    return LEFT_OUT[comparison.cause]


def _same_mistake(earlier: ChoiceReview, later: ChoiceReview) -> bool:
    one, other = earlier.comparison, later.comparison
    if (one.cause, earlier.by_lesson) != (other.cause, later.by_lesson):
        return False
    peak, other_peak = one.worse.peak, other.worse.peak
    one_jam = (
        peak.area == other_peak.area and abs(peak.minute - other_peak.minute) <= SAME_JAM_MINUTES
    )
    return one.cause != "jam" or one_jam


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
    faults = (review.comparison for review in reviews if not review.sound)
    jammed = {fault.worse.peak.area for fault in faults if fault.cause in ABOUT_QUEUES}
    areas = attempt.hub.area_names
    blameless = [c for c in reviews if c.sound and jammed.isdisjoint(areas[c.plan[c.rows]])]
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
