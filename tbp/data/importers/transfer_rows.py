"""Read a table of transfers once for all dates, with the rows that say the same taken together."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from operator import itemgetter

from tbp.data.importers.copies import copied_rows
from tbp.data.importers.layout import Layout
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import SIDES, Side
from tbp.data.importers.row_reader import RowReader
from tbp.data.tables.cells import clean_text, read_number
from tbp.data.tables.spelling import DateOrder, time_or_none
from tbp_core.day import Column, Problem, quoted

_NUMBER = Column("bags", "count", "", minimum=0, maximum=10_000)


@dataclass(slots=True)
class TransferGroup:
    """A group stands for the rows that agree in every column that has a role."""

    first_row: int
    texts: dict[str, str]
    """They are those columns' cells, by heading."""
    cells: dict[Side, dict[str, str]]
    dates: dict[Side, date | None]
    number: int
    """Each row has this many bags or passengers."""
    rows: int = 0
    copies: int = 0
    """So many of the rows look pasted in again."""


@dataclass(frozen=True)
class TransferTable:
    """A transfer table holds nothing from the columns without a role, which may be personal."""

    groups: list[TransferGroup]
    unit: str
    """It is "bags", "passengers", or "" if no column counts them."""
    report: ImportReport
    """It has the errors, and the account of the columns and of the rows that are no transfers."""
    rows_a_tag: float | None
    """It is None if no column looks like bag tags."""


def transfer_table(layout: Layout, order: DateOrder) -> TransferTable:
    """Return the table's transfers, reading it only if its roles have changed."""
    memo, key = layout.table.memo, (sorted(layout.columns.items()), layout.guessed, order)
    if (kept := memo.get("transfers")) is None or kept[0] != key:
        kept = memo["transfers"] = key, _read(layout, order)
    table: TransferTable = kept[1]
    return table


def _read(layout: Layout, order: DateOrder) -> TransferTable:
    places, table = {side: layout.places(side) for side in SIDES}, layout.table
    unit = next((name for name in ("bags", "passengers") if name in places["arrival"]), "")
    if unit == "bags":  # so that the account lists passengers as not used
        columns = {role: at for role, at in layout.columns.items() if "passengers" not in role}
        layout = replace(layout, columns=columns)
    report, used = ImportReport(), sorted(set(layout.columns.values()))
    reader, cells_used = RowReader(layout, report, [layout.label]), itemgetter(*used)
    groups, known = dict[int, TransferGroup](), dict[object, int]()
    tag_at = next((at for at in layout.spare() if table.values[at].tags), None)
    marks, keys, tags = list[int](), list[int](), set[int]()
    for number, row in reader.rows():
        if tag_at is not None:
            tags.add(hash(row[tag_at]))
        marks.append(hash((*row, reader.block())))
        keys.append(key := known.setdefault((cells_used(row), reader.block()), len(known)))
        if key in groups:
            continue
        cells, count = {side: reader.cells(row, places[side]) for side in SIDES}, None
        try:
            text = cells["arrival"].get(unit, "1") or "0"
            count = int(read_number(text, _NUMBER, table.sheet.decimal_comma))
            dates = {side: _date(cells[side], order) for side in SIDES}
        except ValueError as error:
            column = table.headings[places["arrival"][unit]] if count is None else None
            report.errors.append(Problem(layout.label, str(error), number, column))
            continue
        texts = {table.headings[at]: clean_text(row[at]) for at in used}
        groups[key] = TransferGroup(number, texts, cells, dates, count)
    copies = copied_rows(marks)
    rows, again = Counter(keys), Counter(keys[at] for at in copies)
    for key, group in groups.items():
        group.rows, group.copies = rows[key], again[key]
    rows_a_tag = (len(marks) - len(copies)) / len(tags) if tags else None
    return TransferTable(list(groups.values()), unit, report, rows_a_tag)


def _date(cells: dict[str, str], order: DateOrder) -> date | None:
    for name in ("scheduled", "date"):
        read = time_or_none(cells.get(name, ""))
        if read and read.offset != 0 and read.dated:
            # Transfers may come from another system than the flights, with another order of dates.
            return read.on(order) or read.day_first or read.month_first
    if cells.get("date"):
        raise ValueError(f"{quoted(cells['date'])} is not a date like 2026-03-09")
    return None
