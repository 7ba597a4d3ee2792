"""Read and check a day."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from tbp_core.day.checks import check_rules, name_trips
from tbp_core.day.day import Day
from tbp_core.day.draft import Draft
from tbp_core.day.files import Grid, read_grids
from tbp_core.day.problems import InputError, Problem
from tbp_core.day.references import resolve_references
from tbp_core.day.schema import TABLES
from tbp_core.day.tables import empty_table, parse_table


def read_day(source: Path | bytes, name: str) -> Day:
    """A day from a folder, a zip file or a zip's bytes. Raises InputError with all problems."""
    label = str(source) if isinstance(source, Path) else name
    grids, problems = read_grids(source, label)
    if not grids:
        needed = ", ".join(f"{t.name}.csv" for t in TABLES.values() if not t.optional)
        raise InputError([Problem(label, f"holds none of a day's tables ({needed})")])
    return build_day(name, grids, problems)


def build_day(name: str, grids: Mapping[str, Grid | None], found: Sequence[Problem] = ()) -> Day:
    """The one way in: whatever made the grids, they pass the same checks."""
    draft = Draft(errors=list(found))
    for table in TABLES.values():
        grid = grids.get(table.name)
        draft.files[table.name] = grid.file if grid else f"{table.name}.csv"
        if grid and (frame := parse_table(grid, table, draft.errors)) is not None:
            draft.tables[table.name] = frame
        elif table.name not in grids and not table.optional:
            draft.error(table.name, None, None, "the table is missing")
    resolve_references(draft)
    name_trips(draft)
    check_rules(draft)
    if draft.errors:
        order = {file: at for at, file in enumerate(draft.files.values())}
        raise InputError(sorted(draft.errors, key=lambda p: (order.get(p.file, -1), p.row or 0)))
    tables = {
        table.name: draft.tables.get(table.name, empty_table(table)).reset_index(drop=True)
        for table in TABLES.values()
    }
    return Day(name, tables, tuple(draft.warnings))
