"""Find the tables in a JSON file: each list of records, flattened to rows under headings."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from tbp.data import limits
from tbp.data.files.json_groups import holds_the_rows, traits_of
from tbp.data.files.json_text import parse_json
from tbp.data.files.sheet_cells import Rows
from tbp.data.files.sources import File
from tbp.data.tables.cells import guard_text, storable
from tbp.data.tables.grid import Grid

Keys = tuple[str, ...]
Record = dict[str, Any]
Flat = dict[str, str]

_SAMPLE = 100
_FEW_KEYS = 8
"""An object with more records than this under names is a table, even if they hold lists."""
_DIGIT = re.compile(r"\d")


class _Row(NamedTuple):
    """A row is a record with the fields of the groups that it stands in, the nearest first."""

    record: Record
    parents: tuple[Flat, ...] = ()


def json_grids(file: File) -> dict[str, Grid]:
    """Return each list's grid by its key. A list at the top goes by the file's stem."""
    found: dict[Keys, Rows] = {}
    for keys, rows in _TableFinder(file.name).tables(parse_json(file), ()):
        found[keys] = rows
        limits.check_count(file.name, len(found), limits.SHEETS, "lists")
    grids: dict[str, Grid] = {}
    for name, rows in zip(_names(list(found)), found.values(), strict=True):
        name = storable(name) or file.stem
        while name in grids:
            name += "'"
        grids[name] = Grid(file.name if len(found) == 1 else f"{file.name}, list {name}", rows)
    return grids


def _names(paths: list[Keys]) -> Iterator[str]:
    """Yield each list's last key, or what tells apart those that share it, as `a` of `a.data`."""
    for keys in paths:
        rivals = [other for other in paths if other[-1:] == keys[-1:]]
        start = _shared_start(rivals)
        end = len(keys) - _shared_start([other[::-1] for other in rivals])
        yield ".".join(keys[start:end] or keys[-1:])


def _shared_start(paths: list[Keys]) -> int:
    return len(list(takewhile(lambda keys: len(set(keys)) == 1, zip(*paths, strict=False))))


class _TableFinder:
    """This finder walks a JSON file's values for tables, within the limits."""

    def __init__(self, file: str) -> None:
        self._file, self._counter = file, limits.CellCounter(file)

    def tables(self, value: Any, keys: Keys) -> Iterator[tuple[Keys, Rows]]:
        if cells := _as_cells(value):
            yield keys, self._from_cells(cells)
        elif records := _as_records(value) or _named_records(value):
            yield from self._ungrouped(list(map(_Row, self._counted(records))), keys)
        elif isinstance(value, dict):
            for key, inner in value.items():
                yield from self.tables(inner, (*keys, key))

    def _counted(self, rows: list[Any]) -> list[Any]:
        limits.check_count(self._file, len(rows), limits.ROWS, "rows")
        return rows

    def _from_cells(self, cells: list[list[Any]]) -> Rows:
        rows = []
        for row in self._counted(cells):
            limits.check_count(self._file, len(row), limits.COLUMNS, "columns")
            rows.append([", ".join(_flattened({"": cell}, self._file).values()) for cell in row])
            self._counter.add_row(rows[-1])
        return rows

    def _ungrouped(self, rows: list[_Row], keys: Keys) -> Iterator[tuple[Keys, Rows]]:
        groups = self._groups([row.record for row in rows])
        if not groups:
            yield keys, self._table(rows)
            return
        limits.check_count(self._file, len(groups), limits.SHEETS, "lists")
        self._counter.add(len(rows) * len(groups))
        inner: dict[Keys, list[_Row]] = {group: [] for group in groups}
        for row in rows:
            own = _without(row.record, groups)
            lists = {group: _at(row.record, group) for group in groups}
            parents = (self._flat(own), *row.parents)
            for group, value in lists.items():
                lone = [value] if value and isinstance(value, dict) else []
                inner[group] += (_Row(record, parents) for record in _as_records(value) or lone)
            if not any(isinstance(value, list | dict) for value in lists.values()):
                inner[groups[0]].append(_Row(own, row.parents))  # no group, yet to be accounted for
        for group, its_rows in inner.items():
            path = keys + group if len(groups) > 1 else keys
            yield from self._ungrouped(self._counted(its_rows), path)

    def _groups(self, records: list[Record]) -> list[Keys]:
        """Return the paths at which these records hold the lists that are the real rows."""
        lists: dict[Keys, list[list[Record]]] = {}
        for record in records:
            for path, inner in _lists_in(record, ()):
                lists.setdefault(path, []).append(inner)
                limits.check_count(self._file, len(lists), limits.COLUMNS, "columns")
        if not lists:
            return []
        outer = traits_of([self._flat(_without(r, list(lists))) for r in _sample(records)])
        groups = []
        for path, found in lists.items():
            every = [record for inner in found for record in inner]
            traits = traits_of(list(map(self._flat, _sample(every))))
            if holds_the_rows(".".join(path), outer, traits, len(every) / len(records)):
                groups.append(path)
        return groups

    def _flat(self, record: Record) -> Flat:
        flat = _flattened(record, self._file)
        self._counter.add(0, sum(map(len, flat)))  # long paths are made anew for each record
        return flat

    def _table(self, rows: list[_Row]) -> Rows:
        own = []
        headings: dict[tuple[int, str], None] = {}
        last = None
        for row in rows:
            own.append(self._flat(row.record))
            levels = (own[-1],) if row.parents is last else (own[-1], *row.parents)
            last = row.parents
            headings.update(((at, key), None) for at, flat in enumerate(levels) for key in flat)
            limits.check_count(self._file, len(headings), limits.COLUMNS, "columns")
            limits.check_count(self._file, len(headings) * len(rows), limits.CELLS, "cells")
        columns = sorted(headings, key=lambda heading: heading[0])
        names: set[str] = set()
        table: Rows = [[]]
        for _, key in columns:
            name = key
            while name in names:
                name = _joined_path("parent", name, self._file)
            names.add(name)
            table[0].append(storable(name))
        for flat, row in zip(own, rows, strict=True):
            levels = (flat, *row.parents)
            table.append(
                [levels[at].get(key, "") if at < len(levels) else "" for at, key in columns]
            )
            self._counter.add_row(table[-1])
        return table


def _sample(records: list[Record]) -> list[Record]:
    return records[:: len(records) // _SAMPLE + 1]


def _as_cells(value: Any) -> list[list[Any]] | None:
    """Return the rows of a table that is stored as rows of cells or as columns, as pandas may."""
    if isinstance(value, list):
        return value if value and _is_rows(value) and _is_scalars(value[0]) else None
    if not isinstance(value, dict) or len(value) < 2:
        return None
    for header in map(value.get, ("columns", "fields", "headers", "header")):
        for body in map(value.get, ("data", "rows", "values")):
            if header and body is not None and _is_scalars(header) and _is_rows(body):
                return [header, *body]
    columns = list(value.values())
    first = columns[0]
    # Columns are keyed by the rows' numbers, while records are keyed by the columns' names.
    if isinstance(first, dict) and first and all(map(str.isdigit, first)):
        if not all(isinstance(c, dict) and c.keys() == first.keys() for c in columns):
            return None
        columns = [[column[row] for row in first] for column in columns]
    if all(_is_scalars(column) and len(column) == len(first) > 0 for column in columns):
        return [list(value), *map(list, zip(*columns, strict=True))]
    return None


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, list) for row in value)


def _is_scalars(value: Any) -> bool:
    if not value or not isinstance(value, list):
        return False
    return not any(isinstance(inner, dict | list) for inner in value)


def _named_records(value: Any) -> list[Record] | None:
    """Return an object's like records under names of any kind, unless they are mere wrappers."""
    if not isinstance(value, dict) or len(value) < 2:
        return None
    records = list(value.values())
    if not all(isinstance(record, dict) and record for record in records):
        return None
    if any(2 * len(record.keys() & records[0].keys()) < len(record) for record in records):
        return None
    wrappers = any(
        _as_cells(record) or any(_lists_in(record, ())) for record in records[:_FEW_KEYS]
    )
    return None if wrappers and len(records) <= _FEW_KEYS else _keyed_records(value)


def _lists_in(record: Record, keys: Keys) -> Iterator[tuple[Keys, list[Record]]]:
    for key, value in record.items():
        if not isinstance(value, dict | list):
            continue
        if records := _as_records(value):
            yield (*keys, key), records
        elif isinstance(value, dict):
            yield from _lists_in(value, (*keys, key))


def _at(value: Any, keys: Keys) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _without(record: Record, paths: list[Keys]) -> Record:
    kept = dict(record)
    below: dict[str, list[Keys]] = {}
    for path in paths:
        if len(path) > 1:
            below.setdefault(path[0], []).append(path[1:])
        elif not (kept.get(path[0]) and isinstance(kept[path[0]], str)):
            kept.pop(path[0], None)
    for key, rest in below.items():
        if isinstance(kept.get(key), dict):
            kept[key] = _without(kept[key], rest)
    return kept


def _as_records(value: Any) -> list[Record] | None:
    """Return the records of a list, also in pages, or of an object whose keys are ids or dates."""
    if isinstance(value, dict):
        if value and all(isinstance(v, dict | list) and _DIGIT.search(k) for k, v in value.items()):
            return _keyed_records(value)
        return None
    if not isinstance(value, list):
        return None
    items = [item for page in value for item in (page if isinstance(page, list) else [page])]
    if not any(isinstance(item, dict) for item in items):
        return None
    return [i if isinstance(i, dict) else {} if i is None else {"value": i} for i in items]


def _keyed_records(value: Record) -> list[Record] | None:
    """Make each key a field of its record. With a list under each key, the keys are groups."""
    if all(isinstance(v, dict) for v in value.values()):
        heading = "(key)" if any("key" in record for record in value.values()) else "key"
        return [{heading: key, **record} for key, record in value.items()]
    lists = list(value.values())
    if any(lists) and all(isinstance(v, list) and (not v or isinstance(v[0], dict)) for v in lists):
        return [{"key": key, "list": records} for key, records in value.items()]
    return None


def _flattened(record: Record, file: str) -> Flat:
    """Return a record's values by dotted path, joining all that lists give to one path."""
    found: dict[str, list[str]] = {}

    def visit(value: Any, path: str) -> None:
        if isinstance(value, dict):
            for key, inner in value.items():
                visit(inner, _joined_path(path, key, file))
        elif isinstance(value, list):
            for inner in value:
                visit(inner, path)
        elif path in found:
            found[path].append(_scalar_text(value))
        else:
            found[path] = [_scalar_text(value)]
            limits.check_count(file, len(found), limits.COLUMNS, "columns")

    visit(record, "")
    return {path: ", ".join(filter(None, texts)) for path, texts in found.items()}


def _joined_path(path: str, key: str, file: str) -> str:
    path = f"{path}.{key}" if path else key
    limits.check_count(file, len(path), limits.HEADING_LENGTH, "characters in a heading")
    return path


def _scalar_text(value: str | bool | None) -> str:
    if isinstance(value, str):
        text = storable(value)
        return guard_text(text) if text.startswith("'") else text  # so that the apostrophe stays
    return "" if value is None else str(value).lower()
