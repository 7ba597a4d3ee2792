"""Run the simulation, and count what happened in it."""

from dataclasses import dataclass
from random import Random
from typing import Any

from scripts.week import airport
from scripts.week.bookings import Bag, book
from scripts.week.flights import Flight, fly, timetable
from scripts.week.handling import Handling


@dataclass(frozen=True)
class Period:
    """A period holds all that happened on some days."""

    days: int
    scale: float
    seed: int
    arrivals: list[Flight]
    departures: list[Flight]
    bags: list[Bag]


def simulate(days: int = 7, scale: float = 1, seed: int = 1) -> Period:
    """Simulate some days. `scale` multiplies the flights, and so the bags, and the people."""
    random = Random(seed)
    arrivals, departures = fly(random, timetable(random, scale), days)
    bags = book(random, arrivals, departures)
    Handling(random, departures, scale).run(bags)
    return Period(days, scale, seed, arrivals, departures, bags)


def truth(period: Period) -> dict[str, Any]:
    """Return the hidden figures, and each date's counts.

    A bag counts once, on the scheduled date of the flight that it came on. It missed if it did not
    leave on the flight first booked, unless that flight was cancelled.
    """
    names = ("transfer_bags", "no_inbound_flight", "for_cancelled_departures", "missed")
    counts = [dict.fromkeys(names, 0) for _ in range(period.days)]
    for bag in period.bags:
        if bag.arrival is not None:
            day, booked = counts[bag.arrival.scheduled // airport.DAY], bag.legs[0]
            cancelled = booked.departure.actual is None
            day["transfer_bags"] += 1
            day["no_inbound_flight"] += not bag.has_message
            day["for_cancelled_departures"] += cancelled
            day["missed"] += not cancelled and not booked.flew
    stands = sorted({flight.stand for flight in period.arrivals})
    return {
        "days": {str(airport.date_at(i * airport.DAY)): day for i, day in enumerate(counts)},
        "bags_a_minute_a_person": airport.BAGS_A_MINUTE_A_PERSON,
        "closeout_minutes": airport.CLOSEOUT / airport.MINUTE,
        "first_container_seconds": airport.FIRST_CONTAINER_SECONDS,
        "next_container_seconds": airport.NEXT_CONTAINER_SECONDS,
        "unload_spread": airport.UNLOAD_SPREAD,
        "drive_spread": airport.DRIVE_SPREAD,
        "usual_hall_of_pier": airport.USUAL_HALL,
        "belt_seconds": airport.BELT_SECONDS,
        "drive_seconds": {
            stand: {hall: airport.drive_seconds(stand, hall) for hall in airport.HALLS}
            for stand in stands
        },
    }
