"""Find the tables among a user's files and sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from tbp.data import limits
from tbp.data.files.json_tables import json_grids
from tbp.data.files.lost_cells import with_cells_checked
from tbp.data.files.sheet_cells import sheet_label
from tbp.data.files.sheets import best_fit, sheets_in
from tbp.data.files.sources import File, is_csv_or_xlsx
from tbp.data.files.workbook import read_sheets
from tbp.data.tables.figures import DRIVERS
from tbp.data.tables.grid import Grid, column_counter, find_header, plain_name
from tbp.data.tables.kept_account import ACCOUNT_NAME, is_account_name
from tbp_core.day import TABLES, Entry, InputError, Problem, Table, suggestion


@dataclass
class FoundTables:
    """These are the grids of a day's tables as found in the files, with the problems so far."""

    grids: dict[str, Grid | None] = field(default_factory=dict)
    """They go by table. One that is there but cannot be read is None."""
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    account: list[Entry] = field(default_factory=list)
    """It has what is known before the tables are parsed, such as the files that were not used."""


def table_named(name: str) -> Table | None:
    """Return the table with this name, singular or plural, in any case and spacing."""
    wanted = plain_name(name).removesuffix("s")
    for table in TABLES.values():
        if any(plain_name(its).removesuffix("s") == wanted for its in (table.name, *table.aliases)):
            return table
    return None


def find_tables(files: Sequence[File], label: str) -> FoundTables:
    """Find each table's grid. A workbook beside a full set of CSV files is left as their source.

    CSV and .xlsx go first. Other kinds add what is missing, so a copy or a stray file does no harm.
    """
    search = _TableSearch(label)
    search.look_through([file for file in files if is_csv_or_xlsx(file)])
    search.look_through([file for file in files if not is_csv_or_xlsx(file)])
    return search.result()


class _TableSearch:
    """This search goes through files in rounds, and accounts for each that it does not use."""

    def __init__(self, label: str) -> None:
        self._label, self._found = label, FoundTables()
        self._origins: dict[str, str] = {}
        self._settled: set[str] = set()
        """An earlier round found these tables."""
        self._unnamed: list[tuple[str, str]] = []
        self._unreadable: list[Problem] = []
        self._size = 0

    def look_through(self, files: Sequence[File]) -> None:
        self._settled = set(self._found.grids)
        named = {file: table_named(file.stem) for file in files}
        there = self._settled | {t.name for f, t in named.items() if t and not f.is_workbook}
        complete = all(t.name in there for t in TABLES.values() if not t.optional)
        chosen = []
        for file, table in named.items():
            if is_account_name(file.stem):
                self._read_account(file)
            elif file.is_workbook and complete:
                self._leave_workbook(file, table, there)
            elif table and table.name in self._settled:
                self._leave_copy(file.name, table)
            elif table or file.is_workbook or (file.kind == "json" and not complete):
                chosen.append(file)
            else:
                self._leave_unnamed(file.stem, file.name)
        limits.check_size(self._label, sum(file.size for file in chosen))
        for file in chosen:
            table = named[file]
            try:
                self._size += file.unpacked_size
                if self._size > limits.UNPACKED_MB * 1e6:
                    break
                if file.is_workbook:
                    self._read_workbook(file, table)
                elif file.kind == "json":
                    self._read_json(file, table, complete)
                elif table:
                    self._take(file.stem, sheets_in(file, column_counter(table))[0].grid(), table)
            except InputError as error:
                if table or (is_csv_or_xlsx(file) and file.is_workbook):
                    self._found.errors += error.problems
                else:
                    self._unreadable += error.problems
                if table:
                    self._found.grids.setdefault(table.name, None)
        limits.check_size(self._label, self._size)

    def result(self) -> FoundTables:
        found = self._found
        absent = [name for name in TABLES if name not in found.grids]
        # A file that need not be part of the day is an error only if it is all there is.
        (found.warnings if self._origins else found.errors).extend(self._unreadable)
        for problem in self._unreadable:
            self._leave(problem.file, f"it {problem.cause}")
        for name, origin in self._unnamed[:100]:
            inside = (f"; did you mean {t!r}?" for t in absent if plain_name(t) in plain_name(name))
            hint = suggestion(name, absent) or next(inside, "")
            if DRIVERS in plain_name(name):
                hint = "; import it as a file of its own, for this day or for its airport"
            if hint:
                cause = f"is not named as a table, and was left out{hint}"
                found.warnings.append(Problem(origin, cause))
        return found

    def _read_workbook(self, file: File, table: Table | None) -> None:
        """Read its sheets. If the workbook is named as a table, its first sheet is that table."""

        def wanted(name: str) -> bool:
            return is_account_name(name) or bool(table_named(name))

        data = file.read()
        sheets = read_sheets(data, file.name, wanted)
        titles = [name for name in sheets if not is_account_name(name)]
        if table and titles and not any(sheets[name] for name in titles):
            sheets[titles[0]] = read_sheets(data, file.name, titles[0].__eq__)[titles[0]]
        for name, grid in sheets.items():
            if grid:
                self._take(name, grid, table_named(name) or table)
            else:
                self._leave_unnamed(name, sheet_label(file.name, name))

    def _read_json(self, file: File, table: Table | None, complete: bool) -> None:
        """Read its lists. If the file is named as a table, the best fit is that table."""
        grids = json_grids(file)
        best = best_fit(grids.values(), table) if table and grids else None
        if table and table.optional and complete:  # somebody's about.json may be anything
            if not (best and find_header(best, table).known):
                cause = f"has none of the columns of the table {table.name}"
                self._unreadable.append(Problem(file.name, cause))
                return
        elif table and not best:
            raise InputError([Problem(file.name, "holds no list of records")])
        if not grids:
            self._leave(file.name, "it holds no list of records")
        for name, grid in grids.items():
            self._take(name, grid, table if grid is best else table_named(name))

    def _read_account(self, file: File) -> None:
        """Read a kept account if that can be done, as a day is whole without it."""
        try:
            self._found.grids.setdefault(ACCOUNT_NAME, sheets_in(file)[0].grid())
        except InputError as error:
            self._leave(file.name, f"it {error.problems[0].cause}")

    def _take(self, name: str, grid: Grid, table: Table | None) -> None:
        if is_account_name(name):
            self._found.grids.setdefault(ACCOUNT_NAME, grid)
        elif table is None:
            self._leave_unnamed(name, grid.file)
        elif table.name in self._settled:
            self._leave_copy(grid.file, table)
        elif table.name in self._origins:
            cause = f"{self._origins[table.name]} is the table {table.name} too; keep one of them"
            self._found.errors.append(Problem(grid.file, cause))
        else:
            self._origins[table.name] = grid.file
            try:
                self._found.grids[table.name] = with_cells_checked(grid, table)
            except InputError as error:
                self._found.grids[table.name] = None
                self._found.errors += error.problems

    def _leave(self, origin: str, why: str) -> None:
        self._found.account.append(Entry("unused", origin, why))

    def _leave_unnamed(self, name: str, origin: str) -> None:
        self._unnamed.append((name, origin))
        self._leave(origin, "it is not named as a table")

    def _leave_copy(self, origin: str, table: Table) -> None:
        taken = self._origins.get(table.name, "another file")
        self._leave(origin, f"the table {table.name} was read from {taken}")

    def _leave_workbook(self, file: File, table: Table | None, there: set[str]) -> None:
        why = "the other files hold every table that is needed"
        self._leave(file.name, why)
        if table and table.name not in there:
            cause = f"was left out, as {why}; save it as {table.name}.csv to have it read"
            self._found.warnings.append(Problem(file.name, cause))
