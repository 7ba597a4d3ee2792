"""Word the tables of a check, so that counted bags and expected ones never look alike."""

import pandas as pd

from tbp_ui.reports.tables import Column, Row

_COLUMNS = {
    "bags": Column("Bags", ",.0f"),
    "observed_missed": Column("Missed, counted", ",.0f", "By the bag log."),
    "replayed_missed": Column("Missed, expected", ",.1f", "By the replay: a sum of chances."),
    "observed_bags": Column("Counted", ",.0f", "By the bag log."),
    "replayed_bags": Column("Expected", ",.1f", "By the replay."),
    "in_setup": Column("In the set-up", ",.1f"),
    "measured": Column("By the scans", ",.1f"),
    "learnt_from": Column("Evidence"),
    "off": Column("Verdict"),
    "leg": Column("Arrives or departs"),
    "quarter_hour": Column("Quarter-hour from"),
}
_WORDS: dict[str, dict[object, str]] = {
    "learnt_from": {True: "No: learnt from", False: "Yes"},
    "off": {True: "Off", False: "Fits"},
    "leg": {"arrival": "Arrives", "departure": "Departs"},
}


def as_shown(table: pd.DataFrame) -> tuple[list[Column], list[Row]]:
    """Return one of an agreement's tables with plain headings, and its flags in words."""
    table = table.assign(**{n: table[n].map(words) for n, words in _WORDS.items() if n in table})
    if "observed_missed" in table and "learnt_from" in table:
        table.loc[table["observed_missed"].isna(), "learnt_from"] = "No: nothing counted"
    if "quarter_hour" in table:
        table["quarter_hour"] = table["quarter_hour"].dt.strftime("%H:%M")
    columns = [_COLUMNS.get(n) or Column(n.replace("_", " ").capitalize()) for n in table.columns]
    return columns, [Row(at, cells) for at, cells in enumerate(table.to_numpy().tolist())]
