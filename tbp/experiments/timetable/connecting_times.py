"""Count bags and misses by scheduled connection time, and weigh a minimum connecting time."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from numbers import Real

import numpy as np
import pandas as pd

from tbp.experiments.changes.change import Change
from tbp.experiments.timetable.period import PeriodConnections
from tbp_core.day import listed, quoted
from tbp_core.model import SettingsError

EDGES = (30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 120, 180)
NO_INBOUND_FLIGHT = "No inbound flight"
MOST_MINUTES = 1440
USUAL_RISE_MINUTES = 10
_EXCEPTIONS = 0.001
"""So small a share of the bags may be under the present minimum, as rebooked bags can be."""
_SUMS = ["bags", "missed"]


@dataclass(frozen=True, eq=False)
class ConnectingTimes:
    """These are a period's bags, or an airline's or two terminals', against a connecting time.

    A bag's airline is that of its onward flight. Figures are totals over the period.
    """

    period: PeriodConnections
    given_mct: float | None = None
    airline: str | None = None
    terminals: tuple[str, str] | None = None

    def __post_init__(self) -> None:
        require_mct(self.given_mct)
        if self.terminals and self.terminals not in self.terminal_pairs:
            there = listed([":".join(pair) for pair in self.terminal_pairs], 12)
            asked = quoted(":".join(self.terminals))
            raise SettingsError(f"no bags connect between the terminals {asked}; there are {there}")

    @cached_property
    def terminal_pairs(self) -> list[tuple[str, str]]:
        ends = self._of_airline.dropna(subset="minutes")[["from_terminal", "to_terminal"]]
        return sorted(ends.drop_duplicates().itertuples(index=False, name=None))

    @cached_property
    def pairs(self) -> pd.DataFrame:
        pairs = self._of_airline
        if self.terminals:
            ends = pairs["from_terminal"], pairs["to_terminal"]
            return pairs[(ends[0] == self.terminals[0]) & (ends[1] == self.terminals[1])]
        return pairs

    @cached_property
    def shortest_sold(self) -> float:
        """Return the shortest connection that is sold as a rule, down to whole five minutes."""
        bags = self._by_minutes["bags"]
        usual = bags.index[bags.cumsum() > _EXCEPTIONS * bags.sum()]
        return float(max(0, usual[0] // 5 * 5)) if len(usual) else 0.0

    @property
    def mct(self) -> float:
        """Return the minimum connecting time, which is by default a little above the present."""
        usual = min(self.shortest_sold + USUAL_RISE_MINUTES, MOST_MINUTES)
        return usual if self.given_mct is None else float(self.given_mct)

    @cached_property
    def totals(self) -> dict[str, float]:
        """Return all `bags` and `missed`, and those `_under` the connecting time."""
        under = self._under(self.mct)
        return {name: float(self.pairs[name].sum()) for name in _SUMS} | {
            f"{name}_under": float(under[name]) for name in _SUMS
        }

    @property
    def missed_if_rebooked(self) -> float:
        """Return how many of the unsold bags would miss, were they like those that stay sold."""
        bags, missed = (self._by_minutes.sum() - self._under(self.mct))[_SUMS]
        return float(self.totals["bags_under"] * missed / max(bags, 1))

    @cached_property
    def by_time(self) -> pd.DataFrame:
        """Count the bags in bands of scheduled minutes, each with its lower end alone."""
        edges = sorted({*EDGES, self.mct})
        between = [f"{a:g} to under {b:g} min" for a, b in pairwise(edges)]
        names = [f"Under {edges[0]:g} min", *between, f"{edges[-1]:g} min or more"]
        bands = pd.DataFrame(
            {
                "connection": [*names, NO_INBOUND_FLIGHT],
                "from_minutes": [np.nan, *edges, np.nan],
                "under_minutes": [*edges, np.nan, np.nan],
            }
        )
        minutes = self.pairs["minutes"]
        band = np.where(minutes.isna(), len(names), np.digitize(minutes, edges))
        table = bands.join(self.pairs[_SUMS].groupby(band).sum(), how="inner")
        return table.assign(per_thousand=1000 * table["missed"] / table["bags"]).reset_index(
            drop=True
        )

    @cached_property
    def choices(self) -> pd.DataFrame:
        """Give what each of some connecting times would no longer sell, and the misses avoided."""
        steps = sorted({*(self.shortest_sold + 5 * np.arange(1, 7)).tolist(), self.mct})
        under = pd.DataFrame(map(self._under, steps)).add_suffix("_under")
        return _with_shares(under.assign(mct=steps)[["mct", *under]], self.totals)

    @cached_property
    def by_airline(self) -> pd.DataFrame:
        return self._by(["airline"], self.pairs)

    @cached_property
    def by_terminals(self) -> pd.DataFrame:
        return self._by(["from_terminal", "to_terminal"], self.pairs.dropna(subset="minutes"))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "By connection time": self.by_time,
            "Connecting times": self.choices,
            "By airline": self.by_airline,
            "By terminals": self.by_terminals,
        }

    @property
    def change(self) -> Change:
        """Return the connecting time as a what-if's change."""
        name, terminals = self.airline or "", self.terminals or ()
        return Change(kind="mct", value=self.mct, name=name, terminals=terminals)

    @cached_property
    def _of_airline(self) -> pd.DataFrame:
        pairs = self.period.pairs
        return pairs if self.airline is None else pairs[pairs["airline"] == self.airline]

    @cached_property
    def _by_minutes(self) -> pd.DataFrame:
        return self.pairs.groupby("minutes")[_SUMS].sum()

    def _under(self, mct: float) -> pd.Series:
        return self._by_minutes[self._by_minutes.index < mct].sum()

    def _by(self, columns: list[str], pairs: pd.DataFrame) -> pd.DataFrame:
        short = pairs["minutes"] < self.mct
        both = pairs[[*columns, *_SUMS]].assign(**{f"{n}_under": pairs[n] * short for n in _SUMS})
        table = both.groupby(columns, as_index=False).sum()
        table = table.sort_values(["missed_under", "bags"], ascending=False, ignore_index=True)
        return _with_shares(table, table)


def require_mct(minutes: object) -> None:
    """Refuse a minimum connecting time that is no number of minutes."""
    if minutes is not None and not (
        isinstance(minutes, Real) and 0 <= float(minutes) <= MOST_MINUTES
    ):
        raise SettingsError(
            f"the connecting time must be from 0 to {MOST_MINUTES:,} minutes, not {minutes!r}"
        )


def _with_shares(table: pd.DataFrame, whole: pd.DataFrame | dict[str, float]) -> pd.DataFrame:
    shares = {f"{n}_percent": 100 * table[f"{n}_under"] / np.maximum(whole[n], 1e-9) for n in _SUMS}
    return table.assign(**shares)
