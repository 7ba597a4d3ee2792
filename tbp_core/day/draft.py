"""A day while it is being checked."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from tbp_core.day.problems import Problem


@dataclass
class Draft:
    """Holds only the tables that could be read, so that checks go on with the rest."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def has(self, *tables: str) -> bool:
        return all(table in self.tables for table in tables)

    def rows(self, table: str, *columns: str) -> Iterator[tuple[Any, ...]]:
        """The row number, then the named cells, of each row; nothing if the table is unusable."""
        if table not in self.tables:
            return iter(())
        frame = self.tables[table]
        return zip(frame.index.tolist(), *(frame[name].tolist() for name in columns), strict=True)

    def error(self, table: str, row: int | None, column: str | None, cause: str) -> None:
        self.errors.append(Problem(self.files[table], cause, row, column))

    def warn(self, table: str, row: int | None, column: str | None, cause: str) -> None:
        self.warnings.append(Problem(self.files[table], cause, row, column))
