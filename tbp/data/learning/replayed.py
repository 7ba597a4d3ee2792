"""Replay a logged day's own areas under a set-up, to hold the result against the log."""

from dataclasses import dataclass, replace

import numpy as np

from tbp.data.dispatchers.day_policy import dispatchers_of
from tbp.data.dispatchers.logged import LoggedChoices
from tbp.data.rosters.day_shifts import OWN_PEOPLE, SETUP, SOURCE
from tbp.data.setups.applying import apply_setup, on_its_map
from tbp.data.setups.day_drivers import drivers_of
from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.setup import Setup
from tbp_core.day import Day
from tbp_core.model import NONE, Floats, Ints, Settings, finish_with_queueing
from tbp_core.policies import BUILT_IN
from tbp_core.replay import Timeline, replay_to_end

ENOUGH_LOGGED = 0.95
"""With the areas of a smaller share of the bags, the others are chosen by a policy."""


@dataclass(frozen=True, eq=False)
class Replayed:
    """This is a day under a set-up, with the area that each of its trips went to."""

    day: Day
    timeline: Timeline
    trips: Ints
    areas: Ints

    @classmethod
    def of(cls, day: Day, setup: Setup) -> "Replayed":
        edit = DayEdit(day)
        source, basis = edit.rows.get(SOURCE, ("", ""))
        if source == SETUP and not setup.roster:  # the roster that staffed it is not at hand
            edit.record(SOURCE, OWN_PEOPLE, basis)
        apply_setup(edit, setup)
        day = on_its_map(edit.unchecked(), setup)
        timeline = Timeline.of(day)
        plan, bags = LoggedChoices.of(day, timeline).area, timeline.hub.trips.bags
        if bags[plan != NONE].sum() < ENOUGH_LOGGED * bags[timeline.trips].sum():
            policy = dispatchers_of(day) or BUILT_IN["careful"]
            settings = Settings(every=30, lock="on-block")
            plan = replay_to_end(timeline, policy, settings).locked(np.inf)
        trips = np.flatnonzero(plan != NONE)
        return cls(day, timeline, trips, plan[trips])

    @property
    def plan(self) -> Ints:
        """Return an area, or NONE, for each trip of the day."""
        plan = np.full(len(self.timeline.hub.trip_names), NONE)
        plan[self.trips] = self.areas
        return plan

    def with_drivers(self) -> "Replayed":
        """Return the same, but with trips that wait for the day's drivers."""
        settings = Settings(drivers=drivers_of(self.day) or None)
        return replace(self, timeline=self.timeline.under(settings))

    def finish(self, later: Floats | float = 0.0) -> Floats:
        """Return when each trip's last bag is in, after queueing, if it is unloaded `later`."""
        hub, facts = self.timeline.hub, self.timeline.final_with(self.plan)
        arrival = hub.trips.arrival[self.trips]
        reach = facts.leaves(hub)[self.trips] + later
        reach += hub.drive_seconds[facts.stand[arrival], self.areas] / 60
        return finish_with_queueing(hub, facts, self.trips, self.areas, reach)
