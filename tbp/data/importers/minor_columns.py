"""Find columns that a heading's known words do not: terminals, and those behind a prefix."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from tbp.data.importers.columns import guess_columns
from tbp.data.importers.layout import TablePreview
from tbp.data.importers.roles import Side, role_of, split_role
from tbp.data.importers.vocabulary import parse_heading

# It is not in the vocabulary, where it would change the reading of 'terminal.gate'.
_TERMINAL = re.compile(r"terminale?|(?<![a-z])(term|trm)(?![a-z])|航站楼|ターミナル|터미널")
_BESIDE_TERMINAL = {"arr", "dep", "origin", "destination", "code", "name", "id", "number"}
_BESIDE_TERMINAL |= {"scheduled", "actual", "flight", "place", "direction", "passengers"}


def guess_terminals(columns: Mapping[str, int], headings: Sequence[str]) -> dict[str, int]:
    """Return the unused columns that are headed as a terminal, or as one side's."""
    found: dict[str, int] = {}
    for at, heading in enumerate(headings):
        rest, count = _TERMINAL.subn(" ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())
        ideas, unknown_words, _ = parse_heading(rest)
        if count and not unknown_words and ideas <= _BESIDE_TERMINAL and at not in columns.values():
            comes, goes = bool(ideas & {"arr", "destination"}), bool(ideas & {"dep", "origin"})
            side: Side | None = None if comes == goes else "arrival" if comes else "departure"
            found.setdefault(role_of(side, "terminal"), at)
    return found


def guess_after_prefix(
    columns: Mapping[str, int], table: TablePreview, airport: str
) -> dict[str, int]:
    """Read the headings that begin alike, as AP_C_FLTID and AP_C_STND do, without that prefix.

    They must bring a flight number or a schedule that is lacking, or they may be another flight's.
    """
    have = {split_role(role)[1] for role in columns}
    if not (needed := {"flight", "scheduled"} - have):
        return {}
    starts = Counter(
        heading[: gap.end()]
        for at, heading in enumerate(table.headings)
        if at not in columns.values()
        for gap in re.finditer(r"[_ -]+", heading[:40])
    )
    for start in sorted(starts, key=lambda start: (-starts[start], -len(start))):
        if starts[start] < 3:
            break
        bare = [
            name.removeprefix(start)
            if name.startswith(start) and at not in columns.values()
            else ""
            for at, name in enumerate(table.headings)
        ]
        found = guess_columns(bare, table.values, airport)
        if needed & {split_role(role)[1] for role in found}:
            return {role: at for role, at in found.items() if split_role(role)[1] not in have}
    return {}
