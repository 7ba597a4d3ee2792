"""Count which parts of an imported day are real and which are made up."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from tbp.data.importers.schedule import Schedule
from tbp.data.tables.figures import FIGURES
from tbp.data.tables.provenance import UNLOADING_TIMES, closeout_in_words
from tbp_core.day import Entry

_ASSUMED = {
    "containers": UNLOADING_TIMES,
    "close-out times": closeout_in_words(FIGURES["closeout_minutes"].assumed),
}
"""Where these parts are made up, they rest on an assumption that moves every result."""


class Part(NamedTuple):
    """A part of a day, such as its stands, has counts of what is real and what is made up."""

    name: str
    real: int | None
    made_up: int | None
    """None stands for all of a part that is not counted."""
    labelled: bool = True
    """The day's short label names it too."""


def parts_of(
    schedule: Schedule, made: Mapping[str, pd.DataFrame], bags: int, transfers: bool, estimates: int
) -> list[Part]:
    """List a day's parts. The `made` tables are not the user's, but for some real `estimates`."""
    arrivals, departures = schedule.arrivals, schedule.departures
    came, left = arrivals[~arrivals["lost"]], departures[~departures["lost"]]
    timed = int(came["on_block"].notna().sum() + left["off_block"].notna().sum())
    flights = len(arrivals) + len(departures)

    def cells(name: str, given: pd.Series, *, labelled: bool = True) -> Part:
        return Part(name, int(given.sum()), int((~given).sum()), labelled)

    def table(name: str, *, labelled: bool = True) -> Part:
        real, made_up = (0, len(made[name])) if name in made else (None, 0)
        return Part(name, real, made_up, labelled)

    estimated = schedule.from_estimates
    own_bags = transfers or "bags" not in made
    updates = table("updates")
    return [
        Part("flights", flights, 0),
        Part("flight numbers", flights - schedule.unnumbered, schedule.unnumbered, False),
        Part("gate times", timed - schedule.from_estimates, len(came) + len(left) - timed),
        Part("last estimates as gate times", estimated, 0, estimated > 0.05 * timed),
        cells("stands", came["stand"] != ""),
        cells("make-ups", departures["makeup"] != ""),
        cells("close-out times", departures["closeout_minutes"].notna(), labelled=False),
        Part("layout", 0, None) if "areas" in made else Part("layout", None, 0),
        table("staffing"),
        Part("bags", bags, 0) if own_bags else Part("bags", 0, bags),
        table("containers", labelled=transfers),
        Part("arrival estimates", estimates, 0),
        Part("other news", 0, len(made["updates"]) - estimates) if estimates else updates,
    ]


def labels_of(parts: Sequence[Part]) -> dict[str, str]:
    """Word the parts for `about`. One that is mostly real is called real, and the rest counted."""
    real, synthetic = [], []
    for name, given, made_up, _ in (part for part in parts if part.labelled):
        if given and made_up:
            mostly, share = given >= made_up, f"of {given + made_up:,} {name}"
            real.append(name if mostly else f"{given:,} {share}")
            synthetic.append(f"{made_up:,} {share}" if mostly else name)
        elif given != 0 or made_up != 0:
            (real if given != 0 else synthetic).append(name)
    labels = {"real": ", ".join(real), "synthetic": ", ".join(synthetic)}
    assumed = [_ASSUMED[p.name] for p in reversed(parts) if p.name in _ASSUMED and p.made_up != 0]
    return labels | ({"assumed": ", ".join(assumed)} if assumed else {})


def entries_of(parts: Sequence[Part]) -> list[Entry]:
    """Account for what is real and what is made up."""
    real = [Entry("real", "", part.name, part.real) for part in parts if part.real != 0]
    made_up = {"shifts" if p.name == "staffing" else p.name: p.made_up for p in parts}
    return real + [Entry("made up", "", name, n) for name, n in made_up.items() if n != 0]
