"""Define rounds and attempts, as the records hand them out."""

from dataclasses import dataclass

from tbp.training import FIRST_EXAM_VARIANT, PASS_MARK, Exercise
from tbp_core.day import listed

SCALE = 2
"""It numbers the scale that marks attempts now. Release 0.1 scored on 0, and 0.2 marked on 1."""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """A setup says which variant of which exercise is played, and in which mode."""

    exercise: Exercise
    day: str
    """It is the id of the variant's kept copy, which no later release changes."""
    exam: bool
    speed: int
    """So many simulated seconds pass in a second. With 0 it is self-paced."""
    variant: int = 0


@dataclass(frozen=True, kw_only=True)
class Round(Setup):
    """A round is an exercise that the instructor has set for the class."""

    id: int
    started_at: str
    ended: bool
    warning: str = ""
    """It says why the exercise cannot tell skill from luck, if it was set despite that."""


@dataclass(frozen=True, kw_only=True)
class SavedAttempt(Setup):
    """A saved attempt is a row in the records. The attempt is finished once it has `points`."""

    id: int
    owner: str
    name: str | None
    """Only a trainee in a class has one."""
    round: int | None
    started_at: str
    minute: float
    help: int
    rewinds: int
    points: float | None
    mark: int | None
    doubt: str
    """It says why that mark cannot tell skill from luck, if it cannot."""
    earlier_score: float | None
    """It is on the scale before format 3, from the nearest-area habit to SEMI."""
    decisions: int
    repeated: bool = False
    """Its trainee began another attempt at the same variant before finishing this one."""
    second_name: bool = False
    """The same holds for its browser, under another name."""
    repeat_cleared: bool = False
    """The instructor has taken those two flags off."""
    retry_of: int | None = None
    """It takes up this attempt from one of its decisions."""
    disrupted: bool = False
    """Its trainee added a disruption."""
    paused: bool = False
    """Its trainee stopped the clock of an exercise that is meant against it."""
    late: bool = False
    """Its practice round ended before it was finished."""
    scale: int = SCALE
    """It was marked on this scale, or will be."""
    cut_short_at: float | None = None
    """It stood at this minute when the instructor closed its exam."""
    sealed: bool = False
    """Its exam is still open, so its trainee may see neither mark nor debrief."""

    @property
    def finished(self) -> bool:
        return self.points is not None

    @property
    def awaits_start(self) -> bool:
        """Tell whether the clock of a timed exercise still waits for its brief to be read."""
        return bool(self.exercise.speed) and self.minute <= self.exercise.start

    @property
    def running_speed(self) -> int:
        return 0 if self.awaits_start else self.speed

    @property
    def on_earlier_scale(self) -> bool:
        return self.finished and self.mark is None

    @property
    def is_repeat(self) -> bool:
        """Tell whether it has a flag that the instructor can clear."""
        return (self.repeated or self.second_name) and self.retry_of is None

    @property
    def has_earlier_mark(self) -> bool:
        """Tell whether it has a mark that cannot be compared with today's."""
        return self.mark is not None and self.scale != SCALE

    @property
    def practice_causes(self) -> dict[str, str]:
        """Return all that keeps it from passing, each as a short label and as a clause."""
        retry, slow = self.retry_of is not None, self.speed < self.exercise.speed
        causes = (
            (retry, "retry", "it is a retry from a moment whose future was known"),
            (self.help, "help", "it had help"),
            (self.rewinds and not retry, "rewind", "it was rewound"),
            (self.disrupted, "own disruption", "it was changed with Disrupt"),
            (self.paused, "paused", "its clock was stopped"),
            (slow, "slower pace", "its pace is slower than the exercise asks for"),
            (self.repeated and not retry, "repeat", "its very flights had been seen before"),
            (
                self.second_name and not self.repeated,
                "repeat under another name",
                "its exercise was also played under another name",
            ),
            (self.late, "after the round", "its round ended before it was finished"),
        )
        return {label: clause for applies, label, clause in causes if applies}

    @property
    def why_practice(self) -> str:
        """Say in a sentence why it cannot pass whatever its mark, or nothing if it can."""
        clauses = list(self.practice_causes.values())
        return f"This attempt cannot pass, as {listed(clauses, len(clauses))}." if clauses else ""

    @property
    def passed(self) -> bool:
        return not (self.why_practice or self.doubt) and (self.mark or 0) >= PASS_MARK

    @property
    def is_for_sign_off(self) -> bool:
        """Tell whether it takes a place among the attempts that a sign-off goes by.

        One that is spoilt or left unfinished does too, or a hard variant could be thrown away.
        """
        shared = self.round is not None and not self.exam
        unseen = self.variant >= FIRST_EXAM_VARIANT and self.retry_of is None and not shared
        no_verdict = self.exercise.guided or (bool(self.doubt) and not self.why_practice)
        return unseen and self.scale == SCALE and not no_verdict
