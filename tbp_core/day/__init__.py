"""This folder says what a day is: its tables, id, problems and times. It parses no files."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .account import Account, Entry, Topic
    from .clock_times import clock, day_time, parse_day_time
    from .day import SIMULATED_FILES, Day
    from .names import NameLookup, flight_key
    from .problems import InputError, Problem, format_problems, merge_problems, quoted, suggestion
    from .schema import (
        BASES,
        ESTIMATE_NAMES,
        ESTIMATE_TABLE,
        FIELD_ALIASES,
        FORMAT_VERSION,
        LOOSE_ESTIMATE,
        PLAN,
        TABLES,
        Column,
        Table,
    )
    from .wording import as_given, counted, listed, one_or_more, with_noun
else:
    offer_lazily(globals())
