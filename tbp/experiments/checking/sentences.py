"""Put an agreement into words that somebody can act on who has never seen the tables."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbp.analysis import PERCENT, written
from tbp.data import AS_PROPOSED
from tbp.experiments.checking.agreement import OFF_FED_SHARE, OFF_SHARE, Agreement, differ
from tbp.experiments.checking.day_check import ENOUGH_MINUTES, NO_INBOUND
from tbp.experiments.checking.suspects import BELT, HOURS, RATE
from tbp_core.day import counted, listed, one_or_more

NOT_CHECKED = "Not checked against any real day."
FEW_FLIGHTS = 3
_BY_CHANCE = "as chance allows with so few bags"
_MADE_UP = {
    "staffing": "the shifts are made up, as there is no roster",
    AS_PROPOSED: "the shifts are a proposal, and not those that were worked",
    "gate times": "the flights' actual times are made up",
}
_PLAYED = {
    "habit": "The log has no areas, so the replay follows the dispatchers' habit.",
    "rule": "The log has no areas, so the replay sends each flight to the nearest one with room.",
}


class Sentences(NamedTuple):
    """These say how well a replay agrees, where it does not, and why. Any may be empty."""

    verdict: str
    where: str = ""
    cause: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


def sentences_of(agreement: Agreement) -> Sentences:
    """Say how well the replays agree with the logs."""
    if agreement.judged.empty:
        these = "This day has" if len(agreement.days) == 1 else "These days have"
        return Sentences(f"{these} no bag log, so nothing says what really happened.")
    if agreement.agrees is None:
        return Sentences("The log says neither which bags flew nor where and when they went in.")
    return Sentences(_verdict(agreement), _where(agreement), _cause(agreement))


def evidence_line(agreement: Agreement | None) -> str:
    """Say in one short line what a verdict on these days' airport rests on."""
    if agreement is None or not agreement.is_evidence or agreement.counted.empty:
        return NOT_CHECKED
    checked = f"Checked against {_days(agreement.counted)}"
    average = " on average" if len(agreement.counted) > 1 else ""
    error = _percent(agreement.error)
    if agreement.misses_are_off or (agreement.error > OFF_SHARE and not agreement.agrees):
        return f"{checked}, and {error} off{average}."
    flaw = "" if agreement.agrees else " Parts of the set-up look wrong."
    if agreement.error > OFF_SHARE:
        return f"{checked}: {error} off{average}, {_BY_CHANCE}."
    return f"{checked}, within {error}{average}.{flaw}"


def _percent(share: float) -> str:
    return written(100 * max(share, 0.01), PERCENT, decimals=0)


def _days(days: pd.DataFrame) -> str:
    return counted(len(days), "simulated day" if days["simulated"].any() else "day")


def _verdict(agreement: Agreement) -> str:
    days, observed, replayed = agreement.counted, agreement.observed, agreement.replayed
    says = "agrees with what happened" if agreement.agrees else "is off"
    if days.empty:
        lacking = "The log does not say which bags flew, so missed bags are not checked."
        text = f"In when and where bags go in, the replay {says}. {lacking}"
    else:
        unseen = agreement.is_evidence and agreement.days["learnt_from"].any()
        span = _days(days) + (" that it did not learn from" if unseen else "")
        span = "this day" if span == "1 day" and len(agreement.days) == 1 else span
        text = f"on {span}, it expects {counted(replayed, 'missed bag')} where the log counts "
        text += f"{observed:,.0f}, {'and a day is' if len(days) > 1 else 'which is'} "
        text += f"{_percent(agreement.error)} off{' on average' if len(days) > 1 else ''}"
        is_rough = agreement.error > OFF_SHARE
        text += f", {_BY_CHANCE}." if is_rough and agreement.agrees else "."
        if not (agreement.agrees or is_rough or agreement.misses_are_off):
            says = "is off in part, though its total is close"
        text = f"The replay {says}: {text}"
    if not agreement.is_evidence:
        these = "these days" if len(agreement.judged) > 1 else "this day"
        text += f" The set-up was learnt from {these}, so that is no evidence; check others."
    return text


def _where(agreement: Agreement) -> str:
    told = [_PLAYED[way] for way in agreement.judged["played"].unique() if way in _PLAYED]
    if not agreement.counted.empty:
        told.append(_furthest_off(agreement))
    if not np.isnan(share := agreement.fed_elsewhere):
        only = "only " if share > OFF_FED_SHARE else ""
        told.append(f"It has {only}{1 - share:.0%} of the bags in the right area and quarter-hour.")
    return " ".join(told)


def _furthest_off(agreement: Agreement) -> str:
    """Name the group of bags whose counts differ most, if any does by more than chance."""
    days = agreement.counted
    bands = _counts(agreement.misses_by("connection"), "name", _connections)
    others = _counts(agreement.misses_by("airline"), "name", "for {}".format)
    others += _counts(days, "date", "on {}".format) if len(days) > 1 else []
    # Where the total is off, so is every large airline and every day.
    scale = agreement.observed / max(agreement.replayed, 1) if agreement.misses_are_off else 1
    unusual = [group for group in others if differ(group[1], scale * group[2])]
    if off := [group for group in (*bands, *unusual) if differ(*group[1:])]:
        where, observed, replayed = max(off, key=lambda group: abs(group[1] - group[2]))
        return f"It is furthest off {where}: {observed:,.0f} counted, {replayed:,.0f} expected."
    observed, replayed = days["observed_with_time"].sum(), days["replayed_with_time"].sum()
    return (
        f"No {'day, ' if len(days) > 1 else ''}airline or connection time stands out. Of the bags "
        f"with {ENOUGH_MINUTES} minutes or more to connect, {observed:,.0f} missed and "
        f"{replayed:,.0f} {one_or_more(replayed, 'was', 'were')} expected to."
    )


def _counts(
    table: pd.DataFrame, name: str, words: Callable[[str], str]
) -> list[tuple[str, float, float]]:
    rows = table[[name, "observed_missed", "replayed_missed"]].to_numpy()
    return [(words(group), observed, replayed) for group, observed, replayed in rows]


def _connections(band: str) -> str:
    if band == NO_INBOUND:
        return "for bags with no inbound flight"
    return f"for connections of {band.lower().replace(' min', ' minutes')}"


def _cause(agreement: Agreement) -> str:
    if agreement.agrees:
        return ""
    made_up = set(",".join(agreement.judged["made_up"]).split(","))
    causes = [words for part, words in _MADE_UP.items() if part in made_up]
    # Made-up shifts say all that there is to say of rates and hours.
    explained = (RATE, HOURS) if made_up & {"staffing", AS_PROPOSED} else ()
    causes += [_suspect(agreement, kind) for kind in agreement.suspects if kind not in explained]
    corrected = agreement.replayed + agreement.change("all")
    if agreement.drivers_are_too_few:
        causes.insert(0, _too_few_drivers(agreement))
        corrected += agreement.change("drivers")
    if not causes and (few := _few_flights(agreement)):
        return few
    if (
        agreement.misses_are_off
        and differ(agreement.observed, corrected)
        and not (HOURS in agreement.suspects or made_up & _MADE_UP.keys())
    ):
        way = "more" if agreement.observed > corrected else "less"
        curve = f"bags miss {way} often than the close-out and the curve of missed bags allow"
        weighs_more = abs(agreement.observed - corrected) > abs(corrected - agreement.replayed)
        causes.insert(0 if weighs_more else len(causes), curve)
    if not causes:
        return "No time or rate of the set-up explains it, so look at the days that stand out."
    others = f" Also, {'; and '.join(causes[1:3])}." if causes[1:] else ""
    return f"The likely cause is that {causes[0]}.{others}"


def _too_few_drivers(agreement: Agreement) -> str:
    said = "the set-up has too few drivers"
    if not agreement.misses_are_off:
        return f"{said}: its trips wait, where the log has their bags going in"
    unlimited = agreement.replayed + agreement.change("drivers")
    return f"{said}: with no waits for one, the replay expects {counted(unlimited, 'missed bag')}"


def _few_flights(agreement: Agreement) -> str:
    """Name the arrivals that make most of the gap, as no figure of the set-up is then to blame."""
    flights = agreement.misses_by("arrival").set_index("name").drop(NO_INBOUND, errors="ignore")
    gap = agreement.replayed - agreement.observed
    if not differ(agreement.observed, agreement.replayed) or len(flights) <= 2 * FEW_FLIGHTS:
        return ""
    shares = ((flights["replayed_missed"] - flights["observed_missed"]) / gap).nlargest(FEW_FLIGHTS)
    if shares.sum() <= 0.5:
        return ""
    where = f"Most of the gap is in the bags of {listed(list(shares.index))}"
    return f"The set-up's times and rates fit. {where}, so it may be luck; more days would tell."


def _suspect(agreement: Agreement, kind: str) -> str:
    every = agreement.figures[agreement.figures["figure"] == kind]
    off = every[every["off"]]
    gap = off["measured"] - off["in_setup"]
    worst = off.iloc[int((gap.abs() * off["bags"]).argmax())]
    area, place, measured, in_setup = (worst[n] for n in ("area", "place", "measured", "in_setup"))
    if kind == HOURS:
        return f"{measured:.0f}% of the bags at {area} went in while the roster has it closed"
    alike = off[np.sign(gap) == np.sign(measured - in_setup)]
    is_general = len(alike) > 1 and alike["bags"].sum() > 0.6 * every["bags"].sum()
    if is_general:
        measured, in_setup = (np.average(alike[n], weights=alike["bags"])
                              for n in ("measured", "in_setup"))  # fmt: skip
    if kind == RATE:
        who = f"{listed(alike['area'].tolist())} take" if is_general else f"{area} takes"
        given = f"the set-up's rate and roster give {in_setup:.1f}"
        return f"{who} {measured:.1f} bags a minute, where {given}"
    if kind == BELT:
        what = "the belts take" if is_general else f"the belt from {area} to {place} takes"
    else:
        start = "on-block" if is_general or place == "usual" else f"on-block at {place}"
        what = f"the way from {start} to {'the areas' if is_general else area} takes"
    more = "" if is_general or len(off) == 1 else f" (one of {len(off)} such)"
    return f"{what} {measured:.1f} minutes, where the set-up has {in_setup:.1f}{more}"
