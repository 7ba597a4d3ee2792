"""Read trainees' names: as typed, as a pasted list, or from a file."""

import re
import unicodedata
from collections.abc import Iterable

from tbp.data import Grid, Upload, decode_text, find_header, read_lone_table
from tbp_core.day import Column, InputError, Problem, Table, quoted

LONGEST_NAME = 40
MOST_NAMES = 500
PASTED = "The pasted names"

_HEADINGS = {
    "name": ("names", "full_name", "trainee", "trainees", "trainee_name", "student", "participant"),
    "first_name": ("given_name", "forename"),
    "last_name": ("family_name", "surname"),
}
_ROSTER = Table(
    "roster",
    "The trainees who are admitted to exams.",
    tuple(
        Column(name, "text", "", optional=True, aliases=rest) for name, rest in _HEADINGS.items()
    ),
)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


def tidy_name(text: str) -> str:
    """Remove invisible characters and extra spaces, and write accents in one way."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def pasted_names(text: str, source: str = PASTED) -> list[str]:
    """Read names that stand one a line, or cells from a spreadsheet. Raise InputError."""
    return _names_in(Grid(source, [line.split("\t") for line in text.splitlines()]))


def uploaded_names(upload: Upload) -> list[str]:
    """Read names from a CSV file, a workbook or a plain list. Raise InputError."""
    grid = read_lone_table(upload, _ROSTER)
    if upload.name.lower().endswith(".txt") and not _columns(grid)[1]:
        return pasted_names(decode_text(upload.data, upload.name), upload.name)
    return _names_in(grid)


def _columns(grid: Grid) -> tuple[int, list[int]]:
    """Find the row of the headings, and the columns that make up a name."""
    header = find_header(grid, _ROSTER)
    if any(len(places) > 1 for places in header.places.values()):
        raise InputError([Problem(grid.file, "has two columns of names; keep one", header.at + 1)])
    whole, first, last = (header.places[name] for name in _HEADINGS)
    if bool(first) != bool(last):  # "Name" then stands for the other half
        return header.at, (first or whole) + (last or whole)
    return header.at, whole or first + last


def _names_in(grid: Grid) -> list[str]:
    heading, columns = _columns(grid)
    if not columns:
        filled = {at for row in grid.rows for at, cell in enumerate(row) if tidy_name(cell)}
        if len(filled) > 1:
            cause = 'has several columns; put the heading "Name" above the names'
            raise InputError([Problem(grid.file, cause)])
        heading, columns = -1, list(filled)

    def name_in(row: list[str]) -> str:
        return tidy_name(" ".join(row[at] for at in columns if at < len(row)))

    rows = list(enumerate(grid.rows, 1))[heading + 1 :]
    if heading >= 0:
        headings = grid.rows[heading]
        rows = [(number, row) for number, row in rows if row != headings]
        if split := [n for n, row in rows if any(map(tidy_name, row[len(headings) :]))]:
            cause = "has more cells than there are headings; put a name with a comma in quotes"
            raise InputError([Problem(grid.file, cause, number) for number in split])
    return _checked(grid.file, ((number, name_in(row)) for number, row in rows))


def _checked(file: str, names: Iterable[tuple[int, str]]) -> list[str]:
    found, problems = dict[str, tuple[int, str]](), []
    for row, name in names:
        if not any(map(str.isalnum, name)):
            continue
        if len(re.findall("[,;]", name)) > 1:
            cause = "looks like several names; put each on a line of its own"
        elif len(name) > LONGEST_NAME:
            cause = f"is longer than {LONGEST_NAME} characters"
        elif (first := found.setdefault(name.casefold(), (row, name))[0]) != row:
            cause = f"is also in row {first}; remove one, or add an initial to tell them apart"
        else:
            continue
        problems.append(Problem(file, f"{quoted(name)} {cause}", row))
    if not problems and not 0 < len(found) <= MOST_NAMES:
        problems.append(Problem(file, f"must hold 1 to {MOST_NAMES} names, not {len(found):,}"))
    if problems:
        raise InputError(problems)
    return [name for _, name in found.values()]
