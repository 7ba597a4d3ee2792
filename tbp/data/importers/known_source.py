"""Declare what is known of a publisher's flight lists beyond what their rows say."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from tbp.data.importers.columns import ColumnSample


@dataclass(frozen=True)
class KnownSource:
    """A known source has fixed headings and rules. The defaults are those of any other list."""

    label: str = ""
    shape: str = ""
    find_columns: Callable[[Sequence[str], Sequence[ColumnSample]], dict[str, int]] = lambda *_: {}
    """It takes a table's headings and cells, and returns each role's column if the table is its."""
    needed_headings: Mapping[str, str] = field(default_factory=dict)
    dates_month_first: bool = False
    has_fixed_codes: bool = False
    """Nobody is asked about its codes, which spares a pass over a large file."""
    times_are_local: bool = False
    delay_overrules_clock: bool = False
    may_list_codeshares: bool = True
    may_cancel_in_remarks: bool = True
    diverted_times_are_at_destination: bool = False
    """A diverted flight has an actual time if it got to where it was due, and otherwise none."""
