"""Parse a JSON or JSON Lines file into nested values whose numbers are text."""

import json
import re
from typing import Any

from tbp.data import limits
from tbp.data.files.encoding import decode_text
from tbp.data.files.kinds import JSON_LINES_SUFFIXES, without_gz
from tbp.data.files.sources import File
from tbp_core.day import InputError, Problem, quoted

_BETWEEN = re.compile(r"[\s\x1e]*")


def parse_json(file: File) -> Any:
    """Return the file's value, or a list if several follow one another."""
    name = file.name
    if file.unpacked_size > limits.JSON_MB * 1e6:
        cause = f"is larger than the limit of {limits.JSON_MB} MB for JSON"
        raise InputError([Problem(name, cause)])
    text = decode_text(file.read(), name)
    limits.check_count(name, sum(map(text.count, ",[{")), limits.JSON_VALUES, "values")

    def whole(digits: str) -> str:
        limits.check_count(name, len(digits), limits.DIGITS, "digits in a number")
        return digits

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        for key, value in pairs if len(fields) < len(pairs) else ():
            if fields[key] is not value and fields[key] != value:
                cause = f"has the key {quoted(key)} twice in one record, with different values"
                raise InputError([Problem(name, cause)])
        return fields

    decoder = json.JSONDecoder(
        object_pairs_hook=record,
        parse_int=whole,
        parse_float=lambda digits: f"{float(whole(digits)):.15g}",
        parse_constant=lambda word: None if word == "NaN" else word,
        strict=False,
    )
    values, at = [], 0
    try:
        while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
            value, at = decoder.raw_decode(text, gap.end())
            values.append(value)
            limits.check_count(name, len(values), limits.ROWS, "rows")
    except json.JSONDecodeError as error:
        cause = f"is not valid JSON at character {error.colno:,} of that line ({error.msg})"
        raise InputError([Problem(name, cause, error.lineno)]) from None
    except RecursionError:
        cause = f"has over the limit of {limits.NESTING} levels of nesting"
        raise InputError([Problem(name, cause)]) from None
    limits.check_count(name, _depth([values]), limits.NESTING, "levels of nesting")
    in_lines = without_gz(name).suffix.lower() in JSON_LINES_SUFFIXES
    return values[0] if len(values) == 1 and not in_lines else values


def _depth(level: list[Any]) -> int:
    depth = 0
    while level := [
        inner
        for outer in level
        for inner in (outer.values() if isinstance(outer, dict) else outer)
        if isinstance(inner, dict | list)
    ]:
        depth += 1
    return depth
