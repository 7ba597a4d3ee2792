"""A variant: an exercise's day with other delays and estimates, so that memory is no help."""

from dataclasses import replace

import pandas as pd

from tbp.experiments.redraws.shuffling import redraw_day
from tbp.training.exercise import Exercise
from tbp_core.day.account import Account
from tbp_core.day.day import Day
from tbp_core.day.names import flight_key

MINUTES_BEFORE, MINUTES_AFTER = 120, 90
"""Of the schedule, around the exercise. Flights beyond that cannot touch it, and are left out."""


def variant_of(day: Day, exercise: Exercise, number: int) -> Day:
    """Variant 0 is the day itself."""
    if number == 0:
        return day
    around = _around(day, exercise)
    # An exercise's minutes count from the date of the middle arrival, which must stay.
    usable = len(around.tables["bags"]) and around.date == day.date
    redrawn = redraw_day(around if usable else day, seed=number, delays=True)
    return replace(redrawn, warnings=(), account=Account())


def _around(day: Day, exercise: Exercise) -> Day:
    tables = dict(day.tables)
    arrivals, containers, bags, updates = (
        tables[n] for n in ("arrivals", "containers", "bags", "updates")
    )
    due = (arrivals["scheduled"] - day.date) / pd.Timedelta(minutes=1)
    named = {flight_key(flight) for event in exercise.disruptions for flight in event.flights}
    near = due.between(exercise.start - MINUTES_BEFORE, exercise.end + MINUTES_AFTER)
    tables["arrivals"] = arrivals[near | arrivals["flight"].map(flight_key).isin(named)]
    flights = tables["arrivals"]["flight"]
    tables["containers"] = containers[containers["arrival"].isin(flights)]
    tables["bags"] = bags[bags["container"].isin(tables["containers"]["container"])]
    about_arrivals = updates["field"].isin(["on_block", "stand"]) | (
        (updates["field"] == "cancelled") & (updates["value"] == "arrival")
    )
    tables["updates"] = updates[~about_arrivals | updates["flight"].isin(flights)]
    return replace(
        day, tables={name: table.reset_index(drop=True) for name, table in tables.items()}
    )
