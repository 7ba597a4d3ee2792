"""What counts as a list of records in JSON, and a nested record as one flat row."""

import re
from typing import Any

from tbp.data import limits
from tbp.data.files.allowance import require_at_most
from tbp.data.tables.cells import guard_text, storable

Record = dict[str, Any]
Flat = dict[str, str]

_DIGIT = re.compile(r"\d")


def as_records(value: Any) -> list[Record] | None:
    """A list of records, also in pages, or an object whose keys are ids or dates."""
    if isinstance(value, dict):
        if value and all(isinstance(v, dict | list) and _DIGIT.search(k) for k, v in value.items()):
            return keyed_records(value)
        return None
    if not isinstance(value, list):
        return None
    items = [item for page in value for item in (page if isinstance(page, list) else [page])]
    if not any(isinstance(item, dict) for item in items):
        return None
    return [i if isinstance(i, dict) else {} if i is None else {"value": i} for i in items]


def keyed_records(value: Record) -> list[Record] | None:
    """The key becomes a field. With a list under each key, the keys are groups."""
    if all(isinstance(v, dict) for v in value.values()):
        heading = "(key)" if any("key" in record for record in value.values()) else "key"
        return [{heading: key, **record} for key, record in value.items()]
    lists = list(value.values())
    if any(lists) and all(isinstance(v, list) and (not v or isinstance(v[0], dict)) for v in lists):
        return [{"key": key, "list": records} for key, records in value.items()]
    return None


def flattened(record: Record, file: str) -> Flat:
    """By dotted path. All the values that lists give to one path are joined."""
    found: dict[str, list[str]] = {}

    def visit(value: Any, path: str) -> None:
        if isinstance(value, dict):
            for key, inner in value.items():
                visit(inner, joined_path(path, key, file))
        elif isinstance(value, list):
            for inner in value:
                visit(inner, path)
        elif path in found:
            found[path].append(scalar_text(value))
        else:
            found[path] = [scalar_text(value)]
            require_at_most(file, len(found), limits.COLUMNS, "columns")

    visit(record, "")
    return {path: ", ".join(filter(None, texts)) for path, texts in found.items()}


def joined_path(path: str, key: str, file: str) -> str:
    path = f"{path}.{key}" if path else key
    require_at_most(file, len(path), limits.HEADING_LENGTH, "characters in a heading")
    return path


def scalar_text(value: str | bool | None) -> str:
    if isinstance(value, str):
        text = storable(value)
        return guard_text(text) if text.startswith("'") else text  # so that the apostrophe stays
    return "" if value is None else str(value).lower()
