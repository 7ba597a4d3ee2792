"""Tell a flight's history in a few sentences."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tbp.analysis import MISS_CAUSES, Interval, Outcome
from tbp_core.day import counted
from tbp_core.model import Floats, Texts

NOTICEABLE_BAGS = 0.05


def lateness(minutes: float) -> str:
    """Say how late or early so many minutes after the schedule are."""
    if abs(minutes) < 0.5:
        return "on time"
    return f"{counted(abs(minutes), 'minute')} {'late' if minutes > 0 else 'early'}"


def about_misses(outcome: Outcome, links: pd.DataFrame, leg: str) -> str:
    """Say why bags miss, for rows of `Outcome.misses` whose other end is `leg`."""
    bags, missed = counted(links["bags"].sum(), "bag"), links["missed"].sum()
    if links.empty:
        return "It had no transfer bags."
    if missed < NOTICEABLE_BAGS:
        return f"Of the {bags}, none is expected to miss."
    causes = links[list(MISS_CAUSES)].sum().sort_values(ascending=False)
    why = "; ".join(
        f"{MISS_CAUSES[str(cause)].lower()}, {amount:.1f}"
        for cause, amount in causes.items()
        if amount >= NOTICEABLE_BAGS or cause == causes.index[0]
    )
    worst, hub = links.to_dict("records")[int(links["missed"].argmax())], outcome.hub
    other = (hub.departure_names if leg == "departure" else hub.arrival_names)[worst[leg]]
    gap = outcome.facts.off_block[worst["departure"]] - outcome.facts.on_block[worst["arrival"]]
    time = f"had {counted(gap, 'minute')} from on-block to off-block"
    if gap < 0:
        time = f"came {counted(-gap, 'minute')} after the onward flight had left"
    return (
        f"Of the {bags}, {missed:.1f} are expected to miss ({why}). The worst connection, "
        f"{'to' if leg == 'departure' else 'from'} {other}, {time}."
    )


def about_other_areas(names: Texts, added: Floats, redrawn: Sequence[Interval | None]) -> str:
    """Say whether another area was better, from what each `added` and its points over redraws."""
    if np.isnan(added).all():
        return "No one area can take all of this flight's trips."
    safest, cheapest = (int(np.nanargmin(added[:, at])) for at in (0, 2))
    if added[safest, 0] > -NOTICEABLE_BAGS:
        told = "No: sending the flight to any one area would not have saved its bags."
    else:
        own, all_, points = added[safest]
        told = f"{names[safest]} would have saved {-own:.1f} of its bags"
        if all_ - own >= NOTICEABLE_BAGS:
            told += f", but made {all_ - own:.1f} of other flights' miss"
        told += f", and cost {counted(points, 'point')} more in all." if points >= 1 else "."
    if added[cheapest, 2] > -1:
        return told
    told += f" {names[cheapest]} would have cost {counted(-added[cheapest, 2], 'point')} less"
    if (again := redrawn[cheapest]) is None:
        return f"{told} on the day."
    return told + (
        ", and is cheaper over redraws too."
        if again.sign < 0
        else ", but that is luck: over redraws it is not clearly cheaper."
    )
