"""From a folder, a zip or one CSV file to grids of text."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from tbp_core.day.problems import InputError, Problem
from tbp_core.day.schema import TABLES, Table

MAX_UNPACKED_BYTES = 500_000_000
HEADER_SEARCH_ROWS = 20

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError)


@dataclass(frozen=True)
class Grid:
    """A table as text, as it stood in its file."""

    file: str
    rows: list[list[str]]
    decimal_comma: bool = False
    """Whether a comma in a number can be a decimal mark, as it is no separator here."""


def plain_name(name: str) -> str:
    """'Drive Times' and 'drive_times' are one name."""
    return re.sub(r"[\W_]+", "", name.casefold())


def read_grids(source: Path | bytes, label: str) -> tuple[dict[str, Grid | None], list[Problem]]:
    """The day's tables by name. A table that is there but cannot be read is None."""
    tables = {plain_name(name): table for name, table in TABLES.items()}
    grids: dict[str, Grid | None] = {}
    first_seen: dict[str, str] = {}
    problems: list[Problem] = []
    unpacked = 0
    for name, size, read in _members(source, label):
        path = PurePosixPath(name.replace("\\", "/"))
        table = tables.get(plain_name(path.stem))
        litter = "__MACOSX" in path.parts or path.name.startswith((".", "~$"))
        if table is None or litter or path.suffix.lower() not in (".csv", ".tsv"):
            continue
        if table.name in first_seen:
            cause = f"{first_seen[table.name]} is the table {table.name} too; keep one of them"
            problems.append(Problem(name, cause))
            continue
        unpacked += size
        if unpacked > MAX_UNPACKED_BYTES:
            cause = f"its tables are larger than the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
            raise InputError([Problem(label, cause)])
        first_seen[table.name] = name
        grids[table.name] = None
        try:
            grids[table.name] = parse_csv(read(), name, table)
        except InputError as error:
            problems += error.problems
        except _ZIP_FAULTS as error:
            problems.append(Problem(name, f"cannot be read ({error})"))
    return grids, problems


def _members(source: Path | bytes, label: str) -> Iterator[tuple[str, int, Callable[[], bytes]]]:
    """Name, size and reader of each file. A zip is read in memory and never unpacked to disk."""
    try:
        if isinstance(source, Path) and source.is_dir():
            for path in sorted(source.iterdir()):
                if path.is_file():
                    yield path.name, path.stat().st_size, path.read_bytes
            return
        with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as packed:
            for member in packed.infolist():
                yield member.filename, member.file_size, partial(packed.read, member)
    except PermissionError as error:
        raise InputError([Problem(label, f"cannot be read ({error.strerror})")]) from None
    except _ZIP_FAULTS:
        cause = "is neither a folder nor a readable zip of the day's CSV files"
        raise InputError([Problem(label, cause)]) from None


def parse_csv(data: bytes, file: str, table: Table) -> Grid:
    text = decode(data, file)
    delimiter = max(",;\t|", key=lambda mark: _columns_found(text, mark, table))
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=False
    )
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        cause = f"is not valid CSV ({error}); look for an unclosed quote"
        raise InputError([Problem(file, cause, len(rows) + 1)]) from None
    return Grid(file, rows, decimal_comma=delimiter != ",")


def decode(data: bytes, file: str) -> str:
    encodings = ["utf-8-sig", "cp1252"]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.rstrip("\x1a")
    raise InputError([Problem(file, "is not text; save it as CSV in UTF-8")])


def _columns_found(text: str, delimiter: str, table: Table) -> int:
    """How many of the table's columns the best of the first lines names, split this way."""
    wanted = {plain_name(column.name) for column in table.columns}
    lines = text[:20_000].splitlines()[:HEADER_SEARCH_ROWS]
    return max((len(wanted & set(map(plain_name, x.split(delimiter)))) for x in lines), default=0)
