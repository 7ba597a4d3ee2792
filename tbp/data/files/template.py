"""Make the workbooks that a user starts from: a blank one to fill in, and a filled example."""

import io

import pandas as pd

from tbp.data.files.workbook import as_workbook
from tbp.data.files.write import filled_tables
from tbp.data.synthetic.samples import load_sample
from tbp.data.tables.leftovers import EXAMPLE_NOTE
from tbp.data.tables.provenance import EVERYTHING
from tbp_core.day import TABLES, Column, Table

_TABLES = [table for table in TABLES.values() if not table.internal]
_UNITS = {
    "time": "local date and time, like 2026-03-09 08:04",
    "percent": "percent",
    "count": "a whole number",
    "number": "a number",
    "flight": "a flight number, like LH400",
    "text": "text",
}


def blank_template() -> bytes:
    """Return a workbook that has each table's headings only, with a note on each."""
    import openpyxl  # slow to import
    from openpyxl.comments import Comment
    from openpyxl.utils import get_column_letter

    sheets = {t.name: pd.DataFrame(columns=[c.name for c in t.columns]) for t in _TABLES}
    book = openpyxl.load_workbook(io.BytesIO(as_workbook({"Guide": _guide()} | sheets)))
    for table in _TABLES:
        sheet = book[table.name]
        sheet.sheet_properties.tabColor = "BBBBBB" if table.optional else "2F6FB0"
        for at, column in enumerate(table.columns, 1):
            need = _need(table, column).capitalize()
            note = f"{_meaning(column)}\nUnit: {_unit(column)}.\n{need}."
            sheet.cell(1, at).comment = Comment(note, "tbp", height=150, width=320)
            dimension = sheet.column_dimensions[get_column_letter(at)]
            dimension.width = max(dimension.width, 20 if column.kind == "time" else 12)
            if column.kind in ("text", "flight"):
                dimension.number_format = "@"  # or stand 01 would turn into 1
    book.save(data := io.BytesIO())
    return data.getvalue()


def example_workbook() -> bytes:
    """Return the small sample with a guide, and a note on the row that calls it synthetic."""
    tables = filled_tables(load_sample("small"))
    about = tables["about"]
    label = (about["key"] == "synthetic") & (about["value"] == EVERYTHING)
    tables["about"] = about.assign(note=label.map({True: EXAMPLE_NOTE, False: ""}).tolist())
    return as_workbook({"Guide": _guide()} | tables)


def _guide() -> pd.DataFrame:
    rows = []
    for table in _TABLES:
        need = "optional" if table.optional else "needed"
        rows.append((table.name, "", need, "", table.meaning.replace("`", "")))
        rows += [
            (table.name, c.name, _need(table, c), _unit(c), _meaning(c)) for c in table.columns
        ]
    return pd.DataFrame(rows, columns=["sheet", "column", "need", "unit", "meaning"])


def _meaning(column: Column) -> str:
    known = f" It must be in the sheet {column.refers_to[0]}." if column.refers_to else ""
    return column.meaning.replace("`", "") + known


def _unit(column: Column) -> str:
    if column.choices:
        return f"one of {', '.join(column.choices)}"
    return column.unit or ("metres" if column.name in ("x", "y") else _UNITS[column.kind])


def _need(table: Table, column: Column) -> str:
    if column.optional:
        return "optional"
    return "needed if this sheet is used" if table.optional else "needed"
