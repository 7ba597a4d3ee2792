"""The decisions that most of a class got wrong, and how it split over each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tbp.training.feedback import Ruling


@dataclass(frozen=True)
class Camp:
    """Those who sent a flight to the same areas. It can be sound for only some of them."""

    areas: str
    wrong: list[str]
    sound: list[str]

    @property
    def size(self) -> int:
        return len(self.wrong) + len(self.sound)


@dataclass(frozen=True)
class CommonMistake:
    rulings: Mapping[str, Ruling]
    """On one flight, by trainee."""

    @property
    def wrong(self) -> list[Ruling]:
        return [ruling for ruling in self.rulings.values() if ruling.better]

    @property
    def marks(self) -> float:
        """On average, for those who got it wrong."""
        return sum(ruling.marks for ruling in self.wrong) / len(self.wrong)

    @property
    def better(self) -> list[tuple[str, int]]:
        """Each better choice, and for how many it was that; the commonest first."""
        return Counter(ruling.better for ruling in self.wrong).most_common()

    @property
    def example(self) -> Ruling:
        """The costliest case of the commonest error that the first better choice would mend."""
        mended = [ruling for ruling in self.wrong if ruling.better == self.better[0][0]]
        often = Counter(ruling.chosen for ruling in mended)
        return max(mended, key=lambda ruling: (often[ruling.chosen], ruling.marks))

    @property
    def undecided(self) -> int:
        return sum(not ruling.decided for ruling in self.rulings.values())

    @property
    def camps(self) -> list[Camp]:
        camps: dict[str, Camp] = {}
        for name, ruling in self.rulings.items():
            camp = camps.setdefault(ruling.chosen, Camp(ruling.chosen, [], []))
            (camp.wrong if ruling.better else camp.sound).append(name)
        return sorted(camps.values(), key=lambda camp: (-camp.size, camp.areas))


def common_mistakes(rulings: Mapping[str, Sequence[Ruling]]) -> list[CommonMistake]:
    """From each trainee's rulings. The commonest first, and then the costliest."""
    by_flight: dict[str, dict[str, Ruling]] = {}
    for name in sorted(rulings, key=str.casefold):
        for ruling in rulings[name]:
            by_flight.setdefault(ruling.flight, {})[name] = ruling
    found = [one for one in map(CommonMistake, by_flight.values()) if one.wrong]
    return sorted(found, key=lambda one: (-len(one.wrong), -one.marks))
