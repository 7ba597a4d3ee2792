"""Find the few flights whose retiming saves most, and judge that on days that did not choose."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from numbers import Integral

import numpy as np
import pandas as pd

from tbp.analysis import Interval, mean_interval
from tbp.experiments.cache import Arrays, Store, key_of
from tbp.experiments.changes.change import Change
from tbp.experiments.code_version import TBP_CODE
from tbp.experiments.runner import Job
from tbp.experiments.timetable.moved_day import MovedDay
from tbp.experiments.timetable.period import PeriodConnections
from tbp.experiments.timetable.retiming_milp import Move, best_moves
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
        return key_of("retiming", TBP_CODE, replays, self.most, self.airline, self.pinned)

    def run(self, cache: Store) -> Arrays:
        flights, count = self.period.flights, len(self.period.days)
        free = ~flights.index.get_level_values("flight").isin(self.pinned)
        free &= (flights["airline"] == self.airline).to_numpy() | (self.airline is None)
        days = [MovedDay(day, flights.index, self.airline) for day in self.period.days]
        chooser = _Chooser(
            days, flights.index.get_level_values("leg") == "arrival", free, self.most
        )
        chosen = chooser.choose(np.arange(count))
        fold, folds = np.arange(count) % MOST_FOLDS, min(count, MOST_FOLDS) if count > 1 else 0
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
            "alone": np.array([chooser.saved_alone(move).mean() for move in chosen]),
            "again": again[own],
            "folds": np.array(folds),
            "saved": saved,
            "added": added,
            "promised": np.array(np.mean([day.saved(moves) for day in days])),
        }


class _Chooser:
    """A chooser prices moves on each day once, and picks the best for any of those days."""

    def __init__(self, days: list[MovedDay], is_arrival: Flags, free: Flags, most: int) -> None:
        self._days, self._is_arrival, self._free, self._most = days, is_arrival, free, most
        self.saved_alone = cache(self._saved_alone)
        gains = [day.as_it_was - day.with_more_time(STEPS[-1]) for day in days]
        self._promise = np.array(
            [
                np.bincount(np.append(day.arrival, day.departure), np.tile(gain, 2), len(free))
                for day, gain in zip(days, gains, strict=True)
            ]
        )

    def as_array(self, moves: list[Move]) -> Floats:
        minutes = np.zeros(len(self._free))
        for flight, later in moves:
            minutes[flight] = later
        return minutes

    def choose(self, days: Ints) -> list[Move]:
        promise = self._promise[days].mean(axis=0) * self._free
        best = np.argsort(-promise, kind="stable")[: 2 * self._most + _SPARE_CANDIDATES]
        # An arrival may also help by coming later, behind a queue that it would hold up.
        moves = [
            (flight, sign * step)
            for flight in best[promise[best] > 0].tolist()
            for sign, step in product((-1, 1) if self._is_arrival[flight] else (1,), STEPS)
        ]
        alone = {move: float(self.saved_alone(move)[days].mean()) for move in moves}
        alone = {move: saved for move, saved in alone.items() if saved > 0}
        return best_moves(alone, self._together(set(alone), days), self._most)

    def _saved_alone(self, move: Move) -> Floats:
        moves = self.as_array([move])
        return np.array([day.saved(moves) for day in self._days])

    def _together(self, moves: set[Move], days: Ints) -> dict[tuple[Move, Move], float]:
        """Return what an arrival's and a departure's move save beyond each alone, on their bags."""
        flights, parts = [flight for flight, _ in moves], []
        minutes = range(-STEPS[-1], 2 * STEPS[-1] + 1, STEPS[0])
        for day in (self._days[at] for at in days):
            own = np.isin(day.arrival, flights) & np.isin(day.departure, flights)
            missed = pd.DataFrame({more: day.with_more_time(more)[own] for more in minutes})
            parts.append(missed.assign(arrival=day.arrival[own], departure=day.departure[own]))
        found, sums = {}, pd.concat(parts).groupby(["arrival", "departure"]).sum() / len(days)
        for (arrival, departure), row in zip(sums.index, sums.to_dict("records"), strict=True):
            for comes, leaves in product([*STEPS, *(-step for step in STEPS)], STEPS):
                more = row[-comes] + row[leaves] - row[0] - row[leaves - comes]
                pair = (arrival, comes), (departure, leaves)
                if abs(more) >= _LEAST_BAGS and moves.issuperset(pair):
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
        """Return what they save on the days that chose them, which overstates it."""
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
