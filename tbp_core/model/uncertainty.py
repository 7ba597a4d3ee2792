"""Model how far off an arrival estimate may be, and draw scenarios from that."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from tbp_core.model.arrays import Flags, Floats, Ints

AGED_COLUMNS = ("aged_location", "aged_scale", "aged_df", "location_per_age", "scale_per_age")
OLDEST_MINUTES = 30
"""An estimate's age counts up to this."""
LEAST_CHANCE = 1e-9
UNCERTAINTY_FILE = Path(__file__).with_name("uncertainty.csv")
"""Days with no uncertainty table get this one. It is an assumption: see docs/model.md."""


def counted_age(age: Floats, until_estimate: Floats) -> Floats:
    """Return an estimate's age. It stops at the estimated time, so lead plus age stays constant."""
    return np.clip(age + np.minimum(0.0, until_estimate), 0.0, OLDEST_MINUTES)


class ArrivalDistributions(NamedTuple):
    """This is each awaited flight's distribution of on-block, cut off at now, as [flight, 1]."""

    now: float
    centre: Floats
    scale: Floats
    df: Floats
    clipped: Flags
    """It comes from the plain table, whose share before now falls on now."""

    def only(self, rows: Ints) -> "ArrivalDistributions":
        return ArrivalDistributions(
            self.now, self.centre[rows], self.scale[rows], self.df[rows], self.clipped[rows]
        )

    def beyond(self, time: float) -> Floats:
        return special.stdtr(self.df, (self.centre - time) / self.scale)

    def chance_by(self, time: float) -> Floats:
        return 1 - self.beyond(time) / self._awaited()

    def times(self, ranks: Floats) -> Floats:
        """Return the quantiles at [flight, scenario] ranks from 0 to 1."""
        beyond = np.maximum(self._awaited() * (1 - ranks), LEAST_CHANCE**2)
        return np.clip(
            self.centre - self.scale * special.stdtrit(self.df, beyond), self.now, self.now + 1440
        )

    def _awaited(self) -> Floats:
        return np.where(self.clipped, 1.0, np.maximum(self.beyond(self.now), LEAST_CHANCE))


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Actual minus estimated on-block is a Student-t that depends on the minutes still left."""

    lead_minutes: Floats
    location: Floats
    scale: Floats
    df: Floats
    aged: Floats
    """It has rows of lead_minutes and AGED_COLUMNS, for the table's rows that have them all."""

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Uncertainty":
        """An empty table stands for the built-in one."""
        table = built_in_uncertainty() if table.empty else table
        order = np.argsort(np.array(table["lead_minutes"], float), kind="stable")
        lead, location, scale, df, *later = (
            np.array(table[name], float)[order] if name in table else np.full(len(order), np.nan)
            for name in ("lead_minutes", "location", "scale", "df", *AGED_COLUMNS)
        )
        aged = np.column_stack([lead, *later])
        return cls(lead, location, scale, df, aged[~np.isnan(aged).any(axis=1)])

    def parameters(self, lead: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the location, scale and degrees of freedom at each lead."""
        location, scale, df = (
            np.interp(lead, self.lead_minutes, values)
            for values in (self.location, self.scale, self.df)
        )
        return location, scale, df

    def draw(self, expected: Floats, now: float, count: int, rng: np.random.Generator) -> Floats:
        """Draw [flight, scenario] on-block times by equation (13). None lies before now."""
        start = np.maximum(expected, now)[:, None]
        location, scale, df = self.parameters(start - now)
        return np.maximum(now, start + location + scale * rng.standard_t(df, (len(start), count)))

    def distributions(self, estimate: Floats, issued: Floats, now: float) -> ArrivalDistributions:
        """Return the distributions, allowing for an update's age where the table can."""
        lead = np.maximum(0.0, estimate - now)
        location, scale, df = self.parameters(lead)
        centre, aged = now + lead + location, np.isfinite(issued) & (len(self.aged) > 0)
        if aged.any():
            fresh, spread, tails, drift, growth = (
                np.interp(lead, self.aged[:, 0], c) for c in self.aged.T[1:]
            )
            age = counted_age(now - issued, estimate - now)
            centre = np.where(aged, estimate + fresh + drift * age, centre)
            scale, df = (
                np.where(aged, spread * np.exp(growth * age), scale),
                np.where(aged, tails, df),
            )
        return ArrivalDistributions(
            now, centre[:, None], np.maximum(scale, 1e-3)[:, None], df[:, None], ~aged[:, None]
        )


@cache
def built_in_uncertainty() -> pd.DataFrame:
    """Read the built-in uncertainty table, once."""
    return pd.read_csv(UNCERTAINTY_FILE)
