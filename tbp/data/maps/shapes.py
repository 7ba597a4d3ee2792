"""Hold a map as shapes in metres east and north, and as the table that a day keeps them in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""Each row is metres east and north."""

EARTH_METRES = 6_371_000
ROAD_FACTOR = 1.4
"""A way across an apron is so many times as long as the straight line."""
STAND, GATE, CREDIT = "stand", "gate", "credit"


class Shape(NamedTuple):
    """A shape is a line or outline. A stand's runs from tail to nose, or is only its place."""

    kind: str
    points: Points
    name: str = ""


@dataclass(frozen=True, eq=False)
class AirportMap:
    """A map is an airport's shapes, with the credit that must be shown beside them."""

    shapes: Sequence[Shape]
    credit: str = ""
    file: str = "map_shapes.csv"
    centre: tuple[float, float] | None = None
    """A map that was just read has the latitude and longitude of its origin here."""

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
        """Return the day's table, with the credit as a row so that it cannot be left behind."""
        credit = [Shape(CREDIT, np.zeros((1, 2)), self.credit)] if self.credit else []
        rows = [
            (number, shape.kind, shape.name, round(x), round(y))
            for number, shape in enumerate([*credit, *self.shapes], 1)
            for x, y in shape.points.tolist()
        ]
        return pd.DataFrame(rows, columns=["shape", "kind", "name", "x", "y"])

    def of_kind(self, kind: str) -> list[Shape]:
        return [shape for shape in self.shapes if shape.kind == kind]

    def points_along(self, kind: str, gap: float = 8.0) -> Points:
        """Return points at most `gap` apart, on every shape of a kind."""
        lines = [resampled(shape.points, gap) for shape in self.of_kind(kind)]
        return np.vstack([np.zeros((0, 2)), *lines])


def in_metres(degrees: Points, centre: tuple[float, float]) -> Points:
    """Project rows of latitude and longitude. Over one airport the earth is as good as flat."""
    north, east = (np.radians((degrees - centre + 180) % 360 - 180) * EARTH_METRES).T
    return np.column_stack([east * np.cos(np.radians(centre[0])), north])


def resampled(points: Points, gap: float) -> Points:
    """Return a line's points, with more between them so that none are over `gap` apart."""
    run = np.concatenate([[0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
    at = np.union1d(run, np.arange(0, run[-1], gap))
    return np.column_stack([np.interp(at, run, side) for side in points.T])


def distances(ones: Points, others: Points) -> Points:
    """Return the [one, other] metres between two lists of points."""
    return np.hypot(ones[:, None, 0] - others[:, 0], ones[:, None, 1] - others[:, 1])


def simplified(points: Points, metres: float) -> Points:
    """Drop the points that lie within `metres` of the line through their neighbours."""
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
