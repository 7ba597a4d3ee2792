"""Hold what the story of a day is told from, and say what one of its steps is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tbp.analysis import OTHER_AIRLINES_FLIGHT, Leg, Outcome, airline_of
from tbp.data import Dispatchers, is_simulated
from tbp.experiments import NOT_CHECKED, Arrays, ChosenChanges, LeverEffects, LeverTrials
from tbp_core.day import Day
from tbp_core.replay import Record


@dataclass(frozen=True)
class Picture:
    """A picture is a file of templates/story with its values. It needs no script."""

    template: str
    values: dict[str, Any]


@dataclass(frozen=True)
class Step:
    """A step is a sentence, and the pictures that show its figures."""

    sentence: str
    pictures: Sequence[Picture] = ()
    remarks: Sequence[str] = ()
    """They say what gets worse and why, or what else must not be missed."""
    basis: str = ""
    """It says briefly what the figures rest on."""
    details: str = ""
    """It says the rest of that, for those who read."""
    sure: str = ""
    """It answers "How sure is this?", where the step claims a saving."""
    minute: int | None = None
    trip: int | None = None
    """The live page opens at that minute, on this trip."""
    loop: tuple[float, float, float] | None = None
    """When presented, the apron plays from the first minute to the last, and rests between."""


@dataclass(frozen=True, eq=False)
class Story:
    """A story has a day's replay as it is run today, and the answers of the trials that are in."""

    trials: LeverTrials
    title: str
    record: Record
    outcome: Outcome
    cost_a_bag: float
    answers: Mapping[str, Sequence[Arrays]] = field(default_factory=dict)
    chosen: ChosenChanges | None = None
    airline: str | None = None
    leg: Leg = "departure"
    evidence: str = NOT_CHECKED
    """It says against how many real days the model was checked."""
    private: bool = False
    """A private story counts only the airline's bags, and names no other airline or its flights."""

    @property
    def day(self) -> Day:
        return self.trials.day

    @cached_property
    def effects(self) -> LeverEffects:
        """Return the levers' effects on the bags that the story is about."""
        return self.effects_on(self.airline if self.private else None)

    def effects_on(self, airline: str | None) -> LeverEffects:
        return LeverEffects(self.trials, self.answers, airline, self.leg)

    def for_the_airline_alone(self) -> "Story":
        return replace(self, private=self.airline is not None)

    def flight_name(self, leg: Leg, name: str) -> str:
        """Return a flight's name, unless the story must not give it."""
        hidden = self.private and airline_of(self.day, leg)[name] != self.airline
        return OTHER_AIRLINES_FLIGHT if hidden else name

    @property
    def whose(self) -> str:
        return f"{self.airline}'s" if self.private else "the airport's"

    @property
    def when(self) -> str:
        return "on a day like this" if self.trials.delays else "on this day"

    @property
    def today(self) -> str:
        """Say who chooses the areas in the figures for today."""
        if not isinstance(baseline := self.trials.baseline, Dispatchers):
            return "a careful dispatcher, who takes the nearest area with room, if one has any"
        logged = baseline.logged is not None and not self.trials.delays
        return f"your dispatchers, {'as it happened' if logged else 'by their habit'}"

    @property
    def how_checked(self) -> str:
        """Say that the figures are a model's, and whether it was held against real days."""
        made_up = " for a synthetic day" if is_simulated(self.day) else ""
        return f"These are a model's figures{made_up}. {self.evidence}"


def sentences(*parts: object) -> str:
    """Join the parts that are not empty."""
    return " ".join(str(part) for part in parts if part)


def capital(text: str) -> str:
    """Begin with a capital, and leave the rest as it is."""
    return text[:1].upper() + text[1:]
