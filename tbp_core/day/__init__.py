"""This folder says what a day is: its tables, id, problems and times. It parses no files."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp_core.day.account import Account, Entry, Topic
    from tbp_core.day.clock_times import clock, day_time, parse_day_time
    from tbp_core.day.day import Day
    from tbp_core.day.default_uncertainty import UNCERTAINTY_FILE, built_in_uncertainty
    from tbp_core.day.names import NameLookup, flight_key
    from tbp_core.day.problems import (
        InputError,
        Problem,
        format_problems,
        merge_problems,
        quoted,
        suggestion,
    )
    from tbp_core.day.schema import (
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
    from tbp_core.day.wording import counted, listed
else:
    offer_lazily(globals())
