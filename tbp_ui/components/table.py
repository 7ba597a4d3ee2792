"""Show a table, with its CSV download."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from tbp_core.analysis.words import FIGURE_NAMES
from tbp_core.day.write import rows_as_csv
from tbp_ui.components import mount


@dataclass(frozen=True)
class Column:
    name: str
    number_format: str = ""
    """Empty for text."""
    help: str = ""
    kind: str = "text"
    """For text: `text`, `prose` (which wraps) or `mark` (which takes its row's tone)."""

    def show(self, value: Any) -> str:
        if value is None or value != value:
            return ""
        return format(value, self.number_format)


@dataclass(frozen=True)
class Row:
    id: int | str
    cells: Sequence[Any]
    tone: str = ""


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
    """`key` also names the downloaded file. `on_pick` gets the id of a row that is pressed."""
    values = [[round(x, 4) if isinstance(x, float) else x for x in row.cells] for row in rows]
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
        "csv": rows_as_csv([[column.name for column in columns], *values]),
        "file": f"{key}.csv",
        "note": note,
        "empty": empty,
        "height": height,
        "selected": selected,
        "pickable": on_pick is not None,
    }

    def picked() -> None:
        if on_pick and (pick := st.session_state.get(key, {}).get("pick")) is not None:
            on_pick(pick)

    mount("table", key, data, on_pick_change=picked)


def frame_rows(frame: pd.DataFrame, *, mixed_sizes: bool = False) -> tuple[list[Column], list[Row]]:
    """Any tidy table, with its numbers shown to a precision that suits their size.

    With `mixed_sizes`, a column's small numbers matter beside its large ones.
    """
    columns = []
    for name, values in frame.items():
        heading = FIGURE_NAMES.get(str(name)) or str(name).replace("_percent", ", %").replace(
            "_", " "
        )
        heading = heading[:1].upper() + heading[1:]
        if not pd.api.types.is_numeric_dtype(values):
            columns.append(
                Column(heading, kind={"flights": "prose", "time": "link"}.get(str(name), "text"))
            )
        else:
            large = values.abs().min() >= 100 or (values.abs().max() >= 1000 and not mixed_sizes)
            whole = large or (values.dropna() % 1 == 0).all()
            columns.append(Column(heading, "z,.0f" if whole else "z,.2f"))
    cells = zip(*(values.tolist() for _, values in frame.items()), strict=True)
    return columns, [Row(at, row) for at, row in enumerate(cells)]
