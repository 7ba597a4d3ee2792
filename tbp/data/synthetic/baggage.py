"""Make up transfer bags: who connects to what, and in which container."""

from collections import Counter

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

SHORTEST_CONNECTION_MINUTES = 45
CONNECTION_SHAPE, CONNECTION_SCALE_MINUTES = 2.42, 44
CONTAINER_BAGS, USUAL_CONTAINER_BAGS = 40, 30


def share_out_bags(
    arrivals: pd.DataFrame, departures: pd.DataFrame, bags: int, rng: np.random.Generator
) -> np.ndarray:
    """Return the bags on each arrival. Those that came carry exactly `bags` between them."""
    last_departure = departures["scheduled"].max()
    time_left = last_departure - arrivals["scheduled"].to_numpy()
    can_connect = (time_left >= SHORTEST_CONNECTION_MINUTES) * np.clip(time_left / 300, 0, 1) ** 2
    weight = (arrivals["seats"] * arrivals["transfer"]).to_numpy() * can_connect
    weight = weight * rng.gamma(7, 1, len(weight))
    came = arrivals["on_block"].notna().to_numpy()
    if not weight[came].any():
        raise ValueError("no departure leaves long enough after an arrival for bags to connect")
    expected = bags * weight / weight[came].sum()
    shares = np.minimum(expected * came / bags, 1.0)  # one alone can round to just over 1
    return np.where(came, rng.multinomial(bags, shares), expected.round()).astype(int)


def pack_bags(
    arrivals: pd.DataFrame, departures: pd.DataFrame, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Make up the `containers` and `bags` tables, for arrivals with their number of `bags`."""
    leaves, seats = departures["scheduled"].to_numpy(), departures["seats"].to_numpy()
    airline = departures["airline"].to_numpy(dtype=object)
    usual_load = np.clip(9.5 * arrivals["bags"].mean() ** 0.22, 12, 32)
    containers, in_container, onward = [], [], []
    for flight in arrivals[arrivals["bags"] > 0].to_dict("records"):
        slack = leaves - flight["scheduled"] - SHORTEST_CONNECTION_MINUTES + 5
        options = np.flatnonzero(slack >= 5)
        slack = slack[options]
        appeal = slack ** (CONNECTION_SHAPE - 1) * np.exp(-slack / CONNECTION_SCALE_MINUTES)
        appeal *= seats[options] * np.where(airline[options] == flight["airline"], 2.0, 1.0)
        # Passengers come in parties, and a few onward flights take many of them.
        appeal = appeal * rng.gamma(0.25, 1, len(options)) + 1e-300
        picked = rng.choice(len(options), flight["bags"], p=appeal / appeal.sum())
        # Short connections tend to be loaded last, so that they come off first.
        blurred = slack * rng.lognormal(0, 0.6, len(slack))
        picked = picked[np.argsort(blurred[picked], stable=True)]
        load = min(CONTAINER_BAGS, usual_load * (1.2 if flight["wide"] else 1.0))
        count = max(round(flight["bags"] / load), -(-flight["bags"] // CONTAINER_BAGS))
        first_off = (6.5 if flight["wide"] else 4.5) + rng.integers(0, 4) / 2
        for at, part in enumerate(np.array_split(picked, count)):
            name = f"{flight['flight']}-C{at + 1}"
            trip = f"{flight['flight']}-T{at // 2 + 1}"
            containers.append((name, flight["flight"], trip, first_off + 1.5 * at))
            in_container += [name] * len(part)
            onward += options[part].tolist()
    bags = pd.DataFrame(
        {"container": in_container, "departure": departures["flight"].to_numpy()[onward], "bags": 1}
    )
    return (
        pd.DataFrame(containers, columns=["container", "arrival", "trip", "unload_minutes"]),
        bags.groupby(["container", "departure"], as_index=False, sort=False).sum(),
    )


def usual_unloading(wide: ArrayLike, turn: ArrayLike) -> np.ndarray:
    """Return the minutes until a container is off, with `turn` others before it."""
    return np.asarray(np.minimum(np.where(wide, 7.0, 5.0) + 1.5 * np.asarray(turn), 1440))


def pack_transfers(
    transfers: pd.DataFrame, arrivals: pd.DataFrame, departures: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Pack real bags into `containers` and `bags` tables. Short connections come off first."""
    leaves = transfers["departure"].map(departures.set_index("flight")["scheduled"])
    wide = arrivals.set_index("flight")["wide"]
    containers, bags = [], []
    ordered = transfers.assign(leaves=leaves).sort_values("leaves", kind="stable")
    for flight, own in ordered.groupby("arrival", sort=False):
        onward = np.repeat(own["departure"].to_numpy(dtype=object), own["bags"])
        for at, part in enumerate(np.array_split(onward, -(-len(onward) // USUAL_CONTAINER_BAGS))):
            name, off = f"{flight}-C{at + 1}", float(usual_unloading(wide[str(flight)], at))
            containers.append((name, flight, f"{flight}-T{at // 2 + 1}", off))
            bags += [(name, departure, count) for departure, count in Counter(part).items()]
    return (
        pd.DataFrame(containers, columns=["container", "arrival", "trip", "unload_minutes"]),
        pd.DataFrame(bags, columns=["container", "departure", "bags"]),
    )
