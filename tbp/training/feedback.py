"""Define what a trainee is told after an attempt. It is stored, so a new field needs a default."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tbp.training.stretch import PlanCost
from tbp_core.day import listed

PASS_MARK = 70
SKILLS = {
    "tight": "Protecting tight bags",
    "queues": "Keeping areas out of the queue bands",
    "driving": "Not driving further than needed",
    "news": "Reacting to news",
    "in_time": "Deciding in time",
    "runs": "Choosing direct runs",
}
FULL = 100
"""Bags queue in a bar of more than this percent."""


class Peak(NamedTuple):
    """A peak is the tallest bar that a flight is in, in the whole percent that a heading shows."""

    percent: int
    area: str
    minute: int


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
    def bars(self) -> list[float]:
        return [others + own for others, own in zip(self.others, self.own, strict=True)]

    @property
    def peak(self) -> float:
        return max(self.bars)

    @property
    def own_peak(self) -> "Peak":
        """Return the tallest bar that the flights in question are in, or one of 0%."""
        bars = [bar if own > 0 else 0.0 for bar, own in zip(self.bars, self.own, strict=True)]
        minute = self.first_minute + bars.index(max(bars)) * self.step_minutes
        return Peak(round(max(bars)), self.area, minute)

    @property
    def queue_minutes(self) -> int:
        return self.step_minutes * sum(round(bar) > FULL for bar in self.bars)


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

    @property
    def peak(self) -> Peak:
        return max(chart.own_peak for chart in self.charts)

    @property
    def hides_risk(self) -> bool:
        """Tell whether lateness adds enough to the desk's figure for a card to give both."""
        return round(self.at_risk - self.shown_at_risk, 1) >= 0.5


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
    by_lesson: bool = False
    """The choice followed the exercise's lesson, and the advice says what that leaves out."""
    about_lateness: bool = False
    """The story compares the bags at risk allowing for lateness."""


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
    by_lesson: bool = False
    """The choice was not sound, but followed the exercise's lesson."""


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
    by_lesson: bool = False
    """The runs are the ones that the lesson asks for."""

    @property
    def costly(self) -> bool:
        return self.marks >= 1 and round(self.saved, 1) < round(self.best, 1)


@dataclass(frozen=True, kw_only=True)
class RealFlight:
    """This sets a trainee's areas for a flight beside those of the day's real dispatchers."""

    flight: str
    bags: int
    chosen: str
    logged: str
    """It is empty if the log lacks the flight."""
    counted_missed: int | None
    """The bag log counted so many, if it has their outcomes."""
    chosen_missed: float
    logged_missed: float
    """The replay expects this many under the logged areas, and `chosen_missed` under the chosen."""


@dataclass(frozen=True, kw_only=True)
class RealDay:
    """This part of the feedback says what the day's log has on the exercise's flights."""

    source: str
    """It names the log, as in "the bag log"."""
    flights: list[RealFlight] = field(default_factory=list)
    why_not: str = ""
    """With no flights, it says why the real choices are not shown."""

    @property
    def counted_missed(self) -> int | None:
        counts = [one.counted_missed for one in self.flights if one.counted_missed is not None]
        return sum(counts) if counts else None


@dataclass(frozen=True, kw_only=True)
class Feedback:
    """Feedback holds a finished attempt's mark, its skills and all that its debrief shows."""

    mark: int
    doubt: str
    """It says why the stretch cannot tell skill from luck. If it is given, nobody passes."""
    skills: dict[str, int | None]
    """The keys are those of SKILLS. A skill that the stretch did not test has None."""
    costs: dict[str, PlanCost]
    """They give what really happened under `trainee`, `semi`, `nearest` and any `dispatchers`."""
    mistakes: list[Finding]
    good_call: Finding | None
    bad_luck: list[str]
    rulings: list[FlightGrade]
    loads: dict[str, list[LoadBars]]
    """They show each area as it really was under those plans. Older ones lack `nearest`."""
    news: list[str]
    """It describes the disruptions that the attempt met."""
    runs: RunFeedback | None = None
    real_day: RealDay | None = None

    @property
    def queue_minutes(self) -> dict[str, float]:
        """Return each plan's minutes with a queue in its charts, summed over the areas.

        A cost has only the minutes that a plan adds, which is none where there was a queue anyway.
        For a plan without charts, the minutes of that queue are added to them.
        """
        charted = {key: sum(c.queue_minutes for c in charts) for key, charts in self.loads.items()}
        anyway = max(0.0, *(charted[key] - self.costs[key].overload_minutes for key in charted))
        return {
            key: charted.get(key, cost.overload_minutes + anyway)
            for key, cost in self.costs.items()
        }

    @property
    def passed(self) -> bool:
        return self.mark >= PASS_MARK and not self.doubt


def areas_in_words(areas: list[str]) -> str:
    """Name the areas, given one for each trip, with the trips' numbers if they differ."""
    trips: dict[str, list[str]] = {}
    for number, area in enumerate(areas, 1):
        trips.setdefault(area, []).append(str(number))
    parts = [
        f"{area} ({'trips' if len(its) > 1 else 'trip'} {', '.join(its)})"
        for area, its in trips.items()
    ]
    return listed(parts, most=len(parts)) if len(trips) > 1 else areas[0]
