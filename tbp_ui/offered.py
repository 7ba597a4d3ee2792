"""List the policies that the pages offer.

Only `tbp app --policy` adds to them: an address, an upload or a stored file can choose among them,
but never names code to run.
"""

from collections.abc import Iterable, Mapping

from tbp.data import DISPATCHERS
from tbp_core.policies import BUILT_IN, DET, SEMI, SEMI_PLUS, Policy
from tbp_ui.storage.days import kept_dispatchers
from tbp_ui.storage.logs import kept_logs

OFFERED = dict(BUILT_IN)
"""It holds the built-in policies and the user's own, by name."""
_first: list[Policy] = []


def offer_policies(policies: Iterable[Policy]) -> None:
    """Add the user's own policies to those that the pages offer."""
    _first[:] = policies
    OFFERED.update({policy.name: policy for policy in _first})


def policies_for(day_id: str) -> Mapping[str, Policy]:
    """Return the day's dispatchers, the offered policies, and the logs uploaded for the day."""
    dispatchers = kept_dispatchers(day_id)
    return ({DISPATCHERS: dispatchers} if dispatchers else {}) | OFFERED | kept_logs(day_id)


def usual_policies(day_id: str) -> tuple[Policy, tuple[Policy, Policy]]:
    """Return the policy and the pair that the pages open a day on.

    A day's dispatchers are its baseline. The first policy that `tbp app` was given is the subject.
    """
    dispatchers, own = kept_dispatchers(day_id), _first[0] if _first else None
    baseline = dispatchers or DET
    return own or baseline, (baseline, own or (SEMI_PLUS if dispatchers else SEMI))
