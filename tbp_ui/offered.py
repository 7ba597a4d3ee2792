"""The policies that the pages offer. Only `tbp app --policy` adds to them: an address, an upload
or a stored file can choose among them, but never names code to run.
"""

from collections.abc import Iterable, Mapping

from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.policies.policy import Policy
from tbp_ui.storage.logs import kept_logs

_offered = dict(BUILT_IN)
_first: list[Policy] = []


def offer(policies: Iterable[Policy]) -> None:
    _first[:] = policies
    _offered.update({policy.name: policy for policy in _first})


def offered_policies() -> Mapping[str, Policy]:
    return _offered


def policies_for(day_id: str) -> Mapping[str, Policy]:
    """With the logs of real decisions that were uploaded for this day."""
    return _offered | kept_logs(day_id)


def asked_for() -> Policy | None:
    """The first that `tbp app` was given, which the pages open on."""
    return _first[0] if _first else None
