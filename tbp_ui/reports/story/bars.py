"""Lay out the story's bars. Each is labelled with the very figure that it is drawn from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tbp.analysis import Interval, as_written, written, written_parts
from tbp.experiments import LeverEffects
from tbp_ui.reports.story.story import Picture

NEXT_TO_NONE = 0.5
"""Fewer missed bags than this are told as none."""


@dataclass(frozen=True)
class Bar:
    """A bar has a name and a figure, and perhaps a line that explains the name."""

    name: str
    value: float
    text: str
    colour: str
    detail: str = ""
    interval: Interval | None = None
    ends: str = ""
    look: str = ""
    """It is `unclear` for a pale bar, or `apart` for one below a rule."""


def decimals_for(effects: LeverEffects) -> int | None:
    """Give savings a decimal where the missed bags have one, or 3 might be saved of 2.7."""
    return (
        1 if effects.missed() >= NEXT_TO_NONE and as_written(effects.missed(), "bag") < 3 else None
    )


def saving_bar(
    effects: LeverEffects, trial: str, name: str, colour: str, detail: str = "", look: str = ""
) -> Bar:
    """Return the bar of a trial's saving in bags, which is pale unless it is clear of luck."""
    saved = effects.saved(trial)
    text, ends = written_parts(saved, "bag", decimals=decimals_for(effects))
    if not (saved.sign or saved.is_zero):
        look, ends = f"{look} unclear", f"{ends} not clear"
    return Bar(name, saved.mean, text, colour, detail, saved, ends.strip(), look.strip())


def plain_bar(name: str, value: float, colour: str, detail: str = "") -> Bar:
    """Return the bar of a figure that has no range."""
    return Bar(name, value, written(value), colour, detail)


def bar_picture(heading: str, bars: Sequence[Bar], *, key: str = "") -> Picture:
    """Put bars on one axis, which is at least 1 long, so that next to nothing looks so too."""
    values = [end for bar in bars for end in bar.interval or [bar.value] if not math.isnan(end)]
    least, most = min([0.0, *values]), max([1.0, *values])

    def span(*ends: float) -> tuple[float, float]:
        low, high = (100 * (end - least) / (most - least) for end in sorted(ends))
        return round(low, 2), round(high - low, 2)

    rows = [
        (bar, span(0, bar.value), span(*bar.interval[1:]) if bar.interval and bar.ends else None)
        for bar in bars
    ]
    return Picture("bars", {"heading": heading, "rows": rows, "zero": span(0, 0)[0], "key": key})


def missed_in_words(bags: float) -> str:
    """Write a number of bags with no noun, but with the digits that it would have before one."""
    return written(as_written(bags, "bag"))


def shares_as_shown(parts: Mapping[str, float], total: float) -> dict[str, float]:
    """Round the parts of a total so that they add up to it as it is shown."""
    unit = 0.1 if as_written(total, "bag") % 1 or total < 1 else 1
    exact = np.maximum(0, list(parts.values())) / unit
    whole = np.floor(exact)
    whole[np.argsort(whole - exact, kind="stable")[: round(total / unit) - int(whole.sum())]] += 1
    return dict(zip(parts, (unit * whole).round(1).tolist(), strict=True))
