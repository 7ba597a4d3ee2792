"""Read all the bag logs of an import, once for all of its dates."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tbp.data.baglogs.bag_list import check_guesses
from tbp.data.baglogs.bags import bags_of
from tbp.data.baglogs.cells import EPOCH, GrowingArray
from tbp.data.baglogs.meanings import meanings_of
from tbp.data.baglogs.rows import LogRows, log_rows
from tbp.data.baglogs.scans import KINDS, TIMES, Names, scans_of
from tbp.data.importers.layout import Layout
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SHAPES, role_label
from tbp.data.tables.spelling import DATE_ORDERS, DAY_SECONDS, DateOrder
from tbp_core.day import Entry, listed, quoted
from tbp_core.model import Flags, Floats

LARGE_ROWS, SHARES = 500_000, 13
"""A prime number of shares is even, whatever pattern the tags' digits have."""


@dataclass(frozen=True, eq=False)
class BagLog:
    """A bag log has a row for each bag, with no tag. Flights and places are numbers of `names`."""

    label: str
    bags: pd.DataFrame
    names: list[str]
    report: ImportReport
    """It has what there is to say of the files, whatever the date."""
    by_flight_flown: bool
    """Only the number of the flight that took a bag tells whether it missed."""
    memo: dict[Any, Any] = field(default_factory=dict)

    @cached_property
    def is_dated(self) -> bool:
        """Tell whether its scans have dates, and not just times of day."""
        return any(self.bags[name].max() > 2 * DAY_SECONDS for name in TIMES)

    @cached_property
    def times(self) -> Floats:
        """Return each bag's first scan, or else noon of its flight's date, or else NaN."""
        times = np.full(len(self.bags), np.nan)
        for name in TIMES if self.is_dated else ():
            np.fmin(times, self.bags[name].to_numpy(), out=times)
        for name in ("inbound_date", "onward_date"):
            open_ = ~(times > 2 * DAY_SECONDS)
            times[open_] = DAY_SECONDS * (self.bags[name].to_numpy()[open_].astype(float) + 0.5)
        return times

    @cached_property
    def end(self) -> float:
        """Return the time of its last scan, which is infinite if they have no dates."""
        return float(np.nanmax([self.bags[n].max() for n in TIMES])) if self.is_dated else np.inf

    @cached_property
    def surely_transfers(self) -> Flags:
        kind = self.bags["kind"].to_numpy()
        return (kind == KINDS.index("transfer")) | ((kind == 0) & (self.bags["inbound"] != 0))

    @cached_property
    def flight_names(self) -> list[str]:
        used = (self.bags[side].unique() for side in ("inbound", "onward"))
        return [self.names[at] for at in np.union1d(*used)]

    @cached_property
    def dates(self) -> list[date]:
        """List the dates that it covers. A few bags before or after make no date."""
        own = self.surely_transfers | ~self.surely_transfers.any()
        counts = pd.Series(np.floor(self.times[own] / DAY_SECONDS)).value_counts().sort_index()
        usual = (counts**2).sum() / max(counts.sum(), 1)  # the size of the average bag's day
        return [EPOCH + timedelta(day) for day in counts.index[4 * counts >= usual]]


def read_bag_log(
    layouts: Sequence[Layout],
    profile: Profile,
    zone: tzinfo | None,
    flown_on: Collection[date],
    usual_order: DateOrder,
) -> BagLog:
    """Return the logs' bags, or raise InputError. The flights' dates settle 03/09/2026."""
    tables = [log_rows(layout) for layout in layouts]
    order = _date_order(tables, flown_on, profile.dates or usual_order)
    key = list(map(id, tables)), order, zone, repr(profile.values)
    memo = layouts[0].table.memo
    if "log bags" not in memo or memo["log bags"][0] != key:
        memo.pop("log bags", None)
        memo["log bags"] = key, _joined(layouts, tables, profile, order, zone), tables
    log: BagLog = memo["log bags"][1]
    return log


def _joined(
    layouts: Sequence[Layout],
    tables: Sequence[LogRows],
    profile: Profile,
    order: DateOrder,
    zone: tzinfo | None,
) -> BagLog:
    report, names, count = ImportReport(), Names(), sum(rows.count for rows in tables)
    columns = defaultdict[str, GrowingArray](lambda: GrowingArray(count))
    meanings = [meanings_of(*one, profile, report) for one in zip(layouts, tables, strict=True)]
    # Joining takes several times the memory of the rows, so a large log goes share by share.
    parts = SHARES if count > LARGE_ROWS else 1
    for part in range(parts):
        own = (
            (rows.share(part, parts), meant) for rows, meant in zip(tables, meanings, strict=True)
        )
        if scans := [
            scans_of(rows, meant, names, order, zone) for rows, meant in own if rows.count
        ]:
            for name, cells in bags_of(scans).items():
                columns[name].extend(cells)
    bags = pd.DataFrame({name: column.numbers() for name, column in columns.items()}, copy=False)
    label, roles = _account_for(layouts, tables, report), set().union(*(o.columns for o in layouts))
    check_guesses(bags.pop("guessed").to_numpy(), label, report)
    if by_flight_flown := roles & {"flown_flight", "loaded", "missed"} == {"flown_flight"}:
        cause = "has no mark of who was loaded, so a bag that took the same number a day later"
        report.warn(label, f"{cause} counts as missed only if it was scanned after its flight left")
    return BagLog(label, bags, names.all, report, by_flight_flown)


def _date_order(
    tables: Sequence[LogRows], flown_on: Collection[date], usual: DateOrder
) -> DateOrder:
    """Choose the order in which most dates exist, and then most are dates of the flights."""

    def merit(order: DateOrder) -> tuple[int, int, bool]:
        dates = [on for rows in tables for its in rows.times.values() for on in its.dates(order)]
        return sum(map(bool, dates)), sum(on in flown_on for on in dates), order == usual

    return max(DATE_ORDERS, key=merit)


def _account_for(layouts: Sequence[Layout], tables: Sequence[LogRows], report: ImportReport) -> str:
    """Account for the logs as one table, since a bag's rows may be in two of them."""
    label = listed([layout.label for layout in layouts])
    report.fates[label] = sum((rows.fates for rows in tables), Counter())
    count = sum(rows.count for rows in tables) + report.fates[label].total()
    entries = [Entry("read", label, f"read as {SHAPES['bag_log']}", count)]
    for layout, rows in zip(layouts, tables, strict=True):
        report.warnings += rows.warnings
        if rows.tags is None:
            cause = "has no tags, so a bag that was scanned twice or rebooked counts twice"
            report.warn(layout.label, cause)
        for role, at in sorted(layout.columns.items(), key=lambda item: item[1]):
            how = ", going by its cells" if role in layout.guessed else ""
            how += ", which only tells bags apart and is not kept" if role == "tag" else ""
            text = f"{quoted(layout.table.headings[at])} is the {role_label(role)}{how}"
            entries.append(Entry("column", label, text))
        entries += [Entry("unused", label, f"column {quoted(h)}") for h in layout.spare().values()]
    report.entries += dict.fromkeys(entries)
    return label
