"""Find what cost bags or queueing and could not have been seen. None of it touches the mark."""

from collections.abc import Iterator, Sequence

from tbp.analysis.disruption_text import describe
from tbp.training.assessment import COSTLY_POINTS
from tbp.training.attempt import Attempt
from tbp.training.choice_review import ChoiceReview
from tbp.training.stretch import MOVED_MINUTES
from tbp_core.day.clock import clock
from tbp_core.day.wording import counted, listed

MOST_SURPRISES = 2


def explain_bad_luck(attempt: Attempt, reviews: Sequence[ChoiceReview]) -> list[str]:
    """Describe the flights that came unannounced, the late news and the wrong estimates."""
    # Where the trainee built a jam, no flight in it is put down to luck.
    jammed = {c.peak[1] for c in reviews if not c.sound and c.cause == "queues"}
    blameless = [c for c in reviews if c.sound and not jammed & {x.area for x in c.chosen.charts}]
    surprises = *_later_news(attempt, blameless), *_wrong_estimates(attempt, blameless)
    return [*_unannounced(attempt, reviews), *surprises]


def _unannounced(attempt: Attempt, reviews: Sequence[ChoiceReview]) -> Iterator[str]:
    hub, graded = attempt.hub, {review.arrival for review in reviews}
    arrivals = sorted(set(hub.trips.arrival[attempt.stretch.trips].tolist()) - graded)
    if arrivals:
        verb = "is" if len(arrivals) == 1 else "are"
        yield (
            f"{listed(hub.arrival_names[arrivals].tolist())} came before the desk could ask you "
            f"for a decision, and {verb} not marked."
        )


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
                f"{clock(event.announced)}: {describe(event)}."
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
