"""Each policy has a file, and turns what is known now into an area for every open trip."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp_core.policies.catalogue import (
        BUILT_IN,
        DET,
        NEAREST,
        POLICIES,
        SEMI,
        STO,
        built_in_policy,
        label_of,
    )
    from tbp_core.policies.function_policy import PolicyFunction
    from tbp_core.policies.nearest import nearest_plan
    from tbp_core.policies.own import OWN_NAME, ImportedPolicy, import_policy, own_policy
    from tbp_core.policies.policy import CheaperArea, Policy
    from tbp_core.policies.semi import Semi
    from tbp_core.policies.situation import Situation, open_trips
else:
    offer_lazily(globals())
