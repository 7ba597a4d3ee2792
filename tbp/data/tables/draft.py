"""Hold a day while it is being checked."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from tbp.data.tables.times import TimeReader
from tbp_core.day import TABLES, Entry, InputError, Problem


@dataclass
class Draft:
    """A draft holds the tables that could be read, so that checks go on without the rest."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    time_reader: TimeReader = field(default_factory=TimeReader)
    account: list[Entry] = field(default_factory=list)
    made_here: set[str] = field(default_factory=set)
    """These tables were made by tbp, so the user has never seen their rows."""

    def raise_errors(self) -> None:
        if self.errors:
            order = {file: at for at, file in enumerate(self.files.values())}
            errors = sorted(self.errors, key=lambda p: (order.get(p.file, -1), p.row or 0))
            raise InputError(errors, self.warnings)

    def has(self, *tables: str) -> bool:
        return all(table in self.tables for table in tables)

    def require_rows(self, *tables: str) -> None:
        for table in tables:
            if self.has(table) and self.tables[table].empty:
                self.error(table, None, None, "has no rows")

    def rows(self, table: str, *columns: str) -> Iterator[tuple[Any, ...]]:
        """Yield each row's number and named cells, or nothing if the table is unusable."""
        if table not in self.tables:
            return iter(())
        frame = self.tables[table]
        return zip(frame.index.tolist(), *(frame[name].tolist() for name in columns), strict=True)

    def look_up(self, table: str, column: str, names: Iterable[str]) -> np.ndarray:
        """Return a column's cell for each name, all of which are in the table's key."""
        frame = self.tables[table]
        rows = {name: at for at, name in enumerate(frame[TABLES[table].key[0]].tolist())}
        return frame[column].to_numpy()[[rows[name] for name in names]]

    def scheduled_arrivals(self) -> np.ndarray:
        """Return the arrivals' scheduled times that could be read, in order."""
        if not self.has("arrivals"):
            return np.array([], "datetime64[s]")
        times = self.tables["arrivals"]["scheduled"].to_numpy()
        return np.sort(times[~np.isnat(times)])

    def error(self, table: str, row: int | None, column: str | None, cause: str) -> None:
        self.errors.append(Problem(self.files[table], cause, row, column))

    def note(self, table: str, text: str) -> None:
        if table not in self.made_here:
            self.account.append(Entry("note", self.files[table], text))

    def warn(self, table: str, row: int | None, column: str | None, cause: str) -> None:
        self.warnings.append(Problem(self.files[table], cause, row, column))
