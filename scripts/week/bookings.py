"""Book bags on the flights, each with a made-up tag and booking reference."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from scripts.week.airport import DAY, HOUR, MINUTE
from scripts.week.flights import AIRLINES, WIDE_BODY, Flight

SHORTEST_CONNECTION = 45 * MINUTE
LONGEST_CONNECTION = 6 * HOUR
LONGEST_OVERNIGHT = 10 * HOUR
ONWARD_FLIGHTS = 9  # that one arrival feeds
TRANSFER_BAGS, WIDE_BODY_TRANSFER_BAGS = 45, 110
LOCAL_BAGS = 6  # a departure; far fewer than in life, to keep the stored log small
NO_MESSAGE_SHARE = 0.04
REUSED_TAG_SHARE = 0.01
REUSED_AFTER_DAYS = 3
REFERENCE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # no vowels, so that none spells a word


@dataclass(slots=True)
class Leg:
    """A leg is one attempt to put a bag on a departure."""

    departure: Flight
    line: str = ""
    fed_in: float = 0
    at_makeup: float | None = None
    loaded: float | None = None
    offloaded: float | None = None

    @property
    def flew(self) -> bool:
        return self.loaded is not None and self.offloaded is None


@dataclass(slots=True)
class Bag:
    """A bag has a second leg if it was rebooked. A local bag has no arrival."""

    tag: str
    reference: str
    arrival: Flight | None
    has_message: bool
    """Without a message from the airline, the log cannot name the arrival."""
    legs: list[Leg]


class Tags:
    """This issues each airline's tags in order, and now and then one from some days ago."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.last = {airline: (901 + i) * 10**6 for i, airline in enumerate(AIRLINES)}
        self.issued: dict[int, list[str]] = {}

    def issue(self, flight: Flight) -> str:
        day, airline = flight.scheduled // DAY, flight.name[:2]
        old = self.issued.get(day - REUSED_AFTER_DAYS)
        if old and self.random.random() < REUSED_TAG_SHARE:
            return old.pop(self.random.randrange(len(old)))
        self.last[airline] += 1
        tag = f"{self.last[airline]:010}"
        self.issued.setdefault(day, []).append(tag)
        return tag


def book(random: Random, arrivals: list[Flight], departures: list[Flight]) -> list[Bag]:
    tags = Tags(random)
    times = [flight.scheduled for flight in departures]
    bags = []

    def add_party(size: int, arrival: Flight | None, departure: Flight) -> None:
        reference = "".join(random.choices(REFERENCE_LETTERS, k=6))
        has_message = arrival is None or random.random() >= NO_MESSAGE_SHARE
        for _ in range(size):
            tag = tags.issue(arrival or departure)
            bags.append(Bag(tag, reference, arrival, has_message, [Leg(departure)]))

    for arrival in arrivals:
        first = bisect_left(times, arrival.scheduled + SHORTEST_CONNECTION)
        last = bisect_left(times, arrival.scheduled + LONGEST_OVERNIGHT)
        offered = [flight for flight in departures[first:last] if _appeal(arrival, flight)]
        if arrival.actual is None or not offered:
            continue
        appeals = [_appeal(arrival, flight) for flight in offered]
        onward = random.choices(offered, appeals, k=ONWARD_FLIGHTS)
        usual = WIDE_BODY_TRANSFER_BAGS if arrival.aircraft == WIDE_BODY else TRANSFER_BAGS
        for size in _parties(random, usual):
            add_party(size, arrival, random.choice(onward))
    for departure in departures:
        for size in _parties(random, LOCAL_BAGS):
            add_party(size, None, departure)
    return bags


def _appeal(arrival: Flight, departure: Flight) -> float:
    """Weigh a connection: people like short waits, one airline, and the long-haul flights."""
    wait = departure.scheduled - arrival.scheduled
    overnight = departure.scheduled // DAY > arrival.scheduled // DAY
    if departure.place == arrival.place or (wait > LONGEST_CONNECTION and not overnight):
        return 0
    appeal = 0.15 if overnight else 0.5 ** (wait / (2 * HOUR))
    if departure.name[:2] == arrival.name[:2]:
        appeal *= 2
    return appeal * (2.5 if departure.aircraft == WIDE_BODY else 1)


def _parties(random: Random, usual_bags: int) -> Iterator[int]:
    """Split a flight's bags among the parties that travel on one booking."""
    left = round(usual_bags * random.uniform(0.55, 1.45))
    while left:
        size = min(left, random.choice((1, 1, 1, 2, 2, 2, 3, 4)))
        left -= size
        yield size
