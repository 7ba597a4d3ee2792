"""Play an exercise with a trainee as the policy: same information, same rules, same score."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tbp.analysis import Snapshot, SolvedWindow
from tbp.training.assessment import Assessment, assess
from tbp.training.run_desk import LEAST_SAVING, RunDesk, RunOrder
from tbp.training.stretch import DECIDE_WITHIN_MINUTES, MOVED_MINUTES, Stretch
from tbp.training.trainee_policy import FOLLOW, PricedSituation, TraineePolicy
from tbp_core.day import clock
from tbp_core.model import NONE, Flags, Ints, Knowledge

ORDER_RUN, CANCEL_RUN = -3, -4
"""In place of an area, they order a direct run or take it back. `trips` then holds its pair."""
TOO_LATE_TO_CANCEL = "A run can be taken back only in the minute in which it was ordered."


class InvalidChoice(ValueError):
    """A choice breaks a rule, and the message says which."""


@dataclass(frozen=True)
class Decision:
    """A decision sends some trips to an area, or makes a choice that stands in for one."""

    minute: int
    trips: tuple[int, ...]
    area: int


def describe_change(arrival: int, then: Knowledge, now: Knowledge) -> str:
    """Say how a flight's estimate or stand has changed, if that is worth another look."""
    minutes = now.estimate[arrival] - then.estimate[arrival]
    if now.facts.stand[arrival] != then.facts.stand[arrival]:
        return "new stand"
    way = "later" if minutes > 0 else "earlier"
    return f"{abs(minutes):.0f} min {way}" if abs(minutes) >= MOVED_MINUTES else ""


class Attempt:
    """An attempt follows from its stretch, decisions and minute, so it can always be rebuilt.

    `saved_plan` is an earlier `plan` of it, and keeps the past as it was under another solver.
    """

    def __init__(
        self,
        stretch: Stretch,
        decisions: Iterable[Decision] = (),
        minute: int | None = None,
        saved_plan: Ints | None = None,
    ) -> None:
        self.stretch, self.hub, self.minute = stretch, stretch.hub, stretch.exercise.start
        self.trainee = TraineePolicy(len(stretch.locked))
        self.known_when_decided: dict[int, Knowledge] = {}
        """It holds, by arrival, what was known when the flight was last decided."""
        until = self.minute if minute is None else minute
        if saved_plan is not None:
            on_block = stretch.timeline.final.on_block[stretch.hub.trips.arrival]
            self.trainee.followed = np.where(on_block <= until, saved_plan, NONE)
        self._loop = stretch.begin(self.trainee)
        self.record = self._loop.record
        self.run_desk = RunDesk(stretch, self.record.area) if stretch.exercise.vehicles else None
        self.orders: list[RunOrder] = []
        self._assessments: dict[tuple[SolvedWindow, int, bytes], Assessment] = {}
        self._loop.advance(self.minute)
        for decision in decisions:
            if decision.minute <= until:
                self.advance(decision.minute)
                self._wish(decision.trips, decision.area)
        self.advance(until)

    @property
    def plan(self) -> Ints:
        """Return each trip's area if it has locked since the start, or else NONE."""
        return np.where(self.stretch.locked == NONE, self.record.area, NONE)

    @property
    def open_plan(self) -> Ints:
        """Return each open trip's area as things stand: the chosen one, or else the nearest."""
        return self.record.solves[-1].solution.plan

    @property
    def finished(self) -> bool:
        return self.minute >= self.stretch.exercise.end

    @property
    def advice(self) -> SolvedWindow:
        return self.trainee.advice(len(self.trainee.solves) - 1)

    @property
    def priced(self) -> PricedSituation:
        return self.trainee.solves[-1]

    @property
    def has_news(self) -> bool:
        """Tell whether a disruption is announced this minute."""
        return any(event.announced == self.minute for event in self.stretch.disruptions)

    def advance(self, minute: int) -> None:
        self.minute = max(self.minute, min(minute, self.stretch.exercise.end))
        self._loop.advance(self.minute)

    def advance_to_decision(self) -> None:
        """Go on to the next minute with something new: a flight or a run to decide, or news."""
        while not self.finished:
            before = set(self.waiting()), self.changed_flights().keys(), self.open_runs()
            self.advance(self.minute + 1)
            after = set(self.waiting()), self.changed_flights().keys(), self.open_runs()
            anything_new = any(now - then for then, now in zip(before, after, strict=True))
            if anything_new or self.has_news or self._a_run_is_due():
                return

    def open_runs(self) -> set[int]:
        """Return the pairs for which a direct run can be ordered now."""
        return self.run_desk.open_pairs(self.orders, self.minute) if self.run_desk else set()

    def _a_run_is_due(self) -> bool:
        """Tell whether a worthwhile run closes this minute, or a vehicle comes back for it."""
        if self.run_desk is None:
            return False
        back = (np.floor(self.run_desk.fleet(self.orders).free) == self.minute).any()
        return any(
            card.is_open and card.saves >= LEAST_SAVING and (back or card.closes == self.minute)
            for card in self.run_desk.cards(self.orders, self.minute)
        )

    def changed_flights(self) -> dict[int, str]:
        """Describe the decided arrivals whose estimate or stand has changed since."""
        seen, found = self.priced.situation, {}
        for arrival in seen.arrivals.tolist():
            then = self.known_when_decided.get(arrival)
            if then and (change := describe_change(arrival, then, seen.known)):
                found[arrival] = change
        return found

    def decided(self) -> Flags:
        """Flag the open trips whose wish stands. An area that has closed since voids it."""
        return self.trainee.wanted(self.trainee.wishes) == self.open_plan

    def charted_at(self, minute: int) -> Ints:
        """Return each trip's area if it was locked or decided by a minute's end, or else NONE."""
        number = self.record.solves_until(minute) - 1
        solve, plan = self.record.solves[number], self.record.locked(minute)
        wishes = [*self.trainee.past_wishes, self.trainee.wishes][number][solve.trips]
        stands = (wishes == FOLLOW) | (wishes == solve.solution.plan)
        plan[solve.trips] = np.where(stands, solve.solution.plan, NONE)
        return plan

    def waiting(self) -> list[int]:
        """Return the arrivals that are close and have a trip still undecided."""
        seen = self.priced.situation
        arrivals = seen.hub.trips.arrival[seen.trips]
        soon = min(self.minute + DECIDE_WITHIN_MINUTES, self.stretch.exercise.end + 1)
        close = (seen.known.facts.on_block[arrivals] <= soon) & ~seen.known.arrived[arrivals]
        return np.unique(arrivals[close & ~self.decided()]).tolist()

    def decide(self, trips: Sequence[int], area: int) -> Decision:
        """Make a choice. If it breaks a rule, raise InvalidChoice and change nothing."""
        self.check(trips, area)
        self._wish(trips, area)
        return Decision(self.minute, tuple(map(int, trips)), int(area))

    def preview(self, trips: Sequence[int], area: int) -> Ints:
        """Return `open_plan` as a choice would make it. Raise InvalidChoice if it breaks a rule."""
        self.check(trips, area)
        return self.trainee.plan(self._wishes_with(trips, area)).plan

    def snapshot(self, open_plan: Ints) -> Snapshot:
        """Return this minute as it would be with those areas for the open trips."""
        *earlier, last = self.record.solves
        last = replace(last, solution=replace(last.solution, plan=open_plan))
        return Snapshot(replace(self.record, solves=[*earlier, last], end=None), self.minute)

    def assess(self, open_plan: Ints, arrival: int) -> Assessment:
        """Compare a flight's areas in that plan with the optimiser's, once for each choice."""
        advice = self.advice
        areas = open_plan[self.hub.trips.arrival[advice.window.trips] == arrival]
        if (key := (advice, arrival, areas.tobytes())) not in self._assessments:
            self._assessments[key] = assess(advice, open_plan, arrival)
        return self._assessments[key]

    def check(self, trips: Sequence[int], area: int) -> None:
        seen, hub = self.priced, self.hub
        if self.finished:
            raise InvalidChoice("The exercise is over.")
        if area == ORDER_RUN and (len(trips) != 1 or trips[0] not in self.open_runs()):
            raise InvalidChoice("That run cannot be ordered now.")
        if area == CANCEL_RUN and (self.minute, *trips) not in self.orders:
            raise InvalidChoice(TOO_LATE_TO_CANCEL)
        if area in (ORDER_RUN, CANCEL_RUN):
            return
        trips_exist = all(0 <= trip < len(hub.trip_names) for trip in trips)
        if not (trips_exist and FOLLOW <= area < len(hub.area_names)):
            raise InvalidChoice("There is no such trip or area.")
        for trip in trips:
            flight = hub.arrival_names[hub.trips.arrival[trip]]
            if self.record.area[trip] != NONE:
                raise InvalidChoice(f"{flight} is on-block, so its areas are locked.")
            if trip not in seen.window.trips:
                raise InvalidChoice(f"{flight} is not expected within the hour.")
        if area < 0:
            return
        rows, place = np.searchsorted(seen.window.trips, trips), hub.area_names[area]
        for row, trip in zip(rows, trips, strict=True):
            name, reach = hub.trip_names[trip], seen.prices.reach[row, area]
            if np.isinf(reach):
                raise InvalidChoice(f"There is no road from {name}'s stand to {place}.")
            if np.isinf(seen.window.cost[row, area]):
                no_belt = f"No belt leads from {place} to where some of {name}'s bags must go."
                closed = f"{place} is not open for as long as {name} needs, from {clock(reach)}."
                raise InvalidChoice(closed if seen.prices.routed[row, area] else no_belt)
        wishes = self._wishes_with(trips, area)
        wanted, plan = self.trainee.wanted(wishes), self.trainee.plan(wishes).plan
        standing = self.decided() & (self.trainee.wishes[seen.window.trips] != FOLLOW)
        standing[rows] = True
        if (plan != wanted)[standing].any():
            asked = np.where(standing, wanted, plan)
            alone = seen.window.trips[seen.window.pairing.breaches(asked)]
            name = hub.trip_names[alone[0] if len(alone) else trips[0]]
            raise InvalidChoice(
                f"{name} has only one container, so it must share its area with the trip before "
                "or after it."
            )

    def _wishes_with(self, trips: Sequence[int], area: int) -> Ints:
        wishes = self.trainee.wishes.copy()
        if area != FOLLOW and len(trips):
            # Taking one trip in hand ends the following for its whole flight.
            siblings = self.hub.trips_of(self.hub.trips.arrival[trips[0]])
            wishes[siblings[wishes[siblings] == FOLLOW]] = NONE
        wishes[list(trips)] = area
        return wishes

    def _wish(self, trips: Sequence[int], area: int) -> None:
        if area in (ORDER_RUN, CANCEL_RUN):
            self.orders = [order for order in self.orders if order[1] != trips[0]]
            if area == ORDER_RUN:
                self.orders.append((self.minute, int(trips[0])))
            return
        self.trainee.wishes = self._wishes_with(trips, area)
        seen, solves = self.priced.situation, self.record.solves
        for arrival in seen.hub.trips.arrival[list(trips)].tolist():
            self.known_when_decided[arrival] = seen.known
            if area < 0:
                del self.known_when_decided[arrival]
        solves[-1] = replace(solves[-1], solution=self.trainee.plan(self.trainee.wishes))
