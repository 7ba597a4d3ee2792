"""Put the made-up parts together as a day."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from tbp.data.files.find import FoundTables
from tbp.data.files.read import build_day
from tbp.data.files.write import as_rows
from tbp.data.synthetic.airport import (
    AREAS,
    assign_makeups,
    assign_stands,
    lay_out_airport,
    plan_shifts,
)
from tbp.data.synthetic.baggage import pack_bags, share_out_bags
from tbp.data.synthetic.flights import WAVES, make_flights
from tbp.data.synthetic.news import as_times, make_updates
from tbp.data.tables.grid import Grid
from tbp.data.tables.provenance import EVERYTHING
from tbp_core.day import FORMAT_VERSION, TABLES, Day
from tbp_core.model import built_in_uncertainty

DATE = pd.Timestamp("2026-03-09")
MAKEUP_CHANGE_SHARE = 0.02
MOST_BAGS_AN_ARRIVAL = 400


class GeneratorError(ValueError):
    """No such day can be generated."""


@dataclass(frozen=True, kw_only=True)
class GeneratorOptions:
    """These options say what day to generate, and are checked when they are made."""

    bags: int
    seed: int
    arrivals: int | None = None
    """The default is about 600 for a hub's day, and in proportion for much less or more."""
    areas: int = 6
    waves: int = len(WAVES)

    def __post_init__(self) -> None:
        for name, low, high in (
            ("bags", 1, 2_000_000),
            ("seed", 0, 2**63 - 1),
            ("arrivals", 1, 20_000),
            ("areas", 2, len(AREAS)),
            ("waves", 1, len(WAVES)),
        ):
            value = self.arrival_count if name == "arrivals" else getattr(self, name)
            if not isinstance(value, Integral) or not low <= int(value) <= high:
                raise GeneratorError(f"{name} must be from {low:,} to {high:,}, not {value!r}")
        if self.bags > MOST_BAGS_AN_ARRIVAL * self.arrival_count:
            raise GeneratorError(
                f"an arrival can carry at most {MOST_BAGS_AN_ARRIVAL} bags on average"
            )

    @property
    def arrival_count(self) -> int:
        if self.arrivals is not None:
            return self.arrivals
        usual = np.interp(self.bags, [0, 30_000, 46_000, 2_000_000], [3, 570, 640, 20_000])
        return round(max(float(usual), min(self.bags / 72, 20_000)))


def generate(options: GeneratorOptions, name: str | None = None) -> Day:
    """Generate a day. The same options give the same day."""
    rng = np.random.default_rng(options.seed)
    airport = lay_out_airport(options.areas, options.arrival_count)
    arrivals, departures = make_flights(options.arrival_count, options.waves, rng)
    assign_stands(arrivals, airport.stands, rng)
    departures["makeup"], other = assign_makeups(departures, rng), assign_makeups(departures, rng)
    moved = (rng.random(len(other)) < 2 * MAKEUP_CHANGE_SHARE) & (other != departures["makeup"])
    departures["planned_makeup"] = np.where(moved, other, "")
    departures["closeout_minutes"] = np.where(departures["wide"], 15, 10)
    arrivals["bags"] = share_out_bags(arrivals, departures, options.bags, rng)
    containers, bags = pack_bags(arrivals, departures, rng)
    tables = {
        "areas": airport.areas,
        "staffing": plan_shifts(arrivals, airport.areas),
        "drive_times": airport.drive_times,
        "belt_times": airport.belt_times,
        "arrivals": arrivals,
        "departures": departures,
        "containers": containers,
        "bags": bags,
        "updates": make_updates(arrivals, departures, DATE, rng),
        "uncertainty": built_in_uncertainty(),
        "stands": airport.stands,
    }
    grids = as_grids(tables, {"synthetic": EVERYTHING}, DATE)
    return build_day(name or f"generated-{options.bags}-{options.seed}", FoundTables(grids))


def as_grids(
    tables: dict[str, pd.DataFrame], about: dict[str, str], date: pd.Timestamp
) -> dict[str, Grid | None]:
    """Turn tables into text, so that a generated day equals the same day written and read."""
    facts = pd.DataFrame(
        [("format", str(FORMAT_VERSION)), *about.items()], columns=["key", "value"]
    )
    grids: dict[str, Grid | None] = {}
    for name, frame in (tables | {"about": facts}).items():
        columns = {
            c.name: as_times(frame[c.name], date) if c.kind == "time" else frame[c.name]
            for c in TABLES[name].columns
            if c.name in frame
        }
        grids[name] = Grid(f"{name}.csv", as_rows(pd.DataFrame(columns)), made_here=True)
    return grids
