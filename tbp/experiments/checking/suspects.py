"""Find which of a set-up's figures the scans contradict, and how much each matters."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tbp.analysis import Outcome
from tbp.data import measure_belts, measure_rates, measure_reach, pier_called
from tbp_core.day import Day
from tbp_core.model import Flags, index_of

BELT, RATE, REACH, HOURS = "belt", "rate", "reach", "hours"
KINDS = {
    BELT: "Minutes on the belt",
    RATE: "Bags a minute",
    REACH: "Minutes from on-block",
    HOURS: "Bags fed in while closed, %",
}
KEYS = ["figure", "area", "place"]
_COLUMNS = [*KEYS, "bags", "samples", "in_setup", "measured"]
OFF_SHARE, OFF_MINUTES, OFF_CLOSED_PERCENT = 0.12, 1.5, 3
"""A figure is off if the scans differ by more than this, and by more than chance allows."""
_SPREAD = {BELT: 0.25, RATE: 0.8, REACH: 3.0}
"""A single sample strays by about this much: a share for belts and rates, minutes for the rest."""


def measured_figures(day: Day, outcome: Outcome, bags: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each figure that the day's scans tell, with the set-up's value beside it."""
    if bags.empty:
        return pd.DataFrame(columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[3:], float))
    rides = measure_belts(day).dropna().groupby(["area", "makeup"])
    belts = rides.agg(
        bags=("seconds", "size"), in_setup=("assumed_seconds", "median"),
        measured=("seconds", "median"),
    )  # fmt: skip
    belts[["in_setup", "measured"]] /= 60
    spells = measure_rates(day).groupby("area").sum()
    rates = pd.DataFrame({"bags": spells["bags"], "place": ""}).assign(
        in_setup=60 * spells["assumed_bags"] / spells["seconds"],
        measured=60 * spells["bags"] / spells["seconds"],
    )
    first = measure_reach(day).dropna()
    # The set-up's time to an area is not to blame for a wait for a driver.
    hub, waits = outcome.hub, outcome.facts.driver_wait > 0
    waited = pd.Series(waits).groupby(hub.arrival_names[hub.trips.arrival]).all()
    first = first[~first["arrival"].isin(waited.index[waited])]
    first = first.assign(more=first["minutes"] - first["assumed_minutes"])
    reach = first.groupby(["area", first["stand"].map(pier_called).rename("place")]).agg(
        bags=("bags", "sum"), samples=("bags", "size"), in_setup=("assumed_minutes", "mean"),
        measured=("more", "median"),
    )  # fmt: skip
    reach["measured"] += reach["in_setup"]
    parts = {
        BELT: belts.rename_axis(["area", "place"]), RATE: rates, REACH: reach,
        HOURS: _fed_while_closed(outcome, bags),
    }  # fmt: skip
    table = pd.concat([part.reset_index().assign(figure=kind) for kind, part in parts.items()])
    table = table.assign(samples=table["samples"].fillna(table["bags"]))[_COLUMNS].dropna()
    return table.astype(dict.fromkeys(_COLUMNS[3:], float)).reset_index(drop=True)


def _fed_while_closed(outcome: Outcome, bags: pd.DataFrame) -> pd.DataFrame:
    bags, staffing = bags[bags["at_area"].notna()], outcome.facts.staffing
    rows = []
    for at, area in enumerate(outcome.hub.area_names):
        if len(times := bags.loc[bags["area"] == area, "at_area"].to_numpy()):
            # People finish what they have begun, so a few minutes either side do not count.
            before, after = (
                np.interp(times + by, staffing.moment[at], staffing.total[at]) for by in (-5, 5)
            )
            rows.append((area, "", len(times), 0.0, 100 * np.mean(after <= before)))
    return pd.DataFrame(rows, columns=["area", "place", "bags", "in_setup", "measured"])


def is_off(figures: pd.DataFrame) -> Flags:
    """Flag the figures that the scans clearly contradict."""
    kind, gap = figures["figure"], (figures["measured"] - figures["in_setup"]).abs()
    chance = 3 * kind.map(_SPREAD).astype(float) / np.sqrt(figures["samples"])
    smaller = figures[["measured", "in_setup"]].min(axis=1)
    allowed = np.select(
        [kind == HOURS, kind == REACH],
        [OFF_CLOSED_PERCENT, np.maximum(OFF_MINUTES, chance)],
        np.maximum(OFF_SHARE, chance) * smaller,
    )
    return np.asarray(gap > allowed)


def missed_if_corrected(outcome: Outcome, figures: pd.DataFrame) -> dict[str, float]:
    """Return what each kind of figure, and "all", adds to the missed bags if taken as measured."""
    ways = {kind: [kind] for kind in (BELT, RATE, REACH)} | {"all": [BELT, RATE, REACH]}
    return {
        way: float(_corrected(outcome, figures[figures["figure"].isin(kinds)]).missed.sum())
        - float(outcome.missed.sum())
        for way, kinds in ways.items()
    }


def _corrected(outcome: Outcome, figures: pd.DataFrame) -> Outcome:
    hub, staffing = outcome.hub, outcome.facts.staffing
    belts, drives = hub.belt_seconds.copy(), hub.drive_seconds.copy()
    piers = np.array(list(map(pier_called, hub.stand_names)))
    for row, area in zip(figures.to_dict("records"), index_of(figures["area"], hub.area_names),
                         strict=True):  # fmt: skip
        if row["figure"] == BELT:
            belts[area, hub.makeup_names == row["place"]] = 60 * row["measured"]
        elif row["figure"] == REACH:
            drives[piers == row["place"], area] += 60 * (row["measured"] - row["in_setup"])
        elif row["in_setup"] > 0:
            ends = staffing.moment[area][[0, -1]]
            staffing = staffing.scaled([area], ends[0], ends[1], row["measured"] / row["in_setup"])
    hub = replace(hub, belt_seconds=belts, drive_seconds=drives)
    return replace(outcome, hub=hub, facts=outcome.facts._replace(staffing=staffing))
