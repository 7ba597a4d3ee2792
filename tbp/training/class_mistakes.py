"""Find the decisions that most of a class got wrong, and how it split over each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tbp.training.feedback import FlightGrade


@dataclass(frozen=True)
class ChoiceGroup:
    """These trainees sent a flight to the same areas, which can be sound for only some of them."""

    areas: str
    wrong: list[str]
    sound: list[str]

    @property
    def size(self) -> int:
        return len(self.wrong) + len(self.sound)


@dataclass(frozen=True)
class CommonMistake:
    """A common mistake holds each trainee's grade for a flight that some of them got wrong."""

    grades: Mapping[str, FlightGrade]

    @property
    def wrong(self) -> list[FlightGrade]:
        return [grade for grade in self.grades.values() if grade.better]

    @property
    def by_lesson(self) -> int:
        """Count those of them who followed the lesson."""
        return sum(grade.by_lesson for grade in self.wrong)

    @property
    def marks(self) -> float:
        """Return the mean of the marks lost by those who got it wrong."""
        return sum(grade.marks for grade in self.wrong) / len(self.wrong)

    @property
    def better(self) -> list[tuple[str, int]]:
        """List each better choice and for how many it was that, the commonest first."""
        return Counter(grade.better for grade in self.wrong).most_common()

    @property
    def example(self) -> FlightGrade:
        """Pick the costliest case of the commonest error that the first better choice mends."""
        mended = [grade for grade in self.wrong if grade.better == self.better[0][0]]
        often = Counter(grade.chosen for grade in mended)
        return max(mended, key=lambda grade: (often[grade.chosen], grade.marks))

    @property
    def undecided(self) -> int:
        return sum(not grade.decided for grade in self.grades.values())

    @property
    def groups(self) -> list[ChoiceGroup]:
        groups: dict[str, ChoiceGroup] = {}
        for name, grade in self.grades.items():
            group = groups.setdefault(grade.chosen, ChoiceGroup(grade.chosen, [], []))
            (group.wrong if grade.better else group.sound).append(name)
        return sorted(groups.values(), key=lambda group: (-group.size, group.areas))


def common_mistakes(grades: Mapping[str, Sequence[FlightGrade]]) -> list[CommonMistake]:
    """Gather each trainee's grades by flight: the commonest mistake first, then the costliest.

    Where the trainees followed the lesson, that counts for less than any number who did not.
    """
    by_flight: dict[str, dict[str, FlightGrade]] = {}
    for name in sorted(grades, key=str.casefold):
        for grade in grades[name]:
            by_flight.setdefault(grade.flight, {})[name] = grade
    found = [one for one in map(CommonMistake, by_flight.values()) if one.wrong]
    return sorted(
        found, key=lambda one: (one.by_lesson - len(one.wrong), -one.by_lesson, -one.marks)
    )
