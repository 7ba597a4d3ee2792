"""Hold a learnt curve of missed bags as four points, which do not depend on the close-out."""

from itertools import pairwise
from typing import NamedTuple

from tbp_core.model import MissedCurve

POINTS = 4
MOST_MINUTES = 1000


class CurvePoints(NamedTuple):
    """A bag that is at its make-up so many minutes before off-block has this chance of a miss.

    Straight lines join the points. With more time than the last, the chance stays as it is there.
    """

    minutes: tuple[float, ...]
    chances: tuple[float, ...]

    @property
    def is_sound(self) -> bool:
        return (
            len(self.minutes) == len(self.chances) == POINTS
            and all(a < b for a, b in pairwise((-MOST_MINUTES, *self.minutes, MOST_MINUTES)))
            and all(1 >= a > b >= 0 for a, b in pairwise(self.chances))
        )

    def curve(self, closeout_minutes: float) -> MissedCurve:
        """Return it as the model has it, by the minutes to spare before this close-out."""
        floor, spare = self.chances[-1], [at - closeout_minutes for at in self.minutes]
        chances = [(chance - floor) / (1 - floor) for chance in self.chances]
        lines = []
        for (left, high), (right, low) in pairwise(zip(spare, chances, strict=True)):
            slope = (low - high) / (right - left)
            lines.append((high - slope * left, slope))
        return MissedCurve(
            critical_minutes=round(spare[1], 9), hot_minutes=round(spare[2], 9),
            critical=lines[0], hot=lines[1], warm=lines[2], floor=floor,
        )  # fmt: skip

    def in_words(self) -> str:
        """Say in a sentence when half of the bags miss, and how many miss however early."""
        half = half_minutes(self.curve(0))
        return (
            f"Half of the bags miss if a replay has them at their make-up {abs(half):.0f} min "
            f"{'before' if half >= 0 else 'after'} off-block, and {self.chances[-1]:.1%} however "
            "early they are."
        )


def half_minutes(curve: MissedCurve) -> float:
    """Return the minutes to spare at which every other bag is missed for want of time."""
    critical, hot, warm = ((0.5 - a) / b for a, b in (curve.critical, curve.hot, curve.warm))
    return (
        critical if critical < curve.critical_minutes else hot if hot < curve.hot_minutes else warm
    )
