"""Pack a day's logged bags into containers and trips, so that each trip has one real area.

Nothing here looks at a scan or an outcome, or a replay could not be checked against them.
"""

import numpy as np
import pandas as pd

from tbp.data.synthetic.baggage import USUAL_CONTAINER_BAGS, usual_unloading

SHORTEST_MINUTES, USUAL_MINUTES = 30, 110
_BIN_MINUTES, _BINS = 15, 96


def with_assumed_arrivals(
    bags: pd.DataFrame, came: pd.Series, leaves: pd.Series, seed: int
) -> pd.DataFrame:
    """Put each bag with no `arrival` on one that brought bags like it to the same area.

    `came` and `leaves` have the scheduled times of the flights, by name.
    """
    known, rng = bags[bags["arrival"] != ""], np.random.default_rng(seed)
    if len(known) == len(bags):
        return bags
    names, times = came.index.to_numpy(), came.to_numpy()
    place = came.index.get_indexer(pd.Index(known["arrival"]))
    minutes = (leaves[known["departure"]].to_numpy() - times[place]) / np.timedelta64(1, "m")
    likelihood = _likelihood_by_connection(minutes)
    alike, to_area = known.groupby(["departure", "area"]).indices, known.groupby("area").indices
    for_flight, arrival = known.groupby("departure").indices, bags["arrival"].to_numpy(copy=True)
    open_ = np.flatnonzero(arrival == "")
    for rows in bags.iloc[open_].groupby(["departure", "area"]).indices.values():
        departure, area = (bags[name].iat[open_[rows[0]]] for name in ("departure", "area"))
        others = alike.get((departure, area)) if area else for_flight.get(departure)
        if others is not None:
            weights = np.bincount(place[others], minlength=len(names)).astype(float)
        else:
            gap = (leaves[departure].to_datetime64() - times) / np.timedelta64(1, "m")
            weights = likelihood[np.clip(gap // _BIN_MINUTES, -1, _BINS - 1).astype(int) + 1]
            weights = weights * (1e-6 + np.bincount(place[to_area.get(area, [])], None, len(names)))
            weights[np.abs(gap - USUAL_MINUTES).argmin()] += 1e-15
        arrival[open_[rows]] = rng.choice(names, len(rows), p=weights / weights.sum())
    return bags.assign(arrival=arrival)


def _likelihood_by_connection(minutes: np.ndarray) -> np.ndarray:
    """Return the share of bags by scheduled connection time, with those under 0 in front."""
    edges = _BIN_MINUTES * np.arange(_BINS + 1)
    spare = np.maximum(edges[1:] - SHORTEST_MINUTES, 0)
    usual = spare * np.exp(-spare / (USUAL_MINUTES - SHORTEST_MINUTES))
    counts = np.histogram(minutes, edges)[0] + usual / usual.sum()
    return np.append(0, counts / counts.sum())


def packed(bags: pd.DataFrame, leaves: pd.Series, wide: pd.Series) -> dict[str, pd.DataFrame]:
    """Return a day's tables of bags and containers, and both of its log.

    The short connections come off first. A bag with no area goes with most of its flight's.
    """
    located = bags[bags["area"] != ""].value_counts(["arrival", "area"]).reset_index()
    located = located.sort_values(["count", "area"], ascending=False).drop_duplicates("arrival")
    usual = bags["arrival"].map(located.set_index("arrival")["area"]).astype(object).fillna("")
    bags = bags.assign(sent=bags["area"].where(bags["area"] != "", usual))
    bags = bags.assign(leaves=bags["departure"].map(leaves))
    bags = bags.assign(soonest=bags.groupby(["arrival", "sent"])["leaves"].transform("min"))
    bags = bags.sort_values(
        ["arrival", "soonest", "sent", "leaves", "departure", "inbound"], kind="stable"
    )
    loads = bags.groupby(["arrival", "sent"], sort=False)
    size = loads["departure"].transform("size")
    bags["part"] = loads.cumcount() * -(-size // USUAL_CONTAINER_BAGS) // size
    boxes = bags[["arrival", "sent", "part"]].drop_duplicates(ignore_index=True)
    turn = boxes.groupby("arrival").cumcount()
    trip = (boxes["part"] % 2 == 0).groupby(boxes["arrival"]).cumsum()
    boxes = boxes.assign(
        container=boxes["arrival"] + "-C" + (turn + 1).astype(str),
        trip=boxes["arrival"] + "-T" + trip.astype(str),
        unload_minutes=usual_unloading(boxes["arrival"].map(wide).to_numpy(), turn.to_numpy()),
    )
    bags = bags.merge(boxes[["arrival", "sent", "part", "container"]])
    sent = boxes.loc[boxes["sent"] != "", ["trip", "sent"]].drop_duplicates()
    counted = bags.groupby(["container", "departure"], sort=False).size().rename("bags")
    logged = ["container", "departure", "inbound", "area", "at_area", "at_makeup", "outcome"]
    return {
        "containers": boxes[["container", "arrival", "trip", "unload_minutes"]],
        "bags": counted.reset_index(),
        "logged_areas": sent.rename(columns={"sent": "area"}),
        "logged_bags": bags[logged],
    }
