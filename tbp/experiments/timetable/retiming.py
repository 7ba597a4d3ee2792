"""Find the few flights whose retiming saves most, and judge that on days that did not choose."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from numbers import Integral

import numpy as np
import pandas as pd

from tbp.analysis import Interval, mean_interval
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.change import LEGS, Change
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.runner import Job
from tbp.experiments.timetable.moved_day import MovedDay
from tbp.experiments.timetable.period import PeriodConnections
from tbp.experiments.timetable.retiming_milp import Move, best_moves
from tbp.experiments.timetable.usual_misses import UsualMisses
from tbp_core.day import NameLookup, clock
from tbp_core.model import Flags, Floats, Ints, SettingsError

STEPS = (5, 10, 15)
USUAL_FLIGHTS, MOST_FLIGHTS = 10, 30
MOST_FOLDS = 7
_SPARE_CANDIDATES = 20
_LEAST_BAGS = 0.02
"""Two moves that affect each other by fewer bags a day are taken as independent."""


@dataclass(frozen=True, eq=False)
class RetimingSearch(Job):
    """This job chooses the moves on all days, and again without each fold of them in turn.

    With an airline, only its flights move and only its bags count. It runs in a worker, as Pyomo
    takes over the output.
    """

    period: PeriodConnections
    most: int = USUAL_FLIGHTS
    airline: str | None = None
    pinned: tuple[str, ...] = ()
    """These flights stay, whether they arrive or leave."""
    checked: bool = True
    """Without this there are no folds, and the caller judges the moves."""

    def __post_init__(self) -> None:
        require_flights(self.most)
        known = NameLookup(self.period.flights.index.unique("flight"), "these days", flights=True)
        try:
            object.__setattr__(self, "pinned", tuple(sorted(set(map(known.resolve, self.pinned)))))
        except ValueError as error:
            raise SettingsError(f"the pinned flight {error}") from None

    @cached_property
    def key(self) -> str:
        replays = [day["replay"] for day in self.period.days]
        choices = self.most, self.airline, self.pinned, self.checked
        return key_of("retiming", TBP_CODE, replays, *choices)

    def run(self, cache: Store) -> Arrays:
        flights, count = self.period.flights, len(self.period.days)
        free = ~flights.index.get_level_values("flight").isin(self.pinned)
        free &= (flights["airline"] == self.airline).to_numpy() | (self.airline is None)
        days = [MovedDay(day, flights.index, self.airline) for day in self.period.days]
        chooser = _Chooser(
            days, flights.index.get_level_values("leg") == "arrival", free, self.most
        )
        chosen = chooser.choose(np.arange(count))
        fold = np.arange(count) % MOST_FOLDS
        folds = min(count, MOST_FOLDS) if count > 1 and self.checked else 0
        saved, added, again = np.full(count, np.nan), np.full(count, np.nan), np.zeros(len(flights))
        for left_out in range(folds):
            moves = chooser.as_array(chooser.choose(np.flatnonzero(fold != left_out)))
            again += moves != 0
            for at in np.flatnonzero(fold == left_out):
                more = days[at].missed(moves) - days[at].as_it_was
                saved[at], added[at] = -more.sum(), more.clip(min=0).sum()
        moves, own = chooser.as_array(chosen), [flight for flight, _ in chosen]
        return {
            "flight": np.array(own, int),
            "minutes": moves[own],
            "alone": np.array(list(chosen.values())),
            "again": again[own],
            "folds": np.array(folds),
            "saved": saved,
            "added": added,
            "promised": np.array(np.mean([day.saved(moves) for day in days])),
        }


class _Chooser:
    """A chooser picks the best moves from any of some days, knowing nothing of the others."""

    def __init__(self, days: list[MovedDay], is_arrival: Flags, free: Flags, most: int) -> None:
        self._days, self._is_arrival, self._free, self._most = days, is_arrival, free, most
        self._in_queues = cache(self._added_in_queues)

    def as_array(self, moves: Iterable[Move]) -> Floats:
        minutes = np.zeros(len(self._free))
        for flight, later in moves:
            minutes[flight] = later
        return minutes

    def choose(self, days: Ints) -> dict[Move, float]:
        """Return the chosen moves, each with what it is expected to save alone."""
        usual = UsualMisses([self._days[at] for at in days], self._is_arrival)
        links, flights = usual.links, self._candidates(usual)
        links = links[links["arrival"].isin(flights) | links["departure"].isin(flights)]
        more = range(-STEPS[-1], 2 * STEPS[-1] + 1, STEPS[0])
        missed = pd.DataFrame({n: usual.missed(links, n) for n in more}, links.index)
        by_pair = missed.groupby([links["arrival"], links["departure"]]).sum()
        alone: dict[Move, float] = {}
        of_flight = pd.concat([by_pair.groupby(level=leg).sum() for leg in LEGS])
        for flight, step in product(flights, STEPS):
            own = dict(zip(more, of_flight.loc[flight].to_numpy().tolist(), strict=True))
            if not self._is_arrival[flight]:
                alone[flight, step] = own[0] - own[step]
                continue
            # It may also help by coming later, behind a queue that it would hold up.
            for move in ((flight, -step), (flight, step)):
                alone[move] = own[0] - own[-move[1]] - self._in_queues(move)[days].mean()
        alone = {move: float(saved) for move, saved in alone.items() if saved > 0}
        return {m: alone[m] for m in best_moves(alone, _together(by_pair, alone), self._most)}

    def _candidates(self, usual: UsualMisses) -> list[int]:
        """List the free flights whose own bags would gain most."""
        links = usual.links
        gain = np.tile(usual.missed(links, 0) - usual.missed(links, STEPS[-1]), 2)
        ends = np.append(links["arrival"], links["departure"])
        gains = np.bincount(ends, gain, len(self._free)) * self._free
        best = np.argsort(-gains, kind="stable")[: 2 * self._most + _SPARE_CANDIDATES]
        return [int(flight) for flight in best if gains[flight] > 0 and self._most]

    def _added_in_queues(self, move: Move) -> Floats:
        moves = self.as_array([move])
        return np.array([day.added_in_queues(moves) for day in self._days])


def _together(missed: pd.DataFrame, moves: Collection[Move]) -> dict[tuple[Move, Move], float]:
    """Return what an arrival's and a departure's move save beyond each alone, on their own bags."""
    flights, found = [flight for flight, _ in moves], {}
    both = np.all([missed.index.get_level_values(leg).isin(flights) for leg in LEGS], axis=0)
    for (arrival, departure), row in zip(
        missed.index[both], missed[both].to_dict("records"), strict=True
    ):
        for comes, leaves in product([*STEPS, *(-step for step in STEPS)], STEPS):
            more = row[-comes] + row[leaves] - row[0] - row[leaves - comes]
            pair = (arrival, comes), (departure, leaves)
            if abs(more) >= _LEAST_BAGS and all(move in moves for move in pair):
                found[pair] = more
    return found


@dataclass(frozen=True, eq=False)
class Retiming:
    """A retiming is the answer to a search. Its bags are a day's, and the model expects them."""

    search: RetimingSearch
    answer: Arrays

    @property
    def saved(self) -> Interval | None:
        """Return what the moves save on days that had no part in their choice, if there are any."""
        return mean_interval(self.answer["saved"]) if self.folds else None

    @property
    def added(self) -> float:
        """Return the misses that they add to other connections. `saved` has them taken off."""
        return float(self.answer["added"].mean())

    @property
    def promised(self) -> float:
        """Return what they save on the days that chose them, which tends to overstate it."""
        return float(self.answer["promised"])

    @property
    def folds(self) -> int:
        return int(self.answer["folds"])

    @cached_property
    def flights(self) -> pd.DataFrame:
        """List the moves, the one with the largest share of the saving first."""
        answer = self.answer
        table = self.search.period.flights.iloc[answer["flight"]].reset_index()
        due = table["scheduled"].to_numpy()
        table = table[["flight", "leg", "airport"]].assign(
            scheduled=[clock(minute) for minute in due],
            minutes_later=answer["minutes"].astype(int),
            proposed=[clock(minute) for minute in due + answer["minutes"]],
            usual_delay=table["delay"],
            share_percent=100 * answer["alone"] / max(answer["alone"].sum(), 1e-9),
            chosen_again=answer["again"].astype(int),
        )
        return table.sort_values("share_percent", ascending=False, kind="stable", ignore_index=True)

    @property
    def changes(self) -> list[Change]:
        """Return the moves as a what-if's changes."""
        return [
            Change(
                kind="retime",
                name=str(leg),
                value=int(own["minutes_later"].iloc[0]),
                flights=tuple(own["flight"]),
            )
            for (leg, _), own in self.flights.groupby(["leg", "minutes_later"])
        ]


def require_flights(most: object) -> None:
    """Refuse a number of flights to retime that is not a few."""
    if not isinstance(most, Integral) or not 0 <= int(most) <= MOST_FLIGHTS:
        raise SettingsError(f"the flights to retime must be from 0 to {MOST_FLIGHTS}, not {most!r}")
