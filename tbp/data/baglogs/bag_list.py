"""Place the rows of a list of bags, which have no times, among the scans of another table."""

from typing import Literal

import numpy as np
import pandas as pd

from tbp.data.baglogs.scans import NEXT_DAY_SECONDS, SECOND_SCAN, TIMES, Columns
from tbp.data.importers.report import ImportReport
from tbp.data.tables.spelling import DAY_SECONDS
from tbp_core.day import counted, one_or_more
from tbp_core.model import Flags, Floats

NEAR_SECONDS = 36 * 3600
"""A bag goes in on its flight's date, the day before or the day after."""
MOST_GUESSED, FEW_BAGS = 0.1, 10


def timed_by_scans(rows: Columns, when: Floats) -> tuple[Floats, Flags]:
    """Move each listed bag to just before it went in, so that its scans take on its flights.

    The flags mark the rows whose tag has several stays that could be the one meant.
    """
    tagged, guessed = rows["tag"] != 0, np.zeros(len(when), bool)
    listed = tagged & ~rows["is_scan"] & np.all([np.isnan(rows[name]) for name in TIMES], axis=0)
    seen = tagged & rows["is_scan"] & ~(np.isnan(rows["at_area"]) & np.isnan(rows["at_makeup"]))
    if not (seen.any() and listed.any()):
        return when, guessed
    scans = pd.DataFrame({"tag": rows["tag"], "time": when, "entry": rows["at_area"]})
    day = np.where(np.isnan(rows["inbound_date"]), rows["onward_date"], rows["inbound_date"])
    bags = pd.DataFrame({"tag": rows["tag"], "noon": DAY_SECONDS * (day.astype(float) + 0.5)})
    bags = bags[listed].reset_index(names="at")
    bags = _with_stays(bags, _stays(scans[seen]))
    # Another row for the same stay is the flight that the bag was rebooked on.
    rebooked = bags.duplicated(["tag", "first"])
    again = bags["last"].where(bags["last"] > bags["first"] + SECOND_SCAN, bags["first"] + 3600)
    when = when.copy()
    when[bags["at"]] = bags["first"].where(~rebooked, again) - 0.5
    guessed[bags["at"]] = bags["choices"] > 1
    return when, guessed


def check_guesses(guessed: Flags, label: str, report: ImportReport) -> None:
    """Warn of the bags whose scans were guessed, or refuse the log if they are many."""
    if not (count := int(guessed.sum())):
        return
    cause = f"{count:,} of {counted(len(guessed), 'bag')} {one_or_more(count, 'has', 'have')} a tag"
    cause += (
        " that goes in on several days, and the list of bags does not tell which scans are theirs"
    )
    advice = "Export the scans with their flights in one table"
    if count > max(FEW_BAGS, MOST_GUESSED * len(guessed)):
        raise report.refuse(label, f"{cause}. {advice}")
    report.warn(label, f"{cause}. The nearest were taken. {advice} to be sure")


def _stays(scans: pd.DataFrame) -> pd.DataFrame:
    """Group a tag's scans that follow each other closely, with the `first` and the `last` entry."""
    scans = scans.sort_values(["tag", "time"])
    # A stored bag reaches its make-up a day later, so only a scan at a line begins another stay.
    since_entry = scans["entry"] - scans.groupby("tag")["entry"].ffill().shift()
    begins = (scans["tag"] != scans["tag"].shift(fill_value=0)) | (since_entry > NEXT_DAY_SECONDS)
    begins |= scans["time"].diff() > NEAR_SECONDS
    stays = scans.groupby(begins.cumsum()).agg(
        tag=("tag", "first"), first=("time", "min"), last=("entry", "max")
    )
    return stays.assign(turn=stays.groupby("tag").cumcount())


def _with_stays(bags: pd.DataFrame, stays: pd.DataFrame) -> pd.DataFrame:
    """Give each bag its tag's nearest stay, by its date or else by the order of the tag's rows."""
    bags = bags.assign(row=bags.groupby("tag").cumcount())
    dated = bags["noon"].notna()
    near = _nearest(bags[dated], stays, "noon", "first", "nearest", NEAR_SECONDS)
    ends = near[["at", "tag"]].assign(
        start=near["noon"] - NEAR_SECONDS, end=near["noon"] + NEAR_SECONDS
    )
    earliest = _nearest(ends, stays, "start", "first", "forward").set_index("at")["turn"]
    latest = _nearest(ends, stays, "end", "first", "backward").set_index("at")["turn"]
    near["choices"] = near["at"].map(latest - earliest + 1)
    in_turn = _nearest(bags[~dated], stays, "row", "turn", "nearest")
    in_turn["choices"] = in_turn["tag"].map(stays["tag"].value_counts())
    return pd.concat([near, in_turn])


def _nearest(
    bags: pd.DataFrame,
    stays: pd.DataFrame,
    own: str,
    theirs: str,
    direction: Literal["backward", "forward", "nearest"],
    within: int | None = None,
) -> pd.DataFrame:
    found = pd.merge_asof(
        bags.sort_values(own, kind="stable"),
        stays.sort_values(theirs),
        left_on=own,
        right_on=theirs,
        by="tag",
        direction=direction,
        tolerance=within,
    )
    return found.dropna(subset="first")
