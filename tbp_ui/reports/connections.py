"""Put a connecting time and a retiming into words and tables."""

import pandas as pd

from tbp.analysis import PERCENT, written
from tbp.experiments import ConnectingTimes, Retiming
from tbp_core.day import as_given, counted
from tbp_ui.reports.caveats import NOT_CHECKED_IN_RETIMING
from tbp_ui.reports.tables import Column, Row

Table = tuple[list[Column], list[Row]]
_UNDER = (
    Column("Bags not sold", ",.0f"),
    Column("% of bags", ".1f"),
    Column("Misses avoided", ",.0f"),
    Column("% of misses", ".0f"),
)


def mct_in_words(times: ConnectingTimes) -> str:
    """Say what the connecting time would cost and save."""
    bags, missed, unsold, avoided = times.totals.values()
    days, mct = counted(len(times.period.days), "day"), as_given(times.mct, "minute")
    if not unsold:
        return f"On {days}, no bag had under {mct} to connect, so that minimum changes nothing."
    instead = f" instead of {as_given(times.shortest_sold)}" * (times.shortest_sold < times.mct)
    minimum = f"{as_given(times.mct)}{instead} minutes" if instead else mct
    told = (
        f"With a minimum of {minimum}, {counted(unsold, 'bag')} in {days} would not have "
        f"been sold ({written(100 * unsold / bags, PERCENT)} of all)"
    )
    if avoided < 0.5:
        return f"{told}, and no miss avoided."
    return (
        f"{told}, and {avoided:,.0f} of {counted(missed, 'miss')} avoided "
        f"({written(100 * avoided / missed, PERCENT)}). That is one miss avoided for every "
        f"{written(unsold / avoided, 'bag')} not sold."
    )


def passengers_in_words(times: ConnectingTimes) -> str:
    """Say what is assumed of those who could no longer book."""
    if not times.totals["bags_under"]:
        return ""
    told = "Those passengers are assumed not to fly through here at all."
    if times.missed_if_rebooked >= 0.5:
        again = counted(times.missed_if_rebooked, "bag")
        told += f" If they all took longer connections, about {again} of theirs would still miss."
    if unknown := times.pairs.loc[times.pairs["minutes"].isna(), "bags"].sum():
        told += (
            f" For {counted(unknown, 'bag')} the log names no inbound flight, so they stay sold."
        )
    return told


def retiming_in_words(retiming: Retiming) -> str:
    """Say what the moves save, on days other than those that chose them."""
    if retiming.flights.empty:
        return "No flight is worth retiming."
    moving, saved = f"Retiming {counted(len(retiming.flights), 'flight')}", retiming.saved
    if saved is None:
        return (
            f"{moving} fits this one day, but no saving is claimed: a choice made on one day keeps "
            "far less than it promises. Add more days to check it."
        )
    bags = written(saved, "bag a day")
    if saved.sign <= 0:
        return f"{moving} shows no clear saving on other days: {bags}."
    return f"{moving} should save {bags}."


def retiming_method(retiming: Retiming) -> str:
    """Say how the saving was measured, and what was not checked."""
    told, promised = [], written(retiming.promised, "bag a day")
    if retiming.saved and len(retiming.flights):
        told.append(
            "The model measures each day's saving with flights that were picked without that day; "
            f"the interval is 95%. On the days that picked them, they promise {promised}."
        )
        if retiming.added >= 0.05:
            told.append(
                f"The moves make other connections tighter, which costs "
                f"{written(retiming.added, 'bag a day')} and is taken off."
            )
    return " ".join([*told, NOT_CHECKED_IN_RETIMING])


def retiming_table(retiming: Retiming) -> Table:
    """Return the moves as a planner would write them."""
    about = "Of the times that the flights were picked again, each time without some of the days."
    columns = [Column("Flight"), Column("Move"), Column("Share of saving, %", ".0f")]
    columns += [Column("Picked again", help=about)] if retiming.folds else []
    rows = []
    for at, one in enumerate(retiming.flights.to_dict("records")):
        verb, word = ("Arrive", "from") if one["leg"] == "arrival" else ("Leave", "to")
        flight = f"{one['flight']} {word} {one['airport']}" if one["airport"] else one["flight"]
        way = "later" if one["minutes_later"] > 0 else "earlier"
        move = f"{verb} {abs(one['minutes_later'])} min {way}, at {one['proposed']}"
        cells = flight, move, one["share_percent"], f"{one['chosen_again']} of {retiming.folds}"
        rows.append(Row(at, cells[: len(columns)]))
    return columns, rows


def times_tables(times: ConnectingTimes) -> dict[str, Table]:
    """Return the tables on connecting times, by a short title."""

    def under(heading: str, table: pd.DataFrame, names: list[str]) -> Table:
        amounts = table[["bags_under", "bags_percent", "missed_under", "missed_percent"]]
        cells = zip(names, amounts.to_numpy().tolist(), strict=True)
        return [Column(heading), *_UNDER], [Row(at, (n, *own)) for at, (n, own) in enumerate(cells)]

    choices, airlines, ends = times.choices, times.by_airline, times.by_terminals
    by_time = times.by_time[["connection", "bags", "missed", "per_thousand"]].to_numpy().tolist()
    counts = (Column(name, ",.0f") for name in ("Bags", "Missed", "Missed per 1,000"))
    return {
        "Other minimums": under(
            "Minimum", choices, [as_given(mct, "min") for mct in choices["mct"]]
        ),
        "By airline": under("Airline", airlines, airlines["airline"].tolist()),
        "By terminals": under(
            "Terminals", ends, (ends["from_terminal"] + " to " + ends["to_terminal"]).tolist()
        ),
        "By time": (
            [Column("Scheduled connection"), *counts],
            [Row(at, cells) for at, cells in enumerate(by_time)],
        ),
    }
