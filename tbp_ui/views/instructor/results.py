"""All that a class has done, gathered for its workbook."""

from dataclasses import replace
from typing import Any

from tbp_ui.reports.class_results import Result, results_workbook
from tbp_ui.storage import progress, records, roster
from tbp_ui.storage.records import Saved, Setup
from tbp_ui.views.instructor.leaderboard import absent_from
from tbp_ui.views.instructor.standings import Conditions, groups_of, remarks_on, result_of
from tbp_ui.views.training.modes import label_of, mode_of


def class_workbook() -> bytes:
    attempts, in_rounds = records.class_attempts()[::-1], list[Result]()
    results = {attempt.id: _result(attempt) for attempt in attempts}
    for round_ in records.rounds()[::-1]:
        its = [attempt for attempt in attempts if attempt.round == round_.id]
        for group in groups_of(its):
            in_rounds += [replace(results[a.id], rank=rank) for rank, a in group.ranked()]
        in_rounds += [results[attempt.id] for attempt in its if not attempt.finished]
        absence = "did not sit" if round_.ended else "not begun"
        in_rounds += [
            Result(trainee=name, round=round_.id, result=absence, **_about(round_))
            for name in absent_from(round_, its)
        ]
    names = [trainee.name for trainee in roster.trainees()]
    by_name = sorted(results.values(), key=lambda result: result.trainee.casefold())
    return results_workbook(names, in_rounds, by_name)


def _about(setup: Setup) -> dict[str, Any]:
    return {"exercise": label_of(setup.exercise), "mode": mode_of(setup), "variant": setup.variant}


def _result(saved: Saved) -> Result:
    feedback = progress.feedback_of(saved.id)
    marked = saved.mark is not None and not (saved.doubt or saved.exercise.guided)
    return Result(
        **_about(saved),
        trainee=str(saved.name),
        round=saved.round,
        result=result_of(saved) if saved.finished else f"unfinished, {result_of(saved)}",
        started=saved.started_at[:16],
        mark=saved.mark,
        skills=feedback.skills if feedback else {},
        remarks=remarks_on(saved),
        doubt=saved.doubt,
        earlier_score=None if saved.earlier_score is None else round(saved.earlier_score),
        points=None if saved.points is None else round(saved.points),
        conditions=Conditions.of(saved).words,
        counts=marked and saved.unaided and not saved.repeated,
        passed=marked and saved.passed,
    )
