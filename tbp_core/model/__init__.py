"""This folder says what a choice costs: pricing, capacity, uncertainty and the window problem."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp_core.model.arrays import NONE, TINY, Flags, Floats, Ints, Texts
    from tbp_core.model.capacity import bags_in_bands, queue_after, work_in_steps
    from tbp_core.model.compiling import allocating, compiled, inlined, part
    from tbp_core.model.fingerprint import ROOT, digest_of, function_fingerprint, module_fingerprint
    from tbp_core.model.hub import Connections, Facts, Hub, Knowledge, Trips, index_of
    from tbp_core.model.infeed import last_bag_in
    from tbp_core.model.loads import area_load, spread_load
    from tbp_core.model.named_settings import changed_from_defaults, flatten_settings, with_changes
    from tbp_core.model.pricing import (
        Prices,
        belt_factor,
        belt_minutes,
        finish_with_queueing,
        missed_chance,
        price,
    )
    from tbp_core.model.scenarios import Scenarios
    from tbp_core.model.settings import ENGINES, LOCK_RULES, TERMS, Settings, SettingsError
    from tbp_core.model.staffing import Staffing
    from tbp_core.model.uncertainty import AGED_COLUMNS, Uncertainty, counted_age
    from tbp_core.model.window import (
        Window,
        build_window,
        offered_areas,
        pairing_of,
        price_every_area,
        reachable_areas,
    )
else:
    offer_lazily(globals())
