"""Find the example workbook's rows that stayed behind when a user put in a day of their own."""

import re
from collections.abc import Mapping

from tbp.data.tables.draft import Draft
from tbp.data.tables.parsing import Texts
from tbp.data.tables.provenance import EVERYTHING
from tbp_core.day import InputError, Problem

EXAMPLE_NOTE = "Delete this row once the data is your own."
"""This note stands beside `synthetic` in the example's `about` sheet."""

# How the generator names things. Its airlines' codes are those of no real one.
_EXAMPLE_FLIGHT = re.compile(r"X[HRTNQ]\d{3,5}")
_EXAMPLE_STAND = re.compile(r"[A-DVWZ]\d{2,4}")
_LEAST_ROWS = 20


def clear_leftovers(split: dict[str, Texts], draft: Draft) -> None:
    """Take out of `split` what would otherwise be reported row by row, or mislabel the day."""
    needed = [texts for texts in split.values() if not texts.table.optional]
    if len(needed) > 1 and not any(texts.rows for texts in needed):
        file = needed[0].grid.file.split(", sheet ")[0]
        names = ", ".join(texts.table.name for texts in needed)
        raise InputError([Problem(file, f"has headings but no rows yet; fill in {names}")])
    flights = _names(split, "arrivals", "flight") | _names(split, "departures", "flight")
    if not flights:
        return
    news = [name.strip() for name in _cells(split, "updates", "flight")]
    strays = [name for name in news if name not in flights and _EXAMPLE_FLIGHT.fullmatch(name)]
    own = sum(bool(_EXAMPLE_FLIGHT.fullmatch(name)) for name in flights) < len(flights) / 2
    if own and len(strays) >= _LEAST_ROWS:
        cause = (
            f"still holds the template's rows: {len(strays):,} are about example flights such as "
            f"{strays[0]!r}; delete them, and the example rows in stands and about"
        )
        draft.error("updates", None, None, cause)
        del split["updates"]
        return
    stands = _names(split, "stands", "stand") - _names(split, "drive_times", "stand")
    examples = sum(bool(_EXAMPLE_STAND.fullmatch(name)) for name in stands)
    if own and examples > max(_LEAST_ROWS, 0.8 * len(_cells(split, "stands", "stand"))):
        cause = (
            f"{len(stands):,} stands are not in the drive times; if they are the template's rows, "
            "delete them, or the map shows the example airport"
        )
        draft.warn("stands", None, None, cause)
    if own and "about" in split:
        split["about"] = _without_label(split["about"], draft)


def _cells(split: Mapping[str, Texts], table: str, column: str) -> list[str]:
    return split[table].columns.get(column, []) if table in split else []


def _names(split: Mapping[str, Texts], table: str, column: str) -> set[str]:
    return {name.strip() for name in _cells(split, table, column)}


def _without_label(about: Texts, draft: Draft) -> Texts:
    left = (at for at, row in enumerate(about.rows) if {EVERYTHING, EXAMPLE_NOTE} <= set(row))
    if (at := next(left, None)) is None:
        return about
    cause = (
        "still holds the template's row that calls the day synthetic; the flights are your own, "
        "so the row was left out"
    )
    draft.warn("about", about.numbers[at], None, cause)
    return about.without({at: "left over from the template"})
