"""Follow a trainee through the exercises: what is passed, how skills stand, and what is next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import mean

from tbp.training.exercise import Exercise
from tbp.training.feedback import PASS_MARK, SKILLS

RECENT_ATTEMPTS = 3
"""A skill stands at its mean over this many of the latest attempts that tested it."""
TAUGHT_BY = {
    "tight": ("tight",),
    "queues": ("room", "waves", "staffing", "headroom"),
    "driving": ("room",),
    "news": ("news",),
    "runs": ("runs",),
}
"""These topics exercise each skill. Any exercise will do for the other skills."""
PASSES_NEEDED, WITHIN_ATTEMPTS = 2, 3
"""A sign-off takes so many passes within so many attempts in a row."""


def is_signed_off(passes: Sequence[bool]) -> bool:
    """Tell whether attempts at one exercise, the earliest first, have earned a sign-off."""
    return any(sum(passes[at : at + WITHIN_ATTEMPTS]) >= PASSES_NEEDED for at in range(len(passes)))


@dataclass(frozen=True, kw_only=True)
class AttemptResult:
    """A result sums up a finished attempt. One on the earlier scale has no place in the course."""

    exercise: Exercise
    mark: int
    passed: bool
    unaided: bool = True
    doubtful: bool = False
    skills: Mapping[str, int | None] = field(default_factory=dict)

    @property
    def counts(self) -> bool:
        """Tell whether it shows what the trainee can do alone."""
        return self.unaided and not (self.doubtful or self.exercise.guided)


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

    def results_of(self, exercise: Exercise) -> list[AttemptResult]:
        return [one for one in self.results if one.exercise.task == exercise.task]

    def is_done(self, exercise: Exercise) -> bool:
        return any(one.passed or exercise.guided for one in self.results_of(exercise))

    def best(self, exercise: Exercise) -> int | None:
        return max((one.mark for one in self.results_of(exercise) if one.counts), default=None)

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
        left = [e for e in self.exercises if not (self.is_done(e) or (e.guided and self.results))]
        return NextStep(left[0], self._why(left[0])) if left else self._weakest_skill_step()

    def _why(self, exercise: Exercise) -> str:
        if not (tried := self.results_of(exercise)):
            return "Start here." if exercise.guided else "It is the first that you have not passed."
        last = tried[-1]
        if last.doubtful:
            return "Your last attempt could not tell skill from luck, so it did not count."
        if last.mark >= PASS_MARK:
            return f"You got {last.mark} with help or a rewind. Now do it without, to pass."
        why = f"Your last mark was {last.mark}, and {PASS_MARK} passes."
        if skill := _weakest(last.skills):
            why += f" Your weakest skill in it was {_in_words(skill, last.skills[skill])}."
        return why

    def _weakest_skill_step(self) -> NextStep:
        marked, levels = [e for e in self.exercises if not e.guided], self.levels()
        if not (skill := _weakest(levels)):
            return NextStep(marked[-1], "You have passed every exercise.")
        latest = {exercise.task: score for exercise, score in self.history(skill)}
        fitting = [e for e in marked if e.teaches in TAUGHT_BY.get(skill, ())] or marked
        worst = min(fitting, key=lambda exercise: latest.get(exercise.task, 100))
        why = f"Your weakest skill is {_in_words(skill, levels[skill])}, and this one trains it."
        return NextStep(worst, f"You have passed every exercise. {why}")


def _weakest(scores: Mapping[str, int | None]) -> str | None:
    """Return the skill with the lowest score, or None if there is nothing to improve."""
    imperfect = {skill: at for skill, at in scores.items() if at is not None and at < 100}
    return min(imperfect, key=imperfect.__getitem__, default=None)


def _in_words(skill: str, score: int | None) -> str:
    return f"{SKILLS[skill].lower()} ({score} of 100)"
