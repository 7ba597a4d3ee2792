"""Place imported flights at an airport: the user's own, or a made-up one."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tbp.data.files.read import Hints, parse_tables
from tbp.data.synthetic.airport import (
    COUPLING_SECONDS,
    Airport,
    assign_makeups,
    assign_stands,
    lay_out_airport,
)
from tbp.data.tables.grid import Grid
from tbp.data.tables.parsing import empty_table
from tbp_core.day import TABLES, InputError, NameLookup, Problem

AREAS = 6
LAYOUT = ("areas", "drive_times", "belt_times")
BAGGAGE = ("containers", "bags")
USUAL_GROUND_MINUTES = 50


def own_airport(own: dict[str, Grid | None], hints: Hints, *, on_map: bool) -> Airport | None:
    """Return the airport of the user's own tables, if any. On a map, the drives may be missing."""
    layout = [n for n in LAYOUT if not (on_map and n == "drive_times" and n not in own)]
    needs = [(layout, (*LAYOUT, "staffing", "stands")), (BAGGAGE, BAGGAGE)]
    problems = [
        Problem(f"{name}.csv", f"is missing; {', '.join(group)} must come together")
        for group, needed_by in needs
        for name in group
        if name not in own and (own.keys() - {"stands"}) & set(needed_by)
    ]
    if problems:
        raise InputError(problems)
    if "areas" not in own:
        return None
    draft = parse_tables(own, layout, hints)
    draft.require_rows(*layout)
    draft.raise_errors()
    areas, drives, belts = (draft.tables.get(n, empty_table(TABLES[n])) for n in LAYOUT)
    return Airport(areas.assign(share=1.0), drives[["stand"]].drop_duplicates(), drives, belts)


def with_drives_to_estimate(airport: Airport, arrivals: pd.DataFrame) -> Airport | None:
    """Add rows for stands without a drive, for a map to fill in. Return None if there are none."""
    used = pd.concat([arrivals["stand"], arrivals["planned_stand"]]).drop_duplicates()
    lacking = pd.DataFrame({"stand": used[~used.isin(["", *airport.stands["stand"]])]})
    if lacking.empty:
        if airport.stands.empty:
            cause = "is missing, and the flights name no stands to estimate drives from"
            raise InputError([Problem("drive_times.csv", cause)])
        return None
    rows = lacking.merge(airport.areas[["area"]], how="cross")
    rows = rows.assign(seconds=float(COUPLING_SECONDS))
    drives = pd.concat([airport.drive_times, rows], ignore_index=True)
    return replace(airport, stands=drives[["stand"]].drop_duplicates(), drive_times=drives)


def place_at(
    airport: Airport, arrivals: pd.DataFrame, departures: pd.DataFrame, rng: np.random.Generator
) -> None:
    """Check the flights' stands and make-ups, and give those without one the airport's in turn."""
    problems = []
    needs = (arrivals, "stand", "drive_times"), (departures, "makeup", "belt_times")
    for flights, place, table in needs:
        names = getattr(airport, table)[place].unique()
        known, in_turn = NameLookup(names, table), np.resize(rng.permutation(names), len(flights))
        for flight, name in zip(flights["flight"], flights[place], strict=True):
            try:
                known.resolve(name)
            except ValueError as error:
                problems.append(Problem(f"flight {flight}", str(error), column=place))
        open_ = flights[place] == ""
        flights[place] = flights[place].where(~open_, in_turn)
        if place == "stand" and not open_.all():
            _keep_clear(flights, open_, names)
    if problems:
        raise InputError(problems)


def _keep_clear(arrivals: pd.DataFrame, made_up: pd.Series, stands: np.ndarray) -> None:
    """Change made-up stands that would put an aircraft where a real one is."""
    for at in arrivals.index[made_up & arrivals["on_block"].notna()]:
        apart = (arrivals["on_block"] - arrivals["on_block"][at]).abs().drop(at)
        nearest = apart.groupby(arrivals["stand"]).min().reindex(stands).fillna(np.inf)
        if nearest[arrivals["stand"][at]] < USUAL_GROUND_MINUTES:
            arrivals.loc[at, "stand"] = nearest.idxmax()


def made_up_airport(
    arrivals: pd.DataFrame, departures: pd.DataFrame, rng: np.random.Generator
) -> Airport:
    """Make up an airport, and lay any real names of stands and make-ups over it in order."""
    airport = lay_out_airport(AREAS, len(arrivals))
    stands = _names_over_places(arrivals, "stand", airport.stands["stand"])
    makeups = _names_over_places(
        departures, "makeup", airport.belt_times["makeup"].drop_duplicates()
    )
    if stands.empty:
        assign_stands(arrivals, airport.stands, rng)
    if makeups.empty:
        departures["makeup"] = assign_makeups(departures, rng)

    def renamed(table: pd.DataFrame, names: pd.DataFrame) -> pd.DataFrame:
        if names.empty:
            return table
        place = names.columns[0]
        return names.merge(table).drop(columns=place).rename(columns={"real": place})

    airport = Airport(
        airport.areas,
        renamed(airport.stands, stands),
        renamed(airport.drive_times, stands),
        renamed(airport.belt_times, makeups),
    )
    place_at(airport, arrivals, departures, rng)
    return airport


def _names_over_places(flights: pd.DataFrame, place: str, made_up: pd.Series) -> pd.DataFrame:
    names = {*flights[place], *flights[f"planned_{place}"]} - {""}
    real = sorted(names, key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(9), name), name))
    spread = np.arange(len(real)) * len(made_up) // max(1, len(real))
    return pd.DataFrame({place: made_up.to_numpy()[spread], "real": real})
