"""Say what makes shifts workable. By default the limits are those that today's staffing keeps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from tbp.data import PERSON_RATE, Figure, assumed_figure, figure_of, setup_row
from tbp.experiments.changes.change import Shift
from tbp_core.day import Day
from tbp_core.model import TINY, Floats, Ints, SettingsError, Staffing
from tbp_core.replay import DisruptionError, Timeline, flag_names

PERIOD_MINUTES = 30
"""Shifts begin and end on the hour or the half hour."""
MOST_SIZES = 24
"""An area is offered at most so many numbers of crews."""
LEAST_CREW, MOST_LOST = 2.0, 0.03
DAY_MINUTES, LONGEST_SPAN_MINUTES = 24 * 60, 36 * 60
CURVE_SHARES = (0.7, 0.85, 1.0, 1.15, 1.3)


@dataclass(frozen=True, kw_only=True)
class ShiftLimits:
    """A user's limits have rates in bags a minute. What is left out is as in today's staffing."""

    hours: float | None = None
    """It is the budget in capacity-hours."""
    crew: float | None = None
    shortest_minutes: float | None = None
    peak: float | None = None
    """It is the most for all areas together."""
    caps: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class ShiftRules:
    """The rules hold every limit on a day's shifts, and the periods that shifts are made of."""

    area_names: tuple[str, ...]
    today: tuple[Shift, ...]
    """These are today's shifts within the hours that are planned."""
    whole_roster: tuple[Shift, ...] = ()
    """These are all of the day's shifts, with those of the nights around it."""
    start: int
    periods: int
    hours: float
    crew: float
    shortest_minutes: float
    peak: float
    caps: Floats
    person: Figure = assumed_figure(PERSON_RATE)  # noqa: RUF009 (it is a tuple)
    """One person takes so many bags a minute."""

    @classmethod
    def of(cls, day: Day, limits: ShiftLimits) -> Self:
        """Fill in the limits from a day's staffing, or raise SettingsError."""
        timeline, given = Timeline.of(day), {**vars(limits), **limits.caps}
        for name, value in given.items():
            least = 0 if name in limits.caps else TINY
            if name != "caps" and value is not None and not least <= value < 1e9:
                raise SettingsError(f"{name} must be a number above 0, not {value!r}")
        person, rostered = figure_of(day, PERSON_RATE), bool(setup_row(day, PERSON_RATE))
        names = tuple(timeline.hub.area_names)
        today = _shifts_between(timeline, *_planned_hours(timeline, rostered=rostered))
        if not today:
            raise SettingsError(f"{day.name} has no staffing to start from")
        start = PERIOD_MINUTES * math.floor(min(shift[1] for shift in today) / PERIOD_MINUTES)
        caps = np.array([max((s[3] for s in today if s[0] == name), default=0.0) for name in names])
        rates = np.array([shift[3] for shift in today])
        in_people = rostered and np.allclose(rates / person.value, (rates / person.value).round())
        crew = limits.crew or (person.value if in_people else _default_crew(rates, caps))
        for area, cap in limits.caps.items():
            try:
                caps[flag_names(timeline.hub.area_names, [area], "areas")] = cap
            except DisruptionError as error:
                raise SettingsError(f"a cap's area {error}") from None
        at_once = (sum(s[3] for s in today if s[1] <= t < s[2]) for _, t, *_ in today)
        return cls(
            area_names=names,
            today=today,
            whole_roster=_shifts_between(timeline, -math.inf, math.inf),
            start=start,
            periods=math.ceil((max(shift[2] for shift in today) - start) / PERIOD_MINUTES),
            hours=limits.hours or capacity_hours(today),
            crew=crew,
            shortest_minutes=limits.shortest_minutes or _shortest(today, rostered=rostered),
            peak=limits.peak or max(at_once),
            caps=caps,
            person=person,
        )

    def in_people(self, amount: float) -> float:
        """Turn bags a minute into people, or capacity-hours into person-hours."""
        return round(amount / self.person.value, 6)

    def other_budgets(self) -> list[Self]:
        """Return the same rules at each budget of the curve of cost against hours."""
        return [replace(self, hours=share * self.todays_hours) for share in CURVE_SHARES]

    @property
    def todays_hours(self) -> float:
        return capacity_hours(self.today)

    @property
    def allow_today(self) -> bool:
        """Tell whether today's shifts keep the budget, the caps and the peak."""
        rates = self.rates_of(self.today)
        return bool(
            self.todays_hours <= self.hours + 1e-6
            and (rates <= self.caps[:, None] + TINY).all()
            and rates.sum(axis=0).max() <= self.peak + 1e-6
        )

    @property
    def sizes(self) -> Ints:
        """Return the numbers of crews on offer, from none."""
        most = max(1, int(self.caps.max() / self.crew + TINY))
        tops = (self.caps / self.crew + TINY).astype(int)
        spread = np.linspace(1, most, min(most, MOST_SIZES)).round().astype(int)
        return np.union1d(spread, [0, *tops])

    @property
    def totals(self) -> Floats:
        """Return the rates of all areas together at which their shared crowding is priced."""
        return np.linspace(0, min(self.peak, self.caps.sum()), 17)[1:]

    def rates_of(self, shifts: tuple[Shift, ...]) -> Floats:
        """Return the mean rate by [area, period]."""
        staffing = Staffing.of([[s[1:] for s in shifts if s[0] == n] for n in self.area_names])
        first = self.start // PERIOD_MINUTES
        return staffing.capacity(first, self.periods, PERIOD_MINUTES) / PERIOD_MINUTES

    def shifts_of(self, rates: Floats) -> tuple[Shift, ...]:
        shifts = []
        for name, own in zip(self.area_names, rates.round(6), strict=True):
            edges = np.flatnonzero(np.diff(own, prepend=-1, append=-1))
            times = (self.start + PERIOD_MINUTES * edges).astype(float).tolist()
            for at, rate in enumerate(own[edges[:-1]].tolist()):
                if rate > 0:
                    shifts.append((name, times[at], times[at + 1], rate))
        return tuple(shifts)


def capacity_hours(shifts: tuple[Shift, ...]) -> float:
    """Return the sum of each shift's bags a minute times its hours."""
    return sum((end - start) / 60 * rate for _, start, end, rate in shifts)


def _planned_hours(timeline: Timeline, *, rostered: bool) -> tuple[float, float]:
    """Return the first and the last minute of the staffing around this day's flights."""
    staffing = timeline.final.staffing
    first, last = staffing.moment.min(), staffing.moment.max()
    if rostered and last - first > DAY_MINUTES:
        # The nights on both sides are rostered too. Only one day's hours are this day's to spend.
        first = max(first, 60 * (timeline.start // 60))
        last = max(first + DAY_MINUTES, 60 * (timeline.last_arrival // 60 + 2))
    elif last - first > LONGEST_SPAN_MINUTES:
        first, last = 60 * (timeline.start // 60), 60 * (timeline.last_arrival // 60 + 3)
    return first, last


def _shifts_between(timeline: Timeline, first: float, last: float) -> tuple[Shift, ...]:
    """Return the day's shifts cut to these minutes, with equal neighbours joined."""
    shifts: list[Shift] = []
    for area, name in enumerate(timeline.hub.area_names):
        for start, end, rate in timeline.final.staffing.shifts(area):
            start, end = float(max(start, first)), float(min(end, last))
            if shifts and (shifts[-1][0], *shifts[-1][2:]) == (name, start, rate):
                start = shifts.pop()[1]
            if start < end:
                shifts.append((name, start, end, rate))
    return tuple(shifts)


def _shortest(today: tuple[Shift, ...], *, rostered: bool) -> float:
    """Return today's shortest shift, but for those that were cut at the ends of a full day."""
    first, last = min(shift[1] for shift in today), max(shift[2] for shift in today)
    cut = (first, last) if rostered and last - first >= DAY_MINUTES else ()
    return min([240, *(s[2] - s[1] for s in today if s[1] not in cut and s[2] not in cut)])


def _default_crew(rates: Floats, caps: Floats) -> float:
    """Return the rates' common unit, or else the largest crew that nearly fills the areas."""
    unit = math.gcd(*np.rint(100 * rates).astype(int).tolist()) / 100
    if unit >= min(LEAST_CREW, rates.min()):
        return unit
    for crew in np.arange(rates.min() // 0.5, 0, -1) / 2:
        if (caps % crew).sum() <= MOST_LOST * caps.sum():
            return float(crew)
    return float(rates.min())
