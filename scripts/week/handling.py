"""Move every bag from its aircraft or check-in desk to its departure, event by event."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from heapq import heappop, heappush
from itertools import count
from random import Random

from scripts.week import airport
from scripts.week.airport import DAY, HALLS, HOUR, MINUTE
from scripts.week.bookings import Bag, Leg
from scripts.week.flights import Flight

BUSY_WAIT = 6 * MINUTE  # a queue that makes a dispatcher look for another hall
UNWATCHED_SHARE = 0.25  # of tugs, sent to the usual hall with no look at its queue
STRAY_SHARE = 0.06  # of tugs, sent to any hall
CHECK_IN_LINES = 6
CHECK_IN_BELT_SECONDS = 7 * MINUTE
STORE_BELT_SECONDS = 5 * MINUTE
LOST_SHARE = 0.005  # of bags, which jam or go astray for up to four hours
LATE_LOADING_SHARE = 0.4  # of bags that come after close-out, but before the hold is shut
HOLD_SHUTS = 5 * MINUTE  # before the aircraft leaves
OFFLOADED_SHARE = 0.001  # of loaded bags, whose passenger does not come
REBOOKING_NEEDS = 90 * MINUTE


class Hall:
    """A hall has a lane for each person, and they feed bags in first come, first served."""

    def __init__(self, name: str, scale: float) -> None:
        self.name = name
        self.shifts = [
            (start, airport.scaled(people[name], scale)) for start, _, people in airport.SHIFTS
        ]
        self.free_from = [0.0] * max(people for _, people in self.shifts)
        self.last_start = 0.0

    def people(self, time: float) -> int:
        for start, people in reversed(self.shifts):
            if time % DAY >= start:
                return people
        return self.shifts[-1][1]

    def next_turn(self, now: float) -> tuple[int, float]:
        """Return the lane that would take a bag which came now, and when it would start."""
        now = max(now, self.last_start)
        staffed = self.free_from[: self.people(now)]
        free = min(staffed)
        return staffed.index(free), max(now, free)

    def feed(self, now: float, seconds: float) -> tuple[str, float]:
        """Queue one bag, and return its line and the time of its scan."""
        lane, self.last_start = self.next_turn(now)
        self.free_from[lane] = self.last_start + seconds
        return f"{self.name.upper()}-{lane + 1}", self.free_from[lane]


class Handling:
    """This runs the events in order of time, and writes what happens into the bags' legs."""

    def __init__(self, random: Random, departures: list[Flight], scale: float) -> None:
        self.random = random
        self.halls = {name: Hall(name, scale) for name in HALLS}
        self.events: list[tuple[float, int, Callable[[float], None]]] = []
        self.order = count()
        self.flights_to = defaultdict(list)
        for flight in departures:
            if flight.actual is not None:
                self.flights_to[flight.place].append(flight)

    def run(self, bags: list[Bag]) -> None:
        on_board = defaultdict(list)
        for bag in bags:
            if bag.arrival is None:
                self._check_in(bag.legs[0])
            else:
                on_board[bag.arrival].append(bag)
        for arrival, its_bags in on_board.items():
            self._unload(arrival, its_bags)
        while self.events:
            now, _, event = heappop(self.events)
            event(now)

    def _at(self, time: float, event: Callable[[float], None]) -> None:
        heappush(self.events, (time, next(self.order), event))

    def _around(self, mean: float, spread: float) -> float:
        return mean * self.random.lognormvariate(-(spread**2) / 2, spread)

    def _check_in(self, leg: Leg) -> None:
        leg.line = f"CHECKIN-{self.random.randint(1, CHECK_IN_LINES)}"
        leg.fed_in = leg.departure.scheduled - self.random.triangular(40, 170, 90) * MINUTE
        self._sort_and_load(leg, CHECK_IN_BELT_SECONDS)

    def _unload(self, arrival: Flight, bags: list[Bag]) -> None:
        """Send a tug off whenever its containers are out. Short connections were packed on top."""
        assert arrival.actual is not None
        bags = sorted(bags, key=lambda bag: bag.legs[0].departure.scheduled)
        crew_pace = self._around(1, airport.UNLOAD_SPREAD)
        ready = float(arrival.actual)
        tug: list[Bag] = []
        for number, first in enumerate(range(0, len(bags), airport.BAGS_A_CONTAINER), start=1):
            usual = airport.NEXT_CONTAINER_SECONDS if first else airport.FIRST_CONTAINER_SECONDS
            ready += crew_pace * self._around(usual, 0.1)
            container = bags[first : first + airport.BAGS_A_CONTAINER]
            self.random.shuffle(container)
            tug += container
            if number % airport.CONTAINERS_A_TUG == 0 or first + len(container) == len(bags):
                self._at(ready, partial(self._dispatch, arrival.stand, tug))
                tug = []

    def _dispatch(self, stand: str, bags: list[Bag], now: float) -> None:
        hall = self._choose_hall(stand, now)
        drive = self._around(airport.drive_seconds(stand, hall), airport.DRIVE_SPREAD)
        self._at(now + drive, partial(self._feed_in, hall, bags))

    def _choose_hall(self, stand: str, now: float) -> str:
        """Choose as the dispatchers do. They see the queues, but not the tugs on their way."""
        usual = airport.USUAL_HALL[stand[0]]
        lapse = self.random.random()
        if lapse < STRAY_SHARE:
            return self.random.choice(HALLS)
        waits = {name: hall.next_turn(now)[1] - now for name, hall in self.halls.items()}
        if lapse < STRAY_SHARE + UNWATCHED_SHARE or waits[usual] < BUSY_WAIT:
            return usual
        return min(HALLS, key=lambda hall: waits[hall] + airport.drive_seconds(stand, hall))

    def _feed_in(self, hall: str, bags: list[Bag], now: float) -> None:
        for bag in bags:
            leg = bag.legs[-1]
            seconds = self._around(MINUTE / airport.BAGS_A_MINUTE_A_PERSON, airport.FEED_SPREAD)
            leg.line, leg.fed_in = self.halls[hall].feed(now, seconds)
            self._sort_and_load(leg, airport.BELT_SECONDS[hall][leg.departure.makeup])
            if not leg.flew and len(bag.legs) == 1:
                gone = leg.departure.actual or leg.departure.scheduled
                found = max(gone, leg.at_makeup or leg.fed_in)
                wait = self.random.uniform(15, 45) * MINUTE
                self._at(found + wait, partial(self._rebook, hall, bag))

    def _sort_and_load(self, leg: Leg, belt_seconds: float) -> None:
        random, leaves = self.random, leg.departure.actual
        if leaves is None:
            return  # the bag stays in the store
        opens = leg.departure.scheduled - airport.MAKEUP_OPENS
        at_makeup = leg.fed_in + self._around(belt_seconds, airport.BELT_SPREAD)
        if at_makeup < opens:
            at_makeup = opens + self._around(STORE_BELT_SECONDS, 0.4)
        if random.random() < LOST_SHARE:
            at_makeup += random.uniform(20 * MINUTE, 4 * HOUR)
        leg.at_makeup = at_makeup
        shut = leaves - HOLD_SHUTS
        if at_makeup <= leaves - airport.CLOSEOUT or (
            at_makeup < shut - MINUTE and random.random() < LATE_LOADING_SHARE
        ):
            leg.loaded = random.uniform(max(at_makeup + 30, leaves - 30 * MINUTE), shut)
            if random.random() < OFFLOADED_SHARE:
                leg.offloaded = random.uniform(shut + 1, leaves)

    def _rebook(self, hall: str, bag: Bag, now: float) -> None:
        """Feed a bag in again for the next flight to its destination, if the timetable has one."""
        flights = self.flights_to[bag.legs[0].departure.place]
        index = bisect_left(flights, now + REBOOKING_NEEDS, key=lambda flight: flight.scheduled)
        if index < len(flights):
            bag.legs.append(Leg(flights[index]))
            self._feed_in(hall, [bag], now)
