"""Change some tables of a day, and keep its labels, account and warnings true."""

from dataclasses import replace

import pandas as pd

from tbp.data.files.find import FoundTables
from tbp.data.files.read import Hints, build_day
from tbp.data.files.write import as_rows, filled_tables
from tbp.data.tables.figures import ASSUMED, LEARNT, Figure, figure_of
from tbp.data.tables.grid import Grid
from tbp.data.tables.parsing import empty_table
from tbp.data.tables.provenance import (
    LAYOUT,
    REAL,
    SYNTHETIC,
    Labels,
    about_of,
    assumptions_of,
    learnt_in_words,
)
from tbp_core.day import TABLES, Account, Day, Entry, Problem

_SHORT_NAMES = {"staffing": "shifts", "close-out": "close-out times"}
"""The account has these names for some parts."""


class DayEdit:
    """An edit gathers the changes to a day, and `finish` checks the result as any day is."""

    def __init__(self, day: Day) -> None:
        self.day, self.tables = day, dict(day.tables)
        self.grids: dict[str, Grid | None] = {}
        """These tables are a user's, and are read only at the finish."""
        self.labels = Labels.of(about_of(day) | {ASSUMED: ", ".join(assumptions_of(day))})
        rows = day.tables["setup_figures"].to_numpy().tolist()
        self.rows: dict[str, tuple[str, str]] = {name: (v, basis) for name, v, basis in rows}
        self.entries = list(day.account.entries)
        self.warnings = list(day.warnings)
        self._new_warnings: list[Problem] = []

    def figure(self, name: str) -> Figure:
        return figure_of(self.day, name)

    def record(self, name: str, value: float | str, basis: str) -> None:
        self.rows[name] = value if isinstance(value, str) else f"{value:.12g}", basis

    def figures(self) -> pd.DataFrame:
        """Return the recorded figures as the day's table of them."""
        rows = [(figure, *row) for figure, row in sorted(self.rows.items())]
        return pd.DataFrame(rows, columns=["figure", "value", "basis"])

    def clear(self, *tables: str) -> None:
        self.tables |= {name: empty_table(TABLES[name]) for name in tables}

    def forget(self, source: str) -> None:
        """Drop all that was said of a source."""
        self.entries = [entry for entry in self.entries if entry.source != source]
        self.warnings = [warning for warning in self.warnings if warning.file != source]

    def take_over(self, account: Account, warnings: list[Problem]) -> None:
        """Add what was said as more files were read, in place of the word on their namesakes."""
        for source in {entry.source for entry in account.entries} - {""}:
            self.forget(source)
        self.entries += account.entries
        self._new_warnings += warnings

    def replace(self, part: str, key: str | None, words: str = "") -> None:
        """Say that a part is new, and whether it is now real, synthetic or assumed."""
        self.forget(f"the {part}")
        self.labels.move(part, key, words)
        table = f"{part.replace(' ', '_')}.csv"
        self.warnings = [warning for warning in self.warnings if warning.file != table]
        entries = []
        for entry in self.entries:
            if entry.topic in ("real", "made up") and entry.text == "layout" and part in LAYOUT:
                entries += [Entry(entry.topic, "", other) for other in LAYOUT if other != part]
            elif entry.topic in ("real", "made up"):
                entries += [] if entry.text in (part, _SHORT_NAMES.get(part)) else [entry]
            elif (entry.topic, entry.source) != ("warning", table):
                entries.append(entry)
        if key and entries and not self.labels.says(SYNTHETIC, "everything"):
            said = f"{words or part}{' (assumed)' if key == ASSUMED else ''}"
            entries.append(Entry("real" if key == REAL else "made up", f"the {part}", said))
        self.entries = entries

    def note(self, part: str, text: str) -> None:
        self.entries.append(Entry("note", f"the {part}", text))

    def warn(self, part: str, cause: str) -> None:
        self._new_warnings.append(Problem(f"the {part}", cause))

    def unchecked(self) -> Day:
        """Return the changed day quickly, with no checks and the old account."""
        about = about_of(self.day) | self.labels.as_words() | {LEARNT: learnt_in_words(self.rows)}
        tables = self.tables | {
            "about": pd.DataFrame([p for p in about.items() if p[1]], columns=["key", "value"]),
            "setup_figures": self.figures(),
        }
        return replace(self.day, tables=tables)

    def finish(self, name: str, hints: Hints | None = None) -> Day:
        """Return the changed day, or raise InputError."""
        grids: dict[str, Grid | None] = {
            table: Grid(f"{table}.csv", as_rows(frame), made_here=True)
            for table, frame in filled_tables(self.unchecked()).items()
        }
        # Any entry makes it check the tables as a user's, which made-up ones are spared.
        found = FoundTables(grids | self.grids, account=[Entry("real", "", "")])
        day = build_day(name, found, hints)
        known = " ".join([*map(str, self.warnings), *(entry.text for entry in self.entries)])
        fresh = [*self._new_warnings, *(w for w in day.warnings if w.cause not in known)]
        read = [entry for entry in day.account.entries if entry.source and entry.topic != "warning"]
        self.take_over(Account(tuple(read)), [])
        said = [Entry("warning", w.file, str(w).removeprefix(w.file).lstrip(",: ")) for w in fresh]
        account = Account((*self.entries, *said))
        return replace(day, warnings=(*self.warnings, *fresh), account=account)
