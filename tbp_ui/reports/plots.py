"""Place intervals and their redraws along a line for a template to draw, or put them in words."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tbp.analysis import FIGURE_UNITS, NOISE, Interval, written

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


def without_empty_ends(interval: Interval) -> Interval:
    """Drop the ends if every redraw gave the same, as they do while a bag log has all answers."""
    is_empty = interval.high - interval.low <= NOISE
    return Interval(interval.mean, np.nan, np.nan) if is_empty else interval


def with_interval(interval: Interval, sign: str = "+") -> str:
    """Format like "+12 (+9 to +15)", with digits enough that an end clear of zero shows it."""
    mean, low, high = interval
    size = abs(mean) if np.isnan(low) else (high - low) / 2 or abs(mean) or 10
    if interval.sign:
        size = min(size, 5 * min(abs(low), abs(high)))
    size *= 3 if abs(mean) >= 10 * size else 1  # fewer where it is large beside its doubt
    form = f"{sign}z,.{0 if size >= 3 else 1 if size >= 0.3 else 2}f"
    ends = "" if np.isnan(low) else f" ({low:{form}} to {high:{form}})"
    return f"{mean:{form}}{ends}"
