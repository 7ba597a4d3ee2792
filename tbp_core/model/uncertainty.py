"""How far off an arrival estimate may be, and scenarios drawn from that."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp_core.day.built_in import built_in_uncertainty
from tbp_core.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The Student-t law of actual minus estimated on-block, by minutes left until the estimate."""

    lead_minutes: Floats
    location: Floats
    scale: Floats
    df: Floats

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Uncertainty":
        """An empty table stands for the built-in one."""
        table = (built_in_uncertainty() if table.empty else table).sort_values("lead_minutes")
        columns = ("lead_minutes", "location", "scale", "df")
        return cls(*(np.array(table[name], float) for name in columns))

    def law(self, lead: Floats) -> tuple[Floats, Floats, Floats]:
        """Location, scale and degrees of freedom at each lead."""
        location, scale, df = (
            np.interp(lead, self.lead_minutes, values)
            for values in (self.location, self.scale, self.df)
        )
        return location, scale, df

    def draw(self, expected: Floats, now: float, count: int, rng: np.random.Generator) -> Floats:
        """[flight, scenario] on-block times, by equation (13). None lies before now."""
        start = np.maximum(expected, now)[:, None]
        location, scale, df = self.law(start - now)
        return np.maximum(now, start + location + scale * rng.standard_t(df, (len(start), count)))
