"""Set a trainee's choices beside those that a day's log has of its real dispatchers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from tbp.analysis import Outcome, counted_bags, missed_by_arrival
from tbp.data import LogPolicy, dispatchers_of
from tbp.training.feedback import RealDay, RealFlight, areas_in_words
from tbp.training.stretch import NamedPlan, Stretch, plan_by_numbers
from tbp_core.day import Day
from tbp_core.model import NONE, Floats, Hub, Ints

OTHER_DELAYS = "you played it with other delays"
DISRUPTED = "you met disruptions that they did not"


@dataclass(frozen=True)
class DayLog:
    """A day's log has the areas that were really chosen, and never a habit in their place."""

    source: str
    areas: NamedPlan
    missed: Mapping[str, int] = field(default_factory=dict)
    """It has the bags that were counted as missed, by arrival."""
    other_delays: bool = False
    """The trainee plays a variant of the day, for which the log does not hold."""

    @classmethod
    def of(cls, day: Day, hub: Hub, uploaded: LogPolicy | None) -> "DayLog | None":
        """Read the areas from the day's bag log, or else from an uploaded log of decisions."""
        people = dispatchers_of(day)
        log = people if people and people.logged else uploaded
        if log is None:
            return None
        plan, missed = log.areas_at(hub, np.inf), {}
        if len(day.tables["logged_bags"]):
            counts = missed_by_arrival(counted_bags(day)).dropna()
            missed = {str(flight): int(count) for flight, count in counts.items()}
        trips = np.flatnonzero(plan != NONE)
        areas = dict(zip(hub.trip_names[trips], hub.area_names[plan[trips]], strict=True))
        return cls("the uploaded log" if log is uploaded else "the bag log", areas, missed)

    def start_of(self, stretch: Stretch) -> NamedPlan:
        """Return the stretch's start with the logged areas, unless its day is no longer theirs."""
        start = stretch.named_start
        if self.other_delays or stretch.disruptions:
            return start
        return {trip: self.areas.get(trip, area) for trip, area in start.items()}

    def beside(self, stretch: Stretch, plan: Ints) -> tuple[RealDay, Ints | None]:
        """Compare a trainee's plan with the log, and return the logged plan if it can be replayed.

        That plan has the trainee's start, and their areas for any trips that the log lacks.
        """
        if self.other_delays or stretch.disruptions:
            why = OTHER_DELAYS if self.other_delays else DISRUPTED
            told = f"Their choices were for the day as it happened, and {why}."
            return RealDay(source=self.source, why_not=told), None
        hub, logged = stretch.hub, plan_by_numbers(stretch.hub, self.areas)
        known = stretch.trips[logged[stretch.trips] != NONE]
        if len(known) == 0:
            told = f"There is no area for any of these flights in {self.source}."
            return RealDay(source=self.source, why_not=told), None
        theirs = plan.copy()
        theirs[known] = logged[known]
        chosen_missed, logged_missed = (_missed_by_arrival(stretch, one) for one in (plan, theirs))

        def flight(arrival: int) -> RealFlight:
            trips, name = hub.trips_of(arrival), str(hub.arrival_names[arrival])
            names = np.where(logged[trips] == NONE, "not logged", hub.area_names[logged[trips]])
            return RealFlight(
                flight=name,
                bags=int(hub.trips.bags[trips].sum()),
                chosen=areas_in_words(hub.area_names[plan[trips]].tolist()),
                logged=areas_in_words(names.tolist()) if (logged[trips] != NONE).any() else "",
                counted_missed=self.missed.get(name),
                chosen_missed=round(float(chosen_missed[arrival]), 2),
                logged_missed=round(float(logged_missed[arrival]), 2),
            )

        arrivals = np.unique(hub.trips.arrival[stretch.trips])
        arrivals = arrivals[np.argsort(stretch.timeline.final.on_block[arrivals], kind="stable")]
        return RealDay(source=self.source, flights=list(map(flight, arrivals.tolist()))), theirs


def _missed_by_arrival(stretch: Stretch, plan: Ints) -> Floats:
    hub, outcome = stretch.hub, Outcome.of_plan(stretch.timeline, plan, stretch.settings)
    arrivals = hub.trips.arrival[hub.connections.trip[outcome.buffers[0]]]
    return np.bincount(arrivals, outcome.missed, len(hub.arrival_names)).astype(float)
