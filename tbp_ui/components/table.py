"""Show a table, with its CSV download."""

from collections.abc import Callable, Sequence
from typing import Any

from tbp.data import rows_as_csv
from tbp_ui.components import mount, on_event
from tbp_ui.reports.tables import Column, Row, csv_rows


def show_table(
    key: str,
    columns: Sequence[Column],
    rows: Sequence[Row],
    *,
    note: str = "",
    empty: str = "Nothing just now.",
    height: int = 340,
    most_shown: int = 200,
    selected: int | str | None = None,
    on_pick: Callable[[Any], None] | None = None,
) -> None:
    """Show rows, and hand `on_pick` the id of one that is pressed. `key` names the CSV file."""
    if len(rows) > most_shown:
        note = f"The first {most_shown} of {len(rows):,} rows; the CSV has them all. {note}"
    data = {
        "columns": [
            {"name": c.name, "help": c.help, "kind": "number" if c.number_format else c.kind}
            for c in columns
        ],
        "rows": [
            {"id": row.id, "tone": row.tone, "cells": list(map(Column.show, columns, row.cells))}
            for row in rows[:most_shown]
        ],
        "csv": rows_as_csv(csv_rows(columns, rows)),
        "file": f"{key}.csv",
        "note": note,
        "empty": empty,
        "height": height,
        "selected": selected,
        "pickable": on_pick is not None,
    }
    mount("table", key, data, on_pick_change=on_event(key, "pick", on_pick))
