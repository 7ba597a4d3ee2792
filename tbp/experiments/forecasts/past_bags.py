"""Estimate a coming day's bags from those of the same flights on past days."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tbp.experiments.forecasts.past_day import PastDay, same_flights, with_stand_ins
from tbp_core.model import NONE


def usual_transfers(flights: pd.DataFrame, past: Sequence[PastDay]) -> pd.DataFrame:
    """Return whole `bags` by `arrival` and `departure`: their mean over the days that both flew.

    An arrival that came on none of the days takes the bags of one that came at about its time.
    """
    rng, is_arrival = np.random.default_rng(0), (flights["leg"] == "arrival").to_numpy()
    own = [same_flights(flights, one.flights) for one in past]
    came = [
        (rows != NONE) & one.flights["delay"].notna().to_numpy()[rows]
        for one, rows in zip(past, own, strict=True)
    ]
    days, parts = np.sum(came, axis=0), []
    for one, rows, flew in zip(past, own, came, strict=True):
        stand_ins = with_stand_ins(np.where(flew, rows, NONE), flights, one.flights, rng)
        takers = np.flatnonzero(is_arrival & (flew | (days == 0)))
        bags = pd.DataFrame({"taker": takers, "arrival": stand_ins[takers]}).merge(one.pairs)
        bags["bags"] /= np.where(days == 0, len(past), days)[bags["taker"]]
        parts.append(_on_present_departures(bags, flights, one, rows))
    sums = pd.concat(parts).groupby(["arrival", "departure"], as_index=False)["bags"].sum()
    # Rounding the running total keeps each arrival's sum, where most pairs have under one bag.
    total = sums["bags"].cumsum().round()
    names = {leg: flights["name"].to_numpy()[sums[leg]] for leg in ("arrival", "departure")}
    table = pd.DataFrame(names | {"bags": total.diff().fillna(total).astype(int)})
    return table[table["bags"] > 0]


def _on_present_departures(
    bags: pd.DataFrame, flights: pd.DataFrame, past: PastDay, rows: np.ndarray
) -> pd.DataFrame:
    """Keep bags on their departure if it flies and can still be sold, or else take the next."""
    due, then = flights["scheduled"].to_numpy(), past.flights["scheduled"].to_numpy()
    sold = then[past.pairs["departure"]] - then[past.pairs["arrival"]]
    shortest, comes = np.quantile(sold, 0.01, method="lower"), due[bags["taker"]]
    minutes = then[bags["departure"]] - then[bags["arrival"]]
    present = np.full(len(then), NONE)
    present[rows[rows != NONE]] = np.flatnonzero(rows != NONE)
    same = present[bags["departure"]]
    stays = (same != NONE) & (due[same] - comes >= np.minimum(minutes, shortest))
    order = flights.loc[flights["leg"] == "departure", "scheduled"].sort_values().index.to_numpy()
    later = order[np.searchsorted(due[order], comes + minutes).clip(max=len(order) - 1)]
    moved = bags.assign(arrival=bags["taker"], departure=np.where(stays, same, later))
    return moved[stays | (due[later] - comes >= shortest)]
