"""Follow a trainee through the exercises: the sign-offs, the skills, and what is next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import mean

from tbp.training.exercise import Exercise
from tbp.training.feedback import PASS_MARK, SKILLS

RECENT_ATTEMPTS = 3
"""A skill stands at its mean over this many of the latest attempts that tested it."""
TAUGHT_BY = {
    "tight": ("tight", "drivers"),
    "queues": ("room", "waves", "staffing", "headroom", "ahead"),
    "driving": ("room",),
    "news": ("news",),
    "runs": ("runs",),
}
"""These topics exercise each skill. Any exercise will do for the other skills."""
PASSES_NEEDED, WITHIN_ATTEMPTS = 2, 3
"""A sign-off takes so many passes within so many attempts in a row."""
_ALL_DONE = "You are signed off in every exercise."


def is_signed_off(passes: Sequence[bool]) -> bool:
    """Tell whether attempts at one exercise, the earliest first, have earned a sign-off."""
    return any(sum(passes[at : at + WITHIN_ATTEMPTS]) >= PASSES_NEEDED for at in range(len(passes)))


@dataclass(frozen=True, kw_only=True)
class AttemptResult:
    """A result sums up an attempt."""

    exercise: Exercise
    finished: bool = True
    mark: int | None = None
    """It is None unless the attempt was marked on today's scale."""
    passed: bool = False
    why_practice: str = ""
    """It says why the attempt could not pass whatever its mark."""
    doubtful: bool = False
    for_sign_off: bool = False
    """It takes a place among the attempts that a sign-off goes by, whether it passed or not."""
    skills: Mapping[str, int | None] = field(default_factory=dict)

    @property
    def counts(self) -> bool:
        """Tell whether it shows what the trainee can do alone."""
        spoilt = self.why_practice or self.doubtful or self.exercise.guided
        return self.mark is not None and not spoilt


@dataclass(frozen=True)
class NextStep:
    """The next step names the exercise to play, and the reason."""

    exercise: Exercise
    why: str


@dataclass(frozen=True)
class Course:
    """A course holds the exercises in order, and one trainee's results with the earliest first."""

    exercises: Sequence[Exercise]
    results: Sequence[AttemptResult]

    @cached_property
    def _by_task(self) -> dict[Exercise, list[AttemptResult]]:
        found: dict[Exercise, list[AttemptResult]] = {}
        for one in self.results:
            found.setdefault(one.exercise.task, []).append(one)
        return found

    def results_of(self, exercise: Exercise) -> Sequence[AttemptResult]:
        return self._by_task.get(exercise.task, ())

    def finished(self, exercise: Exercise) -> list[AttemptResult]:
        return [one for one in self.results_of(exercise) if one.finished]

    def passes(self, exercise: Exercise) -> int:
        """Count the passes that have made a sign-off, or that the next attempt can add to."""
        placed = [one for one in self.results_of(exercise) if one.for_sign_off]
        if is_signed_off([one.passed for one in placed]):
            return PASSES_NEEDED
        if placed and not placed[-1].finished:  # it is that next attempt
            placed.pop()
        return sum(one.passed for one in placed[1 - WITHIN_ATTEMPTS :])

    def is_done(self, exercise: Exercise) -> bool:
        if exercise.guided:
            return bool(self.finished(exercise))
        return self.passes(exercise) == PASSES_NEEDED

    def standing(self, exercise: Exercise) -> str:
        """Say how far an exercise is, such as "1 of 2 passes"."""
        done = self.is_done(exercise)
        if exercise.guided:
            return "Done" if done else "Not yet"
        return "Signed off" if done else f"{self.passes(exercise)} of {PASSES_NEEDED} passes"

    def best(self, exercise: Exercise) -> int | None:
        return max((one.mark or 0 for one in self.results_of(exercise) if one.counts), default=None)

    def passed_on_earlier_scale(self, exercise: Exercise) -> bool:
        """Go by the title, as the shipped exercises had other minutes then."""
        alike = (one for one in self.results if one.exercise.title == exercise.title)
        return any(one.passed and one.mark is None for one in alike)

    def after(self, exercise: Exercise) -> Exercise | None:
        tasks = [one.task for one in self.exercises]
        return dict(zip(tasks, self.exercises[1:], strict=False)).get(exercise.task)

    def history(self, skill: str) -> list[tuple[Exercise, int]]:
        scores = ((one.exercise, one.skills.get(skill)) for one in self.results if one.counts)
        return [(exercise, score) for exercise, score in scores if score is not None]

    def levels(self) -> dict[str, int]:
        """Return the recent mean of each skill that has been tested."""
        scores = {skill: [at for _, at in self.history(skill)] for skill in SKILLS}
        return {skill: round(mean(its[-RECENT_ATTEMPTS:])) for skill, its in scores.items() if its}

    def next_step(self) -> NextStep:
        # Whoever has finished another exercise has found their way round the desk.
        begun = any(one.finished for one in self.results)
        left = [e for e in self.exercises if not (self.is_done(e) or (e.guided and begun))]
        return NextStep(left[0], self._why(left[0])) if left else self._weakest_skill_step()

    def _why(self, exercise: Exercise) -> str:
        if exercise.guided:
            return "Start here."
        if not (tried := self.finished(exercise)):
            return "It is the first in which you are not signed off."
        why = _what_became_of(tried[-1])
        return f"{why} Pass it once more to be signed off." if self.passes(exercise) else why

    def _weakest_skill_step(self) -> NextStep:
        marked, levels = [e for e in self.exercises if not e.guided], self.levels()
        if not (marked and (skill := _weakest(levels))):
            return NextStep((marked or self.exercises)[-1], _ALL_DONE)
        latest = {exercise.task: score for exercise, score in self.history(skill)}
        fitting = [e for e in marked if e.teaches in TAUGHT_BY.get(skill, ())] or marked
        worst = min(fitting, key=lambda exercise: latest.get(exercise.task, 100))
        why = f"Your weakest skill is {_in_words(skill, levels[skill])}, and this one trains it."
        return NextStep(worst, f"{_ALL_DONE} {why}")


def _what_became_of(last: AttemptResult) -> str:
    if last.mark is None:
        return "Your last attempt was on an earlier scale, which gives no sign-off."
    if last.why_practice:
        return f"Your last mark was {last.mark}. {last.why_practice}"
    if last.doubtful:
        return "Your last attempt could not tell skill from luck, so it did not count."
    if last.passed and last.for_sign_off:
        return f"You passed with {last.mark}."
    if last.passed:
        return f"You passed with {last.mark}, but a sign-off needs flights that nobody has seen."
    why = f"Your last mark was {last.mark}, and {PASS_MARK} passes."
    if skill := _weakest(last.skills):
        why += f" Your weakest skill in it was {_in_words(skill, last.skills[skill])}."
    return why


def _weakest(scores: Mapping[str, int | None]) -> str | None:
    """Return the skill with the lowest score, or None if there is nothing to improve."""
    imperfect = {skill: at for skill, at in scores.items() if at is not None and at < 100}
    return min(imperfect, key=imperfect.__getitem__, default=None)


def _in_words(skill: str, score: int | None) -> str:
    return f"{SKILLS[skill].lower()} ({score} of 100)"
