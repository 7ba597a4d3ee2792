"""Tell data from the other rows under a header: totals, repeated headings, dates and units."""

import re
from collections.abc import Sequence

from tbp.data.tables.grid import Header
from tbp.data.tables.spelling import says_nothing, time_or_none
from tbp.data.tables.units import is_unit
from tbp_core.day import Table

USED, EMPTY, TOTALS = "used", "empty", "totals row"
HEADER, TITLE, DATE, UNITS = "repeated header", "repeated title", "date line", "row of units"
RULE = "ruled line"

_RULE = "-=_*`"
_TOTAL = (
    r"(?:grand |sub-? ?)?total(?:s|e|i|es)?|totaal|totaux|sum(?:me|a|ma)?|gesamt(?:summe|ergebnis)?"
    r"|average|avg|mean|итого|合計|合计|总计|総計|합계"
)
_MENTIONS_TOTAL = re.compile(r"tota|sum|gesamt|average|avg|mean|итого|計|计|합계")
_ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W*", re.IGNORECASE)
_WITH_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\b.*|.* (?:{_TOTAL})\W*", re.IGNORECASE | re.DOTALL)
_A_COUNT = re.compile(r"all|\d[\d,.]*(?: [^\W\d]+)?", re.IGNORECASE)


def is_total(label: str) -> bool:
    """Say whether a label is a word such as Total or Average, and no more."""
    return bool(_ONLY_TOTAL.fullmatch(label[:200]))


def speaks_of_total(label: str) -> bool:
    """Say whether a label is like 'Total flights', and unlike flight 'SUM 12'."""
    return bool(_WITH_TOTAL.fullmatch(label[:200])) and not any(map(str.isdigit, label[:200]))


def fates_of(rows: Sequence[list[str]], header: Header, table: Table) -> list[str]:
    """Say what each row below the header is."""
    places = {name: found[0] for name, found in header.places.items() if found}
    above = {_joined(row): TITLE for row in rows[: header.at]}
    above |= {_joined(header.headings): HEADER, "": EMPTY}
    timed = any(column.kind == "time" for column in table.columns)
    fates = []
    for row in rows[header.at + 1 :]:
        joined = _joined(row)
        if joined in above:
            fates.append(above[joined])
        elif not joined.strip(_RULE) and table.name != "about":
            fates.append(RULE)
        elif _MENTIONS_TOTAL.search(joined) and _is_totals_row(row, places, table):
            fates.append(TOTALS)
        elif timed and len(joined) < 50 and date_line(row):
            fates.append(DATE)
        else:
            fates.append(USED)
    used = [at for at, fate in enumerate(fates) if fate == USED]
    body = rows[header.at + 1 :]
    if used and _is_units_row(body[used[0]], places, table):
        fates[used[0]] = UNITS
    if len(used) > 2 and _is_sum([body[at] for at in used], places, table):
        fates[used[-1]] = TOTALS
    return fates


def date_line(row: Sequence[str]) -> str:
    """Return the date of a row that holds nothing else, such as heads a block of rows."""
    cells = set(filter(None, row))  # a merged cell may repeat it
    if len(cells) != 1:
        return ""
    text = re.sub(r"(?i)^date:? ", "", cells.pop().strip())
    parsed = None if text.isdigit() else time_or_none(text)
    return text if parsed and parsed.dated and not parsed.seconds else ""


def _joined(row: Sequence[str]) -> str:
    return "".join("".join(row).lower().split())


def _cells(row: list[str], places: dict[str, int]) -> dict[str, str]:
    return {name: row[at].strip() if at < len(row) else "" for name, at in places.items()}


def _is_totals_row(row: list[str], places: dict[str, int], table: Table) -> bool:
    """Require a row that is no good as data, as an area may be called Total and a flight SUM 12."""
    if table.name == "about" or not any(_WITH_TOTAL.fullmatch(cell.strip()[:200]) for cell in row):
        return False
    cells = _cells(row, places)
    labelled = any(is_total(cell) and "tota" in cell.lower() for cell in row)
    for column in table.columns:
        if (text := cells.get(column.name)) is None or column.optional or column.may_be_empty:
            continue
        if (
            not text
            or (column.kind == "time" and not time_or_none(text))
            or (column.kind == "flight" and (is_total(text) or says_nothing(text)))
            or (labelled and column.kind in ("text", "flight") and _is_count_beside(text, cells))
        ):
            return True
    return False


def _is_count_beside(text: str, cells: dict[str, str]) -> bool:
    return bool(_A_COUNT.fullmatch(text)) and is_total(next(filter(None, cells.values())))


def _is_units_row(row: list[str], places: dict[str, int], table: Table) -> bool:
    cells = _cells(row, places)
    named = [
        column
        for column in table.columns
        if is_unit(text := cells.get(column.name, ""), column)
        or (column.kind == "percent" and text.strip("()[]") == "%")
    ]
    return bool(named) and not re.search(r"\d", "".join(cells.values()))


def _is_sum(rows: list[list[str]], places: dict[str, int], table: Table) -> bool:
    """Say whether the last row holds nothing but sums of columns, with a label or without."""
    last = _cells(rows[-1], places)
    last = {name: text for name, text in last.items() if text and not is_total(text)}
    numeric = {c.name for c in table.columns if c.kind in ("number", "count", "percent")}
    if not last or not last.keys() <= numeric:
        return False
    for name in last:
        cells = (_cells(row, places)[name].replace(",", ".").rstrip("% ") for row in rows)
        try:
            *parts, total = (float(text or 0) for text in cells)
        except ValueError:
            return False
        if not abs(sum(parts) - total) < 1e-6:
            return False
    return True
