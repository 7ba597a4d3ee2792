"""A map as shapes in metres east and north, and as the table that a day keeps them in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""Rows of metres east and north."""

EARTH_METRES = 6_371_000
ROAD_FACTOR = 1.4
"""How much longer a way across an apron is than the straight line."""
STAND, GATE, CREDIT = "stand", "gate", "credit"


class Shape(NamedTuple):
    """A stand's points run from the aircraft's tail to its nose, or are only its place."""

    kind: str
    points: Points
    name: str = ""


@dataclass(frozen=True, eq=False)
class AirportMap:
    shapes: Sequence[Shape]
    credit: str = ""
    file: str = "map_shapes.csv"
    centre: tuple[float, float] | None = None
    """Latitude and longitude of the origin, for a map that was just read."""

    @classmethod
    def of(cls, table: pd.DataFrame) -> "AirportMap":
        shapes: dict[tuple[int, str, str], list[tuple[float, float]]] = {}
        for number, kind, name, x, y in table[["shape", "kind", "name", "x", "y"]].to_numpy():
            shapes.setdefault((number, kind, name), []).append((x, y))
        return cls(
            [Shape(k, np.array(p, float), n) for (_, k, n), p in shapes.items() if k != CREDIT],
            " ".join(name for _, kind, name in shapes if kind == CREDIT),
        )

    def table(self) -> pd.DataFrame:
        """The credit is a row of it, so that the shapes cannot be passed on without."""
        credit = [Shape(CREDIT, np.zeros((1, 2)), self.credit)] * bool(self.credit)
        rows = [
            (number, shape.kind, shape.name, round(x), round(y))
            for number, shape in enumerate([*credit, *self.shapes], 1)
            for x, y in shape.points.tolist()
        ]
        return pd.DataFrame(rows, columns=["shape", "kind", "name", "x", "y"])

    def all(self, kind: str) -> list[Shape]:
        return [shape for shape in self.shapes if shape.kind == kind]

    def along(self, kind: str, gap: float = 8.0) -> Points:
        """Points at most `gap` apart, on every shape of a kind."""
        return np.vstack([np.zeros((0, 2)), *(dotted(s.points, gap) for s in self.all(kind))])


def in_metres(degrees: Points, centre: tuple[float, float]) -> Points:
    """From rows of latitude and longitude. Over one airport the earth is as good as flat."""
    north, east = (np.radians((degrees - centre + 180) % 360 - 180) * EARTH_METRES).T
    return np.column_stack([east * np.cos(np.radians(centre[0])), north])


def dotted(points: Points, gap: float) -> Points:
    run = np.concatenate([[0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
    at = np.union1d(run, np.arange(0, run[-1], gap))
    return np.column_stack([np.interp(at, run, side) for side in points.T])


def distances(ones: Points, others: Points) -> Points:
    """[one, other]"""
    return np.hypot(ones[:, None, 0] - others[:, 0], ones[:, None, 1] - others[:, 1])


def simplified(points: Points, metres: float) -> Points:
    """Without the points that lie within `metres` of the line through their neighbours."""
    keep, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        inner, way = points[first + 1 : last] - points[first], points[last] - points[first]
        share = np.clip(inner @ way / max(way @ way, 1e-9), 0, 1)
        off = np.linalg.norm(inner - share[:, None] * way, axis=1)
        if off.max() > metres:
            keep.add(far := first + 1 + int(off.argmax()))
            spans += [(first, far), (far, last)]
    return points[sorted(keep)]
