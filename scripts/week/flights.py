"""Make a daily timetable in waves, and fly it with delays and cancellations."""

from dataclasses import dataclass
from itertools import count
from random import Random

from scripts.week.airport import DAY, HOUR, MAKEUP_OF_PIER, MINUTE, scaled

# Each airline has its share of the flights, and the piers that it uses.
AIRLINES = {"QZ": (0.55, "BBCCA"), "XV": (0.2, "AAB"), "YQ": (0.15, "DDC"), "ZJ": (0.1, "D")}
NEAR = (
    *("ARN", "ATH", "BCN", "BUD", "DUB", "EDI", "FCO", "GVA", "HAM", "HEL", "LIS", "LYS"),
    *("MAN", "MXP", "NCE", "OPO", "OSL", "OTP", "PRG", "RIX", "SOF", "VIE", "WAW", "ZAG"),
)
FAR = ("BOS", "DEL", "DXB", "NBO", "YUL")
WIDE_BODY = "A332"

# Each wave has the minute of the day at which its arrivals start, and their number.
WAVES = (
    (6 * 60 + 30, 20),
    (10 * 60 + 15, 19),
    (14 * 60, 16),
    (17 * 60 + 45, 20),
    (22 * 60, 15),
)
WAVE_MINUTES = 60
LAST_DEPARTURE = 23 * HOUR + 55 * MINUTE  # an aircraft that would leave later stays the night
QUICKEST_TURN = 35 * MINUTE

# Each weekday has its share of late arrivals, their mean delay in minutes, and its share of
# cancelled flights. Thursday has storms.
WEATHER = (
    (0.18, 22, 0.005),
    (0.14, 20, 0.005),
    (0.17, 22, 0.005),
    (0.42, 32, 0.03),
    (0.24, 24, 0.01),
    (0.13, 20, 0.005),
    (0.19, 22, 0.005),
)


@dataclass(frozen=True)
class Turn:
    """An aircraft comes and goes at these times of every day, which may be the next morning."""

    airline: str
    number: int
    origin: str
    destination: str
    aircraft: str
    stand: str
    arrives: int
    leaves: int


@dataclass(frozen=True, eq=False)
class Flight:
    """A flight arrives or departs once. A cancelled one has no actual time."""

    name: str
    place: str
    aircraft: str
    stand: str
    scheduled: int
    actual: int | None

    @property
    def makeup(self) -> str:
        return MAKEUP_OF_PIER[self.stand[0]]


def timetable(random: Random, scale: float) -> list[Turn]:
    times = sorted(
        (start + 5 * random.randint(0, WAVE_MINUTES // 5)) * MINUTE
        for start, arrivals in WAVES
        for _ in range(scaled(arrivals, scale))
    )
    shares = [share for share, _ in AIRLINES.values()]
    free_from: dict[str, int] = {}
    turns = []
    for index, arrives in enumerate(times):
        airline = random.choices(list(AIRLINES), shares)[0]
        wide = random.random() < 0.12
        aircraft = WIDE_BODY if wide else random.choice(("A320", "A320", "A321", "B738", "E190"))
        origin, destination = random.sample(FAR if wide else NEAR, 2)
        leaves = arrives + 5 * MINUTE * (random.randint(18, 24) if wide else random.randint(12, 19))
        if leaves > LAST_DEPARTURE:
            leaves = DAY + 6 * HOUR + 5 * MINUTE * random.randint(0, 5)
        pier = random.choice(AIRLINES[airline][1])
        stands = (f"{pier}{number}" for number in count(1))
        stand = next(stand for stand in stands if free_from.get(stand, 0) <= arrives)
        free_from[stand] = leaves + 20 * MINUTE
        number = 100 + 2 * index
        turns.append(Turn(airline, number, origin, destination, aircraft, stand, arrives, leaves))
    return turns


def fly(random: Random, turns: list[Turn], days: int) -> tuple[list[Flight], list[Flight]]:
    """Return the arrivals and the departures, the latter up to the morning after the last day."""
    arrivals: list[Flight] = []
    departures: list[Flight] = []
    for day in range(-1, days):  # the evening before brings the first morning's aircraft
        late_share, late_minutes, cancelled_share = WEATHER[day % 7]
        for turn in turns:
            arrives, leaves = day * DAY + turn.arrives, day * DAY + turn.leaves
            delay = random.gauss(-3, 6)
            if random.random() < late_share:
                delay += 5 + random.expovariate(1 / late_minutes)
            on_block = arrives + round(delay) * MINUTE
            ready = max(leaves, on_block + QUICKEST_TURN)
            off_block = ready + round(random.expovariate(1 / (25 * late_share))) * MINUTE
            for flights, number, place, scheduled, actual in (
                (arrivals, turn.number, turn.origin, arrives, on_block),
                (departures, turn.number + 1, turn.destination, leaves, off_block),
            ):
                flown = None if random.random() < cancelled_share else actual
                if scheduled >= 0:
                    name = f"{turn.airline}{number}"
                    flights.append(Flight(name, place, turn.aircraft, turn.stand, scheduled, flown))
    return arrivals, sorted(departures, key=lambda flight: flight.scheduled)
