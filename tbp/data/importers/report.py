"""Record what an import finds. The record outlives a refusal, so that a page can ask about it."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from tbp.data.tables.doubts import Doubt
from tbp_core.day import Account, Entry, InputError, Problem


@dataclass(frozen=True)
class Example:
    """An example is one row in words. It is shown before a day is kept, and never stored."""

    words: str
    source: str
    row: int
    cells: Mapping[str, str]
    """They go by heading. A transfer has only those that were read, as the rest may be personal."""


@dataclass(frozen=True)
class CodedColumn:
    """A coded column has a few values that each stand for something, such as a direction."""

    source: str
    role: str
    heading: str
    counts: Mapping[str, int]
    """They count each cell's rows in the whole table, the commonest first."""
    meanings: Mapping[str, str]
    """Each cell has the meaning in force, or "" if it is unknown."""
    options: Mapping[str, str]
    """Each meaning that a cell may have comes with its words."""


@dataclass
class ImportReport:
    """A report gathers an import's errors, warnings and account, and what can be chosen."""

    entries: list[Entry] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    fates: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    """They count, for each table, what became of its rows."""
    airports: Counter[str] = field(default_factory=Counter)
    """It counts each airport's legs, where a file has a row a leg."""
    dates: Counter[date] = field(default_factory=Counter)
    """It counts each date's flights at the airport."""
    unknown_statuses: Counter[str] = field(default_factory=Counter)
    shapes: dict[str, str] = field(default_factory=dict)
    """They say of each sheet of times whether it gave drives or belts."""
    doubts: list[Doubt] = field(default_factory=list)
    coded: list[CodedColumn] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    logged_dates: list[date] = field(default_factory=list)
    """A bag log covers these, and nothing else gives bags for other dates."""
    lines: dict[str, str] = field(default_factory=dict)
    """They give the area that each of a bag log's induction lines was taken to feed."""

    def ask(self, doubt: Doubt, answers: Mapping[str, str]) -> str:
        """Record a doubt and return the answer to go by. One that is still open is a warning."""
        doubt = doubt.settled_by(answers)
        if doubt not in self.doubts:
            self.doubts.append(doubt)
            if doubt.answered:
                self.note(doubt.source, str(doubt))
            elif not doubt.sure:
                self.warn(doubt.source, str(doubt))
        return doubt.answer

    def note(self, source: str, text: str) -> None:
        self.entries.append(Entry("note", source, text))

    def warn(self, source: str, cause: str) -> None:
        self.warnings.append(Problem(source, cause))

    def refuse(self, source: str, cause: str) -> InputError:
        return InputError([*self.errors, Problem(source, cause)], self.warnings)

    def raise_errors(self) -> None:
        if self.errors:
            errors = sorted(dict.fromkeys(self.errors), key=lambda p: (p.file, p.row or 0))
            raise InputError(errors, self.warnings)

    def account(self) -> Account:
        fates = [
            Entry("rows", source, fate, number)
            for source, counts in self.fates.items()
            for fate, number in sorted(counts.items(), key=lambda f: ("used" not in f[0], -f[1]))
        ]
        return Account((*self.entries, *fates))
