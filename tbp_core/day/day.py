"""A checked day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from tbp_core.day.account import Account
from tbp_core.day.digest import day_digest
from tbp_core.day.problems import Problem, gathered


@dataclass(frozen=True, eq=False, repr=False)
class Day:
    """Get one from `load_day` or `generate_day`, and treat its tables as read-only.

    `tables` has every table and column of the day format; one that was left out is empty.
    """

    name: str
    tables: Mapping[str, pd.DataFrame]
    warnings: tuple[Problem, ...] = ()
    account: Account = field(default_factory=Account)
    """What became of the files, columns and rows that it was read from."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", gathered(self.warnings))

    def __repr__(self) -> str:
        return f"<Day {self.name!r}: {self.date:%Y-%m-%d}, {self.bags:,} bags>"

    @cached_property
    def date(self) -> pd.Timestamp:
        """Midnight of the date that holds the middle arrival. Model times count from it."""
        scheduled = self.tables["arrivals"]["scheduled"].sort_values()
        return pd.Timestamp(scheduled.iloc[(len(scheduled) - 1) // 2]).normalize()

    @cached_property
    def bags(self) -> int:
        """Transfer bags on the arrivals that came."""
        arrivals, containers, bags = (self.tables[n] for n in ("arrivals", "containers", "bags"))
        came = arrivals.loc[arrivals["on_block"].notna(), "flight"]
        unloaded = containers.loc[containers["arrival"].isin(came), "container"]
        return int(bags.loc[bags["container"].isin(unloaded), "bags"].sum())

    @cached_property
    def synthetic(self) -> str:
        """Which parts are made up, in the day's own words; empty if it does not say."""
        return self._about("synthetic")

    @cached_property
    def origin(self) -> str:
        """A few words on which parts are real and which made up."""
        if self.synthetic == "everything":
            return "Synthetic day"
        if not self.synthetic:
            return "As supplied: nothing generated here"
        return f"Real: {self._about('real') or 'the rest'}. Synthetic: {self.synthetic}"

    def _about(self, key: str) -> str:
        about = self.tables["about"]
        return "".join(about.loc[about["key"] == key, "value"])

    @cached_property
    def digest(self) -> str:
        """The same for the same contents, however the files were saved."""
        return day_digest(self.tables, self.synthetic)
