"""Rewrite the tables in docs/day-format.md from their declaration. Run after a change to it:
python scripts/day_format_doc.py
"""

from pathlib import Path

from tbp_core.day.schema import TABLES, Column, Table

DOC = Path(__file__).parents[1] / "docs" / "day-format.md"
MARK = "<!-- The rest is written by scripts/day_format_doc.py. -->\n"


def up_to_date(doc: str) -> str:
    return doc[: doc.index(MARK)] + MARK + "".join(map(_section, TABLES.values()))


def _section(table: Table) -> str:
    key = f" Unique by {' and '.join(f'`{name}`' for name in table.key)}." if table.key else ""
    lines = [
        f"\n### `{table.name}`{' (optional)' if table.optional else ''}\n",
        f"{table.meaning}{key}\n",
        "| Column, and its other names | Holds | Meaning |",
        "|---|---|---|",
    ]
    for column in table.columns:
        name = f"`{column.name}`{' (optional)' if column.optional else ''}"
        name += "".join(f", `{alias}`" for alias in (*column.aliases, *column.loose))
        lines.append(f"| {name} | {_holds(column)} | {column.meaning} |")
    return "\n".join(lines) + "\n"


def _holds(column: Column) -> str:
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    if column.refers_to:
        return f"a {column.refers_to[1]} in `{column.refers_to[0]}`"
    limits = (("from", column.minimum), ("to", column.maximum))
    return column.kind + "".join(f" {word} {at:,g}" for word, at in limits if at is not None)


if __name__ == "__main__":
    DOC.write_text(up_to_date(DOC.read_text("utf-8")), "utf-8", newline="")
