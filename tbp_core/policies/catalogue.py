"""The built-in policies are listed here, by name."""

from tbp_core.model.settings import SettingsError
from tbp_core.policies.careful import careful
from tbp_core.policies.det import Det
from tbp_core.policies.function_policy import FunctionPolicy
from tbp_core.policies.nearest import Nearest
from tbp_core.policies.policy import Policy
from tbp_core.policies.semi import Semi
from tbp_core.policies.semi_plus import SemiPlus
from tbp_core.policies.sto import Sto

NEAREST, DET, STO, SEMI, SEMI_PLUS = Nearest(), Det(), Sto(), Semi(), SemiPlus()
CAREFUL = FunctionPolicy(careful, "careful", "Careful rule", "takes the closest area with room")

BUILT_IN: dict[str, Policy] = {
    policy.name: policy for policy in (NEAREST, DET, STO, SEMI, SEMI_PLUS, CAREFUL)
}
POLICIES = tuple(BUILT_IN)


def built_in_policy(name: str) -> Policy:
    """Return the built-in policy of that name, or raise SettingsError."""
    if not isinstance(name, str) or name not in BUILT_IN:
        raise SettingsError(f"policy must be one of {', '.join(POLICIES)}, not {name!r}")
    return BUILT_IN[name]


def label_of(name: str) -> str:
    """Return the label for a stored name, which may be of a user's policy that is not here."""
    return BUILT_IN[name].label if name in BUILT_IN else name
