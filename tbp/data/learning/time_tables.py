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
from tbp.data.setups.places import is_within
from tbp.data.setups.setup import USUAL, Setup
from tbp.data.setups.setup_checks import LONGEST_MINUTES
from tbp.data.tables.figures import ASSUMED, LEARNT, Figure
from tbp_core.day import counted, listed

LEAST_BAGS, LEAST_FLIGHTS = 30, 10
"""A belt is learnt from so many bags, and a drive from so many flights."""
A_FEW = 3
"""So many rows are too few to learn from, but say more than none."""

Pair = tuple[str, str]


def with_old_times(rows: pd.DataFrame, setup: Setup, leg: Leg, places: Places) -> pd.DataFrame:
    """Add to measured rows their `place`, and the set-up's own time as `old` with its `basis`."""
    old = _looked_up(setup, leg, places)
    own = [(name, area, places[name][0], *one) for (name, area), one in old.items()]
    return rows.merge(pd.DataFrame(own, columns=["name", "area", "place", "old", "basis"]))


def learn_times(learning: Learning, leg: Leg, rows: pd.DataFrame, places: Places) -> None:
    """Learn the median of each place and area that was used enough. Rows have their old times."""
    table = _Table(learning.setup, leg, places)
    learnt, few = dict[Pair, float](), dict[Pair, float]()
    for key, own in rows.groupby(["place", "area"]):
        (place, area), level = map(str, key), _minutes(own["minutes"].median())
        if len(own) < _least(leg):
            few |= {(place, area): level} if len(own) >= A_FEW else {}
            continue
        learnt[place, area] = level
        known = own[(own["basis"] != ASSUMED) & np.isfinite(own["old"])]
        table.move(place, area, level, (known["minutes"] - known["old"]).median())
        old, label = (
            Figure(float(own["old"].median()), mode(own["basis"])),
            _label(leg, place, area),
        )
        bags = int(own["bags"].sum())
        learning.findings.append(Finding(leg.table, label, "min", level, old, bags, place, area))
    table.fill_in(learnt)
    seldom = {pair: is_known for pair, is_known in table.known().items() if pair not in learnt}
    if learnt:
        table.assume_far([pair for pair, is_known in seldom.items() if not is_known], learnt, few)
        learning.setup = table.setup
    if seldom and len(rows):
        learning.untold.append(_seldom_in_words(leg, seldom, bool(learnt)))


class _Table:
    """This is a set-up's table of belts or drives, while learning changes it."""

    def __init__(self, setup: Setup, leg: Leg, places: Places) -> None:
        self._setup, self._leg, self._places = setup, leg, places
        self._usual, self._old = setup.figure(leg.usual), _looked_up(setup, leg, places)
        self._wanted: dict[Pair, Figure] = {}
        # A set-up that was started from a day spells out the usual assumption for every place.
        times = (setup.belts if leg is BELT else setup.drives).items()
        self._times = {pair: one for pair, one in times if one != (self._usual.value, ASSUMED)}

    @property
    def setup(self) -> Setup:
        if self._leg is BELT:
            return replace(self._setup, belts=self._times)
        return replace(self._setup, drives=self._times)

    def known(self) -> dict[Pair, bool]:
        """Tell of each place and area whether its time was more than an assumption."""
        found: dict[Pair, bool] = {}
        for (name, area), one in self._old.items():
            pair = self._places[name][0], area
            found[pair] = found.get(pair, False) or one.basis != ASSUMED
        return dict(sorted(found.items()))

    def move(self, place: str, area: str, level: float, shift: float) -> None:
        """Move a place's known times by `shift`, which keeps what they say of single stands."""

        def moved(old: Figure) -> Figure:
            is_known = old.basis != ASSUMED and math.isfinite(old.value + shift)
            return Figure(_minutes(old.value + shift) if is_known else level, LEARNT)

        self._times |= {pair: moved(self._times[pair]) for pair in self._entries(place, area)}
        names = (name for name, (its, _) in self._places.items() if its == place)
        self._wanted |= {(name, area): moved(self._old[name, area]) for name in names}

    def fill_in(self, learnt: Mapping[Pair, float]) -> None:
        """Give a place an entry if it had none, and a stand one only if another overrules that."""
        for name, area in self._unmet():
            pair = self._places[name][0], area
            self._times.setdefault(pair, Figure(learnt[pair], LEARNT))
        self._times |= {pair: self._wanted[pair] for pair in self._unmet()}

    def assume_far(
        self, pairs: list[Pair], learnt: Mapping[Pair, float], few: Mapping[Pair, float]
    ) -> None:
        """Keep an unknown way from looking nearer than known ones, as a planner would take it."""
        longest = max(self._usual.value, *learnt.values(), *few.values())
        for place, area in pairs:
            beside = [minutes for (its, _), minutes in learnt.items() if its == place]
            far = max([few[place, area], *beside]) if (place, area) in few else longest
            for pair in self._entries(place, area) or [(place, area)] * bool(beside):
                if (old := self._times.get(pair, Figure(0.0, ASSUMED))).basis == ASSUMED:
                    self._times[pair] = Figure(max(far, old.value), ASSUMED)

    def _entries(self, place: str, area: str) -> list[Pair]:
        return [(e, a) for e, a in self._times if a == area and (e == place or is_within(e, place))]

    def _unmet(self) -> list[Pair]:
        now = _looked_up(self.setup, self._leg, self._places)
        return [pair for pair in self._wanted if now[pair].basis != LEARNT]


def _looked_up(setup: Setup, leg: Leg, places: Places) -> dict[Pair, Figure]:
    times = leg.times(setup)
    return {
        (name, area): found.minutes
        for name, (_, terminal) in places.items()
        for area, found in times.of(name, setup.area_names, terminal).items()
    }


def _least(leg: Leg) -> int:
    return LEAST_BAGS if leg is BELT else LEAST_FLIGHTS


def _minutes(value: float) -> float:
    return round(min(max(float(value), 0.0), LONGEST_MINUTES), 2)


def _label(leg: Leg, place: str, area: str) -> str:
    named = f"any {leg.noun}" if place == USUAL else place
    return f"Belt, {area} to {named}" if leg is BELT else f"Drive, {named} to {area}"


def _seldom_in_words(leg: Leg, seldom: Mapping[Pair, bool], any_learnt: bool) -> str:
    names = listed([_label(leg, *pair).partition(", ")[2] for pair in seldom], 3)
    kind, rows = ("belt", "bags") if leg is BELT else ("drive", "flights that found no queue")
    said = [f"{counted(len(seldom), kind)} had under {_least(leg)} {rows} ({names})."]
    if any(seldom.values()):
        said.append("Known times stay as they were.")
    if any_learnt and not all(seldom.values()):
        said.append("Unknown ones are assumed to be no shorter than the learnt ones beside them.")
    return " ".join(said)
