"""Notice a table, or a long part of it, that was pasted in twice."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence

from tbp.data.tables.draft import Draft
from tbp.data.tables.parsing import Texts

LEAST_ROWS, LEAST_ROWS_OF_A_WHOLE = 10, 2
"""So many different rows must come again: in any part of a table, and in one that is all copies."""


def check_pasted(texts: Texts, draft: Draft) -> Texts:
    """Warn of a copy where rows may repeat. Elsewhere it is one error, and is taken out."""
    name, numbers = texts.table.name, texts.numbers
    rows = [tuple(row[: texts.header.width]) for row in texts.rows]
    if len(set(rows)) == len(rows):
        return texts
    if block := repeated_block(rows):
        first, again, count = block
        row: int | None = numbers[again]
        copy, model = (f"{numbers[at]} to {numbers[at + count - 1]}" for at in (again, first))
        cause = f"looks pasted twice: rows {copy} repeat rows {model}"
    elif (copies := copies_in_any_order(rows)) > 1:
        row, often = None, "twice" if copies == 2 else f"{copies} times"
        cause = f"looks pasted {often} and then sorted, as every row is there {often}"
    else:
        return texts
    if not texts.table.key and name != "staffing":
        effect = ", so these bags count again" if name == "bags" else ""
        draft.warn(name, row, None, f"{cause}{effect}; delete the copy")
        return texts
    draft.error(name, row, None, f"{cause}; delete the copy")
    if texts.grid.origins:
        return texts
    firsts = {cells: at for at, cells in reversed(list(enumerate(rows)))}
    return texts.without({at: "a copy" for at, cells in enumerate(rows) if firsts[cells] != at})


def repeated_block(rows: Sequence[Hashable]) -> tuple[int, int, int] | None:
    """Find rows that come again in their order. Return both their places, and how many they are."""
    seen: dict[Hashable, int] = {}
    at = 0
    while at < len(rows):
        first, count = seen.setdefault(rows[at], at), 0
        while first + count < at and at + count < len(rows):
            if rows[first + count] != rows[at + count]:
                break
            count += 1
        whole = count and first == 0 and at == count and len(rows) % count == 0
        least = LEAST_ROWS_OF_A_WHOLE if whole and _is_periodic(rows, count) else LEAST_ROWS
        if count >= least and len(set(rows[first : first + count])) >= least:
            return first, at, count
        # A table may begin with a row that it has several times, so only skip a long match.
        at += count if count > LEAST_ROWS else 1
    return None


def copies_in_any_order(rows: Sequence[Hashable]) -> int:
    """Say how many times all the rows are there, which is 1 for a table with few of them."""
    counts = Counter(rows)
    return math.gcd(*counts.values()) if len(counts) >= LEAST_ROWS else 1


def _is_periodic(rows: Sequence[Hashable], period: int) -> bool:
    return rows[period:] == rows[:-period]
