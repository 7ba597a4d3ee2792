"""Show a grid of text fields, whose empty cells can show what is assumed in their place.

Streamlit's own editor has no placeholders, and forgets its edits when its columns change.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field

from tbp_ui.components import mount, on_event

Typed = dict[str, dict[str, str]]
"""It gives the rows in their order by id, each with its text by the column's id."""


@dataclass(frozen=True)
class GridColumn:
    """A column has a heading. An empty cell shows `empty`, or in the last row `example`."""

    id: str
    name: str = ""
    wide: bool = False
    example: str = ""
    empty: str = ""


@dataclass(frozen=True)
class GridRow:
    """A row has its text by column. Only a grid that does not grow shows a `label` and a `tag`."""

    id: str
    cells: Mapping[str, str]
    hints: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """An empty cell shows this value, which has this basis."""
    faults: Sequence[str] = ()
    """The cells of these columns are marked as wrong."""
    label: str = ""
    help: str = ""
    tag: str = ""


def show_grid(
    key: str,
    title: str,
    columns: Sequence[GridColumn],
    rows: Sequence[GridRow],
    on_typed: Callable[[Typed], None],
    *,
    grows: bool = True,
) -> None:
    """Show the grid. It takes its rows' text once, so other text needs another `key`."""

    def take(sent: list[dict[str, object]]) -> None:
        on_typed({str(row["id"]): _texts(row["cells"], columns) for row in sent})

    data = {
        "title": title,
        "columns": list(map(asdict, columns)),
        "rows": list(map(vars, rows)),
        "grows": grows,
    }
    mount("grid", key, data, on_typed_change=on_event(key, "typed", take))


def _texts(cells: object, columns: Sequence[GridColumn]) -> dict[str, str]:
    known = cells if isinstance(cells, dict) else {}
    return {c.id: " ".join(str(known[c.id]).split()) for c in columns if c.id in known}
