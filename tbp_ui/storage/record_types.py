"""Define rounds and attempts, as the records hand them out."""

from dataclasses import dataclass

from tbp.training import PASS_MARK, Exercise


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
    cut_short_at: float | None = None
    """It stood at this minute when the instructor closed its exam."""
    sealed: bool = False
    """Its exam is still open, so its trainee may see neither mark nor debrief."""

    @property
    def finished(self) -> bool:
        return self.points is not None

    @property
    def on_earlier_scale(self) -> bool:
        return self.finished and self.mark is None

    @property
    def unaided(self) -> bool:
        return not (self.help or self.rewinds)

    @property
    def passed(self) -> bool:
        """Help gives the answer away, and a rewind or a repeat shows the future."""
        fair = self.unaided and not (self.repeated or self.doubt)
        return fair and (self.mark or 0) >= PASS_MARK
