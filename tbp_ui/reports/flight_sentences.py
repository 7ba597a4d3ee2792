"""Tell a flight's history in a few sentences."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from tbp.analysis import MISS_CAUSES, Interval, Outcome, written
from tbp_core.day import clock, counted, listed, one_or_more
from tbp_core.model import Floats, Texts

NOTICEABLE_BAGS = 0.05
MOST_NAMED = 3
_tenths = partial(written, decimals=1)  # one flight loses few bags, and their parts must add up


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
        f"{MISS_CAUSES[str(cause)].lower()}, {_tenths(amount)}"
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
        f"Of the {bags}, {_tenths(missed)} are expected to miss ({why}). The worst connection, "
        f"{'to' if leg == 'departure' else 'from'} {other}, {time}."
    )


def about_other_areas(
    names: Texts, added: Floats, redrawn: Sequence[Interval | None], *, by_bags: bool = False
) -> str:
    """Say whether another area was better, from what each `added` and its points over redraws."""
    if np.isnan(added).all():
        return "No one area can take all of this flight's trips."
    safest, cheapest = (int(np.nanargmin(added[:, at])) for at in (0, 2))
    if added[safest, 0] > -NOTICEABLE_BAGS:
        told = "No: sending the flight to any one area would not have saved its bags."
    else:
        own, all_, points = added[safest]
        told = f"{names[safest]} would have saved {_tenths(-own)} of its bags"
        if all_ - own >= NOTICEABLE_BAGS:
            told += f", but made {_tenths(all_ - own)} of other flights' miss"
        told += f", and cost {counted(points, 'point')} more in all." if points >= 1 else "."
    if by_bags or added[cheapest, 2] > -1:
        return told
    told += f" {names[cheapest]} would have cost {counted(-added[cheapest, 2], 'point')} less"
    if (again := redrawn[cheapest]) is None:
        return f"{told} on the day."
    return told + (
        ", and is cheaper over redraws too."
        if again.sign < 0
        else ", but that is luck: over redraws it is not clearly cheaper."
    )


def about_counted(bags: pd.DataFrame, other_end: str) -> str:
    """Say what the log has on some of `counted_bags`, whose other flights are `other_end`."""
    named, assumed = bags[~bags["assumed"]], bags[bags["assumed"]]
    # A departure's bags are its own wherever they came from. An arrival's may be only tbp's guess.
    own = bags if other_end == "arrival" else named
    told = [_outcomes(own) if len(own) else "The log has no such bag."]
    if len(flights := named[named["missed"] == 1][other_end].value_counts()):
        way = "from" if other_end == "arrival" else "for"
        parts = [f"{count} {way} {flight}" for flight, count in flights.head(MOST_NAMED).items()]
        if rest := flights.iloc[MOST_NAMED:].sum():
            others = one_or_more(len(flights) - MOST_NAMED, "another flight", "other flights")
            parts.append(f"{rest:,} {way} {others}")
        told.append(f"Missed: {listed(parts, len(parts))}.")
    lost = own[own["missed"] == 1]
    if where := went_in(lost if len(lost) else own):
        told.append(f"{'The missed bags' if len(lost) else 'They'} went in at {where}.")
    if len(assumed):
        which = f"of the {len(own):,}" if own is bags else "more, which tbp has put here"
        gone = assumed["missed"].sum(min_count=1)
        of_those = "" if np.isnan(gone) else f"; {gone:,.0f} of those missed"
        told.append(f"The log names no inbound flight for {len(assumed):,} {which}{of_those}.")
    return " ".join(told)


def went_in(bags: pd.DataFrame) -> str:
    """Say at which areas and when logged bags went in, as far as the log has it."""
    areas = listed(bags["area"][bags["area"] != ""].value_counts().index.tolist())
    times = bags["at_area"].dropna()
    ends = dict.fromkeys(map(clock, (times.min(), times.max()))) if len(times) else ()
    return ", ".join(filter(None, (areas, " to ".join(ends))))


def _outcomes(bags: pd.DataFrame) -> str:
    known = bags["missed"].dropna()
    if known.empty:
        return f"It has {counted(len(bags), 'bag')}, and does not say which of them flew."
    unknown = len(bags) - len(known)
    rest = f" For {unknown:,} more it has no outcome." if unknown else ""
    return f"Of {counted(len(known), 'bag')}, {known.sum():,.0f} missed.{rest}"
