"""Give a day the areas, drive times and belt times of a set-up, and read them back from a day."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.data.setups.day_edit import DayEdit
from tbp.data.setups.places import BY_PIER, BY_TERMINAL, NEIGHBOURS, OWN, Found, PlaceTimes
from tbp.data.setups.setup import USUAL, Area, Setup, Times
from tbp.data.setups.setup_checks import LEVELS, levels_of
from tbp.data.tables.figures import ASSUMED, GIVEN, LEARNT, Figure
from tbp.data.tables.provenance import REAL, SYNTHETIC
from tbp_core.day import BASES, Day, InputError, Problem, as_given, counted, listed, quoted


class Leg(NamedTuple):
    """A leg is the drive or the belt, with the names that go with it."""

    table: str
    flights: str
    place: str
    noun: str
    usual: str

    @property
    def part(self) -> str:
        return self.table.replace("_", " ")

    @property
    def bases(self) -> str:
        """Name the row that has the initial of each time's basis, in order of place and area."""
        return f"{self.table}_bases"

    def times(self, setup: Setup) -> PlaceTimes:
        own = setup.drives if self.place == "stand" else setup.belts
        return PlaceTimes(own, setup.terminals, setup.figure(self.usual))


DRIVE = Leg("drive_times", "arrivals", "stand", "stand", "usual_drive_minutes")
BELT = Leg("belt_times", "departures", "makeup", "make-up", "usual_belt_minutes")


def set_areas(edit: DayEdit, setup: Setup, key: str = REAL) -> None:
    """Put in the set-up's areas. One that keeps its name keeps its place, unless it has a new."""
    old = edit.tables["areas"].set_index("area")
    rows = []
    for area in setup.areas:
        place = [area.x, area.y]
        if area.x is None and area.name in old.index and len(edit.tables["stands"]):
            place = old.loc[[area.name], ["x", "y"]].to_numpy()[0].tolist()
        rows.append((area.name, *levels_of(setup, area), *place))
    edit.tables["areas"] = pd.DataFrame(rows, columns=["area", *LEVELS, "x", "y"])
    edit.replace("areas", key)


def set_times(edit: DayEdit, setup: Setup, leg: Leg) -> list[str]:
    """Put in the times of every place that the day uses, and return those with no entry."""
    times, areas = leg.times(setup), edit.tables["areas"]["area"].tolist()
    known = edit.tables["setup_terminals"].query("kind == @leg.place")
    terminals = dict(zip(known["place"], known["terminal"], strict=True))
    if edit.labels.all_made_up(f"{leg.noun}s") and not edit.labels.says(SYNTHETIC, "flights"):
        _rename_made_up(edit, leg, times, terminals)
    found = {p: times.of(p, areas, terminals.get(p, "")) for p in _places_used(edit, leg)}
    rows = [
        (place, area, round(60 * one.minutes.value, 3))
        for place, own in found.items()
        for area, one in own.items()
        if math.isfinite(one.minutes.value)
    ]
    if cut_off := sorted(found.keys() - {row[0] for row in rows}):
        names = listed([quoted(name) for name in cut_off])
        raise InputError(
            [Problem(f"the {leg.part}", f"there is no way between {names} and any area")]
        )
    edit.tables[leg.table] = pd.DataFrame(rows, columns=[leg.place, "area", "seconds"])
    _account_for(edit, setup, leg, found, bool(times.entries))
    return [p for p, own in found.items() if all(_is_only_usual(one) for one in own.values())]


def _is_only_usual(found: Found) -> bool:
    return found.how == USUAL and found.minutes.basis == ASSUMED


def _places_used(edit: DayEdit, leg: Leg) -> list[str]:
    flights, updates = edit.tables[leg.flights], edit.tables["updates"]
    news = updates.loc[updates["field"] == leg.place, "value"]
    return sorted({*flights[leg.place], *flights[f"planned_{leg.place}"], *news} - {""})


def _rename_made_up(edit: DayEdit, leg: Leg, times: PlaceTimes, terminals: dict[str, str]) -> None:
    """Deal out the set-up's own places, as a made-up stand A01 must not pass for one on pier A."""
    flights, updates = edit.tables[leg.flights], edit.tables["updates"]
    if not times.entries or set(_places_used(edit, leg)) <= set(times.entries):
        return
    names = pd.Series(np.resize(sorted(times.entries), len(flights)), flights.index, object)
    if leg is BELT:  # a departure's bags are gathered near its stand
        near = {stand: times.finest(stand) for stand in flights["stand"].unique() if stand}
        names = flights["stand"].map(near).astype(object).fillna(names)
    names = flights[leg.place].where(flights[leg.place].isin(list(terminals)), names)
    edit.tables[leg.flights] = flights = flights.copy()
    flights[leg.place], flights[f"planned_{leg.place}"] = names, ""
    edit.tables["updates"] = updates[updates["field"] != leg.place]


def _account_for(
    edit: DayEdit, setup: Setup, leg: Leg, found: dict[str, dict[str, Found]], has_entries: bool
) -> None:
    """Label the times, and say which places had to go by a coarser entry."""
    assumed = [
        p for p, own in found.items() if any(f.minutes.basis == ASSUMED for f in own.values())
    ]
    some = "" if len(assumed) == len(found) else f" of {counted(len(assumed), leg.noun)}"
    bases = "".join(
        one.minutes.basis[0]
        for place in sorted(found)
        for _, one in sorted(found[place].items())
        if math.isfinite(one.minutes.value)
    )
    words, sure = leg.part + some, REAL if LEARNT[0] not in bases else None  # listed as learnt
    edit.rows.pop(leg.bases, None)
    if LEARNT[0] in bases:
        edit.record(leg.bases, bases, LEARNT)
        words = f"seldom used {leg.part}"
    edit.replace(leg.part, ASSUMED if assumed else sure, words if assumed else "")
    # The id counts this row, so a day whose times were confirmed is another day.
    edit.record(f"{leg.noun}s_with_assumed_times", len(assumed), ASSUMED if assumed else GIVEN)
    ways: dict[str, list[str]] = {}
    for place, own in found.items():
        ways.setdefault(Counter(f.how for f in own.values()).most_common(1)[0][0], []).append(place)

    def these(how: str) -> str:
        return f"{counted(len(ways[how]), leg.noun)} ({listed(ways[how], 6)})"

    for how, whose in (
        (BY_PIER, "the times of the pier"),
        (BY_TERMINAL, "the times of the terminal"),
        (NEIGHBOURS, f"the median times of the pier's other {leg.noun}s"),
    ):
        if how in ways:
            unmet = " that the set-up does not name" if OWN in ways else ""
            edit.note(leg.part, f"{these(how)}{unmet} got {whose}")
    if USUAL in ways:
        guessed = any(map(_is_only_usual, found[ways[USUAL][0]].values()))
        minutes = as_given(setup.figure(leg.usual).value, "minute")
        usual = f"an assumed {minutes}" if guessed else "the usual"
        text = f"no entry holds for {these(USUAL)}, so {usual} stands in"
        (edit.warn if guessed and has_entries else edit.note)(leg.part, text)


def areas_of(day: Day) -> tuple[Area, ...]:
    """Return a day's areas. Their places count only on a map."""
    columns = ["area", *LEVELS, *(("x", "y") if len(day.tables["map_shapes"]) else ())]
    rows = day.tables["areas"][columns].to_numpy().tolist()
    return tuple(Area(row[0], *(None if math.isnan(n) else n for n in row[1:])) for row in rows)


def times_of(edit: DayEdit, leg: Leg) -> Times:
    """Return a day's times as a set-up holds them. Made-up and estimated ones are assumed."""
    doubted = any(edit.labels.says(key, leg.part) for key in (SYNTHETIC, ASSUMED))
    table, basis = edit.tables[leg.table], ASSUMED if doubted else GIVEN
    minutes = {(p, a): s / 60 for p, a, s in table[[leg.place, "area", "seconds"]].to_numpy()}
    initials, by_initial = edit.rows.get(leg.bases, ("",))[0], {name[0]: name for name in BASES}
    bases = {}
    if len(initials) == len(minutes) and set(initials) <= set(by_initial):
        bases = dict(zip(sorted(minutes), map(by_initial.__getitem__, initials), strict=True))
    return {
        (place, area): Figure(
            round(minutes.get((place, area), math.inf), 9), bases.get((place, area), basis)
        )
        for place in table[leg.place].unique()
        for area in edit.tables["areas"]["area"]
    }
