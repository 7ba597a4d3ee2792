"""This folder says what a choice costs: pricing, capacity, uncertainty and the window problem."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .arrays import NONE, TINY, Flags, Floats, Ints, Texts
    from .capacity import bags_in_bands, queue_after, work_in_steps
    from .compiling import allocating, compiled, inlined, part
    from .driver_shifts import (
        MOST_DRIVERS,
        UNLIMITED,
        DriverShift,
        driver_shifts_as_text,
        read_driver_shifts,
    )
    from .fingerprint import ROOT, digest_of, function_fingerprint, module_fingerprint
    from .hub import Connections, Facts, Hub, Knowledge, Trips, index_of
    from .infeed import last_bag_in
    from .loads import area_load, spread_load
    from .named_settings import changed_from_defaults, flatten_settings, with_changes
    from .pricing import (
        Prices,
        belt_factor,
        belt_minutes,
        finish_in_turn,
        finish_with_queueing,
        missed_chance,
        price,
    )
    from .scenarios import Scenarios
    from .settings import ENGINES, LOCK_RULES, TERMS, MissedCurve, Settings, SettingsError
    from .staffing import Staffing
    from .uncertainty import (
        AGED_COLUMNS,
        UNCERTAINTY_FILE,
        Uncertainty,
        built_in_uncertainty,
        counted_age,
    )
    from .window import (
        Window,
        build_window,
        offered_areas,
        pairing_of,
        price_every_area,
        reachable_areas,
    )
else:
    offer_lazily(globals())
