"""Find the rows of a table that were pasted in again."""

from collections import Counter
from collections.abc import Hashable, Sequence

from tbp.data.tables.pasted import copies_in_any_order, repeated_block

MOST_BLOCKS = 20


def copied_rows(rows: Sequence[Hashable]) -> list[int]:
    """Return the places of the copies in order, whether the table was sorted afterwards or not."""
    if len(set(rows)) == len(rows):
        return []
    left, copies = list(range(len(rows))), list[int]()
    for _ in range(MOST_BLOCKS):
        if not (block := repeated_block([rows[at] for at in left])):
            break
        _, again, count = block
        copies += left[again : again + count]
        del left[again : again + count]
    if not copies and (times := copies_in_any_order(rows)) > 1:
        seen = Counter[Hashable]()
        for at, row in enumerate(rows):
            copies += [at] if seen[row] % times else []
            seen[row] += 1
    return sorted(copies)
