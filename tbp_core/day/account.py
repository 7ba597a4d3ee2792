"""The reading account says what became of each file, column and row that a day was read from."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tbp_core.day.wording import counted

Topic = Literal["column", "unused", "read", "rows", "note", "real", "made up", "warning"]


class Entry(NamedTuple):
    """An entry is one line of an account.

    | topic | source | text | number |
    | column | a table's file or sheet | "'STA' is scheduled" | |
    | unused | a file or sheet | what was left out, and why | |
    | read | a table's file or sheet | what it was read as | its rows |
    | rows | the same | what became of some of those rows | how many |
    | note | a file, or "" | a reading that was chosen | |
    | real, made up | "" | a part of the day | how many |
    | warning | a file, or "" | a warning as it was given then | |
    """

    topic: Topic
    source: str
    text: str
    number: int | None = None


@dataclass(frozen=True)
class Account:
    """An account tells how a day was read; `str` gives it as text. A generated day's is empty."""

    entries: tuple[Entry, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.entries)

    def of(self, topic: Topic, source: str | None = None) -> list[Entry]:
        return [e for e in self.entries if e.topic == topic and source in (None, e.source)]

    @property
    def balanced(self) -> bool:
        """Tell whether each table's rows are all accounted for."""
        left: Counter[str] = Counter()
        for entry in self.entries:
            left[entry.source] += {"read": 1, "rows": -1}.get(entry.topic, 0) * (entry.number or 0)
        return not any(left.values())

    def __str__(self) -> str:
        """Return it as text, without the warnings, which are shown where warnings are."""
        lines = []
        tables = self.of("read")
        for table in tables:
            lines.append(f"{table.source}: {counted(table.number or 0, 'row')}, {table.text}")
            lines += [f"  {e.number:>9,} {e.text}" for e in self.of("rows", table.source)]
            if columns := self.of("column", table.source):
                lines.append(f"  Columns: {'; '.join(e.text for e in columns)}")
            if unused := self.of("unused", table.source):
                lines.append(f"  Not used: {'; '.join(e.text for e in unused)}")
            lines += [f"  Note: {e.text}" for e in self.of("note", table.source)]
        read = {table.source for table in tables}
        for title, entries in (("Not used", self.of("unused")), ("Note", self.of("note"))):
            lines += [
                ": ".join(filter(None, (title, e.source, e.text)))
                for e in entries
                if e.source not in read
            ]
        for title, entries in (("Real", self.of("real")), ("Made up", self.of("made up"))):
            if entries:
                lines.append(f"{title}: {', '.join(map(with_number, entries))}")
        return "\n".join(lines)


def with_number(entry: Entry) -> str:
    """Return an entry's text, followed by its number if it has one."""
    return entry.text if entry.number is None else f"{entry.text} ({entry.number:,})"
