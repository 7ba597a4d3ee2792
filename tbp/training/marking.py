"""Work out a finished attempt's mark, skills and debrief."""

from collections.abc import Sequence
from dataclasses import replace

from tbp.analysis import describe_disruption
from tbp.training.attempt import Attempt
from tbp.training.choice_review import ChoiceReview, review_choices
from tbp.training.feedback import Feedback
from tbp.training.findings import explain_bad_luck, find_good_call, find_mistakes
from tbp.training.grader import LossByCause
from tbp.training.lesson_check import runs_followed_lesson
from tbp.training.load_bars import actual_loads
from tbp.training.mark_scale import MarkScale, mark_for, scale_of, total_loss
from tbp.training.real_day import DayLog
from tbp.training.run_grader import RunGrader

LEAST_TESTED = 0.1
"""A skill is tested if cheap play loses this share of the scale by it, or the trainee did."""
LEAST_REFERENCE = 1 / 3
"""With this share of the scale, one slip cannot wipe out a skill that has little at stake."""


def mark_attempt(attempt: Attempt, log: DayLog | None = None) -> Feedback:
    """Grade every choice of a finished attempt, and gather the feedback on it."""
    stretch, plan = attempt.stretch, attempt.record.area
    scale = scale_of(stretch)
    choices = list(scale.grader.grade(plan))
    by_runs = scale.run_loss(attempt)
    total = total_loss(choices) + by_runs
    exact = mark_for(total, scale.reference_loss)
    reviews = review_choices(attempt, choices, (100 - exact) / (total or 1))
    plans = {"trainee": plan, "semi": stretch.plans["semi"], "nearest": stretch.plans["nearest"]}
    real_day, logged = log.beside(stretch, plan) if log else (None, None)
    if logged is not None:
        plans["dispatchers"] = logged
    runs, marks = None, (100 - exact) * by_runs / (total or 1)
    if attempt.run_desk:
        runs = RunGrader(attempt.run_desk).feedback(attempt.orders, plan, marks)
        runs = replace(runs, by_lesson=runs_followed_lesson(attempt))
    return Feedback(
        mark=round(exact),
        doubt=scale.doubt,
        skills=_skills(scale, reviews)
        | {"runs": round(mark_for(by_runs, scale.reference_loss)) if runs else None},
        costs={name: stretch.cost(plan) for name, plan in plans.items()},
        mistakes=find_mistakes(reviews),
        good_call=find_good_call(reviews),
        bad_luck=explain_bad_luck(attempt, reviews),
        rulings=[review.grade() for review in reviews],
        loads=actual_loads(stretch, plans),
        news=list(map(describe_disruption, stretch.disruptions)),
        runs=runs,
        real_day=real_day,
    )


def _skills(scale: MarkScale, reviews: Sequence[ChoiceReview]) -> dict[str, int | None]:
    reference = scale.reference_loss

    def skill(loss: float, cheap: float) -> int | None:
        if max(loss, cheap) < LEAST_TESTED * reference:
            return None
        return round(mark_for(loss, min(reference, max(cheap, LEAST_REFERENCE * reference))))

    skills = {
        cause: skill(sum(getattr(review.by_cause, cause) for review in reviews), cheap)
        for cause, cheap in zip(LossByCause._fields, scale.cheap_loss_by_cause(), strict=True)
    }
    after_news = [review for review in reviews if review.arrival in scale.grader.with_news]
    share = len(after_news) / max(1, len(reviews))
    skills["news"] = skill(total_loss(after_news), share * reference)
    in_time = sum(review.decided for review in reviews)
    return skills | {"in_time": round(100 * in_time / len(reviews)) if reviews else None}
