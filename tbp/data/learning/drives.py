"""Part the time from on-block to an area into unloading and driving, as far as a log can."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tbp.data.learning.evidence import Places
from tbp.data.learning.findings import Learning
from tbp.data.learning.spreads import learn_spreads
from tbp.data.learning.time_tables import LEAST_FLIGHTS, learn_times, with_old_times
from tbp.data.setups.applying import UNLOADING
from tbp.data.setups.day_layout import DRIVE
from tbp.data.tables.figures import ASSUMED, FORMER_SPREAD, GIVEN, Figure

FIRST, WIDE, NEXT = UNLOADING
SHORTEST_DRIVE = 0.5
ROUNDS = 10
IQR_IN_SIGMAS = 1.349
_CELL = ["place", "area"]


def learn_drives(learning: Learning, reaches: pd.DataFrame, places: Places) -> None:
    """Learn the drives by pier, and the spreads.

    What all given drives are short of goes to the first container.
    """
    setup = learning.setup
    first, wide, step = (setup.figure(name) for name in UNLOADING)
    rows = with_old_times(reaches, setup, DRIVE, places)
    whole = rows["minutes"].copy()
    rows["minutes"] -= np.where(rows["wide"], wide.value, first.value) + step.value * rows["turn"]
    apart = min(rows["wide"].sum(), (~rows["wide"]).sum()) >= LEAST_FLIGHTS
    longer = _longer_if_wide(rows) if apart else 0.0
    rows["minutes"] -= longer * rows["wide"]
    cells = rows.groupby(_CELL)["minutes"]
    enough = rows[cells.transform("size") >= LEAST_FLIGHTS]
    given = rows[(rows["basis"] == GIVEN) & np.isfinite(rows["old"])]
    if len(given) >= LEAST_FLIGHTS:
        common = float((given["minutes"] - given["old"]).median())
    else:
        common = 0.0
    if len(enough):  # no drive can take less than no time
        common = min(common, enough.groupby(_CELL)["minutes"].median().min() - SHORTEST_DRIVE)
    common = max(common, -first.value)
    rows["minutes"] -= common
    bags = rows.groupby("wide")["bags"].sum()
    if common or len(given) >= LEAST_FLIGHTS:
        learning.set_figure(FIRST, first.value + common, bags.get(False, bags.sum()))
    elif len(enough):
        learning.untold.append(
            "A log shows only the sum of unloading and driving. With no drives given, the first "
            f"container stays at {first.value:g} min, and the drives have the rest."
        )
    if apart:
        learning.set_figure(WIDE, wide.value + common + longer, bags[True])
    elif common and (wide.basis == ASSUMED or rows["wide"].any()):
        moved = Figure(round(max(0.0, wide.value + common), 2), ASSUMED)
        learning.setup = replace(learning.setup, figures={**learning.setup.figures, WIDE: moved})
    if len(enough):
        off = enough["minutes"] - enough.groupby(_CELL)["minutes"].transform("median")
        learning.reach_spread = round((off.quantile(0.75) - off.quantile(0.25)) / IQR_IN_SIGMAS, 2)
        figures = {n: one for n, one in learning.setup.figures.items() if n != FORMER_SPREAD}
        learning.setup = replace(learning.setup, figures=figures)
    used = rows.assign(unload=whole - rows["minutes"]).loc[enough.index]
    # With a guess for the first container, some of the unloading would pass for driving.
    may_part = len(given) >= LEAST_FLIGHTS or first.basis != ASSUMED
    learn_spreads(learning, used.assign(drive=_usual_drives(used)), may_part=may_part)
    learn_times(learning, DRIVE, rows, places)


def _usual_drives(rows: pd.DataFrame) -> pd.Series:
    """Return each flight's drive as it is learnt, with what known times say of single stands."""
    known = (rows["basis"] != ASSUMED) & np.isfinite(rows["old"])
    own, cells = rows["old"].where(known, 0.0), [known, *(rows[name] for name in _CELL)]
    return (own + (rows["minutes"] - own).groupby(cells).transform("median")).clip(lower=0)


def _longer_if_wide(rows: pd.DataFrame) -> float:
    """Return what wide-bodies take beyond others from the same pier to the same area."""
    longer, cells = 0.0, [rows[name] for name in _CELL]
    for _ in range(ROUNDS):
        drive = (rows["minutes"] - longer * rows["wide"]).groupby(cells).transform("median")
        off = (rows["minutes"] - drive).groupby(rows["wide"]).median()
        longer = float(off[True] - off[False])
    return longer
