"""Find a day's stands and gates on a map, by name."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp.data.maps.shapes import GATE, STAND, AirportMap, Points, Shape, distances

SAME_PLACE_METRES = 150
BRIDGE_METRES = 90
"""A gate is inside its terminal, and its aircraft stands at most this far off."""


def name_key(name: str) -> str:
    """Reduce a name to a key, so that 'V 106', 'v106' and 'Stand V-0106' are one."""
    name = re.sub(r"^(?:GATE|STAND|POSITION|POS)\b", "", name.upper().strip())
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"[\W_]", "", name))


def keys_in(name: str) -> list[str]:
    """Return the keys in a name: 'A26 A28' and 'A54/A56' have two each, but 'V 106' only one."""
    parts = re.split(r"[;,/+&]", name)
    words = [w for p in parts for w in (p.split() if re.search(r"\d\S*\s+\S*\d", p) else [p])]
    return [key for key in map(name_key, words) if key]


def place_of(stand: Shape) -> Points:
    """Return the middle of a stand or gate."""
    return stand.points.mean(axis=0)


@dataclass(frozen=True)
class Matches:
    """These are the places that a map has for a day's stands, and the stands in doubt."""

    places: dict[str, Points]
    by_gate: list[str]
    """These were found only as a gate, and so put on the stand nearest to that."""
    doubtful: list[str]
    """The map has these names in places far apart."""
    not_found: list[str]


def match_stands(airport: AirportMap, names: Iterable[str]) -> Matches:
    """Place stands by name: a stand of just that name wins, then one sharing it, then a gate."""
    stands = np.array([place_of(stand) for stand in airport.of_kind(STAND)]).reshape(-1, 2)
    ranks: list[dict[str, list[Points]]] = [{}, {}, {}]
    for shape in airport.of_kind(STAND) + airport.of_kind(GATE):
        keys = keys_in(shape.name)
        for key in {*keys, name_key(shape.name)} - {""}:
            rank = 2 if shape.kind == GATE else int(len(keys) > 1)
            ranks[rank].setdefault(key, []).append(place_of(shape))
    found = Matches({}, [], [], [])
    for name in dict.fromkeys(filter(None, names)):
        keys = [name_key(name), *keys_in(name)]
        hits = (np.array(rank[key]) for key in keys for rank in ranks if key in rank)
        if (places := next(hits, None)) is None:
            found.not_found.append(name)
            continue
        key, place = next(k for k in keys if any(k in rank for rank in ranks)), places[0]
        if distances(places, places).max() > SAME_PLACE_METRES:
            found.doubtful.append(name)
            place = _likeliest_place(places, key, ranks)
        if key not in ranks[0] and key not in ranks[1]:
            found.by_gate.append(name)
            apart = distances(place[None], stands)[0]
            place = stands[apart.argmin()] if apart.min(initial=np.inf) < BRIDGE_METRES else place
        found.places[name] = place
    return found


def _likeliest_place(places: Points, key: str, ranks: list[dict[str, list[Points]]]) -> Points:
    """Pick the place nearest to the gate of that name, or else to stands with the same letters."""
    letters = re.sub(r"\d.*", "", key)
    alike = [p[0] for k, p in ranks[0].items() if k != key and re.sub(r"\d.*", "", k) == letters]
    others = np.array(ranks[2].get(key) or alike or places[:1])
    return places[np.median(distances(places, others), axis=1).argmin()]


def assign_map_stands(old: pd.DataFrame, airport: AirportMap) -> dict[str, str]:
    """Give made-up stands the names of the map's stands nearest its gates, keeping neighbours."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    named: dict[str, tuple[str, Points]] = {}
    for shape in [s for s in airport.of_kind(STAND) if s.name] or airport.of_kind(GATE):
        if len(keys := keys_in(shape.name)) == 1 and re.fullmatch(r"\D{0,3}\d+\D?", keys[0]):
            named.setdefault(keys[0], (shape.name, place_of(shape)))
    if not named:
        return {}
    names, places = [n for n, _ in named.values()], np.array([p for _, p in named.values()])
    gates = airport.points_along(GATE)
    from_gates = distances(places, gates if len(gates) else places.mean(axis=0)[None]).min(axis=1)
    # Stands for two sizes of aircraft overlap, so they come last.
    crowded = np.tril(distances(places, places) < 35, -1).any(axis=1)
    chosen = np.argsort(from_gates + 300 * crowded, kind="stable")[: len(old)]
    chosen = np.resize(chosen, len(old))

    def upright(points: Points) -> Points:
        points = points - points.mean(axis=0)
        points = points @ np.linalg.eigh(points.T @ points)[1]
        return points / np.maximum(points.std(axis=0), 1.0)

    apart = distances(upright(np.array(old, float)), upright(places[chosen]))
    taken = linear_sum_assignment(apart**2)[1]
    # On a map with too few stands, "A1 + 2" is a second one in the place of A1.
    return {
        name: names[chosen[at]] + (f" + {at // len(names) + 1}" if at >= len(names) else "")
        for name, at in zip(old.index, taken.tolist(), strict=True)
    }
