"""Take one day's transfer bags out of a log, and account for all of the log's other rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp.data.baglogs.bag_log import BagLog
from tbp.data.baglogs.carriers import names_as_listed
from tbp.data.baglogs.lines import areas_of_lines
from tbp.data.baglogs.matching import HOUR, Flights, bags_around, with_flights
from tbp.data.baglogs.meanings import LEAST_ROWS_NAMED
from tbp.data.baglogs.packing import packed, with_assumed_arrivals
from tbp.data.baglogs.rows import could_be_personal
from tbp.data.baglogs.scans import KINDS, NO, UNKNOWN, YES
from tbp.data.importers.columns import DESIGNATOR
from tbp.data.importers.layout import HOW_TO_SAY
from tbp.data.importers.movement_dates import OTHER_DATE
from tbp.data.importers.movements import Movement
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import Example, ImportReport
from tbp.data.importers.roles import SIDES
from tbp.data.importers.schedule import Schedule
from tbp.data.setups.places import pier_called
from tbp.data.setups.setup import NO_AREA, Setup
from tbp.data.synthetic.aircraft import is_wide
from tbp.data.tables.row_kinds import USED
from tbp_core.day import counted, listed, one_or_more, quoted
from tbp_core.model import NONE, Flags

LEAST_CUT_OFF = 3
"""So many departures after a log's end, with nothing loaded, show that it ends too early."""
_CANNOT_CHECK = {
    "outcome": "whether bags flew, so the missed bags cannot be checked",
    "area": "where bags went in, so the dispatchers' choices cannot be replayed or checked",
    "at_area": "when bags went in, so the areas' load, rates and drives cannot be checked",
    "at_makeup": "when bags reached the make-up, so the belt times cannot be checked",
}


@dataclass(frozen=True)
class DayBags:
    """These are a day's transfer bags, each with its place in `arrivals` and `departures`."""

    log: BagLog
    bags: pd.DataFrame
    arrivals: Flights
    departures: Flights

    @property
    def next_departures(self) -> list[Movement]:
        """List the departures of other dates that the day's bags go on."""
        used = np.unique(self.bags["departure"])
        return [self.departures.movements[at] for at in used[~self.departures.is_ours[used]]]


def find_day_bags(
    log: BagLog,
    ours: Sequence[Movement],
    around: Sequence[Movement],
    setup: Setup,
    profile: Profile,
    report: ImportReport,
) -> DayBags:
    """Match the log with a day's flights and those of the dates around it, or raise InputError."""
    report.entries += log.report.entries
    report.warnings += log.report.warnings
    report.coded += log.report.coded
    names = names_as_listed(log, [*ours, *around], profile.answers, report)
    arrivals, departures = (Flights(side, ours, around, names) for side in SIDES)
    areas = np.array(
        areas_of_lines(log, setup, arrivals.movements, profile.answers, report), object
    )
    bags = bags_around(log, arrivals, profile.answers, report)
    bags = with_flights(bags, log, arrivals, departures)
    bags = (
        bags[bags["is_ours"]]
        .sort_values("row", kind="stable")
        .assign(area=lambda own: areas[own["line"]])
    )
    fates = report.fates[log.label]
    fates.update(log.report.fates[log.label])
    fates[OTHER_DATE] += int(log.bags["rows"].sum() - bags["rows"].sum())
    at_an_area = ~bags["area"].isin(["", NO_AREA])
    is_transfer = bags["sure"] | ((bags["kind"] == 0) & at_an_area)
    _warn_of_strangers(bags[is_transfer], log, report)
    for fate, left_out in (
        ("left out: neither a local nor a transfer bag", bags["kind"] == KINDS.index("other")),
        ("left out: with no onward flight", bags["onward"] == 0),
        ("left out: a local bag", ~is_transfer),
        ("left out: no scan or date tells its day", bags["time"].isna() & (len(log.dates) > 1)),
        ("skipped: its departure is not among the flights", bags["departure"] == NONE),
    ):
        fates[fate] += int(bags.loc[left_out, "rows"].sum())
        bags = bags[~left_out[bags.index]]
    if bags.empty and not (log.surely_transfers.any() or at_an_area.any()):
        cause = "tells no transfer from a local bag, by an inbound flight, a kind of bag or a line"
        raise report.refuse(log.label, f"{cause}. If a column does, name it. {HOW_TO_SAY}")
    if bags.empty:
        dates = log.dates
        span = f"it covers {dates[0]} to {dates[-1]}" if dates else ""
        if not dates or fates["skipped: its departure is not among the flights"]:
            span = "; ".join(filter(None, [span, "check its flight numbers"]))
        raise report.refuse(log.label, f"has no transfer bag for this day's flights ({span})")
    return DayBags(log, bags.assign(area=bags["area"].where(at_an_area, "")), arrivals, departures)


def _warn_of_strangers(bags: pd.DataFrame, log: BagLog, report: ImportReport) -> None:
    for side, column, fate in (
        ("arrival", "inbound", "count as having no inbound flight"),
        ("departure", "onward", "were left out"),
    ):
        if len(strange := bags.loc[(bags[side] == NONE) & (bags[column] != 0), column]):
            common = strange.value_counts().loc[lambda counts: counts >= LEAST_ROWS_NAMED]
            shown = [n for at in common.index if DESIGNATOR.fullmatch(n := log.names[at])]
            names = f": {listed(list(map(quoted, shown)))}" if shown else ""
            cause = f"{counted(len(strange), 'transfer bag')} {fate}, as the flights have no such"
            report.warn(log.label, f"{cause} {side} then{names}")


def fill_in_makeups(found: DayBags, report: ImportReport) -> None:
    """Give the departures that name no make-up the one at which the log has their bags."""
    log, bags, departures = found.log, found.bags, found.departures
    usual = _commonest(bags.loc[bags["makeup"] != 0, ["departure", "makeup"]])
    named = {at: log.names[m] for at, m in usual.items() if not could_be_personal(log.names[m])}
    flights = departures.movements
    lacking = [at for at, one in enumerate(flights) if not one.cell("makeup")]
    if not (named and any(departures.is_ours[lacking])):
        return
    # A departure with no scan at a make-up has few bags or none, so a likely one will do.
    piers = [pier_called(one.cell("stand")) for one in flights]
    by_pier = _commonest(pd.DataFrame({"pier": [piers[at] for at in named], "at": named.values()}))
    commonest = Counter(named.values()).most_common(1)[0][0]
    for at in lacking:
        flights[at].cells["makeup"] = named.get(at) or by_pier.get(piers[at], commonest)
    text = "the make-ups are the log's; a departure with no scan there has its pier's usual one"
    report.note(log.label, text)


def _commonest(pairs: pd.DataFrame) -> dict:
    """Return for each value of the first column its commonest of the second."""
    first, second = pairs.columns
    counts = pairs.groupby([first, second]).size().sort_values(kind="stable")
    return dict(counts.index.tolist())


def day_tables(
    found: DayBags, schedule: Schedule, seed: int, report: ImportReport
) -> dict[str, pd.DataFrame]:
    """Return the tables that the log gives a day. Its times are still seconds since 1970."""
    log, bags, fates = found.log, found.bags, report.fates[found.log.label]
    (arrival, came), (departure, left) = (
        _names_and_fates(flights, bags[side])
        for side, flights in zip(SIDES, (found.arrivals, found.departures), strict=True)
    )
    never = (arrival != "") & ~came & bags["at_area"].isna() & bags["at_makeup"].isna()
    fates["left out: its arrival never came"] += int(bags.loc[never, "rows"].sum())
    # A log that was exported too early cannot say that a bag was not loaded.
    cut_off = (found.departures.time[bags["departure"]] > log.end + HOUR) & (bags["loaded"] == NO)
    cut_off &= ~bags["departure"].isin(bags.loc[bags["loaded"] == YES, "departure"])
    cut_off &= bags.loc[cut_off, "departure"].nunique() >= LEAST_CUT_OFF
    told = left & (bags["loaded"] != UNKNOWN) & ~cut_off
    bags = bags.assign(
        arrival=np.where(came, arrival, ""),
        departure=departure,
        inbound=np.where(came, "logged", "assumed"),
        outcome=np.where(told, np.where(bags["loaded"] == YES, "flew", "missed"), ""),
        cancelled=~left,
    )[~never]
    arrivals, departures = (f.set_index("flight") for f in (schedule.arrivals, schedule.departures))
    if bags.empty or arrivals["lost"].all():
        raise report.refuse(log.label, "has no transfer bag of an arrival that came")
    _account_for(bags, log, report)
    leaves = departures["scheduled"]
    bags = with_assumed_arrivals(bags, arrivals.loc[~arrivals["lost"], "scheduled"], leaves, seed)
    return packed(bags, leaves, arrivals["aircraft"].map(is_wide))


def _names_and_fates(flights: Flights, places: pd.Series) -> tuple[np.ndarray, Flags]:
    """Return each bag's flight as the day names it, and whether it operated."""
    names = np.array([*(one.flight for one in flights.movements), ""], object)
    operated = np.array([*(one.fate == USED for one in flights.movements), False])
    return names[places], operated[places]


def _account_for(bags: pd.DataFrame, log: BagLog, report: ImportReport) -> None:
    fates, logged = report.fates[log.label], bags["inbound"] == "logged"
    fates[f"{USED}: a transfer bag"] += int(logged.sum())
    fates[f"{USED}: a transfer bag with no inbound flight"] += int((~logged).sum())
    more = bags["rows"] - 1
    fates["merged: another row of the same bag"] += int(more[~bags["rebooked"]].sum())
    fates["merged: another row of a bag that was rebooked"] += int(more[bags["rebooked"]].sum())
    report.fates[log.label] = +fates
    said = [f"the day has {counted(len(bags), 'transfer bag')}"]
    if (bags["outcome"] != "").any():
        said.append(f"{(bags['outcome'] == 'missed').sum():,} missed the flight first booked")
        if unknown := ((bags["outcome"] == "") & ~bags["cancelled"]).sum():
            said.append(f"of {unknown:,} the log does not say")
    if cancelled := bags["cancelled"].sum():
        were, do = one_or_more(cancelled, "was", "were"), one_or_more(cancelled, "does", "do")
        said.append(f"{cancelled:,} {were} for a cancelled departure, and {do} not count as missed")
    report.note(log.label, "; ".join(said))
    if logged.mean() < 0.5:
        cause = "names no inbound flight for most bags, so their connections are assumed"
        report.warn(log.label, f"{cause}, and a replay says little about this day")
    elif not logged.all():
        text = "a bag with no inbound flight was put on one that brought others like it to its area"
        report.note(log.label, text)
    for column, words in _CANNOT_CHECK.items():
        if not (bags[column].notna() & (bags[column] != "")).any():
            report.warn(log.label, f"does not say {words}. Does a column tell? {HOW_TO_SAY}")
    if logged.any():
        report.examples.append(_example(bags[logged], log))


def _example(bags: pd.DataFrame, log: BagLog) -> Example:
    missed = bags[bags["outcome"] == "missed"]
    among = missed if len(missed) else bags
    bag = among.iloc[len(among) // 2]

    def at(seconds: float) -> str:
        return "" if np.isnan(seconds) else f" at {pd.Timestamp(seconds, unit='s'):%H:%M}"

    words = f"A bag came on {bag['arrival']} for {bag['departure']}."
    if went_in := (f" at {bag['area']}" if bag["area"] else "") + at(bag["at_area"]):
        sorted_at = at(bag["at_makeup"])
        words += f" It went in{went_in}{sorted_at and f' and reached the make-up{sorted_at}'}."
    words += {"missed": " It missed its flight.", "flew": " It flew.", "": ""}[bag["outcome"]]
    cells = {role: log.names[bag[role]] for role in ("onward", "line", "makeup") if bag[role]}
    return Example(words, log.label, int(bag["row"]), cells)
