"""Run `tbp validate`, which sets the replays of days beside what their bag logs say happened."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import pandas as pd
from tqdm import tqdm

from tbp.data import days_in, load_day, load_setup, with_setup
from tbp.experiments import Agreement, check_days, evidence_line, sentences_of
from tbp_core.day import Day, InputError, Problem
from tbp_ui.cli.options import changes_from, hints_from, settings_from
from tbp_ui.reports.agreement import as_shown

MOST_ROWS = 8
_JSON_KEYS = {
    "Check by day": "days",
    "Check by airline": "airlines",
    "Check by flight": "flights",
    "Check by connection time": "connection_times",
    "Check of bags fed in": "fed_in",
    "Check of the set-up": "figures",
}


def validate(options: Namespace) -> None:
    """Print how well the replays agree with the logs. A replay that is off is no error."""
    settings_from(options)  # bad ones are refused before the days are read
    agreement = check_days(_days(options), changes_from(options))
    if not agreement.tables:
        cause = "no day has a bag log; give `tbp import` the log together with the flights"
        raise InputError(
            [Problem(options.days[0] if len(options.days) == 1 else "the days", cause)]
        )
    if options.json:
        print(json.dumps(_as_json(agreement), allow_nan=False))
        return
    print(*filter(None, sentences_of(agreement)), sep="\n")
    if agreement.agrees is False:
        print("`tbp learn` measures the set-up's figures from other days' logs.")
    for title, table in agreement.tables.items():
        if title == "Check of the set-up":
            table = table[table["off"]].drop(columns="off")
        elif title == "Check of bags fed in":
            apart = (table["replayed_bags"] - table["observed_bags"]).abs()
            table = table.loc[apart.sort_values(ascending=False, kind="stable").index]
        whole = title in ("Check by day", "Check by connection time") or len(table) <= MOST_ROWS
        if len(table):
            print(
                f"\n{title}" + ("" if whole else f": {MOST_ROWS} of {len(table):,}, furthest off")
            )
            print(_as_text(table if whole else table.head(MOST_ROWS)))
    print(f"\n{evidence_line(agreement)}")


def _days(options: Namespace) -> Iterator[Day]:
    setup, seen = load_setup(options.setup) if options.setup else None, set[str]()
    sources = [day for given in options.days for day in days_in(given)]
    for source in tqdm(sources, unit="day", file=sys.stderr, delay=2, leave=False):
        day = load_day(source, **hints_from(options))
        if day.digest not in seen:  # a day that is given twice is no more evidence
            seen.add(day.digest)
            yield with_setup(day, setup) if setup else day


def _as_text(table: pd.DataFrame) -> str:
    columns, rows = as_shown(table)
    cells = [
        [column.show(cell) for column, cell in zip(columns, row.cells, strict=True)] for row in rows
    ]
    return pd.DataFrame(cells, columns=[column.name for column in columns]).to_string(index=False)


def _as_json(agreement: Agreement) -> dict[str, Any]:
    def share(value: float) -> float | None:
        return None if value != value else round(100 * value, 2)

    tables = dict(agreement.tables)
    tables["Check by day"] = tables["Check by day"].astype({"observed_missed": "Int64"})
    return {
        "agrees": agreement.agrees,
        "summary": str(sentences_of(agreement)),
        "evidence": evidence_line(agreement),
        "mean_error_percent": share(agreement.error),
        "fed_elsewhere_percent": share(agreement.fed_elsewhere),
    } | {
        key: json.loads(tables[title].to_json(orient="records", date_format="iso", date_unit="s"))
        for title, key in _JSON_KEYS.items()
    }
