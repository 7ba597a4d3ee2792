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
OTHER_GATE_METRES = 500
"""A stand that is so far from the gate of its name is not that gate's."""
STRAY_METRES, NEAR_NUMBERS = 1000, 4
"""A stand is a stray if it lies so far from most of those whose number is so near to its own."""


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
    """The map has these names, for stands or gates, in places far apart."""
    not_found: list[str]
    strays: dict[str, tuple[str, float]]
    """These lie far from their neighbours by name. Each has one of those, and the metres to it."""


def match_stands(airport: AirportMap, names: Iterable[str]) -> Matches:
    """Place stands by name: a stand of just that name wins, then one sharing it, then a gate."""
    stands = np.array([place_of(stand) for stand in airport.of_kind(STAND)]).reshape(-1, 2)
    ranks: list[dict[str, list[Points]]] = [{}, {}, {}]
    for shape in airport.of_kind(STAND) + airport.of_kind(GATE):
        keys = keys_in(shape.name)
        for key in {*keys, name_key(shape.name)} - {""}:
            rank = 2 if shape.kind == GATE else int(len(keys) > 1)
            ranks[rank].setdefault(key, []).append(place_of(shape))
    found, key_of = Matches({}, [], [], [], {}), {}
    for name in dict.fromkeys(filter(None, names)):
        keys = [name_key(name), *keys_in(name)]
        if key := next((k for k in keys if any(k in rank for rank in ranks)), ""):
            key_of[name] = key
        else:
            found.not_found.append(name)
    only_gates = {key for key in key_of.values() if key not in ranks[0] and key not in ranks[1]}
    for name, key in key_of.items():
        places = np.array(next(rank[key] for rank in ranks if key in rank))
        gates, is_gate = np.array(ranks[2].get(key, places)), key in only_gates
        if clash := distances(places, gates).min() > OTHER_GATE_METRES:
            is_gate = _are_gates(key, set(key_of.values()), only_gates, ranks)
            places = gates if is_gate else places
        scattered = distances(places, places).max() > SAME_PLACE_METRES
        place = _likeliest_place(places, key, ranks) if scattered else places[0]
        if clash or scattered:
            found.doubtful.append(name)
        if is_gate:
            found.by_gate.append(name)
            apart = distances(place[None], stands)[0]
            place = stands[apart.argmin()] if apart.min(initial=np.inf) < BRIDGE_METRES else place
        found.places[name] = place
    on_map = {key: places[0] for rank in reversed(ranks) for key, places in rank.items()}
    on_map |= {key: found.places[name] for name, key in key_of.items()}
    for name, key in key_of.items():
        if name not in found.doubtful and (far := _far_neighbour(key, on_map)):
            found.strays[name] = far
    return found


def _letters(key: str) -> str:
    return re.sub(r"\d.*", "", key)


def _are_gates(
    key: str, used: set[str], only_gates: set[str], ranks: list[dict[str, list[Points]]]
) -> bool:
    """Say whether the day's names with these letters are gates, going by those that can tell."""
    alike = {other for other in used if _letters(other) == _letters(key)}
    return len(alike & only_gates) > len(alike - ranks[2].keys())


def _far_neighbour(key: str, on_map: dict[str, Points]) -> tuple[str, float] | None:
    """Return a stray's neighbour by name with its distance, or None if the stand is no stray."""
    if not (own := re.match(r"(\D*)(\d+)", key)):
        return None
    number = int(own[2])
    steps = [step for size in range(1, NEAR_NUMBERS + 1) for step in (size, -size)]
    names = [name for step in steps if (name := f"{own[1]}{number + step}") in on_map]
    metres = {name: float(np.linalg.norm(on_map[name] - on_map[key])) for name in names}
    far = [name for name in names if metres[name] > STRAY_METRES]
    # The last of one row of stands has as many near neighbours as far ones.
    if len(far) < 2 or len(far) < 2 * (len(names) - len(far)):
        return None
    # If those are as far from each other, the names say nothing of the places.
    others = np.array([on_map[name] for name in far])
    together = np.median(distances(others, others), axis=1).min() < OTHER_GATE_METRES
    return (far[0], metres[far[0]]) if together else None


def _likeliest_place(places: Points, key: str, ranks: list[dict[str, list[Points]]]) -> Points:
    """Pick the place nearest to the gate of that name, or else to stands with the same letters."""
    alike = [p[0] for k, p in ranks[0].items() if k != key and _letters(k) == _letters(key)]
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
