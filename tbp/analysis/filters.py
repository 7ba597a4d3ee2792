"""Choose which of a day's bags a review is about."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp_core.day import day_time, parse_day_time
from tbp_core.model import Flags

BY_NAME = ("airline", "area", "terminal")


@dataclass(frozen=True, kw_only=True)
class Filters:
    """Filters select bags by on-block time, onward airline, infeed area and terminal."""

    start: int | None = None
    end: int | None = None
    airline: str = ""
    area: str = ""
    terminal: str = ""

    def __bool__(self) -> bool:
        return self != Filters()

    def matches(self, connections: pd.DataFrame) -> Flags:
        came = connections["on_block"].to_numpy()
        kept = came >= (-np.inf if self.start is None else self.start)
        kept &= came < (np.inf if self.end is None else self.end)
        for name, column in zip(BY_NAME, ("airline", "infeed_area", "terminal"), strict=True):
            if wanted := getattr(self, name):
                kept &= (connections[column] == wanted).to_numpy()
        return kept

    def address(self) -> dict[str, str]:
        times = {"from": self.start, "to": self.end}
        parts = {name: day_time(at) for name, at in times.items() if at is not None}
        return parts | {name: getattr(self, name) for name in BY_NAME if getattr(self, name)}

    @classmethod
    def at_address(cls, parts: Mapping[str, str]) -> "Filters":
        start, end = (parse_day_time(parts.get(name, "")) for name in ("from", "to"))
        return cls(start=start, end=end, **{name: parts.get(name, "") for name in BY_NAME})
