"""Make up an airport: its piers, remote aprons, infeed areas and make-ups, and its staffing."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

TUG_METRES_A_SECOND = 3.9
COUPLING_SECONDS = 218
BELT_METRES_A_SECOND = 1.9
SORTER_SECONDS = 255

# Name, metres east and north, and share of the staff. A smaller airport has the first few.
AREAS = (
    ("B-HALL", 0, 60, 1.3),
    ("A-HALL", -520, 70, 1.4),
    ("C-HALL", 480, 60, 0.9),
    ("WEST", -1020, 40, 1.0),
    ("EAST", 1050, 50, 0.6),
    ("APRON", -760, -640, 0.8),
    ("SATELLITE", 620, -620, 0.5),
    ("FAR-WEST", -1480, -160, 0.5),
)
MAKEUPS = {"MZ": -1000, "MA1": -640, "MA2": -380, "MB1": -110, "MB2": 160, "MC": 520, "MD": 980}
# Name, metres east, and stands at an airport of 600 arrivals a day.
PIERS = (("Z", -1000, 20), ("A", -500, 28), ("B", 0, 28), ("C", 500, 18), ("D", 1000, 14))
APRONS = (("V", -1000, 30), ("W", 450, 22))
# Metres from a pier to its stands, and north to the two rows of remote stands.
PIER_SIDE = 70
APRON_ROWS = (-740, -850)

SHIFT_CHANGES = (5 * 60, 9 * 60 + 30, 13 * 60, 17 * 60, 22 * 60)
HEADROOM = 1.33
"""Capacity is so many times the scheduled bags of a shift's busiest hour."""
LEAST_BAGS_A_MINUTE = 7.0
NIGHT_AREAS = 2
AFTERNOON_BREAK = 13 * 60
"""The smallest area is shut for the shift that begins then."""


@dataclass(frozen=True)
class Airport:
    """These tables describe a made-up airport."""

    areas: pd.DataFrame
    """Each area also has its `share` of the staff."""
    stands: pd.DataFrame
    """Each stand also has its `pier`, and whether it is `remote`."""
    drive_times: pd.DataFrame
    belt_times: pd.DataFrame


def lay_out_airport(area_count: int, arrivals: int) -> Airport:
    """Build the airport, the same for every seed, so that days of one size share it."""
    areas = pd.DataFrame(AREAS[:area_count], columns=["area", "x", "y", "share"])
    areas = areas.sort_values("x").assign(
        desired_percent=lambda a: np.where(a["share"] < 1, 65, 70),
        queue1_percent=120,
        queue2_percent=140,
    )
    stands = _stands(math.ceil(arrivals / 700))
    pairs = stands.merge(areas, how="cross", suffixes=("", "_area"))
    metres = (pairs["x"] - pairs["x_area"]).abs() + (pairs["y"] - pairs["y_area"]).abs()
    drives = pairs.assign(seconds=(COUPLING_SECONDS + 0.75 * metres / TUG_METRES_A_SECOND).round())
    makeups = pd.DataFrame({"makeup": list(MAKEUPS), "at": list(MAKEUPS.values())})
    pairs = areas.merge(makeups, how="cross")
    metres = (pairs["x"] - pairs["at"]).abs() + 0.5 * pairs["y"].abs()
    belts = pairs.assign(seconds=(SORTER_SECONDS + metres / BELT_METRES_A_SECOND).round())
    return Airport(areas, stands, drives, belts)


def _stands(size: int) -> pd.DataFrame:
    rows: list[tuple[str, float, float, str, bool]] = []
    for pier, x, count in PIERS:
        for at in range(count * size):
            along = 40 + 380 * (at // 2) / (count * size / 2)
            side = PIER_SIDE if at % 2 else -PIER_SIDE
            rows.append((f"{pier}{at + 1:02}", x + side, -along, pier, False))
    for apron, x, count in APRONS:
        for at in range(count * size):
            along = 800 * ((at // 2) / (count * size / 2) - 0.5)
            rows.append((f"{apron}{at + 1:02}", x + along, APRON_ROWS[at % 2], apron, True))
    return pd.DataFrame(rows, columns=["stand", "x", "y", "pier", "remote"]).round()


def assign_stands(arrivals: pd.DataFrame, stands: pd.DataFrame, rng: np.random.Generator) -> None:
    """Set each arrival's `stand` and `planned_stand`, given its home `pier` and `ground` time.

    A stand changes when the real times find the planned one occupied.
    """
    x, remote = stands["x"].to_numpy(), stands["remote"].to_numpy()
    pier_x = {pier: east for pier, east, _ in PIERS}

    def park(times: np.ndarray, wishes: np.ndarray | None, margin: float) -> np.ndarray:
        free_from = np.full(len(stands), -np.inf)
        chosen = np.zeros(len(times), int)
        for flight in np.argsort(times, kind="stable"):
            home = pier_x[piers[flight]] if wishes is None else x[wishes[flight]]
            dislike = np.abs(x - home) + 650 * remote + rng.uniform(0, 900, len(x))
            if wishes is not None:
                dislike[wishes[flight]] = -1
            chosen[flight] = np.argmin(dislike + 1e4 * np.maximum(0, free_from - times[flight]))
            free_from[chosen[flight]] = times[flight] + ground[flight] + margin
        return chosen

    piers, ground = arrivals["pier"].tolist(), arrivals["ground"].to_numpy()
    planned = park(arrivals["scheduled"].to_numpy(), None, margin=12)
    final = park(arrivals["on_block"].fillna(arrivals["scheduled"]).to_numpy(), planned, margin=0)
    names = stands["stand"].to_numpy(dtype=str)
    arrivals["stand"] = names[final]
    arrivals["planned_stand"] = np.where(planned == final, "", names[planned])


def assign_makeups(departures: pd.DataFrame, rng: np.random.Generator) -> list[str]:
    """Choose a make-up near each departure's home `pier`."""
    home = departures["pier"].map({pier: x for pier, x, _ in PIERS}).to_numpy()
    dislike = np.abs(home[:, None] - list(MAKEUPS.values()))
    nearest = np.argmin(dislike + rng.uniform(0, 1000, dislike.shape), axis=1)
    return [list(MAKEUPS)[at] for at in nearest]


def plan_shifts(arrivals: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """Plan `staffing` as a roster would be, from the scheduled `bags` and each area's `share`."""
    due = arrivals["scheduled"].to_numpy() + 10
    first, last = 60 * (due.min() // 60 - 2), 60 * (arrivals["on_block"].max() // 60 + 4)
    changes = [day + at for day in range(-4320, 5760, 1440) for at in SHIFT_CHANGES]
    edges = [first, *(change for change in changes if first < change < last), last]
    by_size = areas.sort_values("share", ascending=False, kind="stable")
    rows = []
    for start, end in pairwise(edges):
        middles = np.arange(start, end + 1, 5)[:, None]
        peak = ((np.abs(due - middles) < 30) @ arrivals["bags"].to_numpy()).max() / 55
        staffed = by_size
        night = not SHIFT_CHANGES[0] <= start % 1440 < SHIFT_CHANGES[-1]
        if night and peak < 4 * LEAST_BAGS_A_MINUTE * NIGHT_AREAS:
            staffed = by_size.head(NIGHT_AREAS)
        elif start % 1440 == AFTERNOON_BREAK and len(areas) > 3:
            staffed = by_size.head(-1)
        shares = staffed["share"] / staffed["share"].sum()
        for area, share in zip(staffed["area"], shares, strict=True):
            rate = max(LEAST_BAGS_A_MINUTE, round(2 * HEADROOM * peak * share) / 2)
            rows.append((area, start, end, rate))
    shifts = pd.DataFrame(rows, columns=["area", "start", "end", "bags_per_minute"])
    return shifts.sort_values(["area", "start"], ignore_index=True)
