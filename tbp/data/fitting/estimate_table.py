"""Read a plain log of estimates from its grid of cells."""

import pandas as pd

from tbp.data.files.read import Hints, parse_split, split_tables
from tbp.data.tables.cells import clean_text, with_airline
from tbp.data.tables.draft import Draft
from tbp.data.tables.grid import Grid
from tbp.data.tables.parsing import Texts
from tbp.data.tables.spelling import says_nothing, split_words_and_time
from tbp_core.day import (
    ESTIMATE_TABLE,
    counted,
)

PLACEHOLDER_HOURS = 4
"""A time of exactly midnight that is further than this from the schedule stands for none."""


def read_log_table(grid: Grid, hints: Hints) -> tuple[pd.DataFrame, list[str]]:
    """Return a log's rows, and sentences on what was skipped or chosen, or raise InputError."""
    draft = Draft()
    split = split_tables(draft, {"log": grid}, {"log": ESTIMATE_TABLE}, hints)
    parse_split(draft, {"log": _without_words(split["log"])}, hints)
    draft.raise_errors()
    rows = draft.tables["log"].reset_index(drop=True)
    rows["flight"] = list(map(with_airline, rows["flight"], rows["airline"]))
    notes = [
        f"Skipped {counted(entry.number or 0, 'row')}: {entry.text}."
        for entry in draft.account
        if entry.topic == "rows" and entry.text not in ("used", "empty")
    ]
    notes += [f"{e.text[0].upper()}{e.text[1:]}." for e in draft.account if e.topic == "note"]
    if unused := [e.text.removeprefix("the column ") for e in draft.account if e.topic == "unused"]:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    notes += [f"Row {w.row}: {w.cause}." for w in draft.warnings if w.column]
    for name in ("estimate", "actual"):
        off = (rows[name] - rows["scheduled"].fillna(rows["seen_at"])).abs()
        midnight = rows[name] == rows[name].dt.normalize()
        if (blank := midnight & (off > pd.Timedelta(hours=PLACEHOLDER_HOURS))).any():
            rows[name] = rows[name].mask(blank)
            notes.append(
                f"Skipped {counted(blank.sum(), 'cell')} of {name} at midnight, far from the "
                "schedule, as placeholders."
            )
    return rows, notes


def _without_words(texts: Texts) -> Texts:
    """Read 'Landed 08:34' as a time, and skip the rows that do not say when they were seen."""
    for name in texts.columns.keys() & {"estimate", "actual"}:
        cells = texts.columns[name]
        parts = {text: split_words_and_time(clean_text(text)) for text in set(cells)}
        times = {
            text: time
            for text, (words, time) in parts.items()
            if words and time and not any(map(str.isdigit, words))
        }
        if times:
            count = counted(sum(text in times for text in cells), "cell")
            texts.notes.append(f"words before the time dropped in {count} of {name}")
            cells[:] = [times.get(text, text) for text in cells]
    seen = texts.columns.get("seen_at", [])
    unknown = {text for text in set(seen) if text.strip() and says_nothing(text)}
    skipped = {at: "seen_at is a placeholder" for at, text in enumerate(seen) if text in unknown}
    return texts.without(skipped) if skipped else texts
