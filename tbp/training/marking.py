"""A finished attempt's mark, skills and debrief."""

from collections.abc import Sequence

from tbp.analysis.disruption_text import describe
from tbp.training.attempt import Attempt
from tbp.training.bad_luck import bad_luck
from tbp.training.case import Case
from tbp.training.feedback import Feedback
from tbp.training.findings import MOST_MISTAKES, as_finding, good_call, mistakes
from tbp.training.judge import Parts
from tbp.training.pictures import real_loads
from tbp.training.run_marks import RunJudge
from tbp.training.scale import Scale, lost, mark_for, scale_of

LEAST_TESTED = 0.1
"""A skill is tested if blind play loses this share of the scale by it, or the trainee did."""
LEAST_SPAN = 1 / 3
"""Of the scale. A skill with little at stake does not fall to nothing for one small slip."""


def feedback_on(attempt: Attempt) -> Feedback:
    stretch, plan = attempt.stretch, attempt.record.area
    scale = scale_of(stretch)
    calls = list(scale.judge.calls(plan))
    by_runs = scale.run_loss(attempt)
    total = lost(calls) + by_runs
    exact = mark_for(total, scale.span)
    cases = [Case(attempt, call, (100 - exact) * call.loss / (total or 1)) for call in calls]
    plans = {"trainee": plan, "semi": stretch.plans["semi"], "nearest": stretch.plans["nearest"]}
    runs, marks = None, (100 - exact) * by_runs / (total or 1)
    if attempt.run_desk:
        runs = RunJudge(attempt.run_desk).feedback(attempt.orders, plan, marks)
    return Feedback(
        mark=round(exact),
        doubt=scale.doubt,
        skills=_skills(scale, cases)
        | {"runs": round(mark_for(by_runs, scale.span)) if runs else None},
        costs={name: stretch.cost(plan) for name, plan in plans.items()},
        mistakes=[as_finding(group) for group in mistakes(cases)[:MOST_MISTAKES]],
        good_call=good_call(cases),
        bad_luck=bad_luck(attempt, cases),
        rulings=[case.ruling() for case in cases],
        loads={name: real_loads(stretch, plans[name]) for name in ("trainee", "semi")},
        news=list(map(describe, stretch.disruptions)),
        runs=runs,
    )


def _skills(scale: Scale, cases: Sequence[Case]) -> dict[str, int | None]:
    def skill(loss: float, usual: float) -> int | None:
        if max(loss, usual) < LEAST_TESTED * scale.span:
            return None
        return round(mark_for(loss, min(scale.span, max(usual, LEAST_SPAN * scale.span))))

    skills = {
        cause: skill(sum(getattr(case.call.parts, cause) for case in cases), usual)
        for cause, usual in zip(Parts._fields, scale.usual_parts(), strict=True)
    }
    after_news = [case.call for case in cases if case.call.arrival in scale.judge.with_news]
    share = len(after_news) / max(1, len(cases))
    skills["news"] = skill(lost(after_news), share * scale.span)
    in_time = sum(case.decided for case in cases)
    return skills | {"in_time": round(100 * in_time / len(cases)) if cases else None}
