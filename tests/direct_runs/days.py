"""A day to work on paper, and the rules of direct runs again, sharing no code with the product."""

import csv
import io
import math
from datetime import datetime
from itertools import permutations, product

import numpy as np

from tbp.analysis.outcome import Outcome
from tests.by_hand import chance_of_missing
from tests.days import at, day_of, random_files, stamp


def paper_day(first="08:22", second="08:32", **more):
    """By belt, A1's bags are at the make-up at 08:22. For runs they are ready at 08:06 and :08."""
    tables = {
        "areas": "area,desired_percent,queue1_percent,queue2_percent\nHALL,70,120,140",
        "staffing": f"area,start,end,bags_per_minute\nHALL,{stamp(420)},{stamp(600)},10",
        "drive_times": "stand,area,seconds\nS1,HALL,300",
        "belt_times": "area,makeup,seconds\nHALL,M,600",
        "arrivals": f"flight,scheduled,on_block,stand\nA1,{stamp(480)},{stamp(480)},S1",
        "departures": "flight,scheduled,off_block,makeup,closeout_minutes,stand,passengers\n"
        f"D1,{stamp(at(first))},{stamp(at(first))},M,10,G1,150\n"
        f"D2,{stamp(at(second))},{stamp(at(second))},M,10,G2,",
        "containers": "container,arrival,trip,unload_minutes\nC1,A1,T,4\nC2,A1,T,6",
        "bags": "container,departure,bags\nC1,D1,6\nC2,D2,4",
    }
    return day_of({f"{name}.csv": f"{text}\n" for name, text in (tables | more).items()})


def times(runs):
    return [(r.departure, f"{r.left_at:%T}", f"{r.delivered_at:%T}") for r in runs.itertuples()]


def minute(text):
    return (datetime.fromisoformat(str(text)) - datetime(2026, 3, 9)).total_seconds() / 60


def tight_files(seed, **size):
    """A random day whose departures are so early that some leave before a run gets there."""
    files, rng = random_files(seed, **size), np.random.default_rng(seed)
    header = files["departures.csv"].partition("\n")[0]
    leaves = [stamp(at) for at in rng.integers(492, 515 + size.get("spread", 0), 4).tolist()]
    rows = [f"D{n},{time},{time},M{n % 2},10" for n, time in enumerate(leaves)]
    return files | {"departures.csv": "\n".join([header, *rows, ""])}


def by_belt(record):
    misses, hub = Outcome.of(record).misses, record.timeline.hub
    names = [hub.arrival_names[misses["arrival"]], hub.departure_names[misses["departure"]]]
    return misses["missed"].groupby(names).sum().to_dict()


def pairs_by_hand(files, factors=None):
    """(arrival, departure): bags, when they are ready, and off-block. `factors` are by arrival."""
    tables = {name[:-4]: list(csv.DictReader(io.StringIO(text))) for name, text in files.items()}
    came = {row["flight"]: minute(row["on_block"]) for row in tables["arrivals"]}
    left = {r["flight"]: r["off_block"] and minute(r["off_block"]) for r in tables["departures"]}
    boxes, pairs = {row["container"]: row for row in tables["containers"]}, {}
    for row in tables["bags"]:
        box = boxes[row["container"]]
        key = box["arrival"], row["departure"]
        bags, ready, _ = pairs.get(key, (0, 0, 0))
        unloaded = came[key[0]] + float(box["unload_minutes"]) * (factors[key[0]] if factors else 1)
        ready = max(ready, math.ceil(60 * (unloaded + 2) - 1e-6) / 60)
        pairs[key] = bags + int(row["bags"]), ready, left[key[1]] or math.inf
    return pairs


def saving(pair, by_belt, left_at):
    bags, _, off_block = pair
    if left_at + 5 >= off_block - 1e-6:
        return by_belt - bags
    return by_belt - bags * chance_of_missing(off_block - 5 - (left_at + 5))


def best_by_enumeration(pairs, by_belt, vehicles):
    """Every way to share the runs out among the vehicles or none, in every order."""
    keys = [key for key in pairs if saving(pairs[key], by_belt[key], pairs[key][1]) > 0]
    assert len(keys) <= 8

    def in_order(order):
        there, total = -math.inf, 0
        for key in order:
            left_at = max(there, pairs[key][1])
            total, there = total + saving(pairs[key], by_belt[key], left_at), left_at + 11
        return total

    best = {}
    for taken in product((0, 1), repeat=len(keys)):
        own = tuple(key for key, has in zip(keys, taken, strict=True) if has)
        best[own] = max(map(in_order, permutations(own))) if len(own) <= 6 else 0
    return max(
        sum(
            best[tuple(key for key, by in zip(keys, given, strict=True) if by == vehicle)]
            for vehicle in range(vehicles)
        )
        for given in product(range(vehicles + 1), repeat=len(keys))
    )
