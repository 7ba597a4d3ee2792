"""Define what a trainee is told after an attempt. It is stored, so a new field needs a default."""

from dataclasses import dataclass

from tbp.training.stretch import PlanCost

PASS_MARK = 70
SKILLS = {
    "tight": "Protecting tight bags",
    "queues": "Keeping areas out of the queue bands",
    "driving": "Not driving further than needed",
    "news": "Reacting to news",
    "in_time": "Deciding in time",
    "runs": "Choosing direct runs",
}


@dataclass(frozen=True, kw_only=True)
class LoadBars:
    """The bars give one area's load in each step, in percent of its capacity."""

    area: str
    first_minute: int
    step_minutes: int
    levels: list[float]
    """They are des, tech, queue1 and queue2."""
    others: list[float]
    own: list[float]
    """This part comes from the flights in question."""
    closed: list[bool]

    @property
    def peak(self) -> float:
        return max(map(sum, zip(self.others, self.own, strict=True)))


@dataclass(frozen=True, kw_only=True)
class AreaOption:
    """An option shows a flight at some areas, as they looked at its last minute."""

    areas: str
    at_risk: float
    """So many bags are expected to miss, allowing for the flight coming early or late."""
    shown_at_risk: float
    """The desk showed this many, on the estimate alone."""
    drive_minutes: float
    charts: list[LoadBars]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A finding describes a mistake, which may be several flights', or a good call."""

    advice: str
    story: str
    marks: float
    """It cost this much of the mark."""
    flights: list[str]
    flight: str
    """The charts show this one of the flights."""
    minute: int
    chosen: AreaOption
    other: AreaOption
    """It is the better choice or, for a good call, the one that was avoided."""


@dataclass(frozen=True, kw_only=True)
class FlightGrade:
    """A grade says whether one flight's areas were sound, and how many marks they cost."""

    flight: str
    minute: int
    """It is the last at which the choice could be changed."""
    bags: int
    chosen: str
    decided: bool
    better: str
    """It is empty if the choice was sound."""
    marks: float
    why: str


@dataclass(frozen=True, kw_only=True)
class RunFeedback:
    """This part of the feedback covers an exercise's direct runs, in expected bags."""

    marks: float
    runs: int
    saved: float
    best: float
    """The vehicles' dispatcher saves this. It and `saved` go by what was known at each order."""
    really_saved: float
    lines: list[str]


@dataclass(frozen=True, kw_only=True)
class Feedback:
    """Feedback holds a finished attempt's mark, its skills and all that its debrief shows."""

    mark: int
    doubt: str
    """It says why the stretch cannot tell skill from luck. If it is given, nobody passes."""
    skills: dict[str, int | None]
    """The keys are those of SKILLS. A skill that the stretch did not test has None."""
    costs: dict[str, PlanCost]
    """They give what really happened under `trainee`, `semi` and `nearest`."""
    mistakes: list[Finding]
    good_call: Finding | None
    bad_luck: list[str]
    rulings: list[FlightGrade]
    loads: dict[str, list[LoadBars]]
    """They show each area as it really was, under `trainee` and `semi`."""
    news: list[str]
    """It describes the disruptions that the attempt met."""
    runs: RunFeedback | None = None

    @property
    def passed(self) -> bool:
        return self.mark >= PASS_MARK and not self.doubt
