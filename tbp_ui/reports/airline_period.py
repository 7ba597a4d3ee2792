"""Put an airline's period into words, for the page, a printable file and a workbook."""

import math
import re
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from tbp.analysis import ON_TIME_MINUTES, PERCENT, money, written
from tbp.data import ASSUMED, as_workbook
from tbp.experiments import CAUSES, FATES, AirlinePeriod
from tbp_core.day import as_given, counted, one_or_more
from tbp_ui.reports.airport_figures import sign_of
from tbp_ui.reports.connections import retiming_table
from tbp_ui.reports.html import render
from tbp_ui.reports.many_days import gaps_in_words

MOST_BARS = 62
"""With more days than this, the trend has a bar for each week."""
WHOSE_MINUTES = (
    f"A miss goes to whoever lost most minutes: the connection, by leaving under {ON_TIME_MINUTES} "
    f"minutes to spare; the inbound flight, beyond the {ON_TIME_MINUTES} that count as on time; or "
    "handling, in queues and detours. A bag that still had time to spare goes to handling."
)
_REMEDIES = (
    "Each remedy is tried alone, so they overlap and do not add up. A saving is counted in the bag "
    "log, or expected by the model; that of retiming, on days that did not pick the flights."
)
_HEADINGS = {
    "per_thousand": "Missed per 1,000", "connected_percent": "Connected, %", "first": "First day",
    "last": "Last day", "missed_percent": "Share of the missed, %", "counted": "From a bag log",
    "counted_days": "Days with a bag log", "cancelled": "Flight cancelled", "unknown": "No outcome",
    "sold_too_short": "Missed: sold too short", "late_inbound": "Missed: late inbound",
    "handling": "Missed: handling", "no_inbound": "Missed: inbound flight not known",
    "share_percent": "Share of the saving, %", "usual_delay": "Usual delay, minutes",
}  # fmt: skip


def file_stem(report: AirlinePeriod) -> str:
    """Name a report's files after its airline and dates."""
    dates = report.period.dates
    return f"{name_in_a_file(report.airline)}-transfer-bags-{dates[0]}-to-{dates[-1]}"


def name_in_a_file(airline: str) -> str:
    """Write an airline's name so that it is safe in a file's name on any system."""
    return "-".join(re.findall(r"[^\W_]+", airline))[:60] or "airline"


def findings(report: AirlinePeriod) -> list[str]:
    """Say how its bags did, against the target and the period before."""
    totals, target = report.totals, as_given(report.target)
    rate, missed = totals["per_thousand"], counted(totals["missed"], "bag")
    verb = "missed"
    if not report.period.counted_days:
        verb = f"{one_or_more(totals['missed'], 'is', 'are')} expected to have missed"
    their = one_or_more(totals["missed"], "its", "their")
    which = "an example target" if report.given_target is None else "the target"
    told = [
        f"Of {counted(totals['bags'], 'transfer bag')} for {report.airline}'s departures, "
        f"{_connected(report)} connected, and {missed} {verb} {their} flight. "
        f"That is {rate:.1f} per 1,000, {'above' if round(rate, 1) > report.target else 'within'} "
        f"{which} of {target}."
    ]
    dates = sorted(set(map(date.fromisoformat, report.period.dates)))
    told += filter(None, [gaps_in_words(dates, dates[0], dates[-1])])
    if (change := report.change) is None:
        return [*told, "There are no days of the period before to compare with."]
    before = report.periods.iloc[0]
    then = f"{_span(before['first'], before['last'])} ({counted(before['days'], 'day')})"
    if (before["counted_days"] == 0) != (report.period.counted_days == 0):
        verdict = "Only one of the two is counted in a bag log, so they do not compare"
    elif np.isnan(change.low):
        verdict = "One day cannot tell a change from luck"
    else:
        unclear = "The difference is within what days vary anyway"
        verdict = (unclear, "This period is clearly worse", "This period is clearly better")[
            change.sign
        ]
    return [*told, f"Before, {then}, it was {before['per_thousand']:.1f}. {verdict}."]


def _connected(report: AirlinePeriod) -> str:
    return written(report.totals["connected_percent"], PERCENT, decimals=1)


def notes(report: AirlinePeriod) -> list[str]:
    """Say what the figures are, and what they rest on."""
    period, cost = report.period, money(sign_of(report.currency), report.cost_a_bag)
    assumed = (
        report.cost_a_bag == period.days[-1]["cost"] and period.days[-1]["cost_basis"] == ASSUMED
    )
    return [
        f"{period.basis} Rates are per 1,000 transfer bags, not passengers.",
        f"The cost is {cost} a bag{', which is an assumption' * bool(assumed)}, and leaves out "
        "bags whose passenger had no time to connect either.",
        f"Causes and expected savings rest on a model of the airport. {period.evidence}",
        f"{period.origin}.",
        *period.notes,
    ]


def report_parts(report: AirlinePeriod) -> dict[str, Any]:
    """Return what airline_period.html draws. Its whole bags add up."""
    totals, causes, bars = report.totals, report.causes, _bars(report)
    fates = dict(zip(FATES, _whole([totals[fate] for fate in FATES], totals["bags"]), strict=True))
    missed, each = fates["missed"], money(sign_of(report.currency), report.cost_a_bag)
    costed = f"{counted(totals['passenger_flew'], 'bag')} at {each}"
    tiles = [
        (
            "Transfer bags",
            f"{totals['bags']:,.0f}",
            f"in {counted(len(report.period.days), 'day')}",
        ),
        ("Connected", _connected(report), counted(fates["connected"], "bag")),
        (
            "Missed per 1,000",
            f"{totals['per_thousand']:.1f}",
            f"{counted(missed, 'bag')}; target {as_given(report.target)}",
        ),
        ("Cost of missed bags", money(sign_of(report.currency), round(totals["cost"])), costed),
    ]
    others = [
        f"{FATES[fate]}: {counted(fates[fate], 'bag')}." for fate in list(FATES)[2:] if fates[fate]
    ]
    return {
        "findings": findings(report),
        "tiles": tiles,
        "others": " ".join(others),
        "bars": bars,
        "scale": 100 / (1.12 * max(report.target, *(bar["rate"] for bar in bars), 1)),
        "target": report.target,
        "causes": list(
            zip(
                causes["cause"],
                _whole(causes["missed"].tolist(), missed),
                causes["missed_percent"],
                strict=True,
            )
        ),
        "whose_minutes": WHOSE_MINUTES,
        "worst": report.worst.fillna({"scheduled_minutes": -1}).to_dict("records"),
        "short_causes": dict(
            zip(
                CAUSES.values(),
                ("Sold too short", "Late inbound", "Handling", "Not known"),
                strict=True,
            )
        ),
        "remedies": report.remedies.to_dict("records"),
        "remedies_note": _REMEDIES,
        "moves": [row.cells[:2] for row in retiming_table(report.retiming)[1]]
        if report.remedies["remedy"].str.startswith("Retime").any()
        else [],
        "notes": notes(report),
    }


def report_title(report: AirlinePeriod) -> str:
    """Name the airline and the period."""
    dates = report.period.dates
    alike = f"{len(dates)} days dated " * (len(set(dates)) < len(dates))  # as the samples are
    return f"{report.airline}: transfer bags, {alike}{_span(dates[0], dates[-1])} {dates[-1][:4]}"


def report_html(report: AirlinePeriod, airport: str) -> str:
    """Render the printable file, which has no script and fetches nothing."""
    parts = report_parts(report)
    simulated = any(day["simulated"] for day in report.period.days)
    return render(
        "airline_report", **parts, title=report_title(report), airport=airport, simulated=simulated
    )


def report_workbook(report: AirlinePeriod) -> bytes:
    """Return the findings and the tables as an Excel file."""
    sheets = {title: t.rename(columns=_heading) for title, t in report.tables.items() if len(t)}
    about = [("report", report_title(report)), *(("finding", text) for text in findings(report))]
    about += [("note", text) for text in (*notes(report), WHOSE_MINUTES, _REMEDIES)]
    return as_workbook({"About": pd.DataFrame(about, columns=["key", "value"])} | sheets)


def _heading(column: str) -> str:
    return _HEADINGS.get(column, column.replace("_", " ").capitalize())


def _bars(report: AirlinePeriod) -> list[dict[str, Any]]:
    days = report.days[report.days["bags"] > 0]
    dates = days["date"].map(date.fromisoformat)
    if weekly := len(days) > MOST_BARS:
        dates = dates.map(lambda on: on - timedelta(on.weekday()))
    groups = [days["period"], dates, *([] if weekly else [days.index.to_series()])]
    sums = days.groupby(groups)[["missed", "bags"]].sum()
    every, bars = math.ceil(len(sums) / 8), []
    for at, (keys, (missed, bags)) in enumerate(
        zip(sums.index, sums.to_numpy().tolist(), strict=True)
    ):
        on = f"{keys[1].day} {keys[1]:%b}" if weekly or dates.is_unique else days["day"][keys[2]]
        bars.append(
            {
                "before": keys[0] == "before", "rate": 1000 * missed / bags,
                "title": f"Week from {on}" if weekly else on, "label": "" if at % every else on,
            }
        )  # fmt: skip
    return bars


def _span(first: str, last: str) -> str:
    ends = (f"{on.day} {on:%B}" for on in map(date.fromisoformat, dict.fromkeys((first, last))))
    return " to ".join(ends)


def _whole(parts: list[float], total: float) -> list[int]:
    """Round parts so that they add up to the rounded total. The largest takes up the difference."""
    whole = [round(part) for part in parts]
    whole[int(np.argmax(parts))] += round(total) - sum(whole)
    return whole
