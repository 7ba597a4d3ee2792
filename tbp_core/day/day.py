"""A day is a set of tables, which every replay starts from."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from tbp_core.day.account import Account
from tbp_core.day.digest import day_digest, quick_checksum
from tbp_core.day.problems import Problem, merge_problems
from tbp_core.day.schema import TABLES

SIMULATED_FILES = "the source files"
"""A day that was imported from simulated exports lists this among its synthetic parts."""
_last_digest: deque[tuple[str, str]] = deque(maxlen=1)
"""It has the last id by its checksum, as a day that was just read is soon copied."""


@dataclass(frozen=True, eq=False, repr=False)
class Day:
    """A day holds one airport's flights, bags, layout and staffing, as data frames.

    Get one from `load_day`, `import_day` or `generate_day`. You may edit its tables: no other day
    shares them, its properties follow the edit, and a replay raises InputError for a value that
    has no meaning.

    Args:
        name: What pages and reports call it.
        tables: Every table of docs/day-format.md by name, with every column. One that the files
            left out is empty. The day keeps copies.
        warnings: What looked doubtful when it was read.
        account: What became of the files, columns and rows that it was read from.

    Example:
        >>> day = tbp.load_day("small")
        >>> day.tables["staffing"]["bags_per_minute"] *= 0.8
        >>> day.digest == tbp.load_day("small").digest
        False
    """

    name: str
    tables: Mapping[str, pd.DataFrame]
    warnings: tuple[Problem, ...] = ()
    account: Account = field(default_factory=Account)

    def __post_init__(self) -> None:
        tables = {name: table.copy() for name, table in self.tables.items()}
        # A program that lists the tables itself need not know of those that only tbp fills.
        for table in (t for t in TABLES.values() if t.internal and t.name not in tables):
            tables[table.name] = pd.DataFrame(columns=[c.name for c in table.columns], dtype=object)
        object.__setattr__(self, "tables", tables)
        object.__setattr__(self, "warnings", merge_problems(self.warnings))

    def __repr__(self) -> str:
        return f"<Day {self.name!r}: {self.date:%Y-%m-%d}, {self.bags:,} bags>"

    @property
    def date(self) -> pd.Timestamp:
        """Return midnight of the date that holds the middle arrival. Model times count from it."""
        scheduled = self.tables["arrivals"]["scheduled"].sort_values()
        return pd.Timestamp(scheduled.iloc[(len(scheduled) - 1) // 2]).normalize()

    @property
    def bags(self) -> int:
        """Count the transfer bags on the arrivals that came."""
        arrivals, containers, bags = (self.tables[n] for n in ("arrivals", "containers", "bags"))
        came = arrivals.loc[arrivals["on_block"].notna(), "flight"]
        unloaded = containers.loc[containers["arrival"].isin(came), "container"]
        return int(bags.loc[bags["container"].isin(unloaded), "bags"].sum())

    @property
    def synthetic(self) -> str:
        """Say which parts are made up, in the day's own words; empty if it does not say."""
        return self._about("synthetic")

    @property
    def origin(self) -> str:
        """Say in a few words which parts are real, learnt, made up and assumed."""
        if self.synthetic == "everything" or SIMULATED_FILES in self.synthetic:
            return "Synthetic day"
        keys = "learnt", "synthetic", "assumed"
        said = [f"{k.title()}: {v}" for k in keys if (v := self._about(k))]
        if not said:
            return "As supplied: nothing generated here"
        return ". ".join([f"Real: {self._about('real') or 'the rest'}", *said])

    def _about(self, key: str) -> str:
        about = self.tables["about"]
        return "".join(v for k, v in zip(about["key"], about["value"], strict=True) if k == key)

    @property
    def digest(self) -> str:
        """Return the day's id, which is the same for the same contents, however they were saved."""
        # The id takes a while, so it is kept until a far quicker checksum shows an edit.
        checksum, own = quick_checksum(self.tables), vars(self).get("_digest", ("", ""))
        known = dict([own, *_last_digest.copy()]).get(checksum)
        found = checksum, known or day_digest(self.tables, self.synthetic)
        vars(self)["_digest"] = found
        _last_digest.append(found)
        return found[1]
