"""Put measured belt or drive times into a set-up's table, whose entries may be finer or coarser."""

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import mode

import numpy as np
import pandas as pd

from tbp.data.learning.evidence import Places
from tbp.data.learning.findings import Finding, Learning
from tbp.data.setups.day_layout import BELT, Leg
from tbp.data.setups.places import PlaceTimes, is_within
from tbp.data.setups.setup import USUAL, Setup, Times
from tbp.data.tables.figures import ASSUMED, LEARNT, Figure
from tbp_core.day import counted, listed

LEAST_BAGS, LEAST_FLIGHTS = 30, 10
"""A belt is learnt from so many bags, and a drive from so many flights."""
A_FEW = 3
"""So many rows are too few to learn from, but say more than none."""

Pair = tuple[str, str]


def with_old_times(rows: pd.DataFrame, setup: Setup, leg: Leg, places: Places) -> pd.DataFrame:
    """Add to measured rows their `place`, and the set-up's own time as `old` with its `basis`."""
    old = _looked_up(leg.times(setup), places, setup.area_names)
    own = [(name, area, places[name][0], *one) for (name, area), one in old.items()]
    return rows.merge(pd.DataFrame(own, columns=["name", "area", "place", "old", "basis"]))


def learn_times(learning: Learning, leg: Leg, rows: pd.DataFrame, places: Places) -> None:
    """Learn the median of each place and area that was used enough. Rows have their old times."""
    setup, least = learning.setup, LEAST_BAGS if leg is BELT else LEAST_FLIGHTS
    usual, areas = setup.figure(leg.usual), setup.area_names
    # A set-up that was started from a day spells out the usual assumption for every place.
    table = setup.belts if leg is BELT else setup.drives
    times = {pair: one for pair, one in table.items() if one != usual or one.basis != ASSUMED}
    old = _looked_up(leg.times(setup), places, areas)
    learnt, few, wanted = dict[Pair, float](), dict[Pair, tuple[float, int]](), dict[Pair, Figure]()
    for key, own in rows.groupby(["place", "area"]):
        place, area = map(str, key)
        level = _minutes(own["minutes"].median())
        if len(own) < least:
            few[place, area] = level, len(own)
            continue
        learnt[place, area] = level
        firm = own[(own["basis"] != ASSUMED) & np.isfinite(own["old"])]
        shift = (firm["minutes"] - firm["old"]).median()
        for pair in _entries_in(times, place, area):
            times[pair] = _moved(times[pair], level, shift)
        for name in (name for name, (its, _) in places.items() if its == place):
            wanted[name, area] = _moved(old[name, area], level, shift)
        was = Figure(float(own["old"].median()), mode(own["basis"]))
        bags = int(own["bags"].sum())
        learning.findings.append(
            Finding(leg.table, _label(leg, place, area), "min", level, was, bags, place, area)
        )

    def look_up() -> dict[Pair, Figure]:
        return _looked_up(PlaceTimes(times, setup.terminals, usual), places, areas)

    # A place gets an entry where it had none, and a stand only where another still overrules that.
    now = look_up()
    for name, area in (pair for pair in wanted if now[pair].basis != LEARNT):
        times.setdefault((places[name][0], area), Figure(learnt[places[name][0], area], LEARNT))
    now = look_up()
    times |= {pair: one for pair, one in wanted.items() if now[pair].basis != LEARNT}
    seldom = sorted({(its, a) for its, _ in places.values() for a in areas} - learnt.keys())
    if learnt:
        assumed = {(places[name][0], a) for (name, a), one in old.items() if one.basis == ASSUMED}
        firm_pairs = {
            (places[name][0], a) for (name, a), one in old.items() if one.basis != ASSUMED
        }
        unknown = sorted(assumed - firm_pairs - learnt.keys())
        _assume_far(times, unknown, learnt, few, usual.value)
        learning.setup = (
            replace(setup, belts=times) if leg is BELT else replace(setup, drives=times)
        )
    if seldom and len(rows):
        learning.untold.append(_seldom_in_words(leg, seldom, least, bool(learnt)))


def _looked_up(times: PlaceTimes, places: Places, areas: list[str]) -> dict[Pair, Figure]:
    return {
        (name, area): found.minutes
        for name, (_, terminal) in places.items()
        for area, found in times.of(name, areas, terminal).items()
    }


def _minutes(value: float) -> float:
    return round(min(max(float(value), 0.0), 1440), 2)


def _entries_in(times: Times, place: str, area: str) -> list[Pair]:
    return [(e, a) for e, a in times if a == area and (e == place or is_within(e, place))]


def _moved(old: Figure, level: float, shift: float) -> Figure:
    """Move a known time by its place's difference, which keeps what it says of a single stand."""
    known = old.basis != ASSUMED and math.isfinite(old.value + shift)
    return Figure(_minutes(old.value + shift) if known else level, LEARNT)


def _assume_far(
    times: dict[Pair, Figure],
    pairs: list[Pair],
    learnt: Mapping[Pair, float],
    few: Mapping[Pair, tuple[float, int]],
    usual: float,
) -> None:
    """Keep an unknown way from looking nearer than known ones, as an optimiser would take it."""
    longest = max(usual, *learnt.values(), *(level for level, n in few.values() if n >= A_FEW))
    for place, area in pairs:
        beside = [minutes for (its, _), minutes in learnt.items() if its == place]
        level, count = few.get((place, area), (0.0, 0))
        far = max([level, *beside]) if count >= A_FEW else longest
        own = _entries_in(times, place, area)
        for pair in own or ([(place, area)] if beside else []):
            was = times.get(pair, Figure(0.0, ASSUMED))
            if was.basis == ASSUMED:
                times[pair] = Figure(max(far, was.value), ASSUMED)


def _label(leg: Leg, place: str, area: str) -> str:
    named = f"any {leg.noun}" if place == USUAL else place
    return f"Belt, {area} to {named}" if leg is BELT else f"Drive, {named} to {area}"


def _seldom_in_words(leg: Leg, pairs: list[Pair], least: int, any_learnt: bool) -> str:
    names = listed([_label(leg, *pair).partition(", ")[2] for pair in pairs], 3)
    kind, rows = ("belt", "bags") if leg is BELT else ("drive", "flights that found no queue")
    far = " An assumed one is now at least as long as those learnt beside it." * any_learnt
    return (
        f"{counted(len(pairs), kind).capitalize()} had under {least} {rows} ({names}). "
        f"A given time stays.{far}"
    )
