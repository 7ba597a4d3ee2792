"""Place intervals and their redraws along a line for a template to draw."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tbp.analysis import FIGURE_UNITS, Interval, written

PLOTTED = ("objective", "missed_bags_with_queueing", "overload_minutes", "drive_hours")


class Line(NamedTuple):
    """This is one row of a plot. Its interval is None while the redraws are still coming in."""

    label: str
    interval: Interval | None
    verdict: str = ""
    dots: Sequence[float] = ()


def places(values: Sequence[float], among: Sequence[float]) -> list[float]:
    """Return where values lie, in percent of a line that spans `among` and zero."""
    least, most = np.nanmin([0, *among]), np.nanmax([0, *among])
    if most <= least:
        return [50.0] * len(values)
    shares = (np.array(values) - least) / (most - least)
    return [round(3 + 94 * share, 2) for share in shares.tolist()]


def interval_plot(title: str, note: str, lines: Sequence[Line], figure: str = "") -> dict[str, Any]:
    """Return what intervals.html draws, in the unit of `figure` if that is one of FIGURE_UNITS."""
    unit = FIGURE_UNITS.get(figure, "")
    among = [value for line in lines for value in (*(line.interval or ()), *line.dots)]
    return {
        "title": title,
        "note": note,
        "zero": places([0], among)[0],
        "rows": [
            {
                "label": label,
                "interval": interval
                and places(np.nan_to_num(interval, nan=interval.mean).tolist(), among),
                "dots": places(dots, among),
                "text": written(interval, unit, sign=True) if interval else "",
                "verdict": verdict,
            }
            for label, interval, verdict, dots in lines
        ],
    }


def bags_first(figures: Iterable[str]) -> list[str]:
    """Put the missed bags before the other figures, as people ask for those first."""
    return sorted(figures, key=lambda figure: figure != "missed_bags_with_queueing")
