"""Gather what many days' logs show, in one pass that holds only a few of the days."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from tbp.data.learning.belts import measure_belts
from tbp.data.learning.rates import measure_rates
from tbp.data.learning.reach import measure_reach
from tbp.data.learning.scans import is_to_the_minute, seconds_of, trip_turns
from tbp.data.rosters.day_shifts import OWN_RATES, SOURCE
from tbp.data.rosters.roster_words import PERSON_RATE
from tbp.data.setups.applying import with_setup
from tbp.data.setups.day_layout import BELT, DRIVE, Leg
from tbp.data.setups.places import TERMINAL, PlaceTimes, kind_named, pier_called
from tbp.data.setups.setup import USUAL, Setup
from tbp.data.synthetic.aircraft import is_wide
from tbp.data.tables.figures import ASSUMED, figure_of, setup_row
from tbp.data.tables.provenance import SYNTHETIC, about_of, parts_in
from tbp_core.day import Day

MOST_HELD = 24
"""What needs a replay is learnt from at most so many days, spread evenly over those given."""

Places = dict[str, tuple[str, str]]
"""Each stand or make-up has the place that it is learnt under, and its terminal."""


@dataclass
class Evidence:
    """This is what was measured on all the days. Times are in minutes."""

    dates: list[date] = field(default_factory=list)
    held: list[Day] = field(default_factory=list)
    rides: list[pd.DataFrame] = field(default_factory=list)
    """Each bag has a name of its make-up, an area, minutes and bags."""
    reaches: list[pd.DataFrame] = field(default_factory=list)
    """Each flight has the same for its stand, `wide`, its first trip's `turn`, its minutes as they
    were `logged`, and the variance that the `rounding` of times adds to those."""
    spells: list[pd.DataFrame] = field(default_factory=list)
    """Each area has the bags and the person_minutes of its running."""
    places: dict[Leg, Places] = field(default_factory=lambda: {DRIVE: {}, BELT: {}})
    has_people: bool = False
    has_gate_times: bool = False


def gather(days: Iterable[Day], setup: Setup) -> Evidence:
    """Measure each day that has a bag log. A date counts once."""
    found, every = Evidence(), 1
    for day in days:
        if day.tables["logged_bags"].empty or day.date.date() in found.dates:
            continue
        if set(day.tables["areas"]["area"]) != set(setup.area_names):
            day = with_setup(day, setup)
        if len(found.dates) % every == 0:
            found.held.append(day)
        if len(found.held) > MOST_HELD:
            found.held, every = found.held[::2], 2 * every
        found.dates.append(day.date.date())
        _measure(day, found)
        for leg, places in found.places.items():
            places |= _places(day, leg, leg.times(setup))
    return found


def _measure(day: Day, found: Evidence) -> None:
    rides = measure_belts(day).rename(columns={"makeup": "name"})
    found.rides.append(_unrounded(rides.assign(minutes=rides["seconds"] / 60, bags=1)))
    if not _is_made_up(day, "gate times"):
        reach = measure_reach(day).rename(columns={"stand": "name"})
        types = day.tables["arrivals"].set_index("flight")["aircraft"]
        wide = reach["arrival"].map(types).map(is_wide).astype(bool)
        turn = reach["arrival"].map(trip_turns(day).groupby("arrival")["turn"].min())
        rows = _unrounded(reach).assign(wide=wide, turn=turn.astype(float))
        found.reaches.append(rows.assign(logged=reach["minutes"], rounding=_rounding(day)))
        found.has_gate_times = True
    source, basis = setup_row(day, SOURCE) or (OWN_RATES, ASSUMED)
    if source != OWN_RATES and basis != ASSUMED:
        sums = measure_rates(day).groupby("area", as_index=False).sum()
        minutes = sums["assumed_bags"] / figure_of(day, PERSON_RATE).value
        found.spells.append(sums[["area", "bags"]].assign(person_minutes=minutes))
        found.has_people = True


def _unrounded(rows: pd.DataFrame) -> pd.DataFrame:
    """Spread whole minutes evenly over their minute, so that a median can fall between two."""
    rows = rows[["name", "area", "minutes", "bags"]]
    if not is_to_the_minute((60 * rows["minutes"]).round()):
        return rows
    same = rows.groupby(["name", "area", "minutes"])
    offset = (same.cumcount() + 0.5) / same["bags"].transform("size") - 0.5
    return rows.assign(minutes=rows["minutes"] + offset)


def _rounding(day: Day) -> float:
    """Return the variance of a time from on-block to a scan, from either being to the minute."""
    on_block = seconds_of(day, day.tables["arrivals"]["on_block"].dropna())
    scans = day.tables["logged_bags"]["at_area"].dropna().astype(float)
    return (is_to_the_minute(on_block) + is_to_the_minute(scans)) / 12


def _is_made_up(day: Day, part: str) -> bool:
    """Tell whether tbp made up most of a part. A simulated day's own parts are as good as real."""
    return part in parts_in(about_of(day).get(SYNTHETIC, ""))


def _places(day: Day, leg: Leg, times: PlaceTimes) -> Places:
    known = day.tables["setup_terminals"].query("kind == @leg.place")
    terminals = dict(zip(known["place"], known["terminal"], strict=True))
    made_up, entries = _is_made_up(day, f"{leg.noun}s"), times.entries

    def place(name: str) -> str:
        if kind_named(name) == TERMINAL or (made_up and name in entries):
            return name
        if made_up or leg is BELT:
            return USUAL if made_up else name
        if (pier := pier_called(name)) != USUAL:
            return pier
        return times.finest(name, terminals.get(name, "")) or USUAL

    names = set(day.tables[leg.flights][leg.place]) - {""}
    return {name: (place(name), terminals.get(name, "")) for name in sorted(names)}
