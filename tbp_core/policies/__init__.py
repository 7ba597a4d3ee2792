"""Each policy has a file, and turns what is known now into an area for every open trip."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .catalogue import (
        BUILT_IN,
        CAREFUL,
        DET,
        NEAREST,
        POLICIES,
        SEMI,
        SEMI_PLUS,
        STO,
        built_in_policy,
        label_of,
    )
    from .function_policy import PolicyFunction
    from .nearest import nearest_plan
    from .optimiser import Optimiser
    from .own import OWN_NAME, ImportedPolicy, import_policy, own_policy
    from .policy import CheaperArea, Policy
    from .semi import Semi
    from .situation import Situation, open_trips
else:
    offer_lazily(globals())
