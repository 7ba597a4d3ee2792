"""What a trainee is told after an attempt. It is stored, so a new field needs a default."""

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
    """One area's bars, in percent of its capacity."""

    area: str
    first_minute: int
    step_minutes: int
    levels: list[float]
    """Of des, tech, queue1 and queue2."""
    others: list[float]
    own: list[float]
    """The part that comes from the flights in question."""
    closed: list[bool]

    @property
    def peak(self) -> float:
        return max(map(sum, zip(self.others, self.own, strict=True)))


@dataclass(frozen=True, kw_only=True)
class AreaOption:
    """A flight's areas, as they looked at its last minute."""

    areas: str
    at_risk: float
    """Bags expected to miss, allowing for the flight coming early or late."""
    shown_at_risk: float
    """On the estimate alone, as the desk showed it."""
    drive_minutes: float
    charts: list[LoadBars]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A mistake, which may be several flights', or a good call."""

    advice: str
    story: str
    marks: float
    """How much of the mark it cost."""
    flights: list[str]
    flight: str
    """The one of them that the charts show."""
    minute: int
    chosen: AreaOption
    other: AreaOption
    """The better choice; for a good call, the one that it avoided."""


@dataclass(frozen=True, kw_only=True)
class FlightGrade:
    """On one marked flight."""

    flight: str
    minute: int
    """The last at which it could be changed."""
    bags: int
    chosen: str
    decided: bool
    better: str
    """Empty if the choice was sound."""
    marks: float
    why: str


@dataclass(frozen=True, kw_only=True)
class RunFeedback:
    """On an exercise's direct runs. Bags are expected numbers."""

    marks: float
    runs: int
    saved: float
    best: float
    """Both on what was known at each order: by the trainee, and by the vehicles' dispatcher."""
    really_saved: float
    lines: list[str]


@dataclass(frozen=True, kw_only=True)
class Feedback:
    mark: int
    doubt: str
    """Why this stretch cannot tell skill from luck. If it is given, the mark passes nobody."""
    skills: dict[str, int | None]
    """By the keys of SKILLS. None for one that the stretch did not test."""
    costs: dict[str, PlanCost]
    """What really happened under `trainee`, `semi` and `nearest`."""
    mistakes: list[Finding]
    good_call: Finding | None
    bad_luck: list[str]
    rulings: list[FlightGrade]
    loads: dict[str, list[LoadBars]]
    """Each area as it really was, under `trainee` and `semi`."""
    news: list[str]
    """The disruptions that the attempt met, in words."""
    runs: RunFeedback | None = None

    @property
    def passed(self) -> bool:
        return self.mark >= PASS_MARK and not self.doubt
