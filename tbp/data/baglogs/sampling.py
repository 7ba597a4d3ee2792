"""Sample a bag log from further down than its top, which is the night's local bags or messages."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from tbp.data.importers.columns import ColumnSample
from tbp.data.importers.layout import TablePreview
from tbp.data.tables.cells import clean_text
from tbp_core.day import InputError

ROWS_LOOKED_AT, BAGS_TAKEN = 20_000, 200


def sampled_widely(table: TablePreview, tag: int | None) -> TablePreview:
    """Return the table with the cells of bags from all over its first rows, each with all rows."""
    if ("log sample", tag) not in table.memo:
        width, bags = len(table.headings), dict[object, list[list[str]]]()
        below = islice(table.sheet.long_rows(), len(table.titles), ROWS_LOOKED_AT)
        with suppress(InputError):  # a fault is reported when the rows are read
            header = next(below, [])
            for at, row in enumerate(below):
                if sum(map(bool, row)) > 1 and row != header:
                    cells = row + [""] * (width - len(row))
                    bags.setdefault(at if tag is None else cells[tag] or at, []).append(cells)
        taken = list(bags.values())[:: len(bags) // BAGS_TAKEN + 1]
        rows = [row for own in taken for row in own[:20]]
        values = [ColumnSample([clean_text(row[at]) for row in rows]) for at in range(width)]
        table.memo["log sample", tag] = values
    return replace(table, values=table.memo["log sample", tag])
